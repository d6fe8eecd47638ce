//! Pictures through the design's own Verilog, judged against the reference model.

use super::Design;
use crate::{
    circuit::{Circuit, Simulator},
    engine::{Audience, Engine, Run},
    frame::{Driven, Picture},
};
use anyhow::{Result, ensure};
use std::sync::Arc;
use tcon_hdl::{
    catalog::AnyBlock,
    verilog::{self, Port},
    video::Video,
};

/// Noisy stripes that call for each mode in turn, two frames of each.
struct Stripes<'a> {
    video: &'a Video,
    frames: std::ops::Range<usize>,
    random: fastrand::Rng,
}

impl Audience for Stripes<'_> {
    fn next_picture(&mut self) -> Result<Option<Arc<Picture>>> {
        let top = (1 << self.video.bits) - 1;
        Ok(self.frames.next().map(|frame| {
            Arc::new(Picture::from_fn(self.video.width, self.video.height, |x, y| {
                match [Some(x), None, Some(y), Some(x.div_ceil(2)), Some(y + 1)][frame / 2 % 5] {
                    Some(stripe) => (self.random.u16(..) & (top / 8)) ^ [top, 0][stripe % 2],
                    None => self.random.u16(..) & top,
                }
            }))
        }))
    }

    fn frame(&mut self, _: &Picture, _: &Driven, _: u64) -> Result<()> {
        Ok(())
    }
}

pub fn check(design: &Design) -> Result<String> {
    let video = design.config.video();
    // The third frame is the first that can be in another mode.
    let frames = (4_000_000 / (video.width * video.height)).clamp(3, 20);
    let start = |block: AnyBlock| {
        let names = |ports: &[Port]| ports.iter().map(|port| port.name.clone()).collect::<Vec<_>>();
        let ports = names(&verilog::ports_of(&block));
        let mut given = design.parts.iter().filter(|part| part.original.is_some());
        match given.find(|part| names(&part.export.ports) == ports) {
            Some(part) => Circuit::from_verilog(part.export.clone(), Simulator::Verilator),
            None => Circuit::new(block, Simulator::Verilator),
        }
    };
    let mut run = Run::new(design.config, Engine::Verilator);
    (run.channel.ppm, run.channel.jitter_ui) = (300.0, 0.1);
    let mut stripes = Stripes { video, frames: 0..frames, random: fastrand::Rng::with_seed(1) };
    let outcome = run.play_on(&start, &mut stripes)?;
    for (count, what) in [
        (outcome.mismatches, "cells differ from the reference"),
        (outcome.relocks, "times LOCK fell"),
        (outcome.rows_on_together, "times two rows were on together"),
        (outcome.rows_on_during_soe, "rows were on during SOE"),
    ] {
        ensure!(count == 0, "{count} {what}");
    }
    Ok(format!("{frames} frames in Verilator"))
}
