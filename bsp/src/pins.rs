//! Gives each port of a top a ball, and writes that down for nextpnr.
//!
//! A port's name says what it needs: the board's fixed wiring has a port each, `lanes_*` take LVDS
//! pairs where there are any, and the rest take the free pins in order.

use crate::{
    board::{Board, Pin},
    chip::Family,
    flow::Clock,
};
use tcon_hdl::verilog::Port;

/// One bit of a port, on its ball.
#[derive(Clone, Debug)]
pub(crate) struct Placement {
    port: String,
    pin: Pin,
    kind: Kind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Plain,
    Lane,
    Lvds,
    LvdsInput,
    PulledUp,
    PulledDown,
}

/// Places `ports`, or says what is lacking. `geared` lanes need one side's edge clock.
pub(crate) fn place(board: &Board, ports: &[Port], geared: bool) -> Result<Vec<Placement>, String> {
    let is_lane = |port: &&Port| port.name.starts_with("lanes_");
    let lanes: Vec<&Port> = ports.iter().filter(is_lane).collect();
    let mut free = free_pins(board)?;
    let (lane_pins, lane_kind) = match board.lvds.is_empty() {
        true => (&free, Kind::Lane),
        false => (&board.lvds, Kind::Lvds),
    };
    let lane_pins = if geared { fuller_side(board, lane_pins) } else { lane_pins.clone() };
    if lane_pins.len() < lanes.len() {
        let what = if lane_kind == Kind::Lvds { "LVDS pairs" } else { "pins" };
        let place = if geared { " with 4:1 gearing on one side of the chip" } else { "" };
        return Err(format!(
            "it needs {} {what}{place}, and the board has {}",
            lanes.len(),
            lane_pins.len()
        ));
    }
    let lane =
        |(port, pin): (&&Port, Pin)| Placement { port: port.name.clone(), pin, kind: lane_kind };
    let mut placed: Vec<Placement> = lanes.iter().zip(lane_pins).map(lane).collect();
    let offered = free.len();
    free.retain(|pin| placed.iter().all(|lane| lane.pin.ball != pin.ball));
    place_input_pairs(board, ports, geared, &mut placed, &mut free)?;
    let rest: Vec<&Port> =
        ports.iter().filter(|port| placed.iter().all(|each| each.port != port.name)).collect();

    let (mut free, mut lacking) = (free.into_iter(), 0);
    for port in rest {
        for bit in 0..port.width {
            let name =
                if port.width == 1 { port.name.clone() } else { format!("{}[{bit}]", port.name) };
            match wired(board, &port.name).cloned().or_else(|| free.next()) {
                Some(pin) => placed.push(Placement { port: name, pin, kind: kind(&port.name) }),
                None => lacking += 1,
            }
        }
    }
    match lacking {
        0 => Ok(placed),
        _ => Err(format!("it needs {} free pins, and the board has {offered}", offered + lacking)),
    }
}

/// Gives a serial input's clock and `pairs_*` the last pairs of one side. That is not the side
/// of `geared` lanes, as nextpnr would give both edge clocks the same divider.
fn place_input_pairs(
    board: &Board,
    ports: &[Port],
    geared: bool,
    placed: &mut Vec<Placement>,
    free: &mut Vec<Pin>,
) -> Result<(), String> {
    let mut names: Vec<&str> = ports.iter().map(|port| port.name.as_str()).collect();
    names.retain(|name| name.starts_with("pairs_"));
    if names.is_empty() {
        return Ok(());
    }
    names.push("video_clock");
    let is_free = |name| free.iter().any(|pin| pin.ball.name == name);
    let mut pairs = board.lvds.clone();
    pairs.extend(free.iter().filter(|pin| pin.ball.negative.is_some_and(is_free)).cloned());
    let side = |pin: &Pin| board.chip.side(pin.ball);
    let clash = |a: &Pin, b: &Pin| a.ball == b.ball || (geared && side(a) == side(b));
    pairs.retain(|pin| !placed.iter().any(|lane| clash(&lane.pin, pin)));
    let pairs = fuller_side(board, &pairs);
    let Some(spare) = pairs.len().checked_sub(names.len()) else {
        let (needed, left) = (names.len(), pairs.len());
        return Err(format!(
            "the input needs {needed} pairs on one side of the chip, and {left} are left"
        ));
    };
    for (name, pin) in names.into_iter().zip(&pairs[spare..]) {
        free.retain(|each| each.ball != pin.ball && Some(each.ball.name) != pin.ball.negative);
        placed.push(Placement { port: name.into(), pin: pin.clone(), kind: Kind::LvdsInput });
    }
    Ok(())
}

