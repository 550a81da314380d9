//! The steps from an OBJ file's text to a scene.

use std::collections::HashMap;

use glam::{DAffine3, DVec3};
use rastrum_scene::{Asset, Bounds, Content, Mesh, Node, Scene, Smoothing};

use super::attributes::Attributes;
use super::chunk::{Chunk, Fault};
use super::outline::{Outline, Part};
use super::vertices::{IndexedMesh, Indexer};
use super::{library, materials, parse, smoothing, udim};
use crate::base::error::Error;
use crate::base::text;
use crate::base::warnings::Warnings;
use crate::model::loaded::Model;
use crate::model::origin::local_origin;
use crate::model::source::Source;
use crate::parallel;

/// A smaller file is read on one thread: starting another takes as long as parsing a good part of it.
const MIN_BYTES_FOR_THREADS: usize = 1 << 18;

/// Whether any line is a vertex attribute or names a material library.
pub(crate) fn sniff(head: &[u8]) -> bool {
    text::lines(&text::decode(head)).any(|(_, line)| {
        let mut words = text::words(line);
        match words.next() {
            Some(b"v" | b"vt" | b"vn") => words.take(2).filter_map(text::number).count() == 2,
            Some(b"mtllib") => true,
            _ => false,
        }
    })
}

pub(crate) fn read(source: &Source, warnings: &mut Warnings) -> Result<Model, Error> {
    let text = &*text::decode(source.bytes);
    let threads = if text.len() < MIN_BYTES_FOR_THREADS { 1 } else { source.options.threads };
    let file = ObjFile { name: source.name, text, threads };

    let mut chunks = file.parse(warnings)?;
    let mut attributes = Chunk::merge_attributes(&mut chunks);
    if chunks.iter().all(|chunk| chunk.elements.is_empty()) {
        warnings.add(source.name, "there are no faces, so the vertices are shown as points");
        chunks.push(Chunk::point_cloud(&attributes));
    }

    if source.options.object.is_some() {
        source.check_object(&Outline::new(&chunks, None).names())?;
    }
    let outline = Outline::new(&chunks, source.options.object.as_deref());
    let indexed = file.index(&outline, &attributes, warnings)?;
    let mut used = library::look_up(source, &outline, warnings);
    // ZBrush bakes its paint into the texture that it exports, so the two must not be multiplied.
    if used.iter().flat_map(|used| &used.definition).all(|definition| definition.color_map().is_none()) {
        attributes.polypaint.apply(&mut attributes.colors);
    }
    let origin = local_origin(indexed.iter().filter_map(|mesh| mesh.bounds).reduce(Bounds::union));
    let mut meshes = parallel::map(threads, outline.parts.iter().zip(indexed).collect(), |(part, mesh)| {
        // `s off` throughout is what scanners write for want of anything to say, and does not ask for flat shading.
        let smoothing = if outline.has_smoothing_groups {
            Smoothing::Groups(smoothing::masks(part, &mesh))
        } else {
            Smoothing::KeepCreases
        };
        Mesh { name: part.name().to_owned(), smoothing, ..mesh.gather(&attributes, origin) }
    });
    udim::split(source, &mut meshes, &mut used)?;
    let meshes = meshes.into_iter().map(Asset::new).collect();

    let (materials, images) = materials::load(source, &used, !attributes.colors.is_empty(), warnings);
    let scene = Scene { nodes: nodes(&outline.parts, origin), meshes, materials, images, ..Scene::default() };
    Ok(Model { scene, dialect: None, objects: outline.names() })
}

/// Runs the parallel steps that can fail, and turns their byte offsets into line numbers.
struct ObjFile<'a> {
    name: &'a str,
    text: &'a [u8],
    threads: usize,
}

impl ObjFile<'_> {
    fn parse(&self, warnings: &mut Warnings) -> Result<Vec<Chunk>, Error> {
        let ranges = parse::split(self.text);
        let outcomes =
            parallel::map_with(self.threads, ranges, |scratch, range| parse::chunk(scratch, self.text, range));
        let chunks = self.all_or_first_fault(outcomes)?;
        for note in chunks.iter().flat_map(|chunk| &chunk.notes) {
            warnings.add_times(&note.cause, note.times, || self.error_at(note.offset, &note.cause));
        }
        Ok(chunks)
    }

    fn index(
        &self,
        outline: &Outline,
        attributes: &Attributes,
        warnings: &mut Warnings,
    ) -> Result<Vec<IndexedMesh>, Error> {
        let index = |indexer: &mut Indexer, part| indexer.index(part, attributes, self.text);
        let outcomes = parallel::map_with(self.threads, outline.parts.iter().collect(), index);
        let meshes = self.all_or_first_fault(outcomes)?;
        if let Some(offset) = meshes.iter().find_map(|mesh| mesh.first_dangling) {
            let cause = "ignored indices of texture coordinates or normals that the file does not have";
            warnings.add_times(cause, 1, || self.error_at(offset, cause));
        }
        Ok(meshes)
    }

    fn all_or_first_fault<T>(&self, outcomes: Vec<Result<T, Fault>>) -> Result<Vec<T>, Error> {
        outcomes.into_iter().collect::<Result<_, _>>().map_err(|fault| self.error_at(fault.offset, &fault.cause))
    }

    fn error_at(&self, offset: usize, cause: &str) -> Error {
        Error::new(self.name, cause).at_line(text::line_number(self.text, offset))
    }
}

/// A node for each part. The groups of an object hang from a node with the object's name.
fn nodes(parts: &[Part], origin: DVec3) -> Vec<Node> {
    let root = |name, content| Node { transform: DAffine3::from_translation(origin), ..Node::new(name, content) };
    let mut nodes = Vec::new();
    let mut object_nodes = HashMap::new();
    for (mesh, part) in parts.iter().enumerate() {
        if part.object.is_empty() || part.name() == part.object {
            object_nodes.entry(part.object).or_insert(nodes.len());
            nodes.push(root(part.name(), Content::Mesh(mesh)));
        } else {
            let parent = *object_nodes.entry(part.object).or_insert_with(|| {
                nodes.push(root(part.object, Content::Empty));
                nodes.len() - 1
            });
            nodes.push(Node { parent: Some(parent), ..Node::new(part.group, Content::Mesh(mesh)) });
        }
    }
    nodes
}
