//! What a glTF file may get wrong, or use that is not read, and still open.

use glam::DVec3;

use crate::*;

/// One triangle, which reaches to x = 1 and y = 1. `$` stands for more keys.
const DOCUMENT: &str = r#"{"asset": {"version": "2.0"}, "buffers": [{}], "bufferViews": [{"byteLength": 36}],
    "accessors": [{"bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3"}],
    "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}],
    "nodes": [{"mesh": 0}], "scenes": [{"nodes": [0]}] $}"#;

/// A GLB of chunks, each a type and its contents.
pub fn glb(chunks: &[(&[u8; 4], &[u8])]) -> Vec<u8> {
    let mut body = Vec::new();
    for &(chunk_type, contents) in chunks {
        body.extend((contents.len() as u32).to_le_bytes());
        body.extend(chunk_type);
        body.extend(contents);
    }
    [b"glTF", &2_u32.to_le_bytes(), &(12 + body.len() as u32).to_le_bytes(), body.as_slice()].concat()
}

fn positions() -> Vec<u8> {
    [Vec3::ZERO, Vec3::X, Vec3::Y].iter().flat_map(Vec3::to_array).flat_map(f32::to_le_bytes).collect()
}

/// The document as a GLB, after each pair's first text is replaced by its second.
fn changed(replacements: &[(&str, &str)]) -> Vec<u8> {
    let mut json = DOCUMENT.to_owned();
    for (old, new) in replacements {
        assert!(json.contains(old), "{old}");
        json = json.replace(old, new);
    }
    glb(&[(b"JSON", json.replace('$', "").as_bytes()), (b"BIN\0", &positions())])
}

#[track_caller]
fn assert_is_the_triangle(bytes: Vec<u8>) {
    assert_eq!(read("a.glb", bytes), read("a.glb", changed(&[])));
}

#[test]
fn integers_may_have_a_point_or_an_exponent() {
    assert_is_the_triangle(changed(&[(": 0", ": 0.0"), ("[0]", "[0.00]"), ("5126", "5.126e3"), (": 3,", ": 30E-1,")]));
    assert_says(&refusal("a.glb", changed(&[(": 3,", ": 3.50,")])), &["3.5", "line 2"]);

    let named = changed(&[(r#"{"mesh": 0}"#, r#"{"name": "\"4.0 \\", "mesh": 0.0, "scale": [2.0, 2.50, 1e1]}"#)]);
    let scene = read("a.glb", named).scene;
    assert_eq!(scene.nodes[0].name, r#""4.0 \"#);
    assert_eq!(bounds(&scene).max, DVec3::new(2.0, 2.5, 0.0));
}

#[test]
fn of_a_key_that_comes_twice_the_last_counts() {
    assert_is_the_triangle(changed(&[(r#""mesh": 0"#, r#""mesh": 7, "mesh": 0"#)]));
}

#[test]
fn unknown_chunks_and_trailing_bytes_are_skipped() {
    let json = DOCUMENT.replace('$', "");
    assert_is_the_triangle(glb(&[(b"JSON", json.as_bytes()), (b"XTRA", &[7; 36]), (b"BIN\0", &positions())]));
    assert_is_the_triangle([changed(&[]), b"<!-- served from a cache -->".to_vec()].concat());

    let embedded = json.replace("[{}]", &format!(r#"[{{"uri": "data:;base64,{}"}}]"#, "A".repeat(48)));
    let padded = [glb(&[(b"JSON", embedded.as_bytes())]), vec![0xFF; 16]].concat();
    assert_eq!(read("a.glb", padded).scene.triangle_count(), 1);

    let swapped = glb(&[(b"BIN\0", &positions()), (b"JSON", json.as_bytes())]);
    assert_says(&refusal("a.glb", swapped), &["byte 12", "first chunk"]);
}

#[test]
fn only_version_2_is_read() {
    assert_is_the_triangle(changed(&[(r#""2.0""#, r#""2.1", "minVersion": "2.0""#)]));
    assert_says(&refusal("a.glb", changed(&[("2.0", "1.0.1")])), &["this is glTF 1"]);
    assert_says(&refusal("a.glb", changed(&[("2.0", "3.0")])), &["this is glTF 3"]);
    assert_says(&refusal("a.glb", changed(&[(r#""2.0""#, r#""2.1", "minVersion": "2.1""#)])), &["minVersion is 2.1"]);
    let mut container = changed(&[]);
    container[4] = 3;
    assert_says(&refusal("a.glb", container), &["this is glTF 3"]);
}

#[test]
fn an_extension_that_leaves_the_geometry_alone_is_ignored_even_if_required() {
    for name in ["ACME_materials_velvet", "ACME_texture_tiles", "KHR_xmp_json_ld", "VRMC_springBone", "MSFT_lod"] {
        let loaded = read("a.glb", changed(&[("$", &format!(r#", "extensionsRequired": ["{name}"]"#))]));
        assert_eq!(loaded.warnings, [format!("a.glb: ignored: the extension '{name}'")]);
    }
}

#[test]
fn a_required_extension_whose_name_says_nothing_is_judged_by_where_it_is_used() {
    let in_material = r#", "extensionsRequired": ["ACME_fuzz"], "materials": [{"extensions": {"ACME_fuzz": {}}}]"#;
    assert_says(&read("a.glb", changed(&[("$", in_material)])).warnings[0], &["ACME_fuzz"]);
    let in_mesh = (r#""attributes""#, r#""extensions": {"ACME_fuzz": {}}, "attributes""#);
    assert_says(&refusal("a.glb", changed(&[("$", in_material), in_mesh])), &["needs the extension 'ACME_fuzz'"]);
}

#[test]
fn one_warning_names_all_that_is_ignored() {
    let used = r#", "extensionsUsed": ["KHR_materials_unlit", "ACME_fuzz", "ACME_bones"]"#;
    let attributes = r#"{"POSITION": 0, "COLOR_0": 0, "COLOR_1": 0, "_HEAT": 0}, "targets": [{"COLOR_0": 0}]"#;
    let loaded = read("a.glb", changed(&[("$", used), (r#"{"POSITION": 0}"#, attributes)]));
    let expected = "a.glb: ignored: the extensions 'ACME_bones', 'ACME_fuzz'; \
        the vertex attributes 'COLOR_1', '_HEAT'; the morphed attribute 'COLOR_0'";
    assert_eq!(loaded.warnings, [expected]);
}

#[test]
fn a_vrm_0_avatar_is_turned_to_face_as_a_vrm_1_does() {
    let left_edge = |extension: &str| {
        let used = format!(r#", "extensionsUsed": ["{extension}"]"#);
        let early_attributes = (r#""POSITION": 0"#, r#""POSITION": 0, "TANGENT": -1, "extra": {"name": "smile"}"#);
        bounds(&read("a.vrm", changed(&[("$", &used), early_attributes])).scene).min.x
    };
    assert_eq!(left_edge("VRM"), -1.0);
    assert_eq!(left_edge("VRMC_vrm"), 0.0);
}
