//! The whole chain in Verilator against rust-hdl's own `Simulation`, and its growth with size.
//!
//! `cargo bench --bench chain` prints the tables, and fails if a target is missed.

mod cost;

use anyhow::{Result, anyhow, ensure};
use cost::Cost;
use std::{
    env,
    process::{Command, Stdio},
    time::Instant,
};
use tcon_hdl::{Controller, driver::SourceChain, prelude::*};

/// The preset `fhd60`.
const FULL_HD: &str = "video.width=1920 video.height=1080 video.h_total=2200 video.v_total=1125 video.pixel_clock_hz=148500000";
const STOCK_LINES: usize = 12;

/// `tcon sim` for some frames, which must have no mismatch.
fn sim(panel: &str, frames: usize) -> Result<Cost> {
    let out = tempfile::tempdir()?;
    let mut command = Command::new(env!("CARGO_BIN_EXE_tcon"));
    command.args([
        "sim",
        "--engine",
        "verilator",
        "--no-glass",
        "--frames",
        &frames.to_string(),
        "--panel",
    ]);
    Cost::of(
        command
            .args(panel.split(' '))
            .arg("--out")
            .arg(out.path())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()?,
    )
}

/// CPU seconds a frame, without start-up, and the memory of a short and of a long run.
fn verilator(panel: &str, frames: usize) -> Result<(f64, [f64; 2])> {
    // This fills the cache.
    sim(panel, 1)?;
    let (short, long) = (sim(panel, 2)?, sim(panel, 2 + frames)?);
    Ok(((long.seconds - short.seconds) / frames as f64, [short.megabytes, long.megabytes]))
}

/// The same blocks under `Simulation` for some lines of Full HD. To be fair to it, one thread
/// drives each clock with its data, the two chips run apart, and nothing is checked.
fn stock(lines: usize) -> Result<()> {
    let config = Config::parse(FULL_HD)?;
    let (video, link) = (config.video().clone(), config.link());
    let half_period = |hz: f64| (0.5e12 / hz) as u64;
    let (pixel_half, link_half, receiver_half) = (
        half_period(video.clock_hz()),
        half_period(link.clock_hz()),
        half_period(link.receiver_clock_hz()),
    );
    let clocks = lines * video.line_clocks();
    let receiver_clocks = clocks as u64 * pixel_half / receiver_half;

    let mut simulation = Simulation::new();
    simulation.add_clock(link_half, |block: &mut Box<Controller>| {
        block.link_clock.next = !block.link_clock.val()
    });
    simulation.add_testbench(move |mut bench: Sim<Controller>| {
        let mut block = bench.init()?;
        block.lock.next = true;
        for edge in 0..2 * clocks {
            block.pixel_clock.next = (edge % 2 == 1).into();
            block.de.next = edge / 2 % video.line_clocks() < video.line_words()
                && edge / 2 >= 2 * video.line_clocks();
            block.green[0].next = (edge as u64 / 2).into();
            block = bench.wait(pixel_half, block)?;
        }
        bench.done(block)
    });
    simulation
        .run(Box::new(Controller::new(&config)), u64::MAX)
        .map_err(|error| anyhow!("{error:?}"))?;

    let mut simulation = Simulation::new();
    simulation.add_testbench(move |mut bench: Sim<SourceChain>| {
        let mut block = bench.init()?;
        for edge in 0..2 * receiver_clocks {
            block.clock.next = (edge % 2 == 1).into();
            let training: u64 = (0..32)
                .map(|sample| u64::from((32 * (edge / 2) + sample) % 112 < 56) << sample)
                .sum();
            block.samples.iter_mut().for_each(|lane| lane.next = training.into());
            block = bench.wait(receiver_half, block)?;
        }
        bench.done(block)
    });
    simulation
        .run(Box::new(SourceChain::new(&config)), u64::MAX)
        .map_err(|error| anyhow!("{error:?}"))
}

/// Seconds for `stock(lines)`. Its threads spin, so the lesser of CPU time and elapsed time counts.
fn stock_seconds(lines: usize) -> Result<f64> {
    let start = Instant::now();
    let cost = Cost::of(
        Command::new(env::current_exe()?).env("TCON_STOCK_LINES", lines.to_string()).spawn()?,
    )?;
    Ok(cost.seconds.min(start.elapsed().as_secs_f64()))
}

fn main() -> Result<()> {
    if let Ok(lines) = env::var("TCON_STOCK_LINES") {
        return stock(lines.parse()?);
    }
    let stock = (stock_seconds(STOCK_LINES)? - stock_seconds(0)?) * 1125.0 / STOCK_LINES as f64;
    let (full_hd, memory) = verilator("fhd60", 8)?;
    println!("| Full HD, whole chain | seconds a frame | against `Simulation` |\n|---|---|---|");
    println!(
        "| rust-hdl's `Simulation` | {stock:.0} | 1 |\n| Verilator | {full_hd:.2} | {:.0} |",
        stock / full_hd
    );

    println!(
        "\n| Verilator | seconds a frame | ns a pixel | memory, 2 frames | more frames |\n|---|---|---|---|---|"
    );
    let (ultra_hd, ultra_memory) = verilator("uhd60", 2)?;
    for (panel, pixels, seconds, [short, long]) in [
        ("fhd60", 1920.0 * 1080.0, full_hd, memory),
        ("uhd60", 3840.0 * 2160.0, ultra_hd, ultra_memory),
    ] {
        println!(
            "| `{panel}` | {seconds:.2} | {:.0} | {short:.0} MB | {long:.0} MB |",
            1e9 * seconds / pixels
        );
    }
    ensure!(stock >= 1000.0 * full_hd, "Verilator is under 1,000 times as fast");
    ensure!(
        memory[1] < 1000.0 && memory[1] < 1.05 * memory[0],
        "memory is too high, or grows with the frames"
    );
    ensure!(
        ultra_hd < 4.4 * full_hd && ultra_memory[1] < 4.4 * memory[1],
        "the cost grows faster than the pixel count"
    );
    Ok(())
}
