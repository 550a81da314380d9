//! The blended triangles of each instance in a view, from far to near.
//!
//! The order is found afresh for each frame, from keys that are all different, so it depends on nothing but the view.

use std::mem;
use std::ops::Range;

use rastrum_pool::ThreadPool;

use crate::camera::view::View;
use crate::math::sphere::Sphere;
use crate::prepare::cluster::blended::{BlendedTriangles, MAX_SORTED_TRIANGLES, TriangleKey};
use crate::prepare::cluster::variant::MeshVariant;
use crate::prepare::posed::{Instance, PosedScene};

/// Fewer triangles are not worth waking another thread for.
const MIN_TRIANGLES_PER_JOB: usize = 2048;
const MAX_JOBS: usize = 32;

/// How often an instance's order may pass from one part to another, however few triangles it has.
const FREE_PART_CHANGES: usize = 512;

/// Beyond that, it does so at most once for so many triangles. Each change costs as much as a full cluster.
const TRIANGLES_PER_PART_CHANGE: usize = 16;

/// The sorted triangles of one view. Its memory is reused from frame to frame.
#[derive(Default)]
pub(crate) struct TriangleOrder {
    instances: Vec<SortedInstance>,
    /// The sort keys of each instance's triangles, in the order of `instances`.
    keys: Vec<TriangleKey>,
}

/// An instance whose blended triangles are sorted.
pub(crate) struct SortedInstance {
    pub instance: Instance,
    /// Around those triangles, in the mesh's space.
    pub sphere: Sphere,
    /// Indices into [`TriangleOrder::keys`].
    keys: Range<usize>,
}

/// Consecutive instances for one thread to sort.
struct SortJob<'a> {
    instances: &'a [SortedInstance],
    keys: &'a mut [TriangleKey],
}

impl TriangleOrder {
    pub(super) fn clear(&mut self) {
        self.instances.clear();
    }

    /// Adds an instance of `count` triangles and returns its index, unless that would make too many.
    pub(super) fn add(&mut self, instance: Instance, sphere: Sphere, count: usize) -> Option<usize> {
        let start = self.triangle_count();
        (start + count <= MAX_SORTED_TRIANGLES).then(|| {
            self.instances.push(SortedInstance { instance, sphere, keys: start..start + count });
            self.instances.len() - 1
        })
    }

    /// Sorts the triangles of each instance that has been added.
    pub(super) fn sort(&mut self, scene: &PosedScene, view: &View, variant: MeshVariant, pool: &ThreadPool) {
        let total = self.triangle_count();
        self.keys.resize(total, TriangleKey::default());
        if total == 0 {
            return;
        }
        let share = total.div_ceil(MAX_JOBS).max(MIN_TRIANGLES_PER_JOB);
        let mut rest = SortJob { instances: &self.instances, keys: &mut self.keys };
        let jobs: [SortJob; MAX_JOBS] = std::array::from_fn(|_| rest.split_off_front(share));
        let job_count = jobs.partition_point(|job| !job.instances.is_empty());
        pool.for_each(jobs.into_iter().take(job_count), |_, job| job.run(scene, view, variant));
    }

    /// The instance with this index, and its triangles in drawing order.
    pub fn get(&self, index: usize) -> (&SortedInstance, &[TriangleKey]) {
        let sorted = &self.instances[index];
        (sorted, &self.keys[sorted.keys.clone()])
    }

    fn triangle_count(&self) -> usize {
        self.instances.last().map_or(0, |last| last.keys.end)
    }
}

impl SortJob<'_> {
    /// Takes the fewest first instances that have `count` triangles, or all if there are not so many.
    fn split_off_front(&mut self, count: usize) -> Self {
        let start = self.instances.first().map_or(0, |first| first.keys.start);
        let (instances, later_instances) =
            self.instances.split_at(self.instances.partition_point(|sorted| sorted.keys.start < start + count));
        let key_count = instances.last().map_or(0, |last| last.keys.end - start);
        let (keys, later_keys) = mem::take(&mut self.keys).split_at_mut(key_count);
        *self = Self { instances: later_instances, keys: later_keys };
        Self { instances, keys }
    }

    fn run(self, scene: &PosedScene, view: &View, variant: MeshVariant) {
        let mut later_keys = self.keys;
        for sorted in self.instances {
            let keys;
            (keys, later_keys) = later_keys.split_at_mut(sorted.keys.len());
            let bound = scene.mesh(sorted.instance.mesh);
            let mesh = bound.clusters(variant);
            let Some(blended) = BlendedTriangles::of(mesh, bound.library()) else { continue };

            let mesh_to_view = view.world_to_view * *scene.mesh_to_world(sorted.instance);
            let backwards = mesh_to_view.matrix3.row(2).normalize_or_zero().as_vec3();
            blended.write_keys(mesh, view.eye_in(&mesh_to_view).as_vec4(), backwards, keys);
            keys.sort_unstable();
            if blended.part_count > 1 {
                limit_part_changes(blended, keys);
            }
        }
    }
}

/// Groups triangles of about one depth by their parts, if the exact order passes too often from part to part, as it
/// does where two materials lie side by side.
fn limit_part_changes(blended: &BlendedTriangles, keys: &mut [TriangleKey]) {
    let part = |key: &TriangleKey| blended.triangles[key.triangle()].part;
    let changes = keys.chunk_by(|a, b| part(a) == part(b)).count();
    if changes > FREE_PART_CHANGES + keys.len() / TRIANGLES_PER_PART_CHANGE {
        for slice in keys.chunks_mut(blended.part_count * TRIANGLES_PER_PART_CHANGE) {
            slice.sort_unstable_by_key(|key| (part(key), *key));
        }
    }
}
