//! The `irobot` look, and ROMs that we encode.

use image::RgbaImage;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::flythrough::CUBE;
use crate::workshop::*;

/// Pixels that differ although all eight around them are alike, in both pictures.
fn inner_differences(a: &RgbaImage, b: &RgbaImage) -> usize {
    let is_inner = |picture: &RgbaImage, x: u32, y: u32| {
        (0..9).all(|at| picture[(x + at % 3 - 1, y + at / 3 - 1)] == picture[(x, y)])
    };
    let places = (1..a.width() - 1).flat_map(|x| (1..a.height() - 1).map(move |y| (x, y)));
    places.filter(|&(x, y)| a[(x, y)] != b[(x, y)] && is_inner(a, x, y) && is_inner(b, x, y)).count()
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1984), failure_persistence: None, cases: 25,
        max_shrink_iters: 0, ..Config::default() })]

    #[test]
    fn a_display_lists_order_gives_the_depth_buffers_picture(
        points in prop::collection::vec([-900..900, -900..900, -900..900], 9..90),
        eyes in prop::collection::vec([-2500..2500, -2500..2500, 1500..2500], 3),
    ) {
        // Triangles that cut through each other, in plain colours that the palette has, some with both sides.
        let faces = (0..points.len() / 3).map(|face| format!("0x{:04x} 3 {} {} {}\n",
            [0x8F00, 0x90F0, 0x800F, 0x9FF0][face % 4], 3 * face, 3 * face + 1, 3 * face + 2));
        let vertices = points.iter().map(|[x, y, z]| format!("{x} {y} {z}\n"));
        let workshop = Workshop::new();
        workshop.write("a.plx",
            format!("a {} {}\n{}", points.len(), points.len() / 3, vertices.chain(faces).collect::<String>()));
        workshop.run("convert a.plx a.zip").success();
        for ([x, y, z], sign) in eyes.into_iter().zip([1, -1, 1]) {
            let draw = |file: &str| decode(workshop.run(&format!("render {file} --eye {x},{y},{} --target 0,0,0 \
                --size 160x120 --look irobot -o -", z * sign)).success());
            let by_depth = draw("a.plx --sort depth");
            prop_assert_eq!([inner_differences(&draw("a.zip"), &by_depth),
                inner_differences(&draw("a.plx"), &by_depth)], [0; 2]);
        }
    }
}

#[test]
fn a_cube_has_the_mathboxs_shade_projection_and_fill_and_other_hues() {
    let workshop = Workshop::new();
    workshop.write("cube.plg", CUBE);
    workshop.run("convert cube.plg a.zip --scale 2").quiet_success();
    for file in ["a.zip", "cube.plg --scale 2 --look irobot"] {
        let picture = workshop.render(&format!("{file} --native --eye 0,0,600 --target 0,0,0"));
        // 128 ± 51, less the left column, in shade 6 of blue.
        for (x, y, pixel) in picture.enumerate_pixels() {
            let is_inside = (78..=179).contains(&x) && (77..=179).contains(&y);
            assert_eq!(pixel.0, [0, 0, if is_inside { 216 } else { 0 }, 255], "{file}: {x}, {y}");
        }
    }
    assert_eq!(workshop.render("a.zip --eye 0,0,600 --size 9x9 --hues PYBWCRGO")[(4, 4)].0, [0, 216, 0, 255]);
    let sheet = workshop.render("a.zip --size 200x200");
    assert!(sheet.enumerate_pixels().any(|(_, y, pixel)| y > 188 && pixel.0 == [0xE0, 0xE0, 0xE0, 255]));
    assert_eq!(workshop.run("info a.zip --disassemble").quiet_success().split(|&byte| byte == b'\n').count(), 9);
}

#[test]
fn a_model_that_does_not_fit_is_refused_with_both_sizes() {
    let workshop = Workshop::new();
    workshop.run("convert demo:rastrum a.zip").assert_fails(1, &["needs", "words", "24576 are available"]);
    assert_eq!(workshop.listing(), ["square.obj"]);
}

#[test]
#[ignore = "needs the corpus that RASTRUM_CORPUS names"]
fn a_folder_opens_and_a_list_that_loops_ends_with_a_warning() {
    let run = |flags: &str| {
        Outcome::of(Workshop::new().command(&format!("render --object 0x531F {flags} -o -")).arg(corpus("irobot/dot")))
    };
    run("--eye 0,0,600 --target 0,0,0").assert_says(&["warning", "loops at $5320"]);
    run("--eye 0,0,-600 --target 0,0,0").quiet_success();
}
