//! Reading OFF.

use std::path::Path;

use glam::{DVec3, Vec2, Vec3, Vec4};

use crate::real_files::open;
use crate::{assert_says, assert_sound, bounds, read, refusal};

const CORNERS: &str = "0 0 0\n2 0 0\n0 3 0\n";
const RED: Vec4 = Vec4::new(1.0, 0.0, 0.0, 1.0);

/// A file of one triangle for each of `colors`, which end their lines.
fn triangles(colors: &[&str]) -> String {
    let faces: String = colors.iter().map(|color| format!("3 0 1 2 {color}\n")).collect();
    format!("OFF\n3 {} 0\n{CORNERS}{faces}", colors.len())
}

fn face_colors(colors: &[&str]) -> Vec<Vec4> {
    let scene = read("-", triangles(colors)).scene;
    let mesh = &scene.meshes[0];
    mesh.polygons.iter().map(|polygon| mesh.colors[polygon.corners[0] as usize]).collect()
}

#[test]
fn every_spelling_of_the_header_reads_alike() {
    let expected = read("-", triangles(&[""]));
    assert_eq!((expected.format, expected.scene.triangle_count()), ("off", 1));
    let headers = [
        "OFF3 1 0",
        "OFF 3 1 3",
        "# a\n\n OFF#b\n# c\n3 1 0 # d",
        "OFF\n3 1",
        "OFF\n3\n1\n0",
        "nOFF\n3\n3 1 0",
        "3 1 0",
    ];
    for header in headers {
        assert_eq!(read("a.off", format!("{header}\n{CORNERS}3 0 1 2 # e\n")), expected, "{header}");
    }
    assert_eq!(read("-", "OFF 3 1 0 0 0 0 2 0 0 0 3 0 3 0 1 2"), expected);
}

#[test]
fn vertices_may_be_homogeneous_or_have_any_dimension() {
    let expected = read("-", triangles(&[""])).scene;
    let cases = [
        ("4OFF", "0 0 0 1\n4 0 0 2\n0 9 0 3"),
        ("4OFF", "0 0 0 1\n2 0 0 0\n0 3 0 -2"),
        ("nOFF 2", "0 0\n2 0\n0 3"),
        ("4nOFF 2", "0 0 1\n4 0 2\n0 3 1"),
        ("nOFF 4", "0 0 0 7\n2 0 0 7\n0 3 0 7"),
    ];
    for (keyword, vertices) in cases {
        assert_eq!(read("-", format!("{keyword}\n3 1 0\n{vertices}\n3 0 1 2")).scene, expected, "{keyword}");
    }
    let with_cells = read("-", "4OFF\n3 1 3 1\n0 0 0 1\n2 0 0 0\n0 3 0 -2\n3 0 1 2\n1 0\n");
    assert_eq!(with_cells.scene, expected);
    assert_says(&with_cells.warnings[0], &["taken for an axis"]);
}

#[test]
fn a_vertex_has_its_normal_colour_and_texture_coordinates_in_that_order() {
    for color in ["255 0 0 255", "255 0 0", "1.0 0.0 0.0 1.0", "1 0 0"] {
        let scene = read("-", format!("STCNOFF\n1 0 0\n0 0 0  0 1 0  {color}  0.5 0.25\n")).scene;
        let mesh = &scene.meshes[0];
        assert_eq!((mesh.normals[0], mesh.colors[0], mesh.uvs[0]), (Vec3::Y, RED, Vec2::new(0.5, 0.75)));
        assert_eq!(scene.polygon_count(), 1);
    }
}

#[test]
fn faces_colours_are_integers_or_fractions() {
    let grey = Vec4::new(0.8, 0.8, 0.8, 1.0);
    assert_eq!(face_colors(&["", "255 0 0", "1.0 0 0", "1.0 0 0 0.5"]), [grey, RED, RED, RED.with_w(0.5)]);
    assert_eq!(face_colors(&["1 0 0"]), [RED]);
    assert_eq!(face_colors(&["1 0 0", "255 0 0"]), [RED.with_x(1.0 / 255.0), RED]);
    assert_says(&read("-", triangles(&["7"])).warnings[0], &["line 6", "colour map"]);
}

#[test]
fn binary_reads_like_text() {
    let counts = [3, 1, 0].map(i32::to_be_bytes);
    let corners = [0.0, 0.0, 0.0, 2.0, 0.0, 0.0, 0.0, 3.0, 0.0].map(f32::to_be_bytes);
    let face = [3, 0, 1, 2, 3].map(i32::to_be_bytes);
    let color = [1.0, 0.0, 0.0].map(f32::to_be_bytes);
    let body = [&counts[..], &corners, &face, &color].concat();
    assert_eq!(read("-", [b"OFF BINARY\n", body.as_flattened()].concat()), read("-", triangles(&["255 0 0"])));
}

#[test]
fn false_counts_and_indices_are_refused() {
    let file = triangles(&[""]);
    assert_says(&refusal("a.off", file.replace("0 1 2", "0 1 3")), &["line 6", "no vertex 3"]);
    assert_says(&refusal("a.off", file.replace("3 1 0", "-3 1 0")), &["line 2", "no count of vertices"]);
    for (true_count, false_count) in
        [("3 1 0", "99999999999 1 0"), ("3 1 0", "3 99999999999 0"), ("3 0 1", "9999999999 0 1")]
    {
        assert_says(&refusal("a.off", file.replace(true_count, false_count)), &["ends before"]);
    }
    assert_says(&refusal("a.off", "appearance {}"), &["neither a keyword"]);
    assert_says(&refusal("a.off", "nOFF 0 99999999999 0 0"), &["no dimensions"]);
    assert_says(&read("-", file + "3 2 1 0\n").warnings[0], &["more follows"]);
}

#[test]
#[ignore = "needs Debian's assimp-testmodels"]
fn assimps_off_files_have_the_counts_and_bounds_that_it_reports() {
    let models = Path::new("/usr/share/assimp/models");
    let cases = [
        ("OFF/Cube.off", 12, DVec3::splat(0.5)),
        ("OFF/formatDetection", 12, DVec3::splat(0.5)),
        ("OFF/Wuson.off", 3732, DVec3::new(0.459976, 1.515251, 1.622242)),
    ];
    for (name, triangles, max) in cases {
        let scene = open(&models.join(name)).unwrap().scene;
        assert_sound(&scene);
        assert_eq!(scene.triangle_count(), triangles);
        assert!(bounds(&scene).max.abs_diff_eq(max, 1e-6));
    }
    for name in ["OFF/invalid.off", "invalid/OutOfMemory.off"] {
        assert!(open(&models.join(name)).unwrap_err().line().is_some());
    }
}
