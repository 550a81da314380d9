//! Reading PLY.

use std::path::Path;

use glam::{DVec3, Vec4};
use rastrum_formats::Loaded;
use rastrum_scene::Scene;

use crate::real_files::open;
use crate::{assert_says, assert_sound, bounds, read, refusal};

/// A header up to the end of the declaration of three vertices.
const THREE_VERTICES: &str =
    "ply\nformat ascii 1.0\nelement vertex 3\nproperty double x\nproperty double y\nproperty double z\n";

/// The header of a triangle whose vertices begin with their colour.
fn colored_header(encoding: &str) -> String {
    format!(
        "ply\nformat {encoding} 1.0\n\
         element vertex 3\n\
         property uchar red\nproperty uchar green\nproperty uchar blue\n\
         property float x\nproperty float y\nproperty float z\n\
         element face 1\nproperty list uchar int vertex_indices\n\
         end_header\n"
    )
}

/// The body for [`colored_header`]. Its first byte is a line feed.
fn binary_body(to_bytes: fn(u32) -> [u8; 4]) -> Vec<u8> {
    let mut body = Vec::new();
    for position in [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 2.0, 3.0]] {
        body.extend([10, 13, 26]);
        body.extend(position.map(f32::to_bits).map(to_bytes).as_flattened());
    }
    body.push(3);
    body.extend([0, 1, 2].map(to_bytes).as_flattened());
    body
}

#[test]
fn every_encoding_and_line_ending_reads_alike() {
    let expected = read("-", colored_header("ascii") + "10 13 26 0 0 0\n10 13 26 1 0 0\n10 13 26 0 2 3\n3 0 1 2\n");
    assert_eq!(expected.scene.meshes[0].colors[2], Vec4::new(10.0, 13.0, 26.0, 255.0) / 255.0);
    let bodies =
        [("binary_little_endian", binary_body(u32::to_le_bytes)), ("binary_big_endian", binary_body(u32::to_be_bytes))];
    for (encoding, body) in bodies {
        for line_ending in ["\n", "\r\n", "\r"] {
            let header = colored_header(encoding).replace('\n', line_ending);
            assert_eq!(read("-", [header.as_bytes(), &body].concat()), expected);
        }
    }
}

#[test]
fn a_file_without_faces_is_a_point_cloud() {
    let scene = read("-", format!("{THREE_VERTICES}end_header\n0 0 0 1 0 0 0 1 0")).scene;
    assert_eq!(scene.polygon_count(), 3);
    assert_eq!(scene.triangle_count(), 0);
}

#[test]
fn strips_alternate_their_winding_and_edges_are_lines() {
    let elements = "element tristrips 1\nproperty list int int vertex_indices\n\
        element edge 1\nproperty int vertex1\nproperty int vertex2\n";
    let file = format!("{THREE_VERTICES}{elements}end_header\n0 0 0 1 0 0 0 1 0\n8 0 1 2 0 -1 2 1 0\n1 2\n");
    let scene = read("-", file).scene;
    let polygons: Vec<_> = scene.meshes[0].polygons.iter().map(|polygon| polygon.corners).collect();
    assert_eq!(polygons, [&[0, 1, 2][..], &[2, 1, 0], &[2, 1, 0], &[1, 2]]);
}

/// A red face and a green one on the same vertices.
fn two_colored_faces() -> String {
    let faces =
        "element face 2\nproperty list uint8 int32 vertex_index\nproperty float r\nproperty float g\nproperty float b";
    format!("{THREE_VERTICES}{faces}\nend_header\n0 0 0 1 0 0 0 1 0\n3 0 1 2 1 0 0\n3 2 1 0 0 1 0\n")
}

#[test]
fn a_face_may_have_its_own_colour() {
    let scene = read("-", two_colored_faces()).scene;
    assert_eq!(scene.meshes[0].colors[2..4], [Vec4::X + Vec4::W, Vec4::Y + Vec4::W]);
}

#[test]
fn a_zero_byte_in_the_header_is_a_blank() {
    let file = two_colored_faces();
    assert_eq!(read("-", file.replace("vertex_index", "vertex_index\0")), read("-", &file));
}

