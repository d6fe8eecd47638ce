//! The incoming video: its timing, a built-in pattern, and the split of a line among the drivers.

mod beat;
mod lane_buffer;
mod line_split;
mod pattern_source;
mod settings;
mod timing_recovery;

pub use beat::Beat;
pub use line_split::{LineSplit, LineTag};
pub use pattern_source::PatternSource;
pub use settings::{Sync, Video};
pub use timing_recovery::TimingRecovery;
