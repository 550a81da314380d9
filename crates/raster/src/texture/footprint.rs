//! Where the blocks of a batch lie in a texture, worked out from their corners with one block to a lane.
//!
//! Wrapping, and the choice of a mipmap and of a window in it, then cost a pixel nothing: its position is a scale and
//! an offset of its coordinates.

use fearless_simd::{f32x4, f32x16, i32x16, mask32x16, prelude::*};

use crate::screen::{BLOCK, float};
use crate::shade::batch::BATCH;
use crate::simd::gather::Windows;
use crate::simd::lanes::{Lanes, lookup16};
use crate::texture::mipmaps::{MARGIN, Texture, Wrap};

/// Positions in a mipmap are in 256ths of a texel, from its border's first texel.
pub(crate) const FRACTION_BITS: u32 = 8;
const TEXEL: f32 = (1 << FRACTION_BITS) as f32;

/// u and v at each pixel of each block.
pub(crate) type Coordinates = [[Lanes<f32>; 2]; BATCH];

/// For u and for v, the values at each block's top left, top right, bottom left and bottom right pixel.
#[derive(Clone, Copy)]
pub(crate) struct Outlines<S: Simd>([[f32x16<S>; 4]; 2]);

impl<S: Simd> Outlines<S> {
    #[inline(always)]
    pub fn new(simd: S, blocks: &Coordinates) -> Self {
        Self([block_corners(simd, blocks, 0), block_corners(simd, blocks, 1)])
    }

    /// For each block, the base-2 logarithm of the texels to a pixel, in 256ths, within the mipmaps there are.
    #[inline(always)]
    pub fn levels_of_detail(self, texture: &Texture) -> i32x16<S> {
        let ([u, v], [width, height]) = (self.0, texture.mipmaps[0].size.map(|side| side as f32 / 6.0));
        let mut longest = i32x16::splat(u[0].simd, 0);
        // Two opposite sides of a block are six steps together.
        for [next, other] in [[1, 2], [2, 1]] {
            let across = (u[next] - u[0] + (u[3] - u[other])) * width;
            let down = (v[next] - v[0] + (v[3] - v[other])) * height;
            // A float's bits rise with it, and NaN, less its sign, tops them all.
            longest = longest.max((across * across + down * down).bitcast::<i32x16<S>>() & i32::MAX);
        }
        // They are also its logarithm, exact at powers of two and straight between; halving that takes the root.
        ((longest - 1_f32.to_bits() as i32) >> 16).max(0).min((texture.mipmaps.len() as i32 - 1) << 8)
    }
}

/// One of each block's `N` values at its top left, top right, bottom left and bottom right pixel, a block to a lane.
#[inline(always)]
pub fn block_corners<S: Simd, const N: usize>(
    simd: S,
    blocks: &[[Lanes<f32>; N]; BATCH],
    value: usize,
) -> [f32x16<S>; 4] {
    let mut corners = [f32x16::splat(simd, 0.0); 4];
    for (side, row) in [(0, 0), (2, BLOCK - 1)] {
        let mut rows = corners;
        for (rows, four) in rows.iter_mut().zip(blocks.as_chunks::<4>().0) {
            let mut each = [f32x4::splat(simd, 0.0); 4];
            for (one, block) in each.iter_mut().zip(four) {
                *one = f32x4::load_array_ref(simd, &block[value].as_chunks().0[row]);
            }
            *rows = each[0].combine(each[1]).combine(each[2].combine(each[3]));
        }
        corners[side] = rows[0].unzip_low(rows[1]).unzip_low(rows[2].unzip_low(rows[3]));
        corners[side + 1] = rows[0].unzip_high(rows[1]).unzip_high(rows[2].unzip_high(rows[3]));
    }
    corners
}

/// The windows of a batch's blocks.
pub(crate) struct Footprints {
    axes: [Mapping; 2],
    pub windows: Windows,
    /// The blocks that have none, as they lie over a seam or beyond the horizon.
    pub broken: u64,
}

/// From a coordinate to a position in a window.
struct Mapping {
    scale: Lanes<f32>,
    offset: Lanes<f32>,
    least: Lanes<f32>,
    most: Lanes<f32>,
}

impl Footprints {
    /// For reading `TAPS` by `TAPS` texels at each pixel, from each block's mipmap in `levels`.
    #[inline(always)]
    pub fn new<S: Simd, const TAPS: usize>(
        texture: &Texture,
        outlines: Outlines<S>,
        levels: i32x16<S>,
        wrap: [Wrap; 2],
    ) -> Self {
        let (simd, [starts, widths, heights]) = (levels.simd, &texture.table);
        let width = lookup16(widths.load(simd), levels);
        let across = Extent::new::<TAPS>(outlines.0[0], width, wrap[0]);
        let down = Extent::new::<TAPS>(outlines.0[1], lookup16(heights.load(simd), levels), wrap[1]);
        let stride = width + (1 + MARGIN as i32);
        let corner = lookup16(starts.load(simd), levels) + down.first * stride + across.first;
        Self {
            axes: [across.mapping, down.mapping],
            windows: Windows::new(corner, stride, across.span.max(down.span) + TAPS as i32),
            broken: (!(across.is_whole & down.is_whole)).to_bitmask(),
        }
    }

