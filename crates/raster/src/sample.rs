//! Sampling a texture for a batch of blocks.
//!
//! A block uses one mipmap, chosen from the derivatives at its middle. With the right mipmap its sixteen samples fall
//! within a few texels of each other, which is what a [`Grid`] reads fastest.

use fearless_simd::{f32x16, i32x16, prelude::*};
use fearless_simd_macros::simd;

use crate::color::{Colors, Share};
use crate::geometry::BLOCK;
use crate::grid::Grid;
use crate::lanes::Lanes;
use crate::shader::{BATCH, Batch};
use crate::texture::{Mipmap, Texture, Wrap};

/// Positions in a mipmap are in 256ths of a texel, from the centre of its border's first texel.
const FRACTION_BITS: u32 = 8;
const TEXEL: f32 = (1 << FRACTION_BITS) as f32;

/// How texels become a pixel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Filter {
    /// The nearest texel of the largest mipmap.
    Nearest,
    /// Four texels of the nearest mipmap.
    Bilinear,
    /// Four texels of each of the two nearest mipmaps.
    Trilinear,
}

impl Texture {
    /// Sets `colors[i]` to the texture at fragment `i`'s varyings `u` and `u + 1`, where (0, 0) is the top left corner
    /// and (1, 1) the bottom right.
    #[inline(never)]
    #[simd]
    pub fn sample<S: Simd>(
        &self,
        simd: S,
        batch: &Batch<'_>,
        u: usize,
        (filter, wrap): (Filter, [Wrap; 2]),
        colors: &mut [Lanes<i32>],
    ) {
        if filter == Filter::Nearest {
            let mipmap = &self.mipmaps[0];
            for (index, places) in colors.iter_mut().enumerate() {
                let uv = batch.extended_fragment(simd, index).varyings(u);
                *places = nearest(mipmap, position(mipmap, wrap, uv)).into();
            }
            // In memory the places cost one load each; taking them out of a register costs two instructions.
            let texels = &self.texels[..];
            for block in colors {
                block.iter_mut().for_each(|color| *color = texels[*color as u32 as usize]);
            }
            return;
        }

        let mut coordinates = [[Lanes::default(); 2]; BATCH];
        let mut steps = [[Lanes::default(); 2]; 2];
        for (index, uv) in coordinates[..colors.len()].iter_mut().enumerate() {
            const MIDDLE: usize = 5;
            let values = batch.extended_fragment(simd, index).varyings::<2>(u);
            for axis in 0..2 {
                uv[axis] = values[axis].into();
                steps[0][axis][index] = uv[axis][MIDDLE + 1] - uv[axis][MIDDLE];
                steps[1][axis][index] = uv[axis][MIDDLE + BLOCK] - uv[axis][MIDDLE];
            }
        }
        let details = self.levels_of_detail(simd, &steps);
        let mipmaps = Lanes::from((details + if filter == Filter::Bilinear { 128 } else { 0 }) >> 8);

        for ((color, uv), &mipmap) in colors.iter_mut().zip(&coordinates).zip(mipmaps.iter()) {
            *color = self.bilinear(simd, mipmap as usize, wrap, uv).pack().into();
        }
        if filter == Filter::Trilinear {
            for ((color, uv), detail) in colors.iter_mut().zip(&coordinates).zip(details.to_array()) {
                if detail & 0xFF != 0 {
                    let blurred = self.bilinear(simd, (detail as usize >> 8) + 1, wrap, uv);
                    let share = Share::from_low_byte(i32x16::splat(simd, detail));
                    *color = Colors::unpack(color.load(simd)).mix(blurred, share).pack().into();
                }
            }
        }
    }

    /// For each block, the base-2 logarithm of the texels to a pixel, in 256ths, within the mipmaps there are.
    /// `steps` are the changes in (u, v) a pixel to the right of each block's middle, and a pixel down.
    #[inline(always)]
    fn levels_of_detail<S: Simd>(&self, simd: S, steps: &[[Lanes<f32>; 2]; 2]) -> i32x16<S> {
        let [width, height] = self.mipmaps[0].size;
        let mut longest = i32x16::splat(simd, 0);
        for [u, v] in steps {
            let (across, down) = (u.load(simd) * width as f32, v.load(simd) * height as f32);
            // A float's bits rise with it, and NaN, less its sign, tops them all.
            longest = longest.max((across * across + down * down).bitcast::<i32x16<S>>() & i32::MAX);
        }
        // They are also its logarithm, exact at powers of two and straight between; halving that takes the root.
        ((longest - 1_f32.to_bits() as i32) >> 16).max(0).min((self.mipmaps.len() as i32 - 1) << 8)
    }

    #[inline(always)]
    fn bilinear<S: Simd>(&self, simd: S, mipmap: usize, wrap: [Wrap; 2], [u, v]: &[Lanes<f32>; 2]) -> Colors<S> {
        let mipmap = &self.mipmaps[mipmap];
        let [x, y] = position(mipmap, wrap, [u.load(simd), v.load(simd)]);
        let grid = Grid { cells: &self.texels[mipmap.start..], stride: mipmap.stride() };
        let [top_left, top_right, bottom_left, bottom_right] = grid.squares(x >> FRACTION_BITS, y >> FRACTION_BITS);
        let (across, down) = (Share::from_low_byte(x), Share::from_low_byte(y));
        let top = Colors::unpack(top_left).mix(Colors::unpack(top_right), across);
        let bottom = Colors::unpack(bottom_left).mix(Colors::unpack(bottom_right), across);
        top.mix(bottom, down)
    }
}

/// Where texture coordinates fall in a mipmap: always inside its border, whatever they are.
#[inline(always)]
fn position<S: Simd>(mipmap: &Mipmap, wrap: [Wrap; 2], uv: [f32x16<S>; 2]) -> [i32x16<S>; 2] {
    let mut at = [i32x16::splat(uv[0].simd, 0); 2];
    for axis in 0..2 {
        let side = mipmap.size[axis] as i32 as f32 * TEXEL;
        let (within, first, last) = match wrap[axis] {
            Wrap::Repeat => (uv[axis] - uv[axis].floor(), 0.0, side + TEXEL / 2.0 - 1.0),
            Wrap::Clamp => (uv[axis], TEXEL, side),
            Wrap::Mirror => ((uv[axis] - (uv[axis] * 0.5).round_ties_even() * 2.0).abs(), TEXEL, side),
        };
        at[axis] = (within * side + TEXEL / 2.0).max(first).min(last).to_int();
    }
    at
}

/// The place in the first mipmap of the texel nearest to each position.
#[inline(always)]
fn nearest<S: Simd>(mipmap: &Mipmap, [x, y]: [i32x16<S>; 2]) -> i32x16<S> {
    const HALF: i32 = 1 << (FRACTION_BITS - 1);
    ((y + HALF) >> FRACTION_BITS) * mipmap.stride() as i32 + ((x + HALF) >> FRACTION_BITS)
}
