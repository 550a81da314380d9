//! Texture sampling: the level of detail, wrapping and filtering.

use std::ops::Range;

use rastrum_raster::texture::{Filter, Wrap};

use super::triangle::{Point, SUBPIXELS, varyings_at};
use crate::picture::{Primitive, TextureMap};

type Color = [f64; 4];

/// The texture at a pixel's centre, or `None` where rounding could choose another texel or mipmap.
pub fn sample(map: &TextureMap, primitive: &Primitive, centre: Point) -> Option<Color> {
    let [u, v, ..] = varyings_at(primitive, centre);
    let lod = level_of_detail(map, primitive, centre);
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
    }
}

/// The base-2 logarithm of the texels to a pixel, at the middle of the pixel's 4x4 block.
fn level_of_detail(map: &TextureMap, primitive: &Primitive, centre: Point) -> f64 {
    const BLOCK: i64 = 4 * SUBPIXELS;
    const HALF_PIXEL: i64 = SUBPIXELS / 2;
    let [width, height] = mipmap_size(map, 0);
    let [x, y] = centre.map(|value| value / BLOCK * BLOCK + BLOCK / 2);
    let texels_between = |from: Point, to: Point| {
        let [from_u, from_v, ..] = varyings_at(primitive, from);
        let [to_u, to_v, ..] = varyings_at(primitive, to);
        ((to_u - from_u) * width as f64).hypot((to_v - from_v) * height as f64)
    };
    let along_x = texels_between([x - HALF_PIXEL, y], [x + HALF_PIXEL, y]);
    let along_y = texels_between([x, y - HALF_PIXEL], [x, y + HALF_PIXEL]);
    along_x.max(along_y).log2().max(0.0)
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
            for channel in 0..4 {
                sum[channel] += f64::from(pixel[channel]);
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
