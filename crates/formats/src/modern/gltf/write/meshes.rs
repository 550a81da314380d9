//! Writing meshes. glTF has a primitive for each material and each of points, lines and triangles, and every primitive
//! gets only the vertices that it uses.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap};
use std::ops::Range;
use std::ptr;

use glam::{DAffine3, Vec3};
use rastrum_scene::{Asset, Deformer, Material, Mesh, Scene, Smoothing};
use serde_json::{Value, json};

use super::document::Document;
use super::materials::{baked_transform, linear_rgba};
use super::rigs;
use crate::base::weld::Welder;
use crate::model::flatten::Placed;
use crate::modern::gltf::constants::{extension, mode, target};

/// What the polygons of one primitive have in common.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct PrimitiveKey {
    /// The index of a material; or, counted on from the last of those, of a [`VariedRun`].
    material: u32,
    mode: u32,
}

/// A run of a mesh's polygons to which variants give other materials.
#[derive(Clone)]
pub(super) struct VariedRun {
    polygons: Range<usize>,
    /// The material for each variant that has one, by the variant's index.
    materials: BTreeMap<usize, u32>,
}

/// The varied runs of each of the scene's meshes.
pub(super) fn varied_runs(scene: &Scene) -> Vec<Vec<VariedRun>> {
    let mut by_start = vec![BTreeMap::new(); scene.meshes.len()];
    for (index, variant) in scene.variants.iter().enumerate() {
        for mapping in &variant.mappings {
            let polygons = &mapping.polygons;
            if !polygons.is_empty() && polygons.end <= scene.meshes[mapping.mesh].polygons.len() {
                let new_run = || VariedRun { polygons: polygons.clone(), materials: BTreeMap::new() };
                let run = by_start[mapping.mesh].entry(polygons.start).or_insert_with(new_run);
                run.materials.insert(index, mapping.material);
            }
        }
    }
    by_start.into_iter().map(|runs| runs.into_values().collect()).collect()
}

/// The addresses of a mesh and of what deforms it, with its number of joints. The scenes that are being written keep
/// them all alive.
#[derive(PartialEq, Eq, Hash)]
struct MeshKey {
    mesh: *const Mesh,
    targets: Option<usize>,
    influences: Option<(usize, usize)>,
}

/// Writes each mesh once for each way in which it is deformed, however many nodes and scenes hold it.
pub(super) struct MeshWriter<'a> {
    materials: &'a [Material],
    indices: HashMap<MeshKey, Option<usize>>,
}

impl<'a> MeshWriter<'a> {
    pub fn new(materials: &'a [Material]) -> Self {
        Self { materials, indices: HashMap::new() }
    }

    /// The index of `mesh` in the document, where it is added if it is new. `None` if it has nothing to draw.
    pub fn index_of(
        &mut self,
        document: &mut Document,
        mesh: &Asset<Mesh>,
        deformer: Option<&Deformer>,
        runs: &[VariedRun],
    ) -> Option<usize> {
        let skin = deformer.and_then(|deformer| deformer.skin.as_ref());
        let key = MeshKey {
            mesh: ptr::from_ref::<Mesh>(mesh),
            targets: deformer.map(|deformer| deformer.targets.as_ptr().addr()),
            influences: skin.map(|skin| (skin.influences.as_ptr().addr(), skin.joints.len())),
        };
        *self.indices.entry(key).or_insert_with(|| add(document, self.materials, mesh, deformer, runs))
    }
}

