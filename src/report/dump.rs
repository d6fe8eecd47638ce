//! `--dump`: each frame as it is read at the drivers' outputs.

use super::raster::png;
use anyhow::{Context, Result};
use image::ExtendedColorType::{Rgb8, Rgb16};
use std::{fs, path::Path};
use tcon_sim::frame::Driven;

/// Writes `codes-NNNN.png` and `polarity-NNNN.png`.
pub fn frame(folder: &Path, frame: usize, driven: &Driven, bits: usize) -> Result<()> {
    let codes = driven.codes.iter();
    let codes = match bits {
        ..=8 => (codes.map(|code| *code as u8).collect(), Rgb8),
        _ => (codes.flat_map(|code| code.to_ne_bytes()).collect::<Vec<u8>>(), Rgb16),
    };
    let signs = driven.negative.iter().map(|negative| if *negative { 0 } else { 255 }).collect();
    for (kind, (bytes, colour)) in [("codes", codes), ("polarity", (signs, Rgb8))] {
        let name = format!("{kind}-{frame:04}.png");
        fs::write(folder.join(&name), png(&bytes, driven.width, driven.height, colour)?)
            .with_context(|| format!("cannot write {name} in --out"))?;
    }
    Ok(())
}

/// Whether `--dump` writes files of this name, here or in an engine.
pub fn writes(name: &str) -> bool {
    let numbered = |start: &str, end: &str| {
        let number = name.strip_prefix(start).and_then(|rest| rest.strip_suffix(end));
        number.is_some_and(|number| number.parse::<usize>().is_ok())
    };
    numbered("codes-", ".png")
        || numbered("polarity-", ".png")
        || numbered("lane-", ".bits")
        || name == "bus.bits"
}
