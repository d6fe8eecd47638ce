//! Whole-system and command tests. Those that need an outside tool are `#[ignore]`d by plain
//! `cargo test` and run by `./run test`.

mod command;
mod compare;
mod glass;
mod import;
mod panel;
mod picture;
mod report;
mod sim;
mod emitter;
mod replay;
