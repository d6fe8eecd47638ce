//! Bus inversion at the pins of the transmitter and the restorer.

use tcon_hdl::bus::{Format, Inverter, Restorer, Tie, Transmitter};
use tcon_sim::circuit::{Circuit, Simulator};

const TIES: [Tie; 3] = [Tie::Invert, Tie::Keep, Tie::HoldFlag];

/// What the wires hold in one bit time, wire 0 first, and the flag.
type Sent = (Vec<bool>, bool);

fn bits(text: &str) -> Vec<bool> {
    text.chars().map(|digit| digit == '1').collect()
}

fn changes(a: &[bool], b: &[bool]) -> usize {
    a.iter().zip(b).filter(|(a, b)| a != b).count()
}

/// The cells of the pixels that these words make up: each wire has neighbouring bits, top first.
fn cells_of(format: &Format, words: &[Vec<bool>]) -> Vec<u64> {
    let pixel = |words: &[Vec<bool>]| {
        let written: Vec<bool> =
            (0..format.wires()).flat_map(|wire| words.iter().map(move |word| word[wire])).collect();
        let number = |bits: &[bool]| bits.iter().fold(0, |sum, bit| 2 * sum + u64::from(*bit));
        written.chunks(format.bits).map(number).collect::<Vec<_>>()
    };
    words.chunks(format.ratio).flat_map(pixel).collect()
}

/// The rule itself, one word at a time against what is on the wires.
fn serial_rule(tie: Tie, words: &[Vec<bool>]) -> Vec<Sent> {
    let mut bus = (vec![false; words[0].len()], false);
    let send = |word: &Vec<bool>| {
        let flag = match (2 * changes(word, &bus.0)).cmp(&word.len()) {
            std::cmp::Ordering::Equal => tie == Tie::Invert || (tie == Tie::HoldFlag && bus.1),
            order => order.is_gt(),
        };
        bus = (word.iter().map(|bit| bit ^ flag).collect(), flag);
        bus.clone()
    };
    words.iter().map(send).collect()
}

fn random_words(format: &Format, count: usize, seed: u64) -> Vec<Vec<bool>> {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..count).map(|_| (0..format.wires()).map(|_| random.bool()).collect()).collect()
}

/// Sends `words` in lines of `line` clocks with `gap` clocks between them, and gives what was on
/// the bus. It checks the latency, that the wires hold in the gaps, and the restored pixels.
fn send(
    format: &Format,
    pixels_per_clock: usize,
    simulator: Simulator,
    words: &[Vec<bool>],
    (line, gap): (usize, usize),
) -> Vec<Sent> {
    let mut near = Circuit::new(Transmitter::new(format, pixels_per_clock), simulator).unwrap();
    let mut far = Circuit::new(Restorer::new(format), simulator).unwrap();
    let [clock, bus_clock] = ["clock", "bus_clock"].map(|name| near.clock(name).unwrap());
    let [valid, line_start] = ["valid", "line_start"].map(|name| near.input(name).unwrap());
    let links = ["wires", "flag", "start"]
        .map(|name| (near.output(name).unwrap(), far.input(name).unwrap()));
    let (far_clock, far_valid) = (far.clock("clock").unwrap(), far.output("valid").unwrap());
    let (inputs, outputs) = (near.inputs("cells"), far.outputs("cells"));

    let cells = cells_of(format, words);
    let mut clocks = Vec::new();
    for line in cells.chunks(3 * pixels_per_clock * line) {
        clocks.extend(line.chunks(3 * pixels_per_clock).enumerate().map(Some));
        clocks.extend(vec![None; gap]);
    }
    let (mut sent, mut restored, mut before) = (Vec::new(), Vec::new(), (0, 0));
    for now in 0..clocks.len() + Inverter::LATENCY {
        let entering = clocks.get(now).copied().flatten();
        near.set(valid, entering.is_some().into());
        near.set(line_start, matches!(entering, Some((0, _))).into());
        for (j, input) in inputs.iter().enumerate() {
            near.set(*input, entering.map_or(0x5a5a, |(_, cells)| cells[j]));
        }
        let leaving = now.checked_sub(Inverter::LATENCY).and_then(|then| clocks[then]);
        let words_per_clock = pixels_per_clock * format.ratio;
        for word in 0..words_per_clock {
            near.tick(if word + 1 == words_per_clock { clock | bus_clock } else { bus_clock })
                .unwrap();
            let [wires, flag, start] = links.map(|(from, to)| {
                far.set(to, near.get(from));
                near.get(from)
            });
            far.tick(far_clock).unwrap();
            assert_eq!(start == 1, word == 0 && matches!(leaving, Some((0, _))));
            if leaving.is_none() {
                assert_eq!((wires, flag), before, "the wires hold between lines");
                continue;
            }
            before = (wires, flag);
            sent.push((
                (0..format.wires()).map(|wire| wires >> wire & 1 == 1).collect(),
                flag == 1,
            ));
            if far.get(far_valid) == 1 {
                restored.extend(outputs.iter().map(|cell| far.get(*cell)));
            }
        }
    }
    assert!(restored == cells, "{format:?}: the restored pixels differ");
    sent
}