#[test]
fn missing_indices_and_false_counts_are_refused() {
    let file = two_colored_faces();
    assert_says(&refusal("a.ply", file.replace("vertex_index", "corners")), &["'face' no `vertex_indices`"]);
    assert_says(&refusal("a.ply", file.replace("3 2 1", "3 7 1")), &["line 15", "no vertex 7"]);
    assert_says(&refusal("a.ply", file.replace("vertex 3", "vertex 4000000000")), &["ends before"]);
}

/// Reads one of the small files of the kinds that people hold.
fn everyday(name: &str) -> Loaded {
    open(&Path::new("../../tests/everyday").join(name)).unwrap()
}

/// The first texel of each polygon's texture.
fn texels(scene: &Scene) -> Vec<Option<[u8; 4]>> {
    let map = |material: u32| scene.materials[material as usize].base_color_map();
    let maps = scene.meshes[0].polygons.iter().map(|polygon| map(polygon.material));
    maps.map(|map| Some(scene.images[map?.image].pixels()[0])).collect()
}

#[test]
fn each_face_chooses_among_the_headers_textures() {
    let scene = everyday("ply-two-textures/m.ply").scene;
    assert_eq!(texels(&scene), [Some([255, 0, 0, 255]), Some([0, 0, 255, 255])]);
}

#[test]
fn a_texture_may_be_named_after_its_model() {
    assert_eq!(texels(&everyday("ply-this/m.ply").scene), [Some([255, 0, 0, 255])]);
}

#[test]
fn a_texture_number_that_the_header_lacks_means_no_texture() {
    let faces =
        "comment TextureFile a.png\nelement face 2\nproperty list uchar int vertex_indices\nproperty int texnumber";
    let loaded = read("-", format!("{THREE_VERTICES}{faces}\nend_header\n0 0 0 1 0 0 0 1 0\n3 0 1 2 -1\n3 2 1 0 9\n"));
    assert_sound(&loaded.scene);
    assert_eq!(texels(&loaded.scene), [None, None]);
    assert_says(&loaded.warnings[0], &["`texnumber` beyond"]);
}

#[test]
fn the_values_decide_the_range_of_colours() {
    let color = |scalar: &str, values: &str| {
        let channels = ["red", "green", "blue", "alpha"].map(|name| format!("property {scalar} {name}\n")).concat();
        let file = format!("{THREE_VERTICES}{channels}end_header\n{}", format!("0 0 0 {values}\n").repeat(3));
        read("-", file).scene.meshes[0].colors[0]
    };
    let cases = [
        ("float", "1 0.2 0 1"),
        ("float", "255 51 0 255"),
        ("double", "255 51 0 1"),
        ("ushort", "255 51 0 255"),
        ("ushort", "65535 13107 0 65535"),
        ("int", "65535 13107 0 65535"),
    ];
    for (scalar, values) in cases {
        assert_eq!(color(scalar, values), Vec4::new(1.0, 0.2, 0.0, 1.0), "{scalar} {values}");
    }
    assert_eq!(color("uchar", "1 1 1 255").x, 1.0 / 255.0);
}

#[test]
fn properties_may_have_64_bits() {
    assert_eq!(everyday("int64.ply").scene.triangle_count(), 2);
    let properties = "property int64 x\nproperty uint64 time\nproperty uint64 y\nproperty int64 z";
    let header = format!("ply\nformat binary_big_endian 1.0\nelement vertex 1\n{properties}\nend_header\n");
    let file = [header.as_bytes(), [-3, -1, 4, 5].map(i64::to_be_bytes).as_flattened()].concat();
    assert_eq!(bounds(&read("-", file).scene).min, DVec3::new(-3.0, 4.0, 5.0));
}

#[test]
fn extra_values_on_a_row_are_ignored() {
    let loaded = everyday("extra-values.ply");
    assert_eq!(loaded.scene.meshes[0].polygons.corners(), [0, 1, 2, 0, 2, 3]);
    assert_says(&loaded.warnings[0], &["line 14", "more values", "2 times"]);
}

