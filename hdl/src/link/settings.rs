use crate::{driver::Driver, settings::Settings, video::Video};
use anyhow::Result;

/// The `link.*` keys: how pixels reach the source drivers.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Link {
    /// Bits in a packet.
    pub packet_bits: usize,
    /// Bits a second on each lane, at the least. A faster link sends more filler.
    pub lane_rate_bps: f64,
    /// Bits that the serializer gives on each link clock, the first in bit 0.
    pub bits_per_clock: usize,
    /// Samples that a receiver takes on each of its clocks, four to a bit, the first in bit 0.
    pub samples_per_clock: usize,
}

impl Link {
    pub(crate) fn resolve(settings: &mut Settings, video: &Video, driver: &Driver) -> Result<Self> {
        let packet_bits = 3 * driver.bits + 4;
        let line_hz = video.clock_hz() / video.line_clocks() as f64;
        let packets = (video.h_total as f64 / driver.count as f64).max(driver.pixels as f64 + 4.0);
        let bits_per_clock = settings.one_of(
            "link.bits_per_clock",
            "lane bits on each link clock",
            &[1, 2, 4, 8],
            8,
        )?;
        let samples_per_clock = settings.one_of(
            "link.samples_per_clock",
            "samples on each receiver clock, four to a bit",
            &[4, 8, 16, 32],
            32,
        )?;
        Ok(Self {
            packet_bits,
            lane_rate_bps: line_hz * packets * packet_bits as f64,
            bits_per_clock,
            samples_per_clock,
        })
    }

    /// The frequency of the link domain.
    pub fn clock_hz(&self) -> f64 {
        self.lane_rate_bps / self.bits_per_clock as f64
    }
}
