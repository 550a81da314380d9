//! Finding the blocks of a tile that each of a packet's triangles may touch.
//!
//! The blocks around a large triangle are tried a row at a time, and those that it fills need no further edge test. For
//! small ones the ends of such short loops cannot be predicted, and cost more than the pixels do. So the blocks around
//! each are tried at once, one to a lane, and those that may be touched go on a list for one long loop.

use fearless_simd::{i16x32, i32x16, mask32x16, prelude::*};

use crate::cover::setup::Edges;
use crate::screen::{BLOCK, PIXEL_X, PIXEL_Y, TILE_BLOCKS};
use crate::simd::lanes::{LANE_NUMBERS, LANES, Lanes, set_bits, store_selected};

/// The bytes of a visit are a block's first x, a triangle's lane, the block's first y, and the block's number. These
/// are x and y, which then lie as a 16-bit dot product with an edge's steps wants them.
const PLACE: i32 = 0x00FF_00FF;

const fn visit(column: usize, row: usize) -> i32 {
    ((column * BLOCK) | (row * BLOCK) << 16 | (row * LANES + column) << 24) as i32
}

/// The most blocks in the box of a small triangle.
const SMALL: usize = 4 * LANES;

/// For a box of each width, the visits to its blocks, row by row.
const BOXES: &[[Lanes<i32>; SMALL / LANES]; LANES] = &{
    let (mut boxes, mut at) = ([[Lanes([0; LANES]); SMALL / LANES]; LANES], 0);
    while at < LANES * SMALL {
        let (width, block) = (at / SMALL + 1, at % SMALL);
        boxes[width - 1][block / LANES].0[block % LANES] = visit(block % width, block / width % LANES);
        at += 1;
    }
    boxes
};

/// A walk's working memory.
pub struct Visits {
    list: [i32; LANES * SMALL + LANES],
    /// A large triangle's edge functions at the first pixel of each block, a row of blocks to a vector.
    firsts: [[Lanes<i32>; 3]; LANES],
}

impl Default for Visits {
    fn default() -> Self {
        Self { list: [0; _], firsts: Default::default() }
    }
}

/// The place of each pixel within a block.
const PIXELS: Lanes<i32> = {
    let (mut pixels, mut at) = ([0; LANES], 0);
    while at < LANES {
        pixels[at] = ((at % BLOCK) | (at / BLOCK) << 16) as i32;
        at += 1;
    }
    Lanes(pixels)
};

/// What the walk needs of sixteen triangles, beyond their edges.
struct Boxes {
    /// The lanes whose box is [`SMALL`] and whose steps fit 16 bits; and those whose box is at most two blocks a side.
    small: u32,
    tiny: u32,
    /// Each edge's two steps, in the halves of one word.
    steps: [Lanes<i32>; 3],
    /// What each edge's function must exceed at a block's first pixel, for any sample of the block to be inside it.
    least: [Lanes<i32>; 3],
    first_visit: Lanes<i32>,
    /// Less one.
    width: Lanes<i32>,
    blocks: Lanes<i32>,
}

impl<const SAMPLES: usize> Edges<SAMPLES> {
    /// Calls `visit` with each triangle's lane, a block that it may touch, and the samples there that it covers.
    #[inline(always)]
    pub fn walk<S: Simd>(
        &self,
        simd: S,
        lanes: u16,
        visits: &mut Visits,
        mut visit: impl FnMut(usize, usize, [mask32x16<S>; SAMPLES]),
    ) {
        let (boxes, mut lanes) = (self.boxes(simd), u32::from(lanes));
        while lanes != 0 {
            let large = lanes & !boxes.small;
            let before = lanes & large.wrapping_sub(1) & !large;
            if before != 0 {
                self.walk_small(simd, &boxes, before, &mut visits.list, &mut visit);
            }
            if large == 0 {
                break;
            }
            self.walk_large(simd, &boxes, large.trailing_zeros() as usize % LANES, &mut visits.firsts, &mut visit);
            lanes &= !(large ^ (large - 1));
        }
    }

