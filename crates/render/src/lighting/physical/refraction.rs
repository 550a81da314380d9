//! Screen-space refraction: glass shows a picture of what lies behind it, shifted by its volume and blurred by its
//! roughness.

use fearless_simd::{f32x16, i32x16, prelude::*};
use fearless_simd_macros::simd;
use glam::{Affine3A, Vec3};
use rastrum_pool::ThreadPool;
use rastrum_raster::simd::{Grid, Rgba8x16, decode_srgb, set_bits};

use crate::camera::view::View;
use crate::lighting::physical::surface::ShadingPoints;
use crate::math::transcendental::exp2;
use crate::math::vector::{Vec3x16, clamp_to, lerp, one_minus, reciprocal, saturate};

/// How many rows of a level a thread makes at a time.
const ROWS_PER_JOB: usize = 16;

/// The picture of everything behind the glass, with its mipmaps. Its memory is reused from frame to frame.
#[derive(Default)]
pub(crate) struct RefractionSource {
    /// Every level, largest first, as packed sRGB pixels with straight alpha.
    texels: Vec<i32>,
    levels: Vec<Level>,
    view_to_clip: Affine3A,
    is_orthographic: bool,
}

#[derive(Clone, Copy)]
struct Level {
    start: usize,
    width: usize,
    height: usize,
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

impl RefractionSource {
    /// Starts a picture for `view`, and returns the pixels that it is to be drawn into.
    pub fn begin(&mut self, view: &View) -> &mut [[u8; 4]] {
        self.view_to_clip = view.view_to_clip.as_affine3a();
        self.is_orthographic = view.is_orthographic();
        let largest = Level { start: 0, width: view.size.x as usize, height: view.size.y as usize };
        self.levels.clear();
        self.levels.extend(std::iter::successors(Some(largest), Level::next));
        // A bilinear tap at the last texel reads a row and a texel further, with no weight.
        let smallest = self.levels[self.levels.len() - 1];
        self.texels.resize(smallest.end() + largest.width + 1, 0);
        bytemuck::cast_slice_mut(&mut self.texels[..largest.end()])
    }

    /// Makes the mipmaps of the picture that has been drawn.
    pub fn build_mipmaps(&mut self, pool: &ThreadPool) {
        for &[larger, smaller] in self.levels.array_windows() {
            let (source, rest) = self.texels.split_at_mut(smaller.start);
            let source = &source[larger.start..];
            let bands = rest[..smaller.width * smaller.height].chunks_mut(smaller.width * ROWS_PER_JOB);
            pool.for_each(bands.enumerate(), |_, (job, band)| {
                for (y, row) in (job * ROWS_PER_JOB..).zip(band.chunks_mut(smaller.width)) {
                    for (x, texel) in row.iter_mut().enumerate() {
                        *texel = larger.tent_mean(source, x, y);
                    }
                }
            });
        }
    }

    #[inline(never)]
    #[simd]
    pub fn refract<S: Simd>(&self, simd: S, glass: &Glass<S>, points: &ShadingPoints<S>) -> Refracted<S> {
        // A medium that bends no light blurs none.
        let blur = glass.roughness * (2.0 * glass.ior - 2.0).min(1.0);
        let lod = saturate(blur) * (self.levels.len() - 1) as f32;
        let mut seen = self.sample(simd, glass.exit_point(points, glass.ior), lod);
        if glass.dispersion > 0.0 {
            let spread = (glass.ior - 1.0) * 0.025 * glass.dispersion;
            seen[0] = self.sample(simd, glass.exit_point(points, glass.ior - spread), lod)[0];
            seen[2] = self.sample(simd, glass.exit_point(points, glass.ior + spread), lod)[2];
        }
        let [red, green, blue, alpha] = seen;
        let light = Vec3x16::new([decode_srgb(red.sqrt()), decode_srgb(green.sqrt()), decode_srgb(blue.sqrt())]);
        let Vec3x16 { x, y, z } = Vec3x16::splat(simd, glass.absorption) * glass.thickness;
        Refracted { light: light * alpha, alpha, transmittance: Vec3x16::new([exp2(x), exp2(y), exp2(z)]) }
    }

