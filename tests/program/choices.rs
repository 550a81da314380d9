//! Choosing a clip, a variant or a scene from the command line, and how a clip's stills and films are framed.

use serde_json::json;

use crate::support::pictures::{count_drawn, decode};
use crate::support::test_dir::TestDir;

const VIEW: &str = "--size 64x64 --view front --background transparent";

/// A folder with `a.gltf`, whose first clip slides a red triangle by five times its width in two seconds.
fn dir_with_choices() -> TestDir {
    let dir = TestDir::new();
    dir.write("a.gltf", include_bytes!("../gltf/choices.gltf"));
    dir
}

#[test]
fn info_lists_the_choices_and_a_wrong_one_is_refused_with_them() {
    let dir = dir_with_choices();
    let facts = dir.run("info a.gltf --json --scene crowd").json();
    assert_eq!(facts["animations"], json!(["slide", "grow", "swell", "appear", "zoom"]));
    assert_eq!(facts["variants"], json!(["green", "plain"]));
    assert_eq!(facts["scenes"], json!(["crowd", "main", "rigged", "loose"]));
    assert_eq!(facts["triangles"], 3);
    dir.run("info a.gltf --animation hop").assert_says(&["'hop'", "'slide', 'grow'"]);
    dir.run("info square.obj --variant green").assert_says(&["names none"]);
    assert_eq!(dir.run("info square.obj --json --animation none").json()["animations"], json!([]));
}

#[test]
fn a_converted_model_opens_as_it_was_chosen() {
    let dir = dir_with_choices();
    let choices = "--animation appear --variant green";
    dir.run(&format!("convert a.gltf b.glb {choices}")).quiet_success();
    for time in [0, 2] {
        let chosen = dir.render(&format!("a.gltf {choices} {VIEW} --time {time}"));
        assert_eq!(dir.render(&format!("b.glb {VIEW} --time {time}")), chosen);
        assert_ne!(dir.render(&format!("a.gltf {VIEW} --time {time}")), chosen);
    }
}

#[test]
fn a_still_is_framed_for_its_moment_unless_it_is_to_match_the_film() {
    let dir = dir_with_choices();
    dir.run(&format!("render a.gltf {VIEW} --fps 1 -o frame{{frame}}.png --frames 1..1")).quiet_success();
    let frame = dir.listing().into_iter().find(|name| name.starts_with("frame")).unwrap();
    let frame = decode(&dir.read(&frame));
    assert_eq!(dir.render(&format!("a.gltf {VIEW} --time 1 --frame-animation")), frame);
    assert!(count_drawn(&dir.render(&format!("a.gltf {VIEW} --time 1"))) > 5 * count_drawn(&frame));
}
