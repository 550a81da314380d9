//! PLG: the flat-coloured meshes of REND386 and of André LaMothe's books.

mod descriptor;
mod dialect;
mod palette;
mod syntax;

use std::collections::HashMap;

use glam::{DAffine3, DVec3};
use rastrum_scene::{Bounds, Content, DetailLevel, Mesh, Node, Polygons, Scene, Smoothing};

use crate::files::extension;
use crate::model::{Model, Source};
use crate::origin::local_origin;
use crate::warnings::Warnings;
use crate::{Error, text};
use descriptor::{Finish, Surface};
pub use dialect::Dialect;
use syntax::Shape;

pub(crate) fn sniff(head: &[u8]) -> bool {
    syntax::opens_like_plg(&text::decode(head))
}

pub(crate) fn read(source: &Source, warnings: &mut Warnings) -> Result<Model, Error> {
    let file = syntax::parse(source.name, &text::decode(source.bytes), warnings)?;
    let dialect = source.options.dialect.unwrap_or_else(|| dialect::detect(&extension(source.name), &file));

    let mut objects = objects(&file.shapes);
    source.check_object(&names(&objects))?;
    objects.retain(|object| source.options.object.as_ref().is_none_or(|wanted| wanted == object.name));

    let vertices = objects.iter().flat_map(|object| &object.versions).flat_map(|shape| &shape.vertices);
    let origin = local_origin(Bounds::around(vertices.copied().map(right_handed)));
    let mut builder = Builder { dialect, origin, scene: Scene::default(), materials: HashMap::new() };
    objects.iter().for_each(|object| builder.add_object(object));
    Ok(Model { scene: builder.scene, dialect: Some(dialect), objects: names(&objects) })
}

/// A shape by itself, or all those after `#MULTI`.
struct Object<'a> {
    name: &'a str,
    /// Coarsest first.
    versions: Vec<&'a Shape>,
}

fn objects(shapes: &[Shape]) -> Vec<Object<'_>> {
    let (mut versions, single): (Vec<_>, Vec<_>) = shapes.iter().partition(|shape| shape.is_detail_level);
    // Stable, since REND386 shows the last of those with equal thresholds.
    versions.sort_by_key(|shape| split_threshold(&shape.name).1);
    let finest = versions.last().copied();
    let single = single.into_iter().map(|shape| Object { name: &shape.name, versions: vec![shape] });
    single.chain(finest.map(|finest| Object { name: split_threshold(&finest.name).0, versions })).collect()
}

fn names(objects: &[Object]) -> Vec<String> {
    objects.iter().map(|object| object.name.to_owned()).collect()
}

/// `chair_40` is the version of `chair` that is shown from 40 pixels up.
fn split_threshold(name: &str) -> (&str, u32) {
    name.rsplit_once('_').and_then(|(stem, pixels)| Some((stem, pixels.parse().ok()?))).unwrap_or((name, 0))
}

/// PLG's z points away from the viewer. The mirror image looks the same and winds the same way on screen.
fn right_handed(at: DVec3) -> DVec3 {
    // Subtracting, unlike negating, makes no -0.
    DVec3::new(at.x, at.y, 0.0 - at.z)
}

struct Builder {
    dialect: Dialect,
    origin: DVec3,
    scene: Scene,
    /// By descriptor, and by whether it is on a face.
    materials: HashMap<(u16, bool), (u32, Finish)>,
}

impl Builder {
    fn add_object(&mut self, object: &Object) {
        let content = match object.versions[..] {
            [only] => Content::Mesh(self.add_mesh(only)),
            ref versions => {
                let level = |shape: &&Shape| DetailLevel {
                    min_pixels: split_threshold(&shape.name).1 as f32,
                    mesh: self.add_mesh(shape),
                };
                Content::Detail(versions.iter().map(level).collect())
            }
        };
        let transform = DAffine3::from_translation(self.origin);
        self.scene.nodes.push(Node { transform, ..Node::new(object.name, content) });
    }

    fn add_mesh(&mut self, shape: &Shape) -> usize {
        let (mut polygons, mut corners, mut groups) = (Polygons::default(), Vec::new(), Vec::new());
        for polygon in shape.polygons.iter() {
            polygon.corners.clone_into(&mut corners);
            if self.dialect == Dialect::Gurus {
                corners[1..].reverse();
            }
            let (material, finish) = self.material(polygon.material as u16, corners.len() > 2);
            polygons.push(&corners, material);
            groups.push(u32::from(finish == Finish::Smooth));
        }
        self.scene.meshes.push(Mesh {
            name: shape.name.clone(),
            positions: shape.vertices.iter().map(|&at| (right_handed(at) - self.origin).as_vec3()).collect(),
            polygons,
            smoothing: if groups.contains(&1) { Smoothing::Groups(groups) } else { Smoothing::Flat },
            ..Mesh::default()
        });
        self.scene.meshes.len() - 1
    }

    fn material(&mut self, descriptor: u16, is_face: bool) -> (u32, Finish) {
        *self.materials.entry((descriptor, is_face)).or_insert_with(|| {
            let surface = Surface::decode(self.dialect, descriptor, is_face);
            self.scene.materials.push(surface.material(format!("0x{descriptor:04X}")));
            (self.scene.materials.len() as u32 - 1, surface.finish)
        })
    }
}
