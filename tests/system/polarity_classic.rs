//! The fixed patterns and the published decisions, in the RTL.

use crate::polarity_bench::{Bench, config, levels, lit, rtl};
use tcon_hdl::{Config, module::PinValue, polarity::PolarityCounter, video::Beat};
use tcon_sim::{
    circuit::{Circuit, Simulator},
    frame::Picture,
};

fn classic(width: usize, height: usize, keys: &str) -> Config {
    config(width, height, &format!("polarity.policy=classic {keys}"))
}

/// `h_dots` and the phase of the frame after `picture`. The frame itself has the start values, and
/// one grey frame undoes the choice.
fn answer(config: &Config, picture: Picture) -> (usize, usize) {
    let grey = levels(config, |_, _| 1 << (config.video().bits - 1));
    let modes: Vec<_> = rtl(config, [picture, grey.clone(), grey])
        .iter()
        .map(|frame| (frame.mode.h_dots, frame.mode.phase))
        .collect();
    assert_eq!([modes[0], modes[2]], [(1, 1); 2]);
    modes[1]
}

fn signs<'a>(negative: impl Iterator<Item = &'a bool>) -> String {
    negative.map(|negative| if *negative { '-' } else { '+' }).collect()
}

fn red_green(x: usize, _: usize) -> bool {
    x.is_multiple_of(6) || x % 6 == 4
}

#[test]
fn fixed_patterns_are_as_drawn_and_flip_each_frame() {
    for (keys, row, column) in [
        ("polarity.v_dots=1", "+-+-+-+-+", "+-+-+-+-"),
        ("polarity.h_dots=2", "+--++--++", "++--++--"),
        ("polarity.h_dots=3 polarity.phase=2", "+++---+++", "+--++--+"),
        ("polarity.h_dots=4 polarity.v_dots=3", "++++----+", "+++---++"),
        ("polarity.v_dots=0 polarity.phase=2", "+-+-+-+-+", "++++++++"),
    ] {
        let config = config(3, 8, &format!("polarity.policy=fixed {keys}"));
        let frames = rtl(&config, vec![lit(&config, red_green); 3]);
        assert_eq!(signs(frames[0].negative[..9].iter()), row);
        assert_eq!(signs(frames[0].negative.iter().step_by(9)), column);
        assert!(frames[0].negative.iter().zip(&frames[1].negative).all(|(a, b)| a != b));
        assert_eq!(frames[0], frames[2]);
    }
}

#[test]
fn the_polarity_counter_gives_14_and_0_on_the_red_green_example() {
    for pixels in [1, 2, 4] {
        let config = classic(14, 1, &format!("video.pixels_per_clock={pixels}"));
        let mut counter = Circuit::new(PolarityCounter::new(&config), Simulator::Rust).unwrap();
        counter.set(counter.input("th1").unwrap(), 64);
        let words = config.video().line_words();
        let latency = 4 + usize::ilog2(pixels) as usize;
        for word in 0..words - 1 + latency {
            let (valid, line_start, line_end) = (word < words, word == 0, word + 1 == words);
            let beat = Beat { valid, line_start, line_end, ..Beat::default() };
            counter.set(counter.input("beat").unwrap(), beat.to_wires());
            for (x, input) in (3 * pixels * word..).zip(counter.inputs("cells")) {
                counter.set(input, 255 * u64::from(x < 42 && red_green(x, 0)));
            }
            counter.tick(counter.clock("clock").unwrap()).unwrap();
        }
        let get = |name| counter.get(counter.output(name).unwrap());
        assert!(Beat::from_wires(get("count_beat")).line_end);
        assert_eq!((get("positive"), get("negative")), (14, 0));
    }
}

#[test]
fn h2_splits_the_red_green_example_8_to_6() {
    let config = classic(14, 10, "polarity.th2_percent=33");
    let frames = rtl(&config, vec![lit(&config, red_green); 3]);
    let bright = |frame: usize| {
        signs((0..42).filter(|x| red_green(*x, 0)).map(|x| &frames[frame].negative[x]))
    };
    assert_eq!(bright(0), "++++++++++++++");
    assert_eq!(bright(2), "++--++--++--++");
}

#[test]
fn the_published_th2_misses_the_example_and_pixel_stripes_and_a_lower_one_catches_them() {
    assert_eq!(classic(1024, 768, "").polarity().th2, 1536);
    let stripes = |x: usize, _: usize| (x / 3).is_multiple_of(2);
    for (percent, example, striped) in [(50, 1, 1), (34, 1, 1), (33, 2, 1), (17, 2, 1), (16, 2, 2)]
    {
        let config = classic(14, 10, &format!("polarity.th2_percent={percent}"));
        assert_eq!(answer(&config, lit(&config, red_green)).0, example, "{percent}");
        assert_eq!(answer(&config, lit(&config, stripes)).0, striped, "{percent}");
    }
}

