//! Screen-space refraction: glass shows a picture of what lies behind it, shifted by its volume and blurred by its
//! roughness.

use fearless_simd::{f32x16, prelude::*};
use fearless_simd_macros::simd;
use glam::{Affine3A, Vec3};
use rastrum_pool::ThreadPool;
use rastrum_raster::simd::{InstructionSet, decode_srgb};

use crate::camera::view::View;
use crate::lighting::physical::blur_pyramid::BlurPyramid;
use crate::lighting::physical::surface::ShadingPoints;
use crate::math::transcendental::exp2;
use crate::math::vector::{Vec3x16, one_minus, reciprocal};

/// The picture of everything behind the glass. Its memory is reused from frame to frame.
#[derive(Default)]
pub(crate) struct RefractionSource {
    pyramid: BlurPyramid,
    view_to_clip: Affine3A,
    is_orthographic: bool,
}

/// `KHR_materials_transmission` and `KHR_materials_volume` at sixteen points.
pub(crate) struct Glass<S: Simd> {
    pub normal: Vec3x16<S>,
    pub roughness: f32x16<S>,
    /// In view space; 0 for a thin wall, which bends no ray.
    pub thickness: f32x16<S>,
    /// At least 1.
    pub ior: f32,
    /// 20 over the Abbe number.
    pub dispersion: f32,
    /// The base-2 logarithm of the light that is left after one unit of view space.
    pub absorption: Vec3,
}

/// What comes through glass.
pub(crate) struct Refracted<S: Simd> {
    /// As a display shows it: linear, tone-mapped and premultiplied.
    pub light: Vec3x16<S>,
    /// Below 1 where the picture's background is transparent.
    pub alpha: f32x16<S>,
    /// The fraction that the volume lets through.
    pub transmittance: Vec3x16<S>,
}

/// How much of its roughness blurs what a medium shows. One that bends no light blurs none.
#[inline(always)]
pub(crate) fn blur_per_roughness(ior: f32) -> f32 {
    (2.0 * ior - 2.0).clamp(0.0, 1.0)
}

impl RefractionSource {
    /// Starts a picture for `view`, and returns the pixels that it is to be drawn into. No glass in view may have a
    /// greater product of its roughness and [`blur_per_roughness`] than `max_blur`.
    pub fn begin(&mut self, view: &View, max_blur: f32) -> &mut [[u8; 4]] {
        self.view_to_clip = view.view_to_clip.as_affine3a();
        self.is_orthographic = view.is_orthographic();
        self.pyramid.begin(view.size.x as usize, view.size.y as usize, max_blur)
    }

    /// Makes the blurred copies of the picture that has been drawn.
    pub fn finish(&mut self, pool: &ThreadPool, instructions: InstructionSet) {
        self.pyramid.build(pool, instructions);
    }

    #[inline(never)]
    #[simd]
    pub fn refract<S: Simd>(&self, simd: S, glass: &Glass<S>, points: &ShadingPoints<S>) -> Refracted<S> {
        let blur = glass.roughness * blur_per_roughness(glass.ior);
        let is_thin_wall = glass.thickness.simd_eq(0.0).all_true();
        let exit_point = if is_thin_wall { points.position } else { glass.exit_point(points, glass.ior) };
        let mut seen = self.sample(exit_point, blur);
        if glass.dispersion > 0.0 && !is_thin_wall {
            let spread = (glass.ior - 1.0) * 0.025 * glass.dispersion;
            seen[0] = self.sample(glass.exit_point(points, glass.ior - spread), blur)[0];
            seen[2] = self.sample(glass.exit_point(points, glass.ior + spread), blur)[2];
        }
        let [red, green, blue, alpha] = seen;
        let light = Vec3x16::new([decode_srgb(red.sqrt()), decode_srgb(green.sqrt()), decode_srgb(blue.sqrt())]);

        let mut transmittance = Vec3x16::splat(simd, Vec3::ONE);
        if glass.absorption != Vec3::ZERO {
            let Vec3x16 { x, y, z } = Vec3x16::splat(simd, glass.absorption) * glass.thickness;
            transmittance = Vec3x16::new([exp2(x), exp2(y), exp2(z)]);
        }
        Refracted { light: light * alpha, alpha, transmittance }
    }

    /// Where the picture shows `position`: the squares of red, green and blue, and alpha.
    #[inline(always)]
    fn sample<S: Simd>(&self, position: Vec3x16<S>, blur: f32x16<S>) -> [f32x16<S>; 4] {
        let clip = position.transform_point(&self.view_to_clip);
        let scale = if self.is_orthographic { f32x16::splat(blur.simd, 1.0) } else { reciprocal(clip.z) };
        self.pyramid.sample(blur.simd, [clip.x * scale, clip.y * scale], blur)
    }
}

impl<S: Simd> Glass<S> {
    /// Where the ray from the eye leaves the volume, by Snell's law.
    #[inline(always)]
    fn exit_point(&self, points: &ShadingPoints<S>, ior: f32) -> Vec3x16<S> {
        let ratio = 1.0 / ior.max(1.0);
        let cos_outside = points.n_dot_v(self.normal);
        let cos_inside = one_minus(one_minus(cos_outside * cos_outside) * (ratio * ratio)).sqrt();
        let inward = points.to_eye * f32x16::splat(cos_outside.simd, -ratio);
        points.position + (inward + self.normal * (cos_outside * ratio - cos_inside)) * self.thickness
    }
}
