//! The way of large point clouds to the bins: the points that may show are found first, and only those are gathered
//! into clusters.

use std::mem;
use std::ops::Range;

use fearless_simd::{f32x16, prelude::*};
use fearless_simd_macros::simd;
use glam::{Affine3A, Vec3};
use rastrum_pool::ThreadPool;
use rastrum_raster::bin::{Bins, CLUSTER_VERTICES, ScreenCluster, Topology};
use rastrum_raster::points::PointPass;
use rastrum_raster::simd::{LANES, prefetch_at};
use rastrum_raster::{Viewport, dispatch};
use rastrum_scene::Mesh;

use crate::cull::mesh_view::Containment;
use crate::geometry::binner::PieceScratch;
use crate::geometry::frustum::Frustum;
use crate::geometry::transform::{GeometryStage, InstanceDraw};
use crate::geometry::visible_points::{PointCluster, VisiblePoints};
use crate::math::vector::Vec3x16;

impl GeometryStage<'_> {
    /// Whether the draw with this index is of a large cloud.
    #[inline]
    pub(super) fn is_cloud(&self, draw: usize) -> bool {
        let draw = &self.draw_list.draws[draw];
        draw.topology == Topology::Point && self.scene.mesh(draw.mesh).clusters(self.draw_list.variant).is_cloud
    }

    /// Adds to `visible` the points that may show of the cloud that is the draw with this `index`, which must follow
    /// those added before. Returns how many clusters they fill.
    pub(super) fn cull_cloud(
        &self,
        index: usize,
        pool: &ThreadPool,
        viewport: Viewport,
        visible: &mut VisiblePoints,
    ) -> usize {
        let Self { instructions, ref frustum, .. } = *self;
        let draw = &self.draw_list.draws[index];
        let width = self.shader.raster_setup(index).state.line_width;
        let pass = PointPass { pool, instructions, viewport, width, occludes: self.shader.is_occluder(index) };
        let positions = &self.scene.mesh(draw.mesh).mesh().positions;

        let VisiblePoints { culler, points, clusters } = visible;
        let first_cluster = clusters.len();
        for instance in draw.instances.clone() {
            let mesh_to_clip = &draw.mesh_view(self.scene, self.view, self.draw_list.instances[instance]).mesh_to_clip;
            let project_range = |range: Range<usize>, screen: &mut [ScreenCluster]| {
                dispatch!(instructions, simd => project(simd, &positions[range], mesh_to_clip, frustum, screen));
            };
            let first_point = points.len();
            culler.cull(pass, positions.len(), &project_range, points);
            for start in (first_point..points.len()).step_by(CLUSTER_VERTICES) {
                let points = start..points.len().min(start + CLUSTER_VERTICES);
                clusters.push(PointCluster { draw: index, instance, points });
            }
        }
        clusters.len() - first_cluster
    }

    /// Bins some of the `clusters` that [`cull_cloud`](Self::cull_cloud) found for the draw with this `index`.
    #[inline(never)]
    #[simd]
    pub(super) fn bin_cloud<S: Simd>(
        &self,
        simd: S,
        index: usize,
        visible: &VisiblePoints,
        clusters: Range<usize>,
        scratch: &mut PieceScratch,
        bins: &mut Bins,
    ) {
        let draw = &self.draw_list.draws[index];
        let setup = self.shader.raster_setup(index);
        let bound = self.scene.mesh(draw.mesh);

        let mut gathered = mem::take(&mut scratch.gathered);
        for run in visible.clusters_of(index)[clusters].chunk_by(|a, b| a.instance == b.instance) {
            let instance = self.draw_list.instances[run[0].instance];
            let mesh_view = &draw.mesh_view(self.scene, self.view, instance);
            self.begin_instance(simd, instance, &setup, mesh_view, bins);
            for PointCluster { points, .. } in run {
                let next_points = visible.points[points.end..].iter().take(CLUSTER_VERTICES);
                prefetch_vertices(simd, bound.mesh(), next_points);
                let points = &visible.points[points.clone()];
                let cluster = gathered.gather_points(bound.mesh(), self.draw_list.variant, points);
                let instance =
                    InstanceDraw { draw: index, topology: Topology::Point, setup, mesh: &gathered, mesh_view };
                self.bin_cluster(simd, &instance, &cluster, Containment::Inside, scratch, bins);
            }
        }
        scratch.gathered = gathered;
    }
}

/// Asks for the `vertices` of `cloud` to be brought into the cache. Each of an unordered cloud's is on a line of its own.
#[inline(always)]
fn prefetch_vertices<'a, S: Simd>(simd: S, cloud: &Mesh, vertices: impl Iterator<Item = &'a u32>) {
    for &vertex in vertices {
        let vertex = vertex as usize;
        prefetch_at(simd, &cloud.positions[vertex]);
        if let Some(normal) = cloud.normals.get(vertex) {
            prefetch_at(simd, normal);
        }
        if let Some(color) = cloud.colors.get(vertex) {
            prefetch_at(simd, color);
        }
    }
}

/// Fills `screen` with `positions`, exactly as their clusters would be projected. Those outside `frustum` are unusable.
#[simd]
fn project<S: Simd>(
    simd: S,
    positions: &[Vec3],
    mesh_to_clip: &Affine3A,
    frustum: &Frustum,
    screen: &mut [ScreenCluster],
) {
    let (full_chunks, rest) = positions.as_chunks::<LANES>();
    let mut last_chunk = [Vec3::ZERO; LANES];
    last_chunk[..rest.len()].copy_from_slice(rest);

    for chunk in 0..positions.len().div_ceil(LANES) {
        let points = full_chunks.get(chunk).unwrap_or(&last_chunk);
        let x = f32x16::from_fn(simd, |lane| points[lane].x);
        let y = f32x16::from_fn(simd, |lane| points[lane].y);
        let z = f32x16::from_fn(simd, |lane| points[lane].z);
        let mut clip = Vec3x16::new([x, y, z]).transform_point(mesh_to_clip);
        clip.z = frustum.outcodes(clip).simd_eq(0).select(clip.z, f32x16::splat(simd, f32::NAN));
        frustum.project(clip, &mut screen[chunk * LANES / CLUSTER_VERTICES], chunk % (CLUSTER_VERTICES / LANES));
    }
}
