//! Where models come from and where pictures go.

use std::fs::{self, File};
use std::io;

use crate::workshop::{Outcome, SQUARE, Workshop, decode};

#[test]
fn the_extension_chooses_the_format() {
    let workshop = Workshop::new();
    for (name, signature) in [("a.png", &b"\x89PNG"[..]), ("b.jpg", b"\xff\xd8\xff"), ("c.JPEG", b"\xff\xd8\xff")] {
        assert_eq!(workshop.run(&format!("render square.obj --size 40x30 -o {name}")).quiet_success(), b"");
        assert!(workshop.read(name).starts_with(signature), "{name}");
        assert_eq!(decode(&workshop.read(name)).dimensions(), (40, 30));
    }
    assert_eq!(workshop.listing(), ["a.png", "b.jpg", "c.JPEG", "square.obj"]);
}

#[test]
fn standard_output_gets_the_bytes_of_a_png_file() {
    let workshop = Workshop::new();
    workshop.run("render square.obj --size 40x30 -o out.png").quiet_success();
    assert_eq!(workshop.run("render square.obj --size 40x30 -o -").quiet_success(), workshop.read("out.png"));
}

#[test]
fn standard_input_is_read_like_a_file_in_the_current_folder() {
    let workshop = Workshop::new();
    workshop.write("red.mtl", "newmtl red\nKd 1 0 0\n");
    workshop.write("red.obj", format!("mtllib red.mtl\nusemtl red\n{SQUARE}"));
    let model = File::open(workshop.path("red.obj")).unwrap();
    let piped = Outcome::of(workshop.command("render - --size 40x30 -o -").stdin(model));
    assert!(decode(piped.quiet_success()) == workshop.render("red.obj --size 40x30"));
}

#[test]
fn the_built_in_scene_is_the_sample() {
    let workshop = Workshop::new();
    let sample = concat!(env!("CARGO_MANIFEST_DIR"), "/samples/rastrum.obj");
    let from_disk = decode(Outcome::of(workshop.command("render -o -").arg(sample)).quiet_success());
    assert_eq!(from_disk.dimensions(), (1024, 768));
    assert!(from_disk == workshop.render("demo:rastrum"));
}

#[test]
fn a_failure_leaves_the_old_picture_and_nothing_else() {
    let workshop = Workshop::new();
    workshop.write("out.png", "old");
    workshop.run("render absent.obj -o out.png").assert_fails(1, &["absent.obj"]);
    assert_eq!(workshop.read("out.png"), b"old");
    assert_eq!(workshop.listing(), ["out.png", "square.obj"]);
}

#[test]
fn an_old_picture_is_replaced_and_never_written_into() {
    let workshop = Workshop::new();
    workshop.write("out.png", "old");
    fs::hard_link(workshop.path("out.png"), workshop.path("witness")).unwrap();
    workshop.run("render square.obj --size 8x8 -o out.png").quiet_success();
    assert!(workshop.read("out.png").starts_with(b"\x89PNG"));
    assert_eq!(workshop.read("witness"), b"old");
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let workshop = Workshop::new();
    for arguments in ["render square.obj --size 8x8 -o -", "info square.obj", "info square.obj --json"] {
        let (reader, writer) = io::pipe().unwrap();
        drop(reader);
        Outcome::of(workshop.command(arguments).stdout(writer)).quiet_success();
    }
}

#[test]
fn a_distant_folder_must_be_allowed() {
    let workshop = Workshop::new();
    workshop.write("library/red.mtl", "newmtl red\nKd 1 0 0\n");
    workshop.write("project/models/red.obj", format!("mtllib ../../library/red.mtl\nusemtl red\n{SQUARE}"));
    workshop.run("info project/models/red.obj").assert_says(&["warning:", "--allow-dir"]);
    workshop.run("info project/models/red.obj --allow-dir library").quiet_success();
}
