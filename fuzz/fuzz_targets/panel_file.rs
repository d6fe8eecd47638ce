//! Text in any encoding, and the panel file.

#![no_main]

use tcon_fuzz::{file, text};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(text) = text::decode(bytes) {
        assert!(!text.contains(['\r', '\0']));
        assert!(file::parse(&text).ok().is_none_or(|keys| !keys.is_empty()));
    }
});
