//! The model engine: the reference, with what the drivers and the link add to it.

use super::{Audience, Outcome, bus_model::BusModel};
use crate::{frame::Driven, link::packets::Format, reference::Reference};
use anyhow::Result;
use tcon_hdl::{Config, driver::Blanking, link::Kind};

pub fn play(config: &Config, audience: &mut dyn Audience) -> Result<Outcome> {
    let (video, driver) = (config.video(), config.driver());
    let mut reference = Reference::new(config);
    let mut driven = Driven::black(video.width, video.height, driver.count);
    let mut pol = vec![false; driver.count];
    let mut bus = (config.link().kind == Kind::Bus).then(|| BusModel::new(config));
    while let Some(picture) = audience.next_picture()? {
        reference.drive(&picture, &mut driven);
        for (y, shared) in driven.shared.chunks_mut(driver.count).enumerate() {
            for (index, (shared, pol)) in shared.iter_mut().zip(&mut pol).enumerate() {
                let now = driven.negative[3 * (y * video.width + driver.span(index).start)];
                *shared = std::mem::replace(pol, now) != now && driver.blanking == Blanking::Share;
            }
            audience.line();
        }
        match &mut bus {
            Some(bus) => bus.count(&mut driven),
            None => driven.link_toggles = Format::new(driver.bits).frame_toggles(config, &driven),
        }
        audience.frame(&picture, &driven, 0)?;
    }
    Ok(Outcome::default())
}
