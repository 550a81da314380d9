//! One tile, from its list of triangles to its pixels.
//!
//! Depth is tested as triangles are covered, and colour waits. Pixels that a later opaque triangle hides are then
//! never shaded, with the same result as if all had been drawn in turn.

use fearless_simd::{i32x16, mask32x16, prelude::*};
use fearless_simd_macros::simd;
use rastrum_raster::{
    Bins, LANES, Lanes, Listed, Stamp, Stamps, TILE, TILE_BLOCKS, Triangle, Visits, block_pixels, boxed_array,
};

use crate::finish::Fragments;
use crate::pixels::alpha;
use crate::planes::{Iterators, Planes};
use crate::program::Program;
use crate::{DepthMode, Fog, Statistics};

/// The most blocks that go through a stage together.
pub(crate) const BATCH: usize = 16;
/// How many triangles may wait to be shaded: 200 KiB, which stays in the second-level cache.
const WAITING: usize = 1024;

/// A 16-bit value for each pixel of a tile, block by block.
pub type Blocks = [Lanes<i32>; TILE_BLOCKS];

/// A tile of the frame buffer.
pub struct Target<'a> {
    /// Its column and row.
    pub place: [usize; 2],
    /// 565.
    pub color: &'a mut Blocks,
    /// Depth or alpha.
    pub aux: &'a mut Blocks,
}

/// What there is to draw.
pub struct Source<'a> {
    /// The triangles, in order.
    pub bins: &'a [Bins],
    /// For each id of a draw.
    pub programs: &'a [Program],
    /// Sets the planes of a triangle of that draw.
    pub planes: &'a (dyn Fn(usize, &Triangle<'_>, &mut Planes) + Sync),
}

/// Some blocks of one draw.
pub(crate) struct Batch<'a> {
    pub stamps: &'a [Stamp],
    planes: &'a [Planes; WAITING],
}

impl<'a> Batch<'a> {
    #[inline(always)]
    pub fn iterators<S: Simd>(&self, simd: S, stamp: &Stamp) -> Iterators<'a, S> {
        self.planes[usize::from(stamp.triangle) % WAITING].over(block_pixels(simd, stamp.block.into()))
    }
}

/// One thread's working memory.
pub struct Worker {
    visits: Visits,
    stamps: Stamps,
    /// Measured from the tile's corner.
    planes: Box<[Planes; WAITING]>,
    /// How many of those are in use.
    waiting: usize,
    fragments: Fragments,
    pub(crate) counts: Statistics,
}

impl Default for Worker {
    fn default() -> Self {
        let (stamps, planes) = (Stamps::new(WAITING + 1), boxed_array(Planes::default()));
        Self {
            visits: Visits::default(),
            stamps,
            planes,
            waiting: 0,
            fragments: Fragments::default(),
            counts: Statistics::default(),
        }
    }
}

impl Target<'_> {
    fn corner(&self) -> [f32; 2] {
        self.place.map(|tiles| (tiles * TILE) as f32)
    }

    /// A clip window from the tile's corner, unless the whole tile is inside it.
    fn scissor(&self, clip: [u16; 4]) -> Option<[f32; 4]> {
        let [left, top, right, bottom] = std::array::from_fn(|side| f32::from(clip[side]) - self.corner()[side % 2]);
        (left.max(top) > 0.0 || right.min(bottom) < TILE as f32).then_some([left, top, right, bottom])
    }
}

#[inline(always)]
fn within<S: Simd>(simd: S, [left, top, right, bottom]: [f32; 4], block: usize) -> mask32x16<S> {
    let [x, y] = block_pixels(simd, block);
    x.simd_ge(left) & y.simd_ge(top) & x.simd_lt(right) & y.simd_lt(bottom)
}

impl Worker {
    /// Draws all of `source` that touches `target`, and tells whether any pixel passed the depth test.
    pub fn draw(&mut self, set: rastrum_raster::InstructionSet, source: &Source<'_>, target: &mut Target<'_>) -> bool {
        rastrum_raster::dispatch!(set, simd => self.draw_with(simd, source, target))
    }

    #[simd]
    fn draw_with<S: Simd>(&mut self, simd: S, source: &Source<'_>, target: &mut Target<'_>) -> bool {
        let (mut any_passed, mut late_draws_wait, place) = (false, false, target.place);
        for bins in source.bins {
            for listed in bins.listed(place) {
                let program = &source.programs[listed.draw as usize];
                let is_full = self.waiting + LANES > WAITING || !self.stamps.has_room_for_a_packet();
                if is_full || (late_draws_wait && !program.is_late) {
                    self.shade(simd, source, target);
                }
                late_draws_wait = program.is_late;
                any_passed |= match program.plain_depth().filter(|_| target.scissor(program.state.clip).is_none()) {
                    Some(DepthMode::Z) => self.cover::<S, true, false>(simd, source, &listed, target),
                    Some(_) => self.cover::<S, true, true>(simd, source, &listed, target),
                    None => self.cover::<S, false, false>(simd, source, &listed, target),
                };
            }
        }
        self.shade(simd, source, target);
        any_passed
    }

