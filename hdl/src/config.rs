//! The checked description of one panel, from which every block is made.

use crate::{
    bus::{Format, Pace},
    driver::Driver,
    frc::Frc,
    input::Input,
    link::Link,
    output::Output,
    polarity::Polarity,
    settings::Settings,
    timing::LineTiming,
    video::Video,
};
use anyhow::Result;

/// A panel that can be built. Impossible parameters are refused here, so no block's constructor
/// can fail.
#[derive(Clone, Debug)]
pub struct Config {
    video: Video,
    driver: Driver,
    link: Link,
    bus: Format,
    line_timing: LineTiming,
    polarity: Polarity,
    frc: Frc,
    input: Input,
    output: Option<Output>,
}

impl Config {
    /// Reads the hardware's keys, and gives each one that is missing a value that works.
    /// Other keys are left for the caller: see [`Settings::refuse_unknown`].
    pub fn resolve(settings: &mut Settings) -> Result<Self> {
        let video = Video::resolve(settings)?;
        let driver = Driver::resolve(settings, &video)?;
        let (link, line_timing) = Link::resolve(settings, &video, &driver)?;
        let bus = Format::resolve(settings, &driver)?;
        let polarity = Polarity::resolve(settings, &video)?;
        let frc = Frc::resolve(settings, &video, &driver, &polarity)?;
        let input = Input::resolve(settings, &video)?;
        let output = Output::resolve(settings, link.kind, &video, &driver, &polarity)?;
        let config = Self { video, driver, link, bus, line_timing, polarity, frc, input, output };
        Pace::check(settings, &config)?;
        Ok(config)
    }

    /// Makes a configuration from the keys of a panel file, as `key=value` pairs.
    ///
    /// ```
    /// let config = tcon_hdl::Config::parse("video.width=800 video.height=480 driver.bits=6")?;
    /// assert_eq!(config.link().packet_bits, 22);
    /// # anyhow::Ok(())
    /// ```
    pub fn parse(pairs: &str) -> Result<Self> {
        let mut settings = Settings::parse(pairs)?;
        let config = Self::resolve(&mut settings)?;
        settings.refuse_unknown()?;
        Ok(config)
    }

    /// The incoming video.
    pub fn video(&self) -> &Video {
        &self.video
    }

    /// The wires on which the video comes.
    pub fn input(&self) -> &Input {
        &self.input
    }

    /// The finished panel, where the link is `rgb` or `lvds`.
    pub fn output(&self) -> Option<&Output> {
        self.output.as_ref()
    }

    /// The source and gate drivers.
    pub fn driver(&self) -> &Driver {
        &self.driver
    }

    /// The link from the controller to the source drivers.
    pub fn link(&self) -> &Link {
        &self.link
    }

    /// The parallel bus, where that is the link.
    pub fn bus(&self) -> &Format {
        &self.bus
    }

    /// SOE and the gate signals.
    pub fn line_timing(&self) -> &LineTiming {
        &self.line_timing
    }

    /// Polarity control.
    pub fn polarity(&self) -> &Polarity {
        &self.polarity
    }

    /// Frame-rate control.
    pub fn frc(&self) -> &Frc {
        &self.frc
    }
}
