//! `report.json`.

use super::figure::{FIGURES, rounded};
use crate::{
    panel::Panel,
    simulation::{Frame, Input, Recording},
};
use serde_json::{Value, json};
use tcon_sim::glass::Figures;

pub fn report(panel: &Panel, input: &Input, recording: &Recording) -> Value {
    let mut report = json!({ "panel": panel.name, "input": input.names });
    add_run(&mut report, panel, recording);
    report
}

/// Adds the keys of one run to the object `to`.
pub fn add_run(to: &mut Value, panel: &Panel, recording: &Recording) {
    let judgement = recording.judgement.as_ref();
    to["engine"] = recording.engine.name().into();
    to["mismatches"] = recording.outcome.mismatches.into();
    to["relocks"] = recording.outcome.relocks.into();
    to["rows_on_together"] = recording.outcome.rows_on_together.into();
    to["rows_on_during_soe"] = recording.outcome.rows_on_during_soe.into();
    let damage = recording.outcome.damage.iter();
    to["damage"] = damage
        .map(|hit| json!({ "frame": hit.frame, "cells": hit.cells, "rows": hit.rows }))
        .collect();
    add_figures(to, judgement.map(|judgement| &judgement.figures));
    to["feed_through_mv"] = judgement.map(|_| panel.glass.feed_through_mv).into();
    to["judged_frames"] = judgement.map(|judgement| judgement.frames).into();
    to["frames"] = recording.frames.iter().map(frame).collect();
}

fn frame(frame: &Frame) -> Value {
    let mut object = json!({
        "h_dots": frame.mode.h_dots,
        "phase": frame.mode.phase,
        "anti_sticking": frame.mode.anti_sticking,
        "mismatches": frame.mismatches,
        "link_toggles": frame.link_toggles,
    });
    if let Some(toggles) = frame.plain_toggles {
        object["link_toggles_without_inversion"] = toggles.into();
    }
    add_figures(&mut object, frame.figures.as_ref());
    object
}

fn add_figures(to: &mut Value, figures: Option<&Figures>) {
    let mut add = |key: &str, of: fn(&Figures) -> f64| {
        to[key] = figures.map(|figures| rounded(of(figures), 6)).into();
    };
    FIGURES.iter().for_each(|figure| add(figure.key, figure.of));
    add("vcom_peak_mv", |all| all.vcom_peak_mv);
    add("modulation_percent", |all| all.modulation_percent);
    add("swing_v", |all| all.swing_v);
}
