//! `--panel` with the descriptions that panels come with.

use crate::command::{Scratch, exits};
use serde_json::{Value, json};
use std::process::Command;

const LENGTHS: [&str; 8] =
    ["width", "h_front_porch", "h_sync", "h_total", "height", "v_front_porch", "v_sync", "v_total"];

fn video(scratch: &Scratch, arguments: &str) -> Value {
    let panel = scratch.run(&format!("panel --json {arguments}"));
    serde_json::from_str::<Value>(&panel).unwrap()["video"].take()
}

fn lengths(video: &Value) -> Value {
    LENGTHS.map(|key| video[key].clone()).into_iter().collect()
}

#[test]
fn the_modes_of_a_file_are_listed_and_one_can_be_picked() {
    let scratch = Scratch::new();
    scratch.write(
        "modes",
        "Modeline \"small\" 30 800 840 888 928 480 493 496 525 +hsync -vsync\n\
         Modeline \"large\" 69.5 1366 1414 1446 1437 768 771 775 806",
    );
    let small = video(&scratch, "modes");
    assert_eq!(lengths(&small), json!([800, 40, 48, 928, 480, 13, 3, 525]));
    assert_eq!([&small["hsync_active_high"], &small["vsync_active_high"]], [true, false]);
    for mode in ["2", "large", "1366x768@60"] {
        // Its sync runs past the end of the line, as in some real panels, and is moved back.
        let large = video(&scratch, &format!("modes --mode {mode}"));
        assert_eq!(lengths(&large), json!([1366, 39, 32, 1437, 768, 3, 4, 806]));
    }
    let output = exits(0, &mut scratch.command("panel modes --mode 2"));
    assert!(String::from_utf8_lossy(&output.stderr).contains("warning: modes: its back porch"));
    scratch.write("printed", output.stdout);
    assert!(scratch.text("printed").contains("--mode 2: 1366x768@60.01 \"large\" (in use)"));
    assert_eq!(video(&scratch, "printed"), video(&scratch, "modes --mode 2"));
    assert!(scratch.refusal("panel modes --mode 3").contains("1: 800x480@61.58 \"small\"; 2: "));
}

#[test]
fn a_clock_of_zero_is_refused_until_one_is_given() {
    let scratch = Scratch::new();
    scratch.write(
        "lcd.dtsi",
        "panel-timing { clock-frequency = <0>; hactive = <800>; vactive = <480>;
         hfront-porch = <40>; hsync-len = <0>; hback-porch = <88>;
         vfront-porch = <11>; vsync-len = <1>; vback-porch = <32>; };",
    );
    assert!(scratch.refusal("panel lcd.dtsi").contains("lcd.dtsi: its clock frequency is 0"));
    let video = video(&scratch, "lcd.dtsi --set video.pixel_clock_hz=30e6");
    assert_eq!(lengths(&video), json!([800, 40, 1, 928, 480, 11, 1, 524]));
}

#[test]
fn a_timing_that_no_board_carries_is_printed() {
    assert_eq!(video(&Scratch::new(), "7680x4320@120")["h_total"], 7840);
}

/// The lengths and the clock of the first mode that `edid-decode` prints after `heading`.
fn decoded(scratch: &Scratch, arguments: &[&str], heading: &str) -> (Value, u64) {
    let mut command = Command::new("edid-decode");
    let output = command.args(arguments).current_dir(scratch.path("")).output();
    let text = String::from_utf8(output.expect("edid-decode is needed").stdout).unwrap();
    let words: Vec<&str> = text.split_once(heading).unwrap().1.split_whitespace().collect();
    let place = |name| words.iter().position(|word| *word == name).unwrap();
    let axis = |active: &str, names: [&'static str; 3]| {
        let active: u64 = active.parse().unwrap();
        let [front, sync, back] = names.map(|name| words[place(name) + 1].parse::<u64>().unwrap());
        [active, front, sync, active + front + sync + back]
    };
    let (width, height) = words[0].split_once('x').unwrap();
    let axes =
        [axis(width, ["Hfront", "Hsync", "Hback"]), axis(height, ["Vfront", "Vsync", "Vback"])];
    let mhz: f64 = words[place("MHz") - 1].parse().unwrap();
    (json!(axes.concat()), (mhz * 1e6).round() as u64)
}

fn imported(scratch: &Scratch, panel: &str) -> (Value, u64) {
    let video = video(scratch, panel);
    (lengths(&video), video["pixel_clock_hz"].as_u64().unwrap())
}

#[test]
#[ignore = "needs edid-decode"]
fn sizes_agree_with_edid_decode() {
    let scratch = Scratch::new();
    let sizes = [(480, 272), (800, 480), (1024, 600), (1280, 1024), (1366, 768), (2560, 1600)];
    for ((width, height), rate) in sizes.into_iter().flat_map(|size| [(size, 60.0), (size, 143.9)])
    {
        let request = format!("w={width},h={height},fps={rate},rb=1");
        let ours = imported(&scratch, &format!("{width}x{height}@{rate}"));
        assert_eq!(ours, decoded(&scratch, &["--cvt", &request], "CVT:"), "{request}");
    }
}

#[test]
#[ignore = "needs edid-decode"]
fn edids_agree_with_edid_decode() {
    let scratch = Scratch::new();
    let mut random = fastrand::Rng::with_seed(1);
    let mut edid = [0; 256];
    edid[1..7].fill(0xff);
    (edid[18], edid[19], edid[126]) = (1, 4, 1);
    edid[128..133].copy_from_slice(&[2, 3, 6, 0, 0x41]);
    for code in [1, 2, 3, 4, 16, 17, 18, 19, 31, 32, 33, 34, 63, 64, 93, 94, 95, 96, 97, 118] {
        edid[133] = code;
        scratch.write("coded", edid);
        let theirs = decoded(&scratch, &["-L", "coded"], &format!("VIC {code:3}:"));
        assert_eq!(imported(&scratch, "coded"), theirs);
    }
    for _ in 0..20 {
        random.fill(&mut edid[54..66]);
        // At least 10 MHz, syncs of at least 1, and blanking that holds any porch and sync.
        (edid[55], edid[58], edid[61]) = (edid[55] | 4, edid[58] | 8, edid[61] | 1);
        (edid[63], edid[64]) = (edid[63] | 1, edid[64] | 1);
        edid[127] = edid[..127].iter().fold(0, |sum: u8, byte| sum.wrapping_sub(*byte));
        scratch.write("detailed", edid);
        assert_eq!(
            imported(&scratch, "detailed"),
            decoded(&scratch, &["-L", "detailed"], "DTD 1:")
        );
    }
}
