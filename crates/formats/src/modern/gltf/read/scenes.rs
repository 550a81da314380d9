//! A glTF document's scenes: the one that is drawn, and the others, which are kept to be written again.

use rastrum_scene::{FileScene, Scene};

use super::data::Data;
use super::nodes::{self, Resources};
use super::{animation, materials};
use crate::base::error::Error;
use crate::base::warnings::Warnings;
use crate::model::choices;
use crate::modern::gltf::schema::{Document, text};

/// The scene that the options choose, or else the default one.
pub(super) fn read(data: &Data, warnings: &mut Warnings) -> Result<Scene, Error> {
    let document = data.document;
    let options = data.source.options;
    let shown = match &options.scene {
        Some(wanted) => {
            let names = choices::labels(document.scenes.iter().map(|scene| text(&scene.name)));
            choices::find(data.source.name, "scene", &names, wanted)?
        }
        None => document.scene,
    };

    let mut resources = Resources::new(document);
    let (mut scene, placements) = nodes::read(data, &mut resources, shown)?;
    // Before any image is decoded.
    options.limits.check_triangles(data.source.name, scene.triangle_count())?;
    materials::read(data, &mut scene, warnings)?;
    scene.clips = animation::read(data, &placements, &scene, warnings)?;
    scene.copyright = text(&document.asset.copyright).to_owned();
    scene.metadata = document.asset.extras.as_ref().map(ToString::to_string);
    scene.had_extras = has_extras(document);

    for (number, listed) in document.scenes.iter().enumerate() {
        let other = if number == shown {
            None
        } else if options.scene.is_some() {
            Some(Scene::default())
        } else {
            Some(read_other(data, &mut resources, number).unwrap_or_else(|error| {
                warnings.add(data.source.name, &format!("scene {number} is left empty: {}", error.cause()));
                Scene::default()
            }))
        };
        scene.file_scenes.push(FileScene { name: text(&listed.name).to_owned(), other: other.map(Box::new) });
    }
    Ok(scene)
}

fn read_other(data: &Data, resources: &mut Resources, number: usize) -> Result<Scene, Error> {
    data.charge(size_of::<Scene>())?;
    let (mut scene, placements) = nodes::read(data, resources, number)?;
    // Any number of scenes may hold the same nodes.
    data.charge(size_of_val(scene.nodes.as_slice()))?;
    scene.clips = animation::read(data, &placements, &scene, &mut Warnings::default())?;
    Ok(scene)
}

/// Whether the document has any application's own data, other than the asset's and morph targets' names.
fn has_extras(document: &Document) -> bool {
    let mut mesh_extras = document.meshes.iter().filter_map(|mesh| mesh.extras.as_object()).flatten();
    document.extras.is_some()
        || document.scenes.iter().any(|scene| scene.extras.is_some())
        || document.nodes.iter().any(|node| node.details().has_extras)
        || document.materials.iter().any(|material| !material["extras"].is_null())
        || mesh_extras.any(|(key, _)| key != "targetNames")
}
