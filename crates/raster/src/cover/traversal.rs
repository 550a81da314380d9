//! Traversal: finding the blocks of a tile that each of a packet's triangles may touch, and its coverage in them.
//!
//! The blocks around a large triangle are tested a row at a time, and those that it fills need no further edge test.
//! For small triangles the ends of such short loops cannot be predicted, and cost more than the pixels do. So the
//! blocks around each are tested at once, one to a lane, and those that may be touched go on a list for one long loop.
//!
//! An item of that list is a *visit*: one word whose bytes are, from the lowest, the block's first x, the triangle's
//! lane, the block's first y, and the block's index. Masked, it is the operand of a 16-bit dot product with an edge's
//! steps.

use fearless_simd::{i32x16, mask32x16, prelude::*};

use crate::cover::edges::Edges;
use crate::screen::{BLOCK, TILE_BLOCKS, X_IN_BLOCK, Y_IN_BLOCK};
use crate::simd::compress::compress_store;
use crate::simd::lanes::{LANE_INDICES, LANES, Lanes, set_bits};
use crate::simd::words::dot_halves;

/// The bytes of a visit that hold x and y.
const VISIT_XY: i32 = 0x00FF_00FF;
const VISIT_LANE_SHIFT: u32 = 8;
const VISIT_Y_SHIFT: u32 = 16;
const VISIT_BLOCK_SHIFT: u32 = 24;

/// The most blocks in the bounding box of a small triangle.
const SMALL_BLOCKS: usize = 4 * LANES;

/// How many rows of a tile's blocks a `u64` has a bit for.
const ROWS_PER_WORD: usize = 64 / LANES;

/// The visit of lane 0 to the block in `column` and `row`. Adding two such visits adds their columns and rows.
#[inline(always)]
const fn visit_to(column: usize, row: usize) -> i32 {
    ((column * BLOCK) | (row * BLOCK) << VISIT_Y_SHIFT | (row * LANES + column) << VISIT_BLOCK_SHIFT) as i32
}

/// For a bounding box of each width less one, the visits to its blocks from its top left, row by row.
const BOX_VISITS: &[[Lanes<i32>; SMALL_BLOCKS / LANES]; LANES] = &{
    let mut table = [[Lanes([0; LANES]); SMALL_BLOCKS / LANES]; LANES];
    let mut index = 0;
    while index < LANES * SMALL_BLOCKS {
        let width = index / SMALL_BLOCKS + 1;
        let block = index % SMALL_BLOCKS;
        table[width - 1][block / LANES].0[block % LANES] = visit_to(block % width, block / width % LANES);
        index += 1;
    }
    table
};

/// The x and y of each pixel within a block, in the bytes where a visit has them.
const XY_IN_BLOCK: Lanes<i32> = {
    let mut pixels = [0; LANES];
    let mut pixel = 0;
    while pixel < LANES {
        pixels[pixel] = X_IN_BLOCK.0[pixel] | Y_IN_BLOCK.0[pixel] << VISIT_Y_SHIFT;
        pixel += 1;
    }
    Lanes(pixels)
};

/// The working memory of a traversal.
pub struct Visits {
    /// The visits of a packet's small triangles, and room for a last store to overrun.
    list: [i32; LANES * SMALL_BLOCKS + LANES],
    /// A large triangle's three edge functions at the first pixel of each block, a row of blocks to a vector.
    block_values: [[Lanes<i32>; 3]; LANES],
}

impl Default for Visits {
    fn default() -> Self {
        Self { list: [0; _], block_values: Default::default() }
    }
}

/// What traversal needs of sixteen triangles beyond their edges, to test whole blocks.
pub(crate) struct BlockTests {
    /// A bit for each triangle whose box has at most [`SMALL_BLOCKS`] and whose steps fit 16 bits.
    small: u32,
    /// A bit for each triangle whose box is at most two blocks a side.
    tiny: u32,
    /// Each edge's steps in x and in y, as the halves of one word.
    packed_steps: [Lanes<i32>; 3],
    /// Trivial rejection: what each edge function must exceed at a block's first pixel for any sample to be inside.
    reject_limits: [Lanes<i32>; 3],
    /// The visit to the top left block of each box.
    first_visit: Lanes<i32>,
    width_less_one: Lanes<i32>,
    block_count: Lanes<i32>,
}

