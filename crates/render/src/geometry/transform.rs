//! A draw list's way to the bins: each cluster is culled whole, or transformed sixteen vertices at a time.

use std::ops::Range;

use fearless_simd::{i32x16, prelude::*};
use fearless_simd_macros::simd;
use rastrum_pool::ThreadPool;
use rastrum_raster::bin::{Bins, Topology};
use rastrum_raster::simd::InstructionSet;
use rastrum_raster::{DrawState, Viewport, dispatch};

use crate::camera::view::View;
use crate::cull::draw_list::DrawList;
use crate::cull::mesh_view::{Containment, MeshView};
use crate::geometry::binner::{Binner, PieceScratch};
use crate::geometry::frustum::{ClipPlane, Frustum};
use crate::geometry::vertex_shader::{RasterSetup, VertexInput, VertexShader};
use crate::prepare::cluster::layout::{Cluster, ClusteredMesh};
use crate::prepare::node_number::node_number;
use crate::prepare::posed::{Instance, PosedScene};

/// Fewer clusters than this are not worth waking another thread for.
const MIN_CLUSTERS_PER_PIECE: usize = 12;

/// Everything that the geometry phase of one pass reads.
pub(crate) struct GeometryStage<'a> {
    pub scene: &'a PosedScene<'a>,
    pub view: &'a View,
    pub frustum: Frustum,
    pub draw_list: &'a DrawList,
    pub shader: &'a dyn VertexShader,
    pub instructions: InstructionSet,
}

/// One instance of one draw.
pub(super) struct InstanceDraw<'a> {
    /// An index into the draw list.
    pub draw: usize,
    pub topology: Topology,
    pub setup: RasterSetup,
    pub mesh: &'a ClusteredMesh,
    pub mesh_view: &'a MeshView,
}

