use super::{Bus, width_of};
use crate::module::{Module, Part};
use rust_hdl::prelude::*;

/// rust-hdl's `DFF`, sized at run time. It works with `dff_setup!`.
#[derive(LogicBlock, Module)]
pub struct Reg {
    /// Loads on the rising edge.
    pub clock: Signal<In, Clock>,
    /// The next value.
    pub d: Bus<In>,
    /// The value held.
    pub q: Bus<Out>,
    _initial: u64,
}

impl Reg {
    /// A register of `width` bits that powers up as zero.
    pub fn new(width: usize) -> Self {
        Self { d: Bus::new(width), q: Bus::new(width), ..Self::blank() }
    }

    /// The narrowest register that holds every value from 0 to `max`.
    pub fn up_to(max: usize) -> Self {
        Self::new(width_of(max))
    }

    /// The same register, powering up as `value`.
    pub fn starting_at(mut self, value: usize) -> Self {
        self.q.next = (value as u64).into();
        self._initial = self.q.val().to_u64();
        self
    }
}

impl Logic for Reg {
    #[inline(always)]
    fn update(&mut self) {
        if self.clock.pos_edge() {
            self.q.next = self.d.val();
        }
    }

    fn connect(&mut self) {
        self.q.connect();
    }

    /// The text of a `DFF`, by which the emitter knows both.
    fn hdl(&self) -> Verilog {
        Verilog::Custom(format!(
            "initial begin\n   q = {}'h{:x};\nend\n\nalways @(posedge clock) begin\n   q <= d;\nend\n",
            self.q.width(),
            self._initial
        ))
    }
}
