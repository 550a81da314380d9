//! The stages from a batch's iterators to the frame buffer, in the board's order.

use fearless_simd::{mask32x16, prelude::*};
use fearless_simd_macros::simd;
use rastrum_raster::cover::Stamp;

use crate::color::packed::{RGB, alpha};
use crate::color::rgb565::{dithered, undithered};
use crate::fbi::blend::BlendInputs;
use crate::framebuffer::block::Block;
use crate::framebuffer::target::Target;
use crate::setup::batch::{BATCH, Batch, BatchValues};
use crate::specialize::has_specialized_kernels;
use crate::statistics::Statistics;
use crate::tile::fast_path::{FastPath, shade_modulated};
use crate::tile::planar_path::PlanarScratch;
use crate::tile::program::Program;
use crate::tmu::unit::TmuScratch;

/// The pixels of a batch between the colour combine and the frame buffer.
#[derive(Default)]
pub(super) struct Fragments {
    /// The combined colours, packed.
    pub colors: BatchValues,
    /// The input of the [`FogUnit`](crate::fbi::fog::FogUnit).
    pub fog: BatchValues,
    /// For late Z: the depths, before the bias.
    pub depths: BatchValues,
    /// For late Z: in each block, a bit for each pixel that the chroma key keeps.
    pub unkeyed: [u16; BATCH],
}

/// One thread's working memory for shading.
#[derive(Default)]
pub(super) struct ShadeScratch {
    tmu: TmuScratch,
    planar: PlanarScratch,
    pub fragments: Fragments,
}

/// Textures, colours and writes the stamps of `batch`.
#[inline(always)]
pub(super) fn shade_batch<S: Simd>(
    simd: S,
    program: &Program,
    batch: &Batch<'_>,
    scratch: &mut ShadeScratch,
    target: &mut Target<'_>,
    statistics: &mut Statistics,
) {
    program.tmus.run(simd, batch, &mut scratch.tmu);
    let texels = &scratch.tmu.texels;
    if let Some(FastPath::Modulated) = program.fast_path {
        shade_modulated(simd, batch, texels, target);
    } else if const { has_specialized_kernels::<S>() }
        && let Some(path) = program.planar_path
    {
        path.shade(simd, &program.fog, batch, texels, &mut scratch.planar, target);
    } else {
        combine_fragments(simd, program, batch, texels, &mut scratch.fragments);
        write_fragments(simd, program, batch.stamps, &scratch.fragments, target, statistics);
    }
}

/// Runs the colour combine, and evaluates all else that the later stages need of the iterators.
#[inline(never)]
#[simd]
fn combine_fragments<S: Simd>(
    simd: S,
    program: &Program,
    batch: &Batch<'_>,
    texels: &BatchValues,
    fragments: &mut Fragments,
) {
    // The compiler knows that no store changes a copy, and so keeps its masks in registers.
    let color_combine = program.color_combine;
    for (index, stamp) in batch.stamps.iter().enumerate().take(BATCH) {
        let iterators = batch.iterators(simd, stamp);
        let combined = color_combine.apply(iterators, texels[index].load(simd));
        fragments.colors[index] = combined.color.into();
        if let Some(input) = program.fog.iterated_input(iterators) {
            fragments.fog[index] = input.into();
        }
        if program.is_late_z {
            fragments.unkeyed[index] = program.chroma_key.test(combined.other);
            fragments.depths[index] = program.depth_test.depth(iterators).into();
        }
    }
}

/// Runs the late tests, fog, alpha blending and dithering, and stores the pixels. Each stamp has its own fragments.
#[inline(never)]
#[simd]
pub(super) fn write_fragments<S: Simd>(
    simd: S,
    program: &Program,
    stamps: &[Stamp],
    fragments: &Fragments,
    target: &mut Target<'_>,
    statistics: &mut Statistics,
) {
    for (index, stamp) in stamps.iter().enumerate().take(BATCH) {
        let block = usize::from(stamp.block);
        let aux = &mut target.aux[block];
        let mut mask = mask32x16::from_bitmask(simd, stamp.mask);
        if program.is_late_z {
            mask = late_tests(simd, program, fragments, index, mask, aux, statistics);
        }

        let unfogged = fragments.colors[index].load(simd);
        let mut color = program.fog.apply(unfogged, &fragments.fog[index]);
        if let Some(blend) = &program.blend {
            let mut destination = undithered(target.color[block].load(simd), program.dither);
            if program.has_alpha_buffer {
                destination = (destination & RGB) | aux.load(simd) << 24;
            }
            color = blend.apply(BlendInputs { source: color, unfogged, destination });
            if program.has_alpha_buffer && program.writes_aux {
                aux.store(alpha(color), mask);
            }
        }
        if program.writes_color {
            target.write_color(stamp.block, dithered(color, program.dither), mask);
        }
    }
}

/// The `covered` pixels of one block that pass the chroma key, the alpha test and the depth test. Only those write
/// their depth.
#[inline(always)]
fn late_tests<S: Simd>(
    simd: S,
    program: &Program,
    fragments: &Fragments,
    index: usize,
    covered: mask32x16<S>,
    depth_buffer: &mut Block,
    statistics: &mut Statistics,
) -> mask32x16<S> {
    let unkeyed = mask32x16::from_bitmask(simd, fragments.unkeyed[index].into());
    let color_passed = program.alpha_test.test(fragments.colors[index].load(simd), unkeyed);
    let depth_passed = if program.has_depth_buffer {
        program.depth_test.apply(fragments.depths[index].load(simd), depth_buffer, covered, color_passed)
    } else {
        covered
    };
    statistics.depth_failed += count(covered & !depth_passed);
    statistics.keyed += count(depth_passed & !unkeyed);
    statistics.alpha_failed += count(depth_passed & unkeyed & !color_passed);
    depth_passed & color_passed
}

#[inline(always)]
fn count<S: Simd>(pixels: mask32x16<S>) -> u64 {
    pixels.to_bitmask().count_ones().into()
}
