//! The incoming video: its timing, a built-in pattern, and the split of a line among the drivers.

mod beat;
mod settings;

pub use beat::Beat;
pub use settings::{Sync, Video};
