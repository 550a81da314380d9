//! C programs for Glide 3, and the list of its exports.

#![cfg(target_os = "linux")]

#[path = "../../glide/tests/support/mod.rs"]
mod support;

use std::collections::BTreeSet;
use std::path::Path;
use std::process::Command;

use support::{build_for, check_on_display, comes_to_show, declared_functions, library, succeed};

/// Names are added to the list, and never removed.
const EXPORTS: &str = include_str!("exports.txt");

fn run(source: &str) {
    succeed(&mut build_for(3, source).1);
}

fn names(list: &str) -> BTreeSet<&str> {
    list.split_whitespace().collect()
}

#[test]
fn vertices_follow_their_layout() {
    run("tests/c/layouts.c");
}

#[test]
fn arrays_draw_in_every_mode() {
    run("tests/c/arrays.c");
}

#[test]
fn clip_coordinates_are_cut_and_projected() {
    run("tests/c/clipping.c");
}

#[test]
fn queries_describe_the_board() {
    run("tests/c/queries.c");
}

#[test]
fn changed_calls_take_glide_3s_constants() {
    run("tests/c/renumbered.c");
}

#[test]
fn every_advertised_extension_works() {
    run("tests/c/extensions.c");
}

#[test]
fn the_frame_buffer_keeps_its_order_at_every_resolution() {
    let (folder, mut program) = build_for(3, "tests/c/lfb.c");
    for factor in 1..=4_u32 {
        succeed(program.env("RASTRUM_GLIDE_DUMP", "frames").env("RASTRUM_GLIDE_RESOLUTION", factor.to_string()));
        let png = std::fs::read(folder.path().join("frames/frame-000000.png")).unwrap();
        let size_in_header = &png[16..24];
        assert_eq!(size_in_header, [320 * factor, 200 * factor].map(u32::to_be_bytes).as_flattened());
    }
}

#[test]
fn both_libraries_draw_the_same_pixels_in_one_process() {
    run("tests/c/both.c");
}

#[test]
fn the_library_exports_the_listed_functions_and_nothing_else() {
    let exported =
        succeed(Command::new("nm").args(["--dynamic", "--defined-only", "--format=just-symbols"]).arg(library(3)));
    assert_eq!(names(&exported), names(EXPORTS));
}

#[test]
#[ignore = "needs the corpus, at RASTRUM_CORPUS"]
fn the_listed_functions_are_those_of_3dfxs_library() {
    let path = Path::new(&std::env::var_os("RASTRUM_CORPUS").unwrap()).join("glide/exports3.txt");
    assert_eq!(names(&std::fs::read_to_string(path).unwrap()), names(EXPORTS));
}

#[test]
fn a_host_finds_all_that_the_headers_declare_and_is_left_no_threads() {
    let (folder, mut host) = build_for(3, "../glide/tests/c/host.c");
    let declared = declared_functions(&folder.path().join("include/glide3"));
    // As in 3dfx's headers, four are left out.
    assert_eq!(declared.len(), 94);
    succeed(host.arg("libglide.so.3").args(declared));
}

#[test]
#[ignore = "needs Xvfb and ImageMagick"]
fn the_window_shows_each_kind_of_gamma() {
    let cases = [
        ("default", [154, 155, 154]),
        ("powers", [132, 185, 68]),
        ("table", [132, 121, 132]),
        ("sparse", [66, 67, 66]),
    ];
    for (kind, shown) in cases {
        let (_folder, mut program) = build_for(3, "tests/c/gamma.c");
        check_on_display(program.arg(kind), |display| comes_to_show(display, "1x1+9+9", &[shown]));
    }
}
