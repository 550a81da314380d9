//! The Stanford polygon format: vertices with colours, and faces, strips, edges or nothing between them.

mod header;
mod write;

use glam::{DAffine3, DVec3, Vec2, Vec4};
use rastrum_scene::{AlphaMode, Asset, Content, Material, Mesh, Node, PerSlot, Scene, TextureMap};

use crate::base::error::Error;
use crate::base::error::quoted;
use crate::base::text;
use crate::base::warnings::Warnings;
use crate::base::weld::Welder;
use crate::model::gallery::Gallery;
use crate::model::loaded::Model;
use crate::model::origin::localized;
use crate::model::source::Source;
use header::{Body, Element};
pub(crate) use write::write;

pub(crate) fn sniff(head: &[u8]) -> bool {
    text::lines(&text::decode(&head[..head.len().min(64)]))
        .next()
        .is_some_and(|(_, line)| line.eq_ignore_ascii_case(b"ply"))
}

/// The values of one item of an element, for each property.
type Item = [Vec<f64>];

impl Element {
    fn find(&self, names: &[&str]) -> Option<usize> {
        self.properties.iter().position(|property| names.contains(&&*property.name))
    }

    /// The places of `N` properties that are no lists, if it has them all under one of their spellings.
    fn scalars<const N: usize>(&self, spellings: &[[&str; N]]) -> Option<[usize; N]> {
        let place = |name: &&str| self.find(&[name]).filter(|&at| self.properties[at].count.is_none());
        spellings.iter().find_map(|names| names.iter().map(place).collect::<Option<Vec<_>>>()?.try_into().ok())
    }

    fn color(&self) -> Option<impl Fn(&Item) -> Vec4> {
        let spellings = [["red", "green", "blue"], ["r", "g", "b"], ["diffuse_red", "diffuse_green", "diffuse_blue"]];
        let (rgb, alpha) = (self.scalars(&spellings)?, self.scalars(&[["alpha"]]));
        Some(move |item: &Item| {
            let channel = |at: usize| (item[at][0] / self.properties[at].scalar.full()) as f32;
            glam::Vec3::from(rgb.map(channel)).extend(alpha.map_or(1.0, |[at]| channel(at)))
        })
    }

    fn for_each(&self, body: &mut Body, mut take: impl FnMut(&Item) -> Result<(), String>) -> Result<(), Error> {
        let mut item = vec![Vec::new(); self.properties.len()];
        for _ in 0..if item.is_empty() { 0 } else { self.count } {
            for (values, property) in item.iter_mut().zip(&self.properties) {
                values.clear();
                for _ in 0..property.count.map_or(Ok(1.0), |count| body.number(count))? as usize {
                    values.push(body.number(property.scalar)?);
                }
            }
            take(&item).map_err(|cause| body.fault(cause))?;
        }
        Ok(())
    }
}

#[derive(Default)]
struct Reader {
    mesh: Mesh,
    points: Vec<DVec3>,
    vertex_count: usize,
    /// For each polygon, and for each corner of each, where faces have them.
    face_colors: Vec<Vec4>,
    corner_uvs: Vec<Vec2>,
}

pub(crate) fn read(source: &Source, warnings: &mut Warnings) -> Result<Model, Error> {
    let (header, mut body) = header::parse(source.name, source.bytes)?;
    let vertices = header.elements.iter().find(|element| element.name == "vertex");
    let mut reader = Reader { vertex_count: vertices.map_or(0, |element| element.count), ..Reader::default() };
    for element in &header.elements {
        match &*element.name {
            _ if vertices.is_some_and(|first| std::ptr::eq(first, element)) => {
                reader.read_vertices(element, &mut body)?
            }
            _ if element.count > 0 && body.is_exhausted() && !reader.points.is_empty() && element.name != "face" => {
                warnings.add(source.name, "the data ends before the last of the header's elements");
            }
            "face" | "tristrips" | "edge" => reader.read_polygons(element, &mut body)?,
            _ => element.for_each(&mut body, |_| Ok(()))?,
        }
    }
    let (mut mesh, origin) = reader.finish();

    let mut gallery = Gallery::new(source, warnings);
    let texture =
        header.texture.filter(|_| !mesh.uvs.is_empty()).and_then(|name| gallery.load(&name)).map(TextureMap::new);
    let mut material = Material { maps: PerSlot::base_color(texture), ..Material::default() };
    if texture.is_some() || !mesh.colors.is_empty() {
        (material.base_color, material.specular) = (Vec4::ONE, material.specular / 2.0);
    }
    // Scanners leave alpha at zero without meaning it.
    if mesh.colors.iter().all(|color| color.w <= 0.0) {
        mesh.colors.iter_mut().for_each(|color| color.w = 1.0);
    } else if mesh.colors.iter().any(|color| color.w < 1.0) {
        material.alpha_mode = AlphaMode::Blend;
    }
    let node = Node { transform: DAffine3::from_translation(origin), ..Node::new("", Content::Mesh(0)) };
    Model::of_nodes(
        Scene {
            nodes: vec![node],
            meshes: vec![mesh.into()],
            materials: vec![material],
            images: gallery.images.into_iter().map(Asset::new).collect(),
            ..Scene::default()
        },
        source,
    )
}

