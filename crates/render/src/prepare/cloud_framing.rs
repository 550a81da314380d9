//! What a view of a point cloud takes in: not its few far outliers, and the whole of each splat of a sparse cloud.

use glam::{DVec3, Vec3, Vec3A};
use rastrum_scene::{Mesh, PlacedShape, Splats};

/// The largest share of a cloud's points that may be outliers. Its core lacks this share at each end of each axis.
const OUTLIER_SHARE: f64 = 0.02;
/// The same for a cloud of splats, in which training scatters the sky and stray splats far and wide.
const SPLAT_OUTLIER_SHARE: f64 = 0.05;
/// An outlier is farther from the core than this many of the core's diagonals.
const OUTLIER_DIAGONALS: f32 = 1.5;
/// The core is estimated from about this many points.
const SAMPLE_SIZE: usize = 1 << 14;

/// Clears `is_framed` for the vertices of `cloud` that lie far from the rest, if those are few.
pub(super) fn exclude_outliers(cloud: &Mesh, is_framed: &mut [bool]) {
    let share = if cloud.extensions.contains::<Splats>() { SPLAT_OUTLIER_SHARE } else { OUTLIER_SHARE };
    let Some(core) = Core::of(cloud, share) else { return };
    let points = cloud.polygons.corners();
    let outliers = points.iter().filter(|&&vertex| core.is_far_from(cloud.positions[vertex as usize]));
    let outliers: Vec<_> = outliers.collect();
    if outliers.len() as f64 <= share * points.len() as f64 {
        for &vertex in outliers {
            is_framed[vertex as usize] = false;
        }
    }
}

/// Calls `visit` with the ends of the axes of each framed splat, in world space, if `mesh` is a sparse cloud of them. A
/// dense cloud is framed by its centres alone, since a few of its splats are often huge.
pub(super) fn for_each_splat_tip(mesh: &Mesh, shape: &PlacedShape, is_framed: &[bool], mut visit: impl FnMut(DVec3)) {
    let Some(splats) = mesh.extensions.get::<Splats>().filter(|splats| splats.is_sparse()) else { return };
    for (vertex, splat) in splats.0.iter().enumerate().filter(|&(vertex, _)| is_framed[vertex]) {
        for axis in splat.semi_axes().into_iter().flatten() {
            for offset in [axis, -axis] {
                let tip = shape.to_world.transform_point3((shape.positions[vertex] + offset).as_dvec3());
                if tip.is_finite() {
                    visit(tip);
                }
            }
        }
    }
}

/// The box around the bulk of a cloud.
struct Core {
    min: Vec3,
    max: Vec3,
}

impl Core {
    /// The box that leaves out `share` of the points at each end of each axis. `None` if that is no point at all, or if
    /// the box has no size to measure distances by.
    fn of(cloud: &Mesh, share: f64) -> Option<Self> {
        let points = cloud.polygons.corners();
        let sampled = points.iter().step_by(points.len() / SAMPLE_SIZE + 1);
        let mut sample: Vec<Vec3> = sampled.map(|&vertex| cloud.positions[vertex as usize]).collect();
        sample.retain(|position| position.is_finite());
        let trimmed = (share * sample.len() as f64) as usize;
        if trimmed == 0 {
            return None;
        }
        let last_kept = sample.len() - 1 - trimmed;
        let mut box_corner = |rank: usize| {
            let coordinate = |axis| sample.select_nth_unstable_by(rank, |a, b| a[axis].total_cmp(&b[axis])).1[axis];
            Vec3::from([0_usize, 1, 2].map(coordinate))
        };
        let core = Self { min: box_corner(trimmed), max: box_corner(last_kept) };
        (core.min != core.max).then_some(core)
    }

    #[inline]
    fn is_far_from(&self, point: Vec3) -> bool {
        let [point, min, max] = [point, self.min, self.max].map(Vec3A::from);
        let offset = point - point.max(min).min(max);
        let limit = OUTLIER_DIAGONALS * self.min.distance(self.max);
        // Few points are even half as far along any axis, so the rest need no square root.
        offset.abs().cmpgt(Vec3A::splat(limit / 2.0)).any() && Vec3::from(offset).length() > limit
    }
}
