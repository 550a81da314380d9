//! Anisotropic filtering, after `EXT_texture_filter_anisotropic`.
//!
//! On a slanted surface a pixel covers a long, thin ellipse of texels, and trilinear filtering blurs it to a circle.
//! Here a finer mipmap is read instead, by a line of bilinear *probes* along the ellipse's major axis.
//!
//! All the pixels of a block have the same line, so any jump in it would show as a seam between blocks, and flicker in
//! motion. The mipmaps, and the places and weights of the probes, are therefore continuous in the derivatives, and
//! become those of trilinear filtering as the slant falls to [`MIN_SLANT`].

use fearless_simd::{f32x16, i32x16, prelude::*};
use fearless_simd_macros::simd;

use crate::shade::barycentrics::BATCH;
use crate::shade::scratch::TextureCoordinates;
use crate::simd::color::LerpQ15;
use crate::simd::lanes::{Lanes, set_bits, to_float};
use crate::texture::decoding::{BILINEAR_TAPS, Decoding};
use crate::texture::footprint::whole_mipmap;
use crate::texture::mipmap_choice::{Derivatives, LOD_BITS, levels_of_detail, mipmap_texel_size};
use crate::texture::mipmaps::Texture;
use crate::texture::wrap::Wrap;

/// Up to this ratio of an ellipse's length to its width, trilinear filtering serves.
const MIN_SLANT: f32 = 2.0;
/// The most probes in one mipmap. A thinner ellipse is widened to suit. Eight made a floor a third slower to draw,
/// and sharper only near its horizon.
const MAX_PROBES: f32 = 4.0;
/// An ellipse of more texels than this in length, as at the horizon, is left to trilinear filtering. Below it nothing
/// overflows.
const MAX_LENGTH: f32 = 1e6;

/// A bit for each block that is minified, and slanted enough to need more than one probe.
#[inline(always)]
pub(crate) fn slanted_blocks<S: Simd>(derivatives: Derivatives<S>) -> u64 {
    let squared_length = derivatives.squared_length();
    let is_minified = squared_length.simd_gt(1.0) & squared_length.simd_lt(MAX_LENGTH * MAX_LENGTH);
    (is_minified & squared_length.simd_gt(area(derivatives) * MIN_SLANT)).to_bitmask()
}

/// Colours the blocks that have a bit in `wanted`, which must be among the [`slanted_blocks`].
///
/// Such a block spans too many texels for a window, so every probe is gathered from the whole mipmap.
#[inline(never)]
#[simd]
pub(crate) fn read<S: Simd, D: Decoding>(
    simd: S,
    texture: &Texture,
    coordinates: &TextureCoordinates,
    derivatives: Derivatives<S>,
    wrap: [Wrap; 2],
    wanted: u64,
    colors: &mut [D::Colors],
) {
    let lines = ProbeLines::new(texture, derivatives);
    for block in set_bits(wanted) {
        let block = block % BATCH;
        let [u, v] = &coordinates[block];

        // A running mean, unlike a sum of rounded products, leaves a flat colour exactly as it is.
        let mut mean = D::widen(simd, &D::Colors::default());
        let mut total_weight = 0.0;
        for mipmap in &lines.mipmaps {
            let share = mipmap.share[block];
            if share == 0.0 {
                continue;
            }
            for probe in probes(mipmap.probes[block]) {
                let u = u.load(simd) + lines.u[block] * probe.offset;
                let v = v.load(simd) + lines.v[block] * probe.offset;
                let level = mipmap.level[block] as usize;
                let (window, positions) = whole_mipmap::<S, BILINEAR_TAPS>(texture, level, [u, v], wrap);
                let color = D::widen(simd, &D::bilinear(window, positions));

                let earlier_weight = total_weight;
                total_weight += probe.weight * share;
                mean = color.lerp(mean, LerpQ15::splat(simd, earlier_weight / total_weight));
            }
        }
        colors[block] = D::narrow(mean);
    }
}

/// The line of probes of each block, a block to a lane.
struct ProbeLines {
    /// How much u and v change from one end of the ellipse to the other.
    u: Lanes<f32>,
    v: Lanes<f32>,
    /// The finer mipmap and the coarser.
    mipmaps: [MipmapProbes; 2],
}

