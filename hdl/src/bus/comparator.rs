use super::{Format, Tie};
use crate::prelude::*;

/// Decides whether to invert a word, both for the word before it having gone out true and for it
/// having gone out inverted.
///
/// Combinational. The wires that change after the inverted word are those that stay after the true
/// one, so the two comparators share one count.
#[derive(LogicBlock, Module)]
pub struct TwinComparator {
    /// The word to send.
    pub word: Bus<In>,
    /// The word before it, not inverted.
    pub earlier: Bus<In>,
    /// Invert `word` if `earlier` went out true.
    pub after_true: Signal<Out, Bit>,
    /// Invert `word` if `earlier` went out inverted.
    pub after_inverted: Signal<Out, Bit>,
    differences: Bus<Local>,
    count: Bus<Local>,
    /// For each comparator, bit `n` is its answer when `n` wires differ.
    true_answers: Constant<Word>,
    inverted_answers: Constant<Word>,
    answer: Bus<Local>,
}

impl TwinComparator {
    /// The comparators for one word of `format`.
    pub fn new(format: &Format) -> Self {
        let wires = format.wires();
        let answers = |changes: &dyn Fn(usize) -> usize, on_tie: bool| {
            let invert = |n: &usize| 2 * changes(*n) + usize::from(on_tie) > wires;
            constant((0..=wires).filter(invert).map(|n| 1 << n).sum())
        };
        Self {
            word: Bus::new(wires),
            earlier: Bus::new(wires),
            differences: Bus::new(wires),
            count: Bus::new(width_of(wires)),
            true_answers: answers(&|n| n, format.tie == Tie::Invert),
            inverted_answers: answers(&|n| wires - n, format.tie != Tie::Keep),
            answer: Bus::new(1),
            ..Self::blank()
        }
    }
}

impl Logic for TwinComparator {
    #[hdl_gen]
    fn update(&mut self) {
        self.differences.next = self.word.val() ^ self.earlier.val();
        self.count.next = 0.into();
        for wire in 0..self.word.width() {
            self.count.next = self.count.val() + self.differences.val().get_bit(wire);
        }
        self.answer.next = self.true_answers.val() >> self.count.val();
        self.after_true.next = self.answer.val().any();
        self.answer.next = self.inverted_answers.val() >> self.count.val();
        self.after_inverted.next = self.answer.val().any();
    }
}
