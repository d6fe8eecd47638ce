//! The chips on the glass: source drivers for the columns and gate drivers for the rows.

mod settings;

pub use settings::{Blanking, Driver};
