//! Plays an input through an engine and the glass, and keeps what the reports need.

pub mod guard;
mod input;
mod method;

pub use input::{Input, InputArguments};
pub use method::Method;

use crate::{progress::Progress, report::dump};
use anyhow::{Result, ensure};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use std::sync::Arc;
use tcon_sim::{
    engine::{Audience, Engine, Outcome, Run},
    frame::{Driven, Mode, Picture},
    glass::{Figures, Glass, Light, Map, Row, Screen},
};

/// The eye sees moving video through one cycle of polarities.
const MOVING_EXPOSURE: usize = 2;

/// The value of `--engine`: `None` is `auto`.
#[derive(Clone, Copy, Default)]
pub struct EngineChoice(pub Option<Engine>);

impl EngineChoice {
    pub fn parser() -> impl TypedValueParser<Value = Self> {
        let names = Engine::NAMES.iter().map(|(name, _)| *name).chain(["auto"]);
        PossibleValuesParser::new(names).map(|given| {
            let found = Engine::NAMES.iter().find(|(name, _)| name.eq_ignore_ascii_case(&given));
            Self(found.map(|(_, engine)| *engine))
        })
    }

    pub fn engine(self) -> Engine {
        self.0.unwrap_or_else(Engine::auto)
    }
}

/// What is kept of every frame.
pub struct Frame {
    pub mode: Mode,
    pub mismatches: u64,
    pub link_toggles: u64,
    /// On a bus: the toggles without inversion.
    pub plain_toggles: Option<u64>,
    /// `None` without the glass.
    pub figures: Option<Figures>,
}

/// What is kept of the first frame and of the last.
pub struct Closeup {
    pub frame: usize,
    pub mode: Mode,
    /// The top left corner, row by row: each cell's code, and true for `−`.
    pub corner: Vec<Vec<(u16, bool)>>,
    /// Empty without the glass.
    pub rows: Vec<Row>,
}

/// What the glass made of the whole run.
pub struct Judgement {
    pub figures: Figures,
    /// The number of last frames that `figures` are of.
    pub frames: usize,
    pub flicker: Map,
    pub dc: Map,
}

/// A finished run.
pub struct Recording {
    pub engine: Engine,
    pub outcome: Outcome,
    pub frames: Vec<Frame>,
    pub closeups: Vec<Closeup>,
    /// The light of the input and of the screen, over the last frames.
    pub wanted: Light,
    pub seen: Light,
    pub judgement: Option<Judgement>,
}

/// How to make a [`Recording`].
pub struct Recorder<'a> {
    pub run: Run<'a>,
    pub glass: &'a Glass,
    /// False leaves the glass out: the codes are then seen as they are.
    pub with_glass: bool,
    /// Advanced by one for each line.
    pub progress: &'a Progress,
    /// What the progress bar says while frames play.
    pub stage: String,
}

impl Recorder<'_> {
    pub fn record(&self, input: &mut Input) -> Result<Recording> {
        let config = self.run.config;
        let mut watcher = Watcher {
            recorder: self,
            input,
            screen: self.with_glass.then(|| Screen::new(self.glass, config)),
            frames: Vec::new(),
            closeups: Vec::new(),
            pictures: Vec::new(),
            codes: Vec::new(),
            lines: 0,
            playing: false,
        };
        let outcome = self.run.play(&mut watcher)?;
        let Watcher { input, screen, frames, closeups, pictures, codes, .. } = watcher;
        ensure!(!frames.is_empty(), "{}: no frame reached the glass", input.names.join(", "));
        let light = |frames: &[Picture], bits| Light::ideal(frames, bits, self.glass.gamma);
        let seen = match &screen {
            Some(screen) if input.moves => screen.seen(MOVING_EXPOSURE),
            Some(screen) => screen.seen(screen.settled_frames()),
            None => light(&codes, config.driver().bits),
        };
        let judgement = screen.map(|screen| {
            let all: Vec<Figures> = frames.iter().filter_map(|frame| frame.figures).collect();
            let (figures, frames) = match input.moves {
                true => (Figures::over(&all), all.len()),
                false => (screen.settled(), screen.settled_frames()),
            };
            Judgement { figures, frames, flicker: screen.flicker_map(), dc: screen.dc_map() }
        });
        let wanted = light(&pictures, config.video().bits);
        Ok(Recording {
            engine: self.run.engine,
            outcome,
            frames,
            closeups,
            wanted,
            seen,
            judgement,
        })
    }
}

