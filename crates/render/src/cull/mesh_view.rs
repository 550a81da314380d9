//! A view as one instance sees it: the matrices for its vertices, and the frustum in its own space for its clusters.

use glam::{Affine3A, DAffine3, DMat3, DVec4, Mat3A, Mat4, Vec3, Vec4};

use crate::camera::view::View;
use crate::cull::planes::FrustumPlanes;
use crate::math::sphere::Sphere;

/// How many radii from every plane a sphere must be to skip clipping. It is generous, since doubt costs only a test.
const INSIDE_MARGIN: f32 = 1.5;

/// The transforms of one instance. They are composed in `f64` and rounded once, so that a small model far from the
/// origin keeps its detail.
#[derive(Clone)]
pub(crate) struct MeshView {
    pub mesh_to_clip: Affine3A,
    pub mesh_to_view: Affine3A,
    /// Takes normals to view space, at about the same length.
    pub normal_matrix: Mat3A,
    /// Whether [`normal_matrix`](Self::normal_matrix) keeps lengths, so that normals need no normalising.
    pub keeps_normal_lengths: bool,
    /// Whether [`mesh_to_clip`](Self::mesh_to_clip) reverses the winding of triangles.
    pub is_mirrored: bool,
    /// In the mesh's space; see [`View::eye_in`].
    pub eye: Vec4,
    side_planes: FourPlanes,
    /// The near and the far plane, twice over.
    depth_planes: FourPlanes,
}

/// How a bounding sphere lies in the frustum.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Containment {
    Outside,
    /// Also the answer in any doubt.
    Intersecting,
    Inside,
}

/// Four planes, transposed so that a point is tested against all of them at once.
#[derive(Clone, Copy)]
struct FourPlanes(Mat4);

impl FourPlanes {
    #[inline]
    fn new(planes: [DVec4; 4]) -> Self {
        let [a, b, c, d] = planes.map(|plane| plane.as_vec4());
        Self(Mat4::from_cols(a, b, c, d).transpose())
    }

    #[inline(always)]
    fn signed_distances(&self, point: Vec3) -> Vec4 {
        self.0.x_axis * point.x + self.0.y_axis * point.y + self.0.z_axis * point.z + self.0.w_axis
    }
}

impl MeshView {
    pub fn new(view: &View, mesh_to_view: DAffine3) -> Self {
        let mesh_to_clip = view.view_to_clip * mesh_to_view;
        let FrustumPlanes([left, top, right, bottom, near, far]) = FrustumPlanes::new(view, &mesh_to_clip);

        // Unlike the inverse transpose, the cofactor matrix transforms normals even when the mesh is squashed flat.
        let DMat3 { x_axis, y_axis, z_axis } = mesh_to_view.matrix3;
        let cofactors = [y_axis.cross(z_axis), z_axis.cross(x_axis), x_axis.cross(y_axis)];
        let is_mirrored = x_axis.dot(cofactors[0]) < 0.0;
        let longest = cofactors.iter().map(|column| column.length()).fold(f64::MIN_POSITIVE, f64::max);
        let scale = if is_mirrored { -longest } else { longest };
        let [x_axis, y_axis, z_axis] = cofactors.map(|column| (column / scale).as_vec3a());
        let normal_matrix = Mat3A::from_cols(x_axis, y_axis, z_axis);

        Self {
            mesh_to_clip: mesh_to_clip.as_affine3a(),
            mesh_to_view: mesh_to_view.as_affine3a(),
            normal_matrix,
            keeps_normal_lengths: (normal_matrix.transpose() * normal_matrix).abs_diff_eq(Mat3A::IDENTITY, 1e-5),
            is_mirrored: is_mirrored != view.is_mirrored(),
            eye: view.eye_in(&mesh_to_view).as_vec4(),
            side_planes: FourPlanes::new([left, top, right, bottom]),
            depth_planes: FourPlanes::new([near, far, near, far]),
        }
    }

    /// How a sphere in the mesh's space lies in the frustum.
    #[inline(always)]
    pub fn containment(&self, sphere: &Sphere) -> Containment {
        // The second term allows for rounding, far from the mesh's origin.
        let reach = Vec4::splat(sphere.radius + sphere.centre.abs().max_element() * 1e-6);
        let sides = self.side_planes.signed_distances(sphere.centre);
        let depths = self.depth_planes.signed_distances(sphere.centre);
        if (sides.cmplt(-reach) | depths.cmplt(-reach)).any() {
            Containment::Outside
        } else if (sides.cmpgt(reach * INSIDE_MARGIN) & depths.cmpgt(reach * INSIDE_MARGIN)).all() {
            Containment::Inside
        } else {
            Containment::Intersecting
        }
    }
}