    #[inline(always)]
    fn inside<S: Simd>(&self, lane: usize, values: [i32x16<S>; 3]) -> [mask32x16<S>; SAMPLES] {
        let mut inside = [mask32x16::splat(values[0].simd, false); SAMPLES];
        for (inside, threshold) in inside.iter_mut().zip(&self.threshold) {
            *inside = exceed(values, splat_edges(values[0].simd, threshold, lane));
        }
        inside
    }

    #[inline(always)]
    fn boxes<S: Simd>(&self, simd: S) -> Boxes {
        let (left, top) = (self.blocks[0].load(simd), self.blocks[2].load(simd));
        let (width, height) = (self.blocks[1].load(simd) - left, self.blocks[3].load(simd) - top);
        let blocks = (width + 1) * (height + 1);
        let (mut steps, mut least, mut steepest) = (self.step_x, self.step_x, i32x16::splat(simd, 0));
        for edge in 0..3 {
            let (a, b) = (self.step_x[edge].load(simd), self.step_y[edge].load(simd));
            let mut easiest = self.threshold[0][edge].load(simd);
            for sample in &self.threshold[1..] {
                easiest = easiest.min(sample[edge].load(simd));
            }
            least[edge] = (easiest - (a.max(0) + b.max(0)) * (BLOCK as i32 - 1)).into();
            steps[edge] = (a & 0xFFFF | b << 16).into();
            steepest |= a.abs() | b.abs();
        }
        Boxes {
            small: (blocks.simd_le(SMALL as i32) & steepest.simd_le(i32::from(i16::MAX))).to_bitmask() as u32,
            tiny: (width | height).simd_le(1).to_bitmask() as u32,
            steps,
            least,
            first_visit: (left * visit(1, 0) + top * visit(0, 1) + (LANE_NUMBERS.load(simd) << 8)).into(),
            width: width.into(),
            blocks: blocks.into(),
        }
    }

    #[inline(always)]
    fn walk_large<S: Simd>(
        &self,
        simd: S,
        boxes: &Boxes,
        lane: usize,
        firsts: &mut [[Lanes<i32>; 3]; LANES],
        visit: &mut impl FnMut(usize, usize, [mask32x16<S>; SAMPLES]),
    ) {
        let side = |side: usize| self.blocks[side][lane] as usize % LANES;
        let (a, b) = (splat_edges(simd, &self.step_x, lane), splat_edges(simd, &self.step_y, lane));
        // A block whose first pixel exceeds `most` is filled.
        let (least, mut most) = (splat_edges(simd, &boxes.least, lane), a);
        let (mut in_row, mut in_block) = (a, a);
        for edge in 0..3 {
            let hardest = self.threshold.iter().fold(i32::MIN, |hardest, sample| hardest.max(sample[edge][lane]));
            most[edge] = -(a[edge].min(0) + b[edge].min(0)) * (BLOCK as i32 - 1) + hardest;
            in_row[edge] = (a[edge] * LANE_NUMBERS.load(simd) + b[edge] * side(2) as i32) << BLOCK.ilog2();
            in_block[edge] = a[edge] * PIXEL_X[0].load(simd) + b[edge] * PIXEL_Y[0].load(simd);
        }

        // A bit for each block of the tile.
        let (mut touched, mut filled) = ([0; TILE_BLOCKS / 64], [0; TILE_BLOCKS / 64]);
        let columns = (2_u64 << side(1)) - (1 << side(0));
        for row in side(2)..side(3) + 1 {
            touched[row / 4] |= (exceed(in_row, least).to_bitmask() & columns) << (row % 4 * LANES);
            filled[row / 4] |= (exceed(in_row, most).to_bitmask() & columns) << (row % 4 * LANES);
            for edge in 0..3 {
                firsts[row][edge] = in_row[edge].into();
                in_row[edge] += b[edge] << BLOCK.ilog2();
            }
        }
        for (word, (touched, filled)) in touched.into_iter().zip(filled).enumerate() {
            for block in set_bits(filled).map(|bit| word * 64 + bit % 64) {
                visit(lane, block, [mask32x16::splat(simd, true); SAMPLES]);
            }
            for block in set_bits(touched & !filled).map(|bit| word * 64 + bit % 64) {
                let [a, b, c] = splat_edges(simd, &firsts[block / LANES], block);
                visit(lane, block, self.inside(lane, [a + in_block[0], b + in_block[1], c + in_block[2]]));
            }
        }
    }

