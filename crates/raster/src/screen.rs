//! The grids of the screen (subpixels, samples, blocks and tiles), and the bounds that keep edge functions in 32 bits.

use fearless_simd::{f32x16, i32x16, prelude::*};

use crate::simd::lanes::{LANES, Lanes, to_float};

/// The most pixels along a side of a picture.
pub const MAX_SIDE: u32 = 16_384;

/// How many pixels beyond any side of the picture a vertex may lie. Primitives that reach farther are dropped, so
/// callers clip them first.
///
/// With [`MAX_SIDE`] this keeps an edge under 2^23 subpixels on either axis, so that its edge function changes by less
/// than 2^30 across a tile, and by less than 2^31 across half a pixel before the subpixel bits are dropped.
pub const GUARD_BAND: u32 = 8_000;

/// The fraction bits of a snapped vertex position.
pub(crate) const SUBPIXEL_BITS: u32 = 8;
/// Subpixels along a side of a pixel.
pub(crate) const SUBPIXELS: i32 = 1 << SUBPIXEL_BITS;
pub(crate) const HALF_PIXEL: i32 = SUBPIXELS / 2;

/// 2^30: an integer whose floating-point estimate is below this is certain to fit an `i32`.
pub(crate) const SAFELY_32_BITS: f32 = (1 << 30) as f32;

/// Pixels along a side of a block. A block's pixels, row by row, are one vector.
pub const BLOCK: usize = 4;
/// Pixels along a side of a tile. A row of its blocks is one vector too, and its depth and RGBA8 colour take 32 KiB.
pub const TILE: usize = BLOCK * LANES;
/// Blocks in a tile. They are numbered row by row.
pub const TILE_BLOCKS: usize = LANES * LANES;

/// Samples in a pixel under MSAA.
pub(crate) const MSAA_SAMPLES: usize = 4;
/// The MSAA samples and then the pixel's centre, where AOVs and depth prepasses are sampled.
pub(crate) const SAMPLES_AND_CENTRE: usize = MSAA_SAMPLES + 1;
/// The x and y of the MSAA samples, in subpixels from the pixel's centre. They lie on a rotated grid, so that edges
/// near the horizontal or the vertical get four steps.
const MSAA_OFFSETS: [[i32; 2]; MSAA_SAMPLES] = [[-32, -96], [96, -32], [-96, 32], [32, 96]];
/// The greatest of [`MSAA_OFFSETS`] along either axis.
const MSAA_REACH: i32 = 96;

/// The x and y of one of a pixel's `SAMPLES` samples, in subpixels from its centre. A lone sample is at the centre, and
/// so is one that follows the MSAA samples.
#[inline(always)]
pub(crate) const fn sample_offset<const SAMPLES: usize>(sample: usize) -> [i32; 2] {
    if SAMPLES == 1 || sample == MSAA_SAMPLES { [0, 0] } else { MSAA_OFFSETS[sample] }
}

/// The picture that primitives are binned for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Viewport {
    /// Pixels in a row, at most [`MAX_SIDE`].
    pub width: u32,
    /// The number of rows, at most [`MAX_SIDE`].
    pub height: u32,
    /// Whether 4x MSAA is on: coverage and depth are found at four samples a pixel, and colour once.
    pub multisample: bool,
}

/// Sixteen bounding boxes. All four sides are inclusive.
#[derive(Clone, Copy)]
pub(crate) struct Bounds<S: Simd> {
    pub left: i32x16<S>,
    pub right: i32x16<S>,
    pub top: i32x16<S>,
    pub bottom: i32x16<S>,
}

impl Viewport {
    /// The number of tiles across and down.
    #[inline]
    pub fn tiles(&self) -> [usize; 2] {
        [(self.width as usize).div_ceil(TILE), (self.height as usize).div_ceil(TILE)]
    }

    pub(crate) fn tile_count(&self) -> usize {
        let [across, down] = self.tiles();
        across * down
    }

    /// The index of the tile in `column` and `row`. Tiles are numbered row by row.
    #[inline]
    pub(crate) fn tile_index(&self, column: usize, row: usize) -> usize {
        let [across, _] = self.tiles();
        row * across + column
    }

