//! Whole-system and command tests. Those that need an outside tool are `#[ignore]`d by plain
//! `cargo test` and run by `./run test`.

mod command;
mod compare;
mod emitter;
mod glass;
mod import;
mod panel;
mod picture;
mod replay;
mod report;
mod sim;
