//! The area and speed of each block and design, as the tables of `docs/fpga.md`.
//!
//! `cargo bench --bench fpga -- [FILTER…] [--seeds N] [--paths]`. A run with no filter rewrites
//! the page's tables.

use anyhow::{Context, Result};
use clap::Parser;
use std::{fmt::Write, fs};
use tcon_bsp::{Board, Design, Job, Report, Request, TOP};
use tcon_hdl::{
    catalog::BLOCKS,
    prelude::*,
    settings::{Origin, Settings},
    verilog::{self, Export},
};

#[derive(Parser)]
struct Arguments {
    /// Only the rows whose name has all of these words
    filter: Vec<String>,
    /// Placements of each row, of which the median counts
    #[arg(long, default_value_t = 5, value_parser = clap::value_parser!(u32).range(1..))]
    seeds: u32,
    /// Print each clock's critical path
    #[arg(long)]
    paths: bool,
    /// Passed by `cargo bench`
    #[arg(long, hide = true)]
    bench: bool,
}

/// The board, the design, the preset, its changes, and the lane rate in Mb/s if that is fixed.
const DESIGNS: &[(&str, Design, &str, &str, Option<f64>)] = &[
    ("alchitry-cu", Design::SelfTest, "tiny", "", None),
    ("alchitry-cu", Design::Controller, "wxga", "driver.count=6", None),
    ("alchitry-cu", Design::Controller, "fhd60", "driver.bits=6", None),
    ("ulx3s", Design::Controller, "fhd60", "driver.bits=8 driver.count=16", None),
    ("ecp5-25k", Design::Controller, "fhd120", "driver.bits=8 driver.count=16", None),
    ("ecp5-85k", Design::Controller, "uhd60", "driver.bits=8 driver.count=24", None),
    ("alchitry-cu", Design::Receiver, "tiny", "", Some(100.0)),
    ("ecp5-25k", Design::Receiver, "tiny", "", Some(200.0)),
    ("ecp5-25k", Design::Receiver, "tiny", "", Some(520.0)),
];

/// Blocks left out: one is a design above, and the others have more ports than any FPGA.
const SKIPPED: [&str; 3] = ["controller", "channel-source-driver", "source-chain"];

/// The blocks are made for this preset, with these changes.
const BLOCK_PANEL: (&str, &str) = ("wxga", "link.bits_per_clock=2 link.samples_per_clock=4");

/// A bare counter: about the fastest useful thing that a fabric runs.
#[derive(LogicBlock, Module)]
struct Counter {
    /// Counts its rising edges.
    pub clock: Signal<In, Clock>,
    /// The top bit of the count.
    pub top: Signal<Out, Bit>,
    count: Reg,
}

impl Counter {
    fn new() -> Self {
        Self { count: Reg::new(16), ..Self::blank() }
    }
}

impl Logic for Counter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, count);
        self.count.d.next = self.count.q.val() + 1;
        self.top.next = self.count.q.val().get_bit(15);
    }
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    let tables = format!("{}\n{}", arguments.designs()?, arguments.blocks()?);
    println!("{tables}");
    if arguments.filter.is_empty() {
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/fpga.md");
        let page = fs::read_to_string(path)?;
        let [before, _, after] = page.split(MARK).collect::<Vec<_>>()[..] else {
            anyhow::bail!("{path} must have {MARK:?} twice");
        };
        fs::write(path, [before, &tables, after].join(MARK))?;
    }
    Ok(())
}

const MARK: &str = "<!-- written by benches/fpga.rs -->\n";

impl Arguments {
    fn designs(&self) -> Result<String> {
        let mut table = String::from(
            "| board | design | lanes | LUTs | FFs | RAMs | MHz reached / needed | timing met, seed 1 | seeds that meet it |\n\
             |---|---|---|--:|--:|--:|---|---|---|\n",
        );
        for &(board, design, preset, changes, lane_mbps) in DESIGNS {
            let rate = lane_mbps.map(|mbps| mbps.to_string()).unwrap_or_default();
            if !self.wants(&format!("{board} {} {preset} {rate}", design.name())) {
                continue;
            }
            let (board, settings) =
                (Board::named(board).context(board)?, settings(preset, changes)?);
            let mut request = Request::new(&board, design, &settings);
            request.lane_bps = lane_mbps.map(|mbps| mbps * 1e6);
            let fit = request.fit()?;
            let (driver, pixels) = (fit.config.driver(), fit.config.video().pixels_per_clock);
            let (subject, lanes) = match design {
                Design::Receiver => (format!("{}-bit", driver.bits), 1),
                _ => (format!("`{preset}`, {}-bit, {pixels} px/clock", driver.bits), driver.count),
            };
            write!(
                table,
                "| `{}` | {}, {subject} | {lanes} × {:.0} Mb/s ",
                board.name(),
                design.name(),
                fit.lane_bps / 1e6
            )?;
            let reports = self.time(&fit.job()?)?;
            let (first, area) = (&reports[0], reports[0].area);
            let clocks = first.clocks.iter().enumerate().map(|(index, clock)| {
                format!("{} {:.0} / {:.0}", clock.name, median(&reports, index), clock.needed_mhz)
            });
            writeln!(
                table,
                "| {} | {} | {} | {} | {} | {} of {} |",
                area.luts,
                area.ffs,
                area.brams,
                clocks.collect::<Vec<_>>().join(", "),
                if first.timing_met { "yes" } else { "**no**" },
                reports.iter().filter(|report| report.timing_met).count(),
                self.seeds
            )?;
        }
        Ok(table)
    }

