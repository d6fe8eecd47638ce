//! Finds out whether a file was cut short. Decoders forgive that, and show grey for what is missing.

use anyhow::{Result, bail};
use std::io::{self, BufRead, Read, Seek};

/// What to tell the owner of such a file.
pub const TRUNCATED: &str = "the file is truncated; copy or export it again";

/// Follows a PNG's chunks to `IEND`. Gives its gamma, unless a colour profile replaces that.
pub fn png(file: &mut (impl Read + Seek)) -> Result<Option<f64>> {
    let (mut gamma, mut profile) = (None, false);
    let mut walk = || {
        file.seek_relative(8)?;
        loop {
            let length = u32::from_be_bytes(bytes(file)?);
            let kind: [u8; 4] = bytes(file)?;
            match (&kind, length) {
                (b"gAMA", 4) => gamma = Some(f64::from(u32::from_be_bytes(bytes(file)?)) / 1e5),
                _ => file.seek_relative(length.into())?,
            }
            let _checksum: [u8; 4] = bytes(file)?;
            match &kind {
                b"IEND" => return Ok(()),
                b"sRGB" | b"iCCP" => profile = true,
                _ => {}
            }
        }
    };
    verdict(walk())?;
    Ok(gamma.filter(|_| !profile))
}

/// Follows a JPEG's markers to the end of its picture, past any thumbnail, which has its own end.
pub fn jpeg(file: &mut (impl BufRead + Seek)) -> Result<()> {
    let mut walk = || loop {
        file.skip_until(0xff)?;
        let mut marker = [0xff];
        while marker == [0xff] {
            marker = bytes(file)?;
        }
        match marker {
            [0xd9] => return Ok(()),
            // A stuffed byte, a restart or the start: these have no length.
            [0x00 | 0x01 | 0xd0..=0xd8] => {}
            _ => {
                let length = u16::from_be_bytes(bytes(file)?);
                file.seek_relative(length.saturating_sub(2).into())?;
            }
        }
    };
    verdict(walk())
}

fn bytes<const N: usize>(file: &mut impl Read) -> io::Result<[u8; N]> {
    let mut bytes = [0; N];
    file.read_exact(&mut bytes).map(|()| bytes)
}

fn verdict(walk: io::Result<()>) -> Result<()> {
    match walk {
        Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => bail!(TRUNCATED),
        other => Ok(other?),
    }
}
