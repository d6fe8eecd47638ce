use crate::module::PinValue;
use crate::prelude::*;

/// Where one clock's cells lie in the frame. No flag is high without `valid`.
///
/// A line has exactly [`Video::line_words`](super::Video::line_words) beats, on consecutive
/// clocks, and a frame exactly `height` lines. Faulty input can abandon either: `frame_start`
/// then comes without the `line_end` or `frame_end` before it.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Beat {
    /// Bit 0: the cells are visible.
    pub valid: Bit,
    /// Bit 1: the first cells of a line.
    pub line_start: Bit,
    /// Bit 2: the last cells of a line.
    pub line_end: Bit,
    /// Bit 3: the first cells of a frame.
    pub frame_start: Bit,
    /// Bit 4: the last cells of a frame.
    pub frame_end: Bit,
}

impl PinValue for Beat {
    fn from_wires(wires: u64) -> Self {
        let [valid, line_start, line_end, frame_start, frame_end] =
            std::array::from_fn(|bit| wires >> bit & 1 == 1);
        Self { valid, line_start, line_end, frame_start, frame_end }
    }

    fn to_wires(self) -> u64 {
        let flags = [self.frame_end, self.frame_start, self.line_end, self.line_start, self.valid];
        flags.into_iter().fold(0, |wires, flag| wires << 1 | u64::from(flag))
    }
}
