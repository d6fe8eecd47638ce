use super::{FpdLink, Keys};
use crate::{
    driver::Driver,
    link::Kind,
    polarity::{AntiSticking, Polarity, Policy},
    settings::{Settings, Value},
    video::Video,
};
use anyhow::Result;

const KEYS: Keys = Keys {
    mapping: "link.mapping",
    data_mirror: "link.data_mirror",
    swap_channels: "link.swap_channels",
    lane_order: "link.lane_order",
    swap_pn: "link.swap_pn",
    bits: "driver.bits",
};

/// Above this pixel clock, panels take two channels.
const SINGLE_CHANNEL_HZ: usize = 90_000_000;

/// The keys of a finished panel: `link.kind` is `rgb` or `lvds`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Output {
    /// The pairs, or `None` for parallel RGB.
    pub lvds: Option<FpdLink>,
    /// Parallel RGB: the panel samples as its clock falls.
    pub samples_on_falling_edge: bool,
    /// Parallel RGB: DE is high on visible pixels.
    pub de_active_high: bool,
    /// The times of the power sequence.
    pub power: Power,
}

/// The `power.*` keys, in milliseconds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Power {
    /// From the supply to the signals.
    pub signals_on_ms: usize,
    /// From the signals to the backlight.
    pub backlight_on_ms: usize,
    /// From the backlight's end to the signals'.
    pub signals_off_ms: usize,
    /// From the signals' end to the supply's.
    pub supply_off_ms: usize,
    /// The least time without supply.
    pub rest_ms: usize,
}

impl Output {
    pub(crate) fn resolve(
        settings: &mut Settings,
        kind: Kind,
        video: &Video,
        driver: &Driver,
        polarity: &Polarity,
    ) -> Result<Option<Self>> {
        if !matches!(kind, Kind::Rgb | Kind::Lvds) {
            return Ok(None);
        }
        let own = "an rgb or lvds panel makes its own polarity";
        if polarity.policy != Policy::Fixed {
            return Err(settings.refuse("polarity.policy", format!("{own}; use fixed")));
        }
        if polarity.anti_sticking != AntiSticking::Off {
            return Err(settings.refuse("polarity.anti_sticking", format!("{own}; use off")));
        }
        if driver.bits > 8 {
            let reason = "rgb and lvds carry 18 or 24 bits a pixel; use 6 or 8";
            return Err(settings.refuse("driver.bits", reason));
        }
        let (mut lvds, mut samples_on_falling_edge, mut de_active_high) = (None, false, true);
        if kind == Kind::Lvds {
            let channels = channels(settings, video)?;
            lvds = Some(FpdLink::resolve(settings, &KEYS, driver.bits, channels)?);
        } else if video.pixels_per_clock > 1 {
            let reason = "parallel RGB carries one pixel a clock; use 1";
            return Err(settings.refuse("video.pixels_per_clock", reason));
        } else {
            samples_on_falling_edge = settings.choice(
                "link.clock_edge",
                "rgb: the edge of its clock on which the panel samples",
                &[("rising", false), ("falling", true)],
                false,
            )?;
            let help = "rgb: DE is high on visible pixels";
            de_active_high = settings.flag("link.de_active_high", help, true)?;
        }
        let power = Power::resolve(settings)?;
        Ok(Some(Self { lvds, samples_on_falling_edge, de_active_high, power }))
    }

    /// Bits a second on each wire or pair.
    pub fn lane_rate_bps(&self, video: &Video) -> f64 {
        let slots = self.lvds.as_ref().map_or(1, |_| FpdLink::SLOTS);
        (video.pixel_clock_hz * slots) as f64 / self.channels() as f64
    }

    /// Pixels on each cycle of the panel's clock.
    pub fn channels(&self) -> usize {
        self.lvds.as_ref().map_or(1, |lvds| lvds.channels)
    }
}

fn channels(settings: &mut Settings, video: &Video) -> Result<usize> {
    let dual = video.pixel_clock_hz > SINGLE_CHANNEL_HZ || video.pixels_per_clock > 1;
    let help = "lvds: single or dual FPD-Link";
    let channels = settings.one_of("link.channels", help, &[1, 2], 1 + usize::from(dual))?;
    if video.pixels_per_clock > channels {
        let reason = format!("that is more than link.channels; use {channels}");
        return Err(settings.refuse("video.pixels_per_clock", reason));
    }
    for (key, pixels) in [("video.width", video.width), ("video.h_total", video.h_total)] {
        if !pixels.is_multiple_of(channels) {
            let reason = format!("two channels carry pixels in pairs; use {}", pixels + 1);
            return Err(settings.refuse(key, reason));
        }
    }
    Ok(channels)
}

impl Power {
    fn resolve(settings: &mut Settings) -> Result<Self> {
        let mut time = |key, help, usual| settings.integer(key, help, 1..=10_000, usual);
        Ok(Self {
            signals_on_ms: time("power.signals_on_ms", "from supply on to signals on", 10)?,
            backlight_on_ms: time("power.backlight_on_ms", "from signals on to backlight on", 250)?,
            signals_off_ms: time("power.signals_off_ms", "from backlight off to signals off", 200)?,
            supply_off_ms: time("power.supply_off_ms", "from signals off to supply off", 10)?,
            rest_ms: time("power.rest_ms", "the least time with the supply off", 1000)?,
        })
    }
}

// Keys that are read before these take their defaults from the three functions below.

/// The panel has its own drivers.
pub(crate) fn is_finished_panel(settings: &Settings) -> bool {
    says(settings, "link.kind", "rgb") || says(settings, "link.kind", "lvds")
}

/// The most pixels a clock that both the input and the link can carry.
pub(crate) fn most_pixels_per_clock(settings: &Settings) -> usize {
    let single = settings.given("link.channels") == Some(&Value::Integer(1));
    if single || says(settings, "link.kind", "rgb") || says(settings, "video.input", "dvi") {
        1
    } else if says(settings, "link.kind", "lvds") || says(settings, "video.input", "lvds") {
        2
    } else {
        usize::MAX
    }
}

/// The depth of the drivers, unless it is given.
pub(crate) fn usual_bits(settings: &Settings, video_bits: usize) -> usize {
    match settings.given(KEYS.mapping) {
        _ if !is_finished_panel(settings) => video_bits,
        Some(_) if says(settings, KEYS.mapping, "jeida-18") => 6,
        Some(_) => 8,
        None => video_bits.min(8),
    }
}

fn says(settings: &Settings, key: &str, name: &str) -> bool {
    matches!(settings.given(key), Some(Value::Text(text)) if text.trim().eq_ignore_ascii_case(name))
}
