//! From a mathbox ROM to a scene, with a node for each object.

use std::sync::Arc;

use rastrum_scene::retro::irobot::DisplayList;
use rastrum_scene::{Content, Look, Node, Scene};

use super::mesh::{self, MaterialTable};
use super::{chips, names, scan};
use crate::base::error::{Error, quoted};
use crate::base::warnings::Warnings;
use crate::model::loaded::Model;
use crate::model::source::Source;

/// About the memory that a vertex of a surface can take in a scene, in bytes.
const VERTEX_COST: u64 = 512;

/// Reads the object at the address that the options name, or else every object that a scan finds.
pub(crate) fn read(source: &Source, warnings: &mut Warnings) -> Result<Model, Error> {
    let memory = Arc::new(chips::load(source)?);
    let is_genuine = chips::is_genuine(&memory.rom);
    let addresses = match &source.options.object {
        Some(name) => vec![parse_address(name).map_err(|cause| Error::new(source.name, cause))?],
        None => scan::find_objects(&memory, is_genuine),
    };

    let mut scene = Scene::default();
    let mut materials = MaterialTable::default();
    let mut memory_cost = 0;
    for address in addresses {
        let list = DisplayList { memory: Arc::clone(&memory), address, scale: 1.0 };
        // Objects may share instructions, and instructions surfaces, so a ROM can stand for far more than its size.
        memory_cost += VERTEX_COST * count_vertices(&list);
        source.options.limits.check_repeats(source.name, memory_cost)?;

        let name = object_name(address, is_genuine);
        let (mesh, fault) = mesh::build(list, &mut materials);
        if let Some(fault) = fault {
            warnings.add(source.name, &format!("{name}: {fault}"));
        }
        scene.nodes.push(Node::new(name, Content::Mesh(scene.meshes.len())));
        scene.meshes.push(mesh.into());
    }
    scene.materials = materials.into_materials();
    scene.environment.look = Look::IRobot;
    scene.environment.is_collection = source.options.object.is_none();

    let objects = scene.nodes.iter().map(|node| node.name.clone()).collect();
    Ok(Model { scene, dialect: None, objects })
}

/// The vertices of the surfaces of all the instructions that some view may reach.
fn count_vertices(list: &DisplayList) -> u64 {
    let surfaces =
        list.instructions().flatten().filter_map(|instruction| list.memory.surface(instruction.surface).ok());
    surfaces.map(|surface| surface.vertices.len() as u64).sum()
}

/// The object's address, and what it is if that is known.
fn object_name(address: u16, is_genuine: bool) -> String {
    match names::published_name(address) {
        Some(title) if is_genuine => format!("0x{address:04X} {title}"),
        _ => format!("0x{address:04X}"),
    }
}

/// The hexadecimal address that an object's name begins with.
fn parse_address(name: &str) -> Result<u16, String> {
    let word = name.split(' ').next().unwrap_or_default();
    let digits = ["0x", "0X", "$"].into_iter().find_map(|prefix| word.strip_prefix(prefix)).unwrap_or(word);
    u16::from_str_radix(digits, 16)
        .map_err(|_| format!("{} is not an address such as 0x2056; `info` lists the objects", quoted(name)))
}
