//! Boards, vendor cells and the flow from Verilog to a bitstream.
//!
//! A [`Request`] fits a panel to a [`Board`], the [`Fit`] gives a [`Job`] for yosys and nextpnr,
//! and a [`Programmer`] writes the bitstream to the board.

#![warn(missing_docs)]

mod board;
mod cells;
mod chip;
mod design;
mod fit;
mod flash;
mod flow;
mod pins;
mod pll;
pub mod tool;

pub use board::Board;
pub use chip::{Chip, Family};
pub use design::{Design, Misfit};
pub use fit::{Fit, Request};
pub use flash::Programmer;
pub use flow::{Area, ClockTiming, Job, Report, TOP};
