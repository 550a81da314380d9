//! OBJ geometry.

use std::fmt::Write;

use glam::{Vec2, Vec4};
use rastrum_scene::{Smoothing, Triangulator};

use crate::*;

fn mesh(text: impl AsRef<[u8]>) -> Mesh {
    read("a.obj", text).scene.meshes.remove(0).into_inner()
}

#[test]
fn negative_indices_count_back_from_the_latest_vertex() {
    let mesh = mesh(format!("{TRIANGLE}f -1 -2 -3\nv 0 0 1\nv 2 0 0\nv 0 2 0\nf -1 -2 -3"));
    assert_eq!(outlines(&mesh), [[Vec3::Y, Vec3::X, Vec3::ZERO], [Vec3::Y * 2.0, Vec3::X * 2.0, Vec3::Z]]);
}

#[test]
fn a_concave_face_keeps_its_area_from_any_first_corner() {
    for first in 0..6 {
        let face: String = (0..6).map(|i| format!(" {}", (first + i) % 6 + 1)).collect();
        let mesh = mesh(format!("v 0 0 0\nv 2 0 0\nv 2 1 0\nv 1 1 0\nv 1 2 0\nv 0 2 0\nf{face}"));
        let at = &outlines(&mesh)[0];
        let area = |[a, b, c]: [Vec3; 3]| (b - a).cross(c - a).length() / 2.0;
        let triangles = Triangulator::default().triangulate(&mesh.positions, mesh.polygons.corners()).to_vec();
        assert_eq!(triangles.iter().map(|triangle| area(triangle.map(|i| at[i as usize]))).sum::<f32>(), 3.0);
    }
}

#[test]
fn corners_may_mix_index_forms_and_share_a_vertex_only_if_all_agree() {
    let mesh = mesh(format!("{TRIANGLE}vt 0.25 0.75\nvn 0 0 1\nf 1/1/1 2//1 3/1\nf 1/1/1 3 2//1 # back"));
    assert_eq!(mesh.polygons.corners(), [0, 1, 2, 0, 3, 1]);
    assert_eq!(mesh.normals, [Vec3::Z, Vec3::Z, Vec3::ZERO, Vec3::ZERO]);
    assert_eq!(mesh.uvs[0], Vec2::new(0.25, 0.25));
}

#[test]
fn lines_become_segments_and_all_elements_keep_their_order() {
    let sizes: Vec<_> = outlines(&mesh(format!("{TRIANGLE}l 1 2 3\nf 1 2 3\np 1 2"))).iter().map(Vec::len).collect();
    assert_eq!(sizes, [2, 2, 3, 1, 1]);
}

#[test]
fn vertices_without_faces_are_a_point_cloud() {
    assert_eq!(outlines(&mesh(TRIANGLE)), [[Vec3::ZERO], [Vec3::X], [Vec3::Y]]);
}

#[test]
fn three_more_numbers_are_a_colour_and_one_more_is_ignored() {
    for full in [1, 255] {
        let scene = read("a.obj", format!("v 0 0 0\nv 1 0 0 {full} 0 0\nv 0 1 0 0.5\nf 1 2 3")).scene;
        assert_eq!(scene.meshes[0].colors, [Vec4::ONE, Vec4::new(1.0, 0.0, 0.0, 1.0), Vec4::ONE]);
        assert_eq!(scene.meshes[0].positions[2], Vec3::Y);
        assert_eq!(scene.materials[0].base_color, Vec4::ONE);
    }
}

#[test]
fn smoothing_groups_count_only_if_some_face_is_in_one() {
    assert_eq!(mesh(format!("{TRIANGLE}f 1 2 3")).smoothing, Smoothing::KeepCreases);
    assert_eq!(mesh(format!("{TRIANGLE}s off\nf 1 2 3")).smoothing, Smoothing::KeepCreases);
    let text = format!("{TRIANGLE}s 7\nf 1 2 3\ns off\nf 1 2 3\ns 39\nf 1 2 3\ns 7\nf 1 2 3");
    assert_eq!(mesh(text).smoothing, Smoothing::Groups(vec![1, 0, 2, 1]));
}

#[test]
fn groups_that_touch_stay_apart_however_many_there_are() {
    let mut text = String::new();
    for group in 1..=33 {
        let face = if group == 33 { "1 2 -1" } else { "-3 -2 -1" };
        writeln!(text, "{TRIANGLE}s {group}\nf {face}").unwrap();
    }
    let Smoothing::Groups(masks) = mesh(text).smoothing else { panic!("the groups were lost") };
    assert!(masks[32] != 0 && masks[0] & masks[32] == 0);
}

#[test]
fn objects_and_groups_are_nodes_and_either_can_be_chosen() {
    let text = format!("{TRIANGLE}o car\ng left wheel\nf 1 2 3\ng body\nf 1 2 3\ng empty\no road\nl 1 2");
    let loaded = read("a.obj", &text);
    assert_eq!(loaded.objects, ["car", "left wheel", "body", "road"]);
    assert_eq!(loaded.scene.nodes.iter().map(|node| node.parent).collect::<Vec<_>>(), [None, Some(0), Some(0), None]);
    let count = |name| read_with("a.obj", &text, &only(name)).unwrap().scene.polygon_count();
    assert_eq!(["car", "body", "road"].map(count), [2, 1, 1]);
}

#[test]
fn a_large_file_reads_the_same_on_any_number_of_threads() {
    let mut text = String::from("v 0 0 0\r\nv 0 1 0\r\n");
    for i in 1..=40_000 {
        let group = if i % 9000 == 0 { format!("g {i}\r\nwhat\r\n") } else { String::new() };
        write!(text, "{group}v {i} \\\r\n 0 0\r\nvn 0 0 {i}\r\nf -1//-1 \\\r\n-2 \\\r\n 1\r\n").unwrap();
    }
    let [one, two, seven] =
        [1, 2, 7].map(|threads| read_with("a.obj", &text, &ReadOptions { threads, ..Default::default() }).unwrap());
    assert!(one == two && one == seven);
    assert_eq!(one.warnings, ["a.obj: line 53998: ignored the unknown statement 'what' (4 times)"]);
    let firsts = one.scene.meshes.iter().flat_map(|mesh| outlines(mesh)).map(|face| (face[0].x, face[1].x));
    assert!(firsts.eq((1..=40_000).map(|i| (i as f32, i as f32 - 1.0))));
}

#[test]
fn a_bad_corner_is_refused_at_its_line() {
    for face in ["f 1 2 4", "f 1 2 -4", "f 0 1 2", "f 1 2 x", "f 1 2 3.5", "f 1 2 4294967297", "f 1 2 -"] {
        assert_says(&refusal("a.obj", format!("{TRIANGLE}\n{face}\nf 1 2 3")), &["a.obj: line 5: "]);
    }
}

#[test]
fn an_unreadable_vertex_is_refused_only_if_it_is_used() {
    assert_says(&refusal("a.obj", format!("{TRIANGLE}v 1,2,3\nf 1 2 4")), &["line 4", "'v 1,2,3'"]);
    assert_says(&read("a.obj", format!("{TRIANGLE}v 1 2\nf 1 2 3")).warnings[0], &["line 4"]);
}

#[test]
fn missing_normals_and_texture_coordinates_are_only_a_warning() {
    let loaded = read("a.obj", format!("{TRIANGLE}f 1/1/1 2/2/2 3/3/3"));
    assert_says(&loaded.warnings[0], &["line 4", "normals"]);
    assert!(loaded.scene.meshes[0].normals.is_empty());
}
