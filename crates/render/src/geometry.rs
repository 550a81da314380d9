//! The first phase of a frame: clusters are culled, transformed, clipped, lit and binned, on all threads.

use std::ops::Range;

use fearless_simd::{i32x16, prelude::*};
use fearless_simd_macros::simd;
use rastrum_raster::bin::{Bins, ScreenCluster, VaryingRow};
use rastrum_raster::{DrawState, Rasterizer, Viewport, dispatch};

use crate::clip::{Clipper, Unclipped};
use crate::cluster::Cluster;
use crate::draw::{Draw, Sight};
use crate::frustum::{CUTTING_PLANES, Frustum, project};
use crate::stage::Meshes;

/// Fewer clusters than this are not worth another thread's attention.
const LEAST_CLUSTERS: usize = 12;
/// Culling makes pieces of work uneven, so each thread gets several; but every tile has to look into every piece.
const PIECES_A_THREAD: usize = 6;

/// A look's work on vertices.
pub(crate) trait VertexShader: Sync {
    /// The rasteriser's state for the draw at this place in the list.
    fn state(&self, draw: usize) -> DrawState;

    /// The id that the rasteriser knows it by. Draws with one id and state share packets.
    fn id(&self, draw: usize) -> u32 {
        draw as u32
    }

    /// How many of the draw's first varyings are the bits of [`ColorQ15`](rastrum_raster::simd::ColorQ15).
    fn tints(&self, _draw: usize) -> usize {
        0
    }

    /// Fills `rows`, as many as the draw's state has varyings, for the vertices of `cluster`.
    fn varyings<S: Simd>(&self, simd: S, draw: usize, cluster: &Cluster, rows: &mut [VaryingRow]);
}

/// What the phase reads.
pub(crate) struct Geometry<'a, V> {
    pub meshes: Meshes<'a>,
    pub draws: &'a [Draw],
    pub frustum: Frustum,
    pub shader: &'a V,
}

/// The phase's memory, kept from frame to frame.
#[derive(Default)]
pub(crate) struct Binner {
    bins: Vec<Bins>,
    workspaces: Vec<Workspace>,
    /// How many of those are in use.
    pieces: usize,
    /// How many clusters the draws up to and including each one have.
    cluster_totals: Vec<usize>,
}

#[derive(Default)]
pub(crate) struct Workspace {
    patch: ScreenCluster,
    unclipped: Unclipped,
    pub clipper: Clipper,
    any_in_view: bool,
}

impl Binner {
    /// Bins every draw, and tells whether any cluster was in view, even if it faced away.
    pub fn bin(
        &mut self,
        rasterizer: &mut Rasterizer,
        viewport: Viewport,
        geometry: &Geometry<'_, impl VertexShader>,
    ) -> bool {
        let (mut totals, mut total) = (std::mem::take(&mut self.cluster_totals), 0);
        totals.clear();
        totals.extend(geometry.draws.iter().map(|draw| {
            total += draw.clusters.len();
            total
        }));
        let instructions = rasterizer.instructions();
        self.share(rasterizer, viewport, (total, LEAST_CLUSTERS), |clusters, workspace, bins| {
            dispatch!(instructions, simd => geometry.bin_piece(simd, &totals, clusters, workspace, bins));
        });
        self.cluster_totals = totals;
        self.workspaces[..self.pieces].iter().any(|workspace| workspace.any_in_view)
    }

    /// Has the threads bin `total` items, in pieces of `least` or more.
    pub fn share(
        &mut self,
        rasterizer: &mut Rasterizer,
        viewport: Viewport,
        (total, least): (usize, usize),
        bin_piece: impl Fn(Range<usize>, &mut Workspace, &mut Bins) + Sync,
    ) {
        let most = if rasterizer.threads() == 1 { 1 } else { rasterizer.threads() * PIECES_A_THREAD };
        let pieces = (total / least).clamp(1, most);
        if self.bins.len() < pieces {
            self.bins.resize_with(pieces, Bins::default);
            self.workspaces.resize_with(pieces, Workspace::default);
        }
        self.pieces = pieces;
        let work = self.bins[..pieces].iter_mut().zip(&mut self.workspaces).enumerate();
        rasterizer.pool().for_each(work, |_, (piece, (bins, workspace))| {
            bins.reset(viewport);
            bin_piece(total * piece / pieces..total * (piece + 1) / pieces, workspace, bins);
        });
    }

