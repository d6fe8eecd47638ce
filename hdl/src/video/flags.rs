//! The flags that travel with the cells, and with whole lines.

#![expect(missing_docs, reason = "`LogicStruct` derives accessors that have no doc comments")]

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

crate::module::flags!(Beat { valid, line_start, line_end, frame_start, frame_end });

/// What the link needs to know about a line.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct LineTag {
    /// Bit 0: it is a frame's first.
    pub first: Bit,
    /// Bit 1: it is a frame's last.
    pub last: Bit,
    /// Bit 2: the polarity of its column 0.
    pub pol: Bit,
    /// Bit 3: it is driven with H2.
    pub h2: Bit,
    /// Bit 4: it is to be shown.
    pub shown: Bit,
}

crate::module::flags!(LineTag { first, last, pol, h2, shown });
