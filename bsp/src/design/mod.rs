//! The three things that can be built: each a top block, its clocks, and the limits that it meets.

mod clocking;
mod controller;
mod finished_panel;
mod memory;
mod receiver;
mod self_test;
mod serial_input;
mod video_input;
#[cfg(test)]
mod video_tests;

use crate::{
    board::Board,
    flow::{Clock, Job, TOP},
    pins::{self, Placement},
};
use anyhow::Result;
use std::fmt;
use tcon_hdl::{
    Config,
    input::Input,
    link::Kind,
    module::Module,
    verilog::{self, Export},
};

/// The most LEDs that a design drives.
const LEDS: usize = 8;

/// The most lanes that are chosen unasked, unless the panel is so wide that it has more.
const MOST_LANES: usize = 32;

/// What goes in the FPGA.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Design {
    /// Pattern source, controller, link and source drivers, checking each other on a bare board.
    SelfTest,
    /// The controller, with its video input, lanes and gate signals on pins.
    Controller,
    /// One lane's receiver, with its pixels on pins.
    Receiver,
}

impl Design {
    /// Every design.
    pub const ALL: &[Self] = &[Self::SelfTest, Self::Controller, Self::Receiver];

    /// Its name on the command line, and the stem of its files.
    pub fn name(self) -> &'static str {
        match self {
            Self::SelfTest => "self-test",
            Self::Controller => "controller",
            Self::Receiver => "receiver",
        }
    }

    /// The keys that it sets whatever the panel says.
    pub(crate) fn fixed_keys(self) -> &'static [(&'static str, usize)] {
        match self {
            Self::SelfTest => &[
                ("video.pixels_per_clock", 1),
                ("link.bits_per_clock", 1),
                ("link.samples_per_clock", 4),
            ],
            _ => &[],
        }
    }

    /// The keys that it may choose, each with its values from the most wanted on. The first key is
    /// the last to give way.
    pub(crate) fn open_keys(self, usual: &Config) -> Vec<(&'static str, Vec<usize>)> {
        let (bits, lanes, pixels) =
            (usual.driver().bits, usual.driver().count, usual.video().pixels_per_clock);
        let depths =
            ("driver.bits", [bits, bits - 2].into_iter().filter(|bits| *bits >= 6).collect());
        let counts =
            ("driver.count", (lanes..=lanes.max(MOST_LANES)).chain((1..lanes).rev()).collect());
        let mut widths = vec![1, 2, 4];
        widths.sort_by_key(|width: &usize| width.abs_diff(pixels));
        // A serial input has the width of its wires, and a finished panel its own depth and channels.
        if !matches!(usual.input(), Input::Rgb) {
            widths = vec![pixels];
        }
        match self {
            _ if usual.output().is_some() && pixels == 2 && widths.len() > 1 => {
                vec![("video.pixels_per_clock", vec![1, 2])]
            }
            _ if usual.output().is_some() => Vec::new(),
            Self::SelfTest => vec![depths, ("driver.count", (1..=lanes).rev().collect())],
            Self::Controller => vec![
                depths,
                ("video.pixels_per_clock", widths),
                counts,
                ("link.bits_per_clock", vec![2, 4, 8]),
            ],
            Self::Receiver => vec![counts, ("link.samples_per_clock", vec![4, 8, 16, 32])],
        }
    }

    pub(crate) fn plan(self, target: &Target) -> Result<Plan, Misfit> {
        if let Some(output) = target.config.output() {
            let reason = "an rgb or lvds panel has only a controller; add --design controller";
            return match self {
                Self::Controller => finished_panel::plan(target, output),
                _ => Err(Misfit::new(Need::Panel, reason.into())),
            };
        }
        if target.config.link().kind != Kind::Embedded {
            return Err(Misfit::new(
                Need::Panel,
                "bitstreams are built only for link.kind = \"embedded\"".into(),
            ));
        }
        match self {
            Self::SelfTest => self_test::plan(target),
            Self::Controller => controller::plan(target),
            Self::Receiver => receiver::plan(target),
        }
    }
}

/// Why a design cannot work on a board.
#[derive(Clone, Debug)]
pub struct Misfit {
    pub(crate) need: Need,
    reason: String,
}

/// What a design can lack, in the order of checking.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Need {
    Panel,
    Rate,
    Ram,
    Pins,
    Pll,
    /// Legal, but faster than this fabric usually runs the design.
    Ease,
}

impl Misfit {
    pub(crate) fn new(need: Need, reason: String) -> Self {
        Self { need, reason }
    }
}

