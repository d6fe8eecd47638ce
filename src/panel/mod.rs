//! From `--panel` and `--set` to a checked panel.

use anyhow::{Result, bail};
use tcon_hdl::{
    Config,
    settings::{Origin, Settings},
};
use tcon_sim::engine::Channel;

/// The flags of every command that takes a panel.
#[derive(clap::Args, Clone, Default)]
pub struct PanelArguments {
    /// A preset or a panel file
    #[arg(long, value_name = "P")]
    pub panel: Option<String>,
    /// Change one key of the panel; repeatable
    #[arg(long, value_name = "KEY=VALUE")]
    pub set: Vec<String>,
}

/// A panel with every key read.
pub struct Panel {
    /// The preset's or the file's name.
    pub name: String,
    pub config: Config,
    pub channel: Channel,
    pub settings: Settings,
}

impl PanelArguments {
    /// The name of the panel, and the keys that the user gave.
    pub fn settings(&self, default: &str) -> Result<(String, Settings)> {
        let name = self.panel.as_deref().unwrap_or(default);
        let mut settings = Settings::parse(match name {
            "tiny" => "video.width=24 video.height=18 driver.count=2",
            "fhd60" => "video.width=1920 video.height=1080 video.h_total=2200 video.v_total=1125",
            _ => bail!("{name}: no such preset"),
        })?;
        for pair in &self.set {
            settings.assign(pair, &Origin::named("--set"))?;
        }
        Ok((name.into(), settings))
    }

    /// The panel, or the preset `default` if the user named none.
    pub fn load(&self, default: &str) -> Result<Panel> {
        let (name, settings) = self.settings(default)?;
        Panel::resolve(name, settings)
    }
}

impl Panel {
    pub fn resolve(name: String, mut settings: Settings) -> Result<Self> {
        let config = Config::resolve(&mut settings)?;
        let channel = Channel::resolve(&mut settings)?;
        settings.refuse_unknown()?;
        Ok(Self { name, config, channel, settings })
    }
}
