//! Writing a still PNG. `threads` of 0 means one for each core.

use std::io::{self, Write};

use rastrum_scene::Image;

use super::chunks::{ColorSpace, write_chunk, write_end, write_head};
use super::strips::{self, Samples};
use crate::picture::codec::{Size, has_alpha};

/// Writes a picture of sRGB colours.
pub(in crate::picture) fn write(image: &Image, threads: usize, out: &mut dyn Write) -> io::Result<()> {
    write_samples(fewest_samples(image), Size::of(image), ColorSpace::Srgb, threads, out)
}

/// A PNG file of a texture or of other data, with an alpha channel only if it needs one. It states no colour space.
/// It is encoded on up to `threads` threads, or on one for each core if that is 0.
pub fn encode(image: &Image, threads: usize) -> io::Result<Vec<u8>> {
    encode_data(fewest_samples(image), Size::of(image), threads)
}

/// Like [`encode`], with only red, green and blue.
pub(crate) fn encode_without_alpha(image: &Image, threads: usize) -> io::Result<Vec<u8>> {
    encode_data(Samples::Rgb(image.pixels()), Size::of(image), threads)
}

/// A PNG file of 16-bit grey `levels`, given row by row. It is encoded on up to `threads` threads, or on one for each
/// core if that is 0.
pub fn grey_png(levels: &[u16], width: u32, threads: usize) -> io::Result<Vec<u8>> {
    encode_data(Samples::Grey16(levels), Size { width, height: levels.len() as u32 / width }, threads)
}

/// Like [`grey_png`], with 8 bits a pixel.
pub fn mask_png(levels: &[u8], width: u32, threads: usize) -> io::Result<Vec<u8>> {
    encode_data(Samples::Grey8(levels), Size { width, height: levels.len() as u32 / width }, threads)
}

fn fewest_samples(image: &Image) -> Samples<'_> {
    if has_alpha(image) { Samples::Rgba(image.pixels()) } else { Samples::Rgb(image.pixels()) }
}

fn encode_data(samples: Samples, size: Size, threads: usize) -> io::Result<Vec<u8>> {
    let mut file = Vec::new();
    write_samples(samples, size, ColorSpace::Unstated, threads, &mut file)?;
    Ok(file)
}

fn write_samples(
    samples: Samples,
    size: Size,
    space: ColorSpace,
    threads: usize,
    out: &mut dyn Write,
) -> io::Result<()> {
    write_head(out, samples, size, space)?;
    for part in strips::compress(samples, size, threads) {
        write_chunk(out, b"IDAT", &[&part])?;
    }
    write_end(out)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The samples, as the `png` crate reads them with both checksums checked.
    fn decoded(file: &[u8]) -> Vec<u8> {
        let mut options = png::DecodeOptions::default();
        options.set_ignore_checksums(false);
        let mut reader = png::Decoder::new_with_options(io::Cursor::new(file), options).read_info().unwrap();
        let mut samples = vec![0; reader.output_buffer_size().unwrap()];
        reader.next_frame(&mut samples).unwrap();
        reader.finish().unwrap();
        samples
    }

    /// Flat bands, ramps and noise, which meet every case of the filter.
    fn varied(x: u32, y: u32) -> [u8; 4] {
        let noise = (x ^ y << 11).wrapping_mul(0x9E37_79B9);
        match (x / 100 * (y / 50 % 2) + y / 100) % 3 {
            0 => (noise ^ noise >> 13).wrapping_mul(0x85EB_CA6B).to_le_bytes(),
            1 => [255; 4],
            _ => [x, y, x + y, x * y / 64].map(|channel| channel as u8),
        }
    }

    #[test]
    fn every_kind_of_sample_is_read_back_and_threads_change_no_byte() {
        for (width, height) in [(1, 1), (3, 700), (40_000, 3), (517, 403)] {
            let image = Image::from_fn(width, height, varied);
            let levels: Vec<u16> = image.colors().map(|[high, low, _]| u16::from_be_bytes([high, low])).collect();
            let cases: [(Samples, Vec<u8>); 3] = [
                (Samples::Rgba(image.pixels()), image.pixels().concat()),
                (Samples::Rgb(image.pixels()), image.colors().flatten().collect()),
                (Samples::Grey16(&levels), levels.iter().flat_map(|level| level.to_be_bytes()).collect()),
            ];
            for (samples, expected) in cases {
                let file = encode_data(samples, Size::of(&image), 1).unwrap();
                assert!(decoded(&file) == expected, "{width}x{height}");
                assert!(encode_data(samples, Size::of(&image), 3).unwrap() == file, "{width}x{height}");
            }
        }
    }
}
