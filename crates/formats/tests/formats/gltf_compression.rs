//! Compressed glTF, against plain twins.
//!
//! The small files are the fuzzer's seeds. `horn.glb` is a skinned, morphed and coloured tube, and `points.glb` is its
//! vertices. gltfpack, glTF Transform and Google's Draco encoder made the rest from those two.

use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use glam::Vec4;
use rastrum_formats::{Limits, write_model};
use rastrum_scene::{Content, srgb_to_linear};
use serde_json::{Value, json};

use crate::real_files::{corpus, open};
use crate::*;

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");
const COMPRESSED_SEEDS: [&str; 5] =
    ["horn-draco", "horn-draco-edgebreaker", "horn-meshopt", "horn-meshopt-khr", "points-draco"];

/// A GLB in parts, to be changed.
#[derive(Clone)]
struct Glb {
    json: Value,
    buffer: Vec<u8>,
}

impl Glb {
    fn seed(name: &str) -> Self {
        let bytes = std::fs::read(format!("{ROOT}/fuzz/seeds/gltf/{name}.glb")).unwrap();
        let length = u32::from_le_bytes(bytes[12..16].try_into().unwrap());
        let (json, rest) = bytes[20..].split_at(length as usize);
        Self { json: serde_json::from_slice(json).unwrap(), buffer: rest[8..].to_vec() }
    }

    fn bytes(&self) -> Vec<u8> {
        gltf_leniency::glb(&[(b"JSON", self.json.to_string().as_bytes()), (b"BIN\0", &self.buffer)])
    }

    fn scene(&self) -> Scene {
        let loaded = read("a.glb", self.bytes());
        assert_eq!(loaded.warnings, [""; 0]);
        loaded.scene
    }

    fn refusal(&self) -> String {
        refusal("a.glb", self.bytes())
    }

    fn primitive(&mut self) -> &mut Value {
        &mut self.json["meshes"][0]["primitives"][0]
    }

    /// The extension of the buffer view that holds `accessor`.
    fn meshopt(&mut self, accessor: &Value) -> &mut Value {
        let view = self.json["accessors"][accessor.as_u64().unwrap() as usize]["bufferView"].as_u64().unwrap();
        &mut self.json["bufferViews"][view as usize]["extensions"]["EXT_meshopt_compression"]
    }
}

/// A corner of a polygon, in the world.
struct Corner {
    position: Vec3,
    /// Its normal, texture coordinates and linear colour, or zeros.
    attributes: [Vec4; 3],
}

fn posed_polygons(scene: &Scene, time: f64) -> Vec<Vec<Corner>> {
    let scene = scene.deformed(time);
    let pose = scene.pose(time);
    let mut polygons = Vec::new();
    for (node, world) in scene.nodes.iter().zip(&pose.world) {
        let Content::Mesh(mesh) = node.content else { continue };
        let mesh = &scene.meshes[mesh];
        let corner = |&vertex: &u32| {
            let vertex = vertex as usize;
            let normal = mesh.normals.get(vertex).copied().unwrap_or_default();
            let normal = world.transform_vector3(normal.into()).normalize_or_zero().as_vec3();
            let uv = mesh.uvs.get(vertex).copied().unwrap_or_default();
            let color = mesh.colors.get(vertex).copied().unwrap_or_default();
            let color = srgb_to_linear(color.truncate()).extend(color.w);
            let position = world.transform_point3(mesh.positions[vertex].into()).as_vec3();
            Corner { position, attributes: [normal.extend(0.0), uv.extend(0.0).extend(0.0), color] }
        };
        polygons.extend(mesh.polygons.iter().map(|polygon| polygon.corners.iter().map(corner).collect()));
    }
    polygons
}

/// Encoders reorder polygons and start them at other corners, but keep their winding. `tolerance` is for positions.
#[track_caller]
fn assert_twins(compressed: &Scene, plain: &Scene, time: f64, tolerance: f32) {
    let is_near = |(a, b): (&Corner, &Corner)| {
        let attributes_agree = a.attributes.iter().zip(b.attributes).all(|(a, b)| a.abs_diff_eq(b, 0.03));
        attributes_agree && a.position.abs_diff_eq(b.position, tolerance)
    };
    let found = posed_polygons(compressed, time);
    let expected = posed_polygons(plain, time);
    assert_eq!(found.len(), expected.len());
    for (number, polygon) in expected.iter().enumerate() {
        let is_twin = |other: &Vec<Corner>| {
            (0..other.len()).any(|start| polygon.iter().zip(other.iter().cycle().skip(start)).all(is_near))
        };
        assert!(found.iter().any(is_twin), "polygon {number} has no twin at {time} s");
    }
}