fn add(
    document: &mut Document,
    materials: &[Material],
    mesh: &Mesh,
    deformer: Option<&Deformer>,
    runs: &[VariedRun],
) -> Option<usize> {
    // Without normals, glTF shades each face flat in whatever shape it is given.
    let stays_flat = deformer.is_some() && mesh.smoothing == Smoothing::Flat;
    let mut shaded = if stays_flat { Cow::Borrowed(mesh) } else { mesh.with_normals() };
    for (number, run) in runs.iter().enumerate() {
        shaded.to_mut().polygons.set_material(run.polygons.clone(), (materials.len() + number) as u32);
    }
    let rig = deformer.map(|deformer| (deformer.rig(), original_vertices(mesh, &shaded)));

    let mut primitives = Vec::new();
    for (key, mut corners) in corners_by_primitive(&shaded) {
        let run = (key.material as usize).checked_sub(materials.len()).map(|number| &runs[number]);
        let material = run.map_or(key.material, |run| mesh.polygons.get(run.polygons.start).material);
        let alternatives = run.iter().flat_map(|run| run.materials.values());
        let used: Vec<_> =
            [&material].into_iter().chain(alternatives).map(|&index| &materials[index as usize]).collect();

        let vertices = compact(&mut corners);
        let indices = document.add_indices(&corners);
        let has_normals = !stays_flat || vertices.iter().any(|&vertex| mesh.has_normal(vertex as u32));
        let with_normals = key.mode == mode::TRIANGLES && has_normals;
        let attributes = add_attributes(document, &shaded, &vertices, &used, with_normals);
        let mut primitive =
            json!({"attributes": attributes, "indices": indices, "material": material, "mode": key.mode});
        if let Some((rig, originals)) = &rig {
            let vertices: Vec<_> = vertices.iter().map(|&vertex| originals[vertex]).collect();
            if rig.is_skinned() {
                rigs::add_influences(document, &mut primitive["attributes"], rig, &vertices);
            }
            if !rig.targets.is_empty() {
                let add_target = |target| rigs::add_target(document, mesh, target, &vertices, with_normals);
                primitive["targets"] = rig.targets.iter().map(add_target).collect();
            }
        }
        if let Some(run) = run {
            primitive["extensions"] = document.extension(extension::MATERIALS_VARIANTS, mappings(run));
        }
        primitives.push(primitive);
    }
    if primitives.is_empty() {
        return None;
    }

    let mut json = json!({"name": mesh.name, "primitives": primitives});
    if let Some(deformer) = deformer.filter(|deformer| !deformer.targets.is_empty()) {
        json["weights"] = rigs::rest_weights(deformer);
        if deformer.targets.iter().any(|target| !target.name.is_empty()) {
            json["extras"]["targetNames"] = deformer.targets.iter().map(|target| target.name.as_str()).collect();
        }
    }
    Some(document.add("meshes", json))
}

fn corners_by_primitive(mesh: &Mesh) -> BTreeMap<PrimitiveKey, Vec<u32>> {
    let placed = Placed { name: "", mesh: Cow::Borrowed(mesh), to_world: DAffine3::IDENTITY };
    let mut corners: BTreeMap<PrimitiveKey, Vec<u32>> = BTreeMap::new();
    placed.for_each_polygon(3, |polygon| {
        let mode = match polygon.corners.len() {
            1 => mode::POINTS,
            2 => mode::LINES,
            _ => mode::TRIANGLES,
        };
        corners.entry(PrimitiveKey { material: polygon.material, mode }).or_default().extend(polygon.corners);
    });
    corners
}

/// For each vertex of `shaded`, in which generating normals may have split some, the vertex of `mesh` that it came from.
fn original_vertices(mesh: &Mesh, shaded: &Mesh) -> Vec<usize> {
    let mut originals = vec![0; shaded.positions.len()];
    for (&copy, &original) in shaded.polygons.corners().iter().zip(mesh.polygons.corners()) {
        originals[copy as usize] = original as usize;
    }
    originals
}

/// A primitive's `KHR_materials_variants`.
fn mappings(run: &VariedRun) -> Value {
    let mut by_material: BTreeMap<u32, Vec<usize>> = BTreeMap::new();
    for (&variant, &material) in &run.materials {
        by_material.entry(material).or_default().push(variant);
    }
    let mapping = |(material, variants)| json!({"material": material, "variants": variants});
    json!({"mappings": by_material.into_iter().map(mapping).collect::<Value>()})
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
/// `materials` are its own, and then those of its variants.
fn add_attributes(
    document: &mut Document,
    mesh: &Mesh,
    vertices: &[usize],
    materials: &[&Material],
    with_normals: bool,
) -> Value {
    const TARGET: Option<u32> = Some(target::ARRAY_BUFFER);
    let vertices = vertices.iter().copied();
    let maps = materials.iter().flat_map(|material| material.maps.values().flatten());
    // A map must have its coordinates, even where the mesh has none.
    let uv = |vertex: usize| mesh.uvs.get(vertex).copied().unwrap_or_default();

    let positions = vertices.clone().map(|vertex| mesh.positions[vertex].to_array());
    let mut attributes = json!({"POSITION": document.add_floats(positions, TARGET)});
    if with_normals {
        let normals = vertices.clone().map(|vertex| mesh.normals[vertex].normalize_or(Vec3::Y).to_array());
        attributes["NORMAL"] = document.add_floats(normals, TARGET).into();
    }
    if !mesh.uvs.is_empty() || maps.clone().next().is_some() {
        let transform = baked_transform(materials[0]).unwrap_or_default();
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
