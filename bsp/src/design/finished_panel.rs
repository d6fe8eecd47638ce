//! The controller of a finished panel on a board: video in; parallel RGB or LVDS out.

use super::{
    Design, LEDS, Misfit, Need, Plan, Target,
    clocking::LaneClock,
    controller::EASY_PIXEL,
    serial_input::geared_clock,
    video_input::{self, VideoInput},
};
use crate::{cells::PanelPin, pll::PllSetting};
use tcon_hdl::{
    input::Gearbox,
    output::{FpdLink, Output, PanelController},
    pipeline::Optional,
    prelude::*,
};

/// Bits that a pair's pin cell sends on each of its clocks.
const PAIR_BITS: usize = 4;

pub(super) fn plan(target: &Target, output: &Output) -> Result<Plan, Misfit> {
    let Target { board, config, .. } = target;
    let (video, bps) = (config.video(), output.lane_rate_bps(config.video()));
    if target.lane_bps.is_some() {
        let reason = "the video's clock sets an rgb or lvds panel's rate; leave out --lane-mbps";
        return Err(Misfit::new(Need::Panel, reason.into()));
    }
    let input = video_input::plan(target)?;
    let (mut clocks, mut pll) = (input.clocks.clone(), None);
    if let Some(link) = &output.lvds {
        let word_clocks = link.channels / video.pixels_per_clock;
        let (setting, clock) =
            geared_clock(target, ("output", "pair_clock.clock"), FpdLink::SLOTS, word_clocks)?;
        if board.lvds.is_empty() {
            let reason =
                "it has no true LVDS outputs; list pairs of a 2.5 V bank as lvds in a board file";
            return Err(Misfit::new(Need::Pins, reason.into()));
        }
        clocks.push(clock);
        pll = Some(setting);
    } else {
        let limit = board.chip.limits().cmos_out_bps;
        target.check_rate("the panel clock's pin", 2.0 * bps, limit, "a 3.3 V output")?;
    }
    target.check_clock("pixel", video.clock_hz(), EASY_PIXEL)?;

    let top = Top::new(target, output, VideoInput::new(target, &input), pll);
    let mut plan = target.lay_out(Design::Controller, top, clocks, bps, pll.is_some())?;
    let wires = match &output.lvds {
        Some(link) => format!("{} LVDS pairs", link.pairs()),
        None => format!("{} colour wires", 3 * config.driver().bits),
    };
    plan.notes.push(format!(
        "Video comes in at {:.2} MHz, {} to a clock. {wires} go out at {:.2} Mb/s.",
        video.clock_hz() / 1e6,
        video.pixels_per_clock,
        bps / 1e6
    ));
    Ok(plan)
}

/// The controller of a finished panel, with its clocks and its pin cells.
#[derive(LogicBlock, Module)]
struct Top {
    /// The board's oscillator, which times the power sequence.
    pub oscillator: Signal<In, Clock>,
    /// The board's button, low when pressed: it switches the panel off.
    pub reset_n: Vec<Signal<In, Bit>>,
    /// 0: the video's clock runs; 1: supply; 2: backlight; 3: there is a picture.
    pub leds: Vec<Signal<Out, Bit>>,
    /// LVDS: channel by channel, the data pairs and then the clock.
    pub lanes: Vec<Signal<Out, Bit>>,
    /// Switches the panel's supply on.
    pub supply: Signal<Out, Bit>,
    /// Switches the backlight on.
    pub backlight: Signal<Out, Bit>,
    /// High for the wiring pattern.
    pub test: Signal<In, Bit>,
    /// The source's clock. Parallel video is sampled on its rising edge.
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
    /// Parallel RGB: the panel's clock.
    pub panel_clock: Vec<Signal<Out, Bit>>,
    /// Parallel RGB: the panel's HSYNC, VSYNC and DE, from bit 0.
    pub panel_controls: Vec<Bus<Out>>,
    /// Parallel RGB: the panel's red, green and blue.
    pub panel_colours: Vec<Bus<Out>>,
    pixel_clock: Signal<Local, Clock>,
    lights: Bus<Local>,
    source: VideoInput,
    controller: PanelController,
    pair_clock: Optional<LaneClock>,
    gearbox: Optional<Gearbox>,
    pair_pins: Vec<PanelPin>,
    clock_pins: Vec<PanelPin>,
    control_pins: Vec<PanelBus>,
    colour_pins: Vec<PanelBus>,
}

impl Top {
    fn new(target: &Target, output: &Output, video: VideoInput, pll: Option<PllSetting>) -> Self {
        let Target { board, config, .. } = target;
        let (family, bits) = (board.chip.family(), config.driver().bits);
        let pairs = output.lvds.as_ref().map_or(0, FpdLink::pairs);
        let parallel = usize::from(pairs == 0);
        let pins = |width| PanelBus::new(many(width, || PanelPin::new(family, 2)));
        Self {
            reset_n: many(board.reset.iter().len(), Default::default),
            leds: many(board.leds.len().min(LEDS), Default::default),
            lanes: many(pairs, Default::default),
            de: VideoInput::ports(&video.de),
            syncs: VideoInput::ports(&video.syncs),
            red: video.colour_ports(),
            green: video.colour_ports(),
            blue: video.colour_ports(),
            pairs: many(video.pairs.len(), Default::default),
            ddc_scl: many(video.ddc_scl.len(), Default::default),
            ddc_sda: many(video.ddc_scl.len(), Default::default),
            panel_clock: many(parallel, Default::default),
            panel_controls: many(parallel, || Bus::new(3)),
            panel_colours: many(3 * parallel, || Bus::new(bits)),
            lights: Bus::new(LEDS),
            source: video,
            controller: PanelController::new(config),
            pair_clock: pll.map(|pll| LaneClock::new(family, pll, true, 0)).into(),
            gearbox: Optional::when(pairs > 0, || Gearbox::new(pairs, FpdLink::SLOTS, PAIR_BITS)),
            pair_pins: many(pairs, || PanelPin::new(family, PAIR_BITS)),
            clock_pins: many(parallel, || PanelPin::new(family, 2)),
            control_pins: many(parallel, || pins(3)),
            colour_pins: many(3 * parallel, || pins(bits)),
            ..Self::blank()
        }
    }
}