#[test]
fn a_compressed_mesh_is_skinned_morphed_and_coloured_as_its_plain_twin() {
    let plain = Glb::seed("horn").scene();
    for name in ["horn-draco", "horn-meshopt", "horn-meshopt-khr"] {
        for time in [0.0, 0.5] {
            assert_twins(&Glb::seed(name).scene(), &plain, time, 0.01);
        }
    }
}

#[test]
fn dracos_own_counts_are_taken_over_those_of_the_accessors() {
    let mut plain = Glb::seed("horn");
    plain.primitive()["targets"] = json!([]);
    let mut compressed = Glb::seed("horn-draco-edgebreaker");
    let position = compressed.primitive()["attributes"]["POSITION"].as_u64().unwrap();
    compressed.json["accessors"][position as usize]["count"] = 7.into();
    // Draco gives separate triangles for a strip.
    compressed.primitive()["mode"] = 5.into();
    assert_twins(&compressed.scene(), &plain.scene(), 0.5, 0.01);
}

#[test]
fn a_draco_point_cloud_is_its_plain_twin() {
    assert_twins(&Glb::seed("points-draco").scene(), &Glb::seed("points").scene(), 0.0, 0.001);
}

#[test]
fn wrong_descriptions_of_compressed_data_are_refused_in_words() {
    let mut draco = Glb::seed("horn-draco");
    draco.primitive()["extensions"]["KHR_draco_mesh_compression"]["attributes"]["NORMAL"] = 99.into();
    assert_says(&draco.refusal(), &["Draco data in buffer view", "no attribute 99", "NORMAL"]);

    let changes = [
        ("filter", json!("WAVELET"), "no filter 'WAVELET'"),
        ("mode", json!("QUADS"), "no mode 'QUADS'"),
        ("byteStride", json!(7), "stride"),
        ("byteLength", json!(40), "cut short"),
        ("byteOffset", json!(1 << 20), "beyond its buffer"),
        ("buffer", json!(1), "a fallback with no data"),
        ("count", json!(1_u64 << 30), "--max-file-size"),
        ("count", json!(u64::MAX), "--max-file-size"),
    ];
    for (key, value, cause) in changes {
        let mut meshopt = Glb::seed("horn-meshopt");
        let position = meshopt.primitive()["attributes"]["POSITION"].clone();
        meshopt.meshopt(&position)[key] = value;
        assert_says(&meshopt.refusal(), &["buffer", cause]);
    }
}

#[test]
fn a_draco_stream_that_claims_gigabytes_is_refused_at_once() {
    let started = Instant::now();
    // A point cloud's count follows a header of 11 bytes.
    let mut cloud = Glb::seed("points-draco");
    cloud.buffer[11..15].copy_from_slice(&200_000_000_u32.to_le_bytes());
    assert_says(&cloud.refusal(), &["buffer view 0 unpacks", "--max-file-size"]);

    // An Edgebreaker mesh has its traversal there, and then counts of vertices, faces, attributes and symbols, at seven
    // bits to a byte.
    let hundred_million = [0x80, 0xC2, 0xD7, 0x2F];
    let mut mesh = Glb::seed("horn-draco-edgebreaker");
    let start = memchr::memmem::find(&mesh.buffer, b"DRACO").unwrap() + 12;
    for count in [start + 3, start + 1, start] {
        mesh.buffer.splice(count..=count, hundred_million);
    }
    assert_says(&mesh.refusal(), &["unpacks", "--max-file-size"]);
    assert!(started.elapsed() < Duration::from_secs(5));
}

