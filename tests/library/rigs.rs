//! Skinned and morphed glTF models, made in memory.

use std::f32::consts::TAU;

use rastrum::Model;
use serde_json::{Value, json};

/// Enough triangles that threads share both the clustering and the deforming.
const RINGS: u16 = 72;
const SEGMENTS: u16 = 64;

const FLOAT: u32 = 5126;
const UNSIGNED_SHORT: u32 = 5123;

/// A glTF document and its one buffer.
pub struct Gltf {
    pub json: Value,
    buffer: Vec<u8>,
}

impl Gltf {
    pub fn new() -> Self {
        Self { json: json!({"asset": {"version": "2.0"}, "accessors": [], "bufferViews": []}), buffer: Vec::new() }
    }

    /// Adds an accessor of floats, and returns its index.
    pub fn floats<const N: usize>(&mut self, values: &[[f32; N]]) -> usize {
        let bytes = values.as_flattened().iter().flat_map(|value| value.to_le_bytes());
        self.accessor(bytes.collect(), FLOAT, N, values.len())
    }

    /// Adds an accessor of 16-bit integers, and returns its index.
    pub fn shorts<const N: usize>(&mut self, values: &[[u16; N]]) -> usize {
        let bytes = values.as_flattened().iter().flat_map(|value| value.to_le_bytes());
        self.accessor(bytes.collect(), UNSIGNED_SHORT, N, values.len())
    }

    pub fn open(&self) -> Model {
        let mut json = self.json.clone();
        json["buffers"] = json!([{"uri": "rig.bin", "byteLength": self.buffer.len()}]);
        Model::options().from_memory("rig.gltf", json.to_string().as_bytes(), &[("rig.bin", &self.buffer)]).unwrap()
    }

    fn accessor(&mut self, bytes: Vec<u8>, component_type: u32, components: usize, count: usize) -> usize {
        let views = self.json["bufferViews"].as_array_mut().unwrap();
        let index = views.len();
        views.push(json!({"buffer": 0, "byteOffset": self.buffer.len(), "byteLength": bytes.len()}));
        self.buffer.extend(bytes);
        self.buffer.resize(self.buffer.len().next_multiple_of(4), 0);
        let kind = match components {
            1 => "SCALAR".to_owned(),
            16 => "MAT4".to_owned(),
            _ => format!("VEC{components}"),
        };
        let accessor = json!({"bufferView": index, "componentType": component_type, "count": count, "type": kind});
        self.json["accessors"].as_array_mut().unwrap().push(accessor);
        index
    }
}

/// A tube 3 high over a floor, under a spotlight. In one second it bulges, and its three joints bend and stretch it.
///
/// Its nodes are the root, the tube, the three joints, the floor and the light. Without normals it is flat-shaded.
pub fn arm(has_normals: bool) -> Gltf {
    let mut gltf = Gltf::new();
    let mut tube = tube(&mut gltf);
    if !has_normals {
        tube["attributes"].as_object_mut().unwrap().remove("NORMAL");
        tube["targets"][0].as_object_mut().unwrap().remove("NORMAL");
    }
    let floor = gltf.floats(&[[-4.0, -0.1, 3.0], [4.0, -0.1, 3.0], [0.0, -0.1, -5.0]]);
    let lowered = |y: f32| [1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, -y, 0.0, 1.0];
    let inverse_binds = gltf.floats(&[0.0, 1.0, 2.0].map(lowered));
    let times = gltf.floats(&[[0.0], [1.0]]);
    let bends = gltf.floats(&[[0.0, 0.0, 0.0, 1.0], [0.0, 0.0, 0.6, 0.8]]);
    let stretches = gltf.floats(&[[1.0, 1.0, 1.0], [2.0, 1.5, 0.6]]);
    let bulges = gltf.floats(&[[0.0], [1.0]]);

    let json = &mut gltf.json;
    json["scenes"] = json!([{"nodes": [0, 5, 6]}]);
    json["nodes"] = json!([
        {"children": [1, 2]},
        {"mesh": 0, "skin": 0},
        {"children": [3]},
        {"children": [4], "translation": [0, 1, 0]},
        {"translation": [0, 1, 0]},
        {"mesh": 1},
        {"translation": [0, 7, 5.25], "rotation": [-0.447_213_6, 0, 0, 0.894_427_2], "extensions": {"KHR_lights_punctual": {"light": 0}}},
    ]);
    json["extensionsUsed"] = json!(["KHR_lights_punctual"]);
    json["extensions"] = json!({"KHR_lights_punctual": {"lights": [{"type": "spot", "intensity": 100, "spot": {}}]}});
    json["materials"] = json!([{"pbrMetallicRoughness": {"metallicFactor": 0, "roughnessFactor": 0.6}}]);
    json["meshes"] =
        json!([{"primitives": [tube]}, {"primitives": [{"attributes": {"POSITION": floor}, "material": 0}]}]);
    json["skins"] = json!([{"joints": [2, 3, 4], "inverseBindMatrices": inverse_binds}]);
    json["animations"] = json!([{
        "samplers": [{"input": times, "output": bulges}, {"input": times, "output": bends}, {"input": times, "output": stretches}],
        "channels": [
            {"sampler": 0, "target": {"node": 1, "path": "weights"}},
            {"sampler": 1, "target": {"node": 3, "path": "rotation"}},
            {"sampler": 2, "target": {"node": 4, "path": "scale"}},
        ],
    }]);
    gltf
}

