//! Compares each frame on the glass with the reference.
//!
//! Only whole frames that the link carried move the controller's polarity and FRC state on. Where
//! LOCK changed during a frame the pins cannot tell whether it counted, so the judge keeps a
//! reference for each possibility until a later frame settles it.

use super::{Audience, Damage, Outcome, feed::Row, panel::Panel};
use crate::{
    frame::{Driven, Mode, Picture},
    reference::Reference,
};
use anyhow::Result;
use std::{collections::VecDeque, ops::Range, sync::Arc};
use tcon_hdl::{Config, video::Video};

/// More possibilities than this arise only on a link that never holds its lock.
const MOST_REFERENCES: usize = 8;
/// Pixel clocks by which the controller's view of LOCK and of a frame can lag the pins.
const MARGIN: u64 = 32;

/// A frame as the controller's pins announced it. Times are in pixel clocks.
pub struct Announced {
    pub start: u64,
    /// `None` if it was abandoned.
    pub end: Option<u64>,
    /// What came in for each of its lines; `None` is black.
    pub rows: Vec<Option<Row>>,
    pub mode: Mode,
}

pub struct Judge {
    video: Video,
    references: Vec<Reference>,
    expected: Driven,
    /// Frames on their way to the glass, the one being written first.
    pub announced: VecDeque<Announced>,
    /// When LOCK changed. It starts low.
    pub lock_changes: Vec<u64>,
    /// When a planned fault of the link was at work.
    pub link_faults: Vec<Range<u64>>,
    /// The pictures that a planned fault of the video struck.
    pub faulty_pictures: Vec<usize>,
    next_picture: usize,
    frames: usize,
}

impl Judge {
    pub fn new(config: &Config) -> Self {
        let video = config.video().clone();
        Self {
            references: vec![Reference::new(config)],
            expected: Driven::black(video.width, video.height, config.driver().count),
            video,
            announced: VecDeque::new(),
            lock_changes: Vec::new(),
            link_faults: Vec::new(),
            faulty_pictures: Vec::new(),
            next_picture: 0,
            frames: 0,
        }
    }

    /// Judges the oldest announced frame, which the glass now holds.
    pub fn deliver(
        &mut self,
        panel: &mut Panel,
        outcome: &mut Outcome,
        audience: &mut dyn Audience,
    ) -> Result<()> {
        let Some(frame) = self.announced.pop_front() else { return Ok(()) };
        let source = self.source(&frame).cloned();
        let picture = source
            .as_ref()
            .map_or_else(|| Arc::new(self.as_received(&frame)), |row| row.picture.clone());
        let next_start = self.announced.front().map_or(u64::MAX, |next| next.start);
        let during = frame.start.saturating_sub(MARGIN)
            ..frame.end.unwrap_or(next_start).saturating_add(MARGIN);
        let doubtful = self.lock_changes.iter().any(|change| during.contains(change))
            || next_start < during.end;
        let locked =
            self.lock_changes.iter().filter(|change| **change < during.start).count() % 2 == 1;
        let (may_count, may_repeat) = (
            frame.end.is_some() && (locked || doubtful),
            frame.end.is_none() || !locked || doubtful,
        );

        let mut tried = Vec::new();
        for mut reference in std::mem::take(&mut self.references) {
            let before = may_repeat.then(|| reference.clone());
            reference.drive(&picture, &mut self.expected);
            tried.push((
                differences(&self.expected, panel),
                before,
                may_count.then_some(reference),
            ));
        }
        let (cells, rows) =
            tried.iter().map(|(differences, ..)| *differences).min().unwrap_or_default();
        tried.retain(|((own, _), ..)| cells > 0 || *own == 0);
        self.references = tried
            .into_iter()
            .flat_map(|(_, before, after)| [before, after])
            .flatten()
            .take(MOST_REFERENCES)
            .collect();

        let on_glass = during.start..during.end.saturating_add(3 * self.video.line_clocks() as u64);
        let excused = self
            .link_faults
            .iter()
            .any(|fault| fault.start < on_glass.end && on_glass.start < fault.end)
            || source.as_ref().map_or(!self.faulty_pictures.is_empty(), |row| {
                self.faulty_pictures.contains(&row.frame)
            });
        if excused {
            outcome.damage.push(Damage { frame: self.frames, cells, rows });
        } else {
            outcome.mismatches += cells;
        }
        if let Some(row) = source {
            self.count_lost_before(row.frame, outcome);
            self.next_picture = row.frame + 1;
        }
        self.frames += 1;
        panel.written.fill(false);
        panel.glass.mode = frame.mode;
        audience.frame(&picture, &panel.glass, if excused { 0 } else { cells })
    }

    /// Counts every cell of the sound pictures before `picture` that never became a frame.
    pub fn count_lost_before(&mut self, picture: usize, outcome: &mut Outcome) {
        let lost =
            (self.next_picture..picture).filter(|picture| !self.faulty_pictures.contains(picture));
        outcome.mismatches += (lost.count() * self.expected.codes.len()) as u64;
    }

    /// The first row of the picture that the frame is, if it is one exactly.
    fn source<'a>(&self, frame: &'a Announced) -> Option<&'a Row> {
        let first = frame.rows.first()?.as_ref()?;
        let in_place = |(y, row): (usize, &Option<Row>)| {
            row.as_ref().is_some_and(|row| {
                (row.frame, row.y) == (first.frame, y) && row.de_clocks >= self.video.line_words()
            })
        };
        (frame.end.is_some() && frame.rows.iter().enumerate().all(in_place)).then_some(first)
    }

    fn as_received(&self, frame: &Announced) -> Picture {
        let video = &self.video;
        Picture::from_fn(video.width, video.height, |x, y| match frame.rows.get(y) {
            Some(Some(row)) if x < row.de_clocks * video.cells_per_clock() => {
                row.picture.cells[3 * video.width * row.y + x]
            }
            _ => 0,
        })
    }
}

/// The cells of the glass that are not as expected, and the rows that hold them.
fn differences(expected: &Driven, panel: &Panel) -> (u64, usize) {
    let (glass, width) = (&panel.glass, 3 * expected.width);
    let in_row = |(y, written): (usize, &bool)| {
        let row = y * width..(y + 1) * width;
        if !written {
            width
        } else if glass.codes[row.clone()] == expected.codes[row.clone()]
            && glass.negative[row.clone()] == expected.negative[row.clone()]
        {
            0
        } else {
            row.filter(|cell| {
                (glass.codes[*cell], glass.negative[*cell])
                    != (expected.codes[*cell], expected.negative[*cell])
            })
            .count()
        }
    };
    panel
        .written
        .iter()
        .enumerate()
        .map(in_row)
        .fold((0, 0), |(cells, rows), wrong| (cells + wrong as u64, rows + usize::from(wrong > 0)))
}
