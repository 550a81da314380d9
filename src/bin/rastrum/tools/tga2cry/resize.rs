//! TGA2CRY's resizing: a separable filter whose weights are not normalised, truncated to bytes after each pass.

use glam::UVec2;
use rastrum_scene::Image;

use super::filter::Filter;

/// One source pixel's contribution to a resized pixel.
struct Tap {
    /// The source pixel's column or row.
    source: u32,
    weight: f64,
}

/// Resizes horizontally, and then vertically.
pub(super) fn resize(image: &Image, size: UVec2, filter: Filter) -> Image {
    let column_taps = taps(filter, image.width(), size.x);
    let row_taps = taps(filter, image.height(), size.y);
    let first_pass = Image::from_fn(size.x, image.height(), |x, y| {
        convolve(&column_taps[x as usize], |source_x| image.pixel(source_x, y))
    });
    Image::from_fn(size.x, size.y, |x, y| convolve(&row_taps[y as usize], |source_y| first_pass.pixel(x, source_y)))
}

/// Resizes to fit in `size` with the same aspect ratio, on black.
pub(super) fn letterbox(image: &Image, size: UVec2, filter: Filter) -> Image {
    let inner_size = fitted_size(UVec2::new(image.width(), image.height()), size);
    let inner = resize(image, inner_size, filter);
    // The original centres by counting pixels rather than rows, so an odd number of spare rows shifts the picture by
    // half a row.
    let spare = size - inner_size;
    let first_pixel = size.x * spare.y / 2 + spare.x / 2;
    Image::from_fn(size.x, size.y, |x, y| {
        let Some(offset) = (y * size.x + x).checked_sub(first_pixel) else { return [0; 4] };
        let at = UVec2::new(offset % size.x, offset / size.x);
        if at.cmplt(inner_size).all() { inner.pixel(at.x, at.y) } else { [0; 4] }
    })
}

/// The largest size within `bounds` that has the aspect ratio of `size`, truncated.
fn fitted_size(size: UVec2, bounds: UVec2) -> UVec2 {
    let scale = bounds.as_dvec2() / size.as_dvec2();
    let height = ((scale.x * f64::from(size.y)) as u32).max(1);
    if height <= bounds.y {
        return UVec2::new(bounds.x, height);
    }
    let width = (scale.y * f64::from(size.x)) as u32;
    UVec2::new(width.clamp(1, bounds.x), bounds.y)
}

/// The taps of each pixel along an axis that goes from `old_length` to `new_length` pixels.
fn taps(filter: Filter, old_length: u32, new_length: u32) -> Vec<Vec<Tap>> {
    let scale = f64::from(new_length) / f64::from(old_length);
    // Minifying widens the filter, so that it removes the detail that would alias.
    let minification = scale.min(1.0);
    let stretch = 1.0 / minification;
    let radius = filter.radius() / minification;

    let taps_of = |pixel: u32| {
        let centre = f64::from(pixel) / scale;
        let first = (centre - radius).ceil() as i64;
        let last = (centre + radius).floor() as i64;
        let tap = |source: i64| Tap {
            source: mirror(source, old_length),
            weight: filter.weight((centre - source as f64) / stretch) / stretch,
        };
        (first..=last).map(tap).collect()
    };
    (0..new_length).map(taps_of).collect()
}

/// Reflects an index into `0..length`. As in the original, the last pixel is repeated and the first is not.
fn mirror(index: i64, length: u32) -> u32 {
    let length = i64::from(length);
    let reflected = if index >= length { 2 * length - 1 - index } else { index.abs() };
    reflected.clamp(0, length - 1) as u32
}

/// The weighted sum of some pixels, truncated and clamped to bytes.
fn convolve(taps: &[Tap], pixel_at: impl Fn(u32) -> [u8; 4]) -> [u8; 4] {
    let mut sums = [0.0; 4];
    for tap in taps {
        for (sum, channel) in sums.iter_mut().zip(pixel_at(tap.source)) {
            *sum += f64::from(channel) * tap.weight;
        }
    }
    sums.map(|sum| sum as u8)
}
