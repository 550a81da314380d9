//! The way of sorted triangles to the bins: they are gathered into new clusters, in their order, as they are drawn.

use std::mem;
use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use rastrum_raster::bin::{Bins, Topology};

use crate::cull::draw_list::Draw;
use crate::cull::mesh_view::Containment;
use crate::geometry::binner::PieceScratch;
use crate::geometry::transform::{GeometryStage, InstanceDraw};
use crate::prepare::cluster::blended::{BlendedTriangles, TriangleKey};
use crate::prepare::cluster::gather::GATHERED_TRIANGLES;

/// How many sorted triangles count as one cluster when a pass is shared among threads.
const TRIANGLES_PER_SHARE: usize = 2 * GATHERED_TRIANGLES;

impl GeometryStage<'_> {
    /// How many clusters the draw with this index, which is of the `sorted` instance, counts as. The instance's first
    /// draw stands for them all.
    pub(super) fn sorted_share_count(&self, draw: usize, sorted: usize) -> usize {
        let is_first = self.draw_list.draws[..draw].last().is_none_or(|previous| previous.sorted != Some(sorted));
        if is_first { self.draw_list.triangle_order.get(sorted).1.len().div_ceil(TRIANGLES_PER_SHARE) } else { 0 }
    }

    /// Bins some `shares` of the triangles of the `sorted` instance, whose draws start at `first_draw`.
    #[inline(never)]
    #[simd]
    pub(super) fn bin_sorted<S: Simd>(
        &self,
        simd: S,
        first_draw: usize,
        sorted: usize,
        shares: Range<usize>,
        scratch: &mut PieceScratch,
        bins: &mut Bins,
    ) {
        let (placed, keys) = self.draw_list.triangle_order.get(sorted);
        let keys = &keys[shares.start * TRIANGLES_PER_SHARE..keys.len().min(shares.end * TRIANGLES_PER_SHARE)];
        let bound = self.scene.mesh(placed.instance.mesh);
        let source = bound.clusters(self.draw_list.variant);
        let Some(blended) = BlendedTriangles::of(source, bound.library()) else { return };
        let triangle = |key: &TriangleKey| &blended.triangles[key.triangle()];

        let later_draws = &self.draw_list.draws[first_draw..];
        let later_draws = &later_draws[..later_draws.len().min(blended.part_count)];
        let draws: &[Draw] = &later_draws[..later_draws.partition_point(|draw| draw.sorted == Some(sorted))];

        let mut gathered = mem::take(&mut scratch.gathered);
        for run in keys.chunk_by(|a, b| blended.part_count == 1 || triangle(a).part == triangle(b).part) {
            // A pass may have taken some of the instance's draws out of the list.
            let first_cluster = source.parts[triangle(&run[0]).part as usize].clusters.start;
            let Ok(offset) = draws.binary_search_by_key(&first_cluster, |draw| draw.clusters.start) else { continue };
            let draw = first_draw + offset;
            let setup = self.shader.raster_setup(draw);
            let mesh_view = &draws[offset].mesh_view(self.scene, self.view, placed.instance);
            let containment = mesh_view.containment(&placed.sphere);
            if containment == Containment::Outside {
                continue;
            }
            self.begin_instance(simd, placed.instance, &setup, mesh_view, bins);
            for keys in run.chunks(GATHERED_TRIANGLES) {
                let cluster = gathered.gather(source, keys.iter().map(|key| triangle(key).corners));
                let instance = InstanceDraw { draw, topology: Topology::Triangle, setup, mesh: &gathered, mesh_view };
                self.bin_cluster(simd, &instance, &cluster, containment, scratch, bins);
            }
        }
        scratch.gathered = gathered;
    }
}
