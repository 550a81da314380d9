//! Occlusion culling, for passes with far more triangles than their pictures can show.
//!
//! 1. The opaque clusters go from front to back through a visibility buffer, a *wave* at a time and with no varyings.
//!    Runs of clusters, and then single ones, are skipped where the earlier waves hide them.
//! 2. Only the triangles that have won a sample are binned for the pass itself, in their usual order.
//!
//! So the picture is the one that binning everything would give, and memory follows its size.

use std::mem;
use std::ops::Range;

use fearless_simd::{f32x16, prelude::*};
use fearless_simd_macros::simd;
use rastrum_pool::ThreadPool;
use rastrum_raster::bin::{Bins, VaryingRow};
use rastrum_raster::simd::InstructionSet;
use rastrum_raster::{DrawState, Viewport, dispatch};

use crate::cull::front_to_back::ClusterRun;
use crate::cull::mesh_view::{Containment, MeshView};
use crate::geometry::binner::{Binner, PassMemory, PieceScratch};
use crate::geometry::frustum::ClipPlane;
use crate::geometry::transform::{GeometryStage, InstanceDraw};
use crate::geometry::vertex_shader::{RasterSetup, VertexInput, VertexShader};
use crate::math::sphere::Sphere;
use crate::math::vector::Vec3x16;
use crate::prepare::cluster::gather::GATHERED_TRIANGLES;
use crate::prepare::cluster::layout::{Cluster, VertexAddress};

/// Culling draws what shows twice, so it waits until the bins would outgrow the visibility buffer: for this many
/// clusters, and one more for so many pixels.
const MIN_CLUSTERS: usize = 1 << 14;
const PIXELS_PER_CLUSTER: usize = 32;

/// How many clusters a wave has. Those of one wave do not cull each other.
const WAVE_CLUSTERS: usize = 1 << 12;

/// A run of fewer clusters is not tested whole.
const MIN_TESTED_RUN: usize = 4;

