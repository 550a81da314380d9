//! Perspective correction: from the iterated s/w, t/w and 1/w to texture positions and footprints.

use fearless_simd::{f32x16, prelude::*};
use rastrum_raster::simd::Lanes;

use crate::setup::batch::{BATCH, Batch};
use crate::setup::vertex::parameter;

/// For each block of a batch: s, t and the footprint at each pixel. An axis, 0 or 1, indexes s or t.
///
/// s and t are whole sixteenths of a texel of level 0. The footprint is how many such texels the pixel spans.
pub(crate) type Coordinates = [[Lanes<f32>; 3]; BATCH];

/// The index of the footprint in a block's [`Coordinates`].
pub(super) const FOOTPRINT: usize = 2;

/// Keeps w finite.
const MIN_OOW: f32 = 1e-30;
/// Keeps positions within an `i32`: instruction sets differ in how they convert what is not.
const MAX_POSITION: f32 = 1e9;

/// Which of a vertex's parameters a TMU reads.
#[derive(Clone, Copy)]
pub(super) struct CoordinateSource {
    /// The TMU whose `sow` and `tow` are read.
    pub set: usize,
    /// The [`parameter`] that they are divided by.
    pub oow: usize,
}

impl CoordinateSource {
    /// Fills in the coordinates of each block of `batch`. Where w is not positive, s and t are zero.
    #[inline(always)]
    pub fn project<S: Simd>(self, simd: S, batch: &Batch<'_>, coordinates: &mut Coordinates) {
        let set = self.set % 2;
        // The divisions have a loop of their own, which is short enough for several of them to overlap.
        for (stamp, [sow, tow, oow]) in batch.stamps.iter().zip(&mut *coordinates) {
            let iterators = batch.iterators(simd, stamp);
            *sow = iterators.value(parameter::SOW[set]).into();
            *tow = iterators.value(parameter::TOW[set]).into();
            *oow = iterators.value(self.oow).into();
        }
        for (stamp, block) in batch.stamps.iter().zip(coordinates) {
            let [sow, tow, oow] = [block[0].load(simd), block[1].load(simd), block[2].load(simd)];
            let w = f32x16::splat(simd, 1.0) / oow.abs().max(MIN_OOW);
            let to_sixteenths = oow.simd_gt(0.0).select(w * 16.0, f32x16::splat(simd, 0.0));
            let footprint = w * batch.planes_of(stamp).texture_gradient[set];
            *block = [quantize(sow * to_sixteenths).into(), quantize(tow * to_sixteenths).into(), footprint.into()];
        }
    }
}

#[inline(always)]
fn quantize<S: Simd>(position: f32x16<S>) -> f32x16<S> {
    position.max(-MAX_POSITION).min(MAX_POSITION).floor()
}
