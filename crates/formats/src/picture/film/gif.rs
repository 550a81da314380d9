//! Animated GIF.
//!
//! A frame of up to 256 colours is kept exactly. The others share one palette and an ordered dither, so that what
//! stands still does not flicker and gradients do not band.

use std::collections::HashSet;
use std::io::{self, Write};

use rastrum_scene::{Palette, PaletteMatcher};

use crate::parallel;
use crate::picture::codec::{Rgba, Size};

const TRANSPARENT_INDEX: u8 = u8::MAX;
/// The entries of the shared palette, which leaves room for transparency.
const SHARED_COLORS: usize = 255;
/// Which of a colour's four entries, from dark to light, each pixel of a 2x2 square shows.
const BAYER_MATRIX: [[usize; 2]; 2] = [[0, 2], [3, 1]];

type Rgb = [u8; 3];

pub struct Gif<'a> {
    encoder: gif::Encoder<&'a mut dyn Write>,
    size: Size,
    /// Frames a second.
    rate: f64,
    frames_written: u32,
    shared_palette: Option<Box<Palette>>,
}

impl<'a> Gif<'a> {
    pub fn new(out: &'a mut dyn Write, size: Size, rate: f64) -> io::Result<Self> {
        let mut encoder = gif::Encoder::new(out, size.width as u16, size.height as u16, &[]).map_err(io_error)?;
        encoder.set_repeat(gif::Repeat::Infinite).map_err(io_error)?;
        Ok(Self { encoder, size, rate, frames_written: 0, shared_palette: None })
    }

    pub fn choose_palette(&mut self, sample: &[Rgba]) {
        self.shared_palette = Some(shared_palette(sample));
    }

    pub fn add(&mut self, frames: &[&[Rgba]], threads: usize) -> io::Result<()> {
        let Some(first) = frames.first() else { return Ok(()) };
        let Self { size, rate, .. } = *self;
        let palette = &**self.shared_palette.get_or_insert_with(|| shared_palette(first));
        let numbered = (self.frames_written..).zip(frames.iter().copied()).collect();
        self.frames_written += frames.len() as u32;
        let encode = |(number, pixels)| encode_frame(pixels, size, palette, delay(number, rate));
        for frame in parallel::map(threads, numbered, encode) {
            self.encoder.write_lzw_pre_encoded_frame(&frame).map_err(io_error)?;
        }
        Ok(())
    }

    pub fn finish(self) -> io::Result<()> {
        self.encoder.into_inner().map(drop).map_err(io_error)
    }
}

/// Keeps the kind of an I/O error, by which a closed pipe is recognised.
fn io_error(error: gif::EncodingError) -> io::Error {
    match error {
        gif::EncodingError::Io(error) => error,
        other => io::Error::other(other),
    }
}

/// How long a frame shows, in hundredths of a second. Rounding its start and end, not its length, keeps the film in
/// time.
fn delay(frame: u32, rate: f64) -> u16 {
    let start_of = |frame: u32| (f64::from(frame) * 100.0 / rate).round();
    (start_of(frame + 1) - start_of(frame)) as u16
}

fn visible_color(&[red, green, blue, alpha]: &Rgba) -> Option<Rgb> {
    (alpha >= 128).then_some([red, green, blue])
}

fn shared_palette(sample: &[Rgba]) -> Box<Palette> {
    let mut palette = Palette::for_colors(sample.iter().filter_map(visible_color), SHARED_COLORS - 1);
    palette.0[SHARED_COLORS - 1] = sample.first().and_then(visible_color).unwrap_or_default();
    Box::new(palette)
}

fn has_at_most(color_count: usize, pixels: &[Rgba]) -> bool {
    let mut seen = HashSet::with_hasher(foldhash::fast::FixedState::default());
    let mut colors = pixels.chunk_by(|a, b| a == b).filter_map(|run| visible_color(&run[0]));
    colors.all(|color| !seen.insert(color) || seen.len() <= color_count)
}

