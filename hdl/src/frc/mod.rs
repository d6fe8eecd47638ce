//! Frame-rate control: more levels than the drivers have.

use crate::{driver::Driver, polarity::Polarity, settings::Settings, video::Video};
use anyhow::Result;

/// The `frc.*` keys.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Frc {}

impl Frc {
    pub(crate) fn resolve(_: &mut Settings, _: &Video, _: &Driver, _: &Polarity) -> Result<Self> {
        Ok(Self {})
    }
}
