//! `rastrum info`.

use serde_json::json;

use crate::workshop::{SQUARE, Workshop};

const TWO_OBJECTS: &str = "v 0 0 0\nv 0.1 0 0\nv 0.1 2 0\nv 0 2 -3\no wall\nf 1 2 3 4\no wire\nl 1 3\np 2\n";

#[test]
fn json_has_every_promised_key() {
    let workshop = Workshop::new();
    workshop.write("two.obj", TWO_OBJECTS);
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
        "nodes": [{ "name": "wall", "position": origin }, { "name": "wire", "position": origin }],
        "warnings": [],
    });
    assert_eq!(workshop.run("info two.obj --json").json(), expected);
}

#[test]
fn text_is_a_table() {
    let workshop = Workshop::new();
    workshop.write("two.obj", TWO_OBJECTS);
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
    assert_eq!(String::from_utf8_lossy(workshop.run("info two.obj").quiet_success()), expected);
}

#[test]
fn one_object_can_be_chosen() {
    let workshop = Workshop::new();
    workshop.write("two.obj", TWO_OBJECTS);
    let facts = workshop.run("info two.obj --object wire --json").json();
    assert_eq!([&facts["objects"], &facts["polygons"], &facts["triangles"]], [&json!(["wire"]), &json!(2), &json!(0)]);
}

#[test]
fn a_dialect_can_be_chosen() {
    let workshop = Workshop::new();
    workshop.write("one.plg", "one 3 1\n0 0 0\n10 0 0\n0 10 0\n0x109f 3 0 1 2\n");
    for dialect in ["rend386", "blackart", "gurus"] {
        let facts = workshop.run(&format!("info one.plg --dialect {dialect} --json")).json();
        assert_eq!([&facts["format"], &facts["dialect"]], ["plg", dialect]);
    }
}

#[test]
fn json_lists_the_warnings() {
    let workshop = Workshop::new();
    workshop.write("model.obj", format!("mtllib lost.mtl\nusemtl red\n{SQUARE}"));
    let facts = workshop.run("info model.obj --json").json();
    assert!(facts["warnings"][0].as_str().unwrap().contains("lost.mtl"), "{facts}");
}

#[test]
fn names_stay_text() {
    let name = "a\"\\é\x1b[2J\x7f\u{9b}\u{202e}z";
    let workshop = Workshop::new();
    workshop.write("model.obj", format!("mtllib {name}\no {name}\n{SQUARE}"));
    assert_eq!(workshop.run("info model.obj --json").json()["objects"], json!([name]));
    for arguments in ["info model.obj", "info model.obj --json", "info model.obj --object other"] {
        let outcome = workshop.run(arguments);
        let shown = String::from_utf8_lossy(&outcome.0.stdout) + outcome.stderr();
        assert!(shown.contains("[2J") && !shown.contains(['\x1b', '\x7f', '\u{9b}', '\u{202e}']), "{shown:?}");
    }
}
