//! The files that a simulation leaves.

pub mod dump;
pub mod figure;
pub mod json;
pub mod raster;
