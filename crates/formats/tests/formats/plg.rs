//! PLG in its three dialects.

use rastrum_formats::Dialect;
use rastrum_scene::{Content, Smoothing, polygon_normal};

use crate::*;

/// The text of a shape with one triangle, which is counter-clockwise to a viewer at the origin.
fn triangle(name: &str, descriptor: &str) -> String {
    format!("{name} 3 1\n0 0 5\n1 0 5\n0 1 5\n{descriptor} 3 0 1 2\n")
}

fn read_as(dialect: Dialect, text: &str) -> Scene {
    read_with("a.plg", text, &ReadOptions { dialect: Some(dialect), ..ReadOptions::default() }).unwrap().scene
}

#[test]
fn the_dialect_is_detected_from_how_the_file_is_written() {
    let cases = [
        ("a.PLX", triangle("t", "0x11FF"), Dialect::Gurus),
        ("a.plg", triangle("t", "0xd0f0"), Dialect::Gurus),
        ("a.plg", triangle("# a PLX file\nt", "15"), Dialect::Gurus),
        ("a.plg", triangle("; remark\nt", "0x11FF"), Dialect::BlackArt),
        ("a.plg", triangle("t", "0x109f"), Dialect::BlackArt),
        ("a.plg", triangle("SAVED", "0x109f"), Dialect::Rend386),
        ("a.plg", triangle("t", "0x109f").repeat(2), Dialect::Rend386),
        ("a.plg", triangle("t", "0x11FF"), Dialect::Rend386),
    ];
    for (name, text, dialect) in cases {
        assert_eq!(read(name, &text).dialect, Some(dialect), "{text}");
    }
}

#[test]
fn z_is_negated_and_only_gurus_fronts_are_clockwise() {
    for (dialect, facing) in [(Dialect::Rend386, Vec3::Z), (Dialect::BlackArt, Vec3::Z), (Dialect::Gurus, -Vec3::Z)] {
        let scene = read_as(dialect, &triangle("t", "1"));
        let mesh = &scene.meshes[0];
        assert_eq!(mesh.positions[0].z, -5.0);
        assert_eq!(polygon_normal(&mesh.positions, mesh.polygons.corners()), facing);
        assert!(!scene.materials[0].double_sided);
    }
}

#[test]
fn only_gurus_gouraud_and_phong_faces_are_smooth() {
    assert_eq!(read_as(Dialect::Gurus, &triangle("t", "0xc0f0")).meshes[0].smoothing, Smoothing::Groups(vec![1]));
    assert_eq!(read_as(Dialect::Gurus, &triangle("t", "0xa0f0")).meshes[0].smoothing, Smoothing::Flat);
}

#[test]
fn points_and_lines_are_unlit_and_unused_vertices_stay() {
    let text = "t 4 4 *d\n0 0 0\n1 0 0\n0 1 0\n9 9 9\n0x11FF 3 0 1 2 d\n0x11FF 3 2 1 0\n0x11FF 2 0 1\n0x11FF 1 2";
    let scene = read("a.plg", text).scene;
    assert_eq!(scene.materials.iter().map(|material| material.unlit).collect::<Vec<_>>(), [false, true]);
    assert_eq!(scene.meshes[0].positions.len(), 4);
    assert_eq!(scene.polygon_count(), 4);
}

#[test]
fn the_finest_detail_level_is_the_last_of_the_largest_threshold() {
    let levels = [("chair_40", "1"), ("chair_40", "2"), ("chair", "3")].map(|(name, colour)| triangle(name, colour));
    let Loaded { scene, objects, .. } = read("a.plg", triangle("floor", "4") + "##MULTI\n" + &levels.concat());
    assert_eq!(objects, ["floor", "chair"]);
    assert!(matches!(&scene.nodes[1].content, Content::Lod(levels) if levels.len() == 3));
    let finest = &scene.meshes[scene.nodes[1].content.finest_mesh().unwrap()];
    assert_eq!(scene.materials[finest.polygons.get(0).material as usize].name, "0x0002");
}

#[test]
fn one_of_several_objects_can_be_chosen() {
    let loaded = read_with("a.plg", triangle("one", "1") + &triangle("two", "2"), &only("two")).unwrap();
    assert_eq!(loaded.scene.meshes.len(), 1);
    assert_eq!(loaded.scene.nodes[0].name, "two");
}

#[test]
fn text_after_the_last_polygon_is_a_warning() {
    assert_says(&read("a.plg", triangle("t", "1") + "Made in 1994").warnings[0], &["line 6"]);
}

#[test]
fn faults_are_refused_at_their_line() {
    assert_says(&refusal("a.plg", "<html>\n<h1>Build Log</h1>"), &["line 1", "not a PLG"]);
    assert_says(&refusal("a.plg", "t 4000000000 4000000000\n0 0 0"), &["ends after 1 of the 4000000000 vertices"]);
    assert_says(&refusal("a.plg", "t 1 1\n0 0\n1 1 0"), &["line 2", "vertex"]);
    assert_says(&refusal("a.plg", "t 1 1\n0 0 0\n1 1 1"), &["line 3", "no vertex 1"]);
    assert_says(&refusal("a.plg", "t 1 1\n0 0 0\n1 4000000000 0"), &["line 3", "indices"]);
    assert_says(&refusal("a.plg", "t 1 1\n0 0 0\nred 1 0"), &["line 3", "'red'"]);
}