struct Watcher<'a> {
    recorder: &'a Recorder<'a>,
    input: &'a mut Input,
    screen: Option<Screen>,
    frames: Vec<Frame>,
    closeups: Vec<Closeup>,
    /// The last frames' input and, without the glass, their codes.
    pictures: Vec<Picture>,
    codes: Vec<Picture>,
    /// Lines counted on the progress bar.
    lines: usize,
    playing: bool,
}

impl Watcher<'_> {
    fn count_lines(&mut self, lines: usize) {
        if !std::mem::replace(&mut self.playing, true) {
            self.recorder.progress.stage(&self.recorder.stage);
        }
        // An engine may run a little ahead of the frames, or report no lines at all.
        let height = self.recorder.run.config.video().height;
        let done = self.frames.len() * height;
        let most = self.input.frames.map_or(usize::MAX, |frames| frames * height);
        let lines = lines.clamp(done, done + height).min(most).max(self.lines);
        self.recorder.progress.advance((lines - self.lines) as u64);
        self.lines = lines;
    }

    /// Keeps what the pictures of the report need, if this frame may be one of the last.
    fn expose(&mut self, picture: &Picture, driven: &Driven) {
        let left = self.input.frames.filter(|_| self.input.repeats());
        let left = left.map_or(0, |frames| frames.saturating_sub(self.frames.len()));
        if left > MOVING_EXPOSURE && self.frames.len() >= MOVING_EXPOSURE {
            return;
        }
        let keep = |kept: &mut Vec<Picture>, picture| {
            kept.insert(0, picture);
            kept.truncate(MOVING_EXPOSURE);
        };
        if self.input.moves || self.pictures.is_empty() {
            keep(&mut self.pictures, picture.clone());
        }
        if self.screen.is_none() {
            keep(&mut self.codes, Picture::new(driven.width, driven.height, driven.codes.clone()));
        }
    }
}

impl Audience for Watcher<'_> {
    fn next_picture(&mut self) -> Result<Option<Arc<Picture>>> {
        self.input.next()
    }

    fn frame(&mut self, picture: &Picture, driven: &Driven, mismatches: u64) -> Result<()> {
        let (frame, run) = (self.frames.len(), &self.recorder.run);
        if let Some(folder) = &run.dump {
            dump::frame(folder, frame, driven, run.config.driver().bits)?;
        }
        let figures = self.screen.as_mut().map(|screen| screen.show(driven));
        self.expose(picture, driven);
        let cells = 3 * driven.width;
        let row = |y: usize| {
            let row = y * cells..y * cells + cells.min(24);
            row.map(|at| (driven.codes[at], driven.negative[at])).collect()
        };
        self.closeups.truncate(1);
        self.closeups.push(Closeup {
            frame,
            mode: driven.mode,
            corner: (0..driven.height.min(8)).map(row).collect(),
            rows: self.screen.as_ref().map_or_else(Vec::new, |screen| screen.rows().to_vec()),
        });
        let Driven { mode, link_toggles, plain_toggles, .. } = *driven;
        self.frames.push(Frame { mode, mismatches, link_toggles, plain_toggles, figures });
        self.count_lines(0);
        Ok(())
    }

    fn line(&mut self) {
        self.count_lines(self.lines + 1);
    }

    fn status(&mut self, message: &str) {
        self.recorder.progress.stage(message);
        self.playing = false;
    }
}
