//! Sharing the geometry phase among threads.
//!
//! A pass's work is cut into consecutive *pieces*, each with bins of its own. Tiles read the pieces in order, so the
//! picture does not depend on which thread filled which.

use std::ops::Range;

use rastrum_pool::ThreadPool;
use rastrum_raster::Viewport;
use rastrum_raster::bin::{Bins, ScreenCluster};
use rastrum_raster::tile::VisibilityBuffer;

use crate::cull::front_to_back::FrontToBack;
use crate::geometry::clip::{Clipper, UnclippedCluster};
use crate::geometry::visible_points::VisiblePoints;
use crate::prepare::cluster::layout::ClusteredMesh;

/// Culling makes pieces uneven, so each thread gets several.
const PIECES_PER_THREAD: usize = 6;

/// The working memory of one piece.
#[derive(Default)]
pub(crate) struct PieceScratch {
    pub screen: ScreenCluster,
    pub unclipped: UnclippedCluster,
    pub clipper: Clipper,
    /// Holds one cluster of sorted or visible triangles, or of a large cloud's points, at a time.
    pub gathered: ClusteredMesh,
    /// Whether any of the piece's geometry was in the frustum, even if it faced away.
    pub any_in_frustum: bool,
}

/// The bins of the pass that is being drawn. Its memory is reused from pass to pass.
#[derive(Default)]
pub(crate) struct Binner {
    bins: Vec<Bins>,
    /// One for each of `bins`.
    scratch: Vec<PieceScratch>,
    /// How many of `bins` the pass uses.
    pieces: usize,
    pub(super) pass: PassMemory,
    /// Whether any geometry has been in the frustum since the pass [began](Self::begin_pass), even if it faced away.
    any_in_frustum: bool,
}

/// What the pieces of a pass share.
#[derive(Default)]
pub(super) struct PassMemory {
    pub numbering: ClusterNumbering,
    pub order: FrontToBack,
    pub visibility: VisibilityBuffer,
    pub points: VisiblePoints,
}

/// The numbers of a pass's clusters, which go draw by draw and, within a draw, instance by instance.
#[derive(Default)]
pub(super) struct ClusterNumbering {
    /// For each draw, how many clusters it and those before it have.
    ends: Vec<usize>,
}

impl ClusterNumbering {
    /// Numbers draws that have these `counts` of clusters, over all their instances.
    pub fn rebuild(&mut self, counts: impl Iterator<Item = usize>) {
        self.ends.clear();
        for count in counts {
            self.ends.push(self.total() + count);
        }
    }

    pub fn total(&self) -> usize {
        self.ends.last().copied().unwrap_or(0)
    }

    /// The numbers of the clusters of the draw with this index.
    #[inline]
    pub fn of(&self, draw: usize) -> Range<usize> {
        self.ends[..draw].last().copied().unwrap_or(0)..self.ends[draw]
    }

    /// The index of the draw that has the cluster with this number.
    pub fn draw_of(&self, number: usize) -> usize {
        self.ends.partition_point(|&end| end <= number)
    }
}

impl Binner {
    /// Starts a pass, which may bin several times, and lends it the memory for its plans.
    pub(super) fn begin_pass(&mut self) -> PassMemory {
        self.any_in_frustum = false;
        std::mem::take(&mut self.pass)
    }

    /// Has `pool` bin `item_count` items, in pieces of at least `min_piece` items.
    pub fn bin_in_pieces(
        &mut self,
        pool: &ThreadPool,
        viewport: Viewport,
        item_count: usize,
        min_piece: usize,
        bin_piece: impl Fn(Range<usize>, &mut PieceScratch, &mut Bins) + Sync,
    ) {
        let max_pieces = if pool.threads() == 1 { 1 } else { pool.threads() * PIECES_PER_THREAD };
        let pieces = (item_count / min_piece).clamp(1, max_pieces);
        if self.bins.len() < pieces {
            self.bins.resize_with(pieces, Bins::default);
            self.scratch.resize_with(pieces, PieceScratch::default);
        }
        self.pieces = pieces;

        let work = self.bins[..pieces].iter_mut().zip(&mut self.scratch).enumerate();
        pool.for_each(work, |_, (piece, (bins, scratch))| {
            bins.reset(viewport);
            scratch.any_in_frustum = false;
            bin_piece(item_count * piece / pieces..item_count * (piece + 1) / pieces, scratch, bins);
        });
        self.any_in_frustum |= self.scratch[..pieces].iter().any(|scratch| scratch.any_in_frustum);
        if self.is_out_of_memory() {
            self.release_bins();
        }
    }

    /// Frees the bins of a lost frame. Its later passes still allocate, and would abort if the bins kept all memory.
    #[cold]
    fn release_bins(&mut self) {
        for bins in &mut self.bins {
            *bins = Bins::default();
            bins.out_of_memory = true;
        }
    }

    /// What was last binned; nothing if memory ran out, since that frame is lost anyway.
    pub fn bins(&self) -> &[Bins] {
        if self.is_out_of_memory() { &[] } else { &self.bins[..self.pieces] }
    }

    /// Whether any of the last pass's clusters was in the frustum, even if it faced away.
    pub fn any_in_frustum(&self) -> bool {
        self.any_in_frustum
    }

    /// Whether any primitive has ever been dropped for want of memory.
    pub fn is_out_of_memory(&self) -> bool {
        self.bins.iter().any(|bins| bins.out_of_memory) || self.pass.visibility.is_out_of_memory()
    }
}
