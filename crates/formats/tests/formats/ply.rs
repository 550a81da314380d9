//! Reading PLY.

use glam::Vec4;

use crate::{assert_says, read, refusal};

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
