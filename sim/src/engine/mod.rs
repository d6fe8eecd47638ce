//! Sends pictures through the whole chain, on any engine.
//!
//! The RTL engines share one test bench, which touches only pins: `feed` drives the video, a rig
//! for the kind of link (`embedded`, `bus`) clocks the circuits, `panel` watches the drivers' outputs, and
//! `judge` compares each frame with the reference. `stage` holds the parts that every rig needs.
//! `cable` carries a serial video input, and `finished_panel` is the rig of `rgb` and `lvds`.

mod bus;
mod bus_model;
mod bus_monitor;
mod cable;
mod embedded;
mod feed;
mod finished_panel;
mod judge;
mod lanes;
mod model;
mod panel;
mod probe;
mod stage;

pub use crate::link::Channel;
use crate::{
    circuit::{Circuit, Simulator},
    frame::{Driven, Picture},
    link::Fault,
};
use anyhow::{Result, ensure};
use std::{path::PathBuf, sync::Arc};
use tcon_bsp::tool::Tool;
use tcon_hdl::{Config, catalog::AnyBlock, link::Kind};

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
    /// The exported Verilog after synthesis for the iCE40, in Verilator.
    Ice40Netlist,
    /// The same for the ECP5.
    Ecp5Netlist,
}

impl Engine {
    /// Each engine with its name.
    pub const NAMES: &[(&str, Self)] = &[
        ("model", Self::Model),
        ("rust", Self::Rust),
        ("verilator", Self::Verilator),
        ("icarus", Self::Icarus),
        ("netlist", Self::Ice40Netlist),
        ("netlist-ice40", Self::Ice40Netlist),
        ("netlist-ecp5", Self::Ecp5Netlist),
    ];

    /// The fastest engine on this machine that runs the real RTL.
    pub fn auto() -> Self {
        if Self::Verilator.check_tools().is_ok() { Self::Verilator } else { Self::Rust }
    }

    /// The name that `--engine` takes.
    pub fn name(self) -> &'static str {
        Self::NAMES.iter().find(|(_, engine)| *engine == self).map_or("", |(name, _)| name)
    }

    /// What evaluates its circuits. The model has none.
    pub fn simulator(self) -> Option<Simulator> {
        match self {
            Self::Model => None,
            Self::Rust => Some(Simulator::Rust),
            Self::Verilator => Some(Simulator::Verilator),
            Self::Icarus => Some(Simulator::Icarus),
            Self::Ice40Netlist => Some(Simulator::Ice40Netlist),
            Self::Ecp5Netlist => Some(Simulator::Ecp5Netlist),
        }
    }

    /// Fails if a program that it needs is missing.
    pub fn check_tools(self) -> Result<()> {
        let tools: &[Tool] = match self {
            Self::Model | Self::Rust => &[],
            Self::Verilator => &[Tool::VERILATOR, Tool::CXX],
            Self::Icarus => &[Tool::IVERILOG, Tool::VVP],
            Self::Ice40Netlist | Self::Ecp5Netlist => &[Tool::YOSYS, Tool::VERILATOR, Tool::CXX],
        };
        tools.iter().try_for_each(|tool| tool.find().map(drop))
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
    /// What goes wrong, and when.
    pub faults: Vec<Fault>,
    /// Hold TEST high: the controller sends its own pattern, one frame for each picture.
    pub test_mode: bool,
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
    /// Under faults there may be more or fewer frames than pictures.
    fn frame(&mut self, picture: &Picture, driven: &Driven, mismatches: u64) -> Result<()>;
    /// Another line has gone into the controller.
    fn line(&mut self) {}
    /// Slow preparation begins, such as compiling.
    fn status(&mut self, _message: &str) {}
}

/// One pin over the first lines of the first frame.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Trace {
    /// The pin's name.
    pub name: &'static str,
    /// Its level at the start and at each change, with the time in nanoseconds from the start.
    pub changes: Vec<(f64, bool)>,
}

/// What a planned fault did to a frame that it overlapped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Damage {
    /// The frame, counted as they reached the glass.
    pub frame: usize,
    /// Its cells that differ from the reference.
    pub cells: u64,
    /// The rows that hold them.
    pub rows: usize,
}

/// How a run ended.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Outcome {
    /// Cells that differ from the reference, in all frames that no planned fault overlapped.
    /// A row that was never written counts in full.
    pub mismatches: u64,
    /// The frames that a planned fault overlapped.
    pub damage: Vec<Damage>,
    /// Times that LOCK fell.
    pub relocks: u64,
    /// Times that two or more gate rows came on together.
    pub rows_on_together: u64,
    /// Rows that were on while some of their columns floated or shared charge.
    pub rows_on_during_soe: u64,
    /// DE, SOE, POL and the gate signals over the first lines. The model engine has none.
    pub traces: Vec<Trace>,
    /// The length of `traces`.
    pub trace_ns: f64,
}

impl Outcome {
    /// Whether the hardware did all that it should.
    pub fn passed(&self) -> bool {
        self.mismatches == 0 && self.rows_on_together == 0
    }
}

/// Turns a block into a running circuit.
pub type Starter<'a> = dyn Fn(AnyBlock) -> Result<Circuit> + Sync + 'a;

impl<'a> Run<'a> {
    /// A run over perfect wires that writes no files.
    pub fn new(config: &'a Config, engine: Engine) -> Self {
        Self {
            config,
            engine,
            channel: Channel::default(),
            faults: Vec::new(),
            test_mode: false,
            dump: None,
            wave: None,
        }
    }

    /// Runs until the pictures end.
    pub fn play(&self, audience: &mut dyn Audience) -> Result<Outcome> {
        let Some(simulator) = self.engine.simulator() else {
            ensure!(
                self.faults.is_empty() && !self.test_mode,
                "the model engine has no wires to break and no test mode; use the verilator, rust or icarus engine"
            );
            return model::play(self.config, audience);
        };
        self.engine.check_tools()?;
        if simulator == Simulator::Verilator {
            audience.status("Building in Verilator, unless the cache has this design");
        } else if matches!(simulator, Simulator::Ice40Netlist | Simulator::Ecp5Netlist) {
            audience.status("Synthesizing and building, unless the cache has this design");
        } else if self.config.video().width * self.config.video().height > 100_000 {
            audience
                .status("This engine takes minutes a frame at this size; Verilator takes seconds");
        }
        self.play_on(&|block| Circuit::new(block, simulator), audience)
    }

    /// The same on the circuits that `start` makes, whatever `engine` says: of another emitter's
    /// Verilog, say, or of Verilog with a fault planted in it.
    pub fn play_on(&self, start: &Starter, audience: &mut dyn Audience) -> Result<Outcome> {
        self.faults.iter().try_for_each(|fault| fault.check(self.config))?;
        if let Some(output) = self.config.output() {
            return finished_panel::play(self, output, start, audience);
        }
        match self.config.link().kind {
            Kind::Embedded => embedded::play(self, start, audience),
            Kind::Bus => bus::play(self, start, audience),
            _ => anyhow::bail!("this kind of link cannot be simulated"),
        }
    }
}
