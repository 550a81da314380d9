//! From a PLY file's elements to a scene.

use super::body::Body;
use super::header::{Element, Header};
use super::textures::Textures;
use super::{packed, polygons, vertices};
use crate::base::error::Error;
use crate::base::text;
use crate::base::warnings::Warnings;
use crate::model::gallery::Gallery;
use crate::model::indexed::IndexedMesh;
use crate::model::loaded::Model;
use crate::model::source::Source;

pub(crate) fn read(source: &Source, warnings: &mut Warnings) -> Result<Model, Error> {
    let text = text::decode(source.bytes);
    let header = Header::parse(source.name, &text)?;
    let mut body = Body::new(source.name, &header, source.bytes, &text);
    let mut textures = Textures::new(&header.textures);
    let mesh = read_elements(source, &header, &mut body, &mut textures, warnings)?;
    body.warn_of_mismatches(warnings);
    textures.warn(source.name, warnings);
    if !mesh.splats.is_empty() && header.elements.iter().any(has_higher_harmonics) {
        warnings.add(source.name, "the splats' colours vary with the view, but each is drawn in its mean colour");
    }

    let mut gallery = Gallery::new(source, warnings);
    let mut images = vec![None; textures.material_count()];
    if mesh.has_uvs() {
        for (material, image) in images.iter_mut().enumerate() {
            *image = textures.load(material, source.name, &mut gallery);
        }
    }
    let mut scene = mesh.into_scene(&images);
    scene.images = gallery.into_assets();
    Model::of_nodes(scene, source)
}

fn read_elements(
    source: &Source,
    header: &Header,
    body: &mut Body,
    textures: &mut Textures,
    warnings: &mut Warnings,
) -> Result<IndexedMesh, Error> {
    let vertex_element = header.elements.iter().position(|element| element.name == "vertex");
    let vertex_count = vertex_element.map_or(0, |index| header.elements[index].count);
    let packed_words = vertex_element.and_then(|index| packed::find_words(&header.elements[index]));
    let is_cloud = !header.elements.iter().any(|element| holds_polygons(element) && element.count > 0);

    let threads = source.options.threads;
    let mut mesh = IndexedMesh::default();
    let mut chunks = Vec::new();
    for (index, element) in header.elements.iter().enumerate() {
        let is_missing = || element.count > 0 && !mesh.positions.is_empty() && body.is_exhausted();
        if Some(index) == vertex_element {
            match packed_words {
                Some(words) => packed::read_splats(element, words, &chunks, body, &mut mesh)?,
                None => vertices::read(element, is_cloud, threads, body, &mut mesh)?,
            }
        } else if element.name != "face" && is_missing() {
            warnings.add(source.name, "the data ends before the last of the header's elements");
        } else if holds_polygons(element) {
            polygons::read(element, vertex_count, threads, textures, body, &mut mesh)?;
        } else if element.name == "chunk" && packed_words.is_some() {
            chunks = packed::read_chunks(element, body)?;
        } else {
            body.read_properties(element, &[], |_| Ok(()))?;
        }
    }
    Ok(mesh)
}

fn holds_polygons(element: &Element) -> bool {
    matches!(element.name.as_str(), "face" | "tristrips" | "edge")
}

/// Whether an element has the spherical harmonics by which a splat's colour depends on the direction of view.
fn has_higher_harmonics(element: &Element) -> bool {
    element.find(&["f_rest_0"]).is_some()
}
