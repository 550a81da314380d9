//! Writing OBJ, with its MTL and its textures beside it. Each instance of a mesh becomes an object in world space.

use std::borrow::Cow;
use std::collections::HashSet;
use std::hash::Hash;

use glam::{DVec3, Vec3};
use rastrum_scene::{Material, Scene, Smoothing, TextureMap};

use super::write_mtl::{self, leading_map, three_numbers};
use crate::base::error::Error;
use crate::base::weld::Welder;
use crate::model::export::Export;
use crate::model::feature::Feature;
use crate::model::flatten::{Placed, flatten, needs_double_precision, word};

pub(crate) fn write(scene: &Scene, export: &mut Export) -> Result<(), Error> {
    let scene = &*write_mtl::with_simplified_materials(scene);
    export.warn_of(scene, &[Feature::Animation, Feature::Cameras, Feature::Lights]);
    let stem = export.companion_stem(word(export.stem(), "model"));
    let material_names = unique_names(&scene.materials);

    let mut writer = Writer {
        scene,
        material_names: &material_names,
        is_double_precision: needs_double_precision(scene),
        text: format!("mtllib {stem}.mtl\n"),
        positions: AttributeList::default(),
        uvs: AttributeList::default(),
        normals: AttributeList::default(),
    };
    for placed in flatten(scene) {
        writer.add_object(placed);
    }
    export.bytes = writer.text.into_bytes();
    write_mtl::write(scene, &material_names, &stem, export)
}

/// A name for each material. One that is taken gets the material's number.
fn unique_names(materials: &[Material]) -> Vec<String> {
    let mut taken = HashSet::new();
    let mut names = Vec::new();
    for (number, material) in materials.iter().enumerate() {
        let name = word(&material.name, "material");
        names.push(if taken.insert(name.clone()) { name } else { format!("{name}~{number}") });
    }
    names
}

/// Identifies a vector exactly.
fn bits(vector: Vec3) -> [u32; 3] {
    vector.to_array().map(f32::to_bits)
}

/// Numbers the `v`, `vt` or `vn` statements of a file. Within an object, equal values share a statement.
#[derive(Default)]
struct AttributeList<Key> {
    /// The number of statements in the file.
    count: u32,
    /// The number of them that earlier objects wrote.
    base: u32,
    in_object: Welder<Key>,
}

impl<Key: Hash + Eq> AttributeList<Key> {
    fn begin_object(&mut self) {
        self.base = self.count;
        self.in_object = Welder::default();
    }

    /// The index, counted from 1, of the value that `key` identifies. If it is new, `write` must write its statement.
    fn index(&mut self, key: Key, write: impl FnOnce()) -> u32 {
        let index = self.in_object.index(key, || {
            self.count += 1;
            write();
        });
        self.base + index + 1
    }
}

struct Writer<'a> {
    scene: &'a Scene,
    material_names: &'a [String],
    is_double_precision: bool,
    text: String,
    /// Keyed by the bits of the position, and of the vertex colour if there is one.
    positions: AttributeList<([u32; 3], Option<[u32; 3]>)>,
    uvs: AttributeList<[u32; 2]>,
    normals: AttributeList<[u32; 3]>,
}

impl Writer<'_> {
    fn add_object(&mut self, mut placed: Placed) {
        // A mesh with no normals and the default smoothing reads back the same without any.
        if placed.mesh.smoothing != Smoothing::KeepCreases || !placed.mesh.normals.is_empty() {
            placed.mesh = Cow::Owned(placed.mesh.with_normals().into_owned());
        }
        self.text += &format!("o {}\n", word(placed.name, "object"));
        self.positions.begin_object();
        self.uvs.begin_object();
        self.normals.begin_object();

        // Attributes go into the text as they are first used, and the elements follow them all.
        let mut elements = String::new();
        let mut current_material = None;
        placed.for_each_polygon(usize::MAX, |polygon| {
            let material = polygon.material as usize;
            if current_material != Some(material) {
                current_material = Some(material);
                elements += &format!("usemtl {}\n", self.material_names[material]);
            }
            let map = leading_map(&self.scene.materials[material]);
            let corner_count = polygon.corners.len();
            elements.push(match corner_count {
                1 => 'p',
                2 => 'l',
                _ => 'f',
            });
            for &vertex in polygon.corners {
                let position = self.position_index(&placed, vertex);
                // A point can have no texture coordinate, and only a face can have normals.
                let uv = if corner_count > 1 { self.uv_index(&placed, vertex, map) } else { None };
                let normal = if corner_count > 2 { self.normal_index(&placed, vertex) } else { None };
                elements += &match (uv, normal) {
                    (None, None) => format!(" {position}"),
                    (Some(uv), None) => format!(" {position}/{uv}"),
                    (None, Some(normal)) => format!(" {position}//{normal}"),
                    (Some(uv), Some(normal)) => format!(" {position}/{uv}/{normal}"),
                };
            }
            elements.push('\n');
        });
        self.text += &elements;
    }

    /// Vertices that were copied only to have different normals share a position again.
    fn position_index(&mut self, placed: &Placed, vertex: u32) -> u32 {
        let color = placed.mesh.colors.get(vertex as usize).map(|color| color.truncate());
        let key = (bits(placed.mesh.positions[vertex as usize]), color.map(bits));
        self.positions.index(key, || {
            let position @ DVec3 { x, y, z } = placed.position(vertex);
            let coordinates =
                if self.is_double_precision { format!("{x} {y} {z}") } else { three_numbers(position.as_vec3()) };
            self.text += &match color {
                Some(color) => format!("v {coordinates} {}\n", three_numbers(color)),
                None => format!("v {coordinates}\n"),
            };
        })
    }

    /// Writes the coordinates that `map` reads, with its transform applied and v flipped to run up.
    fn uv_index(&mut self, placed: &Placed, vertex: u32, map: Option<TextureMap>) -> Option<u32> {
        let stored = *placed.mesh.uvs_for(map).get(vertex as usize)?;
        let uv = map.map_or(stored, |map| map.transform.transform_point2(stored));
        let key = uv.to_array().map(f32::to_bits);
        Some(self.uvs.index(key, || self.text += &format!("vt {} {}\n", uv.x, 1.0 - uv.y)))
    }

    fn normal_index(&mut self, placed: &Placed, vertex: u32) -> Option<u32> {
        if placed.mesh.normals.is_empty() {
            return None;
        }
        let normal = placed.normal(vertex);
        Some(self.normals.index(bits(normal), || self.text += &format!("vn {}\n", three_numbers(normal))))
    }
}
