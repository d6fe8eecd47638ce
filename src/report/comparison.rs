//! The table of `tcon compare`, `compare.json` and `compare.html`.

use super::{
    figure::{FIGURES, Figure, mode_name},
    html::{self, figure, image, section},
    json,
    page::{FULL_DC_MV, FULL_FLICKER_PERCENT},
    raster::{self, FULL_ERROR},
};
use crate::{
    panel::Panel,
    simulation::{Input, Method, Recording},
};
use anyhow::{Context, Result};
use image::RgbImage;
use serde_json::{Value, json};
use std::cmp::Ordering;
use tcon_sim::glass::Figures;

/// The longest side of each method's pictures.
const SIDE: usize = 480;

/// What is kept of one method's run.
pub struct Entry {
    pub label: String,
    pub figures: Figures,
    pub mismatches: u64,
    /// The controller's last choice, where it has one to make.
    pub choice: String,
    pub seen: RgbImage,
    /// Error, flicker and DC.
    maps: [RgbImage; 3],
    json: Value,
}

/// The same input under each method. Ours is the last.
#[derive(Default)]
pub struct Comparison {
    pub wanted: RgbImage,
    /// The panel's width and height.
    pub shape: (usize, usize),
    pub frames: usize,
    pub entries: Vec<Entry>,
}

impl Comparison {
    pub fn add(&mut self, method: &Method, panel: &Panel, recording: &Recording) -> Result<()> {
        let (wanted, seen, gamma) = (&recording.wanted, &recording.seen, panel.glass.gamma);
        let judgement = recording.judgement.as_ref().context("a comparison needs the glass")?;
        let block = raster::block(seen, SIDE);
        if self.entries.is_empty() {
            self.wanted = raster::picture(wanted, gamma, block);
            (self.shape, self.frames) = ((seen.width, seen.height), recording.frames.len());
        }
        let mut json = json!({ "name": method.name, "set": method.changes });
        json::add_run(&mut json, panel, recording);
        let chooses = !method.changes.iter().any(|change| change.ends_with("policy=fixed"));
        let last = recording.frames.last().filter(|_| chooses);
        self.entries.push(Entry {
            label: method.label.clone(),
            figures: judgement.figures,
            mismatches: recording.outcome.mismatches,
            choice: last.map(|frame| mode_name(frame.mode)).unwrap_or_default(),
            seen: raster::picture(seen, gamma, block),
            maps: [
                raster::error(wanted, seen, gamma, block),
                raster::heat(&judgement.flicker, FULL_FLICKER_PERCENT),
                raster::heat(&judgement.dc, FULL_DC_MV),
            ],
            json,
        });
        Ok(())
    }

    /// `Greater` if `entry` is plainly worse than ours in this figure, `Less` if plainly better.
    pub fn against_ours(&self, entry: &Entry, figure: &Figure) -> Ordering {
        let ours = self.entries.last().unwrap_or(entry);
        let [own, ours] = [entry, ours].map(|entry| (figure.of)(&entry.figures).abs());
        let unseen = match figure.unit {
            "mV" => 20.0,
            "%" => 1.0,
            _ => 0.0,
        };
        let plain = (own - ours).abs() > unseen + 0.1 * own.min(ours);
        if plain { own.total_cmp(&ours) } else { Ordering::Equal }
    }

    pub fn json(&self, panel: &Panel, input: &Input) -> Value {
        let methods: Vec<&Value> = self.entries.iter().map(|entry| &entry.json).collect();
        json!({ "panel": panel.name, "input": input.names, "methods": methods })
    }

    /// The table for a terminal.
    pub fn table(&self) -> String {
        let line = |first: &str, cell: &dyn Fn(&Figure) -> String, last: &str| {
            let cell = |each: &Figure| format!("{:>1$}", cell(each), each.label.len() + 2);
            let cells: String = FIGURES.iter().map(cell).collect();
            format!("{first:21}{cells}  {last}").trim_end().to_owned()
        };
        let mut lines = vec![
            line("Method", &|each| each.label.into(), "Ends in"),
            line("", &|each| each.unit.into(), ""),
        ];
        for entry in &self.entries {
            lines.push(line(&entry.label, &|each| each.text(&entry.figures), &entry.remark()));
        }
        lines.join("\n")
    }

    pub fn html(&self, panel: &Panel, input: &Input) -> Result<String> {
        let mut cards = vec![figure("Input", "", &image(&self.wanted, self.shape, "Input")?)];
        for entry in &self.entries {
            let mut content = image(&entry.seen, self.shape, &entry.label)?;
            content += "<div class=\"maps\">";
            for (map, name) in entry.maps.iter().zip(["error", "flicker", "DC"]) {
                content += &format!("<small>{}{name}</small>", image(map, self.shape, name)?);
            }
            cards.push(figure(&entry.label, &entry.remark(), &(content + "</div>")));
        }
        let about = format!(
            "Under each, where its faults lie. Black is 0; pale yellow is {FULL_ERROR} levels of \
             error, {FULL_FLICKER_PERCENT} % of flicker or {FULL_DC_MV} mV of DC."
        );
        let body = self.html_table() + &section("As seen", &about, "three", &cards);
        Ok(html::page("compare", panel, input, self.frames, &body))
    }

    fn html_table(&self) -> String {
        let mut table = String::from("<div class=\"card\"><table>\n<tr><th>Method");
        for each in &FIGURES {
            table += &format!("<th class=\"number\">{} <small>{}</small>", each.label, each.unit);
        }
        table += "<th>Ends in\n";
        for entry in &self.entries {
            table += &format!("<tr><td>{}", entry.label);
            for each in &FIGURES {
                let class = match self.against_ours(entry, each) {
                    Ordering::Greater => " bad",
                    Ordering::Less => " good",
                    Ordering::Equal => "",
                };
                table += &format!("<td class=\"number{class}\">{}", each.text(&entry.figures));
            }
            table += &format!("<td>{}\n", entry.remark());
        }
        table
            + "</table></div>\n<p>Simulated. <span class=\"bad\">Worse</span> and \
               <span class=\"good\">better</span> than ours. Column inversion's own fault, \
               vertical crosstalk, is outside the model.</p>\n"
    }
}

impl Entry {
    fn remark(&self) -> String {
        match self.mismatches {
            0 => self.choice.clone(),
            count => format!("{} MISMATCHES: {count}", self.choice).trim().into(),
        }
    }
}