fn encode_frame(pixels: &[Rgba], size: Size, shared_palette: &Palette, delay: u16) -> gif::Frame<'static> {
    let has_transparency = pixels.iter().any(|pixel| visible_color(pixel).is_none());
    let room = if has_transparency { 255 } else { 256 };
    let exact_palette =
        has_at_most(room, pixels).then(|| Palette::for_colors(pixels.iter().filter_map(visible_color), room));
    let palette = exact_palette.as_ref().unwrap_or(shared_palette);
    let mut matcher = PaletteMatcher::new(palette, if exact_palette.is_some() { room } else { SHARED_COLORS });

    let mut indices = Vec::with_capacity(pixels.len());
    for (y, row) in pixels.chunks(size.width as usize).enumerate() {
        let mut x = 0;
        for run in row.chunk_by(|a, b| a == b) {
            let mix = visible_color(&run[0]).map_or([TRANSPARENT_INDEX; 4], |color| mix(color, palette, &mut matcher));
            indices.extend((x..x + run.len()).map(|x| mix[BAYER_MATRIX[y % 2][x % 2]]));
            x += run.len();
        }
    }

    let transparent = has_transparency.then_some(TRANSPARENT_INDEX);
    let (width, height) = (size.width as u16, size.height as u16);
    let frame = gif::Frame::from_palette_pixels(width, height, indices, palette.0.as_flattened(), transparent);
    let mut frame = gif::Frame { delay, dispose: gif::DisposalMethod::Background, ..frame };
    frame.make_lzw_pre_encoded();
    frame
}

/// Four entries whose mean is near `color`, from dark to light. Each makes up for the error of those before it, as in
/// Thomas Knoll's pattern dither.
fn mix(color: Rgb, palette: &Palette, matcher: &mut PaletteMatcher) -> [u8; 4] {
    let mut error = [0_i16; 3];
    let mut indices = [0; 4];
    for index in &mut indices {
        *index =
            matcher.index([0, 1, 2].map(|channel| (i16::from(color[channel]) + error[channel]).clamp(0, 255) as u8));
        let entry = palette.0[usize::from(*index)];
        if entry == color {
            return [*index; 4];
        }
        for channel in 0..3 {
            error[channel] += i16::from(color[channel]) - i16::from(entry[channel]);
        }
    }
    indices.sort_by_key(|&index| palette.0[usize::from(index)].map(u16::from).iter().sum::<u16>());
    indices
}

#[cfg(test)]
mod tests {
    use super::*;

    const SIZE: Size = Size { width: 256, height: 256 };

    fn decoded(frames: &[&[Rgba]]) -> Vec<Vec<u8>> {
        let mut file = Vec::new();
        let mut gif = Gif::new(&mut file, SIZE, 10.0).unwrap();
        gif.add(frames, 1).unwrap();
        gif.finish().unwrap();
        let mut options = gif::DecodeOptions::new();
        options.set_color_output(gif::ColorOutput::RGBA);
        options.read_info(&file[..]).unwrap().into_iter().map(|frame| frame.unwrap().buffer.to_vec()).collect()
    }

    fn gradient() -> Vec<Rgba> {
        (0..=u16::MAX).map(|index| [index as u8, (index >> 8) as u8, 9, 255]).collect()
    }

    #[test]
    fn what_stands_still_does_not_flicker() {
        let mut changed = gradient();
        changed[128 * 256..].fill([200, 10, 250, 255]);
        let frames = decoded(&[&gradient(), &changed]);
        assert!(frames[0][..128 * 256 * 4] == frames[1][..128 * 256 * 4]);
    }

    /// Without dither, 255 colours leave bands 16 levels wide, whose mean error is 4.
    #[test]
    fn a_gradient_does_not_band() {
        let red = |frame: &[u8], x: usize, y: usize| f64::from(frame[(y * 256 + x) * 4]);
        let frame = &decoded(&[&gradient()])[0];
        let error_at = |x: usize, y: usize| {
            let mean =
                (red(frame, x, y) + red(frame, x + 1, y) + red(frame, x, y + 1) + red(frame, x + 1, y + 1)) / 4.0;
            (mean - (x as f64 + 0.5)).abs()
        };
        let errors: Vec<_> =
            (16..240).flat_map(|y| (16..240).map(move |x| (x, y))).map(|(x, y)| error_at(x, y)).collect();
        assert!(errors.iter().sum::<f64>() / (errors.len() as f64) < 2.0);
    }
}
