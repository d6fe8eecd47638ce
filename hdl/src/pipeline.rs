//! The pixel pipeline: picture analysis, polarity control and FRC.

use crate::{prelude::*, video::Beat};

/// Turns levels into DAC codes, and chooses each line's polarity.
///
/// Pixel domain.
#[derive(LogicBlock, Module)]
pub struct PixelPipeline {
    /// The pixel domain's clock.
    pub clock: Signal<In, Clock>,
    /// Synchronous, active high: back to frame 0 and the start values.
    pub reset: Signal<In, Bit>,
    /// Where `cells` lie in the frame.
    pub beat: Signal<In, Beat>,
    /// Levels: red, green and blue of each pixel in turn.
    pub cells: Vec<Bus<In>>,
    /// The link is carrying lines to the glass.
    pub link_up: Signal<In, Bit>,
    /// Where `codes` lie in the frame.
    pub code_beat: Signal<Out, Beat>,
    /// DAC codes, in the order of `cells`.
    pub codes: Vec<Bus<Out>>,
    /// The polarity of column 0 in this line, 0 for `+`. Valid with `code_beat.line_end`.
    pub pol: Signal<Out, Bit>,
    /// H2 is driven, not H1. Valid with `code_beat.line_end`.
    pub h2: Signal<Out, Bit>,
    /// SEL: POL2 is driven, not POL1. Valid with `code_beat.line_end`.
    pub sel: Signal<Out, Bit>,
    /// The anti-sticking cycle is running. Valid with `code_beat.line_end`.
    pub anti_sticking: Signal<Out, Bit>,
    row: Reg,
    frame: DFF<Bit>,
    wide: Constant<Bit>,
}

impl PixelPipeline {
    /// The pipeline for a panel.
    pub fn new(config: &Config) -> Self {
        let cells = config.video().cells_per_clock();
        Self {
            cells: many(cells, || Bus::new(config.video().bits)),
            codes: many(cells, || Bus::new(config.driver().bits)),
            row: Reg::new(2),
            wide: Constant::new(config.polarity().h_dots > 1),
            ..Self::blank()
        }
    }
}

impl Logic for PixelPipeline {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, row, frame);
        self.code_beat.next = self.beat.val();
        for j in 0..self.cells.len() {
            self.codes[j].next = self.cells[j].val();
        }
        if self.beat.val().line_end {
            self.row.d.next = self.row.q.val() + 1;
        }
        if self.beat.val().frame_start {
            self.row.d.next = 0.into();
        }
        if self.beat.val().frame_end && self.link_up.val() {
            self.frame.d.next = !self.frame.q.val();
        }
        if self.reset.val() {
            self.frame.d.next = false;
        }
        self.pol.next = self.row.q.val().get_bit(1) ^ self.frame.q.val();
        self.h2.next = self.wide.val();
        self.sel.next = false;
        self.anti_sticking.next = false;
    }
}