    #[inline(always)]
    fn walk_small<S: Simd>(
        &self,
        simd: S,
        boxes: &Boxes,
        lanes: u32,
        list: &mut [i32],
        visit: &mut impl FnMut(usize, usize, [mask32x16<S>; SAMPLES]),
    ) {
        let are_tiny = lanes & !boxes.tiny == 0;
        let count = if are_tiny { boxes.list_tiny(simd, lanes, list) } else { boxes.list_small(simd, lanes, list) };
        for &listed in &list[..count] {
            let (lane, block) = ((listed >> 8) as usize % LANES, listed as u32 >> 24);
            let pixels = i32x16::splat(simd, listed) & PLACE | PIXELS.load(simd);
            visit(lane, block as usize, self.inside(lane, boxes.functions(lane, pixels)));
        }
    }
}

impl Boxes {
    #[inline(always)]
    fn list_small<S: Simd>(&self, simd: S, lanes: u32, list: &mut [i32]) -> usize {
        let mut count = 0;
        for lane in set_bits(lanes.into()).map(|lane| lane % LANES) {
            let mut left = self.blocks[lane];
            for sixteen in &BOXES[self.width[lane] as usize % LANES] {
                let visits = sixteen.load(simd) + self.first_visit[lane];
                let touched = exceed(self.functions(lane, visits & PLACE), splat_edges(simd, &self.least, lane));
                count += store_selected(visits, touched & LANE_NUMBERS.load(simd).simd_lt(left), &mut list[count..]);
                left -= LANES as i32;
                if left <= 0 {
                    break;
                }
            }
        }
        count
    }

    /// The same with a triangle to a lane.
    #[inline(always)]
    fn list_tiny<S: Simd>(&self, simd: S, lanes: u32, list: &mut [i32]) -> usize {
        const NONE: i32 = -1;
        let (live, width) = (mask32x16::from_bitmask(simd, lanes.into()), self.width.load(simd));
        let (is_wide, is_tall) = (live & width.simd_gt(0), live & self.blocks.load(simd).simd_gt(width + 1));
        let mut corners = [self.first_visit.load(simd); 4];
        for (at, mut touched) in [live, is_wide, is_tall, is_wide & is_tall].into_iter().enumerate() {
            let visits = corners[at] + visit(at % 2, at / 2);
            for (steps, least) in self.steps.iter().zip(&self.least) {
                touched &= dot(visits & PLACE, steps.load(simd)).simd_gt(least.load(simd));
            }
            corners[at] = touched.select(visits, i32x16::splat(simd, NONE));
        }
        // Into the order of the triangles.
        let (left, right) = (corners[0].interleave(corners[2]), corners[1].interleave(corners[3]));
        let ((first, second), (third, fourth)) = (left.0.interleave(right.0), left.1.interleave(right.1));
        let mut count = 0;
        for visits in [first, second, third, fourth] {
            count += store_selected(visits, visits.simd_ne(NONE), &mut list[count..]);
        }
        count
    }

    /// A small triangle's edge functions at sixteen places.
    #[inline(always)]
    fn functions<S: Simd>(&self, lane: usize, places: i32x16<S>) -> [i32x16<S>; 3] {
        let [a, b, c] = splat_edges(places.simd, &self.steps, lane);
        [dot(places, a), dot(places, b), dot(places, c)]
    }
}

#[inline(always)]
fn dot<S: Simd>(places: i32x16<S>, steps: i32x16<S>) -> i32x16<S> {
    places.bitcast::<i16x32<S>>().pairwise_dot_product(steps.bitcast::<i16x32<S>>())
}

#[inline(always)]
fn exceed<S: Simd>(values: [i32x16<S>; 3], limits: [i32x16<S>; 3]) -> mask32x16<S> {
    values[0].simd_gt(limits[0]) & values[1].simd_gt(limits[1]) & values[2].simd_gt(limits[2])
}

#[inline(always)]
fn splat_edges<S: Simd>(simd: S, values: &[Lanes<i32>; 3], lane: usize) -> [i32x16<S>; 3] {
    [values[0].splat(simd, lane), values[1].splat(simd, lane), values[2].splat(simd, lane)]
}
