//! Animated PNG. The `image` crate's player takes no 16-bit frames, and restores the wrong canvas
//! when one frame's area is cleared and the next one's is put back.

use anyhow::{Context, Result};
use png::{BitDepth, BlendOp, Decoder, DisposeOp, FrameControl, Reader, Transformations};
use std::{
    io::{BufRead, Seek},
    ops::Range,
};

const WHITE: u32 = 65535;

pub struct Clip<R: BufRead + Seek> {
    reader: Reader<R>,
    /// 16-bit RGB, already laid over black, so it needs no alpha.
    canvas: Vec<u16>,
    remaining: u32,
}

impl<R: BufRead + Seek> Clip<R> {
    /// The caller has checked the size.
    pub fn open(file: R) -> Result<Self> {
        let mut decoder = Decoder::new(file);
        decoder.set_transformations(Transformations::EXPAND);
        let reader = decoder.read_info()?;
        let info = reader.info();
        let canvas = vec![0; 3 * info.width as usize * info.height as usize];
        let remaining = info.animation_control.map_or(0, |control| control.num_frames);
        let has_poster = info.frame_control.is_none();
        let mut clip = Self { reader, canvas, remaining };
        // A first picture without frame control is only for viewers that cannot animate.
        if has_poster {
            clip.patch()?;
        }
        Ok(clip)
    }

    /// The next frame as 16-bit RGB, or `None` after the last.
    pub fn frame(&mut self) -> Result<Option<Vec<u16>>> {
        let Some(remaining) = self.remaining.checked_sub(1) else { return Ok(None) };
        self.remaining = remaining;
        let patch = self.patch()?;
        let control = self.reader.info().frame_control.context("a frame has no control chunk")?;
        let (colour, depth) = self.reader.output_color_type();
        let sample_bytes = if depth == BitDepth::Sixteen { 2 } else { 1 };
        let channels = colour.samples();
        let pixel_bytes = channels * sample_bytes;
        let mut frame = self.canvas.clone();
        let rows = patch.chunks_exact(control.width as usize * pixel_bytes);
        for (span, row) in self.spans(&control).zip(rows) {
            let targets = frame[span.clone()].chunks_exact_mut(3);
            for (target, pixel) in targets.zip(row.chunks_exact(pixel_bytes)) {
                // One byte, taken twice, is the same level in 16 bits.
                let sample = |channel: usize| {
                    let bytes = &pixel[channel * sample_bytes..];
                    u32::from(u16::from_be_bytes([bytes[0], bytes[sample_bytes - 1]]))
                };
                let alpha = if channels.is_multiple_of(2) { sample(channels - 1) } else { WHITE };
                let through = if control.blend_op == BlendOp::Over { WHITE - alpha } else { 0 };
                for (channel, level) in target.iter_mut().enumerate() {
                    let above = sample(if channels < 3 { 0 } else { channel }) * alpha;
                    *level = ((above + u32::from(*level) * through + WHITE / 2) / WHITE) as u16;
                }
            }
            match control.dispose_op {
                DisposeOp::None => self.canvas[span.clone()].copy_from_slice(&frame[span]),
                DisposeOp::Background => self.canvas[span].fill(0),
                DisposeOp::Previous => {}
            }
        }
        Ok(Some(frame))
    }

    /// The pixels of the next frame's own area.
    fn patch(&mut self) -> Result<Vec<u8>> {
        let mut bytes = vec![0; self.reader.output_buffer_size().context("it is too large")?];
        self.reader.next_frame(&mut bytes)?;
        Ok(bytes)
    }

    /// Where each row of a frame's area lies in the canvas. The decoder has checked that it does.
    fn spans(&self, control: &FrameControl) -> impl Iterator<Item = Range<usize>> + use<R> {
        let [line, left, width] =
            [self.reader.info().width, control.x_offset, control.width].map(|x| 3 * x as usize);
        let rows = control.y_offset as usize..(control.y_offset + control.height) as usize;
        rows.map(move |y| y * line + left..y * line + left + width)
    }
}
