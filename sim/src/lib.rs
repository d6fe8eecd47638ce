//! Sends pictures through the hardware of `tcon-hdl`, and judges what comes out at the pins.

#![warn(missing_docs)]

pub mod circuit;
pub mod engine;
pub mod frame;
pub mod glass;
pub mod link;
pub mod pattern;
pub mod reference;
pub mod vectors;
pub mod verify;
mod video;
