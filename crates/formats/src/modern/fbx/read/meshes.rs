//! From FBX's meshes, whose corners share positions and have their own other attributes, to indexed vertices.

use std::hash::Hash;

use glam::{DVec3, Vec2, Vec3, Vec4};
use rastrum_scene::Mesh;

use super::convert;
use crate::base::weld::Welder;

pub(super) const MAX_UV_SETS: usize = 4;

/// A mesh, and where its parts came from.
#[derive(Default)]
pub(super) struct Welded {
    /// The materials of its polygons are indices into `slots`.
    pub mesh: Mesh,
    /// Positions in the list of materials of whichever node holds the mesh.
    pub slots: Vec<u32>,
    /// For each vertex, the index of its position in the file, by which skins and blend shapes refer to it.
    pub control_points: Vec<u32>,
}

/// The attributes of one corner. Those that the mesh lacks are zero.
#[derive(Default)]
struct Corner {
    control_point: u32,
    normal: Vec3,
    color: Vec4,
    uvs: [Vec2; MAX_UV_SETS],
}

impl Corner {
    fn key(&self) -> impl Hash + Eq + use<> {
        let normal = self.normal.to_array().map(f32::to_bits);
        let color = self.color.to_array().map(f32::to_bits);
        let uvs = self.uvs.map(|uv| uv.to_array().map(f32::to_bits));
        (self.control_point, normal, color, uvs)
    }
}

/// The faces of `source`, with `origin` taken from each position.
pub(super) fn polygons(source: &ufbx::Mesh, origin: DVec3) -> Welded {
    let has_normals = source.vertex_normal.exists;
    let has_colors = has_colors(source);
    let mut welded = Welded::default();
    let Welded { mesh, slots, control_points } = &mut welded;
    let mut uv_sets = vec![Vec::new(); source.uv_sets.len().min(MAX_UV_SETS)];
    let mut vertex_indices = Welder::default();
    let mut slot_indices = Welder::default();
    let mut corners = Vec::new();

    for (number, face) in source.faces.iter().enumerate() {
        if source.face_hole.get(number) == Some(&true) {
            continue;
        }
        corners.clear();
        for index in face.index_begin..face.index_begin + face.num_indices {
            let corner = corner(source, index as usize);
            corners.push(vertex_indices.index(corner.key(), || {
                control_points.push(corner.control_point);
                mesh.positions.push(position(source, corner.control_point, origin));
                mesh.normals.extend(has_normals.then_some(corner.normal));
                mesh.colors.extend(has_colors.then_some(corner.color));
                for (set, uv) in uv_sets.iter_mut().zip(corner.uvs) {
                    set.push(uv);
                }
            }));
        }
        let slot = source.face_material.get(number).copied().unwrap_or(0);
        mesh.polygons.push(&corners, slot_indices.index(slot, || slots.push(slot)));
    }

    let mut uv_sets = uv_sets.into_iter().filter(|set| !set.is_empty());
    mesh.uvs = uv_sets.next().unwrap_or_default();
    mesh.extra_uvs = uv_sets.collect();
    mesh.name = source.element.name.to_string();
    welded
}

/// A point at each of the positions of `source`, less `origin`.
pub(super) fn points(source: &ufbx::Mesh, origin: DVec3) -> Welded {
    let control_points: Vec<_> = (0..source.vertices.len() as u32).collect();
    let mut mesh = Mesh { name: source.element.name.to_string(), ..Mesh::default() };
    for &point in &control_points {
        mesh.positions.push(position(source, point, origin));
        mesh.polygons.push(&[point], 0);
    }
    Welded { mesh, slots: vec![0], control_points }
}

/// Whether a mesh has vertex colours to show. A set that is black all over is one that nobody painted, or holds data
/// for a game's shader in its alpha.
fn has_colors(mesh: &ufbx::Mesh) -> bool {
    let colors = &mesh.vertex_color;
    colors.exists && colors.values.iter().any(|&color| convert::color(color).truncate() != DVec3::ZERO)
}

fn position(source: &ufbx::Mesh, control_point: u32, origin: DVec3) -> Vec3 {
    let position = source.vertices.get(control_point as usize).copied().unwrap_or_default();
    (convert::vector(position) - origin).as_vec3()
}

fn corner(source: &ufbx::Mesh, index: usize) -> Corner {
    let normals = &source.vertex_normal;
    let colors = &source.vertex_color;
    let mut corner = Corner {
        control_point: source.vertex_indices[index],
        normal: convert::vector(attribute(&normals.values, &normals.indices, index)).as_vec3(),
        color: convert::color(attribute(&colors.values, &colors.indices, index)).as_vec4(),
        ..Corner::default()
    };
    for (uv, set) in corner.uvs.iter_mut().zip(&source.uv_sets) {
        let ufbx::Vec2 { x, y } = attribute(&set.vertex_uv.values, &set.vertex_uv.indices, index);
        // FBX's v runs up the image.
        *uv = Vec2::new(x as f32, (1.0 - y) as f32);
    }
    corner
}

/// A corner's value of an indexed attribute; zero if it has none.
fn attribute<T: Copy + Default>(values: &[T], indices: &[u32], corner: usize) -> T {
    indices.get(corner).and_then(|&index| values.get(index as usize)).copied().unwrap_or_default()
}
