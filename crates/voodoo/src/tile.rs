//! One tile, from its list of triangles to its pixels.
//!
//! Depth is tested as triangles are covered, and colour waits. Pixels that a later opaque triangle hides are then
//! never shaded, with the same result as if all had been drawn in turn.

use fearless_simd::{i32x16, mask32x16, prelude::*};
use fearless_simd_macros::simd;
use rastrum_raster::bin::Bins;
use rastrum_raster::cover::{BinnedPacket, Stamp, Stamps, Triangle, Visits};
use rastrum_raster::simd::{LANES, boxed_array, prefetch_at};
use rastrum_raster::tile::fetch_rows;
use rastrum_raster::{TILE, TILE_BLOCKS, block_pixels};

use crate::finish::Fragments;
use crate::pixels::alpha;
use crate::planes::{Iterators, Planes};
use crate::program::Program;
use crate::screen::Blocks;
use crate::shortcut::{Shortcut, untextured};
use crate::{DepthMode, Fog, Statistics};

/// The most blocks that go through a stage together.
pub(crate) const BATCH: usize = 16;
/// How many triangles may wait to be shaded: 200 KiB, which stays in the second-level cache.
const WAITING: usize = 1024;
/// How many blocks ahead the frame buffer is fetched. A processor drops most of a burst of such requests.
const AHEAD: usize = 3 * LANES;

/// A tile of the frame buffer.
pub struct Target<'a> {
    /// Its column and row.
    pub place: [usize; 2],
    /// 565.
    pub color: &'a mut Blocks,
    /// Depth or alpha.
    pub aux: &'a mut Blocks,
    /// For each block, a bit for each pixel whose colour has been written.
    pub written: [u16; TILE_BLOCKS],
    /// Where the caller will put the finished pixels. They are fetched while the tile is shaded.
    pub rows: &'a [&'a mut [[u8; 4]]],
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

impl<'a> Target<'a> {
    /// With nothing written yet.
    pub fn new(place: [usize; 2], color: &'a mut Blocks, aux: &'a mut Blocks) -> Self {
        Self { place, color, aux, written: [0; _], rows: &[] }
    }

    #[inline(always)]
    pub(crate) fn write<S: Simd>(&mut self, block: u8, pixels: i32x16<S>, kept: mask32x16<S>) {
        self.color[usize::from(block)].store(pixels, kept);
        self.written[usize::from(block)] |= kept.to_bitmask() as u16;
    }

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
    pub fn draw(
        &mut self,
        set: rastrum_raster::simd::InstructionSet,
        source: &Source<'_>,
        target: &mut Target<'_>,
    ) -> bool {
        rastrum_raster::dispatch!(set, simd => self.draw_with(simd, source, target))
    }

    #[simd]
    fn draw_with<S: Simd>(&mut self, simd: S, source: &Source<'_>, target: &mut Target<'_>) -> bool {
        let (mut any_passed, mut late_draws_wait, place) = (false, false, target.place);
        for bins in source.bins {
            for listed in bins.listed(place) {
                let program = &source.programs[listed.draw as usize];
                let is_full = self.waiting + LANES > WAITING || !self.stamps.has_room_for_a_packet();
                let is_direct = matches!(program.shortcut, Some(Shortcut::Untextured(_)));
                if self.waiting > 0 && (is_full || is_direct || (late_draws_wait && !program.is_late)) {
                    self.shade(simd, source, target);
                }
                late_draws_wait = program.is_late;
                let depth = program.plain_depth().filter(|_| target.scissor(program.state.clip).is_none());
                any_passed |= match (depth, is_direct) {
                    (Some(DepthMode::Z), true) => self.cover::<S, true, false, true>(simd, source, &listed, target),
                    (Some(DepthMode::Z), false) => self.cover::<S, true, false, false>(simd, source, &listed, target),
                    (Some(_), true) => self.cover::<S, true, true, true>(simd, source, &listed, target),
                    (Some(_), false) => self.cover::<S, true, true, false>(simd, source, &listed, target),
                    (None, true) => self.cover::<S, false, false, true>(simd, source, &listed, target),
                    (None, false) => self.cover::<S, false, false, false>(simd, source, &listed, target),
                };
            }
        }
        self.shade(simd, source, target);
        any_passed
    }

