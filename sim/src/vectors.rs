//! A self-checking Verilog test bench for an exported block, with vectors from the Rust description.

use crate::{
    circuit::{Circuit, Simulator},
    link::{Channel, packets::Format, wire::Wires},
};
use anyhow::Result;
use std::fmt::Write;
use tcon_hdl::{
    Config,
    module::Module,
    verilog::{Export, Port},
};

/// Clock edges in a bench: a few lines of a large panel, or a few frames of a tiny one.
const EDGES: usize = 8000;
/// Inputs that rest high, by the end of their name; and those that rest low.
const HIGH: [&str; 5] = ["lock", "lock_in", "scl", "sda", "_gain"];
const LOW: [&str; 7] =
    ["test", "force_lock", "detector_off", "sample_delay", "hunt", "restart", "reset"];

/// The files of a bench.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Bench {
    /// The module `TOP_tb`. It prints `PASS`, or stops with `$fatal` at the first difference.
    pub verilog: String,
    /// What it reads from `TOP.vectors`: a line for each clock edge, with every port in hex.
    pub vectors: String,
}

/// Records `block` for a bench of its `export`. A video input gets the panel's timing, a lane gets
/// training and then lines, and other inputs get seeded noise.
pub fn bench(
    block: impl Module + Send + 'static,
    export: &Export,
    config: &Config,
) -> Result<Bench> {
    let mut circuit = Circuit::new(block, Simulator::Rust)?;
    let clock_ports: Vec<&Port> =
        export.ports.iter().filter(|port| port.input && port.clock).collect();
    let mut next_edge = vec![0.0_f64; clock_ports.len()];
    let mut stimulus = Stimulus::new(config);
    let mut vectors = String::new();
    // The widest blocks have thousands of ports; keep their files to a few megabytes too.
    for _ in 0..EDGES.min(100 * EDGES / export.ports.len()) {
        let due = (0..next_edge.len()).min_by(|a, b| next_edge[*a].total_cmp(&next_edge[*b]));
        let clock = due.map(|due| {
            let is_link = clock_ports[due].name == "link_clock";
            next_edge[due] +=
                1.0 / if is_link { config.link().clock_hz() } else { config.video().clock_hz() };
            clock_ports[due]
        });
        if due.unwrap_or(0) == 0 {
            stimulus.drive(&mut circuit)?;
        }
        circuit
            .tick(clock.map(|clock| circuit.clock(&clock.name)).transpose()?.unwrap_or_default())?;
        for (port, value) in export.ports.iter().zip(circuit.pins()) {
            let rises = clock.is_some_and(|clock| clock.name == port.name);
            write!(vectors, "{:x} ", value & u64::MAX >> (64 - port.width) | u64::from(rises))?;
        }
        vectors.pop();
        vectors.push('\n');
    }
    Ok(Bench { verilog: verilog(export, vectors.lines().count()), vectors })
}

struct Stimulus {
    config: Config,
    random: fastrand::Rng,
    clocks: usize,
    wires: Wires,
    packets: usize,
}

impl Stimulus {
    const TRAINING_PACKETS: usize = 48;

    fn new(config: &Config) -> Self {
        let link = config.link();
        let wires = Wires::new(
            &Channel { ppm: 300.0, ..Channel::default() },
            1,
            link.lane_rate_bps,
            link.samples_per_clock,
        );
        Self {
            config: config.clone(),
            random: fastrand::Rng::with_seed(1),
            clocks: 0,
            wires,
            packets: 0,
        }
    }

    fn drive(&mut self, circuit: &mut Circuit) -> Result<()> {
        let samples = self.samples();
        let video = self.config.video();
        // A finished panel is first hurried through its power sequence.
        let (rest, warm_up) = self.config.output().map_or((0, 0), |output| {
            (output.power.rest_ms, output.power.rest_ms + 8 * (output.power.signals_on_ms + 4))
        });
        let millisecond = self.clocks < rest || self.clocks.is_multiple_of(8);
        let clocks = self.clocks.saturating_sub(warm_up);
        // Two blank lines come first, which is enough to start a frame.
        let (x, y) = (
            clocks % video.line_clocks(),
            (clocks / video.line_clocks() + video.v_total - 2) % video.v_total,
        );
        self.clocks += 1;
        let inputs: Vec<String> = circuit
            .ports()
            .iter()
            .filter(|port| port.input && !port.clock)
            .map(|port| port.name.clone())
            .collect();
        for name in inputs {
            let value = match name.as_str() {
                "de" => u64::from(
                    x < video.line_words() && y < video.height && clocks >= 2 * video.line_clocks(),
                ),
                "hsync" => u64::from(x >= video.line_words()),
                "vsync" => u64::from(y >= video.height),
                "millisecond" => millisecond.into(),
                // FPD-Link's clock, and DVI's blanking.
                "pairs_3" | "pairs_4" if self.clocks % 256 < 200 => 0b110_0011,
                _ if name.starts_with("pairs") && self.clocks % 64 < 16 => 0b11_0101_0100,
                _ if name.starts_with("samples") => samples,
                _ if LOW.contains(&name.as_str()) => 0,
                _ if HIGH.iter().any(|end| name.ends_with(end)) => u64::MAX,
                _ => self.random.u64(..),
            };
            circuit.set(circuit.input(&name)?, value);
        }
        Ok(())
    }

