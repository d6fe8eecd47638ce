use super::Verdict;
use crate::{out, panel::PanelArguments};
use anyhow::Result;

/// Print a panel's resolved description
#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    panel: PanelArguments,
}

impl Arguments {
    pub fn run(self) -> Result<Verdict> {
        for entry in self.panel.load("tiny")?.settings.resolved() {
            out::print(&format!("{} = {}", entry.key, entry.value))?;
        }
        Ok(Verdict::Passed)
    }
}
