//! Writing glTF, as one GLB or as JSON with a buffer beside it.

mod meshes;
mod motion;
mod nodes;

use std::collections::{BTreeMap, BTreeSet};

use rastrum_scene::Scene;
use serde_json::{Value, json};

use crate::base::error::Error;
use crate::model::export::Export;
use crate::model::feature::Feature;
use crate::model::flatten::word;

/// A document as it grows.
#[derive(Default)]
struct Builder {
    /// By their keys at the top. glTF forbids empty ones.
    lists: BTreeMap<&'static str, Vec<Value>>,
    buffer: Vec<u8>,
    extensions: BTreeSet<&'static str>,
}

impl Builder {
    fn add(&mut self, list: &'static str, item: Value) -> usize {
        let list = self.lists.entry(list).or_default();
        list.push(item);
        list.len() - 1
    }

    fn view(&mut self, bytes: impl IntoIterator<Item = u8>, target: Option<u32>) -> usize {
        let start = self.buffer.len();
        self.buffer.extend(bytes);
        let view = json!({"buffer": 0, "byteOffset": start, "byteLength": self.buffer.len() - start, "target": target});
        self.buffer.resize(self.buffer.len().next_multiple_of(4), 0);
        self.add("bufferViews", view)
    }

    /// An accessor with its bounds, which positions and times must have.
    fn floats<const N: usize>(&mut self, items: impl Iterator<Item = [f32; N]>, target: Option<u32>) -> usize {
        let items: Vec<_> = items.map(|item| item.map(|value| if value.is_finite() { value } else { 0.0 })).collect();
        let bound = |pick: fn(f32, f32) -> f32| {
            (0..N).map(|at| items.iter().map(|item| item[at]).reduce(pick)).collect::<Vec<_>>()
        };
        let (view, kind) = (
            self.view(items.as_flattened().iter().flat_map(|value| value.to_le_bytes()), target),
            if N == 1 { "SCALAR".into() } else { format!("VEC{N}") },
        );
        let accessor = json!({
            "bufferView": view, "componentType": 5126, "count": items.len(), "type": kind,
            "min": bound(f32::min), "max": bound(f32::max),
        });
        self.add("accessors", accessor)
    }

    fn extension(&mut self, name: &'static str, contents: Value) -> Value {
        self.extensions.insert(name);
        json!({name: contents})
    }
}

/// Drops the keys that are null, so that `json!` can take options.
fn prune(value: &mut Value) {
    match value {
        Value::Object(keys) => {
            keys.retain(|_, value| !value.is_null());
            keys.values_mut().for_each(prune);
        }
        Value::Array(items) => items.iter_mut().for_each(prune),
        _ => {}
    }
}

fn document(scene: &Scene, export: &mut Export, uri: Option<String>) -> Result<(String, Vec<u8>), Error> {
    export.warn_of(scene, &[Feature::ChangingLights, Feature::LightPatterns, Feature::Backdrop]);
    let mut builder = Builder::default();
    builder.add_materials(scene).map_err(|error| Error::new(export.name, error))?;
    let meshes: Vec<_> = scene.meshes.iter().map(|mesh| builder.add_mesh(scene, mesh)).collect();
    let roots = nodes::add(&mut builder, scene, &meshes);

    let mut document = json!({
        "asset": {"version": "2.0", "generator": "Rastrum"},
        "scene": 0,
        "scenes": [{"nodes": roots}],
        "buffers": [{"byteLength": builder.buffer.len(), "uri": uri}],
    });
    if let Some(lights) = builder.lists.remove("lights") {
        document["extensions"] = builder.extension("KHR_lights_punctual", json!({"lights": lights}));
    }
    if let Some((channels, samplers)) = builder.lists.remove("channels").zip(builder.lists.remove("keys")) {
        builder.add("animations", json!({"channels": channels, "samplers": samplers}));
    }
    document["extensionsUsed"] = json!(Some(&builder.extensions).filter(|used| !used.is_empty()));
    builder.lists.into_iter().for_each(|(key, list)| document[key] = list.into());
    prune(&mut document);
    Ok((document.to_string(), builder.buffer))
}

pub(crate) fn text(scene: &Scene, export: &mut Export) -> Result<(), Error> {
    let name = format!("{}.bin", export.companion_stem(word(export.stem(), "model")));
    let uri = name
        .bytes()
        .map(|byte| if byte.is_ascii() { char::from(byte).to_string() } else { format!("%{byte:02X}") })
        .collect();
    let (json, buffer) = document(scene, export, Some(uri))?;
    export.bytes = (json + "\n").into_bytes();
    export.companions.push((name, buffer));
    Ok(())
}

pub(crate) fn binary(scene: &Scene, export: &mut Export) -> Result<(), Error> {
    let (mut json, buffer) = document(scene, export, None)?;
    json += &" ".repeat(json.len().next_multiple_of(4) - json.len());
    let total = u32::try_from(28 + json.len() + buffer.len())
        .map_err(|_| Error::new(export.name, "a GLB ends at 4 GiB; write a .gltf"))?;
    let [version, total, json_length, buffer_length] =
        [2, total, json.len() as u32, buffer.len() as u32].map(u32::to_le_bytes);
    export.bytes =
        [b"glTF", &version, &total, &json_length, b"JSON", json.as_bytes(), &buffer_length, b"BIN\0", &buffer].concat();
    Ok(())
}
