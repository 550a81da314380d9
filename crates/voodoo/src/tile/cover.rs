//! Coverage, the scissor and the early depth test, for one packet of up to sixteen triangles.
//!
//! This loop sees every covered block, hidden or not, so it is compiled for each of three depth variants and two
//! shading variants, which are chosen by marker types.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use rastrum_raster::block_pixels;
use rastrum_raster::cover::{BinnedPacket, Stamp, Visits};
use rastrum_raster::simd::{LANES, prefetch_at};

use crate::fbi::depth::DepthFormat;
use crate::framebuffer::target::Target;
use crate::setup::batch::MAX_PENDING_TRIANGLES;
use crate::setup::planes::Planes;
use crate::specialize::has_specialized_kernels;
use crate::tile::fast_path::{FastPath, shade_gouraud};
use crate::tile::pending::Pending;
use crate::tile::program::{Program, Source};

/// How many blocks ahead the frame buffer is prefetched. A processor drops most of a burst of such requests.
const PREFETCH_DISTANCE: usize = 3 * LANES;

/// What the kernel may assume about a draw's depth test and clip window.
trait DepthVariant {
    /// Set if the test is [plain and early](Program::plain_early_z), the whole tile is inside the clip window, and
    /// there is no stipple.
    const PLAIN: Option<DepthFormat>;
}

/// A plain, early test against a Z buffer, with no scissor.
struct PlainZ;
/// A plain, early test against a W buffer, with no scissor.
struct PlainW;
/// Any depth test or none, and any scissor and stipple.
struct AnyDepth;

impl DepthVariant for PlainZ {
    const PLAIN: Option<DepthFormat> = Some(DepthFormat::Z);
}

impl DepthVariant for PlainW {
    const PLAIN: Option<DepthFormat> = Some(DepthFormat::W);
}

impl DepthVariant for AnyDepth {
    const PLAIN: Option<DepthFormat> = None;
}

/// When the pixels that pass are shaded.
trait ShadingVariant {
    const IS_IMMEDIATE: bool;
}

/// Shaded and written as they are covered. Only for an [untextured](FastPath::is_untextured) fast path.
struct Immediate;
/// Left as stamps, to be shaded unless they are hidden by then.
struct Deferred;

impl ShadingVariant for Immediate {
    const IS_IMMEDIATE: bool = true;
}

impl ShadingVariant for Deferred {
    const IS_IMMEDIATE: bool = false;
}

/// How many pixels a packet had.
#[derive(Default)]
pub(super) struct Coverage {
    /// Pixels inside a triangle and the clip window that the stipple keeps.
    pub covered: u64,
    /// Covered pixels that passed the early depth test, or had none.
    pub passed: u64,
}

/// Whether [`cover_packet`] writes a program's pixels at once, in which case no earlier stamp may still be pending.
#[inline(always)]
pub(super) fn shades_immediately<S: Simd>(program: &Program) -> bool {
    has_specialized_kernels::<S>() && program.fast_path.is_some_and(FastPath::is_untextured)
}

/// Rasterises a packet into `pending`, which must have room for it, or straight into `target`.
#[inline(always)]
pub(super) fn cover_packet<S: Simd>(
    simd: S,
    source: &Source<'_>,
    packet: &BinnedPacket<'_>,
    visits: &mut Visits,
    pending: &mut Pending,
    target: &mut Target<'_>,
) -> Coverage {
    let kernel = if const { has_specialized_kernels::<S>() } {
        let program = &source.programs[packet.draw as usize];
        let is_unmasked = program.stipple.is_none() && target.scissor(program.clip).is_none();
        let plain_depth = program.plain_early_z().filter(|_| is_unmasked);
        match (plain_depth, shades_immediately::<S>(program)) {
            (Some(DepthFormat::Z), true) => cover::<S, PlainZ, Immediate>,
            (Some(DepthFormat::Z), false) => cover::<S, PlainZ, Deferred>,
            (Some(DepthFormat::W), true) => cover::<S, PlainW, Immediate>,
            (Some(DepthFormat::W), false) => cover::<S, PlainW, Deferred>,
            (None, true) => cover::<S, AnyDepth, Immediate>,
            (None, false) => cover::<S, AnyDepth, Deferred>,
        }
    } else {
        cover::<S, AnyDepth, Deferred>
    };
    kernel(simd, source, packet, visits, pending, target)
}

