//! The built-in panels.

use super::file::Keys;
use tcon_hdl::{Config, settings::Value};

/// Each preset's name and panel file.
pub const PRESETS: [(&str, &str); 6] = [
    ("tiny", include_str!("../../panels/tiny.toml")),
    ("xga", include_str!("../../panels/xga.toml")),
    ("wxga", include_str!("../../panels/wxga.toml")),
    ("fhd60", include_str!("../../panels/fhd60.toml")),
    ("fhd120", include_str!("../../panels/fhd120.toml")),
    ("uhd60", include_str!("../../panels/uhd60.toml")),
];

/// A frame rate above this belongs to a toy, which is defined by its clock.
const FASTEST_REAL_HZ: f64 = 1000.0;

/// Makes a preset follow a change of its size: the totals and the lane count go back to their
/// defaults, and the clock keeps the frame rate.
pub fn resize(preset: &mut Keys, changes: &Keys) {
    let Some((clock_hz, frame_hz)) = rates(preset) else { return };
    let mut resized = false;
    for (side, followers) in [
        ("video.width", &["video.h_total", "driver.count"][..]),
        ("video.height", &["video.v_total"]),
    ] {
        if changes.get(side).is_some_and(|value| preset.get(side) != Some(value)) {
            preset.retain(|key, _| !followers.contains(&key.as_str()));
            resized = true;
        }
    }
    let mut changed = preset.clone();
    changed.extend(changes.clone());
    if let Some((given_hz, changed_frame_hz)) = rates(&changed).filter(|_| resized) {
        let pixels = given_hz / changed_frame_hz;
        let clock_hz = match frame_hz > FASTEST_REAL_HZ {
            true => clock_hz.max(60.0 * pixels),
            false => frame_hz * pixels,
        };
        preset.insert("video.pixel_clock_hz".into(), Value::Integer(clock_hz.round() as i64));
    }
}

/// The pixel clock and the frame rate, unless the raster is impossible.
fn rates(keys: &Keys) -> Option<(f64, f64)> {
    let raster = ["width", "height", "h_total", "v_total", "pixel_clock_hz"].map(|name| {
        let key = format!("video.{name}");
        keys.get(&key).map(|value| format!("{key}={value} ")).unwrap_or_default()
    });
    let config = Config::parse(&raster.concat()).ok()?;
    Some((config.video().pixel_clock_hz as f64, config.video().frame_hz()))
}
