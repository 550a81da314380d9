//! The `irobot` look, and ROMs that we encode.

use image::RgbaImage;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::support::corpus::corpus;
use crate::support::fixtures::CUBE;
use crate::support::outcome::Outcome;
use crate::support::pictures::decode;
use crate::support::test_dir::TestDir;

/// Whether the eight pixels around one all have its colour.
fn is_interior(picture: &RgbaImage, x: u32, y: u32) -> bool {
    (y - 1..=y + 1).all(|row| (x - 1..=x + 1).all(|column| picture[(column, row)] == picture[(x, y)]))
}

/// Counts the pixels that differ and are away from any edge in both pictures.
fn count_interior_differences(a: &RgbaImage, b: &RgbaImage) -> usize {
    let mut count = 0;
    for y in 1..a.height() - 1 {
        for x in 1..a.width() - 1 {
            if a[(x, y)] != b[(x, y)] && is_interior(a, x, y) && is_interior(b, x, y) {
                count += 1;
            }
        }
    }
    count
}

/// A PLX file with a triangle for every three `points`, in plain colours that the palette has, some with both sides.
fn triangle_soup(points: &[[i32; 3]]) -> String {
    const SURFACES: [u16; 4] = [0x8F00, 0x90F0, 0x800F, 0x9FF0];
    let face_count = points.len() / 3;
    let mut text = format!("a {} {face_count}\n", points.len());
    for [x, y, z] in points {
        text += &format!("{x} {y} {z}\n");
    }
    for face in 0..face_count {
        let first = 3 * face;
        text += &format!("0x{:04x} 3 {first} {} {}\n", SURFACES[face % SURFACES.len()], first + 1, first + 2);
    }
    text
}

/// The same few cases on every run, and no shrinking, since each case runs the program ten times.
fn fixed_cases() -> Config {
    Config {
        rng_seed: RngSeed::Fixed(1984),
        failure_persistence: None,
        cases: 25,
        max_shrink_iters: 0,
        ..Config::default()
    }
}

proptest! {
    #![proptest_config(fixed_cases())]

    #[test]
    fn a_display_lists_order_gives_the_depth_buffers_picture(
        points in prop::collection::vec([-900..900, -900..900, -900..900], 9..90),
        eyes in prop::collection::vec([-2500..2500, -2500..2500, 1500..2500], 3),
    ) {
        let dir = TestDir::new();
        dir.write("a.plx", triangle_soup(&points));
        dir.run("convert a.plx a.zip").success();
        for ([x, y, z], side) in eyes.into_iter().zip([1, -1, 1]) {
            let view = format!("--eye {x},{y},{} --target 0,0,0 --size 160x120 --look irobot", z * side);
            let draw = |file: &str| decode(dir.run(&format!("render {file} {view} -o -")).success());
            let by_depth = draw("a.plx --sort depth");
            prop_assert_eq!(count_interior_differences(&draw("a.zip"), &by_depth), 0);
            prop_assert_eq!(count_interior_differences(&draw("a.plx"), &by_depth), 0);
        }
    }
}

#[test]
fn a_cube_has_the_mathboxs_shade_projection_and_fill_and_other_hues() {
    let dir = TestDir::new();
    dir.write("cube.plg", CUBE);
    dir.run("convert cube.plg a.zip --scale 2").quiet_success();
    for file in ["a.zip", "cube.plg --scale 2 --look irobot"] {
        let picture = dir.render(&format!("{file} --native --eye 0,0,600 --target 0,0,0"));
        // 128 ± 51, less the left column, in shade 6 of blue.
        for (x, y, pixel) in picture.enumerate_pixels() {
            let is_inside = (78..=179).contains(&x) && (77..=179).contains(&y);
            assert_eq!(pixel.0, [0, 0, if is_inside { 216 } else { 0 }, 255], "{file}: {x}, {y}");
        }
    }
    assert_eq!(dir.render("a.zip --eye 0,0,600 --size 9x9 --hues PYBWCRGO")[(4, 4)].0, [0, 216, 0, 255]);
    let sheet = dir.render("a.zip --size 200x200");
    assert!(sheet.enumerate_pixels().any(|(_, y, pixel)| y > 188 && pixel.0 == [0xE0, 0xE0, 0xE0, 255]));
    assert_eq!(dir.run("info a.zip --disassemble").quiet_success().split(|&byte| byte == b'\n').count(), 9);
}

#[test]
fn a_model_that_does_not_fit_is_refused_with_both_sizes() {
    let dir = TestDir::new();
    dir.run("convert demo:rastrum a.zip").assert_fails(1, &["needs", "words", "24576 are available"]);
    assert_eq!(dir.listing(), ["square.obj"]);
}

#[test]
#[ignore = "needs the corpus that RASTRUM_CORPUS names"]
fn a_folder_opens_and_a_list_that_loops_ends_with_a_warning() {
    let run = |flags: &str| {
        Outcome::of(TestDir::new().command(&format!("render --object 0x531F {flags} -o -")).arg(corpus("irobot/dot")))
    };
    run("--eye 0,0,600 --target 0,0,0").assert_says(&["warning", "loops at $5320"]);
    run("--eye 0,0,-600 --target 0,0,0").quiet_success();
}
