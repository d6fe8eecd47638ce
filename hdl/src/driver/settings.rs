use crate::{settings::Settings, video::Video};
use anyhow::Result;
use std::ops::Range;

/// What a source driver's outputs do while SOE is high.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Blanking {
    /// They are shorted together if POL has changed, and float otherwise.
    Share,
    /// They float.
    Float,
}

/// The `driver.*` keys: the chips on the glass.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Driver {
    /// Bits of each DAC.
    pub bits: usize,
    /// Source drivers, and so lanes of the embedded-clock link.
    pub count: usize,
    /// Pixels of each source driver. The last may have fewer.
    pub pixels: usize,
    /// MODE: what the outputs do while SOE is high.
    pub blanking: Blanking,
    /// PWRC: the output buffers' power level, from 0 (least) to 3.
    pub power_level: usize,
    width: usize,
}

impl Driver {
    pub(crate) fn resolve(settings: &mut Settings, video: &Video) -> Result<Self> {
        let bits =
            settings.one_of("driver.bits", "bits of each DAC", &[6, 8, 10, 12], video.bits)?;
        let width = video.width;
        // Every driver but the last takes an even number of pixels, so that H2 can run on.
        let share = |count: usize| {
            if count == 1 { width } else { width.div_ceil(count).next_multiple_of(2) }
        };
        let fits = |count: &usize| (count - 1) * share(*count) < width;
        let usual = (1..=width.div_ceil(240).min(64)).rfind(fits).unwrap_or(1);
        let count =
            settings.integer("driver.count", "source drivers, one on each lane", 1..=64, usual)?;
        if !fits(&count) {
            let fewer = (1..count).rfind(fits).unwrap_or(1);
            let reason = format!(
                "with {} of the {width} pixels each, the last driver has none; use {fewer}",
                share(count)
            );
            return Err(settings.refuse("driver.count", reason));
        }
        let pixels = share(count);
        let modes = [("share", Blanking::Share), ("float", Blanking::Float)];
        let blanking = settings.choice(
            "driver.mode",
            "while SOE is high, share charge at a polarity change, or always float",
            &modes,
            Blanking::Share,
        )?;
        let power_level = settings.integer(
            "driver.power_level",
            "PWRC, the bias of the output buffers",
            0..=3,
            2,
        )?;
        Ok(Self { bits, count, pixels, blanking, power_level, width })
    }

    /// The pixels of a line that driver `index` shows.
    pub fn span(&self, index: usize) -> Range<usize> {
        index * self.pixels..((index + 1) * self.pixels).min(self.width)
    }
}