/// The board's free pins, less the one that the PLL takes over.
fn free_pins(board: &Board) -> Result<Vec<Pin>, String> {
    let pll_balls = &board.chip.package.pll_balls;
    let inputs =
        ["oscillator", "reset_n_0", "serial_in_0", "video_clock"].map(|port| wired(board, port));
    let taken =
        pll_balls.iter().find(|ball| inputs.iter().flatten().all(|pin| pin.ball.name != *ball));
    if taken.is_none() && !pll_balls.is_empty() {
        return Err(format!(
            "no PLL can be placed while balls {} are both inputs",
            pll_balls.join(" and ")
        ));
    }
    Ok(board
        .pins
        .iter()
        .filter(|pin| taken.is_none_or(|ball| ball != pin.ball.name))
        .cloned()
        .collect())
}

fn fuller_side(board: &Board, pins: &[Pin]) -> Vec<Pin> {
    let side = |pin: &Pin| board.chip.side(pin.ball);
    let beside = |pin: &Pin| pins.iter().filter(|each| side(each) == side(pin)).cloned().collect();
    pins.iter()
        .rev()
        .filter(|pin| side(pin).is_some())
        .map(beside)
        .max_by_key(Vec::len)
        .unwrap_or_default()
}

fn wired<'a>(board: &'a Board, port: &str) -> Option<&'a Pin> {
    match port {
        "oscillator" => Some(&board.clock),
        "video_clock" => board.video_clock.as_ref(),
        "reset_n_0" => board.reset.as_ref(),
        "serial_in_0" => board.serial.as_ref().map(|[input, _]| input),
        "serial_out_0" => board.serial.as_ref().map(|[_, output]| output),
        _ => board.leds.get(port.strip_prefix("leds_")?.parse::<usize>().ok()?),
    }
}

fn kind(port: &str) -> Kind {
    let pulled_up = ["reset_n", "serial_in", "scl", "sda", "driver_s", "lock_in", "ddc_"];
    match port {
        "test" => Kind::PulledDown,
        _ if pulled_up.iter().any(|start| port.starts_with(start)) => Kind::PulledUp,
        _ => Kind::Plain,
    }
}

/// A PCF file for the iCE40, or an LPF file for the ECP5.
pub(crate) fn constraints(family: Family, placed: &[Placement], clocks: &[Clock]) -> String {
    let mut lines = Vec::new();
    for Clock { net, hz, .. } in clocks {
        lines.push(match family {
            Family::Ice40 => format!("set_frequency {net} {:.4}", hz / 1e6),
            Family::Ecp5 => format!("FREQUENCY NET \"{net}\" {:.4} MHZ;", hz / 1e6),
        });
    }
    lines.push(String::new());
    for Placement { port, pin, kind } in placed {
        let ball = pin.ball.name;
        let line = match family {
            Family::Ice40 if *kind == Kind::PulledUp => format!("set_io -pullup yes {port} {ball}"),
            Family::Ice40 => format!("set_io {port} {ball}"),
            Family::Ecp5 => {
                let buffer = match kind {
                    Kind::Plain => "LVCMOS33",
                    Kind::Lane => "LVCMOS33 SLEWRATE=FAST",
                    Kind::Lvds => "LVDS",
                    Kind::LvdsInput => "LVDS DIFFRESISTOR=100",
                    Kind::PulledUp => "LVCMOS33 PULLMODE=UP",
                    Kind::PulledDown => "LVCMOS33 PULLMODE=DOWN",
                };
                format!(
                    "LOCATE COMP \"{port}\" SITE \"{ball}\"; IOBUF PORT \"{port}\" IO_TYPE={buffer};"
                )
            }
        };
        let negative = pin.ball.negative.filter(|_| matches!(kind, Kind::Lvds | Kind::LvdsInput));
        let remarks: Vec<String> = (pin.header.iter().map(|header| format!("header {header}")))
            .chain(negative.map(|ball| format!("negative on {ball}")))
            .collect();
        lines.push(if remarks.is_empty() {
            line
        } else {
            format!("{line}  # {}", remarks.join(", "))
        });
    }
    format!("# Generated by tcon. Change the board file, not this one.\n\n{}\n", lines.join("\n"))
}
