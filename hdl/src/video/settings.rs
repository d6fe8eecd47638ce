use crate::settings::Settings;
use anyhow::Result;

/// Which wires mark the start of a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Sync {
    /// DE alone: vertical blanking is a gap in DE longer than a line.
    De,
    /// DE, HSYNC and VSYNC. The syncs may have either polarity.
    Syncs,
}

/// The `video.*` keys: the raster that the controller receives.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Video {
    /// Visible pixels in a line.
    pub width: usize,
    /// Visible lines in a frame.
    pub height: usize,
    /// Pixels in a line, blanking included.
    pub h_total: usize,
    /// Lines in a frame, blanking included.
    pub v_total: usize,
    /// Pixels a second, blanking included.
    pub pixel_clock_hz: usize,
    /// Bits of each colour.
    pub bits: usize,
    /// Pixels that arrive on each clock of the pixel domain.
    pub pixels_per_clock: usize,
    /// Which wires mark the start of a frame.
    pub sync: Sync,
}

impl Video {
    /// The clocks of vertical blanking in which the next frame's polarity is decided.
    pub const DECISION_CLOCKS: usize = 32;

    pub(crate) fn resolve(settings: &mut Settings) -> Result<Self> {
        let width = settings.required("video.width", "visible pixels in a line", 1..=16384)?;
        let height = settings.required("video.height", "visible lines in a frame", 1..=16384)?;
        let roomy = (width + (width / 8).clamp(16, 160)).next_multiple_of(4);
        let h_total = settings.integer(
            "video.h_total",
            "pixels in a line, blanking included",
            1..=65535,
            roomy,
        )?;
        let roomy = height + (height / 32).max(4).max(4 * Self::DECISION_CLOCKS.div_ceil(h_total));
        let v_total = settings.integer(
            "video.v_total",
            "lines in a frame, blanking included",
            1..=65535,
            roomy,
        )?;
        let pixel_clock_hz = settings.integer(
            "video.pixel_clock_hz",
            "pixels a second, blanking included",
            1..=1_000_000_000_000,
            h_total * v_total * 60,
        )?;
        let bits = settings.one_of("video.bits", "bits of each colour", &[6, 8, 10, 12], 8)?;
        // The fewest that keep the pixel domain within reach of a small FPGA.
        let widest = |count: usize| {
            h_total / count > width.div_ceil(count)
                && (v_total.saturating_sub(height)) * (h_total / count) >= Self::DECISION_CLOCKS
        };
        let slow_enough =
            [1, 2, 4].into_iter().filter(|count| widest(*count)).reduce(|chosen, count| {
                if pixel_clock_hz / chosen <= 90_000_000 { chosen } else { count }
            });
        let pixels_per_clock = settings.one_of(
            "video.pixels_per_clock",
            "pixels on each clock of the pixel domain",
            &[1, 2, 4],
            slow_enough.unwrap_or(1),
        )?;
        let sync = settings.choice(
            "video.sync",
            "frames start after a gap in DE, or at VSYNC of either polarity",
            &[("de", Sync::De), ("syncs", Sync::Syncs)],
            Sync::De,
        )?;
        let video =
            Self { width, height, h_total, v_total, pixel_clock_hz, bits, pixels_per_clock, sync };
        video.check_blanking(settings)?;
        Ok(video)
    }

    fn check_blanking(&self, settings: &Settings) -> Result<()> {
        if self.line_clocks() <= self.line_words() {
            let least = (self.line_words() + 1) * self.pixels_per_clock;
            let reason = format!(
                "a line of {} pixels then has no blanking; use {least} or more",
                self.width
            );
            return Err(settings.refuse("video.h_total", reason));
        }
        let least = self.height + Self::DECISION_CLOCKS.div_ceil(self.line_clocks());
        if self.v_total < least {
            let reason = format!(
                "a frame of {} lines then has too little blanking; use {least} or more",
                self.height
            );
            return Err(settings.refuse("video.v_total", reason));
        }
        Ok(())
    }

    /// Cells on each clock: red, green and blue of each pixel.
    pub fn cells_per_clock(&self) -> usize {
        3 * self.pixels_per_clock
    }

    /// Clocks on which DE is high in a line. The last may be partly empty.
    pub fn line_words(&self) -> usize {
        self.width.div_ceil(self.pixels_per_clock)
    }

    /// Clocks in the shortest line, blanking included.
    pub fn line_clocks(&self) -> usize {
        self.h_total / self.pixels_per_clock
    }

    /// The frequency of the pixel domain.
    pub fn clock_hz(&self) -> f64 {
        self.pixel_clock_hz as f64 / self.pixels_per_clock as f64
    }

    /// Frames a second.
    pub fn frame_hz(&self) -> f64 {
        self.pixel_clock_hz as f64 / (self.h_total * self.v_total) as f64
    }
}
