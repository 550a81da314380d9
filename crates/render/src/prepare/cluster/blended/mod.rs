//! The blended triangles of a mesh, and the depths by which a view sorts them.
//!
//! A triangle is sorted by the middle of its longest edge, which the two halves of a rectangle share. That errs where
//! triangles are large beside the gaps between them, so two common cases have exact rules: [`layers`] and [`shells`].

mod layers;
mod shells;

use std::sync::Arc;

use glam::{Vec3, Vec4};
use rastrum_raster::bin::Topology;
use rastrum_scene::AlphaMode;

use self::layers::{Layered, find_layers};
use self::shells::{ShellFace, find_shells};
use crate::math::sphere::Sphere;
use crate::prepare::cluster::layout::{ClusteredMesh, Part, VertexAddress};
use crate::prepare::materials::MaterialLibrary;

/// The most triangles that one view sorts, which bounds its time and its memory however many instances there are.
pub(crate) const MAX_SORTED_TRIANGLES: usize = 1 << 20;

/// More triangles than this are too small for the exact rules to show, and are not searched for layers or shells.
const MAX_SEARCHED_TRIANGLES: usize = 1 << 17;

/// The triangles of all of a mesh's blended parts.
pub(crate) struct BlendedTriangles {
    /// Part by part, in the file's order.
    pub triangles: Vec<BlendedTriangle>,
    /// How many parts they are of.
    pub part_count: usize,
    /// What each triangle is sorted by. It is empty if the mesh deforms. These, the layers and the shells are in the
    /// *unit space*, where the blended parts' bounding sphere is the unit sphere.
    sort_points: Vec<Vec3>,
    layers: Vec<Layered>,
    shells: Vec<ShellFace>,
    /// Around the blended parts. It is not kept up if the mesh deforms.
    sphere: Sphere,
}

#[derive(Clone, Copy)]
pub(crate) struct BlendedTriangle {
    pub corners: [VertexAddress; 3],
    /// An index into the mesh's parts.
    pub part: u32,
}

/// A triangle's place in the drawing order: far before near, then the back of a shell before its front, and then as
/// the file has them.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct TriangleKey(u64);

impl TriangleKey {
    const FRONT: u32 = 1 << 31;

    /// `nearness` rises towards the eye.
    #[inline]
    fn new(triangle: usize, nearness: f32, is_front: bool) -> Self {
        // The bits of a float are in its order once its sign is flipped, and the rest too if it is negative.
        let bits = if nearness.is_nan() { 0 } else { (nearness + 0.0).to_bits() };
        let ordered = bits ^ ((bits.cast_signed() >> 31).cast_unsigned() | 1 << 31);
        let side = if is_front { Self::FRONT } else { 0 };
        Self(u64::from(ordered) << 32 | u64::from(side | triangle as u32))
    }

    /// An index into [`BlendedTriangles::triangles`].
    #[inline]
    pub fn triangle(self) -> usize {
        (self.0 as u32 & !Self::FRONT) as usize
    }
}

impl Part {
    pub fn has_blended_triangles(&self, library: &MaterialLibrary) -> bool {
        self.topology == Topology::Triangle && library.material(self.material).alpha_mode == AlphaMode::Blend
    }
}

