//! What the samples of a TIFF's pixel mean: its photometric interpretation, and its alpha.

use glam::Vec3;

use super::compression::Compression;
use super::directory::{Directory, Tag};
use super::samples::SampleFormat;
use crate::base::error::Error;
use crate::picture::codec::{Rgba, to_byte};
use crate::picture::linear::srgb_byte;

/// The most samples of a pixel that are used: CMYK and alpha.
pub(super) const MAX_USED_SAMPLES: usize = 5;
/// The value of `PhotometricInterpretation` that a JPEG decoder turns into RGB.
pub(super) const YCBCR: u32 = 6;

/// Values of `ExtraSamples`.
const ASSOCIATED_ALPHA: u32 = 1;
const UNASSOCIATED_ALPHA: u32 = 2;

enum Photometric {
    WhiteIsZero,
    BlackIsZero,
    Rgb,
    Palette(Vec<Vec3>),
    Cmyk,
}

pub(super) struct ColorModel {
    photometric: Photometric,
    color_samples: usize,
    has_alpha: bool,
    is_premultiplied: bool,
    /// Floats are linear light, and integers are sRGB.
    is_linear: bool,
}

impl ColorModel {
    pub fn read(
        directory: &Directory,
        format: &SampleFormat,
        compression: &Compression,
        samples_per_pixel: usize,
    ) -> Result<Self, Error> {
        let (photometric, color_samples) = match directory.required(Tag::PhotometricInterpretation)? {
            0 => (Photometric::WhiteIsZero, 1),
            1 => (Photometric::BlackIsZero, 1),
            2 => (Photometric::Rgb, 3),
            3 if !format.is_float && format.bits <= 16 => (Photometric::Palette(read_palette(directory, format)?), 1),
            5 => (Photometric::Cmyk, 4),
            YCBCR if matches!(compression, Compression::Jpeg { .. }) => (Photometric::Rgb, 3),
            other => return Err(directory.unread(Tag::PhotometricInterpretation, other)),
        };
        if samples_per_pixel < color_samples {
            return Err(directory.unread(Tag::SamplesPerPixel, samples_per_pixel as u32));
        }
        // A writer that does not say what its extra sample is means alpha.
        let extra = directory.optional(Tag::ExtraSamples)?.unwrap_or(UNASSOCIATED_ALPHA);
        let has_alpha = samples_per_pixel > color_samples && matches!(extra, ASSOCIATED_ALPHA | UNASSOCIATED_ALPHA);
        let is_premultiplied = extra == ASSOCIATED_ALPHA;
        Ok(Self { photometric, color_samples, has_alpha, is_premultiplied, is_linear: format.is_float })
    }

    /// How many of a pixel's samples [`to_rgba`](Self::to_rgba) looks at.
    pub fn used_samples(&self) -> usize {
        self.color_samples + usize::from(self.has_alpha)
    }

    pub fn to_rgba(&self, samples: [f32; MAX_USED_SAMPLES]) -> Rgba {
        let mut color = match &self.photometric {
            Photometric::WhiteIsZero => Vec3::splat(1.0 - samples[0]),
            Photometric::BlackIsZero => Vec3::splat(samples[0]),
            Photometric::Rgb => Vec3::from_slice(&samples),
            Photometric::Palette(colors) => colors[(samples[0] * (colors.len() - 1) as f32 + 0.5) as usize],
            Photometric::Cmyk => (1.0 - Vec3::from_slice(&samples)) * (1.0 - samples[3]),
        };
        let alpha = if self.has_alpha { samples[self.color_samples] } else { 1.0 };
        if self.is_premultiplied && alpha > 0.0 {
            color /= alpha;
        }
        let color = color.to_array();
        let [red, green, blue] = if self.is_linear { color.map(srgb_byte) } else { color.map(to_byte) };
        [red, green, blue, to_byte(alpha)]
    }
}

/// A colour for each value of a sample. The file has all the reds, then the greens, then the blues, in 16 bits.
fn read_palette(directory: &Directory, format: &SampleFormat) -> Result<Vec<Vec3>, Error> {
    let count = 1 << format.bits;
    let levels: Vec<f32> = directory.values(Tag::ColorMap)?.iter().take(3 * count).map(|level| level as f32).collect();
    if levels.len() < 3 * count {
        return Err(directory.file.undecodable("its ColorMap is missing or too short"));
    }
    let color = |index: usize| Vec3::new(levels[index], levels[count + index], levels[2 * count + index]);
    Ok((0..count).map(|index| color(index) / f32::from(u16::MAX)).collect())
}