impl<const SAMPLES: usize> Edges<SAMPLES> {
    /// Calls `visit` with the lane of each triangle in `lanes`, in order, with each block that it may touch and the
    /// samples that it covers there.
    #[inline(always)]
    pub fn traverse<S: Simd>(
        &self,
        simd: S,
        tests: &BlockTests,
        lanes: u16,
        visits: &mut Visits,
        mut visit: impl FnMut(usize, usize, [mask32x16<S>; SAMPLES]),
    ) {
        let mut remaining = u32::from(lanes);
        while remaining != 0 {
            let large = remaining & !tests.small;
            let before_first_large = remaining & large.wrapping_sub(1) & !large;
            if before_first_large != 0 {
                self.traverse_small(simd, tests, before_first_large, &mut visits.list, &mut visit);
            }
            if large == 0 {
                break;
            }
            let first_large = large.trailing_zeros() as usize % LANES;
            self.traverse_large(simd, tests, first_large, &mut visits.block_values, &mut visit);
            let through_first_large = large ^ (large - 1);
            remaining &= !through_first_large;
        }
    }

    #[inline(always)]
    fn traverse_small<S: Simd>(
        &self,
        simd: S,
        tests: &BlockTests,
        lanes: u32,
        list: &mut [i32],
        visit: &mut impl FnMut(usize, usize, [mask32x16<S>; SAMPLES]),
    ) {
        let are_tiny = lanes & !tests.tiny == 0;
        let count = if are_tiny { tests.list_tiny(simd, lanes, list) } else { tests.list_small(simd, lanes, list) };
        for &listed in &list[..count] {
            let lane = (listed >> VISIT_LANE_SHIFT) as usize % LANES;
            let block = (listed as u32 >> VISIT_BLOCK_SHIFT) as usize;
            let pixels = (i32x16::splat(simd, listed) & VISIT_XY) | XY_IN_BLOCK.load(simd);
            visit(lane, block, self.coverage(simd, lane, tests.edge_values(lane, pixels)));
        }
    }

    #[inline(always)]
    fn traverse_large<S: Simd>(
        &self,
        simd: S,
        tests: &BlockTests,
        lane: usize,
        block_values: &mut [[Lanes<i32>; 3]; LANES],
        visit: &mut impl FnMut(usize, usize, [mask32x16<S>; SAMPLES]),
    ) {
        let left = self.bounds.left[lane] as usize % LANES;
        let right = self.bounds.right[lane] as usize % LANES;
        let top = self.bounds.top[lane] as usize % LANES;
        let bottom = self.bounds.bottom[lane] as usize % LANES;
        let step_x = splat_edges(simd, &self.step_x, lane);
        let step_y = splat_edges(simd, &self.step_y, lane);
        let reject_limits = splat_edges(simd, &tests.reject_limits, lane);

        let unset = [i32x16::splat(simd, 0); 3];
        // Trivial acceptance: a block is filled if the edge functions exceed these at its first pixel.
        let mut accept_limits = unset;
        // The edge functions at the first pixel of each block in a row, and their rise from there to each pixel.
        let mut row_values = unset;
        let mut pixel_offsets = unset;
        for edge in 0..3 {
            let mut highest_threshold = i32::MIN;
            for thresholds in &self.thresholds {
                highest_threshold = highest_threshold.max(thresholds[edge][lane]);
            }
            let a = step_x[edge];
            let b = step_y[edge];
            accept_limits[edge] = -(a.min(0) + b.min(0)) * (BLOCK as i32 - 1) + highest_threshold;
            row_values[edge] = (a * LANE_INDICES.load(simd) + b * top as i32) << BLOCK.ilog2();
            pixel_offsets[edge] = a * X_IN_BLOCK.load(simd) + b * Y_IN_BLOCK.load(simd);
        }

        // A bit for each block of the tile.
        let mut touched = [0; TILE_BLOCKS / 64];
        let mut filled = [0; TILE_BLOCKS / 64];
        let columns = (2_u64 << right) - (1 << left);
        #[expect(clippy::needless_range_loop, reason = "the row also numbers the bits")]
        for row in top..bottom + 1 {
            let word = row / ROWS_PER_WORD;
            let shift = row % ROWS_PER_WORD * LANES;
            touched[word] |= (all_exceed(row_values, reject_limits).to_bitmask() & columns) << shift;
            filled[word] |= (all_exceed(row_values, accept_limits).to_bitmask() & columns) << shift;
            for edge in 0..3 {
                block_values[row][edge] = row_values[edge].into();
                row_values[edge] += step_y[edge] << BLOCK.ilog2();
            }
        }

        for (word, (touched, filled)) in touched.into_iter().zip(filled).enumerate() {
            for bit in set_bits(filled) {
                visit(lane, word * 64 + bit % 64, [mask32x16::splat(simd, true); SAMPLES]);
            }
            for bit in set_bits(touched & !filled) {
                let block = word * 64 + bit % 64;
                let [a, b, c] = splat_edges(simd, &block_values[block / LANES], block % LANES);
                let values = [a + pixel_offsets[0], b + pixel_offsets[1], c + pixel_offsets[2]];
                visit(lane, block, self.coverage(simd, lane, values));
            }
        }
    }

