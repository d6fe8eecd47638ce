//! The controller on a board: video in; lanes, gate signals and I²C out.

use super::{
    Design, LEDS, Misfit, Need, Plan, Target,
    clocking::{LaneClock, lane_pll},
    memory,
    video_input::{self, VideoInput},
};
use crate::{
    cells::{LaneOutput, OpenDrain, Scatter},
    chip::Family,
    flow,
    pll::PllSetting,
};
use tcon_hdl::{Controller, input::Input, prelude::*, registers::debug_buses};

/// The parts of the clock tree's rating that each domain reaches in a full chip.
pub(super) const EASY_PIXEL: f64 = 0.6;
const EASY_LINK: f64 = 0.4;
const EASY_PIN: f64 = 0.8;

/// The fewest pins for DE, LOCK, the drivers' timing, TEST and I²C.
const OTHER_PINS: usize = 12;

pub(super) fn plan(target: &Target) -> Result<Plan, Misfit> {
    let Target { board, config, .. } = target;
    let (video, bits, limits) = (config.video(), config.link().bits_per_clock, board.chip.limits());
    let pin_bits = pin_bits(target);
    let geared = pin_bits == 4;
    let check_lanes = |bps: f64| {
        // The widest limit comes first, as no other choice of cell gets round it.
        if board.lvds.is_empty() {
            target.check_rate("each lane", bps, limits.cmos_out_bps, "a 3.3 V output")?;
        } else {
            target.check_rate("each lane", bps, limits.geared_bps, "a 4:1 pin")?;
        }
        let cell_bps = if geared { limits.geared_bps } else { limits.ddr_bps };
        target.check_rate("each lane", bps, cell_bps, "a DDR pin")
    };
    let input = video_input::plan(target)?;
    check_lanes(target.lane_bps.unwrap_or(config.link().lane_rate_bps))?;
    check_room(target)?;
    let bits_per_cycle = bits.min(2) as f64;
    let pll = lane_pll(target, bits_per_cycle)?;
    let lane_bps = pll.output_hz() * bits_per_cycle;
    let (link_hz, pin_hz) = (lane_bps / bits as f64, lane_bps / pin_bits as f64);
    check_lanes(lane_bps)?;
    target.check_clock("pin", pin_hz, EASY_PIN)?;
    target.check_clock("link", link_hz, EASY_LINK)?;
    target.check_clock("pixel", video.clock_hz(), EASY_PIXEL)?;

    let crossing = (bits > pin_bits).then_some(["link", "pin"]);
    let mut clocks = input.clocks.clone();
    clocks.push(flow::Clock { crossing, ..flow::Clock::new("link", "link_clock", link_hz) });
    clocks.extend(crossing.map(|_| flow::Clock::new("pin", "pin_clock", pin_hz)));
    let mut plan = target.lay_out(
        Design::Controller,
        Top::new(target, VideoInput::new(target, &input), pll),
        clocks,
        lane_bps,
        geared,
    )?;
    plan.notes.push(format!(
        "Video comes in at {:.2} MHz, {} to a clock. {} lanes go out at {:.2} Mb/s; the panel needs {:.2}.",
        video.clock_hz() / 1e6,
        video.pixels_per_clock,
        config.driver().count,
        lane_bps / 1e6,
        config.link().lane_rate_bps / 1e6
    ));
    if board.chip.family() == Family::Ice40 && pin_bits == 2 && pin_hz > 175e6 {
        plan.notes.push(
            "Above 175 MHz the PLL's duty cycle may be 35%, which leaves a bit 0.7 of its time."
                .into(),
        );
    }
    Ok(plan)
}

/// Rules out, without the cost of making the top, a choice whose line buffers or whose pixels and
/// lanes are too much on their own.
fn check_room(target: &Target) -> Result<(), Misfit> {
    let (board, video, driver) = (target.board, target.config.video(), target.config.driver());
    let (depth, width) =
        (2 * driver.pixels / video.pixels_per_clock, video.cells_per_clock() * driver.bits);
    target.check_rams(driver.count * memory::blocks_for(&board.chip, depth, width))?;
    let (pairs, plain_lanes) =
        if board.lvds.is_empty() { (0, driver.count) } else { (driver.count, 0) };
    let parallel = matches!(target.config.input(), Input::Rgb);
    let colour_pins = if parallel { video.cells_per_clock() * video.bits } else { 0 };
    let pins = colour_pins + plain_lanes + OTHER_PINS;
    for (least, offered, what) in
        [(pairs, board.lvds.len(), "LVDS pairs"), (pins, board.pins.len(), "free pins")]
    {
        if least > offered {
            return Err(Misfit::new(
                Need::Pins,
                format!("it needs at least {least} {what}, and the board has {offered}"),
            ));
        }
    }
    Ok(())
}

/// The bits that a pin sends on each of its clocks. A wider link is geared down in the fabric.
fn pin_bits(target: &Target) -> usize {
    target.config.link().bits_per_clock.min(LaneOutput::most_bits(target.board.chip.family()))
}

