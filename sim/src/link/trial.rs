//! One receiver on its own, fed by a model of the sender: fast enough to count errors in 10^9 bits.

use super::{Channel, packets::Format, wire::Wires};
use crate::circuit::{Circuit, Clocks, Input, Output, Simulator};
use anyhow::Result;
use std::collections::VecDeque;
use tcon_hdl::{
    Config,
    link::{Receiver, Training},
};

/// The pixels of a trial.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Content {
    /// No edge but those of the clock and the marker.
    Black,
    /// The same, with the lane mostly high.
    White,
    /// Random levels.
    Random,
    /// Pixels that show a clock edge and a marker at every other bit.
    EdgeImitating,
}

impl Content {
    /// Each kind with its name.
    pub const NAMES: &[(&str, Self)] = &[
        ("black", Self::Black),
        ("white", Self::White),
        ("random", Self::Random),
        ("edge-imitating", Self::EdgeImitating),
    ];
}

/// What one trial found.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Trial {
    /// Packets of training until lock, if it came within 1,000.
    pub lock_packets: Option<u64>,
    /// Payload bits of the pixels sent after that.
    pub bits: u64,
    /// Those that arrived wrong. A pixel that never arrived counts half of its bits.
    pub errors: u64,
    /// Times that lock fell.
    pub relocks: u64,
}

impl Trial {
    /// Whether it locked and lost nothing.
    pub fn is_clean(&self) -> bool {
        self.lock_packets.is_some() && self.errors == 0 && self.relocks == 0
    }
}

/// A receiver that can be tried again and again.
pub struct LaneBench {
    config: Config,
    receiver: Circuit,
    clock: Clocks,
    reset: Input,
    samples: Input,
    /// `locked`, `line_start`, `pixel` and `payload`.
    outputs: [Output; 4],
}

/// The state of one trial.
struct Lane {
    wires: Wires,
    packet_bits: usize,
    unsent: u128,
    unsent_bits: usize,
    locked: bool,
    /// The payloads of the pixels on their way; `None` is a Cl.
    expected: VecDeque<Option<u64>>,
    /// Payload bits that arrived right, less those that arrived wrong.
    score: i64,
    relocks: u64,
}

impl LaneBench {
    /// The receiver of a panel, in `simulator`.
    pub fn new(config: &Config, simulator: Simulator) -> Result<Self> {
        let mut receiver = Circuit::new(Receiver::new(config), simulator)?;
        for gain in ["phase_gain", "frequency_gain"] {
            receiver.set(receiver.input(gain)?, 3);
        }
        let output = |name| receiver.output(name);
        Ok(Self {
            config: config.clone(),
            clock: receiver.clock("clock")?,
            reset: receiver.input("reset")?,
            samples: receiver.input("samples")?,
            outputs: [
                output("locked")?,
                output("line_start")?,
                output("pixel")?,
                output("payload")?,
            ],
            receiver,
        })
    }