    /// The samples that a triangle covers in a block, from the `values` of its edge functions at the pixels.
    #[inline(always)]
    fn coverage<S: Simd>(&self, simd: S, lane: usize, values: [i32x16<S>; 3]) -> [mask32x16<S>; SAMPLES] {
        let mut covered = [mask32x16::splat(simd, false); SAMPLES];
        for (covered, thresholds) in covered.iter_mut().zip(&self.thresholds) {
            *covered = all_exceed(values, splat_edges(simd, thresholds, lane));
        }
        covered
    }
}

impl BlockTests {
    #[inline(always)]
    pub fn new<S: Simd, const SAMPLES: usize>(simd: S, edges: &Edges<SAMPLES>) -> Self {
        let left = edges.bounds.left.load(simd);
        let top = edges.bounds.top.load(simd);
        let width_less_one = edges.bounds.right.load(simd) - left;
        let height_less_one = edges.bounds.bottom.load(simd) - top;
        let block_count = (width_less_one + 1) * (height_less_one + 1);

        let mut packed_steps = [Lanes::default(); 3];
        let mut reject_limits = [Lanes::default(); 3];
        let mut step_bits = i32x16::splat(simd, 0);
        for edge in 0..3 {
            let a = edges.step_x[edge].load(simd);
            let b = edges.step_y[edge].load(simd);
            let mut lowest_threshold = edges.thresholds[0][edge].load(simd);
            for thresholds in &edges.thresholds[1..] {
                lowest_threshold = lowest_threshold.min(thresholds[edge].load(simd));
            }
            reject_limits[edge] = (lowest_threshold - (a.max(0) + b.max(0)) * (BLOCK as i32 - 1)).into();
            packed_steps[edge] = (a & 0xFFFF | b << 16).into();
            step_bits |= a.abs() | b.abs();
        }

        let is_small = block_count.simd_le(SMALL_BLOCKS as i32) & step_bits.simd_le(i32::from(i16::MAX));
        let is_tiny = (width_less_one | height_less_one).simd_le(1);
        let lanes = LANE_INDICES.load(simd) << VISIT_LANE_SHIFT;
        Self {
            small: is_small.to_bitmask() as u32,
            tiny: is_tiny.to_bitmask() as u32,
            packed_steps,
            reject_limits,
            first_visit: (left * visit_to(1, 0) + top * visit_to(0, 1) + lanes).into(),
            width_less_one: width_less_one.into(),
            block_count: block_count.into(),
        }
    }

