//! Laying the contact shadow over the picture's background.

use fearless_simd::{f32x16, i32x16, prelude::*};
use fearless_simd_macros::simd;
use glam::{Mat3A, Vec2};
use rastrum_pool::ThreadPool;
use rastrum_raster::dispatch;
use rastrum_raster::simd::{Grid, InstructionSet, LANES, Rgba8x16};

use crate::math::vector::{Vec3x16, clamp_to, lerp, one_minus, reciprocal, saturate};
use crate::passes::ground::shadow::{OPAQUE, SIDE};

/// How many rows a thread paints at a time.
const ROWS_PER_JOB: usize = 16;

/// The shadow as one camera sees it.
pub(super) struct Painter<'a> {
    /// The floor's texels, which are clear along its edges.
    pub opacities: &'a [i32],
    /// A homography whose w is positive where a pixel's ray meets the floor.
    pub pixel_to_texel: Mat3A,
    /// The picture's width and height in pixels.
    pub size: Vec2,
    /// If set, the shadow fades out over this many pixels towards the picture's edges.
    pub fade_width: Option<f32>,
}

impl Painter<'_> {
    /// Composites the shadow over `pixels`, which have straight alpha.
    pub fn paint(&self, pool: &ThreadPool, instructions: InstructionSet, pixels: &mut [[u8; 4]]) {
        let width = self.size.x as usize;
        pool.for_each(pixels.chunks_mut(width * ROWS_PER_JOB).enumerate(), |_, (job, rows)| {
            for (y, row) in (job * ROWS_PER_JOB..).zip(rows.chunks_mut(width)) {
                dispatch!(instructions, simd => self.paint_row(simd, y, row));
            }
        });
    }

    #[simd]
    fn paint_row<S: Simd>(&self, simd: S, row: usize, pixels: &mut [[u8; 4]]) {
        let centres = f32x16::from_fn(simd, |lane| lane as f32 + 0.5);
        let y = f32x16::splat(simd, row as f32 + 0.5);
        for (run, pixels) in pixels.chunks_mut(LANES).enumerate() {
            let x = centres + (run * LANES) as f32;
            let Some(mut opacity) = self.sample(x, y) else { continue };
            if let Some(width) = self.fade_width {
                opacity *= fade(x, self.size.x, width) * fade(y, self.size.y, width);
            }
            let mut words = [0; LANES];
            for (word, pixel) in words.iter_mut().zip(&*pixels) {
                *word = i32::from_le_bytes(*pixel);
            }
            let darkened = darken(i32x16::load_array_ref(simd, &words), opacity);
            for (pixel, word) in pixels.iter_mut().zip(darkened.to_array()) {
                *pixel = word.to_le_bytes();
            }
        }
    }

    /// The shadow's opacity at points of the picture, filtered bilinearly; `None` if they all miss the floor.
    #[inline(always)]
    fn sample<S: Simd>(&self, x: f32x16<S>, y: f32x16<S>) -> Option<f32x16<S>> {
        /// Leaves room for the second texel of a bilinear tap.
        const LAST: f32 = SIDE as f32 - 1.01;

        let texel = Vec3x16::new([x, y, f32x16::splat(x.simd, 1.0)]).transform_vector(&self.pixel_to_texel);
        let inverse_w = reciprocal(texel.z);
        let u = texel.x * inverse_w - 0.5;
        let v = texel.y * inverse_w - 0.5;
        let is_on_floor = texel.z.simd_gt(0.0) & u.simd_gt(0.0) & u.simd_lt(LAST) & v.simd_gt(0.0) & v.simd_lt(LAST);
        if !is_on_floor.any_true() {
            return None;
        }
        let u = clamp_to(u, LAST);
        let v = clamp_to(v, LAST);
        let texels = Grid { cells: self.opacities, stride: SIDE as u32 };
        let [top_left, top_right, bottom_left, bottom_right] = texels.squares(u.to_int(), v.to_int());
        let top = lerp(top_left.to_float(), top_right.to_float(), u - u.floor());
        let bottom = lerp(bottom_left.to_float(), bottom_right.to_float(), u - u.floor());
        let opacity = lerp(top, bottom, v - v.floor()) * (OPAQUE as f32).recip();
        Some(is_on_floor.select(opacity, f32x16::splat(x.simd, 0.0)))
    }
}

/// A smoothstep from 0 at the first and the last of `side` pixels, to 1 at `width` pixels from them.
#[inline(always)]
fn fade<S: Simd>(position: f32x16<S>, side: f32, width: f32) -> f32x16<S> {
    let t = saturate((position.min(-position + side) - 0.5) * width.recip());
    t * t * (t * -2.0 + 3.0)
}

/// Black of this `opacity` over packed pixels. It is composited on the encoded values, as a browser does, so a
/// transparent picture on a page looks like one that was drawn over the page's colour.
#[inline(always)]
fn darken<S: Simd>(pixels: i32x16<S>, opacity: f32x16<S>) -> i32x16<S> {
    let [red, green, blue, alpha] = Rgba8x16::unpack_floats(pixels);
    let shadow_alpha = opacity * 255.0;
    let showing_through = alpha * one_minus(opacity);
    let alpha = shadow_alpha + showing_through;
    let kept = saturate(showing_through / alpha);
    let darkened = Rgba8x16::pack_floats([red * kept + 0.5, green * kept + 0.5, blue * kept + 0.5, alpha + 0.5]);
    shadow_alpha.simd_ge(0.5).select(darkened, pixels)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn black_is_composited_over_straight_alpha() {
        let backgrounds = [[200, 100, 40, 255], [255, 255, 255, 0], [200, 100, 40, 85]];
        // A quarter over a third gives a half, of which half is the background's.
        let expected = [[150, 75, 30, 255], [0, 0, 0, 64], [100, 50, 20, 128]];
        let painter = Painter {
            opacities: &vec![OPAQUE / 4; SIDE * SIDE],
            pixel_to_texel: Mat3A::from_translation(Vec2::splat(10.0)),
            size: Vec2::new(3.0, 1.0),
            fade_width: None,
        };
        for instructions in InstructionSet::available() {
            let mut pixels = backgrounds;
            painter.paint(&ThreadPool::new(1), instructions, &mut pixels);
            assert_eq!(pixels, expected);
        }
    }
}