/// The timing controller, with its clocks and its pin cells.
#[derive(LogicBlock, Module)]
struct Top {
    /// The board's oscillator, from which the link's clock is made.
    pub oscillator: Signal<In, Clock>,
    /// The board's button, low when pressed.
    pub reset_n: Vec<Signal<In, Bit>>,
    /// 0: out of reset; 1: LOCK; 2: HPC; 3: SEL; 4: anti-sticking.
    pub leds: Vec<Signal<Out, Bit>>,
    /// One lane for each source driver.
    pub lanes: Vec<Signal<Out, Bit>>,
    /// LOCK, to the first source driver.
    pub lock_out: Signal<Out, Bit>,
    /// LOCK, from the last source driver.
    pub lock: Signal<In, Bit>,
    /// Source output enable.
    pub soe: Signal<Out, Bit>,
    /// POL of each source driver, where they take it from a pin.
    pub pol: Vec<Bus<Out>>,
    /// Gate start pulse.
    pub gsp: Signal<Out, Bit>,
    /// Gate shift clock.
    pub gsc: Signal<Out, Bit>,
    /// Gate output enable.
    pub goe: Signal<Out, Bit>,
    /// Video is sampled on its rising edge.
    pub video_clock: Signal<In, Bit>,
    /// Data enable.
    pub de: Vec<Bus<In>>,
    /// HSYNC in bit 0 and VSYNC in bit 1, where the panel uses them.
    pub syncs: Vec<Bus<In>>,
    /// Red of each pixel of the clock, leftmost first.
    pub red: Vec<Bus<In>>,
    /// Green of each pixel.
    pub green: Vec<Bus<In>>,
    /// Blue of each pixel.
    pub blue: Vec<Bus<In>>,
    /// FPD-Link or DVI: the source's pairs.
    pub pairs: Vec<Signal<In, Bit>>,
    /// DVI: the DDC clock.
    pub ddc_scl: Vec<Signal<In, Bit>>,
    /// DVI: the DDC data. Open drain.
    pub ddc_sda: Vec<Signal<Out, Bit>>,
    /// High for test mode.
    pub test: Signal<In, Bit>,
    /// The host's I²C clock.
    pub scl: Signal<In, Bit>,
    /// The host's I²C data. Open drain.
    pub sda: Signal<Out, Bit>,
    /// The clock of all the drivers' debug buses. Open drain.
    pub driver_scl: Signal<Out, Bit>,
    /// The data of each debug bus. Open drain.
    pub driver_sda: Vec<Signal<Out, Bit>>,
    pixel_clock: Signal<Local, Clock>,
    link_clock: Signal<Local, Clock>,
    pin_clock: Signal<Local, Clock>,
    lights: Bus<Local>,
    driver_levels: Bus<Local>,
    driver_pulls: Bus<Local>,
    clocks: LaneClock,
    source: VideoInput,
    controller: Controller,
    scatter: Vec<Scatter>,
    lane_pins: Vec<LaneOutput>,
    sda_pin: OpenDrain,
    driver_scl_pin: OpenDrain,
    driver_sda_pins: Vec<OpenDrain>,
}

impl Top {
    fn new(target: &Target, video: VideoInput, pll: PllSetting) -> Self {
        let (Target { board, config, .. }, pin_bits) = (target, pin_bits(target));
        let (family, link) = (board.chip.family(), config.link());
        let (lanes, buses, buttons) =
            (config.driver().count, debug_buses(config), board.reset.iter().len());
        let ratio = link.bits_per_clock / pin_bits;
        Self {
            reset_n: many(buttons, Default::default),
            leds: many(board.leds.len().min(LEDS), Default::default),
            lanes: many(lanes, Default::default),
            pol: many((!link.pol_by_packet).into(), || Bus::new(lanes)),
            de: VideoInput::ports(&video.de),
            syncs: VideoInput::ports(&video.syncs),
            red: video.colour_ports(),
            green: video.colour_ports(),
            blue: video.colour_ports(),
            pairs: many(video.pairs.len(), Default::default),
            ddc_scl: many(video.ddc_scl.len(), Default::default),
            ddc_sda: many(video.ddc_scl.len(), Default::default),
            driver_sda: many(buses, Default::default),
            lights: Bus::new(LEDS),
            driver_levels: Bus::new(buses + 1),
            driver_pulls: Bus::new(buses + 1),
            clocks: LaneClock::new(family, pll, pin_bits == 4, buttons),
            source: video,
            controller: Controller::new(config),
            scatter: many((ratio > 1).into(), || Scatter::new(family, lanes, pin_bits, ratio)),
            lane_pins: many(lanes, || LaneOutput::new(family, pin_bits)),
            sda_pin: OpenDrain::new(family),
            driver_scl_pin: OpenDrain::new(family),
            driver_sda_pins: many(buses, || OpenDrain::new(family)),
            ..Self::blank()
        }
    }
}

