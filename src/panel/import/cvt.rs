//! VESA's Coordinated Video Timings, with reduced blanking (version 1).

use super::{Axis, Mode, Request};
use anyhow::{Result, ensure};

const H_BLANKING: u32 = 160;
const H_FRONT_PORCH: u32 = 48;
const H_SYNC: u32 = 32;
const V_FRONT_PORCH: u32 = 3;
const LEAST_V_BACK_PORCH: u32 = 7;
const LEAST_V_BLANKING_US: f64 = 460.0;
const CLOCK_STEP_HZ: f64 = 250_000.0;
/// The width of VSYNC tells the aspect ratio: across, down, lines.
const V_SYNCS: [(u32, u32, u32); 5] = [(4, 3, 4), (16, 9, 5), (16, 10, 6), (5, 4, 7), (15, 9, 7)];

pub fn reduced_blanking(&Request { width, height, frame_hz }: &Request) -> Result<Mode> {
    let frame_hz = frame_hz.unwrap_or(60.0);
    ensure!((1.0..=1000.0).contains(&frame_hz), "use a frame rate from 1 to 1000 Hz");
    ensure!(
        [width, height].iter().all(|side| (1..=16384).contains(side)),
        "use a width and a height from 1 to 16384"
    );
    let aspect = V_SYNCS.iter().find(|(across, down, _)| height * across / down == width);
    let v_sync = aspect.map_or(10, |(.., lines)| *lines);
    let line_us = (1e6 / frame_hz - LEAST_V_BLANKING_US) / f64::from(height);
    let v_blanking = (LEAST_V_BLANKING_US / line_us) as u32 + 1;
    let v_total = height + v_blanking.max(V_FRONT_PORCH + v_sync + LEAST_V_BACK_PORCH);
    // The standard counts whole cells of 8 pixels. The clock follows it; the panel keeps its width.
    let pixels = f64::from(width / 8 * 8 + H_BLANKING) * f64::from(v_total);
    let steps = (frame_hz * pixels / CLOCK_STEP_HZ).floor().max(1.0);
    Ok(Mode {
        horizontal: Axis::new([width, H_FRONT_PORCH, H_SYNC, width + H_BLANKING], true),
        vertical: Axis::new([height, V_FRONT_PORCH, v_sync, v_total], false),
        pixel_clock_hz: (steps * CLOCK_STEP_HZ) as u64,
        ..Mode::default()
    })
}
