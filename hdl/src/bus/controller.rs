use super::{Pace, Transmitter, line_steps::LineSteps};
use crate::{
    cdc::Synchronizer, front_end::FrontEnd, prelude::*, registers::HostPort, timing::LineTimer,
    video::Beat,
};

/// The timing controller for the bus: parallel video in; the bus, SOE, POL and the gate drivers'
/// signals out. It stores no line.
///
/// The two clocks come from one PLL and are one synchronous group, to which the source drivers
/// belong too. Every register has a power-up value, so `reset` may be tied low on an FPGA.
#[derive(LogicBlock, Module)]
pub struct BusController {
    /// The pixel clock over the pixels per clock. It must keep running when the video stops.
    pub pixel_clock: Signal<In, Clock>,
    /// The pixel clock times the ratio, in phase with `pixel_clock`.
    pub bus_clock: Signal<In, Clock>,
    /// Active high, from any domain, for at least eight of `pixel_clock`.
    pub reset: Signal<In, Bit>,
    /// Data enable.
    pub de: Signal<In, Bit>,
    /// Horizontal sync of either polarity; ignored with DE-only timing.
    pub hsync: Signal<In, Bit>,
    /// Vertical sync of either polarity; ignored with DE-only timing.
    pub vsync: Signal<In, Bit>,
    /// Red of each pixel of the clock, leftmost first.
    pub red: Vec<Bus<In>>,
    /// Green of each pixel.
    pub green: Vec<Bus<In>>,
    /// Blue of each pixel.
    pub blue: Vec<Bus<In>>,
    /// TEST: send the built-in pattern. Any domain.
    pub test: Signal<In, Bit>,
    /// The bus's data wires, wire 0 in bit 0.
    pub wires: Bus<Out>,
    /// The flag wire: `wires` are inverted.
    pub flag: Signal<Out, Bit>,
    /// High with the first word of a line: the carry into the first source driver.
    pub start: Signal<Out, Bit>,
    /// Source output enable: latch on the rise, drive after the fall.
    pub soe: Signal<Out, Bit>,
    /// The polarity of column 0 in the line that SOE latches, 0 for `+`.
    pub pol: Signal<Out, Bit>,
    /// H_2DOT: that line is driven with H2.
    pub h_2dot: Signal<Out, Bit>,
    /// MODE: while SOE is high the outputs float, and never share charge.
    pub float_outputs: Signal<Out, Bit>,
    /// PWRC: the power level of the output buffers.
    pub power_level: Bus<Out>,
    /// Gate start pulse.
    pub gsp: Signal<Out, Bit>,
    /// Gate shift clock.
    pub gsc: Signal<Out, Bit>,
    /// Gate output enable: all rows are off while it is high.
    pub goe: Signal<Out, Bit>,
    /// The host's I2C clock; tie it high if there is no host. Any domain.
    pub host_scl: Signal<In, Bit>,
    /// The host's I2C data; tie it high if there is no host. Any domain.
    pub host_sda: Signal<In, Bit>,
    /// Pulls the host's SDA low.
    pub host_sda_pull: Signal<Out, Bit>,
    /// Status: H2 is driven.
    pub hpc: Signal<Out, Bit>,
    /// Status: POL2 is driven.
    pub sel: Signal<Out, Bit>,
    /// Status: the anti-sticking cycle is running.
    pub anti_sticking: Signal<Out, Bit>,
    /// Status: there is no video, and the frames are black.
    pub free_running: Signal<Out, Bit>,
    /// For checkers: where the codes on their way to the bus lie in the frame. From bit 0: valid,
    /// line start, line end, frame start, frame end.
    pub code_beat: Signal<Out, Beat>,
    pixel_reset: Synchronizer,
    pixel_test: Synchronizer,
    testing: DFF<Bit>,
    front_end: FrontEnd,
    host_port: HostPort,
    transmitter: Transmitter,
    line_steps: LineSteps,
    line_timer: LineTimer,
    timed_on_bus_clock: Constant<Bit>,
    no_answer: Constant<Word>,
}

impl BusController {
    /// The controller of a panel.
    pub fn new(config: &Config) -> Self {
        let (video, pace, host_port) = (config.video(), Pace::new(config), HostPort::new(config));
        let colour = || many(video.pixels_per_clock, || Bus::new(video.bits));
        let least_steps = config.line_timing().least_line_packets();
        Self {
            red: colour(),
            green: colour(),
            blue: colour(),
            wires: Bus::new(config.bus().wires()),
            power_level: Bus::new(2),
            front_end: FrontEnd::new(config),
            no_answer: constant((1 << host_port.driver_sda.width()) - 1),
            host_port,
            transmitter: Transmitter::new(config.bus(), video.pixels_per_clock),
            line_steps: LineSteps::new(&pace),
            line_timer: LineTimer::with_line(least_steps, pace.line_steps.max(least_steps)),
            timed_on_bus_clock: Constant::new(pace.on_bus_clock),
            ..Self::blank()
        }
    }
}

