//! Y4M, and the checks that a PNG or a JPEG is whole.

#![no_main]

use std::io::Cursor;
use tcon_fuzz::{whole, y4m::Clip};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = (whole::png(&mut Cursor::new(bytes)), whole::jpeg(&mut Cursor::new(bytes)));
    let played = Clip::open(bytes).and_then(|mut clip| {
        let mut frames = 0;
        while clip.frame()?.is_some() {
            frames += 1;
        }
        Ok(frames)
    });
    assert_eq!(played.ok(), Clip::open(Cursor::new(bytes)).and_then(Clip::count_frames).ok());
});
