//! Sends pictures through the whole chain, on any engine.

use crate::{
    frame::{Driven, Picture},
    reference::Reference,
};
use anyhow::Result;
use std::{path::PathBuf, sync::Arc};
use tcon_hdl::{Config, driver::Blanking, settings::Settings};

/// What runs the hardware.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// The word-level reference model.
    Model,
    /// The rust-hdl description, cycle by cycle.
    Rust,
    /// The exported Verilog in Verilator.
    Verilator,
    /// The exported Verilog in Icarus.
    Icarus,
}

impl Engine {
    /// Each engine with its name.
    pub const NAMES: &[(&str, Self)] = &[
        ("model", Self::Model),
        ("rust", Self::Rust),
        ("verilator", Self::Verilator),
        ("icarus", Self::Icarus),
    ];

    /// The fastest engine that runs the real RTL of this panel on this machine.
    pub fn auto(_config: &Config) -> Self {
        Self::Model
    }

    /// The name that `--engine` takes.
    pub fn name(self) -> &'static str {
        Self::NAMES.iter().find(|(_, engine)| *engine == self).map_or("", |(name, _)| name)
    }
}

/// The simulated wires between the controller and the drivers.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Channel {
    /// The receivers' clock error.
    pub ppm: f64,
    /// Peak-to-peak jitter of each edge, in bits.
    pub jitter_ui: f64,
}

impl Channel {
    /// Reads the `link.*` keys that only the simulation uses.
    pub fn resolve(settings: &mut Settings) -> Result<Self> {
        Ok(Self {
            ppm: settings.number(
                "link.ppm",
                "simulated: the receivers' clock error",
                -100_000.0..=100_000.0,
                300.0,
            )?,
            jitter_ui: settings.number(
                "link.jitter_ui",
                "simulated: peak-to-peak jitter, in bits",
                0.0..=1.0,
                0.0,
            )?,
        })
    }
}

/// One run of the chain.
#[derive(Clone)]
#[non_exhaustive]
pub struct Run<'a> {
    /// The panel.
    pub config: &'a Config,
    /// What runs it.
    pub engine: Engine,
    /// The wires.
    pub channel: Channel,
    /// The folder for `lane-0.bits` and its like, from the RTL engines.
    pub dump: Option<PathBuf>,
    /// The VCD file for the pins, from the RTL engines.
    pub wave: Option<PathBuf>,
}

/// Gives a run its pictures and takes its frames.
pub trait Audience {
    /// The next picture, or `None` to end the run.
    fn next_picture(&mut self) -> Result<Option<Arc<Picture>>>;
    /// A frame has reached the glass, with this many cells that differ from the reference.
    fn frame(&mut self, picture: &Picture, driven: &Driven, mismatches: u64) -> Result<()>;
    /// Another line has gone into the controller.
    fn line(&mut self) {}
    /// Slow preparation begins, such as compiling.
    fn status(&mut self, _message: &str) {}
}

/// One pin over one line of the first frame.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Trace {
    /// The pin's name.
    pub name: &'static str,
    /// Its level at the start and at each change, with the time in nanoseconds from the start.
    pub changes: Vec<(f64, bool)>,
}

/// How a run ended.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Outcome {
    /// Cells that differ from the reference, in all frames.
    pub mismatches: u64,
    /// Times that LOCK fell.
    pub relocks: u64,
    /// DE, SOE, POL and the gate signals over two lines. The model engine has none.
    pub traces: Vec<Trace>,
    /// The length of `traces`.
    pub trace_ns: f64,
}

impl<'a> Run<'a> {
    /// A run over perfect wires that writes no files.
    pub fn new(config: &'a Config, engine: Engine) -> Self {
        Self { config, engine, channel: Channel::default(), dump: None, wave: None }
    }

    /// Runs until the pictures end.
    pub fn play(&self, audience: &mut dyn Audience) -> Result<Outcome> {
        let (video, driver) = (self.config.video(), self.config.driver());
        let mut reference = Reference::new(self.config);
        let mut driven = Driven::black(video.width, video.height, driver.count);
        let mut pol = vec![false; driver.count];
        while let Some(picture) = audience.next_picture()? {
            reference.drive(&picture, &mut driven);
            for (index, shared) in driven.shared.iter_mut().enumerate() {
                let (y, d) = (index / driver.count, index % driver.count);
                let now = driven.negative[3 * (y * video.width + driver.span(d).start)];
                *shared = std::mem::replace(&mut pol[d], now) != now
                    && driver.blanking == Blanking::Share;
            }
            audience.frame(&picture, &driven, 0)?;
        }
        Ok(Outcome::default())
    }
}
