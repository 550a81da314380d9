//! Writing binary PLY. It has no materials, so each material's colour goes on its vertices.

use glam::Vec4;
use rastrum_scene::{Polygon, Scene};

use crate::base::error::Error;
use crate::base::weld::Welder;
use crate::model::export::Export;
use crate::model::feature::Feature;
use crate::model::flatten::{Placed, flatten, needs_double_precision};

/// A face's count of corners is one byte.
const MAX_CORNERS: usize = u8::MAX as usize;

pub(crate) fn write(scene: &Scene, export: &mut Export) -> Result<(), Error> {
    export.warn_of(scene, &[Feature::Textures, Feature::Pbr, Feature::Animation, Feature::Cameras, Feature::Lights]);
    let mut writer = Writer::new(scene);
    for placed in flatten(scene) {
        writer.add_instance(&placed);
    }
    if writer.has_points && writer.faces.count + writer.edges.count > 0 {
        export.warn("among faces or lines, PLY can hold points only as unused vertices");
    }
    export.bytes = writer.header().into_bytes();
    for records in [writer.vertices, writer.faces, writer.edges] {
        export.bytes.extend(records.bytes);
    }
    Ok(())
}

/// The records of one element.
#[derive(Default)]
struct Records {
    count: u32,
    bytes: Vec<u8>,
}

struct Writer<'a> {
    scene: &'a Scene,
    is_double_precision: bool,
    has_normals: bool,
    has_colors: bool,
    has_points: bool,
    vertices: Records,
    faces: Records,
    edges: Records,
}

impl<'a> Writer<'a> {
    fn new(scene: &'a Scene) -> Self {
        let sources_of_color = [Feature::Colors, Feature::Textures, Feature::VertexColors];
        Self {
            scene,
            is_double_precision: needs_double_precision(scene),
            has_normals: scene.meshes.iter().all(|mesh| !mesh.normals.is_empty()),
            has_colors: sources_of_color.iter().any(|feature| feature.is_in(scene)),
            has_points: false,
            vertices: Records::default(),
            faces: Records::default(),
            edges: Records::default(),
        }
    }

    fn add_instance(&mut self, placed: &Placed) {
        let first_vertex = self.vertices.count;
        let mut welder = Welder::default();
        let mut corners = Vec::new();
        placed.for_each_polygon(MAX_CORNERS, |polygon| {
            corners.clear();
            for &vertex in polygon.corners {
                // A vertex is copied for each material that colours it.
                let key = (vertex, if self.has_colors { polygon.material } else { 0 });
                corners.push(first_vertex + welder.index(key, || self.add_vertex(placed, vertex, polygon.material)));
            }
            self.add_polygon(&corners);
        });
    }

    fn add_vertex(&mut self, placed: &Placed, vertex: u32, material: u32) {
        self.vertices.count += 1;
        let bytes = &mut self.vertices.bytes;
        let position = placed.position(vertex);
        if self.is_double_precision {
            bytes.extend(position.to_array().map(f64::to_le_bytes).as_flattened());
        } else {
            bytes.extend(position.as_vec3().to_array().map(f32::to_le_bytes).as_flattened());
        }
        if self.has_normals {
            bytes.extend(placed.normal(vertex).to_array().map(f32::to_le_bytes).as_flattened());
        }
        if self.has_colors {
            let color = self.scene.polygon_color(&placed.mesh, Polygon { corners: &[vertex], material }, true);
            bytes.extend((color * 255.0 + Vec4::splat(0.5)).to_array().map(|channel| channel as u8));
        }
    }

    fn add_polygon(&mut self, corners: &[u32]) {
        let records = match corners.len() {
            1 => {
                self.has_points = true;
                return;
            }
            2 => &mut self.edges,
            count => {
                self.faces.bytes.push(count as u8);
                &mut self.faces
            }
        };
        records.count += 1;
        records.bytes.extend(corners.iter().flat_map(|corner| corner.to_le_bytes()));
    }

    fn header(&self) -> String {
        let mut header = String::from("ply\nformat binary_little_endian 1.0\n");
        header += &format!("element vertex {}\n", self.vertices.count);
        header += &properties(if self.is_double_precision { "double" } else { "float" }, &["x", "y", "z"]);
        if self.has_normals {
            header += &properties("float", &["nx", "ny", "nz"]);
        }
        if self.has_colors {
            header += &properties("uchar", &["red", "green", "blue", "alpha"]);
        }
        if self.faces.count > 0 {
            header += &format!("element face {}\n", self.faces.count);
            header += &properties("list uchar int", &["vertex_indices"]);
        }
        if self.edges.count > 0 {
            header += &format!("element edge {}\n", self.edges.count);
            header += &properties("int", &["vertex1", "vertex2"]);
        }
        header + "end_header\n"
    }
}

fn properties(type_name: &str, names: &[&str]) -> String {
    names.iter().map(|name| format!("property {type_name} {name}\n")).collect()
}
