//! A glTF document as it grows, with its one buffer.
//!
//! Keys whose value is null are dropped at the end, so an `Option` in `json!` makes an optional key.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Value, json};

use crate::modern::gltf::constants::{component_type, extension, target};
use crate::modern::gltf::glb;

#[derive(Default)]
pub(super) struct Document {
    pub nodes: Vec<Value>,
    /// The nodes that have no parent.
    pub roots: Vec<usize>,
    pub lights: Vec<Value>,
    /// The channels of the one animation. Each has the sampler of its own index.
    pub channels: Vec<Value>,
    pub animation_samplers: Vec<Value>,
    /// The other top-level arrays, by their keys. glTF forbids empty ones.
    arrays: BTreeMap<&'static str, Vec<Value>>,
    extensions_used: BTreeSet<&'static str>,
    extensions_required: BTreeSet<&'static str>,
    buffer: Vec<u8>,
}

pub(super) struct Finished {
    pub json: String,
    pub buffer: Vec<u8>,
}

impl Document {
    /// Appends `item` to the top-level array called `key`, and returns its index.
    pub fn add(&mut self, key: &'static str, item: Value) -> usize {
        let array = self.arrays.entry(key).or_default();
        array.push(item);
        array.len() - 1
    }

    /// An `extensions` object that holds one extension, which is recorded as used.
    pub fn extension(&mut self, name: &'static str, contents: Value) -> Value {
        self.use_extension(name);
        json!({name: contents})
    }

    pub fn use_extension(&mut self, name: &'static str) {
        self.extensions_used.insert(name);
    }

    /// Records an extension without which the document cannot be read.
    pub fn require_extension(&mut self, name: &'static str) {
        self.use_extension(name);
        self.extensions_required.insert(name);
    }

    /// Appends `bytes` to the buffer, and returns the index of a view of them.
    pub fn add_view(&mut self, bytes: &[u8], target: Option<u32>) -> usize {
        let view = json!({"buffer": 0, "byteOffset": self.buffer.len(), "byteLength": bytes.len(), "target": target});
        self.buffer.extend_from_slice(bytes);
        self.buffer.resize(self.buffer.len().next_multiple_of(glb::ALIGNMENT), 0);
        self.add("bufferViews", view)
    }

    /// Adds an accessor of vertex indices, and returns its index.
    pub fn add_indices(&mut self, indices: &[u32]) -> usize {
        let bytes: Vec<u8> = indices.iter().flat_map(|index| index.to_le_bytes()).collect();
        let accessor = json!({
            "bufferView": self.add_view(&bytes, Some(target::ELEMENT_ARRAY_BUFFER)),
            "componentType": component_type::UNSIGNED_INT,
            "count": indices.len(),
            "type": "SCALAR",
        });
        self.add("accessors", accessor)
    }

    /// Adds an accessor of scalars or vectors, and returns its index. glTF allows only finite numbers, so any other
    /// becomes zero.
    pub fn add_floats<const N: usize>(
        &mut self,
        elements: impl Iterator<Item = [f32; N]>,
        target: Option<u32>,
    ) -> usize {
        self.add_flat_floats(elements.collect::<Vec<_>>().into_flattened(), N, target)
    }

    fn add_flat_floats(&mut self, mut values: Vec<f32>, width: usize, target: Option<u32>) -> usize {
        for value in values.iter_mut().filter(|value| !value.is_finite()) {
            *value = 0.0;
        }
        // Positions and key times must have bounds; the rest may.
        let bound = |pick: fn(f32, f32) -> f32| -> Vec<_> {
            (0..width).map(|component| values.iter().copied().skip(component).step_by(width).reduce(pick)).collect()
        };
        let bytes: Vec<u8> = values.iter().flat_map(|value| value.to_le_bytes()).collect();
        let accessor = json!({
            "bufferView": self.add_view(&bytes, target),
            "componentType": component_type::FLOAT,
            "count": values.len() / width,
            "type": if width == 1 { "SCALAR".to_owned() } else { format!("VEC{width}") },
            "min": bound(f32::min),
            "max": bound(f32::max),
        });
        self.add("accessors", accessor)
    }

    /// A GLB's buffer has no URI.
    pub fn finish(mut self, buffer_uri: Option<&str>) -> Finished {
        let mut root = json!({
            "asset": {"version": "2.0", "generator": "Rastrum"},
            "scene": 0,
            "scenes": [{"nodes": self.roots}],
            "buffers": [{"byteLength": self.buffer.len(), "uri": buffer_uri}],
        });
        if !self.lights.is_empty() {
            root["extensions"] = self.extension(extension::LIGHTS_PUNCTUAL, json!({"lights": self.lights}));
        }
        if !self.channels.is_empty() {
            root["animations"] = json!([{"channels": self.channels, "samplers": self.animation_samplers}]);
        }
        if !self.extensions_used.is_empty() {
            root["extensionsUsed"] = json!(self.extensions_used);
        }
        if !self.extensions_required.is_empty() {
            root["extensionsRequired"] = json!(self.extensions_required);
        }
        if !self.nodes.is_empty() {
            root["nodes"] = self.nodes.into();
        }
        for (key, array) in self.arrays {
            root[key] = array.into();
        }
        drop_nulls(&mut root);
        Finished { json: root.to_string(), buffer: self.buffer }
    }
}

fn drop_nulls(value: &mut Value) {
    match value {
        Value::Object(members) => {
            members.retain(|_, member| !member.is_null());
            members.values_mut().for_each(drop_nulls);
        }
        Value::Array(items) => items.iter_mut().for_each(drop_nulls),
        _ => {}
    }
}
