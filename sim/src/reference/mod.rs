//! The word-level model that the hardware is judged against. It shares no logic with it.

use crate::frame::{Driven, Mode, Picture};
use tcon_hdl::Config;

/// Says what the drivers should put on the glass, frame after frame.
pub struct Reference {
    config: Config,
    frame: usize,
}

impl Reference {
    /// The model at power-up.
    pub fn new(config: &Config) -> Self {
        Self { config: config.clone(), frame: 0 }
    }

    /// Fills in the codes, polarities and mode of the next frame. `driven` has the panel's size.
    pub fn drive(&mut self, picture: &Picture, driven: &mut Driven) {
        let h_dots = self.config.polarity().h_dots;
        driven.codes.copy_from_slice(&picture.cells);
        for (index, negative) in driven.negative.iter_mut().enumerate() {
            let (x, y) = (index % (3 * picture.width), index / (3 * picture.width));
            let h = if h_dots == 2 { x.div_ceil(2) } else { x / h_dots };
            *negative = (h + y / 2 + self.frame) % 2 == 1;
        }
        driven.mode = Mode { h_dots, phase: 1, anti_sticking: false };
        self.frame += 1;
    }
}
