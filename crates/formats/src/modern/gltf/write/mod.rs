//! Writing glTF, as one GLB or as JSON with a buffer beside it.

mod channels;
mod clips;
mod document;
mod materials;
mod meshes;
mod nodes;
mod optics;
mod rigs;
mod sampling;
mod scenes;
mod textures;
mod transform;

use rastrum_scene::Scene;
use serde_json::{Value, json};

use super::glb;
use crate::base::error::Error;
use crate::model::export::Export;
use crate::model::feature::Feature;
use crate::model::flatten::word;
use document::{Document, Finished};

const UNSUPPORTED: &[Feature] = &[
    Feature::Loops,
    Feature::AnimatedLights,
    Feature::LightCookies,
    Feature::Ambient,
    Feature::Backdrop,
    Feature::Foreground,
    Feature::CameraIntrinsics,
    Feature::NearBehindCamera,
];

pub(crate) fn write_glb(scene: &Scene, export: &mut Export) -> Result<(), Error> {
    let Finished { json, buffer } = build(scene, export, None)?;
    export.bytes = glb::pack(export.name, json, &buffer)?;
    Ok(())
}

pub(crate) fn write_json(scene: &Scene, export: &mut Export) -> Result<(), Error> {
    let buffer_name = format!("{}.bin", export.companion_stem(word(export.stem(), "model")));
    let Finished { json, buffer } = build(scene, export, Some(&uri_of(&buffer_name)))?;
    export.bytes = (json + "\n").into_bytes();
    export.companions.push((buffer_name, buffer));
    Ok(())
}

fn build(scene: &Scene, export: &mut Export, buffer_uri: Option<&str>) -> Result<Finished, Error> {
    export.warn_of(scene, UNSUPPORTED);
    if scene.had_extras {
        export.warn("the extras that other programs put in the file are left out");
    }
    let mut document = Document::default();
    materials::add_all(&mut document, scene).map_err(|error| Error::new(export.name, error))?;
    scenes::add_all(&mut document, scene, export);
    Ok(document.finish(asset(scene), buffer_uri))
}

/// What the document says of itself.
fn asset(scene: &Scene) -> Value {
    json!({
        "version": "2.0",
        "generator": "Rastrum",
        "copyright": (!scene.copyright.is_empty()).then_some(&scene.copyright),
        "extras": scene.metadata.as_deref().and_then(|text| serde_json::from_str::<Value>(text).ok()),
    })
}

/// Percent-encodes a file's name, whose ASCII characters are known to be safe.
fn uri_of(name: &str) -> String {
    name.bytes()
        .map(|byte| if byte.is_ascii() { char::from(byte).to_string() } else { format!("%{byte:02X}") })
        .collect()
}
