//! Recognises a file by its content, and decodes its frames one at a time.

use super::{apng, fit::Frame, limits, whole, y4m};
use anyhow::{Context, Error, Result, anyhow, bail, ensure};
use image::{
    AnimationDecoder, DynamicImage, ImageBuffer, ImageDecoder, ImageError, ImageFormat, Limits,
    codecs::{bmp::BmpDecoder, gif::GifDecoder, jpeg::JpegDecoder, png::PngDecoder},
    metadata::Orientation,
};
use std::{
    fmt::Display,
    fs::File,
    io::{self, BufRead, BufReader, Read, Seek},
    iter,
    path::Path,
};

/// A file's frames, each decoded when it is asked for.
pub type Frames = Box<dyn Iterator<Item = Result<Frame>>>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Png,
    Jpeg,
    Bmp,
    Gif,
    Y4m,
}

/// What a sound file turned out to hold.
pub enum Decoded {
    Still(Frame),
    Clip { frames: usize },
}

/// Enough of a file for [`recognise`].
pub fn start(file: &mut impl Read) -> Result<Vec<u8>> {
    let mut start = Vec::new();
    file.take(16).read_to_end(&mut start).context("cannot read it")?;
    Ok(start)
}

pub fn recognise(start: &[u8]) -> Result<Format> {
    ensure!(!start.is_empty(), "it is empty");
    Ok(match image::guess_format(start) {
        Ok(ImageFormat::Png) => Format::Png,
        Ok(ImageFormat::Jpeg) => Format::Jpeg,
        Ok(ImageFormat::Bmp) => Format::Bmp,
        Ok(ImageFormat::Gif) => Format::Gif,
        _ if start.starts_with(y4m::SIGNATURE.as_bytes()) => Format::Y4m,
        _ => bail!(
            "it is not PNG, JPEG, BMP, GIF or Y4M; convert it, \
             or pipe it in from `ffmpeg -i FILE -f yuv4mpegpipe -`"
        ),
    })
}

/// Reads a file to its end.
pub fn check(path: &Path) -> Result<Decoded> {
    let (format, file) = open(path)?;
    if format == Format::Y4m {
        return Ok(Decoded::Clip { frames: y4m::Clip::open(file)?.count_frames()? });
    }
    let mut frames = frames(path)?;
    let first = frames.next().context("it has no frames")??;
    let mut decoded = Decoded::Still(first);
    for (index, frame) in frames.enumerate() {
        decoded = frame.map(|_| Decoded::Clip { frames: index + 2 })?;
    }
    Ok(decoded)
}

pub fn frames(path: &Path) -> Result<Frames> {
    let (format, mut file) = open(path)?;
    match format {
        Format::Y4m => Ok(y4m_frames(y4m::Clip::open(file)?)),
        Format::Bmp => still(BmpDecoder::new(file).map_err(cause)?, None),
        Format::Jpeg => {
            whole::jpeg(&mut file)?;
            file.rewind()?;
            still(JpegDecoder::new(file).map_err(cause)?, None)
        }
        Format::Gif => {
            let mut decoder = GifDecoder::new(file).map_err(cause)?;
            limits::check_size(decoder.dimensions(), limits::CLIP_PIXELS)?;
            decoder.set_limits(memory()).map_err(cause)?;
            let image = |frame: image::Frame| frame.into_buffer().into();
            Ok(animation(
                decoder.into_frames().map(move |frame| frame.map(image).map_err(cause)),
                None,
            ))
        }
        Format::Png => {
            let gamma = whole::png(&mut file)?;
            file.rewind()?;
            let decoder = PngDecoder::with_limits(file, memory()).map_err(cause)?;
            if !decoder.is_apng()? {
                return still(decoder, gamma);
            }
            let size = decoder.dimensions();
            limits::check_size(size, limits::CLIP_PIXELS)?;
            let mut clip = apng::Clip::open(open(path)?.1).map_err(damaged)?;
            let frames = iter::from_fn(move || clip.frame().map_err(damaged).transpose());
            Ok(animation(frames.map(move |rgb| Ok(rgb16(size, rgb?))), gamma))
        }
    }
}

pub fn y4m_frames(mut clip: y4m::Clip<impl BufRead + 'static>) -> Frames {
    let size = clip.size();
    let frame = move |rgb| Frame {
        image: rgb16(size, rgb),
        gamma: None,
        orientation: Orientation::NoTransforms,
    };
    Box::new(iter::from_fn(move || clip.frame().map(|rgb| rgb.map(frame)).transpose()))
}

fn open(path: &Path) -> Result<(Format, BufReader<File>)> {
    let mut file = File::open(path).context("cannot read it")?;
    let format = recognise(&start(&mut file)?)?;
    if format != Format::Y4m {
        limits::check_file(file.metadata()?.len())?;
    }
    file.rewind()?;
    Ok((format, BufReader::new(file)))
}

fn still(mut decoder: impl ImageDecoder, gamma: Option<f64>) -> Result<Frames> {
    limits::check_size(decoder.dimensions(), limits::STILL_PIXELS)?;
    let orientation = decoder.orientation().unwrap_or(Orientation::NoTransforms);
    let image = DynamicImage::from_decoder(decoder).map_err(cause)?;
    Ok(Box::new(iter::once(Ok(Frame { image, gamma, orientation }))))
}

fn animation(
    images: impl Iterator<Item = Result<DynamicImage>> + 'static,
    gamma: Option<f64>,
) -> Frames {
    Box::new(images.enumerate().map(move |(index, image)| {
        let image = image.with_context(|| format!("frame {index}"))?;
        Ok(Frame { image, gamma, orientation: Orientation::NoTransforms })
    }))
}

fn rgb16((width, height): (u32, u32), samples: Vec<u16>) -> DynamicImage {
    let image = ImageBuffer::from_raw(width, height, samples);
    DynamicImage::ImageRgb16(image.expect("a frame has its clip's size"))
}

/// What a decoder may take for its own buffers.
fn memory() -> Limits {
    let mut limits = Limits::default();
    limits.max_alloc = Some(16 * limits::CLIP_PIXELS);
    limits
}

/// A decoder's error, in one line that says what to do.
fn cause(error: ImageError) -> Error {
    let text = error.to_string().split_whitespace().collect::<Vec<_>>().join(" ");
    match error {
        ImageError::IoError(error) if error.kind() == io::ErrorKind::UnexpectedEof => {
            anyhow!(whole::TRUNCATED)
        }
        ImageError::Limits(_) => anyhow!("it is over the limit of memory; scale it down"),
        ImageError::Unsupported(_) => anyhow!("{text}; convert it to a plain PNG or to Y4M"),
        _ => damaged(text),
    }
}

fn damaged(detail: impl Display) -> Error {
    anyhow!("the file is damaged or truncated ({detail}); copy or export it again")
}
