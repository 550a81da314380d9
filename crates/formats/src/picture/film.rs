//! Moving pictures, written a few frames at a time: GIF, animated PNG and Y4M.

use std::io::{self, Write};

use rastrum_scene::{Palette, PaletteMatcher};

use super::codec::{Rgba, Size};
use super::png::animation::{Apng, compress_frame};
use crate::parallel;

/// A format for moving pictures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FilmFormat {
    /// 256 colours a frame, timed in hundredths of a second.
    Gif,
    /// Exact, with transparency.
    Apng,
    /// Uncompressed 4:4:4 video, for ffmpeg and the like.
    Y4m,
}

impl FilmFormat {
    /// Whether this lower-case extension is that of a video container, which only another program can write.
    pub fn needs_video_encoder(extension: &str) -> bool {
        matches!(extension, "mp4" | "webm" | "mkv" | "mov" | "avi")
    }

    /// The format with this extension, in either case.
    pub fn for_extension(extension: &str) -> Option<Self> {
        match extension.to_ascii_lowercase().as_str() {
            "gif" => Some(Self::Gif),
            "png" | "apng" => Some(Self::Apng),
            "y4m" => Some(Self::Y4m),
            _ => None,
        }
    }
}

/// A film that is being written.
pub struct Film<'a> {
    encoder: Encoder<'a>,
    size: Size,
    /// Frames a second.
    rate: f64,
    frames_written: u32,
}

enum Encoder<'a> {
    Gif(gif::Encoder<&'a mut dyn Write>),
    Apng(Apng<'a>),
    /// With a buffer for each frame of a group. Fresh ones would take longer to map than to fill.
    Y4m(&'a mut dyn Write, Vec<Vec<u8>>),
}

impl<'a> Film<'a> {
    /// Starts a looping film of `frames` frames, `rate` of them a second. `size` is the width and the height.
    pub fn new(format: FilmFormat, out: &'a mut dyn Write, size: [u32; 2], rate: f64, frames: u32) -> io::Result<Self> {
        let size = Size { width: size[0], height: size[1] };
        let encoder = match format {
            FilmFormat::Gif => start_gif(out, size).map_err(gif_error)?,
            FilmFormat::Apng => Encoder::Apng(Apng::new(out, size, rate, frames)?),
            FilmFormat::Y4m => start_y4m(out, size, rate)?,
        };
        Ok(Self { encoder, size, rate, frames_written: 0 })
    }

    /// Appends `frames` of the film's size, which are encoded side by side on up to `threads` threads (0 means one for
    /// each core). How the frames are grouped, and among how many threads, changes no byte.
    pub fn add(&mut self, frames: &[&[[u8; 4]]], threads: usize) -> io::Result<()> {
        let Self { size, rate, .. } = *self;
        let first_number = self.frames_written;
        self.frames_written += frames.len() as u32;
        match &mut self.encoder {
            Encoder::Gif(encoder) => {
                let numbered = (first_number..).zip(frames.iter().copied()).collect();
                let encode = |(number, pixels)| gif_frame(pixels, size, gif_delay(number, rate));
                for frame in parallel::map(threads, numbered, encode) {
                    encoder.write_lzw_pre_encoded_frame(&frame).map_err(gif_error)?;
                }
            }
            Encoder::Apng(apng) => {
                let threads_each = threads.div_ceil(frames.len().max(1));
                for frame in
                    parallel::map(threads, frames.to_vec(), |pixels| compress_frame(pixels, size, threads_each))
                {
                    apng.add(&frame)?;
                }
            }
            Encoder::Y4m(out, buffers) => {
                buffers.resize_with(frames.len(), Vec::new);
                let pairs = frames.iter().zip(buffers.iter_mut()).collect();
                parallel::map(threads, pairs, |(pixels, buffer)| encode_y4m_frame(pixels, buffer));
                for buffer in buffers {
                    out.write_all(buffer)?;
                }
            }
        }
        Ok(())
    }

    /// Writes what ends the film.
    pub fn finish(self) -> io::Result<()> {
        match self.encoder {
            Encoder::Gif(encoder) => encoder.into_inner().map(drop).map_err(gif_error),
            Encoder::Apng(apng) => apng.finish(),
            Encoder::Y4m(out, _) => out.flush(),
        }
    }
}

fn start_gif(out: &mut dyn Write, Size { width, height }: Size) -> Result<Encoder<'_>, gif::EncodingError> {
    let mut encoder = gif::Encoder::new(out, width as u16, height as u16, &[])?;
    encoder.set_repeat(gif::Repeat::Infinite)?;
    Ok(Encoder::Gif(encoder))
}

/// Keeps the kind of an I/O error, by which a closed pipe is recognised.
fn gif_error(error: gif::EncodingError) -> io::Error {
    match error {
        gif::EncodingError::Io(error) => error,
        other => io::Error::other(other),
    }
}

/// How long a frame shows, in hundredths of a second. Rounding its start and end, not its length, keeps the film in
/// time.
fn gif_delay(frame: u32, rate: f64) -> u16 {
    let start_of = |frame: u32| (f64::from(frame) * 100.0 / rate).round();
    (start_of(frame + 1) - start_of(frame)) as u16
}

/// A compressed frame with a palette of its own, whose last entry is transparent if any pixel is.
fn gif_frame(pixels: &[Rgba], Size { width, height }: Size, delay: u16) -> gif::Frame<'static> {
    const TRANSPARENT_INDEX: u8 = u8::MAX;
    let visible_color = |&[red, green, blue, alpha]: &Rgba| (alpha >= 128).then_some([red, green, blue]);
    let has_transparency = pixels.iter().any(|pixel| visible_color(pixel).is_none());
    let color_count = if has_transparency { 255 } else { 256 };
    let palette = Palette::for_colors(pixels.iter().filter_map(visible_color), color_count);

    let mut matcher = PaletteMatcher::new(&palette, color_count);
    let mut indices = Vec::with_capacity(pixels.len());
    for run in pixels.chunk_by(|a, b| a == b) {
        let index = visible_color(&run[0]).map_or(TRANSPARENT_INDEX, |color| matcher.index(color));
        indices.resize(indices.len() + run.len(), index);
    }
    let transparent = has_transparency.then_some(TRANSPARENT_INDEX);
    let frame =
        gif::Frame::from_palette_pixels(width as u16, height as u16, indices, palette.0.as_flattened(), transparent);
    let mut frame = gif::Frame { delay, dispose: gif::DisposalMethod::Background, ..frame };
    frame.make_lzw_pre_encoded();
    frame
}

