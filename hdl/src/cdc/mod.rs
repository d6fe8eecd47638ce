//! Clock-domain crossings. No signal changes domain anywhere else, except through a block RAM.

mod fifo;
mod synchronizer;

pub use fifo::CdcFifo;
pub use synchronizer::{BusSynchronizer, Synchronizer};
