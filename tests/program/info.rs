//! `rastrum info`.

use serde_json::json;

use crate::support::fixtures::SQUARE;
use crate::support::test_dir::TestDir;

const TWO_OBJECTS: &str = "v 0 0 0\nv 0.1 0 0\nv 0.1 2 0\nv 0 2 -3\no wall\nf 1 2 3 4\no wire\nl 1 3\np 2\n";

#[test]
fn json_has_every_promised_key() {
    let dir = TestDir::new();
    dir.write("two.obj", TWO_OBJECTS);
    let origin = [0.0; 3];
    let expected = json!({
        "format": "obj",
        "dialect": null,
        "polygons": 3,
        "triangles": 2,
        "bounds": { "min": [0.0, 0.0, -3.0], "max": [0.1, 2.0, 0.0] },
        "duration": 0.0,
        "cells": 0,
        "cameras": [],
        "objects": ["wall", "wire"],
        "animations": [],
        "variants": [],
        "scenes": [],
        "nodes": [{ "name": "wall", "position": origin }, { "name": "wire", "position": origin }],
        "warnings": [],
    });
    assert_eq!(dir.run("info two.obj --json").json(), expected);
}

#[test]
fn text_is_a_table() {
    let dir = TestDir::new();
    dir.write("two.obj", TWO_OBJECTS);
    let expected = "\
format     obj
polygons   3
triangles  2
bounds     0,0,-3 to 0.1,2,0
nodes      2
objects    2
           wall
           wire
";
    assert_eq!(String::from_utf8_lossy(dir.run("info two.obj").quiet_success()), expected);
}

#[test]
fn one_object_can_be_chosen() {
    let dir = TestDir::new();
    dir.write("two.obj", TWO_OBJECTS);
    let facts = dir.run("info two.obj --object wire --json").json();
    assert_eq!(facts["objects"], json!(["wire"]));
    assert_eq!(facts["polygons"], 2);
    assert_eq!(facts["triangles"], 0);
}

#[test]
fn a_dialect_can_be_chosen() {
    let dir = TestDir::new();
    dir.write("one.plg", "one 3 1\n0 0 0\n10 0 0\n0 10 0\n0x109f 3 0 1 2\n");
    for dialect in ["rend386", "blackart", "gurus"] {
        let facts = dir.run(&format!("info one.plg --dialect {dialect} --json")).json();
        assert_eq!(facts["format"], "plg");
        assert_eq!(facts["dialect"], dialect);
    }
}

#[test]
fn json_lists_the_warnings() {
    let dir = TestDir::new();
    dir.write("model.obj", format!("mtllib lost.mtl\nusemtl red\n{SQUARE}"));
    let facts = dir.run("info model.obj --json").json();
    assert!(facts["warnings"][0].as_str().unwrap().contains("lost.mtl"), "{facts}");
}

#[test]
fn names_stay_text() {
    let name = "a\"\\é\x1b[2J\x7f\u{9b}\u{202e}z";
    let dir = TestDir::new();
    dir.write("model.obj", format!("mtllib {name}\no {name}\n{SQUARE}"));
    assert_eq!(dir.run("info model.obj --json").json()["objects"], json!([name]));
    for arguments in ["info model.obj", "info model.obj --json", "info model.obj --object other"] {
        let outcome = dir.run(arguments);
        let shown = String::from_utf8_lossy(&outcome.stdout) + outcome.stderr.as_str();
        assert!(shown.contains("[2J") && !shown.contains(['\x1b', '\x7f', '\u{9b}', '\u{202e}']), "{shown:?}");
    }
}