impl Logic for Top {
    #[hdl_gen]
    fn update(&mut self) {
        self.clocks.oscillator.next = self.oscillator.val();
        for j in 0..self.reset_n.len() {
            self.clocks.reset_n[j].next = self.reset_n[j].val();
        }
        self.source.oscillator.next = self.oscillator.val();
        self.source.video_clock.next = self.video_clock.val();
        for j in 0..self.de.len() {
            self.source.de[j].next = self.de[j].val();
        }
        for j in 0..self.syncs.len() {
            self.source.syncs[j].next = self.syncs[j].val();
        }
        for j in 0..self.red.len() {
            self.source.colours[3 * j].next = self.red[j].val();
            self.source.colours[3 * j + 1].next = self.green[j].val();
            self.source.colours[3 * j + 2].next = self.blue[j].val();
        }
        for j in 0..self.pairs.len() {
            self.source.pairs[j].next = self.pairs[j].val();
        }
        for j in 0..self.ddc_scl.len() {
            self.source.ddc_scl[j].next = self.ddc_scl[j].val();
            self.ddc_sda[j].next = self.source.ddc_sda[j].val();
        }
        self.pixel_clock.next = self.source.clock.val();
        self.controller.hsync.next = self.source.controls.val().get_bit(0);
        self.controller.vsync.next = self.source.controls.val().get_bit(1);
        self.controller.de.next = self.source.controls.val().get_bit(2);
        for j in 0..self.controller.red.len() {
            self.controller.red[j].next = self.source.levels[3 * j].val();
            self.controller.green[j].next = self.source.levels[3 * j + 1].val();
            self.controller.blue[j].next = self.source.levels[3 * j + 2].val();
        }

        self.pin_clock.next = self.clocks.clock.val();
        self.link_clock.next = self.pin_clock.val();
        for k in 0..self.scatter.len() {
            self.scatter[k].clock.next = self.pin_clock.val();
            self.link_clock.next = self.scatter[k].slow_clock.val();
        }
        self.controller.pixel_clock.next = self.pixel_clock.val();
        self.controller.link_clock.next = self.link_clock.val();
        // Without the video's clock nothing inverts the glass, so reset turns every row off.
        self.controller.reset.next = self.clocks.reset.val() || !self.source.running.val();

        for j in 0..self.lanes.len() {
            self.lane_pins[j].clock.next = self.pin_clock.val();
            self.lane_pins[j].fast.next = self.clocks.fast.val();
            self.lane_pins[j].reset.next = self.clocks.fast_reset.val();
            self.lane_pins[j].bits.next = self.controller.lanes[j].val();
            for k in 0..self.scatter.len() {
                self.scatter[k].wide[j].next = self.controller.lanes[j].val();
                self.lane_pins[j].bits.next = self.scatter[k].narrow[j].val();
            }
            self.lanes[j].next = self.lane_pins[j].pin.val();
        }
        self.lock_out.next = self.controller.lock_out.val();
        self.controller.lock.next = self.lock.val();
        self.controller.test.next = self.test.val();
        self.soe.next = self.controller.soe.val();
        for j in 0..self.pol.len() {
            self.pol[j].next = self.controller.pol.val();
        }
        self.gsp.next = self.controller.gsp.val();
        self.gsc.next = self.controller.gsc.val();
        self.goe.next = self.controller.goe.val();

        self.controller.host_scl.next = self.scl.val();
        self.controller.host_sda.next = self.sda_pin.level.val();
        self.sda_pin.pull.next = self.controller.host_sda_pull.val();
        self.sda.next = self.sda_pin.pin.val();
        // An idle bus ignores the clock, so one wire serves them all.
        self.driver_scl_pin.pull.next = self.controller.driver_scl_pull.val().any();
        self.driver_scl.next = self.driver_scl_pin.pin.val();
        self.driver_pulls.next = self.controller.driver_sda_pull.val();
        self.driver_levels.next = 0.into();
        for j in 0..self.driver_sda.len() {
            self.driver_sda_pins[j].pull.next = self.driver_pulls.val().get_bit(j);
            self.driver_levels.next =
                self.driver_levels.val().replace_bit(j, self.driver_sda_pins[j].level.val());
            self.driver_sda[j].next = self.driver_sda_pins[j].pin.val();
        }
        self.controller.driver_sda.next = self.driver_levels.val();

        self.lights.next = 1.into();
        self.lights.next = self.lights.val().replace_bit(1, self.lock.val());
        self.lights.next = self.lights.val().replace_bit(2, self.controller.hpc.val());
        self.lights.next = self.lights.val().replace_bit(3, self.controller.sel.val());
        self.lights.next = self.lights.val().replace_bit(4, self.controller.anti_sticking.val());
        if self.clocks.reset.val() {
            self.lights.next = 0.into();
        }
        for j in 0..self.leds.len() {
            self.leds[j].next = self.lights.val().get_bit(j);
        }
    }
}
