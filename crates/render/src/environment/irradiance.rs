//! Diffuse light, as nine spherical harmonics and a sun.
//!
//! The harmonics are those of Ramamoorthi and Hanrahan, "An Efficient Representation for Irradiance Environment Maps"
//! (2001). They ring under one small, strong light, and would put 6% of a sun on the side that faces away from it. So
//! the brightest spot is taken out first, and kept as a directional light.

use std::f32::consts::PI;

use fearless_simd::prelude::*;
use glam::{DVec3, Vec3};

use crate::environment::cells::{Cell, CellTree};
use crate::math::vector::{Vec3x16, clamp_to, saturate};

/// A sun's cells are this many times as bright as the whole map, or more.
const SUN_CONTRAST: f32 = 16.0;
/// A sun's cells are within 15 degrees of the brightest, which is this cosine.
const SUN_COSINE: f32 = 0.966;

/// For each of [`polynomials`], the square of its harmonic's constant times its band's share of a clamped cosine,
/// times 4π.
const PROJECTION: [f64; 9] = [1.0, 2.0, 2.0, 2.0, 3.75, 3.75, 3.75, 0.9375, 0.3125];

/// The first three bands of real spherical harmonics at a unit direction, without their constants.
fn polynomials(DVec3 { x, y, z }: DVec3) -> [f64; 9] {
    [1.0, x, y, z, x * y, y * z, z * x, x * x - y * y, 3.0 * z * z - 1.0]
}

/// The cosine-weighted mean radiance about any normal.
pub(super) struct Irradiance {
    /// The colour by which each of [`polynomials`] is multiplied.
    pub harmonics: [Vec3; 9],
    /// Towards the sun, or zero if there is none.
    pub sun_direction: Vec3,
    /// What the sun adds where the normal points at it.
    pub sun_color: Vec3,
}

impl Irradiance {
    pub fn new(tree: &CellTree) -> Self {
        let threshold = SUN_CONTRAST * Cell::merged(tree.cells()).brightness();
        let brightest = tree.cells().max_by(|a, b| a.brightness().total_cmp(&b.brightness()));
        let towards_brightest = brightest.map_or(Vec3::ZERO, |cell| cell.direction);
        let is_sun = |cell: &Cell| cell.brightness() > threshold && cell.direction.dot(towards_brightest) > SUN_COSINE;
        let sun = Cell::merged(tree.cells().filter(is_sun));

        let mut sums = [DVec3::ZERO; 9];
        for cell in tree.cells().filter(|cell| !is_sun(cell)) {
            for (sum, polynomial) in sums.iter_mut().zip(polynomials(cell.direction.as_dvec3())) {
                *sum += cell.light.as_dvec3() * polynomial;
            }
        }
        let harmonics = std::array::from_fn(|index| (sums[index] * PROJECTION[index]).as_vec3() / (4.0 * PI));
        Self { harmonics, sun_direction: sun.direction, sun_color: sun.light / PI }
    }

    /// The light about each unit `normal`, which is never negative or NaN.
    #[inline(always)]
    pub fn at<S: Simd>(&self, normal: Vec3x16<S>) -> Vec3x16<S> {
        let simd = normal.simd();
        let Vec3x16 { x, y, z } = normal;
        let [constant, colors @ ..] = &self.harmonics;
        let polynomials = [x, y, z, x * y, y * z, z * x, x * x - y * y, z * z * 3.0 - 1.0];

        let mut sum = Vec3x16::splat(simd, *constant);
        for (&color, polynomial) in colors.iter().zip(polynomials) {
            sum = sum + Vec3x16::splat(simd, color) * polynomial;
        }
        let sky = Vec3x16 { x: clamp_to(sum.x, f32::MAX), y: clamp_to(sum.y, f32::MAX), z: clamp_to(sum.z, f32::MAX) };
        if self.sun_color == Vec3::ZERO {
            return sky;
        }
        sky + Vec3x16::splat(simd, self.sun_color) * saturate(normal.dot(Vec3x16::splat(simd, self.sun_direction)))
    }
}
