//! glTF's features other than shading, in our own small files and in other people's models.

use std::path::{Path, PathBuf};

use crate::support::corpus::corpus;
use crate::support::measures::{Info, mean_difference, picture_of};
use crate::support::outcome::Outcome;
use crate::support::pictures::{count_drawn, decode, is_close};
use crate::support::test_dir::TestDir;

const CLEAR: &str = "--size 128x128 --background transparent";

fn model(path: &str) -> PathBuf {
    corpus(&format!("gltf/{path}"))
}

#[test]
fn hidden_nodes_a_cutoff_above_one_and_a_third_uv_set_leave_green() {
    for name in ["node-visibility", "cutoff-above-one", "third-uv-set"] {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/gltf/{name}.gltf"));
        let pixel = picture_of(&path, "--size 65x65 --view front").get_pixel(32, 32).0;
        assert!(is_close(pixel, [0, 255, 0, 255], 3), "{name}: {pixel:?}");
    }
}

#[test]
#[ignore = "needs the corpus that RASTRUM_CORPUS names"]
fn compressed_models_open_without_a_warning() {
    for path in [
        "draco/RiggedFigure.gltf",
        "draco-morph/MorphPrimitivesTest.gltf",
        "draco-and-webp/fox.glb",
        "meshopt/avocado-optimize-default.glb",
        "webp/avocado-webp.glb",
        "ktx2-uastc/AnisotropyBarnLamp.gltf",
        "clearcoat-required/ClearCoatCarPaint.glb",
        "iridescence/IridescenceSuzanne.glb",
    ] {
        assert_eq!(Info::of(&model(path)).warnings(), "[]", "{path}");
        assert!(count_drawn(&picture_of(&model(path), CLEAR)) > 800, "{path}");
    }
    assert_eq!(Info::of(&model("draco/RiggedFigure.gltf")).triangles(), 256);
}

#[test]
#[ignore = "needs the corpus that RASTRUM_CORPUS names"]
fn a_compressed_model_gives_its_plain_twins_picture() {
    for flags in ["", "--animation Walk --time 0.3", "--animation Run --time 0.6"] {
        let flags = format!("--size 128x128 {flags}");
        let plain = picture_of(&model("clips/Fox.glb"), &flags);
        assert!(mean_difference(&plain, &picture_of(&model("meshopt-animation/fox-meshopt.glb"), &flags)) < 0.3);
    }
    let plain = picture_of(&model("webp/avocado-webp.glb"), "--size 128x128");
    assert!(
        mean_difference(&plain, &picture_of(&model("meshopt/avocado-optimize-default.glb"), "--size 128x128")) < 1.0
    );
}

#[test]
#[ignore = "needs the corpus that RASTRUM_CORPUS names"]
fn a_model_with_avif_textures_is_drawn_without_them() {
    let avocado = model("avif/avocado-avif.glb");
    assert!(Info::of(&avocado).warnings().contains("AVIF"));
    assert!(count_drawn(&picture_of(&avocado, CLEAR)) > 800);
}

#[test]
#[ignore = "needs the corpus that RASTRUM_CORPUS names"]
fn clips_variants_and_scenes_are_listed_and_chosen() {
    let differ = |path: &str, first: &str, second: &str| {
        let draw = |flags: &str| picture_of(&model(path), &format!("--size 64x64 {flags}"));
        mean_difference(&draw(first), &draw(second)) > 0.5
    };
    assert_eq!(Info::of(&model("clips/Fox.glb")).names("animations"), ["Survey", "Walk", "Run"]);
    assert!(differ("clips/Fox.glb", "--time 0.3", "--time 0.3 --animation Run"));

    let sofa = Info::of(&model("sheen-and-variants/GlamVelvetSofa.glb"));
    let variants = sofa.names("variants");
    assert_eq!(variants.len(), 5);
    assert!(differ("sheen-and-variants/GlamVelvetSofa.glb", "", &format!("--variant {}", variants[0])));

    let triangles_in = |flags: &str| {
        let mut command = TestDir::new().command(&format!("info --json {flags}"));
        Outcome::of(command.current_dir(model("scenes")).arg("MultipleScenes.gltf")).json()["triangles"].clone()
    };
    assert_eq!([triangles_in(""), triangles_in("--scene 0")], [2, 1]);
}

#[test]
#[ignore = "needs the corpus that RASTRUM_CORPUS names"]
fn every_instance_is_drawn() {
    assert_eq!(Info::of(&model("instancing/SimpleInstancing.glb")).triangles(), 125 * 12);
}

#[test]
#[ignore = "needs the corpus that RASTRUM_CORPUS names"]
fn a_still_is_framed_for_its_own_moment() {
    let picture = picture_of(&model("still-framing/AnimatedMorphSphere.glb"), CLEAR);
    let width = (0..128).filter(|&x| (0..128).any(|y| picture.get_pixel(x, y)[3] > 0)).count();
    assert!(width > 90, "{width}");
}

#[test]
#[ignore = "needs the corpus that RASTRUM_CORPUS names"]
fn a_cutoff_above_one_draws_nothing_and_says_so() {
    let dir = TestDir::new();
    let mut command = dir.command(&format!("render {CLEAR} -o -"));
    let outcome = Outcome::of(command.arg(model("alpha-cutoff/Material_AlphaMask_03.gltf")));
    assert_eq!(count_drawn(&decode(outcome.success())), 0);
    outcome.assert_says(&["nothing was drawn"]);
}

#[test]
#[ignore = "needs the corpus that RASTRUM_CORPUS names"]
fn a_nearest_magnification_filter_leaves_minification_smooth() {
    let plane = model("min-filter/Texture_Sampler_05.gltf");
    let draw = |flags: &str| picture_of(&plane, &format!("--size 128x128 {flags}"));
    assert_eq!(draw(""), draw("--filter trilinear"));
    assert_ne!(draw(""), draw("--filter nearest"));
}

#[test]
#[ignore = "needs the corpus that RASTRUM_CORPUS names"]
fn a_model_converted_to_glb_draws_as_it_did_and_hardly_grows() {
    for path in [
        "sheen-and-variants/GlamVelvetSofa.glb",
        "glass-volume/AttenuationTest.glb",
        "clearcoat/ClearCoatTest.glb",
        "specular-glossiness/SpecGlossVsMetalRough-512.glb",
        "iridescence/IridescenceSuzanne.glb",
        "tone-mapping/EmissiveStrengthTest.glb",
        "webp/avocado-webp.glb",
        "clips/Fox.glb",
    ] {
        let dir = TestDir::new();
        Outcome::of(dir.command("convert").arg(model(path)).arg("again.glb")).quiet_success();
        let [original, again] = [model(path), dir.path("again.glb")];
        let flags = "--size 128x128 --time 0.5";
        assert!(mean_difference(&picture_of(&original, flags), &picture_of(&again, flags)) < 0.05, "{path}");
        assert!(again.metadata().unwrap().len() < original.metadata().unwrap().len() * 3 / 2, "{path}");
    }
}
