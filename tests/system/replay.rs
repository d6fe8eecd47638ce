//! Checks that any exported block shares: the same vectors in two simulators, and lint.

use anyhow::Result;
use tcon_bsp::tool::{self, Tool};
use tcon_hdl::{module::Module, verilog::Export};
use tcon_sim::{
    circuit::{Circuit, Simulator},
    verify::Vectors,
};

/// Gives the Rust description and `simulator` the same random inputs, and compares every output.
pub fn random<B: Module + Send + 'static>(
    make: impl Fn() -> B,
    simulator: Simulator,
    ticks: usize,
) -> Result<()> {
    let vectors = Vectors::record(Circuit::new(make(), Simulator::Rust)?, ticks)?;
    vectors.replay(Circuit::new(make(), simulator)?)
}

pub fn lint(export: &Export) {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join(format!("{}.v", export.top));
    std::fs::write(&file, &export.verilog).unwrap();
    tool::run(Tool::VERILATOR.command().unwrap().args(["--lint-only", "-Wall"]).arg(file)).unwrap();
}
