use super::Verdict;
use crate::out;
use anyhow::Result;
use clap::CommandFactory;

/// Print a shell's completion script
#[derive(clap::Args)]
pub struct Arguments {
    shell: clap_complete::Shell,
}

impl Arguments {
    pub fn run(self) -> Result<Verdict> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut crate::Arguments::command(), "tcon", &mut script);
        out::print(String::from_utf8(script)?.trim_end())?;
        Ok(Verdict::Passed)
    }
}
