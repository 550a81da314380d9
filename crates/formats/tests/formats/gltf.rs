//! Reading glTF. Each test changes a document of one triangle.

use glam::{DVec3, Vec3, Vec4};
use rastrum_formats::{Error, Loaded, Memory, ReadOptions, read_model};
use rastrum_scene::Scene;
use serde_json::{Value, json};

use crate::{assert_says, bounds, refusal};

// The document's accessors, all in buffer view 0.
const POSITIONS: usize = 0;
/// Zero and two seconds.
const TIMES: usize = 1;
/// From the origin to x = 8.
const TRANSLATIONS: usize = 2;
/// From 0 to 1.
const MORPH_WEIGHTS: usize = 3;
/// Every vertex follows joint 0 alone.
const JOINTS: usize = 4;
const JOINT_WEIGHTS: usize = 5;

/// The type, count and values of each accessor.
const ACCESSORS: [(&str, usize, &[f32]); 6] = [
    ("VEC3", 3, &[0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0]),
    ("SCALAR", 2, &[0.0, 2.0]),
    ("VEC3", 2, &[0.0, 0.0, 0.0, 8.0, 0.0, 0.0]),
    ("SCALAR", 2, &[0.0, 1.0]),
    ("VEC4", 3, &[0.0; 12]),
    ("VEC4", 3, &[1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0]),
];
/// Buffer view 1: the positions again, with a normal after each.
const INTERLEAVED: [f32; 18] =
    [0.0, 0.0, 0.0, 0.0, 0.0, 1.0, 1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0];

pub fn try_read(change: impl FnOnce(&mut Value)) -> Result<Loaded, Error> {
    let mut buffer = Vec::new();
    let mut accessors = Vec::new();
    for (kind, count, values) in ACCESSORS {
        accessors.push(
            json!({"bufferView": 0, "byteOffset": buffer.len(), "componentType": 5126, "count": count, "type": kind}),
        );
        buffer.extend(values.iter().flat_map(|value| value.to_le_bytes()));
    }
    let packed_view = json!({"buffer": 0, "byteLength": buffer.len()});
    let interleaved_view = json!({"buffer": 0, "byteOffset": buffer.len(), "byteLength": 72, "byteStride": 24});
    buffer.extend(INTERLEAVED.map(f32::to_le_bytes).as_flattened());

    let mut document = json!({
        "asset": {"version": "2.0"},
        "buffers": [{"uri": "my%20data.bin"}],
        "bufferViews": [packed_view, interleaved_view],
        "accessors": accessors,
        "meshes": [{"primitives": [{"attributes": {"POSITION": POSITIONS}}]}],
        "nodes": [{"mesh": 0}],
    });
    change(&mut document);
    let files = Memory::new().with("my data.bin", buffer);
    read_model("-", document.to_string().as_bytes(), &files, &ReadOptions::default())
}

fn scene(change: impl FnOnce(&mut Value)) -> Scene {
    try_read(change).unwrap().scene
}

fn animation(node: usize, path: &str, output: usize, interpolation: &str) -> Value {
    json!([{
        "channels": [{"target": {"node": node, "path": path}}],
        "samplers": [{"input": TIMES, "output": output, "interpolation": interpolation}],
    }])
}

fn right_edge(scene: &Scene, time: f64) -> f64 {
    scene.bounds(&scene.pose(time)).unwrap().max.x
}

#[test]
fn interleaved_quantised_and_sparse_accessors_are_read() {
    let positions =
        |change: fn(&mut Value)| scene(|gltf| change(&mut gltf["accessors"][POSITIONS])).meshes[0].positions.clone();
    assert_eq!(positions(|accessor| accessor["bufferView"] = 1.into()), positions(|_| {}));

    // The bytes of 1.0 end in 0x80 and 0x3F.
    let signed_bytes = positions(|accessor| {
        accessor["byteOffset"] = 12.into();
        accessor["componentType"] = 5120.into();
        accessor["normalized"] = true.into();
    });
    assert_eq!(signed_bytes[..2], [Vec3::NEG_Z, Vec3::X * 63.0 / 127.0]);

    let sparse = positions(|accessor| {
        accessor["sparse"] = json!({
            "count": 1,
            "indices": {"bufferView": 0, "componentType": 5121},
            "values": {"bufferView": 0, "byteOffset": 56},
        });
    });
    assert_eq!(sparse, [Vec3::X * 8.0, Vec3::X, Vec3::Y]);
}

#[test]
fn every_mode_makes_its_primitives() {
    let polygon_count =
        |mode: u32| scene(|gltf| gltf["meshes"][0]["primitives"][0]["mode"] = mode.into()).polygon_count();
    assert_eq!([0, 1, 2, 3, 4, 5, 6].map(polygon_count), [3, 1, 3, 2, 1, 1, 1]);
}

#[test]
fn nodes_move_with_time() {
    for (interpolation, expected) in [("LINEAR", 3.0), ("STEP", 1.0)] {
        let scene = scene(|gltf| gltf["animations"] = animation(0, "translation", TRANSLATIONS, interpolation));
        assert_eq!(scene.duration, 2.0);
        assert_eq!(right_edge(&scene, 0.5), expected);
    }
}

