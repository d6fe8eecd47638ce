//! The model engine: the reference, with what the drivers and the link add to it.

use super::{Audience, Outcome, bus_model::BusModel, finished_panel};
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
        share_charge(config, &mut driven, &mut pol);
        (0..video.height).for_each(|_| audience.line());
        match (&mut bus, config.output()) {
            (Some(bus), _) => bus.count(&mut driven),
            (_, Some(output)) => {
                driven.link_toggles = finished_panel::toggles(config, output, &driven)
            }
            _ => driven.link_toggles = Format::new(driver.bits).frame_toggles(config, &driven),
        }
        audience.frame(&picture, &driven, 0)?;
    }
    Ok(Outcome::default())
}

/// Fills in where the drivers share charge. `pol` is each one's POL in the row before.
pub fn share_charge(config: &Config, driven: &mut Driven, pol: &mut [bool]) {
    let driver = config.driver();
    for (y, shared) in driven.shared.chunks_mut(driver.count).enumerate() {
        for (index, (shared, pol)) in shared.iter_mut().zip(&mut *pol).enumerate() {
            let now = driven.negative[3 * (y * driven.width + driver.span(index).start)];
            *shared = std::mem::replace(pol, now) != now && driver.blanking == Blanking::Share;
        }
    }
}
