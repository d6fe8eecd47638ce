use super::Verdict;
use crate::{out, text};
use anyhow::{Context, Result, ensure};
use std::path::PathBuf;
use tcon_hdl::frc::Table;

/// Check an FRC table against the three rules, and print it as a table file
#[derive(clap::Args)]
pub struct Arguments {
    /// balanced, classic-1 to classic-6, or a table file
    #[arg(default_value = "balanced")]
    table: PathBuf,
    /// The panel's polarity.v_dots, which picks the form of `balanced`
    #[arg(long, value_name = "N", default_value_t = 2)]
    v_dots: usize,
}

impl Arguments {
    pub fn run(self) -> Result<Verdict> {
        let name = self.table.display().to_string();
        let table = match Table::built_in(&name, self.v_dots) {
            Some(table) => table,
            None => {
                ensure!(
                    self.table.exists(),
                    "{name}: no such table; use {} or a file",
                    Table::NAMES
                );
                Table::parse(&text::read(&self.table)?).context(name)?
            }
        };
        out::print(&table.to_string())?;
        Ok(Verdict::Passed)
    }
}
