//! Bus inversion: the parallel, multi-drop interface from the controller to the source drivers.
//!
//! A pixel goes out as several words. A word is sent inverted, with the flag wire high, when more
//! than half of the wires would otherwise change. The [`Inverter`] decides that for all the words
//! of a clock at once, so the [`Serializer`] only shifts.

mod chain;
mod comparator;
mod controller;
mod inverter;
mod line_steps;
mod pace;
mod restorer;
mod selector;
mod serializer;
mod settings;
mod source_driver;
mod transmitter;

pub use chain::BusSourceChain;
pub use comparator::TwinComparator;
pub use controller::BusController;
pub use inverter::Inverter;
pub(crate) use pace::Pace;
pub use restorer::Restorer;
pub use selector::SelectorChain;
pub use serializer::Serializer;
pub use settings::{Format, Tie};
pub use source_driver::BusSourceDriver;
pub use transmitter::Transmitter;
