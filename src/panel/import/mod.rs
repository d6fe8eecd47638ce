//! Timings from the descriptions that panels come with, recognised by their content.

mod cvt;
mod device_tree;
mod edid;
mod hex;
mod modeline;
#[cfg(test)]
mod tests;
mod timing;

use crate::text;
use anyhow::{Context, Result, bail};
pub use timing::{Axis, Mode, Request};

/// The modes that a description offers.
#[derive(Debug, Default, PartialEq)]
pub struct Modes {
    pub list: Vec<Mode>,
    /// The one to use unless the user picks another.
    pub preferred: Option<usize>,
    /// What is wrong with the description, though its timings can be used.
    pub warnings: Vec<String>,
}

/// The modes of an EDID, modeline or device-tree file. `None` if it is none of those.
pub fn read(bytes: &[u8]) -> Result<Option<Modes>> {
    if edid::recognise(bytes) {
        return edid::read(&[bytes.to_vec()]).map(Some);
    }
    if bytes.starts_with(&[0xd0, 0x0d, 0xfe, 0xed]) {
        bail!("it is a compiled device tree; turn it into source with `dtc -I dtb -O dts`");
    }
    let text = text::decode(bytes)
        .context("it is neither an EDID, which starts 00 ff ff ff, nor readable text")?
        .to_lowercase();
    if text.lines().any(is_panel_file) {
        return Ok(None);
    }
    if let Some(modes) = device_tree::read(&text)? {
        return Ok(Some(modes));
    }
    match hex::edids(&text) {
        edids if edids.is_empty() => {}
        edids => return edid::read(&edids).map(Some),
    }
    match modeline::read(&text)? {
        Some(modes) => Ok(Some(modes)),
        None => text.lines().rfind(|line| !line.trim().is_empty()).map_or(Ok(None), size),
    }
}

/// The mode of a size such as `1366x768@60`. `None` if the text has another form.
pub fn size(text: &str) -> Result<Option<Modes>> {
    let Some(request) = Request::parse(text) else { return Ok(None) };
    let mut modes = Modes::default();
    modes.add(cvt::reduced_blanking(&request)?, true);
    Ok(Some(modes))
}

/// Every panel file has a line like this, and its comments may quote any other description.
fn is_panel_file(line: &str) -> bool {
    let line = line.replace([' ', '\t'], "");
    ["[video]", "video.width=", "video.height="].iter().any(|start| line.starts_with(start))
}

impl Modes {
    /// No description offers more; the limit keeps the search for repeats quick.
    const MOST: usize = 1000;

    /// Adds a mode unless it is a repeat. The first that is `preferred` stays so.
    fn add(&mut self, mode: Mode, preferred: bool) {
        if self.list.len() == Self::MOST {
            return;
        }
        let index = self.list.iter().position(|each| *each == mode).unwrap_or_else(|| {
            self.list.push(mode);
            self.list.len() - 1
        });
        self.preferred = self.preferred.or(preferred.then_some(index));
    }

    /// The index of the mode that `--mode` names by number, name or size, or else the preferred.
    pub fn choose(&self, wanted: Option<&str>) -> Result<usize> {
        let offers = || {
            let offers =
                self.list.iter().zip(1..).map(|(mode, number)| format!("{number}: {mode}"));
            offers.take(20).collect::<Vec<_>>().join("; ")
        };
        let Some(wanted) = wanted.map(str::trim) else {
            return self.preferred.with_context(|| {
                format!("it has no preferred timing; pick one with --mode ({})", offers())
            });
        };
        let numbers = 1..=self.list.len();
        let by_number = wanted.parse().ok().filter(|n| numbers.contains(n)).map(|n: usize| n - 1);
        let by_name = || self.list.iter().position(|mode| mode.name.eq_ignore_ascii_case(wanted));
        let by_size = || {
            let request = Request::parse(wanted)?;
            let miss = |index: usize| Some((index, request.miss_hz(&self.list[index])?));
            let misses = self.preferred.into_iter().chain(0..self.list.len()).filter_map(miss);
            misses.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(index, _)| index)
        };
        by_number
            .or_else(by_name)
            .or_else(by_size)
            .with_context(|| format!("it has no mode {wanted:?}; pick one of these ({})", offers()))
    }
}

/// C or device-tree source with a space for each comment. A string ends with its line at the latest.
fn without_comments(mut source: &str) -> String {
    let mut code = String::new();
    while let Some(at) = source.find(['/', '"']) {
        code.push_str(&source[..at]);
        let rest = &source[at..];
        source = if let Some(comment) = rest.strip_prefix("/*") {
            code.push(' ');
            comment.split_once("*/").map_or("", |(_, after)| after)
        } else if rest.starts_with("//") {
            &rest[rest.find('\n').unwrap_or(rest.len())..]
        } else {
            let string = rest.strip_prefix('"').and_then(|string| string.find(['"', '\n']));
            let (kept, after) = rest.split_at(string.map_or(1, |length| length + 2));
            code.push_str(kept);
            after
        };
    }
    code + source
}
