//! From `--panel` and `--set` to a checked panel.

mod file;
mod preset;
pub mod print;

use crate::text;
use anyhow::{Context, Result, bail};
use file::Keys;
use preset::PRESETS;
use std::path::Path;
use tcon_hdl::{
    Config,
    settings::{Origin, Settings, Value},
};
use tcon_sim::{engine::Channel, glass::Glass};

/// The flags of every command that takes a panel.
#[derive(clap::Args, Clone, Default)]
pub struct PanelArguments {
    /// A preset (tiny, xga, wxga, fhd60, fhd120, uhd60) or a panel file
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
    pub glass: Glass,
    pub settings: Settings,
}

impl PanelArguments {
    /// The name of the panel, and the keys that the user gave.
    pub fn settings(&self, default: &str) -> Result<(String, Settings)> {
        let name = self.panel.as_deref().unwrap_or(default);
        let changes = self.changes()?;
        let path = Path::new(name);
        let (keys, origin) = match PRESETS.iter().find(|each| each.0.eq_ignore_ascii_case(name)) {
            Some((name, text)) => {
                let mut keys = file::parse(text)?;
                preset::resize(&mut keys, &changes);
                (keys, Origin::named(name))
            }
            None if path.exists() => {
                (file::parse(&text::read(path)?).context(name.to_owned())?, Origin::file(path))
            }
            None => {
                let presets = PRESETS.map(|(name, _)| name).join(", ");
                bail!("{name}: no such file or preset; the presets are {presets}")
            }
        };
        let mut settings = Settings::default();
        settings.set_loader(text::read);
        for (keys, origin) in [(keys, origin), (changes, Origin::named("--set"))] {
            keys.into_iter().for_each(|(key, value)| settings.set(&key, value, &origin));
        }
        Ok((name.into(), settings))
    }

    /// The panel, or the preset `default` if the user named none.
    pub fn load(&self, default: &str) -> Result<Panel> {
        let (name, settings) = self.settings(default)?;
        Panel::resolve(name, settings)
    }

    /// The keys of `--set`. The last of two for one key wins.
    fn changes(&self) -> Result<Keys> {
        let change = |pair: &String| {
            let (key, value) = pair.split_once('=').with_context(|| {
                format!("--set: {pair:?} has no `=`; write key=value, as in driver.bits=6")
            })?;
            Ok((key.trim().to_lowercase(), Value::parse(value)))
        };
        self.set.iter().map(change).collect()
    }
}

impl Panel {
    pub fn resolve(name: String, mut settings: Settings) -> Result<Self> {
        let config = Config::resolve(&mut settings)?;
        let channel = Channel::resolve(&mut settings)?;
        let glass = Glass::resolve(&mut settings, &config)?;
        settings.refuse_unknown()?;
        Ok(Self { name, config, channel, glass, settings })
    }
}
