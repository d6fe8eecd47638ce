use crate::prelude::*;

/// A gate driver: a shift register that turns the rows on one after another.
///
/// Clocked by GSC alone. `clear` is an addition to the usual chip: without it, a frame that was cut
/// short would leave its pulse in the chain, and the next would turn on two rows at once.
#[derive(LogicBlock, Module)]
pub struct GateDriver {
    /// Shifts on the rising edge.
    pub gsc: Signal<In, Clock>,
    /// The controller's GSP for the first chip, and the carry of the chip before for the others.
    pub start: Signal<In, Bit>,
    /// The controller's GSP, for every chip: the shift drops whatever was in the chain.
    pub clear: Signal<In, Bit>,
    /// All rows are off while it is high.
    pub goe: Signal<In, Bit>,
    /// The rows, 64 to a port, the topmost lowest.
    pub rows: Vec<Bus<Out>>,
    /// To `start` of the next chip.
    pub carry: Signal<Out, Bit>,
    stages: Vec<Reg>,
    passed_on: Signal<Local, Bit>,
    top_stage: Vec<Constant<Word>>,
}

impl GateDriver {
    /// One chip of the panel's chain.
    pub fn new(config: &Config) -> Self {
        let rows = config.driver().gate_rows;
        let widths = || (0..rows).step_by(64).map(|first| (rows - first).min(64));
        Self {
            rows: widths().map(Bus::new).collect(),
            stages: widths().map(Reg::new).collect(),
            top_stage: widths().map(|width| constant(width - 1)).collect(),
            ..Self::blank()
        }
    }
}

impl Logic for GateDriver {
    #[hdl_gen]
    fn update(&mut self) {
        self.passed_on.next = self.start.val();
        for j in 0..self.stages.len() {
            self.stages[j].clock.next = self.gsc.val();
            if self.clear.val() {
                self.stages[j].d.next = self.passed_on.val().into();
            } else {
                self.stages[j].d.next = (self.stages[j].q.val() << 1) | self.passed_on.val();
            }
            self.passed_on.next =
                (self.stages[j].q.val() >> self.top_stage[j].val()).any() && !self.clear.val();
            if self.goe.val() {
                self.rows[j].next = 0.into();
            } else {
                self.rows[j].next = self.stages[j].q.val();
            }
        }
        self.carry.next = self.passed_on.val();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::step::{power_up, settle, tick};

    #[test]
    fn one_row_is_on_even_after_a_frame_that_was_cut_short() {
        let mut gate =
            power_up(GateDriver::new(&Config::parse("video.width=4 video.height=70").unwrap()));
        for row in (0..30).chain(0..70) {
            (gate.start.next, gate.clear.next, gate.goe.next) = (row == 0, row == 0, true);
            tick(&mut gate, |gate| &mut gate.gsc);
            assert!(gate.rows.iter().all(|rows| !rows.val().any()));
            (gate.clear.next, gate.goe.next) = (false, false);
            settle(&mut gate);
            let on = u128::from(gate.rows[1].val().to_u64()) << 64
                | u128::from(gate.rows[0].val().to_u64());
            assert_eq!((on, gate.carry.val()), (1 << row, row == 69));
        }
    }
}
