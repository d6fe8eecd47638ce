//! The `panel-timing` and `display-timings` nodes of device-tree source, whole or cut out.

use super::{Axis, Mode, Modes, without_comments};
use anyhow::{Context, Result, anyhow, bail};
use std::collections::BTreeMap;

#[derive(Default)]
struct Node<'a> {
    name: &'a str,
    labels: Vec<&'a str>,
    parent: usize,
    properties: BTreeMap<&'a str, &'a str>,
}

/// The timings of `text`, which is in lower case. `None` if it is no device tree.
pub fn read(text: &str) -> Result<Option<Modes>> {
    let source = without_comments(text);
    let nodes = nodes(&source);
    let mut modes = Modes::default();
    for node in nodes.iter().filter(|node| node.is_timing()) {
        let mode = node.mode().with_context(|| format!("node {:?}", node.name))?;
        let native = nodes[node.parent].properties.get("native-mode");
        modes.add(mode, native.is_none_or(|reference| node.answers_to(reference)));
    }
    if modes.list.is_empty() {
        if source.contains("/dts-v1/") || nodes.iter().any(|node| node.has("compatible")) {
            bail!("the device tree has no panel-timing or display-timings node with a timing");
        }
        return Ok(None);
    }
    if modes.preferred.is_none() {
        modes.warnings.push("native-mode names none of its timings; the first is preferred".into());
        modes.preferred = Some(0);
    }
    Ok(Some(modes))
}

/// Every node, after a root that holds whatever stands outside them all.
fn nodes(source: &str) -> Vec<Node<'_>> {
    let mut nodes = vec![Node::default()];
    let (mut current, mut start, mut in_path) = (0, 0, false);
    for (at, mark) in source.match_indices(['{', '}', ';']) {
        let statement = &source[start..at];
        match mark {
            // The braces of a reference by path, `&{/panel}`, open no node.
            "{" if statement.ends_with('&') => in_path = true,
            "}" if in_path => {
                in_path = false;
                continue;
            }
            "{" => {
                let mut words = statement.split_inclusive(':').flat_map(str::split_whitespace);
                let name = words.next_back().unwrap_or_default();
                let labels = words.filter_map(|word| word.strip_suffix(':')).collect();
                nodes.push(Node { name, labels, parent: current, ..Node::default() });
                current = nodes.len() - 1;
            }
            "}" => current = nodes[current].parent,
            _ => {
                let (before, value) = statement.rsplit_once('=').unwrap_or((statement, ""));
                let name = before.split_whitespace().next_back().unwrap_or_default();
                nodes[current].properties.insert(name, value.trim());
            }
        }
        if !in_path {
            start = at + 1;
        }
    }
    nodes
}

impl Node<'_> {
    fn has(&self, name: &str) -> bool {
        self.properties.contains_key(name)
    }

    fn is_timing(&self) -> bool {
        self.has("hactive") || self.has("vactive")
    }

    /// True if `reference`, a label, a path or a phandle, means this node.
    fn answers_to(&self, reference: &str) -> bool {
        let reference =
            reference.trim_matches(|c: char| "<>\"{}&".contains(c) || c.is_whitespace());
        let handles = ["phandle", "linux,phandle"].map(|name| self.number(name).ok());
        self.labels.contains(&reference)
            || reference.rsplit_once('/').is_some_and(|(_, name)| name == self.name)
            || cell(reference).is_some_and(|handle| handles.contains(&Some(handle)))
    }

    fn mode(&self) -> Result<Mode> {
        let axis = |letter: char| -> Result<Axis> {
            let number = |name| self.number(&format!("{letter}{name}"));
            let (active, front_porch) = (number("active")?, number("front-porch")?);
            let (sync, back_porch) = (number("sync-len")?, number("back-porch")?);
            let total =
                [active, front_porch, sync].into_iter().fold(back_porch, u32::saturating_add);
            let sync_high = number("sync-active").is_ok_and(|level| level != 0);
            Ok(Axis::new([active, front_porch, sync, total], sync_high))
        };
        Ok(Mode {
            name: self.name.into(),
            horizontal: axis('h')?,
            vertical: axis('v')?,
            pixel_clock_hz: self.number("clock-frequency")?.into(),
            interlaced: self.has("interlaced"),
            bits: None,
        })
    }

    /// A property's one number, or the middle of `<min typ max>`.
    fn number(&self, name: &str) -> Result<u32> {
        let Some(value) = self.properties.get(name) else {
            // `hactive` is no slip for `vactive`, but a key of its own.
            let slip = self.properties.keys().find(|given| {
                given.get(1..) != name.get(1..) && strsim::damerau_levenshtein(given, name) <= 2
            });
            return Err(match slip {
                Some(slip) => anyhow!("unknown property {slip:?}; did you mean {name}?"),
                None => anyhow!("{name} is missing; add it, and end each property with `;`"),
            });
        };
        let words = value.split(|c: char| "<>(),".contains(c) || c.is_whitespace());
        let cells: Option<Vec<u32>> = words.filter(|word| !word.is_empty()).map(cell).collect();
        match cells.as_deref() {
            Some(&[typical] | &[_, typical, _]) => Ok(typical),
            _ => bail!("{name} = {value:.40?}: write one plain number, or <min typ max>"),
        }
    }
}

/// A number as C writes it.
fn cell(word: &str) -> Option<u32> {
    let word = word.trim_end_matches(['u', 'l']);
    match word.strip_prefix("0x") {
        Some(digits) => u32::from_str_radix(digits, 16).ok(),
        None => u32::from_str_radix(word, if word.starts_with('0') { 8 } else { 10 }).ok(),
    }
}
