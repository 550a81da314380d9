//! Reading world.dat, section by section.

mod cubes;
mod fields;
mod materials;
mod objects;

use rastrum_scene::{Curve, Look, Node, Scene, Track};

use self::materials::Materials;
use super::layout::{Counts, Kind, PALETTE_BYTES};
use crate::base::cursor::Cursor;
use crate::base::error::Error;
use crate::base::warnings::Warnings;
use crate::model::loaded::Model;
use crate::model::source::Source;

/// Whether the counts at the start are believable. Only reading the file to its end can tell for sure.
pub(crate) fn sniff(head: &[u8]) -> bool {
    let mut file = Cursor::new("", head);
    let Ok(counts) = read_counts(&mut file) else { return false };
    let Ok(bitmap_bytes) = file.after(PALETTE_BYTES).and_then(|mut file| file.u32()) else { return false };
    counts.iter().all(|(_, count)| count < 1 << 22)
        && counts[Kind::Mesh] + counts.cubes > 0
        && (1..1 << 28).contains(&bitmap_bytes)
}

pub(crate) fn read(source: &Source, _: &mut Warnings) -> Result<Model, Error> {
    let header = Cursor::new(source.name, source.bytes);
    let mut file = header;
    let mut scene = Scene::default();
    let promised = read_counts(&mut file)?;
    let mut materials = Materials::read(&mut file, source)?;
    let objects = objects::read(&mut file, source, promised, &mut materials, &mut scene)?;
    let cubes = cubes::read(&mut file, &mut materials, &mut scene)?;

    let found = Counts { cubes, ..objects.counts };
    for ((kind, promised), (_, found)) in promised.iter().zip(found.iter()) {
        if promised != found {
            let cause = format_args!("the header counts {promised} {kind} records, and there are {found}");
            return Err(header.fault(cause));
        }
    }
    if !file.rest().is_empty() {
        return Err(file.fault("not a world.dat: more follows its last cube"));
    }

    scene.nodes = objects.into_nodes();
    scene.duration = scene.nodes.iter().map(duration).fold(0.0, f64::max);
    scene.environment.look = Look::Spotlight;
    scene.environment.palette = Some(Box::new(materials.palette));
    scene.environment.is_world |= found[Kind::Camera] > 0;
    Model::of_nodes(scene, source)
}

fn read_counts(file: &mut Cursor) -> Result<Counts, Error> {
    Ok(Counts { objects: file.several(Cursor::u32)?, cubes: file.u32()? })
}

/// When the last of a node's tracks ends, leaving out those that loop.
fn duration(node: &Node) -> f64 {
    fn end<C: Curve>(track: &Track<C>) -> f64 {
        if track.looped { 0.0 } else { track.end() }
    }
    let Some(animation) = &node.animation else { return 0.0 };
    let tracks = [&animation.position, &animation.scale].into_iter().chain(&animation.angle).chain(&animation.roll);
    tracks.map(end).fold(end(&animation.rotation), f64::max)
}
