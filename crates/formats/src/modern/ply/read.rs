//! From a PLY file's records to a mesh.

use glam::{DAffine3, DVec3, Vec2, Vec3, Vec4};
use rastrum_scene::{AlphaMode, Content, Material, Mesh, Node, PerSlot, Scene, TextureMap};

use super::body::{Body, Record};
use super::header::{Element, Header};
use crate::base::error::{Error, quoted};
use crate::base::text;
use crate::base::warnings::Warnings;
use crate::base::weld::Welder;
use crate::model::gallery::Gallery;
use crate::model::loaded::Model;
use crate::model::origin::localized;
use crate::model::source::Source;

// The names that different programs give to the same properties.
const COLOR_NAMES: [[&str; 3]; 3] =
    [["red", "green", "blue"], ["r", "g", "b"], ["diffuse_red", "diffuse_green", "diffuse_blue"]];
const UV_NAMES: [[&str; 2]; 4] = [["s", "t"], ["u", "v"], ["texture_u", "texture_v"], ["texture_s", "texture_t"]];

pub(crate) fn read(source: &Source, warnings: &mut Warnings) -> Result<Model, Error> {
    let text = text::decode(source.bytes);
    let header = Header::parse(source.name, &text)?;
    let mut body = Body::new(source.name, &header, source.bytes, &text);

    let vertex_element = header.elements.iter().position(|element| element.name == "vertex");
    let vertex_count = vertex_element.map_or(0, |index| header.elements[index].count);
    let mut builder = MeshBuilder { vertex_count, ..MeshBuilder::default() };
    for (index, element) in header.elements.iter().enumerate() {
        match element.name.as_str() {
            _ if Some(index) == vertex_element => builder.read_vertices(element, &mut body)?,
            "face" => builder.read_polygons(element, &mut body)?,
            _ if element.count > 0 && body.is_exhausted() && !builder.points.is_empty() => {
                warnings.add(source.name, "the data ends before the last of the header's elements");
            }
            "tristrips" | "edge" => builder.read_polygons(element, &mut body)?,
            _ => body.read_records(element, |_| Ok(()))?,
        }
    }
    let (mut mesh, origin) = builder.finish();

    let mut gallery = Gallery::new(source, warnings);
    let image = header.texture.filter(|_| !mesh.uvs.is_empty()).and_then(|name| gallery.load(&name));
    ignore_unused_alpha(&mut mesh.colors);
    let scene = Scene {
        nodes: vec![Node { transform: DAffine3::from_translation(origin), ..Node::new("", Content::Mesh(0)) }],
        materials: vec![material_for(&mesh, image)],
        meshes: vec![mesh.into()],
        images: gallery.into_assets(),
        ..Scene::default()
    };
    Model::of_nodes(scene, source)
}

/// Scanners leave alpha at zero without meaning it.
fn ignore_unused_alpha(colors: &mut [Vec4]) {
    if colors.iter().all(|color| color.w <= 0.0) {
        for color in colors {
            color.w = 1.0;
        }
    }
}

fn material_for(mesh: &Mesh, image: Option<usize>) -> Material {
    let mut material = Material { maps: PerSlot::base_color(image.map(TextureMap::new)), ..Material::default() };
    if image.is_some() || !mesh.colors.is_empty() {
        material.base_color = Vec4::ONE;
        material.specular /= 2.0;
    }
    if mesh.colors.iter().any(|color| color.w < 1.0) {
        material.alpha_mode = AlphaMode::Blend;
    }
    material
}

/// Where an element's records have their colour.
struct ColorProperties<'a> {
    element: &'a Element,
    rgb: [usize; 3],
    alpha: Option<usize>,
}

impl<'a> ColorProperties<'a> {
    fn find(element: &'a Element) -> Option<Self> {
        let rgb = COLOR_NAMES.into_iter().find_map(|names| element.find_scalars(names))?;
        let alpha = element.find_scalars(["alpha"]).map(|[alpha]| alpha);
        Some(Self { element, rgb, alpha })
    }

    fn read(&self, record: &Record) -> Vec4 {
        let channel = |at: usize| (record[at][0] / self.element.properties[at].scalar.full_scale()) as f32;
        Vec3::from(self.rgb.map(channel)).extend(self.alpha.map_or(1.0, channel))
    }
}

/// PLY's v runs up the image, and the scene's down.
fn flipped_uv(u: f64, v: f64) -> Vec2 {
    Vec2::new(u as f32, 1.0 - v as f32)
}

#[derive(Default)]
struct MeshBuilder {
    /// All but the positions.
    mesh: Mesh,
    points: Vec<DVec3>,
    /// As the header claims. Indices are checked against it, since faces may come before the vertices.
    vertex_count: usize,
    /// One for each polygon, up to the last that has a colour of its own.
    face_colors: Vec<Vec4>,
    /// One for each corner, up to the last that has texture coordinates of its own.
    corner_uvs: Vec<Vec2>,
}