#[test]
fn morph_weights_change_with_time() {
    let scene = scene(|gltf| {
        gltf["meshes"][0]["primitives"][0]["targets"] = json!([{"POSITION": POSITIONS}]);
        gltf["animations"] = animation(0, "weights", MORPH_WEIGHTS, "LINEAR");
    });
    assert_eq!(right_edge(&scene, 1.0), 1.5);
}

#[test]
fn a_skinned_mesh_follows_its_joints_and_not_its_node() {
    let scene = scene(|gltf| {
        let attributes = json!({"POSITION": POSITIONS, "JOINTS_0": JOINTS, "WEIGHTS_0": JOINT_WEIGHTS});
        gltf["meshes"][0]["primitives"][0]["attributes"] = attributes;
        gltf["nodes"] = json!([{"mesh": 0, "skin": 0, "translation": [100, 0, 0]}, {}]);
        gltf["skins"] = json!([{"joints": [1]}]);
        gltf["animations"] = animation(1, "translation", TRANSLATIONS, "LINEAR");
    });
    assert_eq!(right_edge(&scene, 1.0), 5.0);
}

#[test]
fn instances_share_a_mesh() {
    let nodes = json!([{"mesh": 0, "scale": [2, 2, 2], "children": [1]}, {"mesh": 0, "translation": [0, 0, 3]}]);
    let scene = scene(|gltf| gltf["nodes"] = nodes);
    assert_eq!(scene.polygon_count(), 1);
    assert_eq!(scene.triangle_count(), 2);
    assert_eq!(bounds(&scene).max, DVec3::new(2.0, 2.0, 6.0));
}

#[test]
fn colour_factors_are_linear() {
    let material = json!({"pbrMetallicRoughness": {"baseColorFactor": [0.214, 0, 1, 0.5]}, "alphaMode": "BLEND"});
    let scene = scene(|gltf| gltf["materials"] = json!([material]));
    assert!(scene.materials[0].base_color.abs_diff_eq(Vec4::new(0.5, 0.0, 1.0, 0.5), 1e-3));
}

#[test]
fn unknown_keys_are_ignored_and_an_empty_array_is_an_empty_object() {
    let lenient = scene(|gltf| {
        gltf["nodes"][0]["unknown"] = json!({"mesh": [7]});
        gltf["nodes"][0]["extensions"] = json!([]);
    });
    assert_eq!(lenient, scene(|_| {}));
}

#[test]
fn malformed_json_is_refused_at_its_place() {
    let negative = r#"{"asset": {}, "nodes": [{"skin": 0.0, "mesh": -7}]}"#;
    assert_says(&refusal("a.gltf", negative), &["integer `-7`", "line 1 column 48"]);
    assert_says(&refusal("a.gltf", r#"{"asset": {}, "nodes": [7]}"#), &["expected struct Node", "line 1"]);
}

#[test]
fn what_cannot_be_drawn_is_refused_in_words() {
    #[track_caller]
    fn assert_refused(cause: &str, change: fn(&mut Value)) {
        assert_says(&try_read(change).unwrap_err().to_string(), &[cause]);
    }
    assert_refused("ACME_mesh_wavelets", |gltf| gltf["extensionsRequired"] = json!(["ACME_mesh_wavelets"]));
    assert_refused("glTF 1", |gltf| gltf["asset"]["version"] = "1.0".into());
    assert_refused("accessor 0 reaches beyond", |gltf| gltf["accessors"][0]["count"] = u64::MAX.into());
    assert_refused("--max-file-size", |gltf| {
        gltf["accessors"][0] = json!({"componentType": 5126, "count": 1_u64 << 40, "type": "VEC3"});
    });
    assert_refused("own ancestor", |gltf| {
        gltf["scenes"] = json!([{"nodes": [0]}]);
        gltf["nodes"][0]["children"] = json!([0]);
    });
    assert_refused("--max-nesting", |gltf| gltf["nodes"] = (1..2000).map(|next| json!({"children": [next]})).collect());
    assert_refused("no such file", |gltf| gltf["buffers"][0]["uri"] = "http://example.invalid/a.bin".into());
}

#[test]
fn a_light_too_bright_is_exposed_alike_however_bright() {
    for intensity in [100.0, 1e6] {
        let scene = scene(|gltf| {
            gltf["extensions"] =
                json!({"KHR_lights_punctual": {"lights": [{"type": "point", "intensity": intensity}]}});
            let lamp = json!({"translation": [0.5, 0.5, 2], "extensions": {"KHR_lights_punctual": {"light": 0}}});
            gltf["nodes"] = json!([{"mesh": 0}, lamp]);
        });
        let light = scene.nodes[1].light_at(0.0).unwrap().exposed();
        assert_eq!(light.color, Vec3::ONE);
        assert!((light.reference_distance.unwrap() - 2.0 * 1.2_f64.sqrt()).abs() < 1e-6);
    }
}
