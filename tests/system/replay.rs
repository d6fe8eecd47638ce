//! Checks that any exported block shares: the same vectors in two simulators, and lint.

use anyhow::{Result, ensure};
use tcon_bsp::tool::{self, Tool};
use tcon_hdl::{module::Module, verilog::Export};
use tcon_sim::circuit::{Circuit, Simulator};

/// Gives the Rust description and `simulator` the same random inputs, and compares every output.
pub fn random<B: Module + Send + 'static>(
    make: impl Fn() -> B,
    simulator: Simulator,
    ticks: usize,
) -> Result<()> {
    compare(Circuit::new(make(), Simulator::Rust)?, Circuit::new(make(), simulator)?, ticks)
}

pub fn compare(mut rust: Circuit, mut verilog: Circuit, ticks: usize) -> Result<()> {
    let mut random = fastrand::Rng::with_seed(7);
    let ports = rust.ports().to_vec();
    let clocks: Vec<_> = ports.iter().filter_map(|port| rust.clock(&port.name).ok()).collect();
    let inputs: Vec<_> =
        ports.iter().filter_map(|port| Some((rust.input(&port.name).ok()?, port))).collect();
    for tick in 0..ticks {
        for (input, port) in &inputs {
            // Resets are rare, and other inputs hold for a while, so that state builds up.
            let value = match port.name.contains("reset") {
                true => u64::from(random.usize(..200) == 0),
                false if random.usize(..3) == 0 => random.u64(..),
                false => continue,
            };
            rust.set(*input, value);
            verilog.set(*input, value);
        }
        let clock = random.choice(&clocks).copied().unwrap_or_default();
        rust.tick(clock)?;
        verilog.tick(clock)?;
        for (port, (ours, theirs)) in ports.iter().zip(rust.pins().iter().zip(verilog.pins())) {
            ensure!(
                ours == theirs,
                "tick {tick}: {} is {ours:#x} in Rust, {theirs:#x} in Verilog",
                port.name
            );
        }
    }
    Ok(())
}

pub fn lint(export: &Export) {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join(format!("{}.v", export.top));
    std::fs::write(&file, &export.verilog).unwrap();
    tool::run(Tool::VERILATOR.command().unwrap().args(["--lint-only", "-Wall"]).arg(file)).unwrap();
}