impl Reader {
    fn read_vertices(&mut self, element: &Element, body: &mut Body) -> Result<(), Error> {
        let position =
            element.scalars(&[["x", "y", "z"]]).ok_or_else(|| body.fault("the vertices have no x, y and z"))?;
        let (normal, color) = (element.scalars(&[["nx", "ny", "nz"]]), element.color());
        let uv = element.scalars(&[["s", "t"], ["u", "v"], ["texture_u", "texture_v"], ["texture_s", "texture_t"]]);
        element.for_each(body, |item| {
            let vector = |places: [usize; 3]| DVec3::from(places.map(|at| item[at][0]));
            self.points.push(vector(position));
            self.mesh.normals.extend(normal.map(|normal| vector(normal).as_vec3()));
            self.mesh.uvs.extend(uv.map(|[u, v]| Vec2::new(item[u][0] as f32, 1.0 - item[v][0] as f32)));
            self.mesh.colors.extend(color.as_ref().map(|color| color(item)));
            Ok(())
        })
    }

    fn read_polygons(&mut self, element: &Element, body: &mut Body) -> Result<(), Error> {
        let (list, ends) =
            (element.find(&["vertex_indices", "vertex_index"]), element.scalars(&[["vertex1", "vertex2"]]));
        if list.is_none() && element.name != "edge" && element.count > 0 {
            return Err(body.fault(format_args!("the header gives {} no `vertex_indices`", quoted(&element.name))));
        }
        let (color, uvs, count, mut corners) =
            (element.color(), element.find(&["texcoord"]), self.vertex_count, Vec::new());
        let index = |&value: &f64| {
            Some(value as u32)
                .filter(|_| value >= 0.0 && value < count as f64)
                .ok_or_else(|| format!("there is no vertex {value}: there are {count}, counted from 0"))
        };
        element.for_each(body, |item| {
            let pair = ends.map(|ends| ends.map(|at| item[at][0]));
            let values = list.map_or(pair.as_ref().map_or(&[][..], |pair| &pair[..]), |at| &item[at]);
            if element.name == "tristrips" {
                for (number, triangle) in
                    values.split(|&value| value < 0.0).flat_map(|strip| strip.windows(3).enumerate())
                {
                    self.mesh.polygons.push(
                        &[index(&triangle[number % 2])?, index(&triangle[1 - number % 2])?, index(&triangle[2])?],
                        0,
                    );
                }
                return Ok(());
            }
            corners.clear();
            values.iter().try_for_each(|value| index(value).map(|corner| corners.push(corner)))?;
            if let Some(color) = color.as_ref().filter(|_| !corners.is_empty()) {
                self.face_colors.resize(self.mesh.polygons.len(), Vec4::ONE);
                self.face_colors.push(color(item));
            }
            if let Some(uvs) = uvs {
                self.corner_uvs.resize(self.mesh.polygons.corners().len(), Vec2::ZERO);
                self.corner_uvs
                    .extend(item[uvs].as_chunks().0.iter().map(|&[u, v]| Vec2::new(u as f32, 1.0 - v as f32)));
            }
            self.mesh.polygons.push(&corners, 0);
            Ok(())
        })
    }

    fn finish(self) -> (Mesh, DVec3) {
        let Self { mut mesh, points, face_colors, corner_uvs, .. } = self;
        let (positions, origin) = localized(&points);
        mesh.positions = positions;
        if mesh.polygons.is_empty() {
            (0..mesh.positions.len() as u32).for_each(|vertex| mesh.polygons.push(&[vertex], 0));
        }
        if face_colors.is_empty() && corner_uvs.is_empty() {
            return (mesh, origin);
        }
        // What faces have moves to their vertices, which are copied where faces disagree.
        let (mut split, mut welder, mut corner_uvs) = (Mesh::default(), Welder::default(), corner_uvs.iter().copied());
        let (has_uvs, has_colors) =
            (corner_uvs.len() > 0 || !mesh.uvs.is_empty(), !face_colors.is_empty() || !mesh.colors.is_empty());
        for (number, polygon) in mesh.polygons.iter().enumerate() {
            let corner = |&vertex: &u32| {
                let at = vertex as usize;
                let uv = corner_uvs.next().or(mesh.uvs.get(at).copied()).unwrap_or_default();
                let color = face_colors.get(number).or(mesh.colors.get(at)).copied().unwrap_or(Vec4::ONE);
                welder.index((vertex, uv.to_array().map(f32::to_bits), color.to_array().map(f32::to_bits)), || {
                    split.positions.push(mesh.positions[at]);
                    split.normals.extend(mesh.normals.get(at));
                    split.uvs.extend(has_uvs.then_some(uv));
                    split.colors.extend(has_colors.then_some(color));
                })
            };
            let corners: Vec<_> = polygon.corners.iter().map(corner).collect();
            split.polygons.push(&corners, 0);
        }
        (split, origin)
    }
}
