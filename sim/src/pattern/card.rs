//! The test card: a sunset over a lake, above colour bars and a grey ramp.

use super::Sheet;
use crate::frame::Picture;

type Colour = [f32; 3];

/// Heights, as shares of the picture's.
const SHORE: f32 = 0.62;
const BARS: f32 = 0.86;
const RAMP: f32 = 0.93;

const SKY: [Colour; 4] =
    [[0.10, 0.16, 0.40], [0.42, 0.30, 0.56], [0.95, 0.50, 0.42], [1.00, 0.80, 0.45]];
/// From the farthest: each ridge's mean height above the shore, and its colour.
const RIDGES: [(f32, Colour); 3] =
    [(0.15, [0.58, 0.36, 0.50]), (0.09, [0.33, 0.24, 0.43]), (0.035, [0.12, 0.14, 0.27])];

pub(super) fn draw(sheet: &Sheet) -> Picture {
    let pixel = 1.0 / sheet.height as f32;
    let aspect = sheet.width as f32 * pixel;
    let skyline: Vec<[f32; 3]> =
        (0..sheet.width).map(|x| [0, 1, 2].map(|ridge| crest(ridge, x as f32 * pixel))).collect();
    let mut cells = Vec::with_capacity(3 * sheet.width * sheet.height);
    for y in 0..sheet.height {
        let down = (y as f32 + 0.5) * pixel;
        let depth = down - SHORE;
        let ripple = 0.06 * depth * (9.0 / (depth + 0.06)).sin();
        for x in 0..sheet.width {
            let across = x as f32 / (sheet.width - 1).max(1) as f32;
            let land = |shift: f32, down: f32| {
                let x = ((x as f32 + shift / pixel) as usize).min(sheet.width - 1);
                scene((x as f32 * pixel) - 0.66 * aspect, down, skyline[x], pixel)
            };
            let colour = if down >= RAMP {
                [across; 3]
            } else if down >= BARS {
                let bar = 8 * x / sheet.width;
                [2, 4, 1].map(|bit| if bar & bit == 0 { 1.0 } else { 0.0 })
            } else if down >= SHORE {
                mix(land(ripple, SHORE - 1.5 * depth), [0.05, 0.14, 0.30], 0.25 + depth)
            } else {
                land(0.0, down)
            };
            cells
                .extend(colour.map(|level| (level.min(1.0) * f32::from(sheet.white) + 0.5) as u16));
        }
    }
    Picture::new(sheet.width, sheet.height, cells)
}

/// The top of a ridge: folded waves, each finer and lower than the last.
fn crest(ridge: usize, across: f32) -> f32 {
    let height = RIDGES[ridge].0;
    let wave = |octave: i32| {
        let phase = across * 2.9 * 2.13f32.powi(octave) + (7 * ridge as i32 + 3 * octave) as f32;
        (0.64 - phase.sin().abs()) * 0.47f32.powi(octave)
    };
    SHORE - height * (1.0 + 0.7 * (0..6).map(wave).sum::<f32>())
}

/// Sky, sun and hills, `right` of the sun and `down` from the top. Edges are one `pixel` soft.
fn scene(right: f32, down: f32, crests: [f32; 3], pixel: f32) -> Colour {
    let stop = (down / 0.52 * 3.0).clamp(0.0, 2.999);
    let mut colour = mix(SKY[stop as usize], SKY[stop as usize + 1], stop.fract());
    let sun = (right * right + (down - 0.36) * (down - 0.36)).sqrt();
    colour = mix(colour, [1.0, 0.85, 0.55], 0.8 / (1.0 + 70.0 * sun * sun));
    colour = mix(colour, [1.0, 0.97, 0.85], (0.065 - sun) / pixel + 0.5);
    for (crest, (_, hill)) in crests.into_iter().zip(RIDGES) {
        let misty = mix(hill, SKY[2], 1.5 * (down - crest));
        colour = mix(colour, misty, (down - crest) / pixel + 0.5);
    }
    colour
}

fn mix(from: Colour, to: Colour, share: f32) -> Colour {
    let share = share.clamp(0.0, 1.0);
    std::array::from_fn(|colour| from[colour] + (to[colour] - from[colour]) * share)
}
