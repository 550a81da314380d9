//! From 24-bit colours to the pixel values of each of TGA2CRY's formats.

use std::cmp::Reverse;

use rastrum_formats::jaguar::encode_rgb16;
use rastrum_scene::Image;
use rastrum_scene::retro::jaguar::cry;

use super::options::Options;
use super::pixel_format::{PaletteFormat, PixelFormat};

type Rgb = [u8; 3];

const BLACK: Rgb = [0; 3];
/// Pixels within this many columns of either side pass on no error in dithering.
const DITHER_MARGIN: usize = 3;

/// A colour after quantisation.
#[derive(Clone, Copy)]
pub(super) struct Quantized {
    /// The value that is written.
    pub stored: u16,
    /// The colour that the value is taken to show, for matching and for dithering.
    shown: Rgb,
}

/// The most frequent colours at five bits a channel (the popularity algorithm). Empty unless the format is indexed.
pub(super) fn build_palette(image: &Image, options: &Options) -> Vec<Quantized> {
    let PixelFormat::Indexed { bits, palette } = options.format else { return Vec::new() };
    let mut histogram = vec![0_u32; 1 << 15];
    for color in image.colors() {
        let [red, green, blue] = color.map(|channel| usize::from(channel >> 3));
        histogram[red << 10 | green << 5 | blue] += 1;
    }
    // The sort is stable, so the lower of two equally full bins comes first.
    let mut bins: Vec<_> = (0..histogram.len()).filter(|&bin| histogram[bin] > 0).collect();
    bins.sort_by_key(|&bin| Reverse(histogram[bin]));
    bins.truncate(options.palette_size(bits) as usize);

    let entry = |bin: usize| {
        let color = [bin >> 10, bin >> 5 & 31, bin & 31].map(|channel| (channel << 3) as u8);
        match palette {
            PaletteFormat::Cry => to_cry(color, options),
            PaletteFormat::Rgb16 => Quantized { stored: encode_rgb16(color) | 1, shown: color },
        }
    };
    bins.into_iter().map(entry).collect()
}

/// The value of each pixel, row by row. Only CRY and the indexed formats can be dithered.
pub(super) fn pixel_values(image: &Image, palette: &[Quantized], options: &Options) -> Vec<u32> {
    match options.format {
        PixelFormat::Cry => quantize(image, options.dither, |color| to_cry(color, options)),
        PixelFormat::Indexed { bits, .. } => {
            // The original ignores -basecolor at one bit.
            let first_index = if bits > 1 { options.base_color as u16 } else { 0 };
            quantize(image, options.dither, |color| to_index(color, palette, first_index))
        }
        PixelFormat::Rgb16 => image.colors().map(|color| to_rgb16(color, options).into()).collect(),
        PixelFormat::Rgb24 => {
            image.colors().map(|[red, green, blue]| u32::from_be_bytes([green, red, 0, blue])).collect()
        }
        PixelFormat::Mask => image.colors().map(|color| u32::from(color == BLACK)).collect(),
        PixelFormat::Gray => image.colors().map(|color| to_gray(color, options).into()).collect(),
    }
}

/// Converts each pixel, with Floyd-Steinberg error diffusion if `dither` is set.
fn quantize(image: &Image, dither: bool, convert: impl Fn(Rgb) -> Quantized) -> Vec<u32> {
    let width = image.width() as usize;
    let diffusing_columns = DITHER_MARGIN..width.saturating_sub(DITHER_MARGIN);
    let mut colors: Vec<Rgb> = image.colors().collect();
    let mut values = Vec::with_capacity(colors.len());
    for index in 0..colors.len() {
        let color = colors[index];
        let Quantized { stored, shown } = convert(color);
        values.push(stored.into());

        let below = index + width;
        if dither && diffusing_columns.contains(&(index % width)) && below < colors.len() {
            let error = std::array::from_fn(|channel| i32::from(color[channel]) - i32::from(shown[channel]));
            add_error(&mut colors[index + 1], error, 7);
            add_error(&mut colors[below - 1], error, 3);
            add_error(&mut colors[below], error, 5);
            add_error(&mut colors[below + 1], error, 1);
        }
    }
    values
}

fn add_error(color: &mut Rgb, error: [i32; 3], sixteenths: i32) {
    for (channel, error) in color.iter_mut().zip(error) {
        *channel = (i32::from(*channel) + ((sixteenths * error) >> 4)).clamp(0, 255) as u8;
    }
}

fn to_cry(color: Rgb, options: &Options) -> Quantized {
    let [chroma, intensity] = cry::encode(color).to_be_bytes();
    let mut intensity = i32::from(intensity) >> options.strip_bits << options.strip_bits;
    if options.relative_base > 0 {
        intensity = (intensity - options.relative_base as i32).clamp(-127, 127);
    }
    Quantized {
        stored: u16::from_be_bytes([chroma, intensity as u8]),
        // The original decodes even a relative intensity as a plain one.
        shown: cry::chroma(chroma).map(|channel| ((i32::from(channel) * intensity) >> 8) as u8),
    }
}

/// The nearest entry of `palette`, counted from `first_index`. A tie goes to the last entry.
fn to_index(color: Rgb, palette: &[Quantized], first_index: u16) -> Quantized {
    let last_first = (0..palette.len()).rev();
    let index = last_first.min_by_key(|&index| squared_distance(palette[index].shown, color)).unwrap_or(0);
    Quantized { stored: first_index + index as u16, shown: palette[index].shown }
}

fn squared_distance(a: Rgb, b: Rgb) -> u32 {
    a.into_iter().zip(b).map(|(a, b)| u32::from(a.abs_diff(b)).pow(2)).sum()
}

fn to_rgb16(color: Rgb, options: &Options) -> u16 {
    let value = encode_rgb16(color);
    if value == 0 && options.no_zero && color != BLACK { 1 } else { value }
}

fn to_gray(color: Rgb, options: &Options) -> u16 {
    let [red, green, blue] = color.map(f64::from);
    let luma = 0.59 * green + 0.30 * red + 0.11 * blue;
    let threshold = f64::from(options.gray.threshold);
    let low = f64::from(options.gray.contrast_low);
    let high = f64::from(options.gray.contrast_high);

    let level = if luma < threshold {
        0.0
    } else if luma < low {
        threshold
    } else if luma > high {
        255.0
    } else {
        (threshold + (255.0 - threshold) / (high - low) * (luma - low)).min(255.0)
    };
    let intensity = if level == 0.0 && options.no_zero && color != BLACK { 2 } else { level as u8 };
    u16::from_be_bytes([options.gray.chroma, intensity])
}
