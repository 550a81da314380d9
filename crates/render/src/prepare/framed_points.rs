//! The vertices that a default view must take in, and sweeps over them that skip the instances that cannot matter.

use glam::{DAffine3, DVec3, Vec3A};
use rastrum_scene::{Bounds, Mesh, PlacedShape, Pose, Scene, Shaper, Splats};

use crate::prepare::cloud_framing::{exclude_outliers, for_each_splat_tip};

/// Some measure of a set of points, which grows as they are added.
pub(super) trait Extent {
    /// Whether only the least and the greatest coordinate on each axis count.
    const IS_BOX: bool = false;

    fn add(&mut self, point: DVec3);

    /// Whether no point within `bounds` could change it.
    fn holds(&self, bounds: Bounds) -> bool;
}

/// The vertices that count for framing. They are worked out anew for each sweep over them, which takes the memory of one
/// mesh and not of every moment's scene.
pub(super) struct FramedPoints {
    /// One for each of the scene's meshes.
    meshes: Vec<FramedMesh>,
    pose: Pose,
    shaper: Shaper,
}

struct FramedMesh {
    /// For each vertex.
    is_framed: Vec<bool>,
    /// The box around the framed vertices at rest; `None` if there are none, or if splats reach beyond them.
    bounds: Option<Bounds>,
}

impl FramedPoints {
    pub fn new(scene: &Scene) -> Self {
        let meshes = scene.meshes.iter().map(|mesh| FramedMesh::new(mesh, scene.environment.is_world)).collect();
        Self { meshes, pose: Pose::default(), shaper: Shaper::default() }
    }

    /// Makes `extent` what it would be with each finite point at each of `times` added, in world space.
    pub fn sweep(&mut self, scene: &Scene, times: &[f64], extent: &mut impl Extent) {
        for &time in times {
            self.pose.update(scene, time);
            scene.for_each_shape_in(&mut self.shaper, &self.pose, |shape| {
                self.meshes[shape.mesh].add_instance(&scene.meshes[shape.mesh], &shape, extent);
            });
        }
    }
}

impl FramedMesh {
    /// A world's meshes of lone points do not count: they are markers, and are often parked far away. Nor do a point
    /// cloud's outliers.
    fn new(mesh: &Mesh, is_world: bool) -> Self {
        let mut is_framed = vec![false; mesh.positions.len()];
        let has_only_points = mesh.polygons.corners().len() == mesh.polygons.len();
        if !(is_world && has_only_points) {
            for &vertex in mesh.polygons.corners() {
                is_framed[vertex as usize] = true;
            }
        }
        if has_only_points {
            exclude_outliers(mesh, &mut is_framed);
        }

        let mut min = Vec3A::INFINITY;
        let mut max = Vec3A::NEG_INFINITY;
        for (&position, &is_framed) in mesh.positions.iter().zip(&is_framed) {
            let position = Vec3A::from(position);
            if is_framed && position.is_finite() {
                min = min.min(position);
                max = max.max(position);
            }
        }
        let has_box = min.is_finite() && !mesh.extensions.contains::<Splats>();
        Self { is_framed, bounds: has_box.then(|| Bounds { min: min.as_dvec3(), max: max.as_dvec3() }) }
    }

    fn add_instance<E: Extent>(&self, mesh: &Mesh, shape: &PlacedShape, extent: &mut E) {
        let is_at_rest = std::ptr::eq(shape.positions, &*mesh.positions);
        if is_at_rest && let Some(placed) = self.placed_bounds(&shape.to_world) {
            if extent.holds(placed) {
                return;
            }
            if E::IS_BOX && keeps_axes(&shape.to_world) {
                extent.add(placed.min);
                extent.add(placed.max);
                return;
            }
        }
        for (point, &is_framed) in shape.world_positions().zip(&self.is_framed) {
            if is_framed && point.is_finite() {
                extent.add(point);
            }
        }
        for_each_splat_tip(mesh, shape, &self.is_framed, |tip| extent.add(tip));
    }

    /// A box that holds every vertex after `to_world`. Rounding is monotonic, so it needs no margin.
    fn placed_bounds(&self, to_world: &DAffine3) -> Option<Bounds> {
        let corners = self.bounds?.corners().map(|corner| to_world.transform_point3(corner));
        Bounds::around(corners).filter(|_| corners.iter().all(|corner| corner.is_finite()))
    }
}

/// Whether each coordinate after `transform` depends on only one before it, so that a tight box stays tight.
fn keeps_axes(transform: &DAffine3) -> bool {
    (0..3).all(|row| transform.matrix3.row(row).cmpne(DVec3::ZERO).bitmask().count_ones() <= 1)
}
