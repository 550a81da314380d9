//! Bump maps. MTL defines them as heights, but today's exporters put tangent-space normal maps under the same keywords,
//! so only the pixels say which a file is.

use glam::Vec3;
use rastrum_scene::Image;

use crate::model::opacity::grey_level;

/// The height of white over black, as a fraction of the map's width. MTL gives no unit; this suits brick and bark.
const RELIEF: f32 = 1.0 / 256.0;
/// About how many pixels are looked at to tell what an image is.
const SAMPLES: usize = 4096;

/// Whether `image` has the lavender cast of a tangent-space normal map: x and y average to zero, and z is high.
pub(super) fn looks_like_normals(image: &Image) -> bool {
    /// Bakers leave black or white between the charts.
    fn is_background(pixel: [u8; 4]) -> bool {
        !(16..240).contains(&grey_level(pixel))
    }
    let mut sum = Vec3::ZERO;
    let mut count = 0.0;
    for [red, green, blue, _] in samples(image).filter(|&pixel| !is_background(pixel)) {
        sum += Vec3::new(red.into(), green.into(), blue.into()) / 127.5 - 1.0;
        count += 1.0;
    }
    let mean = sum / count;
    mean.truncate().abs().max_element() < 0.3 && mean.z > 0.5
}

/// Whether `image` has no colour, but for the noise of lossy compression.
pub(super) fn is_grey(image: &Image) -> bool {
    const NOISE: u8 = 8;
    samples(image).all(|[red, green, blue, _]| red.abs_diff(green).max(green.abs_diff(blue)) <= NOISE)
}

fn samples(image: &Image) -> impl Iterator<Item = [u8; 4]> {
    // An odd step does not keep to one column of an image whose width is a power of two.
    image.pixels().iter().copied().step_by((image.pixels().len() / SAMPLES) | 1)
}

/// The normal map of a repeating surface whose heights are the grey levels of `heights`, by central differences.
pub(super) fn normals_from_heights(heights: &Image) -> Image {
    let columns = heights.width();
    let rows = heights.height();
    let height = |x: u32, y: u32| f32::from(grey_level(heights.pixel(x % columns, y % rows))) / 255.0;
    // The differences span two texels.
    let slope_per_difference = RELIEF * columns as f32 / 2.0;
    Image::from_fn(columns, rows, |x, y| {
        let rise_rightwards = height(x + 1, y) - height(x + columns - 1, y);
        let rise_upwards = height(x, y + rows - 1) - height(x, y + 1);
        let normal = Vec3::new(-rise_rightwards * slope_per_difference, -rise_upwards * slope_per_difference, 1.0);
        let [red, green, blue] = (normal.normalize() * 127.5 + 128.0).to_array().map(|level| level as u8);
        [red, green, blue, u8::MAX]
    })
}