impl GeometryStage<'_> {
    /// Fills `memory`'s visibility buffer if that is worth while, and returns whether it did. It uses `binner`'s bins.
    pub(super) fn find_visible_triangles(
        &self,
        memory: &mut PassMemory,
        binner: &mut Binner,
        pool: &ThreadPool,
        viewport: Viewport,
    ) -> bool {
        let PassMemory { numbering, order, visibility, .. } = memory;
        let least = MIN_CLUSTERS + viewport.width as usize * viewport.height as usize / PIXELS_PER_CLUSTER;
        let occluders = (0..self.draw_list.draws.len()).filter(|&draw| self.is_occluder(draw));
        let is_worth_it =
            numbering.total() >= least && occluders.map(|draw| numbering.of(draw).len()).sum::<usize>() >= least;
        if !is_worth_it || visibility.reset(viewport, numbering.total()).is_none() {
            return false;
        }

        order.sort(self.scene, self.view, self.draw_list, |draw| self.is_occluder(draw));
        for wave in order.waves(self.draw_list, WAVE_CLUSTERS) {
            let stage = GeometryStage { shader: &PositionsOnly(self.shader), occluders: Some(visibility), ..*self };
            binner.bin_in_pieces(pool, viewport, wave.len(), 1, |piece, scratch, bins| {
                dispatch!(self.instructions, simd => {
                    for run in &wave[piece] {
                        stage.bin_run(simd, run, numbering.of(run.draw()).start, scratch, bins);
                    }
                    bins.finish(simd);
                });
            });
            visibility.draw(pool, self.instructions, binner.bins());
        }
        visibility.finish(pool);
        true
    }

    /// Whether the draw with this index goes through the visibility buffer.
    #[inline]
    pub(super) fn is_occluder(&self, draw: usize) -> bool {
        self.draw_list.draws[draw].is_unsorted_triangles() && self.shader.is_occluder(draw)
    }

    /// Bins a run for the visibility buffer. The clusters of its draw are numbered from `first_number`.
    #[inline(never)]
    #[simd]
    fn bin_run<S: Simd>(
        &self,
        simd: S,
        run: &ClusterRun,
        first_number: usize,
        scratch: &mut PieceScratch,
        bins: &mut Bins,
    ) {
        let draw = &self.draw_list.draws[run.draw()];
        let (instance_index, range) = run.locate(self.draw_list);
        let instance = self.draw_list.instances[draw.instances.start + instance_index];
        let mesh = self.scene.mesh(draw.mesh).clusters(self.draw_list.variant);
        let clusters = &mesh.clusters[draw.clusters.clone()][range.clone()];
        let mesh_view = &draw.mesh_view(self.scene, self.view, instance);
        if clusters.len() >= MIN_TESTED_RUN && self.is_run_hidden(simd, clusters, mesh_view, scratch) {
            return;
        }

        let setup = self.shader.raster_setup(run.draw());
        self.begin_instance(simd, instance, &setup, mesh_view, bins);
        let instance_draw = InstanceDraw { draw: run.draw(), topology: draw.topology, setup, mesh, mesh_view };
        let first_number = first_number + instance_index * draw.clusters.len() + range.start;
        self.bin_instance(simd, &instance_draw, clusters, Some(first_number), scratch, bins);
    }

    /// Tests the box around the spheres of `clusters`.
    #[inline(always)]
    fn is_run_hidden<S: Simd>(
        &self,
        simd: S,
        clusters: &[Cluster],
        mesh_view: &MeshView,
        scratch: &mut PieceScratch,
    ) -> bool {
        let [min, max] = Sphere::bounding_box(clusters.iter().map(|cluster| cluster.sphere));
        // Allows for rounding, far from the mesh's origin.
        let margin = min.abs().max(max.abs()).max_element() * 1e-6;
        let mut corners = [f32x16::splat(simd, 0.0); 3];
        for (axis, coordinates) in corners.iter_mut().enumerate() {
            let ends = [min[axis] - margin, max[axis] + margin];
            *coordinates = f32x16::from_fn(simd, |lane| ends[lane >> axis & 1]);
        }

        let clip = Vec3x16::new(corners).transform_point(&mesh_view.mesh_to_clip);
        let needs_clipping = (self.frustum.outcodes(clip) & ClipPlane::OUTCODE_BITS).simd_ne(0).any_true();
        if needs_clipping || !(clip.x + clip.y + clip.z).is_finite().all_true() {
            return false;
        }
        self.frustum.project(clip, &mut scratch.screen, 0);
        self.occluders.is_some_and(|occluders| occluders.hides(simd, &scratch.screen, 1))
    }

    /// Bins the triangles that show of some `clusters` of one instance, which have these `numbers`.
    ///
    /// A cluster with few is not binned whole, since its varyings would take as much memory as if all showed. Those
    /// triangles are gathered, with others, into new clusters.
    #[inline(never)]
    #[simd]
    pub(super) fn bin_visible<S: Simd>(
        &self,
        simd: S,
        instance: &InstanceDraw,
        clusters: &[Cluster],
        numbers: Range<usize>,
        scratch: &mut PieceScratch,
        bins: &mut Bins,
    ) {
        let Some(visibility) = self.occluders else { return };
        // What shows needs no further test.
        let stage = GeometryStage { occluders: None, ..*self };
        let mut waiting = WaitingTriangles::default();
        for (cluster, number) in clusters.iter().zip(numbers) {
            let mut visible = visibility.visible_triangles(number);
            if visible == 0 {
                continue;
            }
            // The pieces of a clipped triangle do not know its ordinal.
            let containment = instance.mesh_view.containment(&cluster.sphere);
            if containment != Containment::Inside || visible.count_ones() as usize > GATHERED_TRIANGLES {
                stage.bin_gathered(simd, instance, &mut waiting, scratch, bins);
                stage.bin_cluster(simd, instance, cluster, containment, scratch, bins);
                continue;
            }
            while visible != 0 {
                if waiting.count == GATHERED_TRIANGLES {
                    stage.bin_gathered(simd, instance, &mut waiting, scratch, bins);
                }
                waiting.triangles[waiting.count] = instance.mesh.triangle(cluster, visible.trailing_zeros() as usize);
                waiting.count += 1;
                visible &= visible - 1;
            }
        }
        stage.bin_gathered(simd, instance, &mut waiting, scratch, bins);
    }

    /// Bins and removes the triangles that wait, which must need no clipping.
    #[inline(never)]
    #[simd]
    fn bin_gathered<S: Simd>(
        &self,
        simd: S,
        instance: &InstanceDraw,
        waiting: &mut WaitingTriangles,
        scratch: &mut PieceScratch,
        bins: &mut Bins,
    ) {
        let triangles = &waiting.triangles[..mem::take(&mut waiting.count)];
        if triangles.is_empty() {
            return;
        }
        let mut gathered = mem::take(&mut scratch.gathered);
        let cluster = gathered.gather(instance.mesh, triangles.iter().copied());
        self.bin_cluster(
            simd,
            &InstanceDraw { mesh: &gathered, ..*instance },
            &cluster,
            Containment::Inside,
            scratch,
            bins,
        );
        scratch.gathered = gathered;
    }
}

/// Triangles of one mesh that are to be gathered into a cluster.
#[derive(Default)]
struct WaitingTriangles {
    triangles: [[VertexAddress; 3]; GATHERED_TRIANGLES],
    count: usize,
}

/// Another shader's draws with no varyings. They all have one id, so that they share packets.
struct PositionsOnly<'a>(&'a dyn VertexShader);

impl VertexShader for PositionsOnly<'_> {
    fn raster_setup(&self, draw: usize) -> RasterSetup {
        let state = DrawState { varyings: 0, ..self.0.raster_setup(draw).state };
        RasterSetup { id: 0, state, packed_colors: 0 }
    }

    fn shade_vertices(&self, _: InstructionSet, _: &VertexInput, _: &mut [VaryingRow]) {}
}