impl fmt::Display for Misfit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.reason)
    }
}

impl std::error::Error for Misfit {}

/// One candidate: a panel with every key chosen, and its board.
pub(crate) struct Target<'a> {
    pub board: &'a Board,
    pub config: &'a Config,
    pub lane_bps: Option<f64>,
    /// Refuses clocks that are legal but hard to meet.
    pub with_ease: bool,
}

/// A top that has passed every check.
pub(crate) struct Plan {
    pub lane_bps: f64,
    pub brams: usize,
    pub notes: Vec<String>,
    design: Design,
    board: Board,
    clocks: Vec<Clock>,
    placed: Vec<Placement>,
    export: Box<dyn FnOnce() -> Result<Export>>,
}

impl Plan {
    pub fn job(self) -> Result<Job> {
        let chip = self.board.chip;
        Ok(Job {
            name: self.design.name(),
            chip,
            verilog: (self.export)()?.verilog,
            constraints: pins::constraints(chip.family(), &self.placed, &self.clocks),
            clocks: self.clocks,
        })
    }
}

impl Target<'_> {
    /// The lane rate that was asked for, if the panel's pixels fit in it.
    fn asked_lane_bps(&self) -> Result<Option<f64>, Misfit> {
        let least = self.config.link().lane_rate_bps;
        match self.lane_bps {
            Some(asked) if asked < least => Err(Misfit::new(
                Need::Rate,
                format!(
                    "the panel needs {:.2} Mb/s on each lane, more than the {:.2} asked for",
                    least / 1e6,
                    asked / 1e6
                ),
            )),
            asked => Ok(asked),
        }
    }

    fn check_rate(&self, what: &str, bps: f64, limit_bps: f64, cell: &str) -> Result<(), Misfit> {
        let reason = || {
            format!(
                "{what} would carry {:.1} Mb/s, and {cell} of the {} is rated for {:.0}",
                bps / 1e6,
                self.board.chip,
                limit_bps / 1e6
            )
        };
        if bps > limit_bps { Err(Misfit::new(Need::Rate, reason())) } else { Ok(()) }
    }

    /// `easy_share` is the part of the clock tree's rating that this domain's logic usually reaches.
    fn check_clock(&self, name: &str, hz: f64, easy_share: f64) -> Result<(), Misfit> {
        let (chip, rating) = (self.board.chip, self.board.chip.clock_limit_hz());
        let (need, limit) = match hz {
            _ if hz > rating => (
                Need::Rate,
                format!("the clock tree of the {chip} is rated for {:.0}", rating / 1e6),
            ),
            _ if self.with_ease && hz > easy_share * rating => (
                Need::Ease,
                format!("its logic is at ease up to about {:.0}", easy_share * rating / 1e6),
            ),
            _ => return Ok(()),
        };
        Err(Misfit::new(
            need,
            format!("the {name} clock would be {:.1} MHz, and {limit}", hz / 1e6),
        ))
    }

    fn check_rams(&self, least: usize) -> Result<(), Misfit> {
        let chip = self.board.chip;
        let reason = || {
            format!("it needs at least {least} block RAMs, and the {chip} has {}", chip.part.rams)
        };
        if least > chip.part.rams { Err(Misfit::new(Need::Ram, reason())) } else { Ok(()) }
    }

    fn no_pll(&self, wanted: &str) -> Misfit {
        let reference = self.board.clock_hz / 1e6;
        Misfit::new(
            Need::Pll,
            format!(
                "the PLL of the {} cannot make {wanted} from the board's {reference} MHz",
                self.board.chip
            ),
        )
    }

    /// Checks the block RAM and the pins of `top`. `geared` lanes use the ECP5's edge clock.
    fn lay_out(
        &self,
        design: Design,
        mut top: impl Module + 'static,
        mut clocks: Vec<Clock>,
        lane_bps: f64,
        geared: bool,
    ) -> Result<Plan, Misfit> {
        let brams = memory::block_rams(&top, &self.board.chip);
        self.check_rams(brams)?;
        let placed = pins::place(self.board, &verilog::ports_of(&top), geared)
            .map_err(|reason| Misfit::new(Need::Pins, reason))?;
        clocks.insert(0, Clock::new("oscillator", "oscillator", self.board.clock_hz));
        let export = Box::new(move || verilog::export(&mut top, TOP));
        Ok(Plan {
            lane_bps,
            brams,
            notes: Vec::new(),
            design,
            board: self.board.clone(),
            clocks,
            placed,
            export,
        })
    }
}
