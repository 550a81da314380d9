//! Cutting polygons into triangles.
//!
//! Nearly every polygon is a fan from its first corner. The rest are projected onto a plane for ear clipping. All sums
//! are `f64` and relative to the first corner, where no `f32` input overflows or vanishes, and there is no tolerance
//! that would tie the result to a scale.

use glam::{DVec2, DVec3, Vec3};

use super::ear_clipping::EarClipper;

/// The unit normal of a polygon by Newell's method, or zero if it has no area or a corner is not finite.
pub fn polygon_normal(positions: &[Vec3], corners: &[u32]) -> Vec3 {
    fan_normals(positions, corners).sum::<DVec3>().normalize_or_zero().as_vec3()
}

/// Cuts polygons into triangles, reusing its memory from one to the next.
#[derive(Clone, Debug, Default)]
pub struct Triangulator {
    triangles: Vec<[u32; 3]>,
    ear_clipper: EarClipper,
}

impl Triangulator {
    /// The triangles of a polygon, as indices into `corners`, wound as it is.
    ///
    /// There are always two fewer than corners. Those of an outline that crosses itself may overlap.
    pub fn triangulate(&mut self, positions: &[Vec3], corners: &[u32]) -> &[[u32; 3]] {
        self.triangles.clear();
        if corners.len() > 3 {
            let normal: DVec3 = fan_normals(positions, corners).sum();
            let fan_folds_over = fan_normals(positions, corners).any(|part| part.dot(normal) < 0.0);
            if normal.is_finite() && fan_folds_over {
                self.ear_clipper.triangulate(project(positions, corners, normal), &mut self.triangles);
                return &self.triangles;
            }
        }
        self.triangles.extend((2..corners.len() as u32).map(|i| [0, i - 1, i]));
        &self.triangles
    }
}

/// The normal of each triangle of the fan from the first corner, as long as twice its area.
fn fan_normals(positions: &[Vec3], corners: &[u32]) -> impl Iterator<Item = DVec3> {
    let spoke = move |i: usize| positions[corners[i] as usize].as_dvec3() - positions[corners[0] as usize].as_dvec3();
    (2..corners.len()).map(move |i| spoke(i - 1).cross(spoke(i)))
}

/// A polygon as a counter-clockwise outline that starts at the origin. The axis nearest to `normal` is dropped, which,
/// unlike a rotation, rounds nothing.
fn project(positions: &[Vec3], corners: &[u32], normal: DVec3) -> impl ExactSizeIterator<Item = DVec2> {
    let axis = normal.abs().max_position();
    let u_axis = (axis + 1) % 3;
    let v_axis = (axis + 2) % 3;
    let origin = positions[corners[0] as usize].as_dvec3();
    corners.iter().map(move |&vertex| {
        let offset = positions[vertex as usize].as_dvec3() - origin;
        DVec2::new(offset[u_axis], offset[v_axis] * normal[axis].signum())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    const L_SHAPE: [[f32; 2]; 6] = [[0., 0.], [2., 0.], [2., 1.], [1., 1.], [1., 2.], [0., 2.]];

    fn flat(outline: &[[f32; 2]]) -> Vec<Vec3> {
        outline.iter().map(|&[x, y]| Vec3::new(x, y, 0.0)).collect()
    }

    /// The triangles cover the polygon exactly if none is wound against it.
    fn assert_covered(positions: &[Vec3]) {
        let corners: Vec<u32> = (0..positions.len() as u32).collect();
        let normal = polygon_normal(positions, &corners);
        assert!(normal.is_normalized());
        let triangles = Triangulator::default().triangulate(positions, &corners).to_vec();
        assert_eq!(triangles.len(), corners.len() - 2);
        for triangle in triangles {
            assert!(polygon_normal(positions, &triangle).dot(normal) >= 0.0, "{triangle:?} is turned over");
        }
    }

    fn assert_covered_from_every_corner(mut positions: Vec<Vec3>) {
        for _ in 0..2 {
            for _ in 0..positions.len() {
                assert_covered(&positions);
                positions.rotate_left(1);
            }
            positions.reverse();
        }
    }

    #[test]
    fn a_convex_polygon_is_a_fan() {
        let positions = flat(&[[0., 0.], [2., 0.], [3., 1.], [1., 2.], [-1., 1.]]);
        let mut triangulator = Triangulator::default();
        assert_eq!(triangulator.triangulate(&positions, &[4, 3, 2, 1, 0]), [[0, 1, 2], [0, 2, 3], [0, 3, 4]]);
        assert!(triangulator.triangulate(&positions, &[0, 1]).is_empty());
    }

    #[test]
    fn a_concave_polygon_is_covered_at_any_scale_and_in_any_plane() {
        for scale in [1e-30, 1.0, 1e30] {
            assert_covered_from_every_corner(L_SHAPE.map(|[x, y]| Vec3::new(x, y, 0.0) * scale).to_vec());
            assert_covered_from_every_corner(L_SHAPE.map(|[x, y]| Vec3::new(x, x - y, y) * scale).to_vec());
        }
    }

    #[test]
    fn repeated_corners_and_bridged_holes_are_covered() {
        assert_covered_from_every_corner(flat(&L_SHAPE).into_iter().flat_map(|at| [at, at]).collect());
        let outer = [[0., 0.], [3., 0.], [3., 3.], [0., 3.], [0., 0.]];
        let hole = [[1., 1.], [1., 2.], [2., 2.], [2., 1.], [1., 1.]];
        assert_covered_from_every_corner(flat(&[outer, hole].concat()));
    }

    #[test]
    fn outlines_of_100_000_corners_are_covered() {
        let polar = |angle: f32, radius: f32| Vec3::new(angle.cos(), angle.sin(), 0.0) * radius;
        let star = (0..100_000).map(|i| polar(i as f32 * 6.283e-5, 1.0 + (i % 2) as f32));
        assert_covered(&star.collect::<Vec<_>>());

        let arm = |offset: f32| (0..50_000).map(move |i| polar(i as f32 * 0.01, i as f32 * 0.01 + offset));
        assert_covered(&arm(4.0).chain(arm(1.0).rev()).collect::<Vec<_>>());

        let teeth = (0..100_000).map(|i| [(i / 2) as f32, [1., 9., 9., 1.][i % 4]]);
        assert_covered(&flat(&teeth.chain([[49_999., 0.], [0., 0.]]).collect::<Vec<_>>()));
    }

    #[test]
    fn tangled_and_degenerate_outlines_still_give_every_triangle() {
        let scatter = |i: u32| Vec3::new((i * 7919 % 1009) as f32, (i * i % 997) as f32, 0.0);
        let tangle: Vec<_> = (0..20_000).map(scatter).collect();
        for positions in [tangle, vec![Vec3::ONE; 9], vec![Vec3::NAN; 9], vec![Vec3::INFINITY; 9]] {
            let corners: Vec<u32> = (0..positions.len() as u32).collect();
            assert_eq!(Triangulator::default().triangulate(&positions, &corners).len(), corners.len() - 2);
        }
        assert_eq!(polygon_normal(&[Vec3::X, Vec3::Y, Vec3::NAN], &[0, 1, 2]), Vec3::ZERO);
        assert_eq!(polygon_normal(&[], &[]), Vec3::ZERO);
    }
}
