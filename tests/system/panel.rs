//! `tcon panel`: presets, panel files and `--set`.

use crate::command::Scratch;
use serde_json::{Value, json};

const PRESETS: [&str; 6] = ["tiny", "xga", "wxga", "fhd60", "fhd120", "uhd60"];

fn resolved(scratch: &Scratch, arguments: &str) -> Value {
    let mut panel: Value =
        serde_json::from_str(&scratch.run(&format!("panel --json {arguments}"))).unwrap();
    // The boards' choices depend on which keys were left open.
    panel["boards"].take();
    panel
}

/// The size, the totals, the pixel clock, the pixels to a clock, the drivers' bits and their count.
fn outline(arguments: &str) -> Value {
    let panel = resolved(&Scratch::new(), arguments);
    let video = ["width", "height", "h_total", "v_total", "pixel_clock_hz", "pixels_per_clock"];
    let driver = ["bits", "count"].map(|key| panel["driver"][key].clone());
    video.map(|key| panel["video"][key].clone()).into_iter().chain(driver).collect()
}

#[test]
fn the_presets_are_the_panels_that_they_name() {
    let expected = [
        json!([24, 18, 40, 24, 4_000_000, 1, 8, 2]),
        json!([1024, 768, 1344, 806, 65_000_000, 1, 8, 5]),
        json!([1366, 768, 1526, 790, 72_300_000, 1, 6, 6]),
        json!([1920, 1080, 2200, 1125, 148_500_000, 2, 8, 8]),
        json!([1920, 1080, 2200, 1125, 297_000_000, 4, 8, 8]),
        json!([3840, 2160, 4400, 2250, 594_000_000, 4, 8, 16]),
    ];
    assert_eq!(PRESETS.map(outline), expected);
    assert_eq!(outline("--panel FHD60 --out unused"), expected[3]);
}

#[test]
fn what_is_printed_reads_back_the_same() {
    let scratch = Scratch::new();
    for panel in PRESETS.into_iter().chain(["wxga --set link.ppm=12.5 --set driver.mode=float"]) {
        let printed = scratch.run(&format!("panel {panel}"));
        scratch.write("again.toml", &printed);
        assert_eq!(resolved(&scratch, "again.toml"), resolved(&scratch, panel));
    }
}

#[test]
fn a_preset_follows_a_change_of_size() {
    let size = "--set video.width=640 --set video.height=480";
    assert_eq!(
        outline(&format!("fhd120 {size}")),
        json!([640, 480, 720, 495, 42_768_000, 1, 8, 3])
    );
    assert_eq!(outline(&format!("tiny {size}")), json!([640, 480, 720, 495, 21_384_000, 1, 8, 3]));
    assert_eq!(outline("tiny --set video.height=40"), json!([24, 40, 40, 44, 4_000_000, 1, 8, 2]));
    assert_eq!(outline("tiny --set video.width=24"), outline("tiny"));
    let given = outline("fhd60 --set video.h_total=2000 --set driver.count=24");
    assert_eq!(given, json!([1920, 1080, 2000, 1125, 148_500_000, 2, 8, 24]));
}

#[test]
fn bad_input_names_its_source_and_the_fix() {
    let scratch = Scratch::new();
    scratch.write("slip.toml", "[video]\nwidth = 64\nheight = 8\n[driver]\nbist = 6");
    scratch.write("newer.toml", "format = 2\n[video]\nwidth = 64\nheight = 8");
    scratch.write("empty", "");
    scratch.write("binary", [1, 2, 0, 0, 0, 3]);
    for (arguments, message) in [
        ("slip.toml", "slip.toml: unknown key \"driver.bist\"; did you mean driver.bits?"),
        ("newer.toml", "newer.toml: format = 2 is newer than this tcon"),
        ("empty", "empty: it is no panel file"),
        ("binary", "binary: it is neither an EDID"),
        (".", ".: cannot read it"),
        ("fhd", "fhd: no such file, preset (tiny, "),
        ("tiny --set video.width=0", "--set: video.width = 0: use a whole number from 1"),
        ("fhd60 --set video.h_total=1920", "--set: video.h_total = 1920: a line of 1920 pixels"),
        ("tiny --set video.width", "has no `=`"),
        ("tiny --mode 2", "tiny: it has one mode only"),
    ] {
        let refusal = scratch.refusal(&format!("panel {arguments}"));
        assert!(refusal.contains(message), "{refusal}");
    }
}

#[test]
fn a_panel_file_from_windows_reads_as_the_clean_one() {
    let scratch = Scratch::new();
    let clean = "format = 1\n[video]\nwidth = 64\nheight = 8\n[driver]\nmode = \"float\"\n";
    let saved = format!("\u{feff}My panel\n\n{clean}").to_uppercase().replace('\n', "\r\n");
    scratch.write("clean", clean);
    scratch.write("saved", saved.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    assert_eq!(resolved(&scratch, "saved"), resolved(&scratch, "clean"));
}
