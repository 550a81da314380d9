//! Exit statuses, and what the program says when something is amiss.

use rastrum::Simd;

use crate::support::fixtures::SQUARE;
use crate::support::pictures::{count_drawn, decode};
use crate::support::test_dir::TestDir;

#[test]
fn help_and_version_are_results() {
    let dir = TestDir::new();
    for (arguments, phrase) in
        [("--help", "bench"), ("render --help", "--eye"), ("--version", env!("CARGO_PKG_VERSION"))]
    {
        assert!(String::from_utf8_lossy(dir.run(arguments).quiet_success()).contains(phrase), "{arguments}");
    }
}

#[test]
fn an_incomplete_command_is_bad_usage() {
    let dir = TestDir::new();
    for arguments in ["convert square.obj", "paint", "info", "render square.obj", "render -o out.png"] {
        dir.run(arguments).assert_fails(2, &["Usage:"]);
    }
}

#[test]
fn a_bad_value_is_bad_usage_and_is_found_before_the_model_is_read() {
    let dir = TestDir::new();
    for (flags, phrase) in [
        ("--size 640x", "1920x1080"),
        ("--size 0x10", "16384"),
        ("--size 16385x10", "16384"),
        ("--size 4000000000x4000000000", "16384"),
        ("--eye 1,2", "three numbers"),
        ("--eye nan,0,0", "eye"),
        ("--eye 1,2,3 --target 1,2,3", "target"),
        ("--fov 180", "180"),
        ("--fov -5", "180"),
        ("--near 5 --far 1", "near"),
        ("--light 0,0,0", "light"),
        ("--ambient 2", "ambient"),
        ("--exposure 0", "exposure"),
        ("--exposure inf", "exposure"),
        ("--tone-map filmic", "neutral"),
        ("--background reddish", "#rrggbb"),
        ("--shading shiny", "gouraud"),
        ("--look baroque", "modern"),
        ("--threads 100000", "1024"),
        ("--allow-dir nowhere", "no such folder"),
    ] {
        dir.run(&format!("render absent.obj -o out.png {flags}")).assert_fails(2, &[phrase]);
    }
}

#[test]
fn an_instruction_set_that_the_processor_lacks_is_bad_usage() {
    let lacking = [Simd::Neon, Simd::Avx2].into_iter().find(|simd| !simd.is_available()).unwrap().name();
    TestDir::new().run(&format!("render square.obj -o out.png --simd {lacking}")).assert_fails(2, &[lacking]);
}

#[test]
fn the_output_is_checked_before_the_model_is_read() {
    let dir = TestDir::new();
    dir.write("folder.png/file", "");
    for command in ["render", "bench"] {
        let run = |output| dir.run(&format!("{command} absent.obj -o {output}"));
        run("out.doc").assert_fails(2, &["out.doc", "png"]);
        run("out").assert_fails(2, &["extension"]);
        run("nowhere/out.png").assert_fails(1, &["nowhere/out.png", "folder does not exist"]);
        run("folder.png").assert_fails(1, &["folder.png", "is a folder"]);
    }
}

#[test]
fn bad_input_is_named_with_its_place_and_cause() {
    let dir = TestDir::new();
    dir.write("empty.obj", "");
    dir.write("bare.obj", "v 0 0 0\nv 1 0 0\nv 0 1 zero\nf 1 2 3\n");
    dir.write("letter.txt", "Dear Anna,\n");
    dir.run("info absent.obj").assert_fails(1, &["error: absent.obj: no such file"]);
    dir.run("info empty.obj").assert_fails(1, &["empty.obj", "is empty"]);
    dir.run("info bare.obj").assert_fails(1, &["bare.obj", "line 3", "zero"]);
    dir.run("info letter.txt").assert_fails(1, &["letter.txt", "format"]);
    dir.run("info -").assert_fails(1, &["standard input", "is empty"]);
}

#[test]
fn an_unknown_name_lists_the_known_ones() {
    let dir = TestDir::new();
    dir.run("info demo:teapot").assert_fails(1, &["demo:teapot", "demo:rastrum"]);
    dir.run("info demo:rastrum --object quill").assert_fails(1, &["quill", "inkwell"]);
}

#[test]
fn a_limit_names_the_flag_that_raises_it() {
    let dir = TestDir::new();
    dir.run("info square.obj --max-file-size 10").assert_fails(1, &["square.obj", "--max-file-size"]);
    dir.run("info square.obj --max-triangles 1").assert_fails(1, &["square.obj", "--max-triangles"]);
    dir.run("info square.obj --max-file-size 1K --max-triangles 2").quiet_success();
    let small_textures = dir.run("info demo:rastrum --max-texture-size 200");
    small_textures.success();
    small_textures.assert_says(&["warning:", "paper.png", "--max-texture-size"]);
}

#[test]
fn a_missing_material_is_a_warning_and_the_rest_is_drawn() {
    let dir = TestDir::new();
    dir.write("model.obj", format!("mtllib lost.mtl\nusemtl red\n{SQUARE}"));
    let outcome = dir.run("render model.obj --size 64x64 --background transparent -o -");
    outcome.assert_says(&["warning:", "lost.mtl"]);
    assert!(count_drawn(&decode(outcome.success())) > 500);
}

#[test]
fn a_blank_picture_is_written_with_a_warning() {
    let dir = TestDir::new();
    for view in ["--eye 0,0,5 --target 0,0,9", "--eye 0,0,-5 --cull back", "--eye 0,0,5 --near 1 --far 2"] {
        let outcome = dir.run(&format!("render square.obj {view} --size 32x32 --background transparent -o -"));
        outcome.assert_says(&["warning: square.obj: nothing was drawn: "]);
        assert_eq!(count_drawn(&decode(outcome.success())), 0, "{view}");
    }
}