impl GeometryStage<'_> {
    /// Fills `binner`'s bins with every draw.
    pub fn bin(&self, binner: &mut Binner, pool: &ThreadPool, viewport: Viewport) {
        let mut cluster_ends = std::mem::take(&mut binner.cluster_ends);
        cluster_ends.clear();
        let mut total = 0;
        for (index, draw) in self.draw_list.draws.iter().enumerate() {
            total += match draw.sorted {
                Some(sorted) => self.sorted_share_count(index, sorted),
                None => draw.clusters.len() * draw.instances.len(),
            };
            cluster_ends.push(total);
        }
        binner.bin_in_pieces(pool, viewport, total, MIN_CLUSTERS_PER_PIECE, |piece, scratch, bins| {
            dispatch!(self.instructions, simd => self.bin_piece(simd, &cluster_ends, piece, scratch, bins));
        });
        binner.cluster_ends = cluster_ends;
    }

    /// Bins a range of the pass's clusters, which are numbered draw by draw and, within a draw, instance by instance.
    #[simd]
    fn bin_piece<S: Simd>(
        &self,
        simd: S,
        cluster_ends: &[usize],
        piece: Range<usize>,
        scratch: &mut PieceScratch,
        bins: &mut Bins,
    ) {
        let first_draw = cluster_ends.partition_point(|&end| end <= piece.start);
        let mut next = piece.start;
        for (index, draw) in self.draw_list.draws.iter().enumerate().skip(first_draw) {
            if next == piece.end || bins.out_of_memory {
                break;
            }
            if let Some(sorted) = draw.sorted {
                let start = cluster_ends[..index].last().copied().unwrap_or(0);
                let end = cluster_ends[index].min(piece.end);
                if next < end {
                    self.bin_sorted(simd, index, sorted, next - start..end - start, scratch, bins);
                }
                next = end;
                continue;
            }
            let setup = self.shader.raster_setup(index);
            let mesh = self.scene.mesh(draw.mesh).clusters(self.draw_list.variant);
            let clusters = &mesh.clusters[draw.clusters.clone()];
            let instances = &self.draw_list.instances[draw.instances.clone()];

            // Only a piece's first draw can start part of the way through its instances or its clusters.
            let done = next - (cluster_ends[index] - clusters.len() * instances.len());
            let mut first_cluster = done % clusters.len();
            for &instance in &instances[done / clusters.len()..] {
                let count = (clusters.len() - first_cluster).min(piece.end - next);
                if count == 0 || bins.out_of_memory {
                    return bins.finish(simd);
                }
                let mesh_view = &draw.mesh_view(self.scene, self.view, instance);
                self.begin_instance(simd, instance, &setup, mesh_view, bins);
                let instance_draw = InstanceDraw { draw: index, topology: draw.topology, setup, mesh, mesh_view };
                self.bin_instance(simd, &instance_draw, &clusters[first_cluster..][..count], scratch, bins);
                next += count;
                first_cluster = 0;
            }
        }
        bins.finish(simd);
    }

    #[inline(always)]
    pub(super) fn begin_instance<S: Simd>(
        &self,
        simd: S,
        instance: Instance,
        setup: &RasterSetup,
        mesh_view: &MeshView,
        bins: &mut Bins,
    ) {
        let object =
            if self.shader.numbers_instances() { node_number(self.scene.prepared, instance.source) } else { 0 };
        bins.begin_object(simd, setup.id, object, DrawState { mirrored: mesh_view.is_mirrored, ..setup.state });
    }

    /// Culls clusters by their bounding spheres and normal cones, and bins the rest.
    #[inline(always)]
    fn bin_instance<S: Simd>(
        &self,
        simd: S,
        instance: &InstanceDraw,
        clusters: &[Cluster],
        scratch: &mut PieceScratch,
        bins: &mut Bins,
    ) {
        let mut clusters = clusters.iter();
        // A survivor waits here until the next one has been found and is on its way into the cache.
        let mut pending = None;
        loop {
            let mut survivor = None;
            for cluster in clusters.by_ref() {
                let containment = instance.mesh_view.containment(&cluster.sphere);
                if containment == Containment::Outside {
                    continue;
                }
                if instance.setup.state.cull_back && cluster.is_back_facing(instance.mesh_view.eye) {
                    scratch.any_in_frustum = true;
                    continue;
                }
                instance.mesh.prefetch(simd, cluster);
                survivor = Some((cluster, containment));
                break;
            }
            if let Some((cluster, containment)) = std::mem::replace(&mut pending, survivor) {
                self.bin_cluster(simd, instance, cluster, containment, scratch, bins);
            }
            if pending.is_none() {
                return;
            }
        }
    }

    #[inline(always)]
    pub(super) fn bin_cluster<S: Simd>(
        &self,
        simd: S,
        instance: &InstanceDraw,
        cluster: &Cluster,
        containment: Containment,
        scratch: &mut PieceScratch,
        bins: &mut Bins,
    ) {
        let &InstanceDraw { draw, topology, ref setup, mesh, mesh_view } = instance;
        let needs_outcodes = containment == Containment::Intersecting;
        let mut outside_any = i32x16::splat(simd, 0);
        let mut outside_all = i32x16::splat(simd, !0);
        for chunk in 0..cluster.chunk_count() {
            let clip = mesh.chunk(simd, cluster, chunk).position().transform_point(&mesh_view.mesh_to_clip);
            self.frustum.project(clip, &mut scratch.screen, chunk);
            if needs_outcodes {
                let outcodes = self.frustum.outcodes(clip);
                outside_any |= outcodes;
                outside_all &= outcodes;
                scratch.unclipped.set_chunk(chunk, clip, outcodes.into());
            }
        }
        if needs_outcodes && outside_all.iter().fold(!0, |all, outcode| all & outcode) != 0 {
            return;
        }
        scratch.any_in_frustum = true;

        let input = VertexInput { draw, mesh, cluster, mesh_view };
        let index_packets = mesh.index_packets(cluster);
        let needs_clipping = (outside_any & ClipPlane::OUTCODE_BITS).simd_ne(0).any_true();
        if needs_clipping {
            let unclipped = &mut scratch.unclipped;
            unclipped.packed_colors = setup.packed_colors;
            self.shader.shade_vertices(self.instructions, &input, unclipped.varyings_mut(setup.state.varyings));
            scratch.clipper.bin_cluster(simd, &self.frustum, unclipped, topology, index_packets, bins);
        } else if let Some(varyings) = bins.add(simd, &scratch.screen, topology, index_packets) {
            self.shader.shade_vertices(self.instructions, &input, varyings);
        }
    }
}