impl BlendedTriangles {
    /// Those of `mesh`, which keeps them; `None` if there are too many to sort, or their order never changes.
    pub fn of<'a>(mesh: &'a ClusteredMesh, library: &MaterialLibrary) -> Option<&'a Self> {
        mesh.blended.get_or_init(|| Self::new(mesh, library).map(Arc::new)).as_deref()
    }

    fn new(mesh: &ClusteredMesh, library: &MaterialLibrary) -> Option<Self> {
        let parts = mesh.parts.iter().zip(0..).filter(|(part, _)| part.has_blended_triangles(library));
        let all = parts.clone().flat_map(|(part, index)| {
            let corners = mesh.clusters[part.clusters.clone()].iter().flat_map(|cluster| mesh.triangles(cluster));
            corners.map(move |corners| BlendedTriangle { corners, part: index })
        });
        let triangles: Vec<_> = all.take(MAX_SORTED_TRIANGLES + 1).collect();
        if !(2..=MAX_SORTED_TRIANGLES).contains(&triangles.len()) {
            return None;
        }
        let sphere = Sphere::around(parts.clone().map(|(part, _)| part.sphere));
        let part_count = parts.count();
        let mut blended =
            Self { triangles, part_count, sort_points: Vec::new(), layers: Vec::new(), shells: Vec::new(), sphere };
        if mesh.deforms {
            return Some(blended);
        }

        let in_unit_space = |triangle: &BlendedTriangle| {
            triangle.corners.map(|corner| to_unit_space(sphere, mesh.position(corner).extend(1.0)).truncate())
        };
        let positions: Vec<[Vec3; 3]> = blended.triangles.iter().map(in_unit_space).collect();
        blended.sort_points = positions.iter().map(sort_point).collect();
        if positions.len() <= MAX_SEARCHED_TRIANGLES {
            blended.layers = find_layers(&positions);
            blended.shells = find_shells(&positions);
        }
        let is_one_rectangle =
            part_count == 1 && positions.len() == 2 && blended.sort_points[0] == blended.sort_points[1];
        (!is_one_rectangle || !blended.shells.is_empty()).then_some(blended)
    }

    /// Fills `keys`, one for each triangle. In the space of `mesh`, `eye` is the eye in homogeneous coordinates, and
    /// `backwards` is the unit vector along which depth falls fastest.
    pub fn write_keys(&self, mesh: &ClusteredMesh, eye: Vec4, backwards: Vec3, keys: &mut [TriangleKey]) {
        if mesh.deforms {
            for (index, (key, triangle)) in keys.iter_mut().zip(&self.triangles).enumerate() {
                let point = sort_point(&triangle.corners.map(|corner| mesh.position(corner)));
                *key = TriangleKey::new(index, point.dot(backwards), false);
            }
            return;
        }

        for (index, (key, point)) in keys.iter_mut().zip(&self.sort_points).enumerate() {
            *key = TriangleKey::new(index, point.dot(backwards), false);
        }
        let eye = to_unit_space(self.sphere, eye);
        for face in &self.shells {
            let own = self.sort_points[face.triangle].dot(backwards);
            let centre = face.centre.dot(backwards);
            let is_front = face.plane.dot(eye) > 0.0;
            let nearness = if is_front { own.max(centre) } else { own.min(centre) };
            keys[face.triangle] = TriangleKey::new(face.triangle, nearness, is_front);
        }
        for layered in &self.layers {
            let lift = if layered.plane.dot(eye) > 0.0 { layered.height } else { -layered.height };
            keys[layered.triangle] = TriangleKey::new(layered.triangle, layered.centre.dot(backwards) + lift, false);
        }
    }
}

/// A point in homogeneous coordinates, in the space where `sphere` is the unit sphere.
fn to_unit_space(sphere: Sphere, point: Vec4) -> Vec4 {
    if point.w == 0.0 {
        return point;
    }
    ((point.truncate() - sphere.centre) / sphere.radius.max(f32::MIN_POSITIVE)).extend(1.0)
}

/// The middle of the longest edge.
#[inline]
fn sort_point(&[a, b, c]: &[Vec3; 3]) -> Vec3 {
    let mut longest = [a, b];
    for edge in [[b, c], [c, a]] {
        if edge[0].distance_squared(edge[1]) > longest[0].distance_squared(longest[1]) {
            longest = edge;
        }
    }
    longest[0].midpoint(longest[1])
}

/// The unit normal, unless the triangle has no area.
fn face_normal(&[a, b, c]: &[Vec3; 3]) -> Option<Vec3> {
    (b - a).cross(c - a).try_normalize()
}

fn centroid(&[a, b, c]: &[Vec3; 3]) -> Vec3 {
    (a + b + c) / 3.0
}
