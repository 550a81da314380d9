//! Wavefront OBJ, with its MTL materials and their textures.
//!
//! Scans of a hundred megabytes are ordinary, so the work is cut to be shared among threads:
//!
//! 1. [`chunk`] parses stretches of the text apart from each other.
//! 2. [`outline`] follows the few statements that carry state, in order, and divides the elements into parts.
//! 3. [`vertices`] makes a mesh of each part.

mod chunk;
mod materials;
mod mtl;
mod outline;
mod scanner;
mod smoothing;
mod textures;
mod vertices;
pub(crate) mod write;

use std::collections::HashMap;

use glam::{DAffine3, DVec3};
use rastrum_scene::{Asset, Bounds, Content, Mesh, Node, Scene, Smoothing};

use crate::base::error::Error;
use crate::base::text;
use crate::base::warnings::Warnings;
use crate::model::loaded::Model;
use crate::model::origin::local_origin;
use crate::model::source::Source;
use crate::parallel;
use chunk::{Attributes, Chunk, Fault, Note, Reference};
use outline::{Outline, Part};
use vertices::{IndexedMesh, Indexer};

/// Starting a thread takes as long as parsing a fraction of this.
const BYTES_WORTH_THREADS: usize = 1 << 18;

pub(crate) fn sniff(head: &[u8]) -> bool {
    let is_telling = |line: &[u8]| {
        let mut words = text::words(line);
        match words.next() {
            Some(b"v" | b"vt" | b"vn") => words.take(2).filter_map(text::number).count() == 2,
            keyword => keyword == Some(b"mtllib"),
        }
    };
    text::lines(&text::decode(head)).any(|(_, line)| is_telling(line))
}

pub(crate) fn read(source: &Source, warnings: &mut Warnings) -> Result<Model, Error> {
    let text = &text::decode(source.bytes)[..];
    let threads = if text.len() < BYTES_WORTH_THREADS { 1 } else { source.options.threads };
    let at = |offset, cause: &str| Error::new(source.name, cause).at_line(text::line_number(text, offset));
    let located = |Fault { offset, cause }| at(offset, &cause);

    let chunks = parallel::map_with(threads, chunk::split(text), |scratch, range| Chunk::parse(scratch, text, range));
    let mut chunks = chunks.into_iter().collect::<Result<Vec<_>, _>>().map_err(located)?;
    for Note { offset, cause, times } in chunks.iter().flat_map(|chunk| &chunk.notes) {
        warnings.add_times(cause, *times, || at(*offset, cause));
    }
    let attributes = Attributes::collect(&mut chunks);
    if chunks.iter().all(|chunk| chunk.elements.is_empty()) {
        warnings.add(source.name, "there are no faces, so the vertices are shown as points");
        chunks.push(point_cloud(&attributes));
    }

    if source.options.object.is_some() {
        source.check_object(&Outline::new(&chunks, None).names())?;
    }
    let outline = Outline::new(&chunks, source.options.object.as_deref());
    let index = |indexer: &mut Indexer, part| indexer.index(part, &attributes, text);
    let indexed = parallel::map_with(threads, outline.parts.iter().collect(), index);
    let indexed = indexed.into_iter().collect::<Result<Vec<_>, _>>().map_err(located)?;
    if let Some(offset) = indexed.iter().find_map(|mesh| mesh.dangling) {
        let cause = "ignored indices of texture coordinates or normals that the file does not have";
        warnings.add_times(cause, 1, || at(offset, cause));
    }

    let origin = local_origin(indexed.iter().filter_map(|mesh| mesh.bounds).reduce(Bounds::union));
    let finish = |(part, mesh): (&Part, IndexedMesh)| Mesh {
        name: part.name().to_owned(),
        // `s off` throughout is what scanners write for want of anything to say, and does not ask for facets.
        smoothing: match outline.has_smoothing_groups {
            true => Smoothing::Groups(smoothing::masks(part, &mesh)),
            false => Smoothing::KeepCreases,
        },
        ..mesh.gather(&attributes, origin)
    };
    let meshes = parallel::map(threads, outline.parts.iter().zip(indexed).collect(), finish);
    let (materials, images) = materials::load(source, &outline, !attributes.colors.is_empty(), warnings);
    let scene = Scene {
        nodes: nodes(&outline.parts, origin),
        meshes: meshes.into_iter().map(Asset::new).collect(),
        materials,
        images: images.into_iter().map(Asset::new).collect(),
        ..Scene::default()
    };
    Ok(Model { scene, dialect: None, objects: outline.names() })
}

/// A point at every position, with the normal of the same number if they pair up.
fn point_cloud(attributes: &Attributes) -> Chunk {
    let has_normals = attributes.normals.len() == attributes.positions.len();
    let mut chunk = Chunk::default();
    for vertex in (1..=attributes.positions.len() as u32).map(Reference::absolute) {
        chunk.corners.push([vertex, Reference::NONE, if has_normals { vertex } else { Reference::NONE }]);
        chunk.end_element(0);
    }
    chunk
}

/// A node for each part. The groups of an object hang from a node of its name.
fn nodes(parts: &[Part], origin: DVec3) -> Vec<Node> {
    let placed = |name, content| Node { transform: DAffine3::from_translation(origin), ..Node::new(name, content) };
    let (mut nodes, mut objects) = (Vec::new(), HashMap::new());
    for (mesh, part) in parts.iter().enumerate() {
        let node = if part.object.is_empty() || part.name() == part.object {
            objects.entry(part.object).or_insert(nodes.len());
            placed(part.name(), Content::Mesh(mesh))
        } else {
            let parent = *objects.entry(part.object).or_insert_with(|| {
                nodes.push(placed(part.object, Content::Empty));
                nodes.len() - 1
            });
            Node { parent: Some(parent), ..Node::new(part.group, Content::Mesh(mesh)) }
        };
        nodes.push(node);
    }
    nodes
}
