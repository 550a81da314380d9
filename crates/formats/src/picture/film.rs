//! Moving pictures, written a frame at a time: GIF, animated PNG and Y4M.

use std::io::{self, Write};

use rastrum_scene::{Palette, PaletteMatcher};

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
    /// The format with this extension, in either case.
    pub fn for_extension(extension: &str) -> Option<Self> {
        let known = [("gif", Self::Gif), ("png", Self::Apng), ("apng", Self::Apng), ("y4m", Self::Y4m)];
        known.into_iter().find(|(known, _)| known.eq_ignore_ascii_case(extension)).map(|(_, format)| format)
    }
}

/// A film that is being written.
pub struct Film<'a> {
    encoder: Encoder<'a>,
    size: [u32; 2],
    rate: f64,
    written: u32,
}

enum Encoder<'a> {
    Gif(gif::Encoder<&'a mut dyn Write>),
    Apng(Box<png::Writer<&'a mut dyn Write>>),
    Y4m(&'a mut dyn Write),
}

impl<'a> Film<'a> {
    /// Starts a film of `frames` frames, `rate` of them a second, that loops.
    pub fn new(format: FilmFormat, out: &'a mut dyn Write, size: [u32; 2], rate: f64, frames: u32) -> io::Result<Self> {
        let [width, height] = size;
        let encoder = match format {
            FilmFormat::Gif => {
                let mut encoder = gif::Encoder::new(out, width as u16, height as u16, &[]).map_err(gif_error)?;
                encoder.set_repeat(gif::Repeat::Infinite).map_err(gif_error)?;
                Encoder::Gif(encoder)
            }
            FilmFormat::Apng => {
                let mut encoder = png::Encoder::new(out, width, height);
                encoder.set_color(png::ColorType::Rgba);
                encoder.set_compression(png::Compression::Fast);
                encoder.set_animated(frames, 0)?;
                let parts =
                    if rate.fract() == 0.0 { 1.0 } else { (f64::from(u16::MAX) / rate.max(1.0)).min(1000.0).floor() };
                encoder.set_frame_delay(parts as u16, (rate * parts).round() as u16)?;
                Encoder::Apng(Box::new(encoder.write_header()?))
            }
            FilmFormat::Y4m => {
                let parts = if rate.fract() == 0.0 { 1.0 } else { 1000.0 };
                writeln!(out, "YUV4MPEG2 W{width} H{height} F{}:{parts} Ip A1:1 C444", (rate * parts).round())?;
                Encoder::Y4m(out)
            }
        };
        Ok(Self { encoder, size, rate, written: 0 })
    }

    /// Appends a frame of the film's size.
    pub fn add(&mut self, pixels: &[[u8; 4]]) -> io::Result<()> {
        self.written += 1;
        match &mut self.encoder {
            Encoder::Gif(encoder) => {
                // Rounding each frame's end, not its length, keeps the film in time.
                let [start, end] =
                    [self.written - 1, self.written].map(|frame| (f64::from(frame) * 100.0 / self.rate).round());
                encoder.write_frame(&gif_frame(pixels, self.size, (end - start) as u16)).map_err(gif_error)
            }
            Encoder::Apng(writer) => Ok(writer.write_image_data(pixels.as_flattened())?),
            Encoder::Y4m(out) => {
                // BT.601's studio range, which readers of this format assume, with 8 fraction bits.
                let planes = [([66, 129, 25], 16), ([-38, -74, 112], 128), ([112, -94, -18], 128)];
                out.write_all(b"FRAME\n")?;
                planes.into_iter().try_for_each(|(weights, offset): ([i32; 3], i32)| {
                    let weighed = |pixel: &[u8; 4]| (0..3).map(|at| weights[at] * i32::from(pixel[at])).sum::<i32>();
                    out.write_all(
                        &pixels.iter().map(|pixel| (((weighed(pixel) + 128) >> 8) + offset) as u8).collect::<Vec<_>>(),
                    )
                })
            }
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

fn gif_error(error: gif::EncodingError) -> io::Error {
    match error {
        gif::EncodingError::Io(error) => error,
        other => io::Error::other(other),
    }
}

/// A frame with a palette of its own, whose last entry is transparent if any pixel is.
fn gif_frame(pixels: &[[u8; 4]], [width, height]: [u32; 2], delay: u16) -> gif::Frame<'static> {
    let color = |&[red, green, blue, alpha]: &[u8; 4]| (alpha >= 128).then_some([red, green, blue]);
    let transparent = pixels.iter().any(|pixel| color(pixel).is_none()).then_some(u8::MAX);
    let size = 256 - usize::from(transparent.is_some());
    let palette = Palette::for_colors(pixels.iter().filter_map(color), size);
    let mut matcher = PaletteMatcher::new(&palette, size);
    let mut indices = Vec::with_capacity(pixels.len());
    for run in pixels.chunk_by(|a, b| a == b) {
        indices.resize(indices.len() + run.len(), color(&run[0]).map_or(u8::MAX, |color| matcher.index(color)));
    }
    let frame =
        gif::Frame::from_palette_pixels(width as u16, height as u16, indices, palette.0.as_flattened(), transparent);
    gif::Frame { delay, dispose: gif::DisposalMethod::Background, ..frame }
}
