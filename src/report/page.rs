//! `report.html`.

use super::{
    figure::{FIGURES, counted, mode_name},
    html::{self, PICTURE_SIDE, figure, grid, image, section},
    raster::{self, FULL_ERROR},
    svg,
};
use crate::{
    panel::Panel,
    simulation::{Closeup, Frame, Input, Judgement, Recording},
};
use anyhow::Result;
use tcon_sim::{
    engine::Engine,
    glass::{Map, Row},
};

/// The least that the flicker and DC maps show in full, so that a harmless trace stays dark.
pub const FULL_FLICKER_PERCENT: f64 = 5.0;
pub const FULL_DC_MV: f64 = 500.0;

pub fn report(panel: &Panel, input: &Input, recording: &Recording) -> Result<String> {
    let body = [
        format!("<p>{}</p>\n", verdict(recording)),
        recording.judgement.as_ref().map(|judgement| cards(panel, judgement)).unwrap_or_default(),
        pictures(panel, recording)?,
        polarity(panel, recording),
        per_frame(recording),
        per_line(recording),
        timing(recording),
    ];
    Ok(html::page("sim", panel, input, recording.frames.len(), &body.concat()))
}

fn verdict(recording: &Recording) -> String {
    if recording.engine == Engine::Model {
        return "The model engine is the reference itself, so no RTL was checked.".into();
    }
    let outcome = &recording.outcome;
    format!(
        r#"<span class="{}">{} from the reference</span> on the {} engine, with {}."#,
        if outcome.mismatches == 0 { "good" } else { "bad" },
        match outcome.mismatches {
            0 => "No cell differs".into(),
            1 => "1 cell differs".into(),
            count => format!("{count} cells differ"),
        },
        recording.engine.name(),
        counted(outcome.relocks as usize, "relock")
    )
}

