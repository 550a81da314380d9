//! PLG, the flat-coloured meshes of REND386 and of André LaMothe's books, and the FIG figures and WLD worlds that
//! place them.

mod assembly;
mod build;
mod descriptor;
mod dialect;
pub(crate) mod figure;
mod setting;
mod syntax;
pub(crate) mod world;
pub(crate) mod write;

use glam::{DAffine3, DVec3};
use rastrum_scene::{Bounds, Node};

use crate::base::error::Error;
use crate::base::files::extension;
use crate::base::text;
use crate::base::warnings::Warnings;
use crate::model::loaded::Model;
use crate::model::origin::local_origin;
use crate::model::source::Source;
use build::{Builder, Fitting, Object, right_handed};

pub(crate) fn sniff(head: &[u8]) -> bool {
    syntax::opens_like_plg(&text::decode(head))
}

pub(crate) fn read(source: &Source, warnings: &mut Warnings) -> Result<Model, Error> {
    let file = syntax::parse(source.name, &text::decode(source.bytes), warnings)?;
    let dialect = source.options.dialect.unwrap_or_else(|| dialect::detect(&extension(source.name), &file));

    let names = |objects: &[Object]| objects.iter().map(|object| object.name.to_owned()).collect::<Vec<_>>();
    let mut objects = Object::all_in(&file.shapes);
    source.check_object(&names(&objects))?;
    objects.retain(|object| source.options.object.as_ref().is_none_or(|wanted| wanted == object.name));

    let vertices = objects.iter().flat_map(|object| &object.versions).flat_map(|shape| &shape.vertices);
    let origin = local_origin(Bounds::around(vertices.copied()));
    let fitting = Fitting { scale: DVec3::ONE, shift: -origin, map: None };
    let mut builder = Builder::new(dialect);
    for object in &objects {
        let content = builder.add_object(object, &fitting);
        let transform = DAffine3::from_translation(right_handed(origin));
        builder.scene.nodes.push(Node { transform, ..Node::new(object.name, content) });
    }
    Ok(Model { scene: builder.scene, dialect: Some(dialect), objects: names(&objects) })
}
