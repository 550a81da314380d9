//! The directions of world space's axes, drawn at the bottom left of a picture.

use glam::{DVec2, DVec3};
use rastrum::Picture;

use super::rays::Rays;

const AXES: [(&str, DVec3, [u8; 4]); 3] =
    [("X", DVec3::X, [240, 80, 80, 255]), ("Y", DVec3::Y, [90, 210, 90, 255]), ("Z", DVec3::Z, [90, 140, 255, 255])];

/// Strokes get a pixel thicker for each time that this fits in the picture's shorter side.
const PIXELS_PER_STROKE: u32 = 320;
// In strokes.
const ARM_LENGTH: f64 = 22.0;
const LABEL_DISTANCE: f64 = 29.0;
const MARGIN: f64 = 36.0;

pub fn draw(rays: &Rays, picture: &mut Picture) {
    let stroke = (picture.width().min(picture.height()) / PIXELS_PER_STROKE).max(1);
    let unit = f64::from(stroke);
    let origin = DVec2::new(MARGIN * unit, f64::from(picture.height()) - MARGIN * unit);
    let [right, down] = rays.picture_axes();

    let mut far_to_near = AXES;
    let ahead = right.cross(down);
    far_to_near.sort_by(|(_, a, _), (_, b, _)| b.dot(ahead).total_cmp(&a.dot(ahead)));
    for (label, axis, color) in far_to_near {
        let direction = DVec2::new(axis.dot(right), axis.dot(down));
        for step in 0..=(ARM_LENGTH * unit) as u32 {
            let corner = origin + direction * f64::from(step) - unit / 2.0;
            picture.draw_rect(corner.round().as_ivec2().into(), [stroke; 2], color);
        }
        let half_label = DVec2::from(Picture::text_size(label, stroke).map(f64::from)) / 2.0;
        let corner = origin + direction * LABEL_DISTANCE * unit - half_label;
        picture.draw_text(label, corner.round().as_ivec2().into(), stroke, color);
    }
}