    /// Where a block's pixels fall in its window: always inside it, whatever their coordinates.
    #[inline(always)]
    pub fn positions<S: Simd>(&self, simd: S, blocks: &Coordinates, block: usize) -> [i32x16<S>; 2] {
        let mut at = [i32x16::splat(simd, 0); 2];
        for (axis, Mapping { scale, offset, least, most }) in self.axes.iter().enumerate() {
            let position = blocks[block][axis].load(simd) * scale[block] + offset[block];
            at[axis] = position.max(least[block]).min(most[block]).to_int();
        }
        at
    }
}

/// What a batch's blocks take up along one axis of their mipmaps.
struct Extent<S: Simd> {
    mapping: Mapping,
    /// The first texel, and how many later ones a first tap may fall on.
    first: i32x16<S>,
    span: i32x16<S>,
    /// Whether the block lies over no seam.
    is_whole: mask32x16<S>,
}

impl<S: Simd> Extent<S> {
    /// From a coordinate at the blocks' corners, and the texels along that side.
    #[inline(always)]
    fn new<const TAPS: usize>([a, b, c, d]: [f32x16<S>; 4], texels: i32x16<S>, wrap: Wrap) -> Self {
        let side = float(texels) * TEXEL;
        let (low, high) = (a.min(b).min(c.min(d)), a.max(b).max(c.max(d)));
        let ([least, most], repeats) = (limits(side, wrap), low.floor());
        let (scale, start) = match wrap {
            Wrap::Repeat => (side, repeats),
            Wrap::Clamp => (side, f32x16::splat(side.simd, 0.0)),
            Wrap::Mirror => {
                let is_even = ((repeats * 0.5).floor() * 2.0).simd_eq(repeats);
                (is_even.select(side, -side), is_even.select(repeats, repeats + 1.0))
            }
        };
        let offset = -start * scale + bias::<TAPS>();
        let (from, to) = (low * scale + offset, high * scale + offset);
        let mut is_whole = (a.abs() + b.abs() + (c.abs() + d.abs())).simd_lt(1e6);
        match wrap {
            Wrap::Repeat => is_whole &= to.simd_le(most),
            Wrap::Clamp => {}
            Wrap::Mirror => is_whole &= high.simd_le(repeats + 1.0),
        }
        let first = (from.min(to).max(least).min(side + TEXEL).min(most) * (1.0 / TEXEL)).floor();
        let last = (from.max(to).max(least).min(most) * (1.0 / TEXEL)).floor().max(first);
        let mapping = Mapping {
            scale: scale.into(),
            offset: (offset - first * TEXEL).into(),
            least: (least - first * TEXEL).max(0.0).into(),
            most: ((last * TEXEL + (TEXEL - 1.0)).min(most) - first * TEXEL).into(),
        };
        Self { mapping, first: first.to_int(), span: (last - first).to_int(), is_whole }
    }
}

/// Where coordinates fall in a mipmap of `size`, wrapped one by one.
#[inline(always)]
pub(crate) fn wrapped_positions<S: Simd, const TAPS: usize>(
    simd: S,
    size: [usize; 2],
    wrap: [Wrap; 2],
    block: &[Lanes<f32>; 2],
) -> [i32x16<S>; 2] {
    let mut at = [i32x16::splat(simd, 0); 2];
    for axis in 0..2 {
        let (value, side) = (block[axis].load(simd), f32x16::splat(simd, size[axis] as i32 as f32 * TEXEL));
        let within = match wrap[axis] {
            Wrap::Repeat => value - value.floor(),
            Wrap::Clamp => value,
            Wrap::Mirror => (value - (value * 0.5).round_ties_even() * 2.0).abs(),
        };
        let [least, most] = limits(side, wrap[axis]);
        at[axis] = (within * side + bias::<TAPS>()).max(least).min(most).to_int();
    }
    at
}

/// The position of coordinate 0. Of two taps, the first is half a texel before the pixel.
const fn bias<const TAPS: usize>() -> f32 {
    TEXEL / TAPS as f32
}

/// The least and the greatest position that may be read along a `side`.
#[inline(always)]
fn limits<S: Simd>(side: f32x16<S>, wrap: Wrap) -> [f32x16<S>; 2] {
    let (least, beyond) = if wrap == Wrap::Repeat { (0.0, MARGIN as f32 * TEXEL - 1.0) } else { (TEXEL, 0.0) };
    [f32x16::splat(side.simd, least), side + beyond]
}
