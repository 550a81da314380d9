//! Finding the blocks of a tile that each of a packet's triangles may touch.
//!
//! A large triangle is walked row by row. For small ones the ends of such short loops cannot be predicted, and cost more
//! than the pixels do. So the blocks around each are tried at once, one to a lane, and those that may be touched go on
//! a list, which one long loop then works through.

use fearless_simd::{i16x32, i32x16, mask32x16, prelude::*};

use crate::geometry::{BLOCK, PIXEL_X, PIXEL_Y};
use crate::lanes::{LANE_NUMBERS, LANES, Lanes, set_bits};
use crate::setup::Edges;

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

/// Room for the list.
pub struct Visits([i32; LANES * SMALL + LANES]);

impl Default for Visits {
    fn default() -> Self {
        Self([0; _])
    }
}

impl Visits {
    /// Appends the `wanted` of `visits` to the first `count`, and gives the new count.
    #[inline(always)]
    fn append<S: Simd>(&mut self, count: usize, visits: i32x16<S>, wanted: mask32x16<S>) -> usize {
        visits.compress(wanted).store_slice(&mut self.0[count..count + LANES]);
        count + wanted.to_bitmask().count_ones() as usize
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
    /// Calls `visit` with each triangle's lane, its edge functions over a block that it may touch, and that block.
    #[inline(always)]
    pub fn walk<S: Simd>(
        &self,
        simd: S,
        lanes: u16,
        list: &mut Visits,
        mut visit: impl FnMut(usize, [i32x16<S>; 3], usize),
    ) {
        let (boxes, mut lanes) = (self.boxes(simd), u32::from(lanes));
        while lanes != 0 {
            let large = lanes & !boxes.small;
            let before = lanes & large.wrapping_sub(1) & !large;
            if before != 0 {
                boxes.walk_small(simd, before, list, &mut visit);
            }
            if large == 0 {
                break;
            }
            self.walk_large(simd, &boxes, large.trailing_zeros() as usize % LANES, &mut visit);
            lanes &= !(large ^ (large - 1));
        }
    }

    #[inline(always)]
    pub fn inside<S: Simd>(&self, lane: usize, values: [i32x16<S>; 3], sample: usize) -> mask32x16<S> {
        exceed(values, &self.threshold[sample], lane)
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
        visit: &mut impl FnMut(usize, [i32x16<S>; 3], usize),
    ) {
        let side = |side: usize| self.blocks[side][lane] as usize % LANES;
        let (a, b) = (splat_edges(simd, &self.step_x, lane), splat_edges(simd, &self.step_y, lane));
        let (columns, x) = ((2_u32 << side(1)) - (1 << side(0)), LANE_NUMBERS.load(simd) << BLOCK.ilog2());
        let along_row = [a[0] * x, a[1] * x, a[2] * x];
        for (row, pixel_y) in (side(2)..).zip(&PIXEL_Y[side(2)..=side(3)]) {
            let y = (row * BLOCK) as i32;
            let firsts = [along_row[0] + b[0] * y, along_row[1] + b[1] * y, along_row[2] + b[2] * y];
            let touched = exceed(firsts, &boxes.least, lane).to_bitmask() as u32 & columns;
            if touched == 0 {
                continue;
            }
            let first = touched.trailing_zeros() as usize % LANES;
            let (x, y) = (PIXEL_X[first].load(simd), pixel_y.load(simd));
            let mut values = [a[0] * x + b[0] * y, a[1] * x + b[1] * y, a[2] * x + b[2] * y];
            for column in first..touched.ilog2() as usize + 1 {
                visit(lane, values, (row % LANES * LANES) | (column % LANES));
                for edge in 0..3 {
                    values[edge] += a[edge] << BLOCK.ilog2();
                }
            }
        }
    }
}

impl Boxes {
    #[inline(always)]
    fn walk_small<S: Simd>(
        &self,
        simd: S,
        lanes: u32,
        list: &mut Visits,
        visit: &mut impl FnMut(usize, [i32x16<S>; 3], usize),
    ) {
        let count = if lanes & !self.tiny == 0 {
            self.list_tiny(simd, lanes, list)
        } else {
            self.list_small(simd, lanes, list)
        };
        for &listed in &list.0[..count] {
            let (lane, block) = ((listed >> 8) as usize % LANES, listed as u32 >> 24);
            let pixels = i32x16::splat(simd, listed) & PLACE | PIXELS.load(simd);
            visit(lane, self.functions(lane, pixels), block as usize);
        }
    }

    #[inline(always)]
    fn list_small<S: Simd>(&self, simd: S, lanes: u32, list: &mut Visits) -> usize {
        let mut count = 0;
        for lane in set_bits(lanes.into()).map(|lane| lane % LANES) {
            let mut left = self.blocks[lane];
            for sixteen in &BOXES[self.width[lane] as usize % LANES] {
                let visits = sixteen.load(simd) + self.first_visit[lane];
                let touched = exceed(self.functions(lane, visits & PLACE), &self.least, lane);
                count = list.append(count, visits, touched & LANE_NUMBERS.load(simd).simd_lt(left));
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
    fn list_tiny<S: Simd>(&self, simd: S, lanes: u32, list: &mut Visits) -> usize {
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
            count = list.append(count, visits, visits.simd_ne(NONE));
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
fn exceed<S: Simd>(values: [i32x16<S>; 3], limits: &[Lanes<i32>; 3], lane: usize) -> mask32x16<S> {
    let limits = splat_edges(values[0].simd, limits, lane);
    values[0].simd_gt(limits[0]) & values[1].simd_gt(limits[1]) & values[2].simd_gt(limits[2])
}

#[inline(always)]
fn splat_edges<S: Simd>(simd: S, values: &[Lanes<i32>; 3], lane: usize) -> [i32x16<S>; 3] {
    [values[0].splat(simd, lane), values[1].splat(simd, lane), values[2].splat(simd, lane)]
}
