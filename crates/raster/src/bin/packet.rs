//! Binned triangles, sixteen to a packet, so that the work done on them in each tile has full lanes.
//!
//! A packet keeps only corners. Edges and planes would triple its size, and a dense mesh's packets already outgrow the
//! cache.

use fearless_simd::{i32x16, prelude::*};

use crate::bin::cluster::CLUSTER_VERTICES;
use crate::simd::lanes::Lanes;

/// The flag of an [index word](Packet::index_words) that marks a back-facing triangle.
pub(crate) const BACK_FACING: i32 = 1 << 24;
/// Where an index word has its triangle's *ordinal*: the low seven bits of its index in its cluster.
pub(crate) const ORDINAL_SHIFT: u32 = 25;

/// Sixteen triangles of one draw, all clockwise on screen. Arrays of three are by corner.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(crate) struct Packet {
    /// In subpixels.
    pub x: [Lanes<i32>; 3],
    /// In subpixels.
    pub y: [Lanes<i32>; 3],
    /// The bits of `f32`s.
    pub depth: [Lanes<i32>; 3],
    /// Each triangle's vertex indices in its cluster, a byte each from the lowest, then [`BACK_FACING`], and then
    /// its [ordinal](ORDINAL_SHIFT).
    pub index_words: Lanes<i32>,
    /// Where each triangle's cluster has its first row in [`Bins::varyings`](crate::bin::Bins::varyings). A
    /// cluster that was [numbered](crate::bin::Bins::number_cluster) has that number instead.
    pub first_rows: Lanes<i32>,
}

/// A packet's x, y or depth as vectors.
#[inline(always)]
pub(crate) fn load_corners<S: Simd>(simd: S, [a, b, c]: &[Lanes<i32>; 3]) -> [i32x16<S>; 3] {
    [a.load(simd), b.load(simd), c.load(simd)]
}

/// One triangle's [index word](Packet::index_words). It is kept as bytes, so that reading an index is one load.
#[derive(Clone, Copy, Default)]
pub(crate) struct IndexWord([u8; 4]);

impl IndexWord {
    #[inline(always)]
    pub fn new(word: i32) -> Self {
        Self(word.to_le_bytes())
    }

    /// The index of a corner's vertex in its cluster.
    #[inline(always)]
    pub fn vertex(&self, corner: usize) -> usize {
        usize::from(self.0[corner]) % CLUSTER_VERTICES
    }

    #[inline(always)]
    pub fn is_back_facing(&self) -> bool {
        self.0[3] & (BACK_FACING >> 24) as u8 != 0
    }
}
