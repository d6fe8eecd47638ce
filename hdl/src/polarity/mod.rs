//! Polarity control: which side of Vcom each cell is driven to.

mod settings;

pub use settings::Polarity;
