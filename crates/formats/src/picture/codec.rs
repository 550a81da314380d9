//! What the picture formats share: the file that is being read, the check on its size, and conversions of pixels.

use std::fmt::Display;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};

use rastrum_scene::Image;

use crate::base::cursor::Cursor;
use crate::base::error::Error;
use crate::base::limits::Limits;

/// Red, green, blue and straight alpha.
pub(super) type Rgba = [u8; 4];

pub(super) const OPAQUE: u8 = u8::MAX;

/// The [`Decoder::max_pixels_per_byte`] of a format in which a few bytes can stand for a picture of any size.
pub(super) const UNBOUNDED: u64 = u64::MAX;
/// A file of any length may unpack to this many bytes, which is a blank texture of 8,192 pixels a side.
const ALWAYS_PLAUSIBLE_BYTES: u64 = 256 << 20;
/// A file that unpacks to more is taken for a decompression bomb if it grows by more than this factor. Deflate's most
/// is 1,032, and a real picture of that size comes nowhere near.
const MAX_EXPANSION: u64 = 512;

/// A picture's size in pixels.
#[derive(Clone, Copy)]
pub(super) struct Size {
    pub width: u32,
    pub height: u32,
}

impl Size {
    pub fn of(image: &Image) -> Self {
        Self { width: image.width(), height: image.height() }
    }

    pub fn pixel_count(self) -> u64 {
        u64::from(self.width) * u64::from(self.height)
    }
}

/// The reader of a format whose pixels may take far more memory than its file. It works in two steps, so that the
/// size is checked before anything is allocated.
pub(super) struct Decoder {
    /// The most pixels that one byte of a file can stand for.
    pub max_pixels_per_byte: u64,
    /// Reads no more than the header.
    pub size: fn(&PictureFile) -> Result<Size, Error>,
    /// Returns the pixels row by row, top row first. The size has passed [`PictureFile::check_size`].
    pub decode: fn(&PictureFile) -> Result<Vec<Rgba>, Error>,
}

/// A picture file that is being read.
pub(super) struct PictureFile<'a> {
    pub name: &'a str,
    pub bytes: &'a [u8],
    pub limits: &'a Limits,
}

impl<'a> PictureFile<'a> {
    pub fn cursor(&self) -> Cursor<'a> {
        Cursor::new(self.name, self.bytes)
    }

    /// The error for a file that is damaged, or of a variant that is not read.
    pub fn undecodable(&self, cause: impl Display) -> Error {
        Error::new(self.name, format_args!("the picture cannot be decoded: {cause}"))
    }

    /// Refuses a size that is over the limits, or is more than a file of this length could hold.
    pub fn check_size(&self, size: Size, max_pixels_per_byte: u64) -> Result<(), Error> {
        let Size { width, height } = size;
        self.limits.check_image(self.name, width, height)?;
        if max_pixels_per_byte == UNBOUNDED {
            self.check_expansion(size.pixel_count().saturating_mul(size_of::<Rgba>() as u64))?;
        } else if size.pixel_count() > self.bytes.len() as u64 * max_pixels_per_byte {
            return Err(Error::new(self.name, format_args!("the file is too short for its {width}x{height} pixels")));
        }
        self.limits.check_textures(self.name, size.pixel_count())
    }

    /// Refuses a decompression bomb: a small file that would unpack to very many `bytes`.
    pub fn check_expansion(&self, bytes: u64) -> Result<(), Error> {
        if bytes > ALWAYS_PLAUSIBLE_BYTES.max(self.bytes.len() as u64 * MAX_EXPANSION) {
            let cause = format_args!("the file is too short for the {} MiB that it would unpack to", bytes >> 20);
            return Err(Error::new(self.name, cause));
        }
        self.limits.check_unpacked_picture(self.name, bytes)
    }

    /// Runs a step of a decoder, and turns a panic into an error: other people's decoders may trust a damaged file.
    pub fn guarded<T>(&self, step: impl FnOnce(&Self) -> Result<T, Error>) -> Result<T, Error> {
        catch_unwind(AssertUnwindSafe(|| step(self))).unwrap_or_else(|_| Err(self.undecodable("its data is damaged")))
    }
}

/// Converts interleaved 8-bit samples. One to four `channels` are grey, grey with alpha, RGB and RGBA.
pub(super) fn expand_to_rgba(samples: &[u8], channels: usize) -> Vec<Rgba> {
    let mut pixels = vec![[0; 4]; samples.len() / channels];
    expand_into(samples, channels, &mut pixels);
    pixels
}