impl Logic for Top {
    #[hdl_gen]
    fn update(&mut self) {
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

        self.controller.pixel_clock.next = self.pixel_clock.val();
        self.controller.timer_clock.next = self.oscillator.val();
        self.controller.millisecond.next = self.source.millisecond.val();
        self.controller.test.next = self.test.val();
        self.controller.reset.next = false;
        self.supply.next = self.controller.supply.val();
        self.backlight.next = self.controller.backlight.val();

        for _built in 0..self.gearbox.count() {
            self.pair_clock.oscillator.next = self.pixel_clock.val();
            self.controller.reset.next = self.pair_clock.reset.val();
            self.gearbox.write_clock.next = self.pixel_clock.val();
            self.gearbox.write.next = self.controller.strobe.val();
            self.gearbox.read_clock.next = self.pair_clock.clock.val();
            self.gearbox.reset.next = self.pair_clock.reset.val();
            for j in 0..self.lanes.len() {
                self.gearbox.written[j].next = self.controller.lanes[j].val();
                self.pair_pins[j].clock.next = self.pair_clock.clock.val();
                self.pair_pins[j].fast.next = self.pair_clock.fast.val();
                self.pair_pins[j].reset.next = self.pair_clock.fast_reset.val();
                self.pair_pins[j].bits.next = self.gearbox.read[j].val();
                self.pair_pins[j].enable.next = self.controller.signals.val();
                self.lanes[j].next = self.pair_pins[j].pin.val();
            }
        }
        for j in 0..self.reset_n.len() {
            if !self.reset_n[j].val() {
                self.controller.reset.next = true;
            }
        }

        for j in 0..self.panel_clock.len() {
            self.clock_pins[j].clock.next = self.pixel_clock.val();
            self.clock_pins[j].fast.next = self.pixel_clock.val();
            self.clock_pins[j].reset.next = false;
            self.clock_pins[j].bits.next = self.controller.panel_clock[j].val();
            self.clock_pins[j].enable.next = self.controller.signals.val();
            self.panel_clock[j].next = self.clock_pins[j].pin.val();
            self.control_pins[j].clock.next = self.pixel_clock.val();
            self.control_pins[j].levels.next = self.controller.panel_controls[j].val();
            self.control_pins[j].enable.next = self.controller.signals.val();
            self.panel_controls[j].next = self.control_pins[j].pins.val();
        }
        for j in 0..self.panel_colours.len() {
            self.colour_pins[j].clock.next = self.pixel_clock.val();
            self.colour_pins[j].levels.next = self.controller.panel_colours[j].val();
            self.colour_pins[j].enable.next = self.controller.signals.val();
            self.panel_colours[j].next = self.colour_pins[j].pins.val();
        }

        self.lights.next = self.source.running.val().into();
        self.lights.next = self.lights.val().replace_bit(1, self.supply.val());
        self.lights.next = self.lights.val().replace_bit(2, self.backlight.val());
        if self.controller.signals.val() && !self.controller.free_running.val() {
            self.lights.next = self.lights.val() | 8;
        }
        for j in 0..self.leds.len() {
            self.leds[j].next = self.lights.val().get_bit(j);
        }
    }
}

/// Parallel wires to the panel, through the same kind of cell as its clock, and so in step with it.
#[derive(LogicBlock, Module)]
struct PanelBus {
    /// The pixel domain's clock.
    pub clock: Signal<In, Clock>,
    /// What to send.
    pub levels: Bus<In>,
    /// Drives the pins. Asynchronous.
    pub enable: Signal<In, Bit>,
    /// To the panel.
    pub pins: Bus<Out>,
    cells: Vec<PanelPin>,
    top: Constant<Word>,
    level: Bus<Local>,
}

impl PanelBus {
    fn new(cells: Vec<PanelPin>) -> Self {
        let width = cells.len();
        Self {
            levels: Bus::new(width),
            pins: Bus::new(width),
            cells,
            top: constant(width - 1),
            level: Bus::new(1),
            ..Self::blank()
        }
    }
}

impl Logic for PanelBus {
    #[hdl_gen]
    fn update(&mut self) {
        self.pins.next = 0.into();
        for j in 0..self.cells.len() {
            self.cells[j].clock.next = self.clock.val();
            self.cells[j].fast.next = self.clock.val();
            self.cells[j].reset.next = false;
            self.cells[j].enable.next = self.enable.val();
            self.level.next = self.levels.val().get_bit(j).into();
            self.cells[j].bits.next = self.level.val() | (self.level.val() << 1);
            self.level.next = self.cells[j].pin.val().into();
            self.pins.next = (self.pins.val() >> 1) | (self.level.val() << self.top.val());
        }
    }
}
