//! From a PLG file by itself to a scene, with a node for each object.

use glam::{DAffine3, DVec3};
use rastrum_scene::{Bounds, Node};

use super::axes::flip_z;
use super::build::{MeshOptions, SceneBuilder};
use super::object::{Object, group_shapes};
use super::{dialect, syntax};
use crate::base::error::Error;
use crate::base::files::extension;
use crate::base::text;
use crate::base::warnings::Warnings;
use crate::model::loaded::Model;
use crate::model::origin::local_origin;
use crate::model::source::Source;

pub(crate) fn sniff(head: &[u8]) -> bool {
    syntax::opens_like_plg(&text::decode(head))
}

pub(crate) fn read(source: &Source, warnings: &mut Warnings) -> Result<Model, Error> {
    let file = syntax::parse(source.name, &text::decode(source.bytes), warnings)?;
    let dialect = source.options.dialect.unwrap_or_else(|| dialect::detect(&extension(source.name), &file));

    let mut objects = group_shapes(&file.shapes);
    source.check_object(&names_of(&objects))?;
    if let Some(wanted) = &source.options.object {
        objects.retain(|object| object.name == wanted);
    }

    // A model far from the origin is moved there before it becomes `f32`, and its nodes move it back.
    let vertices = objects.iter().flat_map(|object| &object.levels).flat_map(|shape| &shape.vertices);
    let origin = local_origin(Bounds::around(vertices.copied()));
    let options = MeshOptions { scale: DVec3::ONE, shift: -origin, surface_map: None };
    let transform = DAffine3::from_translation(flip_z(origin));

    let mut builder = SceneBuilder::new(dialect);
    for object in &objects {
        let content = builder.add_object(object, &options);
        builder.scene.nodes.push(Node { transform, ..Node::new(object.name, content) });
    }
    Ok(Model { scene: builder.scene, dialect: Some(dialect), objects: names_of(&objects) })
}

fn names_of(objects: &[Object]) -> Vec<String> {
    objects.iter().map(|object| object.name.to_owned()).collect()
}
