//! The rig of `rgb` and `lvds`: the controller, and a panel that decodes its pins.
//!
//! The codes and the timing are the pins'. The polarity is the panel's own affair, so it is taken
//! from the reference.

use super::{
    Audience, Outcome, Run, Starter, cable::Cable, feed::Feed, lanes::create_dumps,
    model::share_charge, probe::Probe,
};
use crate::{
    circuit::{Circuit, Output},
    frame::{Driven, Picture},
    reference::Reference,
    video::{
        Pixel,
        fpd_link::Transceiver,
        screen::{Screen, wiring_pattern},
    },
};
use anyhow::{Context, Result, ensure};
use std::{
    collections::VecDeque,
    fs::File,
    io::{BufWriter, Write},
    sync::Arc,
};
use tcon_hdl::{
    Config,
    catalog::AnyBlock,
    output::{self, PanelController},
};

/// Clocks of a millisecond while the panel is switched on, and the fewest that one ever has.
const SHORT_MILLISECOND: u64 = 8;
/// More clocks than a pixel takes from the feed to the panel.
const FLUSH: u64 = 48;

pub fn play(
    run: &Run,
    output: &output::Output,
    start: &Starter,
    audience: &mut dyn Audience,
) -> Result<Outcome> {
    let (config, video) = (run.config, run.config.video());
    ensure!(
        run.faults.is_empty(),
        "faults cannot be planned with an rgb or lvds panel; use link.kind = embedded or bus"
    );
    let mut controller = start(AnyBlock::new(PanelController::new(config)))?;
    let mut cable = Cable::new(run, &controller)?;
    audience.status("Simulating");
    controller.set(controller.input("test")?, run.test_mode.into());
    switch_on(&mut controller, &output.power)?;

    let clocks = controller.clock("pixel_clock")? | controller.clock("timer_clock")?;
    let (de, millisecond) = (controller.input("de")?, controller.input("millisecond")?);
    let millisecond_clocks = ((video.clock_hz() / 1e3) as u64).max(SHORT_MILLISECOND);
    let mut feed = Feed::new(video, &[], 1, &controller)?;
    let mut connector = Connector::new(run, output, &controller)?;
    let mut panel = Panel::new(run, output);
    let mut probe = Probe::new(run)?;
    let pins = probe.group("controller", &controller, "pixel_clock", video.clock_hz(), |_| true);

    let (mut now, mut flushed, mut pixels) = (0_u64, 0, Vec::new());
    while flushed == 0 || (flushed < FLUSH && !panel.pictures.is_empty()) {
        if feed.line_is_over() {
            match feed.next_line(true, audience)? {
                Some(line) => line.row.iter().for_each(|row| {
                    panel.pictures.extend((row.y == 0).then(|| row.picture.clone()));
                    audience.line();
                }),
                None => flushed += 1,
            }
        }
        if flushed == 0 {
            feed.drive(&mut controller);
        } else {
            controller.set(de, 0);
        }
        if let Some(cable) = &mut cable {
            cable.carry(&mut controller)?;
        }
        now += 1;
        controller.set(millisecond, now.is_multiple_of(millisecond_clocks).into());
        controller.tick(clocks)?;
        connector.read(&controller, &mut pixels)?;
        pixels.drain(..).try_for_each(|pixel| panel.take(pixel, audience))?;
        if !probe.full {
            probe.record(&pins, &controller, now as f64 * 1e9 / video.clock_hz());
        }
    }
    connector.dumps.iter_mut().try_for_each(Write::flush).context("cannot write a lane's bits")?;
    let lost = (panel.pictures.len() * panel.seen.codes.len()) as u64;
    let mismatches = panel.mismatches + panel.screen.timing_faults + lost;
    let mut outcome = Outcome { mismatches, ..Outcome::default() };
    probe.finish(&mut outcome)?;
    Ok(outcome)
}

/// Hurries through the power sequence until the signals are on. The video starts after the rest.
fn switch_on(controller: &mut Circuit, power: &output::Power) -> Result<()> {
    let (timer, pixel) = (controller.clock("timer_clock")?, controller.clock("pixel_clock")?);
    let (millisecond, signals) = (controller.input("millisecond")?, controller.output("signals")?);
    controller.set(millisecond, 1);
    (0..power.rest_ms).try_for_each(|_| controller.tick(timer))?;
    for _ in 0..power.signals_on_ms + 4 {
        for clock in 0..SHORT_MILLISECOND {
            controller.set(millisecond, (clock == 0).into());
            controller.tick(timer | pixel)?;
        }
        if controller.get(signals) == 1 {
            break;
        }
    }
    Ok(())
}

/// The panel's connector, and its receiver if it has one.
struct Connector {
    receiver: Option<Transceiver>,
    /// `supply`, `signals` and `strobe`: all must be high for the panel to see anything.
    gates: Vec<Output>,
    /// The lanes; or the clock, the controls and the three colours.
    wires: Vec<Output>,
    sampling_edge: u64,
    de_active_high: bool,
    dumps: Vec<BufWriter<File>>,
}