/// [`expand_to_rgba`] for the samples that a decoder has written over the first bytes of `pixels`.
pub(super) fn expand_in_place(pixels: &mut [Rgba], channels: usize) {
    /// Few enough for their samples to stay in the first-level cache.
    const STRETCH_PIXELS: usize = 2048;

    if channels == size_of::<Rgba>() {
        return;
    }
    let mut samples = Vec::new();
    // Pixels land beyond their samples, so the last go first.
    for start in (0..pixels.len()).step_by(STRETCH_PIXELS).rev() {
        let end = pixels.len().min(start + STRETCH_PIXELS);
        pixels.as_flattened()[start * channels..end * channels].clone_into(&mut samples);
        expand_into(&samples, channels, &mut pixels[start..end]);
    }
}

fn expand_into(samples: &[u8], channels: usize, pixels: &mut [Rgba]) {
    fn convert<const N: usize>(samples: &[u8], pixels: &mut [Rgba], to_rgba: impl Fn([u8; N]) -> Rgba) {
        for (pixel, &samples) in pixels.iter_mut().zip(samples.as_chunks().0) {
            *pixel = to_rgba(samples);
        }
    }

    match channels {
        1 => convert(samples, pixels, |[grey]| [grey, grey, grey, OPAQUE]),
        2 => convert(samples, pixels, |[grey, alpha]| [grey, grey, grey, alpha]),
        3 => {
            // One load of four bytes is quicker than three of one, but the last pixel has no fourth.
            let Some((last, others)) = pixels.split_last_mut() else { return };
            for (pixel, &bytes) in others.iter_mut().zip(samples.array_windows().step_by(3)) {
                *pixel = (u32::from_le_bytes(bytes) | u32::from(OPAQUE) << 24).to_le_bytes();
            }
            let color = &samples[3 * others.len()..];
            *last = [color[0], color[1], color[2], OPAQUE];
        }
        _ => convert(samples, pixels, |pixel: Rgba| pixel),
    }
}

/// Scales a channel of one to eight `bits` to the nearest 8-bit value.
pub(super) fn widen_channel(value: u32, bits: u32) -> u8 {
    let max = (1 << bits) - 1;
    ((value * 255 + max / 2) / max) as u8
}

/// The nearest byte to a `fraction` that is clamped to 0..=1. NaN gives zero.
pub(super) fn to_byte(fraction: f32) -> u8 {
    (fraction * 255.0 + 0.5) as u8
}

/// The pixel of a normal map that stores only `x` and `y`, with the z that makes the normal a unit vector.
pub(super) fn with_normal_z(x: u8, y: u8) -> Rgba {
    let signed = |byte: u8| f32::from(byte) / 127.5 - 1.0;
    let z_squared = 1.0 - signed(x) * signed(x) - signed(y) * signed(y);
    [x, y, to_byte(z_squared.max(0.0).sqrt() * 0.5 + 0.5), OPAQUE]
}

/// The `index`th sample of a row of samples of 1, 2, 4 or 8 `bits`, packed from each byte's high bits down.
pub(super) fn packed_sample(row: &[u8], index: usize, bits: usize) -> u8 {
    let first_bit = index * bits;
    let shift = 8 - bits - first_bit % 8;
    (row[first_bit / 8] >> shift) & (u8::MAX >> (8 - bits))
}

/// Makes a wholly transparent picture opaque. Many programs leave the fourth byte of a BMP's or TGA's pixels at zero
/// without meaning it as alpha.
pub(super) fn ignore_unused_alpha(pixels: &mut [Rgba]) {
    if pixels.iter().all(|&[.., alpha]| alpha == 0) {
        for [.., alpha] in pixels {
            *alpha = OPAQUE;
        }
    }
}

/// Whether a writer needs an alpha channel for `image`.
pub(super) fn has_alpha(image: &Image) -> bool {
    // A fold, unlike `any`, is vectorised.
    let common_bits = image.pixels().iter().fold(u32::MAX, |bits, &pixel| bits & u32::from_le_bytes(pixel));
    let [.., alpha] = common_bits.to_le_bytes();
    alpha != OPAQUE
}

/// Appends `pixels` as BGR or BGRA, the order of BMP and TGA.
pub(super) fn append_bgr(bytes: &mut Vec<u8>, pixels: &[Rgba], with_alpha: bool) {
    if with_alpha {
        bytes.extend(pixels.iter().flat_map(|&[red, green, blue, alpha]| [blue, green, red, alpha]));
    } else {
        bytes.extend(pixels.iter().flat_map(|&[red, green, blue, _]| [blue, green, red]));
    }
}

/// A picture's width or height, for a format that stores it in 16 bits.
pub(super) fn side_as_u16(side: u32) -> io::Result<u16> {
    side.try_into().map_err(|_| io::Error::other(format!("the format cannot hold a side of {side} pixels")))
}
