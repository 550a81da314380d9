//! Reading glTF.

use glam::DVec3;
use serde_json::{Value, json};

use crate::*;

/// Accessor 0 is a triangle, 1 two times, 2 two vectors, 3 two numbers, 4 joints and 5 their weights.
fn document(change: impl FnOnce(&mut Value)) -> Result<Loaded, Error> {
    let floats: [&[f32]; 7] = [
        &[0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0],
        &[0.0, 2.0],
        &[0.0, 0.0, 0.0, 8.0, 0.0, 0.0],
        &[0.0, 1.0],
        &[0.0; 12],
        &[1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0],
        &[0.0, 0.0, 0.0, 0.0, 0.0, 1.0, 1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0],
    ];
    let buffer: Vec<_> = floats.concat().into_iter().flat_map(f32::to_le_bytes).collect();
    let accessor = |(first, count, kind): (usize, usize, &str)| {
        let offset = 4 * first;
        json!({"bufferView": 0, "byteOffset": offset, "componentType": 5126, "count": count, "type": kind})
    };
    let mut document = json!({
        "asset": {"version": "2.0"},
        "buffers": [{"uri": "my%20data.bin"}],
        "bufferViews": [{"buffer": 0, "byteLength": 172},
            {"buffer": 0, "byteOffset": 172, "byteLength": 72, "byteStride": 24}],
        "accessors": ([(0, 3, "VEC3"), (9, 2, "SCALAR"), (11, 2, "VEC3"), (17, 2, "SCALAR"), (19, 3, "VEC4"),
            (31, 3, "VEC4")].map(accessor)),
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}],
        "nodes": [{"mesh": 0}],
    });
    change(&mut document);
    read_model(
        "-",
        document.to_string().as_bytes(),
        &Memory::new().with("my data.bin", &buffer[..]),
        &ReadOptions::default(),
    )
}

fn animation(node: usize, path: &str, output: usize, interpolation: &str) -> Value {
    json!([{"channels": [{"target": {"node": node, "path": path}}],
        "samplers": [{"input": 1, "output": output, "interpolation": interpolation}]}])
}

fn right_edge(scene: &Scene, time: f64) -> f64 {
    scene.bounds(&scene.pose(time)).unwrap().max.x
}

#[test]
fn interleaved_quantised_and_sparse_accessors_are_read() {
    let positions = |change: fn(&mut Value)| {
        document(|it| change(&mut it["accessors"][0])).unwrap().scene.meshes[0].positions.clone()
    };
    assert_eq!(positions(|it| it["bufferView"] = 1.into()), positions(|_| {}));
    // The bytes of 1.0 end in 0x80 and 0x3F.
    let bytes = positions(|it| {
        *it = json!({"bufferView": 0, "byteOffset": 12, "componentType": 5120, "normalized": true, "count": 3,
            "type": "VEC3"})
    });
    assert_eq!(bytes[..2], [Vec3::NEG_Z, Vec3::X * 63.0 / 127.0]);
    let sparse = positions(|it| {
        it["sparse"] = json!({"count": 1, "indices": {"bufferView": 0, "componentType": 5121},
            "values": {"bufferView": 0, "byteOffset": 56}})
    });
    assert_eq!(sparse, [Vec3::X * 8.0, Vec3::X, Vec3::Y]);
}

#[test]
fn every_mode_makes_its_primitives() {
    let counts = [0, 1, 2, 3, 4, 5, 6].map(|mode| {
        document(|it| it["meshes"][0]["primitives"][0]["mode"] = mode.into()).unwrap().scene.polygon_count()
    });
    assert_eq!(counts, [3, 1, 3, 2, 1, 1, 1]);
}

