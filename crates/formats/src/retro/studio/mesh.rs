//! The editor's triangle meshes. Their vertices are in world space.

use glam::{DAffine3, DMat3, Vec2};
use rastrum_scene::{Mesh, Smoothing};

use super::chunk::{child, children, counted, point};
use super::id;
use super::materials::{FaceMaterial, MaterialTable};
use crate::base::cursor::Cursor;
use crate::base::error::Error;

/// Reads a mesh, and the matrix that took it from its own space to where it stands.
pub(super) fn read(body: Cursor, name: &str, materials: &mut MaterialTable) -> Result<(Mesh, DAffine3), Error> {
    let mut mesh = Mesh { name: name.to_owned(), ..Mesh::default() };
    if let Some(mut list) = child(body, id::VERTICES) {
        mesh.positions = counted(&mut list, |list| Ok(point(list)?.as_vec3()))?;
    }
    if let Some(mut list) = child(body, id::TEXTURE_COORDINATES) {
        // The file's v runs upwards.
        mesh.uvs = counted(&mut list, |list| Ok(Vec2::new(list.f32()?, 1.0 - list.f32()?)))?;
        mesh.uvs.resize(mesh.positions.len(), Vec2::ZERO);
    }
    let mut matrix = DAffine3::IDENTITY;
    if let Some(mut columns) = child(body, id::MESH_MATRIX) {
        let [x, y, z, origin] = columns.several(point)?;
        // The mesh's own space has z up too.
        matrix = DAffine3::from_mat3_translation(DMat3::from_cols(x, z, -y), origin);
    }
    if let Some(faces) = child(body, id::FACES) {
        add_faces(faces, &mut mesh, materials)?;
    }
    Ok((mesh, matrix))
}

/// Reads a list of triangles, and the chunks after it that give them materials and smoothing groups.
fn add_faces(mut body: Cursor, mesh: &mut Mesh, materials: &mut MaterialTable) -> Result<(), Error> {
    let triangles = counted(&mut body, |list| read_triangle(list, mesh.positions.len()))?;
    let face_materials = read_material_groups(body, triangles.len(), materials)?;
    let mut smoothing_list = child(body, id::SMOOTHING_GROUPS);

    let mut smoothing_groups = Vec::with_capacity(triangles.len());
    for (triangle, material) in triangles.iter().zip(face_materials) {
        let material = material.unwrap_or_else(|| materials.fallback());
        let groups = smoothing_list.as_mut().and_then(|list| list.u32().ok()).unwrap_or(0);
        mesh.polygons.push(triangle, material.index);
        smoothing_groups.push(if material.is_flat { 0 } else { groups });
    }
    mesh.smoothing = Smoothing::Groups(smoothing_groups);
    Ok(())
}

fn read_triangle(list: &mut Cursor, vertex_count: usize) -> Result<[u32; 3], Error> {
    let start = *list;
    let [a, b, c, _flags] = list.several(Cursor::u16)?;
    let checked = |vertex: u16| start.check_index(vertex, vertex_count, "vertex");
    Ok([checked(a)?, checked(b)?, checked(c)?])
}

/// The material of each face, by the last group that lists it. Faces that do not exist are ignored.
fn read_material_groups(
    body: Cursor,
    face_count: usize,
    materials: &MaterialTable,
) -> Result<Vec<Option<FaceMaterial>>, Error> {
    let mut face_materials = vec![None; face_count];
    for mut group in children(body, id::MATERIAL_GROUP) {
        let material = materials.find(&group.name()?);
        for face in counted(&mut group, Cursor::u16)? {
            if let Some(face_material) = face_materials.get_mut(usize::from(face)) {
                *face_material = material;
            }
        }
    }
    Ok(face_materials)
}
