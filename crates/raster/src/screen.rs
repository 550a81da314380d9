//! The grids of the screen: subpixels, samples, blocks and tiles, and the bounds that keep edges within 32 bits.

use fearless_simd::{f32x16, i32x16, prelude::*};

use crate::simd::lanes::{LANES, Lanes};

/// The most pixels along a side of a picture.
pub const MAX_SIDE: u32 = 16_384;

/// How many pixels beyond any side of the picture a vertex may lie. Primitives that reach farther are dropped, so
/// callers clip them first.
///
/// With [`MAX_SIDE`] this keeps an edge under 2^23 subpixels either way, so that its function changes by less than
/// 2^30 across a tile, and by less than 2^31 across half a pixel before the subpixel bits are dropped.
pub const GUARD_BAND: u32 = 8_000;

pub(crate) const SUBPIXEL_BITS: u32 = 8;
pub(crate) const SUBPIXELS: i32 = 1 << SUBPIXEL_BITS;
pub(crate) const HALF_PIXEL: i32 = SUBPIXELS / 2;

/// Pixels along a side of a block: one vector, row by row.
pub const BLOCK: usize = 4;
/// Pixels along a side of a tile. A row of its blocks is one vector too, and its depth and colour take 32 KiB.
pub const TILE: usize = BLOCK * LANES;
/// Blocks in a tile.
pub const TILE_BLOCKS: usize = LANES * LANES;

/// Where a pixel's `N` samples lie, in subpixels from its centre. Four lie on a rotated grid, so that edges near the
/// horizontal or the vertical get four steps.
pub(crate) const fn sample_offset<const N: usize>(sample: usize) -> [i32; 2] {
    if N == 1 { [0, 0] } else { [[-32, -96], [96, -32], [-96, 32], [32, 96]][sample] }
}

/// The picture that primitives are binned for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Viewport {
    /// Pixels in a row, at most [`MAX_SIDE`].
    pub width: u32,
    /// The number of rows, at most [`MAX_SIDE`].
    pub height: u32,
    /// Whether coverage and depth are found at four samples a pixel. Colour is still found once.
    pub multisample: bool,
}

impl Viewport {
    /// Tiles across and down.
    pub fn tiles(&self) -> [usize; 2] {
        [(self.width as usize).div_ceil(TILE), (self.height as usize).div_ceil(TILE)]
    }

    /// The first and last pixel along `axis` with a sample between the least and the greatest of three subpixel
    /// coordinates. The greatest itself is left out, as by the top-left rule.
    #[inline(always)]
    pub(crate) fn pixel_span<S: Simd>(&self, axis: usize, [a, b, c]: [i32x16<S>; 3]) -> [i32x16<S>; 2] {
        let reach = if self.multisample { sample_offset::<4>(1)[0] } else { 0 };
        let side = [self.width, self.height][axis] as i32;
        let first = (a.min(b).min(c) + (HALF_PIXEL - reach - 1)) >> SUBPIXEL_BITS;
        let last = (a.max(b).max(c) - (HALF_PIXEL - reach + 1)) >> SUBPIXEL_BITS;
        [first.max(0), last.min(side - 1)]
    }
}

macro_rules! pixel_table {
    ($element:ty, $within_block:tt) => {{
        let mut table = [Lanes([0 as $element; LANES]); LANES];
        let mut at = 0;
        while at < LANES * LANES {
            table[at / LANES].0[at % LANES] = (at / LANES * BLOCK + (at % LANES) $within_block BLOCK) as $element;
            at += 1;
        }
        table
    }};
}

/// For each column of blocks, its pixels' x within the tile.
pub(crate) const PIXEL_X: &[Lanes<i32>; LANES] = &pixel_table!(i32, %);
/// For each row of blocks, its pixels' y within the tile.
pub(crate) const PIXEL_Y: &[Lanes<i32>; LANES] = &pixel_table!(i32, /);
const PIXEL_X_FLOAT: &[Lanes<f32>; LANES] = &pixel_table!(f32, %);
const PIXEL_Y_FLOAT: &[Lanes<f32>; LANES] = &pixel_table!(f32, /);

/// The x and y within its tile of each pixel of a block. Blocks are numbered row by row.
#[inline(always)]
pub fn block_pixels<S: Simd>(simd: S, block: usize) -> [f32x16<S>; 2] {
    [PIXEL_X_FLOAT[block % LANES].load(simd), PIXEL_Y_FLOAT[block / LANES % LANES].load(simd)]
}

/// Twice the signed area of each triangle in square subpixels, positive if it runs clockwise on screen.
/// The sign is exact, though the products need 46 bits.
#[inline(always)]
pub(crate) fn doubled_area<S: Simd>(x: [i32x16<S>; 3], y: [i32x16<S>; 3]) -> f32x16<S> {
    let (x1, x2, y1, y2) = (x[1] - x[0], x[2] - x[0], y[1] - y[0], y[2] - y[0]);
    // The estimate is within 2^24 of the truth; where it is small, the wrapped integers are the truth.
    let estimate = float(x1) * float(y2) - float(x2) * float(y1);
    estimate.abs().simd_lt(SAFELY_32_BITS).select(float(x1 * y2 - x2 * y1), estimate)
}

/// 2^30: a rough value below this is certain to fit an `i32`.
pub(crate) const SAFELY_32_BITS: f32 = (1 << 30) as f32;

#[inline(always)]
pub(crate) fn float<S: Simd>(value: i32x16<S>) -> f32x16<S> {
    value.to_float()
}
