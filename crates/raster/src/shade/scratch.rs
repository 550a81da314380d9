//! The working memory of a shader's stages. On the stack it would have to be cleared for every batch.

use std::cell::RefCell;

use crate::shade::barycentrics::BATCH;
use crate::simd::lanes::{LANES, Lanes};

/// The most values that a pixel may carry through [`Batch::shade_compacted`](crate::shade::Batch::shade_compacted).
/// More do not compile. Rows that a shader does not use are never touched, so raising this costs only address space.
pub const MAX_COMPACTED_VALUES: usize = 56;

/// The rows after a shader's own, in which [`sample_maps`](crate::texture::sample_maps) keeps the places of texels.
const TAP_ROWS: usize = 4;

/// u and v at each pixel of each block of a batch.
pub(crate) type TextureCoordinates = [[Lanes<f32>; 2]; BATCH];

/// The bits of one value at every covered pixel of a batch, and room for a last store to overrun.
type CompactedRow = [i32; (BATCH + 1) * LANES];

/// The rows of compacted values, each on cache lines of its own.
#[repr(align(64))]
pub(crate) struct CompactedRows(pub [CompactedRow; MAX_COMPACTED_VALUES + TAP_ROWS]);

/// One thread's memory. Each stage borrows its own part through a shared [`Batch`](crate::shade::Batch).
pub(crate) struct ShaderScratch {
    pub texture_coordinates: RefCell<TextureCoordinates>,
    pub compacted: RefCell<CompactedRows>,
}

impl Default for ShaderScratch {
    fn default() -> Self {
        Self { texture_coordinates: RefCell::default(), compacted: RefCell::new(CompactedRows([[0; _]; _])) }
    }
}
