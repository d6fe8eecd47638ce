//! Boards, vendor cells and the flow from Verilog to a bitstream.

#![warn(missing_docs)]

pub mod tool;
