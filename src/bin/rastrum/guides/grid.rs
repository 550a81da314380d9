//! A level grid, found by intersecting each pixel's ray with its plane.

use glam::{DVec2, DVec3, Vec3Swizzles};
use rastrum::{Bounds, Picture};

use super::rays::Rays;

/// The grid fades to nothing this many of the model's radii from its middle.
const REACH: f64 = 2.5;
/// The fewest squares in a radius.
const MIN_SQUARES: f64 = 2.0;
/// A grey that shows on black and on white.
const INK: [u8; 3] = [150; 3];
const MAX_ALPHA: f64 = 200.0;
/// The fraction of its depth by which the grid must be nearer than a surface, so that it does not show through a floor.
const DEPTH_BIAS: f64 = 1e-4;

#[derive(Clone, Copy)]
pub struct Grid {
    centre: DVec3,
    reach: f64,
    spacing: f64,
}

impl Grid {
    pub fn under(bounds: Bounds) -> Self {
        let (min, max) = (DVec3::from(bounds.min), DVec3::from(bounds.max));
        let radius = min.distance(max) / 2.0;
        let spacing = libm::exp10(libm::log10(radius / MIN_SQUARES).floor());
        Self { centre: min.midpoint(max).with_y(min.y), reach: REACH * radius, spacing }
    }

    /// Draws wherever it is nearer than the model's `depths`.
    pub fn draw(&self, rays: &Rays, depths: &[f32], picture: &mut Picture) {
        let [red, green, blue] = INK;
        for (y, row) in (0..).zip(depths.chunks(picture.width() as usize)) {
            for (x, &depth) in (0..).zip(row) {
                let alpha = (MAX_ALPHA * self.coverage(rays, DVec2::new(x.into(), y.into()) + 0.5, depth.into())) as u8;
                if alpha > 0 {
                    picture.draw_rect([x, y], [1, 1], [red, green, blue, alpha]);
                }
            }
        }
    }

    /// How much of a pixel the lines cover, from 0 to 1.
    fn coverage(&self, rays: &Rays, pixel: DVec2, model_depth: f64) -> f64 {
        let (point, depth) = self.intersect(rays, pixel);
        let strength = 1.0 - point.distance(self.centre.xz()) / self.reach;
        let is_seen = strength > 0.0 && depth > 0.0 && depth * (1.0 + DEPTH_BIAS) < model_depth;
        if !is_seen {
            return 0.0;
        }
        let step = |offset: DVec2| (self.intersect(rays, pixel + offset).0 - point).abs();
        let footprint = (step(DVec2::X) + step(DVec2::Y)) / self.spacing;
        let squares = point / self.spacing;
        let pixels_to_line = (squares - squares.round()).abs() / footprint;
        // Lines that are under two pixels apart would alias, so they fade out.
        let lines = (1.0 - pixels_to_line).max(DVec2::ZERO) * (1.0 - 2.0 * footprint).max(DVec2::ZERO);
        strength * lines.max_element()
    }

    /// The x and z at which a pixel's ray meets the plane, and the depth there. They are not finite if it never does.
    fn intersect(&self, rays: &Rays, pixel: DVec2) -> (DVec2, f64) {
        let (origin, direction) = rays.through(pixel);
        let depth = (self.centre.y - origin.y) / direction.y;
        ((origin + direction * depth).xz(), depth)
    }
}