#[test]
fn white_and_black_lines_count_767_of_768() {
    assert_eq!(classic(1024, 768, "").polarity().weak_lines, 400);
    for (keys, phase) in [("", 2), ("polarity.weak_lines=766", 2), ("polarity.weak_lines=767", 1)] {
        let config = classic(1, 768, keys);
        assert_eq!(answer(&config, lit(&config, |_, y| y % 2 == 0)), (1, phase), "{keys}");
    }
}

#[test]
fn th1_th2_and_th3_are_reached_at_their_value() {
    for form in ["full", "top-bits video.pixels_per_clock=4"] {
        let config = classic(7, 12, &format!("polarity.th2_percent=25 polarity.th1_form={form}"));
        assert_eq!(config.polarity().th2, 6);
        for side in 0..2 {
            let h_dots = |level, cells: usize, lines: usize| {
                let bright = |x, y| y >= 12 - lines && x % 2 == side && x / 2 < cells;
                answer(&config, levels(&config, |x, y| if bright(x, y) { level } else { 0 })).0
            };
            assert_eq!([63, 64, 65].map(|level| h_dots(level, 6, 10)), [1, 2, 2]);
            assert_eq!([5, 6, 7].map(|cells| h_dots(64, cells, 10)), [1, 2, 2]);
            assert_eq!([9, 10, 11].map(|lines| h_dots(64, 6, lines)), [1, 2, 2]);
        }
    }
}

#[test]
fn thresholds_are_registers_and_the_short_th1_heeds_two_bits() {
    for (form, expected) in [("full", [1, 1, 2]), ("top-bits", [1, 2, 2])] {
        let config = classic(2, 2, &format!("polarity.th1_form={form}"));
        let mut bench = Bench::new(&config, Simulator::Rust);
        bench.set("th1", 150);
        bench.set("th3", 2);
        let h_dots = [127, 149, 150].map(|level| {
            let picture = levels(&config, |x, _| level * u16::from(x % 2 == 0));
            bench.send(&picture, |_| true);
            bench.send(&picture, |_| true).mode.h_dots
        });
        assert_eq!(h_dots, expected);
    }
}

#[test]
fn line_classes_and_weak_lines_must_pass_their_thresholds() {
    for (percent, enough) in [(33, 6), (50, 10), (66, 12)] {
        let keys = format!("polarity.class_percent={percent} polarity.weak_lines=4");
        let config = classic(6, 8, &format!("{keys} video.pixels_per_clock=4"));
        let phase = |shades: [u16; 2], cells: [usize; 2], steps| {
            let level =
                |x, y: usize| if x < cells[y % 2] && y <= steps { shades[y % 2] } else { 128 };
            answer(&config, levels(&config, level)).1
        };
        let around = [enough - 1, enough, enough + 1];
        assert_eq!(around.map(|cells| phase([192, 63], [cells, 18], 5)), [1, 2, 2]);
        assert_eq!(around.map(|cells| phase([192, 63], [18, cells], 5)), [1, 2, 2]);
        assert_eq!([191, 192, 193].map(|white| phase([white, 0], [18; 2], 5)), [1, 2, 2]);
        assert_eq!([62, 63, 64].map(|black| phase([black, 255], [18; 2], 5)), [2, 2, 1]);
        assert_eq!([3, 4, 5].map(|steps| phase([255, 0], [18; 2], steps)), [1, 1, 2]);
    }
}

#[test]
fn dinv_answers_stripes_and_checkerboards_with_pol2_and_h2() {
    let patterns: [fn(usize, usize) -> bool; 4] =
        [|x, _| x % 2 == 0, |x, _| x / 3 % 2 == 0, |x, y| (x / 3 + y) % 2 == 0, |_, y| y % 2 == 0];
    let (on, off) = (classic(8, 8, "polarity.dinv=on"), classic(8, 8, ""));
    assert_eq!(patterns.map(|pattern| answer(&on, lit(&on, pattern))), [(2, 2); 4]);
    let plain = patterns.map(|pattern| answer(&off, lit(&off, pattern)));
    assert_eq!(plain, [(1, 1), (1, 1), (1, 1), (1, 2)]);

    // Of 24 cells, the first 1 or 3 have no neighbour, and 13 more must oppose theirs.
    for distance in [1, 3] {
        let phase = |opposed: usize, lines| {
            let striped = |x, y| x < distance + opposed && y < lines;
            let level = |x, y| if striped(x, y) { 255 * (x / distance % 2) as u16 } else { 128 };
            answer(&on, levels(&on, level)).1
        };
        assert_eq!([11, 12, 13].map(|opposed| phase(opposed, 5)), [1, 1, 2]);
        assert_eq!([3, 4, 5].map(|lines| phase(13, lines)), [1, 1, 2]);
    }
}

#[test]
fn impossible_keys_are_refused_with_the_fix() {
    let refusal = |keys: &str| {
        Config::parse(&format!("video.width=8 video.height=8 {keys}")).unwrap_err().to_string()
    };
    assert!(refusal("polarity.anti_sticking=on polarity.v_dots=1").ends_with("v_dots = 2"));
    assert!(refusal("polarity.th1=65 polarity.th1_form=top-bits").contains("a multiple of 64"));
    assert!(refusal("polarity.th1=256").contains("from 0 to 255"));
}