/// The arm's primitive. Its normals are twice unit length, and its morph target moves only its lowest third.
fn tube(gltf: &mut Gltf) -> Value {
    let mut positions = Vec::new();
    let mut normals = Vec::new();
    let mut colors = Vec::new();
    let mut weights = Vec::new();
    let mut position_offsets = Vec::new();
    let mut normal_offsets = Vec::new();
    for ring in 0..=RINGS {
        let y = 3.0 * f32::from(ring) / f32::from(RINGS);
        let bulge = (y * (1.0 - y)).max(0.0);
        for segment in 0..SEGMENTS {
            let (x, z) = libm::sincosf(TAU * f32::from(segment) / f32::from(SEGMENTS));
            let near = |height: f32| (1.0 - (y - height).abs()).max(0.0);
            positions.push([0.4 * x, y, 0.4 * z]);
            normals.push([2.0 * x, 0.0, 2.0 * z]);
            colors.push([y / 3.0, 0.6, 1.0 - y / 3.0]);
            weights.push([near(2.5), near(0.5), near(1.5), 0.0]);
            position_offsets.push([bulge * x, 0.0, bulge * z]);
            normal_offsets.push([0.0, 8.0 * bulge * (y - 0.5), 0.0]);
        }
    }
    let mut indices = Vec::new();
    for corner in 0..RINGS * SEGMENTS {
        let next = corner - corner % SEGMENTS + (corner + 1) % SEGMENTS;
        indices
            .extend([corner, next, next + SEGMENTS, corner, next + SEGMENTS, corner + SEGMENTS].map(|index| [index]));
    }
    json!({
        "attributes": {
            "POSITION": gltf.floats(&positions),
            "NORMAL": gltf.floats(&normals),
            "COLOR_0": gltf.floats(&colors),
            "JOINTS_0": gltf.shorts(&vec![[2, 0, 1, 0]; positions.len()]),
            "WEIGHTS_0": gltf.floats(&weights),
        },
        "indices": gltf.shorts(&indices),
        "targets": [{"POSITION": gltf.floats(&position_offsets), "NORMAL": gltf.floats(&normal_offsets)}],
        "material": 0,
    })
}

/// The [`arm`] and nineteen more tubes in a row, which share its mesh. They have no skin, and each its own bulge.
pub fn crowd() -> Gltf {
    let mut gltf = arm(true);
    for number in 1..20 {
        let nodes = gltf.json["nodes"].as_array_mut().unwrap();
        let index = nodes.len();
        let along = f64::from(number) / 20.0;
        nodes.push(json!({"mesh": 0, "weights": [2.0 * along], "translation": [6.0 * along - 3.0, 0, -1], "scale": [0.3, 0.3, 0.3]}));
        gltf.json["scenes"][0]["nodes"].as_array_mut().unwrap().push(index.into());
    }
    gltf
}
