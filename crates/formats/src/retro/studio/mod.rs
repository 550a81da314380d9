//! 3D Studio's scenes (.3ds) and projects (.prj), moving as 3D Studio moved them.

pub(crate) mod chunk;
mod curves;
mod editor;
mod keyframer;
mod materials;

use rastrum_scene::{Asset, Content, Scene, Track};

use crate::base::cursor::Cursor;
use crate::base::error::Error;
use crate::base::warnings::Warnings;
use crate::model::gallery::Gallery;
use crate::model::hierarchy;
use crate::model::loaded::Model;
use crate::model::source::Source;
use chunk::{child, chunks};
use keyframer::Keyframer;

const EDITOR: u16 = 0x3D3D;
const KEYFRAMER: u16 = 0xB000;

pub(crate) fn sniff(head: &[u8]) -> bool {
    // A big-endian TIFF begins with the same two bytes, and text may.
    matches!(
        head,
        [0x4D, 0x4D, _, _, _, _, 0x02, 0x00, ..] | [0x4D, 0x4D, _, _, _, _, 0x3D, 0x3D, ..] | [0x3D, 0xC2, ..]
    )
}

pub(crate) fn read(source: &Source, warnings: &mut Warnings) -> Result<Model, Error> {
    let file = Cursor::new(source.name, source.bytes);
    let Some((0x4D4D | 0xC23D, root)) = chunks(file).next() else {
        return Err(file.fault("not a 3D Studio file: it does not begin with a scene's or a project's chunk"));
    };
    if file.after(2)?.u32()? as usize > source.bytes.len() {
        warnings.add(source.name, "the file is shorter than its header says, so its end is missing");
    }
    let editor = child(root, EDITOR).ok_or_else(|| root.fault("no geometry: the file has no editor data"))?;
    let (mut scene, mut gallery) = (Scene::default(), Gallery::new(source, warnings));
    let objects = editor::read(editor, &mut scene, &mut gallery)?;
    scene.images = gallery.images.into_iter().map(Asset::new).collect();
    let ambient = child(editor, 0x2100).and_then(chunk::color);
    scene.environment.ambient = ambient.map(|color| Track::number(f64::from(color.element_sum()) / 3.0));

    let mut keyframer = Keyframer::new(&mut scene, &objects);
    child(root, KEYFRAMER).map_or(Ok(()), |body| keyframer.read(body))?;
    keyframer.finish();
    if let Some(mut header) = child(root, KEYFRAMER).and_then(|body| child(body, 0xB00A)) {
        let (_revision, _name, frames) = (header.u16()?, header.name()?, header.i32()?);
        scene.duration = f64::from(frames.max(0)) / curves::FRAMES_A_SECOND;
    }

    let holds = |is_kind: fn(&Content) -> bool| scene.nodes.iter().any(|node| is_kind(&node.content));
    scene.environment.is_world = holds(|content| matches!(content, Content::Camera(_)));
    // The ambient level was chosen to go with the file's lights.
    scene.environment.ambient.take_if(|_| !holds(|content| matches!(content, Content::Light(_))));
    hierarchy::put_parents_first(&mut scene, source)?;
    Model::of_nodes(scene, source)
}
