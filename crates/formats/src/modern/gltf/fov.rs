//! Horizontal fields of view, which glTF lacks.
//!
//! A camera that fixes its horizontal angle is written with the `yfov` that it has at [`ASPECT_RATIO`], for other
//! programs, and with the true angle as `extras.xfov`. An animated `yfov` is converted back by the same ratio.

pub(super) const ASPECT_RATIO: f64 = 4.0 / 3.0;

pub(super) fn to_horizontal(vertical: f64) -> f64 {
    scaled(vertical, ASPECT_RATIO)
}

pub(super) fn to_vertical(horizontal: f64) -> f64 {
    scaled(horizontal, ASPECT_RATIO.recip())
}

/// The full angle that takes in `factor` times as much of a plane as `angle` does.
fn scaled(angle: f64, factor: f64) -> f64 {
    2.0 * libm::atan(libm::tan(angle / 2.0) * factor)
}
