//! 3D Studio's scenes (.3ds) and projects (.prj), moving as 3D Studio moved them.
//!
//! A file has two halves. The *editor's* holds materials and named objects as they stand, in world space. The
//! *keyframer's* holds a hierarchy of nodes with tracks, which name those objects. z is up.

mod animation;
pub(crate) mod chunk;
mod editor;
#[expect(missing_docs, reason = "each id is named for its chunk, under the chunk that holds it")]
pub mod id;
mod keyframer;
mod materials;
mod mesh;
mod tcb;

use rastrum_scene::{Asset, Content, Scene, Track};

use self::chunk::{child, chunks};
use crate::base::cursor::Cursor;
use crate::base::error::Error;
use crate::base::warnings::Warnings;
use crate::model::gallery::Gallery;
use crate::model::hierarchy;
use crate::model::loaded::Model;
use crate::model::source::Source;

pub(crate) fn sniff(head: &[u8]) -> bool {
    let id_at = |offset: usize| Some(u16::from_le_bytes(*head.get(offset..)?.first_chunk()?));
    match id_at(0) {
        // A big-endian TIFF begins with the same two bytes, and text may, so the first child is checked too.
        Some(id::SCENE) => matches!(id_at(chunk::HEADER_BYTES), Some(id::VERSION | id::EDITOR)),
        Some(id::PROJECT) => true,
        _ => false,
    }
}

pub(crate) fn read(source: &Source, warnings: &mut Warnings) -> Result<Model, Error> {
    let root = root_chunk(source, warnings)?;
    let editor = child(root, id::EDITOR).ok_or_else(|| root.fault("no geometry: the file has no editor data"))?;

    let mut scene = Scene::default();
    let mut gallery = Gallery::new(source, warnings);
    let objects = editor::read(editor, &mut scene, &mut gallery)?;
    scene.images = gallery.images.into_iter().map(Asset::new).collect();
    if let Some(color) = child(editor, id::AMBIENT_LIGHT).and_then(chunk::color) {
        scene.environment.ambient = Some(Track::number(f64::from(color.element_sum()) / 3.0));
    }
    keyframer::read(child(root, id::KEYFRAMER), &objects, &mut scene)?;

    scene.environment.is_world = scene.nodes.iter().any(|node| matches!(node.content, Content::Camera(_)));
    // The ambient level was chosen to go with the file's lights, and does not suit a look's own.
    if !scene.nodes.iter().any(|node| matches!(node.content, Content::Light(_))) {
        scene.environment.ambient = None;
    }
    hierarchy::put_parents_first(&mut scene, source)?;
    Model::of_nodes(scene, source)
}

/// The body of the chunk that holds all others.
fn root_chunk<'a>(source: &Source<'a>, warnings: &mut Warnings) -> Result<Cursor<'a>, Error> {
    let file = Cursor::new(source.name, source.bytes);
    let Some((id::SCENE | id::PROJECT, root)) = chunks(file).next() else {
        return Err(file.fault("not a 3D Studio file: it does not begin with a scene's or a project's chunk"));
    };
    let declared_length = file.after(2)?.u32()?;
    if declared_length as usize > source.bytes.len() {
        warnings.add(source.name, "the file is shorter than its header says, so its end is missing");
    }
    Ok(root)
}
