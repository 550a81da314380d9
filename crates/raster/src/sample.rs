//! Sampling a texture for a batch of blocks.
//!
//! A block uses one mipmap, chosen from the derivatives at its middle. With the right mipmap its sixteen samples fall
//! within a few texels of each other, so that window is loaded row by row and the taps are picked out with register
//! permutes. Only blocks that straddle the texture's edge, or lie very obliquely, load texels lane by lane.

use fearless_simd::{f32x16, i32x16, prelude::*};
use fearless_simd_macros::simd;

use crate::color::{Colors, Share};
use crate::lanes::{LANES, Lanes, has_fast_lookup64, lookup16, lookup64};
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
            for (index, color) in colors.iter_mut().enumerate() {
                let uv = batch.extended_fragment(simd, index).varyings(u);
                *color = self.nearest(mipmap, position(mipmap, wrap, uv)).into();
            }
            return;
        }

        let mut coordinates = [[Lanes::default(); 2]; BATCH];
        let coordinates = &mut coordinates[..colors.len()];
        let mut details = [0; BATCH];
        for (index, (uv, detail)) in coordinates.iter_mut().zip(&mut details).enumerate() {
            let [u, v] = batch.extended_fragment(simd, index).varyings(u);
            *uv = [u.into(), v.into()];
            *detail = self.level_of_detail(uv);
        }

        let rounding = if filter == Filter::Bilinear { 128 } else { 0 };
        let mut positions = [[Lanes::default(); 2]; BATCH];
        for ((uv, detail), at) in coordinates.iter().zip(details).zip(&mut positions) {
            let [x, y] = position(&self.mipmaps[(detail + rounding) >> 8], wrap, [uv[0].load(simd), uv[1].load(simd)]);
            *at = [x.into(), y.into()];
        }
        for ((color, detail), at) in colors.iter_mut().zip(details).zip(&positions) {
            *color = self.bilinear(simd, &self.mipmaps[(detail + rounding) >> 8], at).pack().into();
        }

        if filter == Filter::Trilinear {
            for ((color, detail), uv) in colors.iter_mut().zip(details).zip(coordinates) {
                if detail & 0xFF != 0 {
                    let smaller = &self.mipmaps[(detail >> 8) + 1];
                    let [x, y] = position(smaller, wrap, [uv[0].load(simd), uv[1].load(simd)]);
                    let blurred = self.bilinear(simd, smaller, &[x.into(), y.into()]);
                    let share = Share::from_low_byte(i32x16::splat(simd, detail as i32));
                    *color = Colors::unpack(color.load(simd)).mix(blurred, share).pack().into();
                }
            }
        }
    }

    /// The base-2 logarithm of the texels to a pixel at a block's middle, in 256ths, within the mipmaps there are.
    #[inline(always)]
    fn level_of_detail(&self, [u, v]: &[Lanes<f32>; 2]) -> usize {
        const MIDDLE: usize = 5;
        let [width, height] = self.mipmaps[0].size;
        let squared_step = |to: usize| {
            let (across, down) =
                ((u[to] - u[MIDDLE]) * width as i32 as f32, (v[to] - v[MIDDLE]) * height as i32 as f32);
            // A float's bits rise with it, and NaN, less its sign, tops them all.
            (across * across + down * down).to_bits() as i32 & i32::MAX
        };
        // They are also its logarithm, exact at powers of two and straight between; halving that takes the root.
        let detail = (squared_step(MIDDLE + 1).max(squared_step(MIDDLE + 4)) - 1_f32.to_bits() as i32) >> 16;
        (detail.max(0) as usize).min((self.mipmaps.len() - 1) << 8)
    }

    #[inline(always)]
    fn nearest<S: Simd>(&self, mipmap: &Mipmap, [x, y]: [i32x16<S>; 2]) -> i32x16<S> {
        const HALF: i32 = 1 << (FRACTION_BITS - 1);
        let index = ((y + HALF) >> FRACTION_BITS) * mipmap.stride() as i32 + ((x + HALF) >> FRACTION_BITS);
        let texels = &self.texels[mipmap.start..];
        let mut gathered = [0; LANES];
        for lane in 0..LANES {
            gathered[lane] = texels[index[lane] as u32 as usize];
        }
        gathered.simd_into(x.simd)
    }

    #[inline(always)]
    fn bilinear<S: Simd>(&self, simd: S, mipmap: &Mipmap, at: &[Lanes<i32>; 2]) -> Colors<S> {
        let [top_left, top_right, bottom_left, bottom_right] = self.taps(simd, mipmap, at);
        let (across, down) = (Share::from_low_byte(at[0].load(simd)), Share::from_low_byte(at[1].load(simd)));
        let top = Colors::unpack(top_left).mix(Colors::unpack(top_right), across);
        let bottom = Colors::unpack(bottom_left).mix(Colors::unpack(bottom_right), across);
        top.mix(bottom, down)
    }

    /// The two by two texels around each position, row by row.
    #[inline(always)]
    fn taps<S: Simd>(&self, simd: S, mipmap: &Mipmap, [x, y]: &[Lanes<i32>; 2]) -> [i32x16<S>; 4] {
        let (texels, stride) = (&self.texels[mipmap.start..], mipmap.stride());
        // A flat surface has its least coordinates at a corner of the block. If not, `reach` comes out huge.
        let least = |at: &Lanes<i32>| at[0].min(at[3]).min(at[12]).min(at[15]) >> FRACTION_BITS;
        let (left, top) = (least(x), least(y));
        let (x, y) = (x.load(simd) >> FRACTION_BITS, y.load(simd) >> FRACTION_BITS);
        let (across, down) = (x - left, y - top);
        let reach = across.cast_unsigned().max(down.cast_unsigned());
        let corner = top as usize * stride + left as usize;

        if reach.simd_le(2).all_true()
            && let Some(rows) = texels.get(corner..corner + 3 * stride + 4)
        {
            let [window] = window::<4, 1>(rows, stride);
            let (window, at) = (window.load(simd), (down << 2) + across);
            return [
                lookup16(window, at),
                lookup16(window, at + 1),
                lookup16(window, at + 4),
                lookup16(window, at + 5),
            ];
        }
        if has_fast_lookup64(simd)
            && reach.simd_le(6).all_true()
            && let Some(rows) = texels.get(corner..corner + 7 * stride + 8)
        {
            let (window, at) = (&window::<8, 4>(rows, stride), (down << 3) + across);
            return [
                lookup64(window, at),
                lookup64(window, at + 1),
                lookup64(window, at + 8),
                lookup64(window, at + 9),
            ];
        }

        let index = y * stride as i32 + x;
        let (top_left, top_right) = gather_pairs(texels, index);
        let (bottom_left, bottom_right) = gather_pairs(&texels[stride..], index);
        [top_left, top_right, bottom_left, bottom_right]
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
        };
        at[axis] = (within * side + TEXEL / 2.0).max(first).min(last).to_int();
    }
    at
}

/// The `SIDE` by `SIDE` texels at the start of `rows`, as `VECTORS` vectors.
#[inline(always)]
fn window<const SIDE: usize, const VECTORS: usize>(rows: &[i32], stride: usize) -> [Lanes<i32>; VECTORS] {
    let mut window = [Lanes::default(); VECTORS];
    for row in 0..SIDE {
        let at = row * SIDE;
        window[at / LANES][at % LANES..][..SIDE].copy_from_slice(&rows[row * stride..][..SIDE]);
    }
    window
}

/// The texel at each index, and the one to its right. Loading them together halves the loads.
#[inline(always)]
fn gather_pairs<S: Simd>(texels: &[i32], index: i32x16<S>) -> (i32x16<S>, i32x16<S>) {
    let mut pairs = [[0; 2]; LANES];
    for lane in 0..LANES {
        let at = index[lane] as u32 as usize;
        pairs[lane].copy_from_slice(&texels[at..at + 2]);
    }
    let (first, second) = pairs.as_flattened().split_at(LANES);
    i32x16::from_slice(index.simd, first).deinterleave(i32x16::from_slice(index.simd, second))
}