    /// The trilinear sample where the picture shows `position`: the squares of red, green and blue, and alpha.
    #[inline(never)]
    #[simd]
    fn sample<S: Simd>(&self, simd: S, position: Vec3x16<S>, lod: f32x16<S>) -> [f32x16<S>; 4] {
        let clip = position.transform_point(&self.view_to_clip);
        let scale = if self.is_orthographic { f32x16::splat(simd, 1.0) } else { reciprocal(clip.z) };
        let mut wanted_levels = 0_u64;
        for lod in lod.to_array() {
            wanted_levels |= 1 << lod as u32 | 1 << lod.ceil() as u32;
        }

        let mut sum = [f32x16::splat(simd, 0.0); 4];
        for level in set_bits(wanted_levels) {
            let weight = saturate(one_minus((lod - level as f32).abs()));
            let to_texels = scale * (1.0 / (1 << level) as f32);
            let texel = self.levels[level].bilinear(&self.texels, clip.x * to_texels, clip.y * to_texels);
            for (sum, channel) in sum.iter_mut().zip(texel) {
                *sum += channel * weight;
            }
        }
        sum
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

impl Level {
    fn end(&self) -> usize {
        self.start + self.width * self.height
    }

    /// The next smaller level, unless this is one texel.
    fn next(&self) -> Option<Self> {
        let halved = Self { start: self.end(), width: self.width.div_ceil(2), height: self.height.div_ceil(2) };
        (self.width > 1 || self.height > 1).then_some(halved)
    }

    /// Texel (`x`, `y`) of the next smaller level, from the 4x4 of this level's `texels` around it. A box filter would
    /// show as squares in frosted glass. Bytes are averaged as squares, which is near enough to linear light.
    fn tent_mean(&self, texels: &[i32], x: usize, y: usize) -> i32 {
        const WEIGHTS: [u32; 4] = [1, 3, 3, 1];
        let mut sums = [0; 4];
        for (down, row_weight) in WEIGHTS.into_iter().enumerate() {
            let row = &texels[(2 * y + down).saturating_sub(1).min(self.height - 1) * self.width..];
            for (across, weight) in WEIGHTS.into_iter().enumerate() {
                let texel = row[(2 * x + across).saturating_sub(1).min(self.width - 1)];
                for (sum, byte) in sums.iter_mut().zip(texel.to_le_bytes().map(u32::from)) {
                    *sum += byte * byte * weight * row_weight;
                }
            }
        }
        i32::from_le_bytes(sums.map(|sum| ((sum as f32 / 64.0).sqrt() + 0.5) as u8))
    }

    /// The squares of red, green and blue, and alpha, at `x` and `y` in texels. Edges are clamped.
    #[inline(always)]
    fn bilinear<S: Simd>(&self, texels: &[i32], x: f32x16<S>, y: f32x16<S>) -> [f32x16<S>; 4] {
        let x = clamp_to(x - 0.5, (self.width - 1) as f32);
        let y = clamp_to(y - 0.5, (self.height - 1) as f32);
        let grid = Grid { cells: &texels[self.start..], stride: self.width as u32 };
        let [a, b, c, d] = grid.squares(x.to_int(), y.to_int());
        let [a, b, c, d] = [unpack_squares(a), unpack_squares(b), unpack_squares(c), unpack_squares(d)];
        let mut filtered = a;
        for (channel, value) in filtered.iter_mut().enumerate() {
            let top = lerp(a[channel], b[channel], x - x.floor());
            let bottom = lerp(c[channel], d[channel], x - x.floor());
            *value = lerp(top, bottom, y - y.floor());
        }
        filtered
    }
}

#[inline(always)]
fn unpack_squares<S: Simd>(texels: i32x16<S>) -> [f32x16<S>; 4] {
    const SCALE: f32 = 1.0 / 255.0;
    let [red, green, blue, alpha] = Rgba8x16::unpack_floats(texels);
    [red * red * (SCALE * SCALE), green * green * (SCALE * SCALE), blue * blue * (SCALE * SCALE), alpha * SCALE]
}