    fn blocks(&self) -> Result<String> {
        let mut table = format!(
            "| chip | block | LUTs | FFs | RAMs | MHz, median of {} | of the counter's |\n|---|---|--:|--:|--:|--:|--:|\n",
            self.seeds
        );
        let config = Config::resolve(&mut settings(BLOCK_PANEL.0, BLOCK_PANEL.1)?)?;
        for name in ["alchitry-cu", "ecp5-25k"] {
            let chip = *Board::named(name).context(name)?.chip();
            let job = |verilog| Job::unpinned(chip, verilog, chip.clock_limit_hz());
            let mut limit = None;
            let blocks = BLOCKS.iter().filter(|entry| !SKIPPED.contains(&entry.name));
            for entry in [None].into_iter().chain(blocks.map(Some)) {
                let block = entry.map_or("16-bit counter", |entry| entry.name);
                let export = |top| match entry {
                    Some(entry) => verilog::export(&mut entry.make(&config), top),
                    None => verilog::export(&mut Counter::new(), top),
                };
                if !self.wants(&format!("{name} block {block}")) {
                    continue;
                }
                let area = job(export(TOP)?.verilog).area(tempfile::tempdir()?.path())?;
                let mhz = median(&self.time(&job(harness(&export("tcon_block")?)))?, 0);
                limit = limit.or(entry.is_none().then_some(mhz));
                let share = limit.map(|limit| format!("{:.2}", mhz / limit)).unwrap_or_default();
                writeln!(
                    table,
                    "| {chip} | {block} | {} | {} | {} | {mhz:.0} | {share} |",
                    area.luts, area.ffs, area.brams
                )?;
            }
        }
        Ok(table)
    }

    fn wants(&self, row: &str) -> bool {
        let wanted = self.filter.iter().all(|word| row.contains(word));
        if wanted {
            eprintln!("{row}");
        }
        wanted
    }

    fn time(&self, job: &Job) -> Result<Vec<Report>> {
        let reports = job.time(tempfile::tempdir()?.path(), self.seeds)?;
        for clock in reports[0].clocks.iter().filter(|_| self.paths) {
            eprintln!(
                "  {} {:.1} MHz: {}",
                clock.name,
                clock.reached_mhz,
                clock.critical_path.join(" → ")
            );
        }
        Ok(reports)
    }
}

fn median(reports: &[Report], clock: usize) -> f64 {
    let reached = |report: &Report| report.clocks.get(clock).map_or(0.0, |clock| clock.reached_mhz);
    let mut reached: Vec<f64> = reports.iter().map(reached).collect();
    reached.sort_by(f64::total_cmp);
    reached[(reached.len() - 1) / 2]
}

fn settings(preset: &str, changes: &str) -> Result<Settings> {
    let file = fs::read_to_string(format!("{}/panels/{preset}.toml", env!("CARGO_MANIFEST_DIR")))?;
    let mut settings = Settings::default();
    for (section, keys) in toml::from_str::<toml::Table>(&file)? {
        for (key, value) in keys.as_table().into_iter().flatten() {
            settings.assign(&format!("{section}.{key}={value}"), &Origin::named(preset))?;
        }
    }
    changes
        .split_whitespace()
        .try_for_each(|pair| settings.assign(pair, &Origin::named("the benchmark")))?;
    Ok(settings)
}

/// Puts a register on every port of `block`, so that all its paths are timed, and needs three pins.
fn harness(block: &Export) -> String {
    let (mut inputs, mut outputs, mut wiring) = (0, 0, Vec::new());
    for port in &block.ports {
        let (bus, used) =
            if port.input { ("stimulus", &mut inputs) } else { ("response", &mut outputs) };
        if port.clock {
            wiring.push(format!(".{}(clock)", port.name));
        } else {
            wiring.push(format!(".{}({bus}[{used} +: {}])", port.name, port.width));
            *used += port.width;
        }
    }
    format!(
        "{}
module {TOP} (input clock, input serial_in, output serial_out);
    reg [{inputs}:0] stimulus;
    wire [{outputs} - 1:0] response;
    reg [{outputs} - 1:0] caught, folded;
    always @(posedge clock) begin
        // Inverted at each stage, so that no stage doubles as one of the block's own registers.
        stimulus <= ~{{stimulus, serial_in}};
        caught <= response;
        folded <= (folded << 1) ^ caught;
    end
    assign serial_out = folded[{outputs} - 1];
    {} block ({});
endmodule
",
        block.verilog,
        block.top,
        wiring.join(", ")
    )
}
