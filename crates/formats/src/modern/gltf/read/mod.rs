//! Reading glTF: from the JSON and its buffers to a scene.

mod accessor;
mod animation;
mod data;
mod draco;
mod instancing;
mod materials;
mod meshes;
mod meshopt;
mod nodes;
mod optics;
mod scenes;
mod support;
mod target;
mod textures;
mod trs;
mod vrm;

use super::glb;
use super::json::respell_integers;
use super::schema::{Document, Preface};
use crate::base::error::Error;
use crate::base::text;
use crate::base::warnings::Warnings;
use crate::model::loaded::Model;
use crate::model::source::Source;
use data::Data;

/// Whether a file is a GLB, or a JSON object with one of glTF's keys.
pub(crate) fn sniff(head: &[u8]) -> bool {
    let text = text::decode(head);
    let has_key = |key: &str| memchr::memmem::find(&text, key.as_bytes()).is_some();
    let is_object = text.trim_ascii_start().starts_with(b"{");
    head.starts_with(glb::MAGIC)
        || (is_object && ["\"asset\"", "\"accessors\"", "\"buffers\""].into_iter().any(has_key))
}

pub(crate) fn read(source: &Source, warnings: &mut Warnings) -> Result<Model, Error> {
    let contents = glb::unpack(source.name, source.bytes)?;
    let document = parse(source.name, contents.json, warnings)?;
    let data = Data::new(source, &document, contents.buffer);

    let mut scene = scenes::read(&data, warnings)?;
    optics::meter_exposure(&mut scene);
    Model::of_nodes(scene, source)
}

fn parse(name: &str, json: &[u8], warnings: &mut Warnings) -> Result<Document, Error> {
    let json = text::name(&text::decode(json));
    // A GLB's chunk should be padded with blanks, but may be with zeros.
    let json = respell_integers(json.trim_end_matches('\0'));
    let malformed = |error| Error::new(name, format_args!("the JSON is not glTF's: {error}"));

    let preface: Preface = serde_json::from_str(&json).map_err(malformed)?;
    support::check(name, &preface, &json)?;
    let mut document = serde_json::from_str(&json).map_err(malformed)?;
    support::warn_of_ignored(name, &preface, &document, warnings);
    vrm::face_forwards(&preface, &mut document);
    Ok(document)
}
