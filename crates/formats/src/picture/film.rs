//! Moving pictures, written a frame at a time: GIF, animated PNG and Y4M.

use std::io::{self, Write};

use rastrum_scene::{Palette, PaletteMatcher};

use super::codec::Rgba;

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
    size: [u32; 2],
    /// Frames a second.
    rate: f64,
    frames_written: u32,
}

enum Encoder<'a> {
    Gif(gif::Encoder<&'a mut dyn Write>),
    Apng(Box<png::Writer<&'a mut dyn Write>>),
    Y4m(&'a mut dyn Write),
}

impl<'a> Film<'a> {
    /// Starts a looping film of `frames` frames, `rate` of them a second. `size` is the width and the height.
    pub fn new(format: FilmFormat, out: &'a mut dyn Write, size: [u32; 2], rate: f64, frames: u32) -> io::Result<Self> {
        let encoder = match format {
            FilmFormat::Gif => start_gif(out, size).map_err(gif_error)?,
            FilmFormat::Apng => start_apng(out, size, rate, frames)?,
            FilmFormat::Y4m => start_y4m(out, size, rate)?,
        };
        Ok(Self { encoder, size, rate, frames_written: 0 })
    }

    /// Appends a frame of the film's size.
    pub fn add(&mut self, pixels: &[[u8; 4]]) -> io::Result<()> {
        let number = self.frames_written;
        self.frames_written += 1;
        match &mut self.encoder {
            Encoder::Gif(encoder) => {
                let frame = gif_frame(pixels, self.size, gif_delay(number, self.rate));
                encoder.write_frame(&frame).map_err(gif_error)
            }
            Encoder::Apng(writer) => Ok(writer.write_image_data(pixels.as_flattened())?),
            Encoder::Y4m(out) => write_y4m_frame(pixels, *out),
        }
    }

    /// Writes what ends the film.
    pub fn finish(self) -> io::Result<()> {
        match self.encoder {
            Encoder::Gif(encoder) => encoder.into_inner().map(drop).map_err(gif_error),
            Encoder::Apng(writer) => Ok(writer.finish()?),
            Encoder::Y4m(out) => out.flush(),
        }
    }
}

fn start_gif(out: &mut dyn Write, [width, height]: [u32; 2]) -> Result<Encoder<'_>, gif::EncodingError> {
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

/// A frame with a palette of its own, whose last entry is transparent if any pixel is.
fn gif_frame(pixels: &[Rgba], [width, height]: [u32; 2], delay: u16) -> gif::Frame<'static> {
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
    gif::Frame { delay, dispose: gif::DisposalMethod::Background, ..frame }
}

fn start_apng(out: &mut dyn Write, [width, height]: [u32; 2], rate: f64, frames: u32) -> io::Result<Encoder<'_>> {
    const PLAY_FOR_EVER: u32 = 0;
    let mut encoder = png::Encoder::new(out, width, height);
    encoder.set_color(png::ColorType::Rgba);
    encoder.set_source_srgb(png::SrgbRenderingIntent::Perceptual);
    encoder.set_compression(png::Compression::Fast);
    encoder.set_animated(frames, PLAY_FOR_EVER)?;
    // The delay is a fraction of a second, whose terms have 16 bits each.
    let numerator = if rate.fract() == 0.0 { 1.0 } else { (f64::from(u16::MAX) / rate.max(1.0)).min(1000.0).floor() };
    let denominator = (rate * numerator).round();
    encoder.set_frame_delay(numerator as u16, denominator as u16)?;
    Ok(Encoder::Apng(Box::new(encoder.write_header()?)))
}

fn start_y4m(out: &mut dyn Write, [width, height]: [u32; 2], rate: f64) -> io::Result<Encoder<'_>> {
    let denominator = if rate.fract() == 0.0 { 1.0 } else { 1000.0 };
    let numerator = (rate * denominator).round();
    writeln!(out, "YUV4MPEG2 W{width} H{height} F{numerator}:{denominator} Ip A1:1 C444")?;
    Ok(Encoder::Y4m(out))
}

/// One row of the matrix from RGB to Y'CbCr. The weights have 8 fraction bits.
struct YuvPlane {
    red: i32,
    green: i32,
    blue: i32,
    offset: i32,
}

/// Y', Cb and Cr in BT.601's limited range, which readers of Y4M assume.
const YUV_PLANES: [YuvPlane; 3] = [
    YuvPlane { red: 66, green: 129, blue: 25, offset: 16 },
    YuvPlane { red: -38, green: -74, blue: 112, offset: 128 },
    YuvPlane { red: 112, green: -94, blue: -18, offset: 128 },
];

fn write_y4m_frame(pixels: &[Rgba], out: &mut dyn Write) -> io::Result<()> {
    out.write_all(b"FRAME\n")?;
    for plane in &YUV_PLANES {
        let sample = |pixel: &Rgba| {
            let [red, green, blue, _] = pixel.map(i32::from);
            let sum = plane.red * red + plane.green * green + plane.blue * blue;
            (((sum + 128) >> 8) + plane.offset) as u8
        };
        let samples: Vec<u8> = pixels.iter().map(sample).collect();
        out.write_all(&samples)?;
    }
    Ok(())
}
