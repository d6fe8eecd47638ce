use crate::prelude::*;

/// Picks each word's flag from its two comparators, by the flag of the word before it.
///
/// Combinational: one multiplexer for each word.
#[derive(LogicBlock, Module)]
pub struct SelectorChain {
    /// The flag of the word before the first.
    pub earlier_flag: Signal<In, Bit>,
    /// For each word in turn: invert it if the one before went out true.
    pub after_true: Vec<Signal<In, Bit>>,
    /// For each word in turn: invert it if the one before went out inverted.
    pub after_inverted: Vec<Signal<In, Bit>>,
    /// The flag of each word.
    pub flags: Vec<Signal<Out, Bit>>,
    flag: Signal<Local, Bit>,
}

impl SelectorChain {
    /// A chain for this many words.
    pub fn new(words: usize) -> Self {
        Self {
            after_true: many(words, Signal::default),
            after_inverted: many(words, Signal::default),
            flags: many(words, Signal::default),
            ..Self::blank()
        }
    }
}

impl Logic for SelectorChain {
    #[hdl_gen]
    fn update(&mut self) {
        self.flag.next = self.earlier_flag.val();
        for j in 0..self.flags.len() {
            if self.flag.val() {
                self.flag.next = self.after_inverted[j].val();
            } else {
                self.flag.next = self.after_true[j].val();
            }
            self.flags[j].next = self.flag.val();
        }
    }
}
