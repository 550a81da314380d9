//! Texture sampling: the level of detail, wrapping and filtering.

use std::ops::Range;

use rastrum_raster::texture::{Filter, Wrap};

use super::triangle::{Point, SUBPIXELS, varyings_at};
use crate::picture::{Primitive, TextureMap};
use crate::srgb;

type Color = [f64; 4];

/// The texture at a pixel's centre, or `None` where rounding could choose another texel or mipmap. An sRGB
/// texture gives linear colours.
pub fn sample(map: &TextureMap, primitive: &Primitive, centre: Point) -> Option<Color> {
    let [u, v, ..] = varyings_at(primitive, centre);
    let derivatives = derivatives(map, primitive, centre);
    let lod = length(derivatives).log2().max(0.0);
    match map.sampler.filter {
        Filter::Nearest => {
            let [width, height] = mipmap_size(map, 0);
            let x = u * width as f64;
            let y = v * height as f64;
            let is_near_a_border = |position: f64| (position - position.round()).abs() < 0.01;
            (!is_near_a_border(x) && !is_near_a_border(y)).then(|| texel(map, 0, x.floor(), y.floor()))
        }
        Filter::Bilinear => {
            let is_between_levels = (lod.fract() - 0.5).abs() <= 0.01;
            (!is_between_levels).then(|| bilinear(map, lod.round() as u32, u, v))
        }
        Filter::Trilinear => {
            let finer = bilinear(map, lod as u32, u, v);
            let coarser = bilinear(map, lod as u32 + 1, u, v);
            Some(lerp(finer, coarser, lod.fract()))
        }
        Filter::Anisotropic => Some(anisotropic(map, derivatives, u, v)),
    }
}

/// The steps in texels from one pixel to the next along x and along y, at the middle of the pixel's 4x4 block.
fn derivatives(map: &TextureMap, primitive: &Primitive, centre: Point) -> [[f64; 2]; 2] {
    const BLOCK: i64 = 4 * SUBPIXELS;
    const HALF_PIXEL: i64 = SUBPIXELS / 2;
    let [width, height] = mipmap_size(map, 0);
    let [x, y] = centre.map(|value| value / BLOCK * BLOCK + BLOCK / 2);
    let texels_between = |from: Point, to: Point| {
        let [from_u, from_v, ..] = varyings_at(primitive, from);
        let [to_u, to_v, ..] = varyings_at(primitive, to);
        [(to_u - from_u) * width as f64, (to_v - from_v) * height as f64]
    };
    let along_x = texels_between([x - HALF_PIXEL, y], [x + HALF_PIXEL, y]);
    let along_y = texels_between([x, y - HALF_PIXEL], [x, y + HALF_PIXEL]);
    [along_x, along_y]
}

/// The longer of the derivatives.
fn length([[du_dx, dv_dx], [du_dy, dv_dy]]: [[f64; 2]; 2]) -> f64 {
    du_dx.hypot(dv_dx).max(du_dy.hypot(dv_dy))
}

fn anisotropic(map: &TextureMap, derivatives: [[f64; 2]; 2], u: f64, v: f64) -> Color {
    let [[du_dx, dv_dx], [du_dy, dv_dy]] = derivatives;
    let length = length(derivatives);
    let slant = length * length / (du_dx * dv_dy - du_dy * dv_dx).abs();
    let sharpening = (slant * slant / 4.0).min(slant).clamp(1.0, 4.0);
    let probe_width = (length / sharpening).max(1.0);
    let angle = (2.0 * (du_dx * dv_dx + du_dy * dv_dy))
        .atan2(du_dx * du_dx + du_dy * du_dy - dv_dx * dv_dx - dv_dy * dv_dy)
        / 2.0;

    let [width, height] = mipmap_size(map, 0);
    let line_mean = |level: u32, probe_width: f64| {
        let half_length = length.max(probe_width) / 2.0;
        let mut mean = [0.0; 4];
        for side in [-1.0, 1.0] {
            let mut uncovered = half_length;
            while uncovered > 0.0 {
                let distance = side * (uncovered - probe_width / 2.0).max(0.0);
                let probe_u = u + distance * angle.cos() / width as f64;
                let probe_v = v + distance * angle.sin() / height as f64;
                for (sum, channel) in mean.iter_mut().zip(bilinear(map, level, probe_u, probe_v)) {
                    *sum += channel * uncovered.min(probe_width) / (2.0 * half_length);
                }
                uncovered -= probe_width;
            }
        }
        mean
    };
    let lod = probe_width.log2();
    let finer = line_mean(lod as u32, probe_width);
    let coarser = line_mean(lod as u32 + 1, (lod.floor() + 1.0).exp2());
    lerp(finer, coarser, lod.fract())
}

fn mipmap_size(map: &TextureMap, level: u32) -> [usize; 2] {
    [map.width, map.pixels.len() / map.width].map(|side| side.checked_shr(level).unwrap_or(0).max(1))
}

fn bilinear(map: &TextureMap, level: u32, u: f64, v: f64) -> Color {
    let [width, height] = mipmap_size(map, level);
    let x = u * width as f64 - 0.5;
    let y = v * height as f64 - 0.5;
    let left = x.floor();
    let top = y.floor();
    let along_row = |row: f64| lerp(texel(map, level, left, row), texel(map, level, left + 1.0, row), x - left);
    lerp(along_row(top), along_row(top + 1.0), y - top)
}

/// The mean of the image's pixels under a texel. Beyond level 0 this holds for sides that are powers of two.
fn texel(map: &TextureMap, level: u32, x: f64, y: f64) -> Color {
    let [width, height] = mipmap_size(map, level);
    let [full_width, full_height] = mipmap_size(map, 0);
    let [wrap_u, wrap_v] = map.sampler.wrap;
    let columns = pixels_under(x, width, full_width, wrap_u);
    let rows = pixels_under(y, height, full_height, wrap_v);

    let count = (columns.len() * rows.len()) as f64;
    let mut sum = [0.0; 4];
    for row in rows {
        for pixel in &map.pixels[row * map.width..][columns.clone()] {
            let color = if map.is_srgb { srgb::decode(*pixel) } else { pixel.map(f64::from) };
            for channel in 0..4 {
                sum[channel] += color[channel];
            }
        }
    }
    sum.map(|sum| sum / count)
}

/// Along one axis, the pixels of the full image that lie under a texel of a mipmap, after wrapping.
fn pixels_under(texel: f64, mipmap_side: usize, full_side: usize, wrap: Wrap) -> Range<usize> {
    let side = mipmap_side as f64;
    let wrapped = match wrap {
        Wrap::Repeat => texel.rem_euclid(side),
        Wrap::Clamp => texel.clamp(0.0, side - 1.0),
        Wrap::Mirror => texel.rem_euclid(2.0 * side).min((-1.0 - texel).rem_euclid(2.0 * side)),
    } as usize;
    let pixels_per_texel = full_side / mipmap_side;
    wrapped * pixels_per_texel..(wrapped + 1) * pixels_per_texel
}

fn lerp(from: Color, to: Color, t: f64) -> Color {
    std::array::from_fn(|channel| from[channel] + (to[channel] - from[channel]) * t)
}
