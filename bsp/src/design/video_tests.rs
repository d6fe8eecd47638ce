//! The whole top of a serial input and an LVDS panel, from pin to pin, with its three clocks.

use crate::{
    Board, Design, Request,
    tool::{self, Tool},
};
use std::fs;
use tcon_hdl::settings::Settings;

/// The bench's oscillator is much faster than this says, which shortens the milliseconds.
const BOARD: &str = r#"
part = "25k"
package = "CABGA381"
clock = "G2"
clock_mhz = 0.02
lvds = ["C18", "D18", "F17", "H18", "C20"]
pins = ["A4", "A5", "A2", "B1", "C4", "B4", "F4", "E3", "G3", "F3", "H4", "G5", "B11", "C11", "A10", "A11", "A9"]
"#;
const PANEL: &str = "video.width=4 video.height=2 video.h_total=16 video.v_total=6 \
    video.pixel_clock_hz=57142857 link.kind=lvds power.rest_ms=2 power.signals_on_ms=2 \
    power.backlight_on_ms=2 power.supply_off_ms=2";

#[test]
#[ignore = "needs iverilog"]
fn red_and_blue_cross_a_board_from_noisy_pairs_and_the_panel_goes_off_with_the_clock() {
    let (board, folder) = (Board::parse("bench", BOARD).unwrap(), tempfile::tempdir().unwrap());
    let run = |tool: Tool, arguments: &str| {
        let mut command = tool.command().unwrap();
        tool::run(command.args(arguments.split(' ')).current_dir(&folder)).unwrap()
    };
    fs::write(folder.path().join("bench.v"), include_str!("video_bench.v")).unwrap();
    for (input, defines) in [("dvi", "-DDVI -DPHASE=1900"), ("lvds", "-DPHASE=900")] {
        let settings = Settings::parse(&format!("{PANEL} video.input={input}")).unwrap();
        let job = Request::new(&board, Design::Controller, &settings).fit().unwrap().job().unwrap();
        fs::write(folder.path().join("top.v"), job.verilog).unwrap();
        run(Tool::IVERILOG, &format!("-g2012 {defines} -o bench bench.v top.v"));
        let printed = run(Tool::VVP, "bench");
        let (power, words): (Vec<&str>, Vec<&str>) = printed
            .lines()
            .filter(|line| !line.contains("finish"))
            .partition(|line| line.starts_with("power"));
        let states = ["100", "110", "111", "110", "100", "000"];
        assert_eq!(power, states.map(|state| format!("power {state}")), "{input}");
        let (red, blue) = ("0111111 0000000 1110000 0000011", "0000000 1100000 1111111 0110000");
        assert_eq!(words, [red, blue].repeat(8), "{input}");
    }
}