    /// Resets the receiver, trains it, and sends it whole lines of at least `bits` payload bits.
    /// With `until_error` it stops at the first error.
    pub fn run(
        &mut self,
        channel: &Channel,
        content: Content,
        bits: u64,
        until_error: bool,
    ) -> Result<Trial> {
        let (link, driver) = (self.config.link().clone(), self.config.driver().clone());
        let format = Format::new(driver.bits);
        let mut random = fastrand::Rng::with_seed(channel.seed);
        let wires = Wires::new(channel, 1, link.lane_rate_bps, link.samples_per_clock);
        // The receiver wakes anywhere in a packet.
        let unsent_bits = random.usize(..format.bits());
        let mut lane = Lane {
            wires,
            packet_bits: format.bits(),
            unsent: 0,
            unsent_bits,
            locked: false,
            expected: VecDeque::new(),
            score: 0,
            relocks: 0,
        };
        self.receiver.set(self.samples, 0);
        for clock in 0..10 {
            self.receiver.set(self.reset, u64::from(clock < 8));
            self.receiver.tick(self.clock)?;
        }

        let mut trial = Trial { lock_packets: self.train(&mut lane, format)?, ..Trial::default() };
        let (filler, width) = (format.filler(link.prd, false), link.payload_bits() as u64);
        let fillers = (link.line_packets as usize).saturating_sub(driver.pixels + 3).max(1);
        let top = u16::MAX >> (16 - driver.bits);
        let imitation = format.payload(0xaaaa_aaaa_aaaa_aaaa & ((1 << format.bits()) - 1));
        while trial.bits < bits {
            if !lane.locked
                && (trial.lock_packets.is_none() || self.train(&mut lane, format)?.is_none())
            {
                trial.bits = bits;
                break;
            }
            self.send(&mut lane, format.start(link.prd, false, false))?;
            self.send(&mut lane, filler)?;
            lane.expected.push_back(None);
            self.send(&mut lane, format.last(link.prd, false))?;
            for _ in 0..driver.pixels {
                let packet = format.pixel(match content {
                    Content::Black => [0; 3],
                    Content::White => [top; 3],
                    Content::Random => [0; 3].map(|_| random.u16(..) & top),
                    Content::EdgeImitating => {
                        [0, 1, 2].map(|colour| (imitation >> (colour * driver.bits)) as u16 & top)
                    }
                });
                lane.expected.push_back(Some(format.payload(packet)));
                self.send(&mut lane, packet)?;
            }
            trial.bits += driver.pixels as u64 * width;
            (0..fillers).try_for_each(|_| self.send(&mut lane, filler))?;
            let on_the_way = lane.expected.iter().flatten().count() as u64 * width;
            if until_error && lane.score < (trial.bits - on_the_way) as i64 {
                break;
            }
        }
        let in_flight = 8 + channel.sine_jitter_ui as usize / format.bits();
        (0..in_flight).try_for_each(|_| self.send(&mut lane, filler))?;
        Ok(Trial {
            errors: ((trial.bits as i64 - lane.score) / 2).max(0) as u64,
            relocks: lane.relocks,
            ..trial
        })
    }

    fn train(&mut self, lane: &mut Lane, format: Format) -> Result<Option<u64>> {
        lane.expected.clear();
        let half = format.bits() / 2;
        let periods = |count: usize| {
            (0..half).filter(move |bit| {
                (1..=half / count / 2).contains(&(bit % (half / count)))
                    && bit / (half / count) < count
            })
        };
        let [p1, p2] = [1, 2]
            .map(|count| periods(count).map(|bit| (1 << bit) * (1 + (1 << half))).sum::<u64>());
        for packet in 0..1000 {
            let fast = self.config.link().training == Training::Fast && packet % 16 >= 8;
            self.send(
                lane,
                if fast { [p1, p2][packet as usize % 2] } else { format.square_wave() },
            )?;
            if lane.locked {
                // LOCK takes a few packets to get back to the sender.
                (0..4).try_for_each(|_| self.send(lane, format.filler(0, false)))?;
                return Ok(Some(packet + 1));
            }
        }
        Ok(None)
    }

    fn send(&mut self, lane: &mut Lane, packet: u64) -> Result<()> {
        lane.unsent |= u128::from(packet) << lane.unsent_bits;
        lane.unsent_bits += lane.packet_bits;
        while lane.unsent_bits >= 8 {
            lane.wires.send(std::iter::once(lane.unsent as u64 & 0xff), 8);
            (lane.unsent, lane.unsent_bits) = (lane.unsent >> 8, lane.unsent_bits - 8);
            while lane.wires.clock_is_due() {
                self.receiver.set(self.samples, lane.wires.samples(0));
                self.receiver.tick(self.clock)?;
                lane.wires.end_clock();
                lane.observe(self.outputs.map(|output| self.receiver.get(output)));
            }
        }
        Ok(())
    }
}

impl Lane {
    fn observe(&mut self, [locked, line_start, pixel, payload]: [u64; 4]) {
        self.relocks += u64::from(self.locked && locked == 0);
        self.locked = locked == 1;
        if let Some(cl) =
            (line_start == 1).then(|| self.expected.iter().position(Option::is_none)).flatten()
        {
            self.expected.drain(..=cl);
        }
        if let (1, Some(Some(sent))) = (pixel, self.expected.front()) {
            self.score +=
                self.packet_bits as i64 - 4 - 2 * i64::from((sent ^ payload).count_ones());
            self.expected.pop_front();
        }
    }
}
