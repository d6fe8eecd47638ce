//! The pulses of each line: SOE for the source drivers; GSP, GSC and GOE for the gate drivers.

mod line_timer;
mod settings;

pub use line_timer::LineTimer;
pub use settings::LineTiming;