    /// Whether any primitive has been dropped for want of memory since this was last asked. If so, all is given back.
    pub fn ran_out(&mut self) -> bool {
        let ran_out = self.out_of_memory();
        if ran_out {
            *self = Self::default();
        }
        ran_out
    }

    /// What was last binned; nothing if memory ran out, since that frame is lost anyway.
    pub fn bins(&self) -> &[Bins] {
        if self.out_of_memory() { &[] } else { &self.bins[..self.pieces] }
    }

    fn out_of_memory(&self) -> bool {
        self.bins.iter().any(|bins| bins.out_of_memory)
    }
}

impl<V: VertexShader> Geometry<'_, V> {
    /// Bins a range of the frame's clusters, numbered through all draws.
    #[simd]
    fn bin_piece<S: Simd>(
        &self,
        simd: S,
        totals: &[usize],
        piece: Range<usize>,
        workspace: &mut Workspace,
        bins: &mut Bins,
    ) {
        workspace.any_in_view = false;
        let first = totals.partition_point(|&total| total <= piece.start);
        for (number, draw) in self.draws.iter().enumerate().skip(first) {
            let before = totals[number] - draw.clusters.len();
            if before >= piece.end || bins.out_of_memory {
                break;
            }
            let state = self.shader.state(number);
            bins.begin(simd, self.shader.id(number), state);
            let share = piece.start.saturating_sub(before)..piece.end.min(totals[number]) - before;
            let mesh = &self.meshes[draw.mesh];
            // Each cluster waits until the next is known, and on its way into the cache.
            let mut waiting = None;
            for cluster in mesh.clusters[draw.clusters.clone()][share].iter().map(Some).chain([None]) {
                let next = match cluster.map(|cluster| (cluster, draw.placement.sight_of(&cluster.sphere))) {
                    Some((_, Sight::None)) => continue,
                    Some((cluster, _)) if state.cull_back && cluster.faces_away_from(draw.placement.eye) => {
                        workspace.any_in_view = true;
                        continue;
                    }
                    next => next,
                };
                if let Some((cluster, _)) = next {
                    mesh.prefetch(simd, cluster);
                }
                if let Some((cluster, sight)) = std::mem::replace(&mut waiting, next) {
                    self.bin_cluster(simd, number, (cluster, sight), workspace, bins);
                }
            }
        }
        bins.finish(simd);
    }

    #[inline(always)]
    fn bin_cluster<S: Simd>(
        &self,
        simd: S,
        number: usize,
        (cluster, sight): (&Cluster, Sight),
        workspace: &mut Workspace,
        bins: &mut Bins,
    ) {
        let draw = &self.draws[number];
        let mesh = &self.meshes[draw.mesh];
        let Workspace { patch, unclipped, clipper, any_in_view } = workspace;
        let (mut beyond_any, mut beyond_all) = (i32x16::splat(simd, 0), i32x16::splat(simd, !0));
        for quarter in 0..usize::from(cluster.quarters) {
            let point = mesh.vertices(simd, cluster, quarter).position().transformed(&draw.placement.to_screen);
            project(patch, quarter, point, self.frustum.is_coarse);
            if sight == Sight::Part {
                let outcodes = self.frustum.outcodes(point);
                (beyond_any, beyond_all) = (beyond_any | outcodes, beyond_all & outcodes);
                unclipped.outcodes[quarter] = outcodes.into();
                for (row, coordinate) in unclipped.rows.iter_mut().zip(point.0) {
                    row.store(quarter, coordinate);
                }
            }
        }
        if sight == Sight::Part && beyond_all.iter().fold(!0, |all, code| all & code) != 0 {
            return;
        }
        *any_in_view = true;

        if (beyond_any & CUTTING_PLANES).simd_ne(0).any_true() {
            let varyings = self.shader.state(number).varyings;
            unclipped.tints = self.shader.tints(number);
            self.shader.varyings(simd, number, cluster, &mut unclipped.rows[3..3 + varyings]);
            clipper.bin(simd, &self.frustum, unclipped, (draw.shape, mesh.groups(cluster)), bins);
        } else if let Some(rows) = bins.add(simd, patch, draw.shape, mesh.groups(cluster)) {
            self.shader.varyings(simd, number, cluster, rows);
        }
    }
}