/// How each block reads one of its two mipmaps.
struct MipmapProbes {
    level: Lanes<i32>,
    /// How many probes' widths make the line: at least 1, and seldom a whole number.
    probes: Lanes<f32>,
    /// The mipmap's part in the colour, from 0 to 1.
    share: Lanes<f32>,
}

impl ProbeLines {
    #[inline(always)]
    fn new<S: Simd>(texture: &Texture, derivatives: Derivatives<S>) -> Self {
        let length = derivatives.squared_length().sqrt();
        let one = f32x16::splat(length.simd, 1.0);
        let width = probe_width(length, area(derivatives) / length);
        let lods = levels_of_detail(texture, width * width);
        let level = lods >> LOD_BITS;
        let fraction = to_float(lods & ((1 << LOD_BITS) - 1)) / (1 << LOD_BITS) as f32;
        let finer = MipmapProbes {
            level: level.into(),
            probes: (length / width).max(one).into(),
            share: (one - fraction).into(),
        };

        // The coarser mipmap's texels are wider than a probe need be, so fewer cover the line.
        let coarser_level: i32x16<S> = level + 1;
        let coarser = MipmapProbes {
            level: coarser_level.into(),
            probes: (length / mipmap_texel_size(coarser_level)).max(one).into(),
            share: fraction.into(),
        };

        let [along_u, along_v] = major_axis(derivatives);
        Self {
            u: (along_u * length / texture.mipmaps[0].width as f32).into(),
            v: (along_v * length / texture.mipmaps[0].height as f32).into(),
            mipmaps: [finer, coarser],
        }
    }
}

/// How many texels wide a probe is, in an ellipse of this `length` and `width`. As the slant rises from [`MIN_SLANT`]
/// to its square, the probe narrows from the ellipse's length to its width.
#[inline(always)]
fn probe_width<S: Simd>(length: f32x16<S>, width: f32x16<S>) -> f32x16<S> {
    let easing = (width / length * (MIN_SLANT * MIN_SLANT)).max(1.0);
    (width * easing).max(length / MAX_PROBES).max(1.0)
}

/// How many texels a pixel covers.
#[inline(always)]
fn area<S: Simd>(Derivatives { du_dx, du_dy, dv_dx, dv_dy }: Derivatives<S>) -> f32x16<S> {
    (du_dx * dv_dy - du_dy * dv_dx).abs()
}

/// A unit vector along the ellipse, in texels: the greater eigenvector of the Jacobian times its transpose. The longer
/// of the two derivatives is cheaper, but jumps where they change places.
#[inline(always)]
fn major_axis<S: Simd>(Derivatives { du_dx, du_dy, dv_dx, dv_dy }: Derivatives<S>) -> [f32x16<S>; 2] {
    let uu = du_dx * du_dx + du_dy * du_dy;
    let vv = dv_dx * dv_dx + dv_dy * dv_dy;
    let uv = du_dx * dv_dx + du_dy * dv_dy;
    let half_difference = (uu - vv).abs() * 0.5;
    let greater = half_difference + (half_difference * half_difference + uv * uv).sqrt();
    let norm = (greater * greater + uv * uv).sqrt();
    let is_nearer_u = uu.simd_gt(vv);
    [is_nearer_u.select(greater, uv) / norm, is_nearer_u.select(uv, greater) / norm]
}

/// One bilinear sample of a line.
struct Probe {
    /// From the line's middle, as a fraction of its length.
    offset: f32,
    /// The fraction of the line that it stands for.
    weight: f32,
}

/// The probes of a line that is `count` of them long. They go in pairs from its ends inwards, and the last one or two
/// share what is left. As the line grows, a probe fades in at its middle, and then parts into a pair.
#[inline(always)]
fn probes(count: f32) -> impl Iterator<Item = Probe> {
    (0_i32..).take_while(move |&index| (index as f32) < count).map(move |index| {
        let remaining = count - (index / 2 * 2) as f32;
        let side = if index % 2 == 0 { 0.5 } else { -0.5 };
        let offset = (remaining - 1.0).max(0.0) * side;
        let weight = if remaining <= 1.0 { remaining } else { (remaining * 0.5).min(1.0) };
        Probe { offset: offset / count, weight: weight / count }
    })
}