fn worked_tables(simulator: Simulator) {
    let two_to_one = [
        ("101000100100", false, "101000100100"),
        ("110100111010", true, "001011000101"),
        ("110111010110", true, "001000101001"),
        ("010110011001", true, "101001100110"),
    ];
    let four_to_one = [
        ("110100", true, "001011"),
        ("100111", true, "011000"),
        ("000010", true, "111101"),
        ("110100", false, "110100"),
        ("101001", true, "010110"),
    ];
    for (ratio, table) in [(2, &two_to_one[..]), (4, &four_to_one[..])] {
        let format = Format::new(8, ratio, Tie::Invert).unwrap();
        let mut words: Vec<_> = table.iter().map(|row| bits(row.0)).collect();
        words.resize(2 * ratio, vec![false; format.wires()]);
        let expected: Vec<Sent> = table.iter().map(|row| (bits(row.2), row.1)).collect();
        assert_eq!(send(&format, 1, simulator, &words, (2, 1))[..table.len()], expected);
    }
}

fn every_format(simulator: Simulator, formats: &[(usize, usize, usize)], ties: &[Tie]) {
    for (seed, &(bits, ratio, pixels_per_clock)) in formats.iter().enumerate() {
        for &tie in ties {
            let format = Format::new(bits, ratio, tie).unwrap();
            let words = random_words(&format, 256, seed as u64);
            let sent = send(&format, pixels_per_clock, simulator, &words, (5, 1 + seed % 3));
            assert!(sent == serial_rule(tie, &words), "{format:?}, {pixels_per_clock} a clock");
        }
    }
}

#[test]
fn the_worked_tables_come_out_of_the_rtl() {
    worked_tables(Simulator::Rust);
}

#[test]
#[ignore = "needs iverilog"]
fn the_worked_tables_come_out_of_both_emitters() {
    for simulator in [Simulator::Icarus, Simulator::IcarusStock] {
        worked_tables(simulator);
        every_format(simulator, &[(6, 2, 2), (16, 1, 1), (8, 8, 4)], &[Tie::HoldFlag]);
    }
}

#[test]
fn the_selector_chain_equals_the_serial_rule_in_every_format() {
    let panels = [(6, 2, 1), (8, 2, 1), (8, 4, 1), (8, 2, 2), (8, 4, 4), (10, 2, 2), (12, 4, 1)];
    every_format(Simulator::Rust, &panels, &TIES);
    let general = [(1, 1, 1), (2, 2, 2), (4, 2, 1), (8, 8, 1), (16, 1, 1), (16, 4, 2), (16, 16, 1)];
    every_format(Simulator::Rust, &general, &TIES);
}

#[test]
fn wire_0_carries_r7_then_r6_and_the_last_wire_b1_then_b0() {
    let format = Format::new(8, 2, Tie::Invert).unwrap();
    let words = [bits("100000000000"), bits("000000000001")];
    assert_eq!(cells_of(&format, &words), [0x80, 0, 0x01]);
    let sent = send(&format, 1, Simulator::Rust, &words, (1, 1));
    assert_eq!(sent, words.map(|word| (word, false)));
}

#[test]
fn random_data_toggles_as_often_as_theory_says() {
    let figures = [
        (2, Tie::HoldFlag, 5.034),
        (2, Tie::Invert, 5.121),
        (4, Tie::HoldFlag, 2.406),
        (4, Tie::Invert, 2.514),
    ];
    for (ratio, tie, theory) in figures {
        let format = Format::new(8, ratio, tie).unwrap();
        let words = random_words(&format, 60_000, 1);
        let sent = send(&format, 1, Simulator::Rust, &words, (1000, 1));
        let mut toggles = 0;
        for pair in sent.windows(2) {
            let wires = changes(&pair[0].0, &pair[1].0);
            assert!(2 * wires <= format.wires());
            toggles += wires + usize::from(pair[0].1 != pair[1].1);
        }
        let mean = toggles as f64 / (sent.len() - 1) as f64;
        println!("{} wires, {tie:?}: {mean:.3} toggles a word", format.wires());
        // Three standard errors.
        assert!((mean - theory).abs() < 0.015, "{format:?}: {mean} toggles a word");
    }
}