    /// Stamps a packet. `IS_PLAIN` promises no scissor and a [plain](Program::plain_depth) test, of W or of Z, and so leaves
    /// the loop with no branch.
    #[inline(never)]
    #[simd]
    fn cover<S: Simd, const IS_PLAIN: bool, const IS_W: bool>(
        &mut self,
        simd: S,
        source: &Source<'_>,
        listed: &Listed<'_>,
        target: &mut Target<'_>,
    ) -> bool {
        let (draw, waiting, mut numbers) = (listed.draw as usize, self.waiting, [0; LANES]);
        for (lane, triangle) in listed.triangles() {
            let planes = &mut self.planes[self.waiting % WAITING];
            (source.planes)(draw, &triangle, planes);
            planes.move_origin(target.corner());
            (numbers[lane % LANES], self.waiting) = (self.waiting as u16, self.waiting + 1);
        }
        let (program, planes) = (&source.programs[draw], &*self.planes);
        let tests_depth = IS_PLAIN || (!program.is_late && program.state.depth_mode != DepthMode::Off);
        let (depth_test, scissor) = if IS_PLAIN {
            (program.depth.as_plain(IS_W), None)
        } else {
            (program.depth, target.scissor(program.state.clip))
        };
        let aux = &mut *target.aux;
        let (mut writer, mut covered_count, mut passed_count) =
            (self.stamps.writer((0, draw), program.is_opaque()), 0, 0);
        listed.cover(
            simd,
            &mut self.visits,
            #[inline(always)]
            |lane, block, mut covered| {
                if let Some(scissor) = scissor {
                    covered &= within(simd, scissor, block);
                }
                let (triangle, mut passed) = (numbers[lane % LANES], covered);
                if tests_depth {
                    let depth = depth_test.of(planes[usize::from(triangle) % WAITING].over(block_pixels(simd, block)));
                    passed = depth_test.apply(depth, &mut aux[block], covered, covered);
                }
                covered_count += u64::from(covered.to_bitmask().count_ones());
                passed_count += u64::from(passed.to_bitmask().count_ones());
                writer.push(Stamp { mask: passed.to_bitmask(), triangle, block: block as u8 });
            },
        );
        let length = writer.finish();
        *if program.is_clear { &mut self.counts.cleared } else { &mut self.counts.covered } += covered_count;
        self.counts.depth_failed += covered_count - passed_count;
        let any_passed = self.stamps.commit(length);
        if !any_passed {
            self.waiting = waiting;
        }
        any_passed
    }

    #[inline(never)]
    #[simd]
    fn shade<S: Simd>(&mut self, simd: S, source: &Source<'_>, target: &mut Target<'_>) {
        self.stamps.remove_hidden();
        for (run, stamps) in self.stamps.runs() {
            for stamps in stamps.chunks(BATCH) {
                let batch = Batch { stamps, planes: &self.planes };
                source.programs[run.source.1].shade(simd, &batch, &mut self.fragments, target, &mut self.counts);
            }
        }
        self.stamps.clear();
        self.waiting = 0;
    }

    /// Sends ready-made pixels through the tests, fog and blending of a late `program`. `pixel` gives the colour and
    /// depth at a place on the screen, if there is one.
    #[simd]
    pub(crate) fn paint<S: Simd>(
        &mut self,
        simd: S,
        program: &Program,
        target: &mut Target<'_>,
        pixel: &dyn Fn(u32, u32) -> Option<([u8; 4], u16)>,
    ) {
        let (corner, scissor, fragments) = (target.corner(), target.scissor(program.state.clip), &mut self.fragments);
        for block in 0..TILE_BLOCKS {
            let ([x, y], mut mask) = (block_pixels(simd, block), 0);
            for lane in
                rastrum_raster::set_bits(scissor.map_or(0xFFFF, |scissor| within(simd, scissor, block).to_bitmask()))
            {
                if let Some((color, depth)) = pixel((x[lane] + corner[0]) as u32, (y[lane] + corner[1]) as u32) {
                    (fragments.colors[0][lane], fragments.depths[0][lane]) = (i32::from_le_bytes(color), depth.into());
                    mask |= 1 << lane;
                }
            }
            let (color, depth): (i32x16<S>, _) = (fragments.colors[0].load(simd), fragments.depths[0].load(simd));
            fragments.unkeyed[0] = program.unkeyed(color);
            fragments.fog[0] = match program.state.fog {
                Fog::IteratedAlpha => alpha(color),
                Fog::IteratedZ => depth >> 8,
                Fog::Table | Fog::Off => depth,
            }
            .into();
            self.counts.covered += u64::from(u64::count_ones(mask));
            program.write(
                simd,
                &[Stamp { mask, triangle: 0, block: block as u8 }],
                fragments,
                target,
                &mut self.counts,
            );
        }
    }
}
