//! Decoding and comparing pictures.

use image::RgbaImage;

pub fn decode(file: &[u8]) -> RgbaImage {
    image::load_from_memory(file).unwrap().into_rgba8()
}

/// How many pixels were drawn on a transparent background.
pub fn count_drawn(picture: &RgbaImage) -> usize {
    picture.pixels().filter(|pixel| pixel[3] > 0).count()
}

/// How many pixels differ by more than `tolerance` in some channel.
pub fn count_differences(a: &RgbaImage, b: &RgbaImage, tolerance: u8) -> usize {
    assert_eq!(a.dimensions(), b.dimensions());
    a.pixels().zip(b.pixels()).filter(|(a, b)| !is_close(a.0, b.0, tolerance)).count()
}

/// Whether no channel differs by more than `tolerance`.
pub fn is_close(a: [u8; 4], b: [u8; 4], tolerance: u8) -> bool {
    a.into_iter().zip(b).all(|(a, b)| a.abs_diff(b) <= tolerance)
}