    /// Stamps a packet, or if it `IS_DIRECT` draws it at once as [`Shortcut::Untextured`]. `IS_PLAIN` promises no
    /// scissor and a [plain](Program::plain_depth) test, of W or of Z.
    #[inline(never)]
    #[simd]
    fn cover<S: Simd, const IS_PLAIN: bool, const IS_W: bool, const IS_DIRECT: bool>(
        &mut self,
        simd: S,
        source: &Source<'_>,
        listed: &BinnedPacket<'_>,
        target: &mut Target<'_>,
    ) -> bool {
        let (draw, waiting, mut numbers) = (listed.draw as usize, self.waiting, [0; LANES]);
        // The compiler knows that no store changes a copy, and so works out each row's terms once.
        let mut copies = [Planes::default(); LANES];
        for (lane, triangle) in listed.triangles() {
            let planes = &mut self.planes[self.waiting % WAITING];
            (source.planes)(draw, &triangle, planes);
            planes.move_origin(target.corner());
            if IS_DIRECT && let Some(Shortcut::Untextured(constant)) = source.programs[draw].shortcut {
                constant.into_iter().for_each(|color| planes.level_color(color));
                copies[lane % LANES] = *planes;
            } else {
                (numbers[lane % LANES], self.waiting) = (self.waiting as u16, self.waiting + 1);
            }
        }
        let (program, planes) = (&source.programs[draw], &*self.planes);
        let tests_depth = IS_PLAIN || (!program.is_late && program.state.depth_mode != DepthMode::Off);
        let (depth_test, scissor) = if IS_PLAIN {
            (program.depth.as_plain(IS_W), None)
        } else {
            (program.depth, target.scissor(program.state.clip))
        };
        let Target { color, aux, written, .. } = target;
        let (color, aux) = (&mut **color, &mut **aux);
        let (mut writer, mut covered_count, mut passed_count) =
            (self.stamps.writer((0, draw), program.is_opaque()), 0, 0);
        listed.cover(
            simd,
            &mut self.visits,
            #[inline(always)]
            |lane, block, mut covered| {
                prefetch_at(simd, aux.as_ptr().wrapping_add(block + AHEAD));
                prefetch_at(simd, color.as_ptr().wrapping_add(block + if IS_DIRECT { AHEAD } else { 0 }));
                if let Some(scissor) = scissor {
                    covered &= within(simd, scissor, block);
                }
                let (triangle, mut passed) = (numbers[lane % LANES], covered);
                let planes = if IS_DIRECT { &copies[lane % LANES] } else { &planes[usize::from(triangle) % WAITING] };
                let iterators = planes.over(block_pixels(simd, block));
                if tests_depth {
                    passed = depth_test.apply(depth_test.of(iterators), &mut aux[block], covered, covered);
                }
                let mask = passed.to_bitmask();
                covered_count += u64::from(covered.to_bitmask().count_ones());
                passed_count += u64::from(mask.count_ones());
                if IS_DIRECT {
                    color[block].store(untextured(simd, iterators), passed);
                    written[block] |= mask as u16;
                } else {
                    writer.push(Stamp { mask, triangle, block: block as u8 });
                }
            },
        );
        let length = writer.finish();
        *if program.is_clear { &mut self.counts.cleared } else { &mut self.counts.covered } += covered_count;
        self.counts.depth_failed += covered_count - passed_count;
        if !self.stamps.commit(length) {
            self.waiting = waiting;
        }
        passed_count > 0
    }

    #[inline(never)]
    #[simd]
    fn shade<S: Simd>(&mut self, simd: S, source: &Source<'_>, target: &mut Target<'_>) {
        self.stamps.remove_hidden();
        for (run, stamps) in self.stamps.runs() {
            for stamps in stamps.chunks(BATCH) {
                fetch_rows(simd, &mut target.rows);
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
            for lane in rastrum_raster::simd::set_bits(
                scissor.map_or(0xFFFF, |scissor| within(simd, scissor, block).to_bitmask()),
            ) {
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