impl Logic for BusController {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, pixel_clock, testing);
        clock!(self, pixel_clock, pixel_reset, pixel_test, front_end, host_port);
        clock!(self, pixel_clock, transmitter, line_steps);
        self.pixel_reset.d.next = self.reset.val();
        self.pixel_test.d.next = self.test.val();
        self.testing.d.next = self.pixel_test.q.val() || self.host_port.test.val();

        self.front_end.reset.next = self.pixel_reset.q.val();
        self.front_end.link_up.next = true;
        self.front_end.test.next = self.testing.q.val();
        self.front_end.de.next = self.de.val();
        self.front_end.hsync.next = self.hsync.val();
        self.front_end.vsync.next = self.vsync.val();
        for j in 0..self.red.len() {
            self.front_end.levels[3 * j].next = self.red[j].val();
            self.front_end.levels[3 * j + 1].next = self.green[j].val();
            self.front_end.levels[3 * j + 2].next = self.blue[j].val();
        }
        self.code_beat.next = self.front_end.beat.val();
        self.hpc.next = self.front_end.h2.val();
        self.sel.next = self.front_end.sel.val();
        self.anti_sticking.next = self.front_end.anti_sticking.val();
        self.free_running.next = self.front_end.free_running.val();

        // A bus has no LOCK to lose, and its drivers have no debug port.
        self.host_port.lock.next = true;
        self.host_port.driver_sda.next = self.no_answer.val();
        self.host_port.reset.next = self.pixel_reset.q.val();
        self.host_port.scl.next = self.host_scl.val();
        self.host_port.sda.next = self.host_sda.val();
        self.host_sda_pull.next = self.host_port.sda_pull.val();
        self.host_port.h2.next = self.hpc.val();
        self.host_port.sel.next = self.sel.val();
        self.host_port.anti_sticking.next = self.anti_sticking.val();
        self.host_port.free_running.next = self.free_running.val();
        self.float_outputs.next = self.host_port.float_outputs.val();
        self.power_level.next = self.host_port.power_level.val();
        self.front_end.th1.next = self.host_port.th1.val();
        self.front_end.th2.next = self.host_port.th2.val();
        self.front_end.th3.next = self.host_port.th3.val();
        self.front_end.weak_lines.next = self.host_port.weak_lines.val();
        self.front_end.class_cells.next = self.host_port.class_cells.val();

        self.transmitter.bus_clock.next = self.bus_clock.val();
        self.transmitter.reset.next = self.pixel_reset.q.val();
        self.transmitter.valid.next = self.front_end.beat.val().valid;
        self.transmitter.line_start.next = self.front_end.beat.val().line_start;
        for j in 0..self.transmitter.cells.len() {
            self.transmitter.cells[j].next = self.front_end.codes[j].val();
        }
        self.wires.next = self.transmitter.wires.val();
        self.flag.next = self.transmitter.flag.val();
        self.start.next = self.transmitter.start.val();

        if self.timed_on_bus_clock.val() {
            self.line_steps.timer_clock.next = self.bus_clock.val();
            self.line_timer.clock.next = self.bus_clock.val();
        } else {
            self.line_steps.timer_clock.next = self.pixel_clock.val();
            self.line_timer.clock.next = self.pixel_clock.val();
        }
        self.line_steps.beat.next = self.code_beat.val();
        self.line_steps.line_pol.next = self.front_end.pol.val();
        self.line_steps.line_h2.next = self.hpc.val();
        self.pol.next = self.line_steps.pol.val();
        self.h_2dot.next = self.line_steps.h2.val();

        self.line_timer.reset.next = self.pixel_reset.q.val();
        self.line_timer.step.next = self.line_steps.step.val();
        self.line_timer.latch.next = self.line_steps.latch.val();
        self.line_timer.first_row.next = self.line_steps.first_row.val();
        self.line_timer.next_row.next = true;
        self.line_timer.sound.next = true;
        self.line_timer.prd.next = self.host_port.prd.val();
        self.line_timer.soe_delay.next = self.host_port.soe_delay.val();
        self.line_timer.gsp_delay.next = self.host_port.gsp_delay.val();
        self.line_timer.gsp_width.next = self.host_port.gsp_width.val();
        self.line_timer.gsc_delay.next = self.host_port.gsc_delay.val();
        self.line_timer.gsc_width.next = self.host_port.gsc_width.val();
        self.line_timer.goe_delay.next = self.host_port.goe_delay.val();
        self.line_timer.goe_width.next = self.host_port.goe_width.val();
        self.soe.next = self.line_timer.soe.val();
        self.gsp.next = self.line_timer.gsp.val();
        self.gsc.next = self.line_timer.gsc.val();
        self.goe.next = self.line_timer.goe.val();
    }
}