impl MeshBuilder {
    fn read_vertices(&mut self, element: &Element, body: &mut Body) -> Result<(), Error> {
        let position =
            element.find_scalars(["x", "y", "z"]).ok_or_else(|| body.fault("the vertices have no x, y and z"))?;
        let normal = element.find_scalars(["nx", "ny", "nz"]);
        let uv = UV_NAMES.into_iter().find_map(|names| element.find_scalars(names));
        let color = ColorProperties::find(element);
        body.read_records(element, |record| {
            let value = |property: usize| record[property][0];
            self.points.push(DVec3::from(position.map(value)));
            if let Some(normal) = normal {
                self.mesh.normals.push(DVec3::from(normal.map(value)).as_vec3());
            }
            if let Some([u, v]) = uv {
                self.mesh.uvs.push(flipped_uv(value(u), value(v)));
            }
            if let Some(color) = &color {
                self.mesh.colors.push(color.read(record));
            }
            Ok(())
        })
    }

    /// Reads faces, triangle strips or edges.
    fn read_polygons(&mut self, element: &Element, body: &mut Body) -> Result<(), Error> {
        let index_list = element.find(&["vertex_indices", "vertex_index"]);
        if index_list.is_none() && element.name != "edge" && element.count > 0 {
            return Err(body.fault(format_args!("the header gives {} no `vertex_indices`", quoted(&element.name))));
        }
        let edge_ends = element.find_scalars(["vertex1", "vertex2"]);
        let color = ColorProperties::find(element);
        let uv_list = element.find(&["texcoord"]);
        let is_strips = element.name == "tristrips";

        let mut corners = Vec::new();
        body.read_records(element, |record| {
            let indices: &[f64] = match (index_list, edge_ends) {
                (Some(list), _) => &record[list],
                (None, Some([start, end])) => &[record[start][0], record[end][0]],
                (None, None) => &[],
            };
            if is_strips {
                return self.add_strips(indices);
            }
            corners.clear();
            for &index in indices {
                corners.push(self.check_index(index)?);
            }
            if let Some(color) = &color
                && !corners.is_empty()
            {
                self.face_colors.resize(self.mesh.polygons.len(), Vec4::ONE);
                self.face_colors.push(color.read(record));
            }
            if let Some(list) = uv_list {
                self.corner_uvs.resize(self.mesh.polygons.corners().len(), Vec2::ZERO);
                self.corner_uvs.extend(record[list].as_chunks().0.iter().map(|&[u, v]| flipped_uv(u, v)));
            }
            self.mesh.polygons.push(&corners, 0);
            Ok(())
        })
    }

    /// A negative index starts a new strip.
    fn add_strips(&mut self, indices: &[f64]) -> Result<(), String> {
        for strip in indices.split(|&index| index < 0.0) {
            for (number, &[a, b, c]) in strip.array_windows().enumerate() {
                // Every other triangle of a strip is wound backwards.
                let [a, b] = if number % 2 == 0 { [a, b] } else { [b, a] };
                let corners = [self.check_index(a)?, self.check_index(b)?, self.check_index(c)?];
                self.mesh.polygons.push(&corners, 0);
            }
        }
        Ok(())
    }

    fn check_index(&self, index: f64) -> Result<u32, String> {
        let count = self.vertex_count;
        if (0.0..count as f64).contains(&index) {
            Ok(index as u32)
        } else {
            Err(format!("there is no vertex {index}: there are {count}, counted from 0"))
        }
    }

    /// The mesh, and the origin of its positions. A file with no polygons is a point cloud.
    fn finish(self) -> (Mesh, DVec3) {
        let (positions, origin) = localized(&self.points);
        let mut mesh = Mesh { positions, ..self.mesh };
        if mesh.polygons.is_empty() {
            for vertex in 0..mesh.positions.len() as u32 {
                mesh.polygons.push(&[vertex], 0);
            }
        }
        if !self.face_colors.is_empty() || !self.corner_uvs.is_empty() {
            mesh = split_vertices(&mesh, &self.face_colors, &self.corner_uvs);
        }
        (mesh, origin)
    }
}

/// Moves faces' colours and corners' texture coordinates to their vertices, which are copied where faces disagree.
fn split_vertices(mesh: &Mesh, face_colors: &[Vec4], corner_uvs: &[Vec2]) -> Mesh {
    let has_uvs = !corner_uvs.is_empty() || !mesh.uvs.is_empty();
    let has_colors = !face_colors.is_empty() || !mesh.colors.is_empty();
    let mut corner_uvs = corner_uvs.iter();
    let mut split = Mesh::default();
    let mut welder = Welder::default();
    let mut corners = Vec::new();
    for (face, polygon) in mesh.polygons.iter().enumerate() {
        corners.clear();
        for &vertex in polygon.corners {
            let at = vertex as usize;
            let uv = corner_uvs.next().or(mesh.uvs.get(at)).copied().unwrap_or_default();
            let color = face_colors.get(face).or(mesh.colors.get(at)).copied().unwrap_or(Vec4::ONE);
            let key = (vertex, uv.to_array().map(f32::to_bits), color.to_array().map(f32::to_bits));
            corners.push(welder.index(key, || {
                split.positions.push(mesh.positions[at]);
                split.normals.extend(mesh.normals.get(at));
                split.uvs.extend(has_uvs.then_some(uv));
                split.colors.extend(has_colors.then_some(color));
            }));
        }
        split.polygons.push(&corners, 0);
    }
    split
}
