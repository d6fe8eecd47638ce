//! From light and maps to pictures.

use anyhow::Result;
use image::{
    ExtendedColorType, ImageEncoder, Rgb, RgbImage,
    codecs::png::{CompressionType, FilterType, PngEncoder},
};
use tcon_sim::glass::Light;

pub fn png(bytes: &[u8], width: usize, height: usize, colour: ExtendedColorType) -> Result<Vec<u8>> {
    let effort = if width * height < 1_000_000 { CompressionType::Default } else { CompressionType::Fast };
    let mut file = Vec::new();
    PngEncoder::new_with_quality(&mut file, effort, FilterType::Adaptive)
        .write_image(bytes, width as u32, height as u32, colour)?;
    Ok(file)
}

pub fn encode(image: &RgbImage) -> Result<Vec<u8>> {
    png(image, image.width() as usize, image.height() as usize, ExtendedColorType::Rgb8)
}

/// The 8-bit level, not yet rounded or clipped, that gives this light.
pub fn level(light: f32, gamma: f64) -> f32 {
    255.0 * light.powf(gamma.recip() as f32)
}

/// The picture that gives this light, with `block` pixels to one each way. Light is averaged before
/// it is clipped to white, as it is in the eye.
pub fn picture(light: &Light, gamma: f64, block: usize) -> RgbImage {
    shrink(light, block, |at| light.cells[at], |mean| level(mean, gamma))
}

/// For each colour of each block, `shade` of the mean of `value` over its cells.
fn shrink(
    size: &Light,
    block: usize,
    value: impl Fn(usize) -> f32,
    shade: impl Fn(f32) -> f32,
) -> RgbImage {
    let (across, down) = (block.min(size.width), block.min(size.height));
    RgbImage::from_fn((size.width / across) as u32, (size.height / down) as u32, |x, y| {
        let mut sums = [0.0; 3];
        for row in y as usize * down..(y as usize + 1) * down {
            for pixel in x as usize * across..(x as usize + 1) * across {
                for (colour, sum) in sums.iter_mut().enumerate() {
                    *sum += value(3 * (row * size.width + pixel) + colour);
                }
            }
        }
        Rgb(sums.map(|sum| (shade(sum / (across * down) as f32) + 0.5) as u8))
    })
}
