//! Physical shading, against glTF's specification and against model-viewer's pictures.

use std::path::{Path, PathBuf};

use image::{Rgba, RgbaImage};

use crate::support::corpus::{corpus, corpus_table};
use crate::support::measures::picture_of;
use crate::support::pictures::is_close;
use crate::support::test_dir::TestDir;

const HEAD_ON: &str = "--size 65x65 --view front";

fn made(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/gltf").join(name)
}

fn middle_of(name: &str, flags: &str) -> [u8; 4] {
    picture_of(&made(&format!("{name}.gltf")), &format!("{HEAD_ON} {flags}")).get_pixel(32, 32).0
}

#[test]
fn vertex_colours_and_texels_are_mixed_in_linear_light() {
    for (name, tolerance) in [("vertex-colour-ramp", 6), ("texture-filter-linear", 8)] {
        let pixel = middle_of(name, "");
        assert!(is_close(pixel, [188, 188, 188, 255], tolerance), "{name}: {pixel:?}");
    }
}

#[test]
fn materials_that_the_specification_makes_equal_draw_alike() {
    let twins = [
        ("specular-glossiness-gold", 12),
        ("glass-mask", 3),
        ("glass-texture", 6),
        ("glass-metal", 6),
        ("tangents", 6),
    ];
    for (name, tolerance) in twins {
        let [pixel, twin] = [middle_of(name, ""), middle_of(&format!("{name}.twin"), "")];
        assert!(is_close(pixel, twin, tolerance), "{name}: {pixel:?} is not {twin:?}");
    }
}

#[test]
fn red_glass_passes_none_of_a_green_wall() {
    let [red, green, ..] = middle_of("glass-filters", "");
    assert!(red.abs_diff(green) <= 15 && green < 130, "{red} {green}");
}

#[test]
fn black_with_no_specular_reflects_nothing() {
    assert!(is_close(middle_of("specular-zero", ""), [0, 0, 0, 255], 3));
}

#[test]
fn red_sheen_on_black_cloth_is_red() {
    let [red, green, ..] = middle_of("sheen-colour", "");
    assert!(red >= green + 30, "{red} {green}");
}

#[test]
fn one_plain_light_shows_the_base_colour_alone() {
    for name in ["sheen-colour", "specular-glossiness-gold"] {
        assert_eq!(middle_of(name, "--light 0,0,1"), [0, 0, 0, 255], "{name}");
    }
}

#[test]
fn a_light_does_not_reach_beyond_its_range() {
    let [red, green, ..] = middle_of("light-range", "");
    assert!(red.abs_diff(green) <= 8, "{red} {green}");
}

#[test]
fn half_clear_white_over_black_is_half_of_the_light() {
    let dir = TestDir::new();
    dir.write("veil.obj", "mtllib veil.mtl\nusemtl veil\nv -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nf 1 2 3 4\n");
    dir.write("veil.mtl", "newmtl veil\nKd 0 0 0\nKe 1 1 1\nd 0.5\n");
    let middle = |background: &str| {
        dir.render(&format!("veil.obj {HEAD_ON} --tone-map none --background {background}")).get_pixel(32, 32).0
    };
    assert!(is_close(middle("000000"), [188, 188, 188, 255], 1), "{:?}", middle("000000"));
    assert!(is_close(middle("transparent"), [255, 255, 255, 128], 1), "{:?}", middle("transparent"));
}

#[test]
fn a_black_model_stands_out_from_the_default_background() {
    let dir = TestDir::new();
    dir.write("black.obj", "mtllib black.mtl\nusemtl black\nv -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nf 1 2 3 4\n");
    dir.write("black.mtl", "newmtl black\nKd 0 0 0\n");
    let picture = dir.render("black.obj --size 65x65");
    assert!(picture.get_pixel(0, 0)[1] > picture.get_pixel(32, 32)[1] + 35);
}

/// `picture` over mid grey, at half of its size. Alpha is kept, to tell which pixels the model covers.
fn halved_over_grey(picture: &RgbaImage) -> RgbaImage {
    RgbaImage::from_fn(picture.width() / 2, picture.height() / 2, |x, y| {
        let square =
            [[0, 0], [1, 0], [0, 1], [1, 1]].map(|[right, down]| picture.get_pixel(2 * x + right, 2 * y + down));
        let over_grey = |pixel: &Rgba<u8>, channel: usize| {
            let alpha = f64::from(pixel[3]) / 255.0;
            if channel == 3 { alpha * 255.0 } else { f64::from(pixel[channel]) * alpha + 128.0 * (1.0 - alpha) }
        };
        let mean = |channel| square.iter().map(|pixel| over_grey(pixel, channel)).sum::<f64>() / 4.0;
        Rgba([0, 1, 2, 3].map(|channel| mean(channel).round() as u8))
    })
}

#[test]
#[ignore = "needs the corpus that RASTRUM_CORPUS names"]
fn models_under_a_known_environment_match_model_viewer() {
    let dir = TestDir::new();
    std::fs::copy(made("lamps.hdr"), dir.path("lamps.hdr")).unwrap();
    let mut misses = Vec::new();
    for [model, picture, eye, target, fov, most] in corpus_table("gltf/lit/views.tsv") {
        std::fs::copy(corpus(&format!("gltf/{model}")), dir.path("model.glb")).unwrap();
        let camera = format!("--eye={eye} --target={target} --fov {fov}");
        let light = "--environment lamps.hdr --tone-map neutral --exposure 1 --ao off";
        let ours = dir.render(&format!("model.glb --size 384x384 --background 808080 {camera} {light}"));
        let theirs = image::open(corpus(&format!("gltf/lit/{picture}"))).unwrap().into_rgba8();

        let [ours, theirs] = [&ours, &theirs].map(halved_over_grey);
        let covered = ours.pixels().zip(theirs.pixels()).filter(|(_, theirs)| theirs[3] > 0);
        let errors: Vec<f64> = covered
            .flat_map(|(ours, theirs)| (0..3).map(|channel| ours[channel].abs_diff(theirs[channel]).into()))
            .collect();
        let mean = errors.iter().sum::<f64>() / errors.len() as f64;
        if mean > most.parse().unwrap() {
            misses.push(format!("{picture}: {mean:.1} is over {most}"));
        }
    }
    assert!(misses.is_empty(), "{misses:?}");
}
