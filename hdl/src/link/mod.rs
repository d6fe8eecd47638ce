//! The embedded-clock link: one lane for each source driver carries clock, control and pixels.

mod settings;

pub use settings::Link;
