//! Writing meshes. glTF has a primitive for each material and each of points, lines and triangles, and every primitive
//! gets only the vertices that it uses.

use std::collections::BTreeMap;

use glam::{DAffine3, Vec3};
use rastrum_scene::{Material, Mesh, Scene};
use serde_json::{Value, json};

use super::document::Document;
use super::materials::{baked_transform, linear_rgba};
use crate::base::weld::Welder;
use crate::model::flatten::Placed;
use crate::modern::gltf::constants::{mode, target};

/// What the polygons of one primitive have in common.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct PrimitiveKey {
    material: u32,
    mode: u32,
}

/// Adds `mesh` and returns its index, unless it has nothing to draw.
pub(super) fn add(document: &mut Document, scene: &Scene, mesh: &Mesh) -> Option<usize> {
    let placed = Placed { name: "", mesh: mesh.with_normals(), to_world: DAffine3::IDENTITY };
    let mut corners_by_primitive: BTreeMap<PrimitiveKey, Vec<u32>> = BTreeMap::new();
    placed.for_each_polygon(3, |polygon| {
        let mode = match polygon.corners.len() {
            1 => mode::POINTS,
            2 => mode::LINES,
            _ => mode::TRIANGLES,
        };
        corners_by_primitive
            .entry(PrimitiveKey { material: polygon.material, mode })
            .or_default()
            .extend(polygon.corners);
    });
    if corners_by_primitive.is_empty() {
        return None;
    }

    let mut primitives = Vec::new();
    for (PrimitiveKey { material, mode }, mut corners) in corners_by_primitive {
        let vertices = compact(&mut corners);
        let indices = document.add_indices(&corners);
        let with_normals = mode == mode::TRIANGLES;
        let attributes =
            add_attributes(document, &placed.mesh, &vertices, &scene.materials[material as usize], with_normals);
        primitives.push(json!({"attributes": attributes, "indices": indices, "material": material, "mode": mode}));
    }
    Some(document.add("meshes", json!({"name": mesh.name, "primitives": primitives})))
}

/// Renumbers `corners` from zero in the order of first use, and returns the old number of each new vertex.
fn compact(corners: &mut [u32]) -> Vec<usize> {
    let mut welder = Welder::default();
    let mut vertices = Vec::new();
    for corner in corners {
        let vertex = *corner;
        *corner = welder.index(vertex, || vertices.push(vertex as usize));
    }
    vertices
}

/// Adds an accessor for each attribute of the `vertices` of `mesh`, and returns a primitive's `attributes`.
fn add_attributes(
    document: &mut Document,
    mesh: &Mesh,
    vertices: &[usize],
    material: &Material,
    with_normals: bool,
) -> Value {
    const TARGET: Option<u32> = Some(target::ARRAY_BUFFER);
    let vertices = vertices.iter().copied();
    let maps = material.maps.values().flatten();
    // A map must have its coordinates, even where the mesh has none.
    let uv = |vertex: usize| mesh.uvs.get(vertex).copied().unwrap_or_default();

    let positions = vertices.clone().map(|vertex| mesh.positions[vertex].to_array());
    let mut attributes = json!({"POSITION": document.add_floats(positions, TARGET)});
    if with_normals {
        let normals = vertices.clone().map(|vertex| mesh.normals[vertex].normalize_or(Vec3::Y).to_array());
        attributes["NORMAL"] = document.add_floats(normals, TARGET).into();
    }
    if !mesh.uvs.is_empty() || maps.clone().next().is_some() {
        let transform = baked_transform(material).unwrap_or_default();
        let uvs = vertices.clone().map(|vertex| transform.transform_point2(uv(vertex)).to_array());
        attributes["TEXCOORD_0"] = document.add_floats(uvs, TARGET).into();
    }
    for (set, uvs) in (1..).zip(&mesh.extra_uvs) {
        let uvs = vertices.clone().map(|vertex| uvs[vertex].to_array());
        attributes[format!("TEXCOORD_{set}")] = document.add_floats(uvs, TARGET).into();
    }
    // The first set stands in for any that a map reads and the mesh lacks.
    let last_set = maps.map(|map| map.uv_set).max().unwrap_or(0);
    for set in mesh.extra_uvs.len() + 1..=last_set {
        attributes[format!("TEXCOORD_{set}")] = attributes["TEXCOORD_0"].clone();
    }
    let tangent = |vertex: usize| {
        let tangent = mesh.tangents.get(vertex)?;
        Some(tangent.truncate().try_normalize()?.extend(tangent.w.signum()).to_array())
    };
    if with_normals && let Some(tangents) = vertices.clone().map(tangent).collect::<Option<Vec<_>>>() {
        attributes["TANGENT"] = document.add_floats(tangents.into_iter(), TARGET).into();
    }
    if !mesh.colors.is_empty() {
        let colors = vertices.map(|vertex| linear_rgba(mesh.colors[vertex]));
        attributes["COLOR_0"] = document.add_floats(colors, TARGET).into();
    }
    attributes
}
