//! A glTF document as it grows, with its one buffer.
//!
//! Keys whose value is null are dropped at the end, so an `Option` in `json!` makes an optional key.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use serde_json::{Value, json};

use crate::modern::gltf::constants::{component_type, extension, target};
use crate::modern::gltf::glb;

#[derive(Default)]
pub(super) struct Document {
    pub nodes: Vec<Value>,
    pub default_scene: usize,
    pub lights: Vec<Value>,
    /// The document's own `extensions`; null while there are none.
    root_extensions: Value,
    /// The accessor of each list of key times, by their bits. Most channels of a clip share one.
    key_times: HashMap<Vec<u32>, usize>,
    /// The accessors of vertex attributes and indices, by their JSON and the checksum of their bytes. Meshes that differ
    /// only in material share them.
    vertex_data: HashMap<(String, u32), StoredAccessor>,
    /// The other top-level arrays, by their keys. glTF forbids empty ones.
    arrays: BTreeMap<&'static str, Vec<Value>>,
    extensions_used: BTreeSet<&'static str>,
    extensions_required: BTreeSet<&'static str>,
    buffer: Vec<u8>,
}

struct StoredAccessor {
    index: usize,
    /// Where its bytes begin in the buffer.
    offset: usize,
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

    /// Gives the document itself an extension, which is recorded as used.
    pub fn set_root_extension(&mut self, name: &'static str, contents: Value) {
        self.use_extension(name);
        self.root_extensions[name] = contents;
    }

    /// Gives one of [`nodes`](Self::nodes) an extension, which is recorded as used.
    pub fn set_node_extension(&mut self, node: usize, name: &'static str, contents: Value) {
        self.use_extension(name);
        self.nodes[node]["extensions"][name] = contents;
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

    /// Adds an accessor of vertex indices, in 16 bits if they fit, and returns its index.
    pub fn add_indices(&mut self, indices: &[u32]) -> usize {
        // The greatest value of the type is forbidden, since it restarts a strip.
        let (bytes, component): (Vec<u8>, _) = if indices.iter().all(|&index| index < u16::MAX.into()) {
            (indices.iter().flat_map(|&index| (index as u16).to_le_bytes()).collect(), component_type::UNSIGNED_SHORT)
        } else {
            (indices.iter().flat_map(|index| index.to_le_bytes()).collect(), component_type::UNSIGNED_INT)
        };
        let accessor = json!({"componentType": component, "count": indices.len(), "type": "SCALAR"});
        self.add_accessor(accessor, &bytes, Some(target::ELEMENT_ARRAY_BUFFER))
    }

    /// Adds an accessor of four joints for each vertex, and returns its index.
    pub fn add_joints(&mut self, joints: impl ExactSizeIterator<Item = [u16; 4]>) -> usize {
        let accessor = json!({"componentType": component_type::UNSIGNED_SHORT, "count": joints.len(), "type": "VEC4"});
        let bytes: Vec<u8> = joints.flatten().flat_map(u16::to_le_bytes).collect();
        self.add_accessor(accessor, &bytes, Some(target::ARRAY_BUFFER))
    }

    /// Adds an accessor of booleans, a byte each, and returns its index.
    pub fn add_booleans(&mut self, values: impl Iterator<Item = bool>) -> usize {
        let bytes: Vec<u8> = values.map(u8::from).collect();
        let accessor = json!({"componentType": component_type::UNSIGNED_BYTE, "count": bytes.len(), "type": "SCALAR"});
        self.add_accessor(accessor, &bytes, None)
    }

    /// The index of an accessor of these key times, which is added if there is none yet.
    pub fn add_times(&mut self, times: Vec<f32>) -> usize {
        let bits: Vec<u32> = times.iter().map(|time| time.to_bits()).collect();
        if let Some(&known) = self.key_times.get(&bits) {
            return known;
        }
        let accessor = self.add_flat_floats(times, 1, None);
        self.key_times.insert(bits, accessor);
        accessor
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

    /// [`add_floats`](Self::add_floats) for elements of `width` components each; 16 make a matrix.
    pub fn add_flat_floats(&mut self, mut values: Vec<f32>, width: usize, target: Option<u32>) -> usize {
        for value in values.iter_mut().filter(|value| !value.is_finite()) {
            *value = 0.0;
        }
        // Positions and key times must have bounds; the rest may.
        let bound = |pick: fn(f32, f32) -> f32| -> Vec<_> {
            (0..width).map(|component| values.iter().copied().skip(component).step_by(width).reduce(pick)).collect()
        };
        let bytes: Vec<u8> = values.iter().flat_map(|value| value.to_le_bytes()).collect();
        let kind = match width {
            1 => "SCALAR".to_owned(),
            16 => "MAT4".to_owned(),
            _ => format!("VEC{width}"),
        };
        let accessor = json!({
            "componentType": component_type::FLOAT,
            "count": values.len() / width,
            "type": kind,
            "min": bound(f32::min),
            "max": bound(f32::max),
        });
        self.add_accessor(accessor, &bytes, target)
    }

    /// Adds `accessor`, with a view of `bytes`, unless it is vertex data that is there already. Returns its index.
    fn add_accessor(&mut self, mut accessor: Value, bytes: &[u8], target: Option<u32>) -> usize {
        let key = target.map(|_| (accessor.to_string(), crc32fast::hash(bytes)));
        if let Some(known) = key.as_ref().and_then(|key| self.vertex_data.get(key))
            && self.buffer[known.offset..].starts_with(bytes)
        {
            return known.index;
        }
        let offset = self.buffer.len();
        accessor["bufferView"] = self.add_view(bytes, target).into();
        let index = self.add("accessors", accessor);
        self.vertex_data.extend(key.map(|key| (key, StoredAccessor { index, offset })));
        index
    }

    /// A GLB's buffer has no URI.
    pub fn finish(mut self, asset: Value, buffer_uri: Option<&str>) -> Finished {
        let mut root = json!({
            "asset": asset,
            "scene": self.default_scene,
            "buffers": [{"byteLength": self.buffer.len(), "uri": buffer_uri}],
        });
        if !self.lights.is_empty() {
            self.set_root_extension(extension::LIGHTS_PUNCTUAL, json!({"lights": self.lights}));
        }
        root["extensions"] = self.root_extensions;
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