#[test]
fn an_undeclared_list_of_corners_colours_is_not_taken_for_a_faces() {
    let list = "9 1 1 1 1 1 1 1 1 1";
    let file = two_colored_faces().replace("0 0 0 1 0 0 0 1 0", "0 0 0\n1 0 0\n0 1 0");
    let file = file.replace("2 1 0 0\n3 2 1 0 0 1 0", &format!("2 {list}\n3 2 1 0 {list}"));
    let scene = read("-", file).scene;
    assert_eq!(scene.triangle_count(), 2);
    assert_eq!(scene.meshes[0].colors, []);
}

#[test]
fn a_row_may_lack_its_last_list() {
    let file = format!("{THREE_VERTICES}property list uchar int others\nend_header\n0 0 0\n1 0 0\n0 1 0\n");
    let loaded = read("-", file);
    assert_eq!(loaded.scene.polygon_count(), 3);
    assert_says(&loaded.warnings[0], &["lacks a list"]);
}

#[test]
fn lines_may_break_anywhere() {
    let file = two_colored_faces();
    let (header, body) = file.split_once("end_header\n").unwrap();
    let words: Vec<_> = body.split_whitespace().collect();
    for words_per_line in [1, 2, 8, 100] {
        let lines: Vec<_> = words.chunks(words_per_line).map(|line| line.join(" ")).collect();
        assert_eq!(read("-", format!("{header}end_header\n{}", lines.join("\n"))), read("-", &file));
    }
}

#[test]
fn data_beyond_the_counts_gets_a_warning() {
    let loaded = read("-", two_colored_faces().replace("face 2", "face 1"));
    assert_says(&loaded.warnings[0], &["line 15", "more follows"]);
}

/// The body of a strip of triangles over `count` coloured vertices from `start`, as text and as little-endian binary.
fn strip_bodies(count: u32, start: f64) -> (String, Vec<u8>) {
    let mut text = String::new();
    let mut binary = Vec::new();
    for vertex in 0..count {
        let [x, y, z] = [start + f64::from(vertex) / 1024.0, f64::from(vertex % 2), -0.25];
        let [red, green, blue, _] = vertex.to_le_bytes();
        text += &format!("{x} {y}\t{z} {red} {green} {blue} \r\n");
        binary.extend([x, y, z].map(f64::to_le_bytes).as_flattened());
        binary.extend([red, green, blue]);
    }
    for face in 0..count - 2 {
        text += &format!("3 {face} {} {}\n", face + 1, face + 2);
        binary.push(3);
        binary.extend([face, face + 1, face + 2].map(u32::to_le_bytes).as_flattened());
    }
    (text, binary)
}

fn strip_header(encoding: &str, count: u32) -> String {
    format!(
        "ply\nformat {encoding} 1.0\n\
         element vertex {count}\n\
         property double x\nproperty double y\nproperty double z\n\
         property uchar red\nproperty uchar green\nproperty uchar blue\n\
         element face {}\nproperty list uchar int vertex_indices\n\
         end_header\n",
        count - 2
    )
}

#[test]
fn a_large_file_reads_in_stretches_as_it_does_record_by_record() {
    const COUNT: u32 = 40_000;
    for start in [0.0, 5e8] {
        let (text, binary) = strip_bodies(COUNT, start);
        // Records that share a line can only be read one by one.
        let expected = read("-", strip_header("ascii", COUNT) + &text.replace(['\r', '\n'], " "));
        assert_eq!(expected.scene.meshes[0].polygons.len(), COUNT as usize - 2);
        assert_eq!(bounds(&expected.scene).min, DVec3::new(start, 0.0, -0.25));
        assert!(read("-", strip_header("ascii", COUNT) + &text) == expected);
        assert!(read("-", [strip_header("binary_little_endian", COUNT).as_bytes(), &binary].concat()) == expected);
    }
}

#[test]
fn a_fault_deep_in_a_large_file_has_its_line() {
    let file = strip_header("ascii", 40_000) + &strip_bodies(40_000, 0.0).0;
    assert_says(&refusal("-", file.replace("\n30 0\t", "\n30 x\t")), &["30733", "is not a number"]);
    assert_says(&refusal("-", file.replace("\n3 39997 ", "\n3 40000 ")), &["80010", "there is no vertex 40000"]);
}
