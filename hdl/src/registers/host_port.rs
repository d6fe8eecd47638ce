use super::{DRIVER_ADDRESS, HOST_ADDRESS, debug_buses, table::HostRegisters};
use crate::{i2c::Master, prelude::*};

/// The controller's registers, as an I²C target for the host, and the I²C master through which
/// the host reaches the source drivers' registers.
///
/// Pixel domain. The settings change at any time in a frame.
#[derive(LogicBlock, Module)]
pub struct HostPort {
    /// The pixel domain's clock.
    pub clock: Signal<In, Clock>,
    /// Synchronous, active high: every setting takes the panel's value.
    pub reset: Signal<In, Bit>,
    /// The level of the host's SCL, asynchronous.
    pub scl: Signal<In, Bit>,
    /// The level of the host's SDA, asynchronous.
    pub sda: Signal<In, Bit>,
    /// High to pull the host's SDA low.
    pub sda_pull: Signal<Out, Bit>,
    /// High to pull SCL of a debug bus low. Bit `b` serves drivers `4b` to `4b + 3`.
    pub driver_scl_pull: Bus<Out>,
    /// The level of each debug bus's SDA, asynchronous.
    pub driver_sda: Bus<In>,
    /// High to pull SDA of a debug bus low.
    pub driver_sda_pull: Bus<Out>,
    /// LOCK, as it returns from the last driver.
    pub lock: Signal<In, Bit>,
    /// H2 is driven, not H1.
    pub h2: Signal<In, Bit>,
    /// SEL: POL2 is driven, not POL1.
    pub sel: Signal<In, Bit>,
    /// The anti-sticking cycle is running.
    pub anti_sticking: Signal<In, Bit>,
    /// There is no input.
    pub free_running: Signal<In, Bit>,
    /// Test mode.
    pub test: Signal<Out, Bit>,
    /// TH1, a level.
    pub th1: Bus<Out>,
    /// TH2, in cells.
    pub th2: Bus<Out>,
    /// TH3, in lines.
    pub th3: Bus<Out>,
    /// The alternating lines above which a frame is weak.
    pub weak_lines: Bus<Out>,
    /// The cells from which a line takes their class.
    pub class_cells: Bus<Out>,
    /// PWRC.
    pub power_level: Bus<Out>,
    /// MODE.
    pub float_outputs: Signal<Out, Bit>,
    /// SOE_EN.
    pub soe_by_pin: Signal<Out, Bit>,
    /// PACK_EN. Never low together with `soe_by_pin`.
    pub pol_by_packet: Signal<Out, Bit>,
    /// PRD.
    pub prd: Bus<Out>,
    /// Delay of SOE, in packets.
    pub soe_delay: Bus<Out>,
    /// Delay of GSP, in packets.
    pub gsp_delay: Bus<Out>,
    /// Width of GSP, in packets.
    pub gsp_width: Bus<Out>,
    /// Delay of GSC, in packets.
    pub gsc_delay: Bus<Out>,
    /// Width of GSC, in packets.
    pub gsc_width: Bus<Out>,
    /// Delay of GOE, in packets.
    pub goe_delay: Bus<Out>,
    /// Width of GOE, in packets.
    pub goe_width: Bus<Out>,
    file: HostRegisters,
    master: Master,
    was_locked: DFF<Bit>,
    lock_falls: Reg,
    go: DFF<Bit>,
    frozen: Bus<Local>,
    host_address: Constant<Word>,
    first_driver_address: Constant<Word>,
    // Sets of registers, one bit for each.
    soe_register: Constant<Word>,
    pol_register: Constant<Word>,
    transfer_registers: Constant<Word>,
}