fn cards(panel: &Panel, judgement: &Judgement) -> String {
    let cards = FIGURES.iter().map(|figure| {
        let (label, value, unit) = (figure.label, figure.text(&judgement.figures), figure.unit);
        format!(r#"<div class="card">{label}<b>{value} <small>{unit}</small></b></div>"#)
    });
    format!(
        "{}<p>Simulated, over the last {}. DC is the mean since the first frame, without the {} mV \
         of feed-through that every cell has.</p>\n",
        grid("six", &cards.collect::<Vec<_>>()),
        counted(judgement.frames, "frame"),
        panel.glass.feed_through_mv
    )
}

fn pictures(panel: &Panel, recording: &Recording) -> Result<String> {
    let (wanted, seen, gamma) = (&recording.wanted, &recording.seen, panel.glass.gamma);
    let (shape, block) = ((seen.width, seen.height), raster::block(seen, PICTURE_SIDE));
    let mut pair = Vec::new();
    for (name, light) in [("Input", wanted), ("Seen", seen)] {
        let mut images = image(&raster::picture(light, gamma, block), shape, name)?;
        let mut note = "";
        if block > 1 {
            let detail = raster::middle(light, gamma, 64, 8);
            let shape = (detail.width() as usize, detail.height() as usize);
            images += &image(&detail, shape, &format!("{name}, enlarged"))?;
            note = "and its middle, pixel by pixel";
        }
        pair.push(figure(name, note, &images));
    }
    let Some(judgement) = &recording.judgement else {
        let about = "The glass was left out, so the drivers' codes are seen as they are.";
        return Ok(section("Picture", about, "two", &pair));
    };
    let error = image(&raster::error(wanted, seen, gamma, block), shape, "Error")?;
    let map = |name: &str, map: &Map, least: f64, unit: &str| -> Result<String> {
        let full = map.worst().max(least);
        let note = format!("black is 0, pale yellow {full:.0} {unit}");
        Ok(figure(name, &note, &image(&raster::heat(map, full), shape, name)?))
    };
    let faults = [
        figure("Error", &format!("black is 0, pale yellow {FULL_ERROR} levels"), &error),
        map("Flicker", &judgement.flicker, FULL_FLICKER_PERCENT, "%")?,
        map("DC", &judgement.dc, FULL_DC_MV, "mV")?,
    ];
    let about = "The mean light of the last frames. Below it, where each fault lies; the error is cast, \
                 crosstalk and banding together.";
    Ok(section("Picture", about, "two", &pair) + &grid("three", &faults))
}

fn polarity(panel: &Panel, recording: &Recording) -> String {
    let top = (1 << panel.config.driver().bits) - 1;
    let map = |closeup: &Closeup| {
        let map = svg::polarity_map(&closeup.corner, top);
        figure(&format!("Frame {}", closeup.frame), &mode_name(closeup.mode), &map)
    };
    let about = "The top left cells, as read at the drivers' outputs. Brighter is a higher code.";
    section("Polarity", about, "two", &recording.closeups.iter().map(map).collect::<Vec<_>>())
}

fn per_frame(recording: &Recording) -> String {
    let plot = |name: &str, unit: &str, least: f64, value: &dyn Fn(&Frame) -> f64| {
        figure(name, unit, &svg::plot(&[("", recording.frames.iter().map(value).collect())], least))
    };
    let mut plots = vec![
        plot("Horizontal inversion", "dots", 1.0, &|frame| frame.mode.h_dots as f64),
        plot("Phase", "POL1 or POL2", 1.0, &|frame| frame.mode.phase as f64),
        plot("Anti-sticking", "1 is on", 1.0, &|frame| u8::from(frame.mode.anti_sticking).into()),
    ];
    for each in FIGURES.iter().filter(|_| recording.judgement.is_some()) {
        let least = if each.unit == "mW" { 1e-4 } else { 0.5 };
        let value = |frame: &Frame| frame.figures.as_ref().map_or(0.0, each.of);
        plots.push(plot(each.label, each.unit, least, &value));
    }
    let plain: Vec<f64> =
        recording.frames.iter().filter_map(|frame| Some(frame.plain_toggles? as f64)).collect();
    if !plain.is_empty() {
        let sent = recording.frames.iter().map(|frame| frame.link_toggles as f64).collect();
        let plot = svg::plot(&[("earlier", plain), ("last", sent)], 1.0);
        plots.push(figure("Bus", "toggles with the flag; orange is without inversion", &plot));
    } else if recording.frames.iter().any(|frame| frame.link_toggles > 0) {
        plots.push(plot("Link", "toggles", 1.0, &|frame| frame.link_toggles as f64));
    }
    if recording.outcome.mismatches > 0 {
        plots.push(plot("Mismatches", "cells", 1.0, &|frame| frame.mismatches as f64));
    }
    section("Frame by frame", "The controller's choices, and what came of them.", "three", &plots)
}

fn per_line(recording: &Recording) -> String {
    let (Some(_), [.., last]) = (&recording.judgement, &recording.closeups[..]) else {
        return String::new();
    };
    let class = |closeup: &Closeup| if closeup.frame == last.frame { "last" } else { "earlier" };
    let plot = |name: &str, unit: &str, lines: usize, value: fn(&Row) -> f64| {
        let values = |closeup: &Closeup| closeup.rows.iter().take(lines).map(value).collect();
        let series: Vec<_> =
            recording.closeups.iter().map(|each| (class(each), values(each))).collect();
        figure(name, unit, &svg::plot(&series, 0.5))
    };
    let plots = [
        plot("Vcom", "mV as each gate closes", usize::MAX, |row| row.vcom_mv),
        plot("Vcom", "mV, the first lines", 16, |row| row.vcom_mv),
        plot("Swing", "V that a buffer supplies", usize::MAX, |row| row.swing_v),
    ];
    let legend = recording.closeups.iter().map(|closeup| {
        format!(r#"<span class="{}">━ frame {}</span> "#, class(closeup), closeup.frame)
    });
    section("Line by line", &legend.collect::<String>(), "three", &plots)
}

fn timing(recording: &Recording) -> String {
    let outcome = &recording.outcome;
    if outcome.traces.is_empty() {
        let about = format!(
            "The {} engine recorded no pins. <code>--engine verilator</code> draws a line's timing here.",
            recording.engine.name()
        );
        return section("Timing", &about, "", &[]);
    }
    let diagram = figure("Pins", "", &svg::timing(&outcome.traces, outcome.trace_ns));
    section("Timing", "Drawn from the simulation's own trace, in the first frame.", "", &[diagram])
}