    /// The pixels of the picture that have a sample in each triangle's bounding box. The corners are in subpixels. A
    /// sample on the box's right or bottom side is outside, as by the top-left rule.
    #[inline(always)]
    pub(crate) fn pixel_bounds<S: Simd>(&self, x: [i32x16<S>; 3], y: [i32x16<S>; 3]) -> Bounds<S> {
        let reach = if self.multisample { MSAA_REACH } else { 0 };
        let round_up = HALF_PIXEL - reach - 1;
        let round_down = HALF_PIXEL - reach + 1;
        Bounds {
            left: ((min3(x) + round_up) >> SUBPIXEL_BITS).max(0),
            right: ((max3(x) - round_down) >> SUBPIXEL_BITS).min(self.width as i32 - 1),
            top: ((min3(y) + round_up) >> SUBPIXEL_BITS).max(0),
            bottom: ((max3(y) - round_down) >> SUBPIXEL_BITS).min(self.height as i32 - 1),
        }
    }
}

/// The x and y of a tile's first pixel in the picture.
#[derive(Clone, Copy, Default)]
pub(crate) struct TileOrigin {
    pub x: i32,
    pub y: i32,
}

impl TileOrigin {
    #[inline]
    pub fn new(column: usize, row: usize) -> Self {
        Self { x: (column * TILE) as i32, y: (row * TILE) as i32 }
    }
}

/// The x of each pixel within its block.
pub(crate) const X_IN_BLOCK: Lanes<i32> = Lanes([0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3]);
/// The y of each pixel within its block.
pub(crate) const Y_IN_BLOCK: Lanes<i32> = Lanes([0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3]);

/// For each column of blocks, its pixels' x within the tile.
const X_IN_TILE: &[Lanes<f32>; LANES] = &tile_coordinates(X_IN_BLOCK);
/// For each row of blocks, its pixels' y within the tile.
const Y_IN_TILE: &[Lanes<f32>; LANES] = &tile_coordinates(Y_IN_BLOCK);

const fn tile_coordinates(in_block: Lanes<i32>) -> [Lanes<f32>; LANES] {
    let mut table = [Lanes([0.0; LANES]); LANES];
    let mut index = 0;
    while index < LANES * LANES {
        let block = index / LANES;
        let pixel = index % LANES;
        table[block].0[pixel] = ((block * BLOCK) as i32 + in_block.0[pixel]) as f32;
        index += 1;
    }
    table
}

/// The x and y within its tile of each pixel of a block.
#[inline(always)]
pub fn block_pixels<S: Simd>(simd: S, block: usize) -> [f32x16<S>; 2] {
    [X_IN_TILE[block % LANES].load(simd), Y_IN_TILE[block / LANES % LANES].load(simd)]
}

/// Twice the signed area of each triangle in square subpixels, positive if it runs clockwise on screen.
/// The sign is exact, though the products need 46 bits.
#[inline(always)]
pub(crate) fn doubled_area<S: Simd>(x: [i32x16<S>; 3], y: [i32x16<S>; 3]) -> f32x16<S> {
    let x1 = x[1] - x[0];
    let x2 = x[2] - x[0];
    let y1 = y[1] - y[0];
    let y2 = y[2] - y[0];
    // The estimate is within 2^24 of the true value. Where it is small, the wrapped integer is the true value.
    let estimate = to_float(x1) * to_float(y2) - to_float(x2) * to_float(y1);
    let wrapped = x1 * y2 - x2 * y1;
    estimate.abs().simd_lt(SAFELY_32_BITS).select(to_float(wrapped), estimate)
}

#[inline(always)]
pub(crate) fn min3<S: Simd>([a, b, c]: [i32x16<S>; 3]) -> i32x16<S> {
    a.min(b).min(c)
}

#[inline(always)]
pub(crate) fn max3<S: Simd>([a, b, c]: [i32x16<S>; 3]) -> i32x16<S> {
    a.max(b).max(c)
}
