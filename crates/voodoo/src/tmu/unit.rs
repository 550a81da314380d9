//! The TMUs that a draw uses, and the texture combine that chains them.

use std::sync::Arc;

use fearless_simd::{i32x16, prelude::*};
use fearless_simd_macros::simd;
use rastrum_raster::simd::set_bits;

use crate::color::combiner::{CombineInputs, Combiner};
use crate::color::packed::replicate;
use crate::setup::batch::{BATCH, Batch, BatchValues};
use crate::setup::vertex::parameter;
use crate::specialize::has_specialized_kernels;
use crate::state::drawing::State;
use crate::state::tmu::Tmu;
use crate::tmu::coordinates::{CoordinateSource, Coordinates};
use crate::tmu::filter::{Bilinear, PointSampled};
use crate::tmu::lod::{LOD_BITS, LOD_FRACTION};
use crate::tmu::sampler::Sampler;
use crate::tmu::texture::{Texels, Texture};
use crate::tmu::windowed::{Taps, sample_windows};

/// The TMUs whose output matters to a draw, upstream first. The default has none.
#[derive(Clone, Default)]
pub(crate) struct TextureUnits([Option<TextureUnit>; 2]);

/// The working memory of the TMUs.
#[derive(Default)]
pub(crate) struct TmuScratch {
    coordinates: Coordinates,
    taps: Taps,
    /// The packed output of the last TMU to run.
    pub texels: BatchValues,
}

impl TextureUnits {
    /// The TMUs of a draw that reads the texture colour. `texture` is asked only for the numbers of those in use.
    pub fn new(state: &State, texture: &mut dyn FnMut(usize) -> Arc<Texture>) -> Self {
        let downstream = TextureCombine::new(&state.tmus[0]);
        let passes_upstream = downstream.combiner.passes_other();
        let uses_tmu0 = !passes_upstream || downstream.is_trilinear;
        let uses_tmu1 = downstream.combiner.reads_other();

        let mut unit = |number: usize, set: usize| {
            let tmu = &state.tmus[number];
            TextureUnit {
                source: CoordinateSource { set, oow: oow_parameter(state, number) },
                sampler: Sampler::new(state, tmu, texture(number)),
                combine: TextureCombine::new(tmu),
            }
        };
        let tmu1_set = usize::from(state.has_second_coordinates || passes_upstream);
        Self([uses_tmu1.then(|| unit(1, tmu1_set)), uses_tmu0.then(|| unit(0, 0))])
    }

    /// Leaves the texture colour of each block of `batch` in [`TmuScratch::texels`].
    #[inline(always)]
    pub fn run<S: Simd>(&self, simd: S, batch: &Batch<'_>, scratch: &mut TmuScratch) {
        for (position, unit) in self.0.iter().flatten().enumerate() {
            // With no TMU upstream, the other input is zero.
            if position == 0 && unit.combine.combiner.reads_other() {
                scratch.texels = BatchValues::default();
            }
            unit.run(simd, batch, scratch);
        }
    }
}

/// The [`parameter`] by which a TMU divides: its own 1/w, or else the nearest downstream, or else the vertex's.
fn oow_parameter(state: &State, number: usize) -> usize {
    match (0..=number).rfind(|&tmu| state.tmus[tmu].has_own_w) {
        Some(tmu) => parameter::TMU_OOW[tmu],
        None => parameter::OOW,
    }
}

/// One TMU, set up for a draw.
#[derive(Clone)]
struct TextureUnit {
    source: CoordinateSource,
    sampler: Sampler,
    combine: TextureCombine,
}

impl TextureUnit {
    /// Replaces [`TmuScratch::texels`], which hold the output of the TMU upstream, with this one's.
    #[inline(never)]
    #[simd]
    fn run<S: Simd>(&self, simd: S, batch: &Batch<'_>, scratch: &mut TmuScratch) {
        let TmuScratch { coordinates, taps, texels } = scratch;
        self.source.project(simd, batch, coordinates);
        let upstream = if self.combine.combiner.passes_local() { None } else { Some(*texels) };
        self.sample(simd, batch, coordinates, taps, texels);

        if let Some(upstream) = &upstream {
            let blocks = texels.iter_mut().zip(upstream).zip(&coordinates[..batch.stamps.len()]);
            for ((texels, upstream), [.., footprint]) in blocks {
                let lod = self.sampler.lod.select(footprint.load(simd));
                *texels = self.combine.apply(texels.load(simd), upstream.load(simd), lod).into();
            }
        }
    }

    /// Filters the texture for each block: by windows where it can, and the rest block by block.
    #[inline(always)]
    fn sample<S: Simd>(
        &self,
        simd: S,
        batch: &Batch<'_>,
        coordinates: &Coordinates,
        taps: &mut Taps,
        texels: &mut BatchValues,
    ) {
        let sampler = &self.sampler;
        let mut remaining = (1 << batch.stamps.len()) - 1;
        let source = sampler.texture.texels_for(simd, batch.stamps.len());
        if const { has_specialized_kernels::<S>() }
            && let Texels::Decoded(decoded) = source
            && sampler.suits_windows()
        {
            remaining = if sampler.minifies_bilinear {
                sample_windows::<S, Bilinear>(simd, sampler, decoded, coordinates, remaining, taps, texels)
            } else {
                sample_windows::<S, PointSampled>(simd, sampler, decoded, coordinates, remaining, taps, texels)
            };
        }
        for block in set_bits(remaining) {
            let block = block % BATCH;
            texels[block] = sampler.sample_block(simd, source, &coordinates[block], batch.stamps[block].mask).into();
        }
    }
}

/// A TMU's combine units, with the two factors that only a TMU has: the detail factor and the LOD fraction.
#[derive(Clone, Copy)]
struct TextureCombine {
    combiner: Combiner,
    /// The fixed-point level of detail at which the detail factor falls to 0.
    detail_bias: i32,
    detail_shift: u32,
    detail_max: i32,
    /// Whether the factor is complemented at odd levels, where the two TMUs exchange the larger and the smaller mipmap.
    is_trilinear: bool,
}

impl TextureCombine {
    fn new(tmu: &Tmu) -> Self {
        Self {
            combiner: Combiner::new(tmu.color_combine, tmu.alpha_combine),
            detail_bias: i32::from(tmu.detail_bias) << LOD_BITS,
            detail_shift: u32::from(tmu.detail_scale % 8),
            detail_max: tmu.detail_most.into(),
            is_trilinear: tmu.blends_levels,
        }
    }

    #[inline(always)]
    fn apply<S: Simd>(&self, texels: i32x16<S>, upstream: i32x16<S>, lod: i32x16<S>) -> i32x16<S> {
        let detail = ((-lod + self.detail_bias).max(0) << self.detail_shift) >> LOD_BITS;
        let at_odd_level = -(lod >> LOD_BITS & 1);
        self.combiner.apply(CombineInputs {
            local: texels,
            other: upstream,
            texture_alpha: replicate(detail.min(self.detail_max)),
            texture_color: replicate(lod & LOD_FRACTION),
            reverse_blend: self.is_trilinear.then_some(at_odd_level),
        })
    }
}
