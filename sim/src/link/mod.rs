//! The wires between controller and drivers, what can go wrong with them, and sweeps of one lane.

mod campaign;
mod channel;
mod fault;
pub mod packets;
mod sweep;
mod trial;
pub(crate) mod wire;

pub use campaign::Campaign;
pub use channel::Channel;
pub(crate) use fault::Planned;
pub use fault::{Fault, FaultKind};
pub use sweep::{Curve, Limit, Sweep};
pub use trial::{Content, LaneBench, Trial};
