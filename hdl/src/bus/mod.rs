//! Bus inversion: the parallel, multi-drop interface from the controller to the source drivers.
//!
//! A pixel goes out as several words. A word is sent inverted, with the flag wire high, when more
//! than half of the wires would otherwise change. The [`Inverter`] decides that for all the words
//! of a clock at once, so the [`Serializer`] only shifts.

mod comparator;
mod inverter;
mod restorer;
mod selector;
mod serializer;
mod settings;
mod transmitter;

pub use comparator::TwinComparator;
pub use inverter::Inverter;
pub use restorer::Restorer;
pub use selector::SelectorChain;
pub use serializer::Serializer;
pub use settings::{Format, Tie};
pub use transmitter::Transmitter;
