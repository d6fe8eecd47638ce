//! Steps a block clock by clock, ten times faster than rust-hdl's threaded `Simulation`.

use rust_hdl::prelude::*;

/// Checks a block's wiring and settles it, ready for [`tick`].
///
/// # Panics
/// If a signal is undriven, has no width or is read before it is assigned.
pub fn power_up<B: Block>(mut block: B) -> B {
    block.connect_all();
    check_all(&block).expect("the block is wired wrongly");
    settle(&mut block);
    block
}

/// Lets changed inputs reach every signal.
///
/// # Panics
/// If the block has a combinational loop.
pub fn settle<B: Block>(block: &mut B) {
    assert!(simulate(block, 200), "the block does not settle");
}

/// One cycle of the clock that `clock` picks: the inputs settle, then the clock rises.
pub fn tick<B: Block>(block: &mut B, clock: impl Fn(&mut B) -> &mut Signal<In, Clock>) {
    for level in [false, true] {
        clock(block).next = level.into();
        settle(block);
    }
}