#[test]
fn a_stream_that_is_decoded_again_and_again_is_charged_each_time() {
    let options = ReadOptions { limits: Limits { file_bytes: 1 << 20, ..Limits::default() }, ..ReadOptions::default() };
    let mut glb = Glb::seed("horn-draco");
    assert!(read_with("a.glb", glb.bytes(), &options).is_ok());
    glb.json["meshes"][0]["primitives"] = vec![glb.primitive().clone(); 200].into();
    assert_says(&read_with("a.glb", glb.bytes(), &options).unwrap_err().to_string(), &["--max-file-size"]);
}

#[test]
fn a_damaged_stream_gives_an_error_or_a_sound_scene() {
    for name in COMPRESSED_SEEDS {
        let whole = Glb::seed(name);
        let mut refusals = 0;
        for at in (0..whole.buffer.len()).step_by(5) {
            let mut damaged = whole.clone();
            damaged.buffer[at] ^= 0x81;
            match read_with("a.glb", damaged.bytes(), &ReadOptions::default()) {
                Ok(loaded) => assert_sound(&loaded.scene),
                Err(_) => refusals += 1,
            }
        }
        assert!(refusals > 0, "{name}");
    }
}

#[test]
#[ignore = "needs the corpus, at RASTRUM_CORPUS"]
fn real_compressed_models_open() {
    let scene = |path: &str| open(&corpus("gltf").join(path)).unwrap().scene;
    let figure = scene("draco/RiggedFigure.gltf");
    assert_eq!(figure.triangle_count(), 256);
    assert!(figure.has_deformers());
    assert!(scene("draco-morph/MorphPrimitivesTest.gltf").has_deformers());
    assert!(scene("draco-and-webp/fox.glb").has_deformers());
    assert_sound(&scene("meshopt/avocado-optimize-default.glb"));
    for time in [0.0, 1.0, 2.5] {
        // The fox is 155 units long.
        assert_twins(&scene("meshopt-animation/fox-meshopt.glb"), &scene("clips/Fox.glb"), time, 0.1);
    }
}

#[test]
#[ignore = "needs npm's gltfpack and @gltf-transform/cli, on the PATH"]
fn whatever_optimisers_make_of_the_sample_opens() {
    // Each command, and the least fraction of the triangles that it keeps. All drop degenerate ones.
    let commands = [
        ("gltfpack -i in.glb -o out.glb", 0.95),
        ("gltfpack -i in.glb -o out.glb -c", 0.95),
        ("gltfpack -i in.glb -o out.glb -cc", 0.95),
        ("gltfpack -i in.glb -o out.glb -cz -ce khr", 0.95),
        ("gltfpack -i in.glb -o out.glb -cf", 0.95),
        ("gltfpack -i in.glb -o out.glb -cc -vi -vpn", 0.95),
        ("gltfpack -i in.glb -o out.glb -c -noq -tr", 0.95),
        ("gltfpack -i in.glb -o out.glb -cc -si 0.5", 0.3),
        ("gltf-transform optimize in.glb out.glb", 0.3),
        ("gltf-transform optimize in.glb out.glb --compress draco", 0.3),
        ("gltf-transform draco in.glb out.glb --method sequential", 0.95),
    ];
    let sample = open(&Path::new(ROOT).join("samples/rastrum.obj")).unwrap().scene;
    let expected = bounds(&sample);
    let tolerance = 0.002 * expected.min.distance(expected.max);
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("in.glb"), write_model("in.glb", &sample).unwrap().bytes).unwrap();
    for (command, least_kept) in commands {
        let (program, arguments) = command.split_once(' ').unwrap();
        let output = Command::new(program).args(arguments.split(' ')).current_dir(&folder).output().unwrap();
        assert!(output.status.success(), "{command}: {}", String::from_utf8_lossy(&output.stderr));

        let Loaded { scene, warnings, .. } = open(&folder.path().join("out.glb")).unwrap();
        assert_eq!(warnings, [""; 0], "{command}");
        assert!(scene.images.len() >= sample.images.len(), "{command}");
        let kept = scene.triangle_count() as f64 / sample.triangle_count() as f64;
        assert!((least_kept..=1.0).contains(&kept), "{command} kept {kept} of the triangles");
        let found = bounds(&scene);
        assert!(found.min.abs_diff_eq(expected.min, tolerance), "{command}: {found:?}");
        assert!(found.max.abs_diff_eq(expected.max, tolerance), "{command}: {found:?}");
    }
}
