//! The list of what a frame draws: each part of each placed mesh that may be in view, in drawing order.

use std::ops::Range;

use glam::{Affine3A, DAffine3, DVec3, DVec4, Mat3A, Mat4, Vec3, Vec4};
use rastrum_raster::bin::Topology;
use rastrum_scene::AlphaMode;

use crate::Stage;
use crate::census::{Holder, Placed};
use crate::sphere::Sphere;
use crate::stage::Meshes;
use crate::view::View;

/// Lines and points are brought this much nearer, as a share of their distance, to win against the faces they lie on.
pub(crate) const LINE_LIFT: f64 = 2e-3;

/// Likewise for each layer of details.
const LAYER_LIFT: f64 = 2e-4;

/// One part of one placed mesh.
pub(crate) struct Draw {
    pub mesh: usize,
    pub holder: Holder,
    /// Draws that share this number, other than 0, cast no shadows on each other.
    pub union: u8,
    pub material: usize,
    pub shape: Topology,
    pub clusters: Range<usize>,
    pub placement: Placement,
    /// Solid draws come first, in the file's order; blended ones follow from far to near.
    order: (bool, f64, usize),
}

/// How a mesh lies in the view.
#[derive(Clone)]
pub(crate) struct Placement {
    /// To screen space before division.
    pub to_screen: Affine3A,
    pub to_view: Affine3A,
    /// To view space, at about the same length.
    pub normals_to_view: Mat3A,
    /// Whether that is at the very same length.
    pub is_rigid: bool,
    /// Whether the transform turns the mesh inside out.
    pub mirrored: bool,
    /// In the mesh's space; not finite if the mesh is squashed flat.
    pub eye: Vec3,
    /// The planes around the view, in the mesh's space, with unit normals that point inwards: each term of the four
    /// sides, and of the near and the far plane twice over.
    planes: [[Vec4; 4]; 2],
}

impl Placement {
    pub fn new(view: &View, to_view: DAffine3) -> Self {
        let to_screen = DAffine3::from_mat3(view.to_screen) * to_view;
        let [x, y, w] = [0, 1, 2].map(|row| to_screen.matrix3.row(row).extend(to_screen.translation[row]));
        let margin = view.margin();
        let planes = [
            x + w * margin,
            y + w * margin,
            w * (view.size.x + margin) - x,
            w * (view.size.y + margin) - y,
            w - DVec4::W * view.near,
            DVec4::W.with_w(view.far) - w,
        ];

        let [left, top, right, bottom, near, far] = planes.map(|plane| (plane / plane.truncate().length()).as_vec4());

        // Cofactors transform normals even when the mesh is squashed flat.
        let [a, b, c] = [to_view.matrix3.x_axis, to_view.matrix3.y_axis, to_view.matrix3.z_axis];
        let cofactors = [b.cross(c), c.cross(a), a.cross(b)];
        let mirrored = a.dot(cofactors[0]) < 0.0;
        let size = cofactors.iter().map(|axis| axis.length()).fold(f64::MIN_POSITIVE, f64::max);
        let [a, b, c] = cofactors.map(|axis| (axis / if mirrored { -size } else { size }).as_vec3a());
        let normals_to_view = Mat3A::from_cols(a, b, c);
        Self {
            to_screen: to_screen.as_affine3a(),
            to_view: to_view.as_affine3a(),
            normals_to_view,
            is_rigid: (normals_to_view.transpose() * normals_to_view).abs_diff_eq(Mat3A::IDENTITY, 1e-5),
            mirrored,
            eye: to_view.inverse().translation.as_vec3(),
            planes: [[left, top, right, bottom], [near, far, near, far]].map(|planes| {
                let Mat4 { x_axis, y_axis, z_axis, w_axis } =
                    Mat4::from_cols_array_2d(&planes.map(Vec4::into)).transpose();
                [x_axis, y_axis, z_axis, w_axis]
            }),
        }
    }

    /// Whether nothing within `sphere` can be in view.
    pub fn excludes(&self, sphere: &Sphere) -> bool {
        self.sight_of(sphere) == Sight::None
    }

    #[inline(always)]
    pub fn sight_of(&self, &Sphere { centre, radius }: &Sphere) -> Sight {
        // The second term allows for rounding, far from the mesh's origin.
        let reach = Vec4::splat(radius + centre.abs().max_element() * 1e-6);
        let [first, second] = self.planes.map(|[x, y, z, w]| x * centre.x + y * centre.y + z * centre.z + w);
        if (first.cmplt(-reach) | second.cmplt(-reach)).any() {
            Sight::None
        } else if (first.cmpgt(reach * 1.5) & second.cmpgt(reach * 1.5)).all() {
            Sight::Whole
        } else {
            Sight::Part
        }
    }
}

/// How much of a sphere is in view. If in doubt, a part.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Sight {
    None,
    Part,
    Whole,
}

/// Replaces the contents of `draws`.
pub(crate) fn list_draws<'a>(
    stage: &Stage,
    meshes: Meshes,
    view: &View,
    placed: impl Iterator<Item = &'a Placed>,
    draws: &mut Vec<Draw>,
) {
    draws.clear();
    for &Placed { mesh, to_view, holder } in placed {
        let node = if let Holder::Node(node) = holder { Some(&stage.scene().nodes[node]) } else { None };
        let union = node.and_then(|node| node.shadow_group.checked_sub(1)).map_or(0, |number| (number % 255) as u8 + 1);
        let is_behind = node.is_some_and(|node| node.sorts_behind);
        let faces = Placement::new(view, to_view);
        for part in meshes[mesh].parts.iter().filter(|part| !faces.excludes(&part.sphere)) {
            let lift = if part.shape == Topology::Triangle {
                LAYER_LIFT * f64::from(stage.material(part.material).decal_layer)
            } else {
                LINE_LIFT
            };
            let placement = if lift == 0.0 {
                faces.clone()
            } else {
                Placement::new(view, DAffine3::from_scale(DVec3::splat(1.0 - lift * view.closeness)) * to_view)
            };
            let blended = stage.material(part.material).alpha_mode == AlphaMode::Blend;
            let nearness = match (blended, is_behind) {
                (false, _) => 0.0,
                (true, true) => f64::NEG_INFINITY,
                (true, false) => to_view.transform_point3(part.sphere.centre.as_dvec3()).z,
            };
            let (material, shape, clusters) = (part.material, part.shape, part.clusters.clone());
            draws.push(Draw {
                mesh,
                holder,
                union,
                material,
                shape,
                clusters,
                placement,
                order: (blended, nearness, draws.len()),
            });
        }
    }
    // The last key makes this stable without the memory that a stable sort allocates.
    draws.sort_unstable_by(|Draw { order: a, .. }, Draw { order: b, .. }| {
        a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)).then(a.2.cmp(&b.2))
    });
}