impl HostPort {
    /// The port of the panel's controller.
    pub fn new(config: &Config) -> Self {
        let (buses, clock_hz) = (debug_buses(config), config.video().clock_hz());
        let file = HostRegisters::new(config, clock_hz);
        let table = HostRegisters::table(config);
        let set = |names: &[&str]| {
            let rows = table.iter().filter(|row| names.contains(&row.name));
            constant(rows.map(|row| 1 << row.number).sum())
        };
        Self {
            driver_scl_pull: Bus::new(buses),
            driver_sda: Bus::new(buses),
            driver_sda_pull: Bus::new(buses),
            th1: Bus::new(file.th1.width()),
            th2: Bus::new(file.th2.width()),
            th3: Bus::new(file.th3.width()),
            weak_lines: Bus::new(file.weak_lines.width()),
            class_cells: Bus::new(file.class_cells.width()),
            power_level: Bus::new(file.power_level.width()),
            prd: Bus::new(file.prd.width()),
            soe_delay: Bus::new(file.soe_delay.width()),
            gsp_delay: Bus::new(file.gsp_delay.width()),
            gsp_width: Bus::new(file.gsp_width.width()),
            gsc_delay: Bus::new(file.gsc_delay.width()),
            gsc_width: Bus::new(file.gsc_width.width()),
            goe_delay: Bus::new(file.goe_delay.width()),
            goe_width: Bus::new(file.goe_width.width()),
            frozen: Bus::new(file.frozen.width()),
            lock_falls: Reg::new(file.lock_falls.width()),
            file,
            master: Master::new(clock_hz, config.link().receiver_clock_hz(), buses),
            host_address: constant(HOST_ADDRESS),
            first_driver_address: constant(DRIVER_ADDRESS),
            soe_register: set(&["soe_by_pin"]),
            pol_register: set(&["pol_by_packet"]),
            transfer_registers: set(&[
                "driver_index",
                "driver_register",
                "driver_data",
                "driver_command",
            ]),
            ..Self::blank()
        }
    }
}

impl Logic for HostPort {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, was_locked, lock_falls, go);
        clock!(self, clock, file, master);
        self.file.reset.next = self.reset.val();
        self.file.scl.next = self.scl.val();
        self.file.sda.next = self.sda.val();
        self.sda_pull.next = self.file.sda_pull.val();
        self.file.address.next = self.host_address.val();

        self.was_locked.d.next = self.lock.val();
        if self.was_locked.q.val() && !self.lock.val() {
            self.lock_falls.d.next = self.lock_falls.q.val() + 1;
        }
        if self.reset.val() {
            self.was_locked.d.next = false;
            self.lock_falls.d.next = 0.into();
        }
        self.file.lock.next = self.was_locked.q.val().into();
        self.file.lock_falls.next = self.lock_falls.q.val();
        self.file.h2.next = self.h2.val().into();
        self.file.sel.next = self.sel.val().into();
        self.file.anti_sticking.next = self.anti_sticking.val().into();
        self.file.free_running.next = self.free_running.val().into();

        self.frozen.next = 0.into();
        if self.master.busy.val() {
            self.frozen.next = self.transfer_registers.val();
        }
        if !self.file.written_bit.val() && !self.file.pol_by_packet.val().any() {
            self.frozen.next = self.frozen.val() | self.soe_register.val();
        }
        if !self.file.written_bit.val() && !self.file.soe_by_pin.val().any() {
            self.frozen.next = self.frozen.val() | self.pol_register.val();
        }
        self.file.frozen.next = self.frozen.val();

        self.go.d.next = self.file.driver_command.val();
        self.master.reset.next = self.reset.val();
        self.master.go.next = self.go.q.val();
        self.master.read.next = self.file.written_bit.val();
        self.master.bus.next = self.file.driver_index.val() >> 2;
        self.master.address.next =
            self.first_driver_address.val() | (self.file.driver_index.val() & 3);
        self.master.number.next = self.file.driver_register.val();
        self.master.write_data.next = self.file.driver_data.val();
        self.master.sda.next = self.driver_sda.val();
        self.driver_scl_pull.next = self.master.scl_pull.val();
        self.driver_sda_pull.next = self.master.sda_pull.val();
        self.file.driver_busy.next = self.master.busy.val().into();
        self.file.driver_nack.next = self.master.nack.val().into();
        self.file.driver_reply.next = self.master.read_data.val();

        self.test.next = self.file.test.val().any();
        self.float_outputs.next = self.file.float_outputs.val().any();
        self.soe_by_pin.next = self.file.soe_by_pin.val().any();
        self.pol_by_packet.next = self.file.pol_by_packet.val().any();
        self.th1.next = self.file.th1.val();
        self.th2.next = self.file.th2.val();
        self.th3.next = self.file.th3.val();
        self.weak_lines.next = self.file.weak_lines.val();
        self.class_cells.next = self.file.class_cells.val();
        self.power_level.next = self.file.power_level.val();
        self.prd.next = self.file.prd.val();
        self.soe_delay.next = self.file.soe_delay.val();
        self.gsp_delay.next = self.file.gsp_delay.val();
        self.gsp_width.next = self.file.gsp_width.val();
        self.gsc_delay.next = self.file.gsc_delay.val();
        self.gsc_width.next = self.file.gsc_width.val();
        self.goe_delay.next = self.file.goe_delay.val();
        self.goe_width.next = self.file.goe_width.val();
    }
}
