//! Refuses, before the slow work, a result that would replace one of the user's inputs.

use super::Input;
use crate::panel::Panel;
use anyhow::{Result, ensure};
use std::path::{Path, PathBuf};

/// Every file that a run reads: its pictures, its panel file and the files that the panel names.
pub fn inputs(panel: &Panel, input: &Input) -> Vec<PathBuf> {
    // `/dev/stdin` leads to the file that was redirected.
    let pictures = input.files.iter().map(|file| match file.to_str() {
        Some("-") => "/dev/stdin".into(),
        _ => file.clone(),
    });
    let all = pictures.chain(panel.files());
    all.filter_map(|path| path.canonicalize().ok()).collect()
}

/// Fails if `target`, which `flag` chose, is one of `inputs` or is no plain file.
pub fn check(target: &Path, flag: &str, inputs: &[PathBuf]) -> Result<()> {
    let name = target.display();
    let is_input = target.canonicalize().is_ok_and(|target| inputs.contains(&target));
    ensure!(
        !is_input,
        "{name}: it is an input, and a result would replace it; choose another {flag}"
    );
    ensure!(
        target.is_file() || !target.exists(),
        "{name}: it is no plain file, and a result would replace it; choose another {flag}"
    );
    Ok(())
}

/// [`check`] for each entry of the folder `out` whose name is that of a result.
pub fn check_folder(
    out: &Path,
    is_result: impl Fn(&str) -> bool,
    inputs: &[PathBuf],
) -> Result<()> {
    let entries = out.read_dir().into_iter().flatten().flatten();
    entries
        .filter(|entry| entry.file_name().to_str().is_some_and(&is_result))
        .try_for_each(|entry| check(&entry.path(), "--out", inputs))
}