    fn samples(&mut self) -> u64 {
        let (format, driver) = (Format::new(self.config.driver().bits), self.config.driver());
        while !self.wires.clock_is_due() {
            let line = self
                .packets
                .checked_sub(Self::TRAINING_PACKETS)
                .map(|packets| (packets / (driver.pixels + 4), packets % (driver.pixels + 4)));
            let packet = match line {
                None => format.square_wave(),
                Some((y, 0 | 2)) => format.filler(0, y % 2 == 1),
                Some((y, 1)) => format.start(0, y % 2 == 1, y == 1),
                Some((y, 3)) => format.last(0, y % 2 == 1),
                Some(_) => format.pixel([0; 3].map(|_| self.random.u16(..1 << driver.bits))),
            };
            (0..format.bits())
                .for_each(|bit| self.wires.send(std::iter::once(packet >> bit & 1), 1));
            self.packets += 1;
        }
        let samples = self.wires.samples(0);
        self.wires.end_clock();
        samples
    }
}

fn verilog(export: &Export, edges: usize) -> String {
    let each = |keep: fn(&Port) -> bool, line: &dyn Fn(usize, &Port) -> String| -> String {
        export
            .ports
            .iter()
            .enumerate()
            .filter(|(_, port)| keep(port))
            .map(|(index, port)| line(index, port))
            .collect()
    };
    let wanted = |index: usize, port: &Port| format!("vectors[at + {index}][{}:0]", port.width - 1);
    let drive = |index: usize, port: &Port| {
        format!("            pin_{} = {};\n", port.name, wanted(index, port))
    };
    let declare = |_, port: &Port| match port.input {
        true => format!("    reg  [{}:0] pin_{} = 0;\n", port.width - 1, port.name),
        false => format!("    wire [{}:0] pin_{};\n", port.width - 1, port.name),
    };
    let check = |index: usize, port: &Port| {
        let (name, wanted) = (&port.name, wanted(index, port));
        format!(
            "            if (pin_{name} !== {wanted})\n                $fatal(1, \"FAIL at edge %0d: {name} is %h, not %h\", at / PORTS, pin_{name}, {wanted});\n"
        )
    };
    format!(
        "// Replays {top}.vectors, recorded from the rust-hdl description, and checks every output.
//   iverilog -g2012 -o bench {top}_tb.sv {top}.v && vvp bench
module {top}_tb;
    localparam PORTS = {ports}, WORDS = {edges} * PORTS;
    reg [63:0] vectors [0:WORDS - 1];
    integer at;
{declarations}
    {top} block ({connections}
    );

    initial begin
        $readmemh(\"{top}.vectors\", vectors);
        if (^vectors[WORDS - 1] === 1'bx) $fatal(1, \"FAIL: {top}.vectors is missing or cut short\");
        for (at = 0; at < WORDS; at = at + PORTS) begin
{falls}{inputs}            #1;
{rises}            #1;
{checks}        end
        $display(\"PASS: %0d clock edges\", WORDS / PORTS);
        $finish;
    end
endmodule
",
        top = export.top,
        ports = export.ports.len(),
        declarations = each(|_| true, &declare),
        connections = each(|_| true, &|_, port| format!("\n        .{0}(pin_{0}),", port.name)).trim_end_matches(','),
        falls = each(|port| port.input && port.clock, &|_, port| format!("            pin_{} = 0;\n", port.name)),
        inputs = each(|port| port.input && !port.clock, &drive),
        rises = each(|port| port.input && port.clock, &drive),
        checks = each(|port| !port.input, &check),
    )
}
