//! Real builds, and the Cu's self-test simulated from its bitstream.

use crate::command::Scratch;
use tcon_bsp::tool::{self, Tool};

/// The Cu V1's wiring, stated apart from its board file.
const CU: &str = "oscillator P7, button P8, to_board P14, from_board M9, \
                  pass J11, lock K11, hpc K12, sel K14";

fn call(scratch: &Scratch, tool: Tool, arguments: &[&str]) -> String {
    tool::run(tool.command().unwrap().args(arguments).current_dir(scratch.path(""))).unwrap()
}

fn assert_timing_met(scratch: &Scratch, clocks: &[&str]) -> serde_json::Value {
    let record = scratch.json("out/build.json");
    assert_eq!(record["timing_met"], true, "{record:#}");
    let names: Vec<_> =
        record["clocks"].as_array().unwrap().iter().map(|clock| &clock["name"]).collect();
    assert_eq!(names, clocks);
    record
}

#[test]
#[ignore = "needs yosys, nextpnr-ice40, icestorm and verilator"]
fn the_cu_bitstream_lights_pass_but_not_with_a_lane_held_low() {
    let scratch = Scratch::new();
    scratch.run("build --board alchitry-cu");
    assert_timing_met(
        &scratch,
        &["link", "oscillator", "pixel", "receiver", "sample", "sample to receiver"],
    );

    let icestorm = |names| Tool::new(names, "this test", "apt install fpga-icestorm");
    scratch
        .write("cu.pcf", CU.split(", ").map(|pin| format!("set_io {pin}\n")).collect::<String>());
    call(&scratch, icestorm(&["iceunpack"]), &["out/self-test.bin", "chip.asc"]);
    let netlist =
        call(&scratch, icestorm(&["icebox_vlog"]), &["-d", "cb132", "-p", "cu.pcf", "chip.asc"]);
    // It declares the ports again in the body, which Verilator allows only after an old-style header.
    let (ports, body) = netlist.split_once("module chip (").unwrap().1.split_once(");").unwrap();
    let names = ports.replace("input ", "").replace("output ", "");
    let (ports, body) = (ports.replace(',', ";"), body.replace("SB_PLL40_CORE", "pll_model"));
    scratch.write("chip.v", format!("module chip ({names}); {ports};{body}"));
    scratch.write("bench.v", include_str!("build_bitstream.v"));
    call(&scratch, Tool::YOSYS, &["-p", "write_file cells.v +/ice40/cells_sim.v"]);
    let flags = "--binary --timing -Wno-fatal -Wno-lint -Wno-style -DNO_ICE40_DEFAULT_ASSIGNMENTS \
                 --top-module bench -MAKEFLAGS OPT_FAST=-O1 -MAKEFLAGS VM_PARALLEL_BUILDS=0 bench.v chip.v cells.v";
    call(&scratch, Tool::VERILATOR, &flags.split_whitespace().collect::<Vec<_>>());

    let printed =
        tool::run(&mut std::process::Command::new(scratch.path("obj_dir/Vbench"))).unwrap();
    let expected = [
        "identity T",
        "lane held low: ever pass 0, lock 0",
        "lane let go: pass 1, lock 1",
        "button down: pass 0, lock 0",
        "untouched: pass 1, lock 1",
        "ever pass 1, hpc 1, sel 1",
        "lane held low again: pass 0, lock 0",
    ];
    assert_eq!(printed.lines().take(expected.len()).collect::<Vec<_>>(), expected);
}

#[test]
#[ignore = "needs yosys and nextpnr-ecp5"]
fn an_ecp5_receiver_builds_with_two_samplers() {
    let scratch = Scratch::new();
    scratch.run("build --board ecp5-25k --design receiver --lane-mbps 200");
    let record = assert_timing_met(&scratch, &["oscillator", "receiver"]);
    assert_eq!(record["lane_mbps"], 200.0);
    // A quarter of a 5 ns bit, in steps of 25 ps.
    assert!(scratch.text("out/receiver.v").contains(".DEL_VALUE(50)"));
    assert!(scratch.text("out/receiver.lpf").contains("IOBUF PORT \"lanes_1\" IO_TYPE=LVDS;"));
    assert!(std::fs::metadata(scratch.path("out/receiver.bit")).unwrap().len() > 50_000);
}
