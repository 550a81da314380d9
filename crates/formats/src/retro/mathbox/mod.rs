//! The mathbox ROMs of Atari's I, Robot.

mod chips;
mod encode;
mod listing;
mod mesh;
mod names;
mod scan;

use std::sync::Arc;

use rastrum_scene::retro::irobot::DisplayList;
use rastrum_scene::{Content, Look, Node, Scene};

use crate::base::error::Error;
use crate::base::error::quoted;
use crate::base::warnings::Warnings;
use crate::model::loaded::Model;
use crate::model::source::Source;
pub use chips::chip_in;
pub(crate) use chips::{is_chip, is_flat_image, is_set};
pub(crate) use encode::write;
pub use listing::Disassembly;

pub(crate) fn read(source: &Source, warnings: &mut Warnings) -> Result<Model, Error> {
    let memory = Arc::new(chips::load(source)?);
    let is_genuine = chips::is_genuine(&memory.rom);
    let addresses = match &source.options.object {
        Some(name) => vec![address(name).ok_or_else(|| {
            Error::new(
                source.name,
                format_args!("{} is not an address such as 0x2056; `info` lists the objects", quoted(name)),
            )
        })?],
        None => scan::objects(&memory, is_genuine),
    };
    let (mut scene, mut materials, mut spent) = (Scene::default(), mesh::Materials::default(), 0);
    for address in addresses {
        let list = DisplayList { memory: Arc::clone(&memory), address, scale: 1.0 };
        // Objects may share their lists, and lists their surfaces.
        let vertices = list.instructions().flatten().filter_map(|it| memory.surface(it.surface).ok());
        spent += vertices.map(|surface| 512 * surface.vertices.len() as u64).sum::<u64>();
        source.options.limits.check_repeats(source.name, spent)?;

        let (mesh, fault) = mesh::build(list, &mut materials);
        let title = names::published(address).filter(|_| is_genuine);
        let name = format!("0x{address:04X}{}", title.map_or(String::new(), |title| format!(" {title}")));
        fault.iter().for_each(|fault| warnings.add(source.name, &format!("{name}: {fault}")));
        scene.nodes.push(Node::new(name, Content::Mesh(scene.meshes.len())));
        scene.meshes.push(mesh.into());
    }
    (scene.materials, scene.environment.look) = (materials.list, Look::IRobot);
    scene.environment.is_collection = source.options.object.is_none();
    Ok(Model { objects: scene.nodes.iter().map(|node| node.name.clone()).collect(), scene, dialect: None })
}

/// The address that a name begins with, in hexadecimal.
fn address(name: &str) -> Option<u16> {
    let word = name.split(' ').next()?;
    u16::from_str_radix(["0x", "0X", "$"].into_iter().find_map(|prefix| word.strip_prefix(prefix)).unwrap_or(word), 16)
        .ok()
}