    /// Lists the visits of small triangles, testing sixteen blocks of one triangle at a time. Returns their number.
    #[inline(always)]
    fn list_small<S: Simd>(&self, simd: S, lanes: u32, list: &mut [i32]) -> usize {
        let mut count = 0;
        for lane in set_bits(lanes.into()) {
            let lane = lane % LANES;
            let mut blocks_left = self.block_count[lane];
            for offsets in &BOX_VISITS[self.width_less_one[lane] as usize % LANES] {
                let visits = offsets.load(simd) + self.first_visit[lane];
                let values = self.edge_values(lane, visits & VISIT_XY);
                let is_touched = all_exceed(values, splat_edges(simd, &self.reject_limits, lane));
                let is_in_box = LANE_INDICES.load(simd).simd_lt(blocks_left);
                count += compress_store(visits, is_touched & is_in_box, &mut list[count..]);
                blocks_left -= LANES as i32;
                if blocks_left <= 0 {
                    break;
                }
            }
        }
        count
    }

    /// Lists the visits of tiny triangles, testing one block of sixteen triangles at a time. Returns their number.
    #[inline(always)]
    fn list_tiny<S: Simd>(&self, simd: S, lanes: u32, list: &mut [i32]) -> usize {
        const NO_VISIT: i32 = -1;
        let is_live = mask32x16::from_bitmask(simd, lanes.into());
        let width_less_one = self.width_less_one.load(simd);
        let is_wide = is_live & width_less_one.simd_gt(0);
        let is_tall = is_live & self.block_count.load(simd).simd_gt(width_less_one + 1);

        // The 2x2 blocks from each box's top left, row by row.
        let mut quadrants = [self.first_visit.load(simd); 4];
        for (quadrant, is_in_box) in [is_live, is_wide, is_tall, is_wide & is_tall].into_iter().enumerate() {
            let visits = quadrants[quadrant] + visit_to(quadrant % 2, quadrant / 2);
            let mut is_touched = is_in_box;
            for (steps, limit) in self.packed_steps.iter().zip(&self.reject_limits) {
                is_touched &= dot_halves(visits & VISIT_XY, steps.load(simd)).simd_gt(limit.load(simd));
            }
            quadrants[quadrant] = is_touched.select(visits, i32x16::splat(simd, NO_VISIT));
        }

        // Transpose, so that the visits are in the order of their triangles.
        let [top_left, top_right, bottom_left, bottom_right] = quadrants;
        let (left_low, left_high) = top_left.interleave(bottom_left);
        let (right_low, right_high) = top_right.interleave(bottom_right);
        let (first, second) = left_low.interleave(right_low);
        let (third, fourth) = left_high.interleave(right_high);
        let mut count = 0;
        for visits in [first, second, third, fourth] {
            count += compress_store(visits, visits.simd_ne(NO_VISIT), &mut list[count..]);
        }
        count
    }

    /// A small triangle's three edge functions at sixteen pixels, whose x and y are the halves of each word.
    #[inline(always)]
    fn edge_values<S: Simd>(&self, lane: usize, pixels: i32x16<S>) -> [i32x16<S>; 3] {
        let [a, b, c] = splat_edges(pixels.simd, &self.packed_steps, lane);
        [dot_halves(pixels, a), dot_halves(pixels, b), dot_halves(pixels, c)]
    }
}

#[inline(always)]
fn all_exceed<S: Simd>(values: [i32x16<S>; 3], limits: [i32x16<S>; 3]) -> mask32x16<S> {
    values[0].simd_gt(limits[0]) & values[1].simd_gt(limits[1]) & values[2].simd_gt(limits[2])
}

/// One lane of a value for each of three edges, in every lane.
#[inline(always)]
fn splat_edges<S: Simd>(simd: S, [a, b, c]: &[Lanes<i32>; 3], lane: usize) -> [i32x16<S>; 3] {
    [a.splat(simd, lane), b.splat(simd, lane), c.splat(simd, lane)]
}
