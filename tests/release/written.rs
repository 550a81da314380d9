//! Files that the release wrote, one in each format, must always open whole. They are never renewed.
//!
//! The models and films are `scenes/toy.gltf`, the pictures `scenes/checks.png`, and the sounds the fuzzer's XMI and
//! VOC seeds. Beside each model are what the release read back from it: `info.json`, and `drawn.png`, which shows its
//! materials half-way through its animation. Y4M is the one format that is written and not read.

use serde_json::Value;

use crate::{pictures, program};

/// `--light` has a documented formula, so these pictures do not move with the default lighting.
const DRAWING_FLAGS: &str = "--size 64x48 --time 0.5 --light 1,2,3";

#[track_caller]
fn assert_picture(arguments: &str, expected: &str) {
    let picture = program::written_by(arguments, "png");
    if let Err(difference) = pictures::compare(expected, &picture) {
        panic!("{arguments}: {difference}");
    }
}

/// Asserts that `actual` equals `expected`, except that its objects may have more keys.
#[track_caller]
fn assert_contains(actual: &Value, expected: &Value, pointer: &str) {
    match (actual, expected) {
        (Value::Object(_), Value::Object(fields)) => {
            for (key, field) in fields {
                assert_contains(&actual[key], field, &format!("{pointer}/{key}"));
            }
        }
        (Value::Array(actual_items), Value::Array(items)) if actual_items.len() == items.len() => {
            for (index, item) in items.iter().enumerate() {
                assert_contains(&actual_items[index], item, &format!("{pointer}/{index}"));
            }
        }
        _ => assert_eq!(actual, expected, "{pointer}"),
    }
}

#[test]
fn models_keep_their_counts_bounds_nodes_materials_and_animation() {
    for extension in ["glb", "gltf", "obj", "stl", "ply", "plg", "dat", "n3d", "a3d", "zip"] {
        let folder = format!("written/{extension}");
        let model = format!("{folder}/toy.{extension}");

        let actual = program::quiet_output(&mut program::command(&format!("info {model} --json")));
        let expected = program::read(&format!("{folder}/info.json"));
        assert_contains(&serde_json::from_slice(&actual).unwrap(), &serde_json::from_slice(&expected).unwrap(), &model);

        assert_picture(&format!("render {model} {DRAWING_FLAGS}"), &format!("{folder}/drawn.png"));
    }
}

#[test]
fn lossless_pictures_give_back_their_source() {
    for extension in ["png", "gif", "bmp", "tga", "pcx"] {
        assert_picture(&format!("convert written/pictures/checks.{extension}"), "scenes/checks.png");
    }
}

#[test]
fn lossy_pictures_decode_as_they_did() {
    assert_picture("convert written/pictures/checks.jpg", "written/pictures/checks.jpg.png");
    assert_picture("convert written/pictures/checks.3df", "written/pictures/checks.3df.png");
    // The first is from `convert`, and the others from `tga2cry`.
    for cry in ["checks.cry --width 16", "text.cry", "header.cry"] {
        assert_picture(&format!("convert written/pictures/{cry}"), "written/pictures/checks.cry.png");
    }
}

#[test]
fn films_open_as_their_first_frame() {
    for extension in ["gif", "apng"] {
        let expected = format!("written/films/first-frame.{extension}.png");
        assert_picture(&format!("convert written/films/toy.{extension}"), &expected);
    }
}

#[test]
fn a_wav_gives_back_its_samples() {
    let wav = program::written_by("convert written/sounds/clip.wav", "wav");
    assert_eq!(wav, program::read("written/sounds/clip.wav"));
}

#[test]
fn a_midi_file_plays_as_it_did() {
    let wav = program::written_by("convert written/sounds/tune.mid", "wav");
    assert_eq!(wav.len(), 288_164);
    assert_eq!(crc32fast::hash(&wav), 0xE5B1_AE17);
}