#[test]
fn nodes_morphs_and_skins_move_with_time() {
    for (interpolation, expected) in [("LINEAR", 3.0), ("STEP", 1.0)] {
        let scene = document(|it| it["animations"] = animation(0, "translation", 2, interpolation)).unwrap().scene;
        assert_eq!((scene.duration, right_edge(&scene, 0.5)), (2.0, expected));
    }
    let morph = document(|it| {
        it["meshes"][0]["primitives"][0]["targets"] = json!([{"POSITION": 0}]);
        it["animations"] = animation(0, "weights", 3, "LINEAR");
    });
    assert_eq!(right_edge(&morph.unwrap().scene, 1.0), 1.5);
    let skin = document(|it| {
        it["meshes"][0]["primitives"][0]["attributes"] = json!({"POSITION": 0, "JOINTS_0": 4, "WEIGHTS_0": 5});
        it["nodes"] = json!([{"mesh": 0, "skin": 0, "translation": [100, 0, 0]}, {}]);
        (it["skins"], it["animations"]) = (json!([{"joints": [1]}]), animation(1, "translation", 2, "LINEAR"));
    });
    assert_eq!(right_edge(&skin.unwrap().scene, 1.0), 5.0);
}

#[test]
fn instances_share_a_mesh_and_factors_are_linear() {
    let loaded = document(|it| {
        it["nodes"] = json!([{"mesh": 0, "scale": [2, 2, 2], "children": [1]}, {"mesh": 0, "translation": [0, 0, 3]}]);
        it["materials"] =
            json!([{"pbrMetallicRoughness": {"baseColorFactor": [0.214, 0, 1, 0.5]}, "alphaMode": "BLEND"}]);
    });
    let scene = loaded.unwrap().scene;
    assert_eq!((scene.polygon_count(), scene.triangle_count(), bounds(&scene).max), (1, 2, DVec3::new(2.0, 2.0, 6.0)));
    assert!(scene.materials[0].base_color.abs_diff_eq(glam::Vec4::new(0.5, 0.0, 1.0, 0.5), 1e-3));
}

#[test]
fn what_cannot_be_drawn_is_refused_in_words() {
    let refusal = |change: fn(&mut Value)| document(change).unwrap_err().to_string();
    assert_says(
        &refusal(|it| it["extensionsRequired"] = json!(["KHR_draco_mesh_compression"])),
        &["KHR_draco_mesh_compression"],
    );
    assert_says(&refusal(|it| it["asset"]["version"] = "1.0".into()), &["glTF 1"]);
    assert_says(&refusal(|it| it["accessors"][0]["count"] = u64::MAX.into()), &["accessor 0 reaches beyond"]);
    assert_says(
        &refusal(|it| it["accessors"][0] = json!({"componentType": 5126, "count": 1_u64 << 40, "type": "VEC3"})),
        &["--max-file-size"],
    );
    assert_says(
        &refusal(|it| (it["scenes"], it["nodes"][0]["children"]) = (json!([{"nodes": [0]}]), json!([0]))),
        &["own ancestor"],
    );
    assert_says(
        &refusal(|it| it["nodes"] = (1..2000).map(|next| json!({"children": [next]})).collect()),
        &["--max-nesting"],
    );
    assert_says(&refusal(|it| it["buffers"][0]["uri"] = "http://example.invalid/a.bin".into()), &["no such file"]);
}

#[test]
fn a_lamp_too_bright_is_exposed_alike_however_bright() {
    let lamp = |intensity: f64| {
        let loaded = document(|it| {
            it["extensions"] = json!({"KHR_lights_punctual": {"lights": [{"type": "point", "intensity": intensity}]}});
            it["nodes"] = json!([{"mesh": 0},
                {"translation": [0.5, 0.5, 2], "extensions": {"KHR_lights_punctual": {"light": 0}}}]);
        });
        loaded.unwrap().scene.nodes[1].light_at(0.0).unwrap()
    };
    for lamp in [100.0, 1e6].map(lamp) {
        assert_eq!(lamp.color, Vec3::ONE);
        assert!((lamp.reference_distance.unwrap() - 2.0 * 1.2_f64.sqrt()).abs() < 1e-6);
    }
}

#[test]
fn instances_that_are_not_read_get_a_warning() {
    let loaded = document(|it| it["extensionsUsed"] = json!(["EXT_mesh_gpu_instancing"])).unwrap();
    assert_says(&loaded.warnings[0], &["EXT_mesh_gpu_instancing"]);
}
