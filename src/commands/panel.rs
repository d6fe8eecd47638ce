use super::Verdict;
use crate::{
    out,
    panel::{Description, Panel, PanelArguments, print},
};
use anyhow::Result;
use serde_json::json;
use std::path::PathBuf;
use tcon_hdl::Config;

/// Print a panel with every key resolved, as a panel file
#[derive(clap::Args)]
pub struct Arguments {
    /// The same as --panel
    #[arg(value_name = "P", conflicts_with = "panel", required_unless_present = "panel")]
    name: Option<String>,
    #[command(flatten)]
    panel: PanelArguments,
    /// Print JSON instead
    #[arg(long)]
    json: bool,
    /// Accepted as by the other commands; nothing is written there
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

impl Arguments {
    pub fn run(self) -> Result<Verdict> {
        let (name, description) = self.panel.describe(self.name.as_deref().unwrap_or_default())?;
        let panel = Panel::resolve(name, description.settings())?;
        let (video, link) = (panel.config.video(), panel.config.link());
        if self.json {
            let mut json = print::json(&panel);
            json["rates"] = json!({
                "frame_hz": video.frame_hz(),
                "pixel_domain_hz": video.clock_hz(),
                "lane_bps": link.lane_rate_bps,
            });
            json["modes"] = description.modes.iter().map(ToString::to_string).collect();
            out::print(&format!("{json:#}"))?;
        } else {
            let remarks = [rates(&panel.config), modes(&description)].concat();
            out::print(&print::toml(&panel, &remarks))?;
        }
        Ok(Verdict::Passed)
    }
}

fn rates(config: &Config) -> Vec<String> {
    let (video, link) = (config.video(), config.link());
    vec![
        format!("{}×{} at {:.2} Hz", video.width, video.height, video.frame_hz()),
        format!(
            "Pixel domain: {:.3} MHz, {} to a clock",
            video.clock_hz() / 1e6,
            video.pixels_per_clock
        ),
        format!(
            "Link: {} × {:.2} Mb/s, in packets of {} bits",
            config.driver().count,
            link.lane_rate_bps / 1e6,
            link.packet_bits
        ),
    ]
}

fn modes(description: &Description) -> Vec<String> {
    if description.modes.len() < 2 {
        return Vec::new();
    }
    let lines = description.modes.iter().enumerate().map(|(index, mode)| {
        let mark = if index == description.chosen { " (in use)" } else { "" };
        format!("  --mode {}: {mode}{mark}", index + 1)
    });
    [String::new(), "Modes:".into()].into_iter().chain(lines).collect()
}