fn start_y4m(out: &mut dyn Write, Size { width, height }: Size, rate: f64) -> io::Result<Encoder<'_>> {
    let denominator = if rate.fract() == 0.0 { 1.0 } else { 1000.0 };
    let numerator = (rate * denominator).round();
    writeln!(out, "YUV4MPEG2 W{width} H{height} F{numerator}:{denominator} Ip A1:1 C444")?;
    Ok(Encoder::Y4m(out, Vec::new()))
}

/// One row of the matrix from RGB to Y'CbCr. The weights have 8 fraction bits.
struct YuvPlane {
    red: i16,
    green: i16,
    blue: i16,
    offset: u8,
}

/// Y', Cb and Cr in BT.601's limited range, which readers of Y4M assume.
const YUV_PLANES: [YuvPlane; 3] = [
    YuvPlane { red: 66, green: 129, blue: 25, offset: 16 },
    YuvPlane { red: -38, green: -74, blue: 112, offset: 128 },
    YuvPlane { red: 112, green: -94, blue: -18, offset: 128 },
];

impl YuvPlane {
    /// With its offset the sum lies within 16 bits, so it may wrap on the way. Such narrow lanes are vectorised well.
    #[inline(always)]
    fn sample(&self, pixel: Rgba) -> u8 {
        let packed = u32::from_le_bytes(pixel);
        let term = |weight: i16, shift: u32| weight.cast_unsigned().wrapping_mul((packed >> shift & 0xFF) as u16);
        let sum = term(self.red, 0).wrapping_add(term(self.green, 8)).wrapping_add(term(self.blue, 16));
        (sum.wrapping_add(u16::from(self.offset) << 8 | 128) >> 8) as u8
    }
}

/// Replaces the contents of `frame`.
fn encode_y4m_frame(pixels: &[Rgba], frame: &mut Vec<u8>) {
    b"FRAME\n"[..].clone_into(frame);
    frame.reserve_exact(YUV_PLANES.len() * pixels.len());
    for plane in &YUV_PLANES {
        frame.extend(pixels.iter().map(|&pixel| plane.sample(pixel)));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_film_has_the_same_bytes_however_its_frames_are_shared_out() {
        let pixel = |frame: u32, index: u32| [index % 256, index / 256, 40 * frame, 255].map(|channel| channel as u8);
        let frames: Vec<Vec<Rgba>> =
            (0..5).map(|frame| (0..256 * 128).map(|index| pixel(frame, index)).collect()).collect();
        let frames: Vec<&[Rgba]> = frames.iter().map(Vec::as_slice).collect();
        for format in [FilmFormat::Gif, FilmFormat::Apng, FilmFormat::Y4m] {
            let encode = |threads: usize| {
                let mut file = Vec::new();
                let mut film = Film::new(format, &mut file, [256, 128], 30.0, 5).unwrap();
                for group in frames.chunks(threads) {
                    film.add(group, threads).unwrap();
                }
                film.finish().unwrap();
                file
            };
            assert!(encode(1) == encode(4), "{format:?}");
        }
    }

    #[test]
    fn the_primaries_have_the_values_of_bt_601() {
        let pixels = [[0, 0, 0, 255], [255; 4], [255, 0, 0, 255], [0, 255, 0, 255], [0, 0, 255, 255]];
        let expected = [[16, 235, 81, 145, 41], [128, 128, 90, 54, 240], [128, 128, 240, 34, 110]];
        let mut frame = Vec::new();
        encode_y4m_frame(&pixels, &mut frame);
        for (&found, &expected) in frame.strip_prefix(b"FRAME\n").unwrap().iter().zip(expected.as_flattened()) {
            assert!(found.abs_diff(expected) <= 1, "{found} for {expected}");
        }
    }
}