#[inline(never)]
#[simd]
fn cover<S: Simd, Depth: DepthVariant, Shading: ShadingVariant>(
    simd: S,
    source: &Source<'_>,
    packet: &BinnedPacket<'_>,
    visits: &mut Visits,
    pending: &mut Pending,
    target: &mut Target<'_>,
) -> Coverage {
    let draw = packet.draw as usize;
    let program = &source.programs[draw];
    let triangles_before = pending.triangles;

    // Set up each triangle. Immediate shading reads a local copy of the planes: the compiler knows that no store to
    // the frame buffer changes it, and so works out the terms of each row of blocks once.
    let mut local_planes = [Planes::default(); LANES];
    let mut pending_index = [0; LANES];
    for (lane, triangle) in packet.triangles() {
        let planes = &mut pending.planes[pending.triangles % MAX_PENDING_TRIANGLES];
        (source.planes)(draw, &triangle, planes);
        planes.move_origin(target.corner());
        if Shading::IS_IMMEDIATE {
            if let Some(FastPath::Constant(color)) = program.fast_path {
                planes.set_flat_color(color);
            }
            local_planes[lane % LANES] = *planes;
        } else {
            pending_index[lane % LANES] = pending.triangles as u16;
            pending.triangles += 1;
        }
    }

    let tests_depth = Depth::PLAIN.is_some() || program.is_early_z();
    let depth_test = match Depth::PLAIN {
        Some(format) => program.depth_test.assume_plain(format),
        None => program.depth_test,
    };
    let scissor = if Depth::PLAIN.is_some() { None } else { target.scissor(program.clip) };
    let stipple = if Depth::PLAIN.is_some() { None } else { program.stipple.as_ref() };
    let color_prefetch_distance = if Shading::IS_IMMEDIATE { PREFETCH_DISTANCE } else { 0 };

    let pending_planes = &*pending.planes;
    let color = &mut *target.color;
    let aux = &mut *target.aux;
    let written = &mut target.written;
    let mut stamps = pending.stamps.writer((0, draw), program.is_opaque());
    let mut coverage = Coverage::default();
    packet.cover(
        simd,
        visits,
        #[inline(always)]
        |lane, block, mut covered| {
            prefetch_at(simd, aux.as_ptr().wrapping_add(block + PREFETCH_DISTANCE));
            prefetch_at(simd, color.as_ptr().wrapping_add(block + color_prefetch_distance));
            if let Some(scissor) = scissor {
                covered &= scissor.test(simd, block);
            }
            if let Some(stipple) = stipple {
                covered &= stipple.test(simd, block);
            }

            let triangle = pending_index[lane % LANES];
            let planes = if Shading::IS_IMMEDIATE {
                &local_planes[lane % LANES]
            } else {
                &pending_planes[usize::from(triangle) % MAX_PENDING_TRIANGLES]
            };
            let iterators = planes.iterators(block_pixels(simd, block));
            let mut passed = covered;
            if tests_depth {
                passed = depth_test.apply(depth_test.depth(iterators), &mut aux[block], covered, covered);
            }

            let mask = passed.to_bitmask();
            coverage.covered += u64::from(covered.to_bitmask().count_ones());
            coverage.passed += u64::from(mask.count_ones());
            if Shading::IS_IMMEDIATE {
                color[block].store(shade_gouraud(simd, iterators), passed);
                written[block] |= mask as u16;
            } else {
                stamps.push(Stamp { mask, triangle, block: block as u8 });
            }
        },
    );

    let stamp_count = stamps.finish();
    let has_new_stamps = pending.stamps.commit(stamp_count);
    if !has_new_stamps {
        pending.triangles = triangles_before;
    }
    coverage
}