impl Connector {
    fn new(run: &Run, output: &output::Output, controller: &Circuit) -> Result<Self> {
        let gates = ["supply", "signals", "strobe"].iter().map(|name| controller.output(name));
        let wires = ["lanes", "panel_clock", "panel_controls", "panel_colours"];
        Ok(Self {
            receiver: output.lvds.as_ref().map(Transceiver::new),
            gates: gates.collect::<Result<_>>()?,
            wires: wires.iter().flat_map(|name| controller.outputs(name)).collect(),
            sampling_edge: if output.samples_on_falling_edge { 0b01 } else { 0b10 },
            de_active_high: output.de_active_high,
            dumps: create_dumps(run.dump.as_deref(), controller.outputs("lanes").len())?,
        })
    }

    fn read(&mut self, controller: &Circuit, pixels: &mut Vec<Pixel>) -> Result<()> {
        let wire = |index: usize| controller.get(self.wires[index]);
        if self.gates.iter().any(|gate| controller.get(*gate) == 0) {
            return Ok(());
        }
        if let Some(receiver) = &mut self.receiver {
            receiver.receive((0..self.wires.len()).map(wire), pixels);
        } else if wire(0) == self.sampling_edge {
            let [hsync, vsync, de] = [0, 1, 2].map(|bit| wire(1) >> bit & 1 == 1);
            let colours = [2, 3, 4].map(|index| wire(index) as u16);
            pixels.push(Pixel { de: de == self.de_active_high, hsync, vsync, colours });
        }
        for (lane, dump) in self.dumps.iter_mut().enumerate() {
            let bits: [u8; 7] = std::array::from_fn(|slot| b'0' + (wire(lane) >> slot & 1) as u8);
            dump.write_all(&bits).context("cannot write a lane's bits")?;
        }
        Ok(())
    }
}

/// Gathers frames, and judges each against the picture that is due.
struct Panel<'a> {
    config: &'a Config,
    output: &'a output::Output,
    screen: Screen,
    reference: Reference,
    pictures: VecDeque<Arc<Picture>>,
    /// In test mode: the pattern in the panel's depth, and in the video's.
    pattern: Option<[Picture; 2]>,
    expected: Driven,
    seen: Driven,
    pol: Vec<bool>,
    mismatches: u64,
}

impl<'a> Panel<'a> {
    fn new(run: &Run<'a>, output: &'a output::Output) -> Self {
        let (config, video, driver) = (run.config, run.config.video(), run.config.driver());
        let black = Driven::black(video.width, video.height, driver.count);
        let pattern = || [driver.bits, video.bits].map(|bits| wiring_pattern(video, bits));
        Self {
            config,
            output,
            screen: Screen::new(video, output.channels()),
            reference: Reference::new(config),
            pictures: VecDeque::new(),
            pattern: run.test_mode.then(pattern),
            expected: black.clone(),
            seen: black,
            pol: vec![false; driver.count],
            mismatches: 0,
        }
    }

    fn take(&mut self, pixel: Pixel, audience: &mut dyn Audience) -> Result<()> {
        if !self.screen.take(pixel, &mut self.seen.codes) {
            return Ok(());
        }
        let Some(picture) = self.pictures.pop_front() else {
            self.mismatches += self.seen.codes.len() as u64;
            return Ok(());
        };
        self.reference.drive(&picture, &mut self.expected);
        let (codes, picture) = match &self.pattern {
            Some([codes, picture]) => (&codes.cells, picture),
            None => (&self.expected.codes, &*picture),
        };
        let wrong = codes.iter().zip(&self.seen.codes).filter(|(due, seen)| due != seen).count();
        let mismatches = wrong as u64 + std::mem::take(&mut self.screen.timing_faults);
        self.mismatches += mismatches;
        self.seen.negative.clone_from(&self.expected.negative);
        self.seen.mode = self.expected.mode;
        share_charge(self.config, &mut self.seen, &mut self.pol);
        self.seen.link_toggles = toggles(self.config, self.output, &self.seen);
        audience.frame(picture, &self.seen, mismatches)
    }
}

/// Changes of level on the wires that carry colours, within the visible part of each line.
pub fn toggles(config: &Config, output: &output::Output, frame: &Driven) -> u64 {
    let (video, channels) = (config.video(), output.channels());
    let (hsync, vsync) = (!video.hsync_active_high, !video.vsync_active_high);
    let lines = frame.codes.chunks(3 * video.width);
    let Some(link) = &output.lvds else {
        let changes = |line: &[u16]| -> u64 {
            line.iter().zip(&line[3..]).map(|(a, b)| u64::from((a ^ b).count_ones())).sum()
        };
        return lines.map(changes).sum();
    };
    let (transmitter, mut total) = (Transceiver::new(link), 0);
    let is_data = |pair: &usize| link.lane_order[pair % link.lane_order.len()] < link.data_lanes();
    for line in lines {
        let mut levels = vec![None; link.pairs()];
        for cells in line.as_chunks::<3>().0.chunks(channels) {
            let pixels =
                [0, channels - 1].map(|at| Pixel { de: true, hsync, vsync, colours: cells[at] });
            for (pair, word) in
                transmitter.send(&pixels).enumerate().filter(|(pair, _)| is_data(pair))
            {
                let before = levels[pair].replace(word >> 6).unwrap_or(word & 1);
                total += u64::from(((word ^ (word << 1 | before)) & 127).count_ones());
            }
        }
    }
    total
}
