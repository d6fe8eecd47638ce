//! The standard video links, written from their specifications and apart from the hardware.

pub mod fpd_link;
pub mod screen;
pub mod tmds;

/// One pixel's time on a parallel bus. The controls are levels, whatever their polarity.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Pixel {
    pub de: bool,
    pub hsync: bool,
    pub vsync: bool,
    pub colours: [u16; 3],
}
