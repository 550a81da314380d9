//! The mean of an image, which stands in for a map wherever that is not sampled.

use std::borrow::Cow;
use std::sync::LazyLock;

use glam::{DVec4, Vec3, Vec4};

use super::image::Image;
use crate::asset::Asset;
use crate::color::srgb::{from_rgba, srgb_to_linear};

/// How many pixels of a larger image are read. The mean is then within about a hundredth, and takes microseconds.
const MAX_SAMPLES: u32 = 4096;

/// The steps along x and y of the R2 sequence (Roberts, 2018), in 2^-32 of a side. Its points spread evenly, and keep
/// step with no stripe or check.
const R2_STEPS: [u32; 2] = [0xC13F_A9A9, 0x91E1_0DA5];

/// An image's mean, for either meaning of its bytes.
struct Means {
    of_srgb: Vec4,
    of_data: Vec4,
}

impl Asset<Image> {
    /// The mean of each channel from 0 to 1, after red, green and blue are decoded to linear light if `is_srgb`.
    ///
    /// Alpha does not weigh the other channels, since an opaque surface ignores it and other maps keep data there.
    pub fn mean(&self, is_srgb: bool) -> Vec4 {
        let means = self.means();
        if is_srgb { means.of_srgb } else { means.of_data }
    }

    /// The pixels to make a texture of: the image's own if it has [released](Image::release_pixels) them, or else a
    /// loan. Its mean is found first, so that they need not be decoded again for that.
    pub fn take_pixels(&self) -> Cow<'_, [[u8; 4]]> {
        self.means();
        self.take_or_borrow_pixels()
    }

    fn means(&self) -> &Means {
        self.cache().get_or_init(|| self.peek_pixels(|pixels| Means::of(self, pixels)))
    }
}

impl Means {
    fn of(image: &Image, pixels: &[[u8; 4]]) -> Self {
        static LINEAR: LazyLock<[f32; 256]> =
            LazyLock::new(|| std::array::from_fn(|byte| srgb_to_linear(Vec3::splat(byte as f32 / 255.0)).x));

        let count = pixels.len().min(MAX_SAMPLES as usize);
        let mut srgb_sum = DVec4::ZERO;
        let mut data_sum = DVec4::ZERO;
        for index in 0..count {
            let pixel = pixels[if count == pixels.len() { index } else { sampled_pixel(image, index as u32) }];
            let data = from_rgba(pixel);
            let linear = Vec4::from(pixel.map(|byte| LINEAR[usize::from(byte)])).with_w(data.w);
            srgb_sum += linear.as_dvec4();
            data_sum += data.as_dvec4();
        }
        Self { of_srgb: (srgb_sum / count as f64).as_vec4(), of_data: (data_sum / count as f64).as_vec4() }
    }
}

/// The index of the pixel at point `index` of the R2 sequence.
fn sampled_pixel(image: &Image, index: u32) -> usize {
    let along = |step: u32, side: u32| ((u64::from(step.wrapping_mul(index)) * u64::from(side)) >> 32) as usize;
    along(R2_STEPS[1], image.height()) * image.width() as usize + along(R2_STEPS[0], image.width())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn colours_are_decoded_before_they_are_averaged_and_alpha_weighs_nothing() {
        let image = Asset::new(Image::new(2, 1, vec![[255, 128, 0, 0], [0, 128, 0, 255]]).unwrap());
        // ((128 / 255 + 0.055) / 1.055)^2.4 is 0.21586.
        assert!(image.mean(true).abs_diff_eq(Vec4::new(0.5, 0.21586, 0.0, 0.5), 1e-5));
        assert!(image.mean(false).abs_diff_eq(Vec4::new(0.5, 128.0 / 255.0, 0.0, 0.5), 1e-6));
    }

    #[test]
    fn sparse_samples_keep_step_with_no_pattern() {
        let patterns = |x: u32, y: u32| [x % 2 == 1, (x + y) % 2 == 1, y % 16 == 3, x < 64 && y < 128];
        let image = Asset::new(Image::from_fn(512, 512, |x, y| patterns(x, y).map(|is_on| 255 * u8::from(is_on))));
        let mean = image.mean(true);
        assert!(mean.abs_diff_eq(Vec4::new(0.5, 0.5, 1.0 / 16.0, 1.0 / 32.0), 0.01), "{mean}");
    }
}
