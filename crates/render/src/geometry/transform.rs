//! A draw list's way to the bins: each cluster is culled whole, or transformed sixteen vertices at a time.

use std::ops::Range;

use fearless_simd::{i32x16, prelude::*};
use fearless_simd_macros::simd;
use rastrum_pool::ThreadPool;
use rastrum_raster::bin::{Bins, Topology};
use rastrum_raster::simd::InstructionSet;
use rastrum_raster::tile::VisibilityBuffer;
use rastrum_raster::{DrawState, Viewport, dispatch};

use crate::camera::view::View;
use crate::cull::draw_list::DrawList;
use crate::cull::mesh_view::{Containment, MeshView};
use crate::geometry::binner::{Binner, PassMemory, PieceScratch};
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
    /// What clusters are culled against, in a pass that has occlusion culling.
    pub occluders: Option<&'a VisibilityBuffer>,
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
    /// Fills `binner`'s bins with every draw, less what is certain to be hidden.
    pub fn bin(&self, binner: &mut Binner, pool: &ThreadPool, viewport: Viewport) {
        let mut memory = binner.begin_pass();
        memory.points.clear();
        memory.numbering.rebuild(self.draw_list.draws.iter().enumerate().map(|(index, draw)| match draw.sorted {
            Some(sorted) => self.sorted_share_count(index, sorted),
            None if self.is_cloud(index) => self.cull_cloud(index, pool, viewport, &mut memory.points),
            None => draw.clusters.len() * draw.instances.len(),
        }));
        let is_culled = self.find_visible_triangles(&mut memory, binner, pool, viewport);

        let stage = GeometryStage { occluders: is_culled.then_some(&memory.visibility), ..*self };
        let numbering = &memory.numbering;
        binner.bin_in_pieces(pool, viewport, numbering.total(), MIN_CLUSTERS_PER_PIECE, |piece, scratch, bins| {
            dispatch!(self.instructions, simd => stage.bin_piece(simd, &memory, piece, scratch, bins));
        });
        binner.pass = memory;
    }

    /// Bins the clusters whose numbers are in `piece`.
    #[simd]
    fn bin_piece<S: Simd>(
        &self,
        simd: S,
        memory: &PassMemory,
        piece: Range<usize>,
        scratch: &mut PieceScratch,
        bins: &mut Bins,
    ) {
        let PassMemory { numbering, points, .. } = memory;
        for (index, draw) in self.draw_list.draws.iter().enumerate().skip(numbering.draw_of(piece.start)) {
            let numbers = numbering.of(index);
            if numbers.start >= piece.end || bins.out_of_memory {
                break;
            }
            let wanted = numbers.start.max(piece.start) - numbers.start..numbers.end.min(piece.end) - numbers.start;
            match draw.sorted {
                _ if wanted.is_empty() => {}
                Some(sorted) => self.bin_sorted(simd, index, sorted, wanted, scratch, bins),
                None if self.is_cloud(index) => self.bin_cloud(simd, index, points, wanted, scratch, bins),
                None => self.bin_draw(simd, index, numbers.start, wanted, scratch, bins),
            }
        }
        bins.finish(simd);
    }

    /// Bins the `wanted` clusters of the draw with this `index`, which are counted through all its instances. The
    /// draw's first has the number `first_number`.
    #[inline(always)]
    fn bin_draw<S: Simd>(
        &self,
        simd: S,
        index: usize,
        first_number: usize,
        wanted: Range<usize>,
        scratch: &mut PieceScratch,
        bins: &mut Bins,
    ) {
        let draw = &self.draw_list.draws[index];
        let setup = self.shader.raster_setup(index);
        let mesh = self.scene.mesh(draw.mesh).clusters(self.draw_list.variant);
        let all_clusters = &mesh.clusters[draw.clusters.clone()];
        let visibility = self.occluders.filter(|_| self.is_occluder(index));

        let mut next = wanted.start;
        let mut first_cluster = next % all_clusters.len();
        for &instance in &self.draw_list.instances[draw.instances.clone()][next / all_clusters.len()..] {
            let count = (all_clusters.len() - first_cluster).min(wanted.end - next);
            if count == 0 || bins.out_of_memory {
                return;
            }
            let clusters = &all_clusters[std::mem::take(&mut first_cluster)..][..count];
            let numbers = first_number + next..first_number + next + count;
            next += count;
            if visibility.is_some_and(|buffer| numbers.clone().all(|number| buffer.visible_triangles(number) == 0)) {
                continue;
            }

            let mesh_view = &draw.mesh_view(self.scene, self.view, instance);
            self.begin_instance(simd, instance, &setup, mesh_view, bins);
            let instance_draw = InstanceDraw { draw: index, topology: draw.topology, setup, mesh, mesh_view };
            if visibility.is_some() {
                self.bin_visible(simd, &instance_draw, clusters, numbers, scratch, bins);
            } else {
                self.bin_instance(simd, &instance_draw, clusters, None, scratch, bins);
            }
        }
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

    /// Culls clusters by their bounding spheres and normal cones, and bins the rest. For a visibility buffer, they are
    /// numbered from `first_number`.
    #[inline(always)]
    pub(super) fn bin_instance<S: Simd>(
        &self,
        simd: S,
        instance: &InstanceDraw,
        clusters: &[Cluster],
        first_number: Option<usize>,
        scratch: &mut PieceScratch,
        bins: &mut Bins,
    ) {
        let mut clusters = clusters.iter().enumerate();
        // A survivor waits here until the next one has been found and is on its way into the cache.
        let mut pending = None;
        loop {
            let mut survivor = None;
            for (index, cluster) in clusters.by_ref() {
                let containment = instance.mesh_view.containment(&cluster.sphere);
                if containment == Containment::Outside {
                    continue;
                }
                if instance.setup.state.cull_back && cluster.is_back_facing(instance.mesh_view.eye) {
                    scratch.any_in_frustum = true;
                    continue;
                }
                instance.mesh.prefetch(simd, cluster);
                survivor = Some((index, cluster, containment));
                break;
            }
            if let Some((index, cluster, containment)) = std::mem::replace(&mut pending, survivor) {
                if let Some(first_number) = first_number {
                    bins.number_cluster((first_number + index) as u32);
                }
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
            return;
        }
        // Lines and points reach beyond their vertices.
        let occluders = self.occluders.filter(|_| topology == Topology::Triangle);
        if occluders.is_some_and(|occluders| occluders.hides(simd, &scratch.screen, cluster.chunk_count())) {
            return;
        }
        if let Some(varyings) = bins.add(simd, &scratch.screen, topology, index_packets) {
            self.shader.shade_vertices(self.instructions, &input, varyings);
        }
    }
}
