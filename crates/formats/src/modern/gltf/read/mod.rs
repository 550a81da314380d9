//! Reading glTF: from the JSON and its buffers to a scene.

mod accessor;
mod animation;
mod data;
mod materials;
mod meshes;
mod nodes;
mod optics;
mod textures;

use super::constants::extension;
use super::glb;
use super::schema::{Document, Preface};
use crate::base::error::{Error, quoted};
use crate::base::text;
use crate::base::warnings::Warnings;
use crate::model::loaded::Model;
use crate::model::source::Source;
use data::Data;

/// The extensions that a file may require. One that requires any other is refused.
const SUPPORTED_EXTENSIONS: &[&str] = &[
    extension::ANISOTROPY,
    extension::CLEARCOAT,
    extension::DISPERSION,
    extension::EMISSIVE_STRENGTH,
    extension::IOR,
    extension::IRIDESCENCE,
    extension::LIGHTS_PUNCTUAL,
    extension::MESH_QUANTIZATION,
    extension::SHEEN,
    extension::SPECULAR,
    extension::SPECULAR_GLOSSINESS,
    extension::TEXTURE_AVIF,
    extension::TEXTURE_BASISU,
    extension::TEXTURE_DDS,
    extension::TEXTURE_TRANSFORM,
    extension::TEXTURE_WEBP,
    extension::TRANSMISSION,
    extension::UNLIT,
    extension::VOLUME,
];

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

    let (mut scene, node_indices) = nodes::read(&data)?;
    // Before any image is decoded.
    source.options.limits.check_triangles(source.name, scene.triangle_count())?;
    materials::read(&data, &mut scene, warnings)?;
    animation::read(&data, &node_indices, &mut scene)?;
    optics::meter_exposure(&mut scene);
    Model::of_nodes(scene, source)
}

fn parse(name: &str, json: &[u8], warnings: &mut Warnings) -> Result<Document, Error> {
    let json = text::name(&text::decode(json));
    // A GLB's chunk should be padded with blanks, but may be with zeros.
    let json = json.trim_end_matches('\0');
    let malformed = |error| Error::new(name, format_args!("the JSON is not glTF's: {error}"));

    let preface: Preface = serde_json::from_str(json).map_err(malformed)?;
    // The version should be a string, but may be a number.
    if preface.asset.version.to_string().trim_start_matches('"').starts_with(['0', '1']) {
        return Err(glb::old_version(name));
    }
    for required in &preface.extensions_required {
        if !SUPPORTED_EXTENSIONS.contains(&required.as_str()) {
            let cause = format_args!("it needs the extension {}; export it without that", quoted(required));
            return Err(Error::new(name, cause));
        }
    }
    if preface.extensions_used.iter().any(|used| used == extension::GPU_INSTANCING) {
        warnings.add(name, "EXT_mesh_gpu_instancing is not read, so one of each set of instances is drawn");
    }
    serde_json::from_str(json).map_err(malformed)
}
