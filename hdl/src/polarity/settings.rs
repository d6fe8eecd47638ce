use crate::{settings::Settings, video::Video};
use anyhow::Result;

/// The `polarity.*` keys.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Polarity {
    /// Cells between flips along a line, at the start.
    pub h_dots: usize,
}

impl Polarity {
    pub(crate) fn resolve(settings: &mut Settings, _video: &Video) -> Result<Self> {
        let h_dots =
            settings.integer("polarity.h_dots", "cells between flips along a line", 1..=64, 1)?;
        Ok(Self { h_dots })
    }

    /// The n of the pattern that H_2DOT selects: 2, or the Hn built in its place.
    pub fn wide_dots(&self) -> usize {
        self.h_dots.max(2)
    }
}
