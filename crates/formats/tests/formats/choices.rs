//! Clips, variants and scenes: listing them, choosing them, and writing them again.

use glam::{DAffine3, DQuat, DVec3};
use rastrum_formats::{Loaded, ReadOptions, write_model};
use rastrum_scene::{Channel, Clip, FieldOfView, Key, Property, QuatCurve, Scene, Track};
use serde_json::{Value, json};

use crate::{TRIANGLE, assert_says, bounds, read, read_with, refusal};

/// Its default scene has a triangle that is morphed to 1.5 wide, and a hidden one. Each clip lasts two seconds.
const FILE: &[u8] = include_bytes!("../../../../tests/gltf/choices.gltf");
const CLIPS: [&str; 5] = ["slide", "grow", "swell", "appear", "zoom"];
const SCENES: [&str; 4] = ["crowd", "main", "rigged", "loose"];

fn playing(scene: &str, animation: &str) -> ReadOptions {
    ReadOptions { scene: Some(scene.into()), animation: Some(animation.into()), ..ReadOptions::default() }
}

fn open(bytes: &[u8], options: &ReadOptions) -> Scene {
    read_with("a.glb", bytes, options).unwrap().scene
}

fn changed(change: impl FnOnce(&mut Value)) -> String {
    let mut document = serde_json::from_slice(FILE).unwrap();
    change(&mut document);
    document.to_string()
}

fn as_glb(scene: &Scene) -> Vec<u8> {
    write_model("a.glb", scene).unwrap().bytes
}

fn right_edge(scene: &Scene, time: f64) -> f64 {
    scene.bounds(&scene.pose(time)).unwrap().max.x
}

/// Every vertex that shows at `time`, in world space.
fn vertices(scene: &Scene, time: f64) -> Vec<DVec3> {
    let mut vertices = Vec::new();
    scene.for_each_shape(&scene.pose(time), |shape| vertices.extend(shape.world_positions()));
    vertices
}

#[test]
fn everything_is_listed_whatever_is_chosen() {
    for options in [ReadOptions::default(), playing("0", "none")] {
        let Loaded { choices, warnings, .. } = read_with("a.gltf", FILE, &options).unwrap();
        assert_eq!(choices.animations, CLIPS);
        assert_eq!(choices.variants, ["green", "plain"]);
        assert_eq!(choices.scenes, SCENES);
        assert_eq!(warnings, [""; 0]);
    }
}

#[test]
fn the_first_clip_plays_alone_unless_another_is_chosen() {
    assert_eq!(right_edge(&read("a.gltf", FILE).scene, 2.0), 9.5);
    for (clip, edge) in [("grow", 4.5), ("1", 4.5), ("swell", 2.0), ("none", 1.5), ("all", 14.0)] {
        assert_eq!(right_edge(&open(FILE, &playing("main", clip)), 2.0), edge, "{clip}");
    }
    assert_eq!(open(FILE, &playing("main", "none")).duration, 0.0);
}

#[test]
fn a_wrong_choice_lists_the_right_ones() {
    let error = |name, bytes: &[u8], options| read_with(name, bytes, &options).unwrap_err().to_string();
    assert_says(&error("a.gltf", FILE, playing("main", "5")), &["no animation is named '5'", "'slide', 'grow'"]);
    assert_says(&error("a.gltf", FILE, playing("attic", "0")), &["no scene is named 'attic'", "'crowd', 'main'"]);
    let blue = || ReadOptions { variant: Some("blue".into()), ..ReadOptions::default() };
    assert_says(&error("a.gltf", FILE, blue()), &["no variant is named 'blue'", "'green', 'plain'"]);
    assert_says(&error("a.obj", TRIANGLE.as_bytes(), blue()), &["the file names none"]);
}

#[test]
fn a_variant_replaces_materials_before_and_after_writing() {
    for bytes in [FILE, &as_glb(&read("a.gltf", FILE).scene)] {
        for (variant, material) in [(None, "red"), (Some("green"), "green"), (Some("1"), "red")] {
            let scene = open(bytes, &ReadOptions { variant: variant.map(Into::into), ..ReadOptions::default() });
            assert_eq!(scene.materials[scene.meshes[0].polygons.get(0).material as usize].name, material);
        }
    }
}

#[test]
fn pointers_show_a_hidden_node_and_zoom_a_camera() {
    let scene = open(FILE, &playing("main", "appear"));
    assert_eq!([1.9, 2.0].map(|time| vertices(&scene, time).len()), [3, 6]);
    let scene = open(FILE, &playing("rigged", "zoom"));
    assert_eq!(scene.nodes[2].camera_at(2.0).unwrap().fov, FieldOfView::Vertical(1.0));
}

#[test]
fn a_pointer_that_is_not_played_is_named_and_never_refused() {
    const POINTER: &str = "/materials/0/emissiveFactor";
    let file = changed(|gltf| {
        gltf["extensionsRequired"] = gltf["extensionsUsed"].clone();
        gltf["animations"][1]["channels"][0]["target"]["extensions"]["KHR_animation_pointer"]["pointer"] =
            POINTER.into();
    });
    let loaded = read("a.gltf", file);
    assert_says(&loaded.warnings.join("\n"), &[POINTER, "not played"]);
    assert_says(&write_model("a.glb", &loaded.scene).unwrap().warnings.join("\n"), &["animation 1", "left out"]);
}

#[test]
fn gpu_instances_are_placed_within_their_node_and_morph_with_it() {
    let scene = open(FILE, &playing("crowd", "swell"));
    assert_eq!(scene.triangle_count(), 3);
    assert_eq!(scene.bounds(&scene.pose(2.0)).unwrap().max, DVec3::new(2.0, 7.0, 0.0));
}

#[test]
fn gpu_instances_count_against_the_limit_on_parts() {
    let file = changed(|gltf| {
        gltf["scene"] = 0.into();
        gltf["accessors"][9] = json!({"componentType": 5126, "count": 1_u64 << 40, "type": "VEC3"});
    });
    assert_says(&refusal("a.gltf", file), &["placed parts", "--max-triangles"]);
}

#[test]
fn a_joint_outside_the_scene_moves_its_skin() {
    assert_eq!(right_edge(&open(FILE, &playing("loose", "slide")), 1.0), 5.0);
}

#[test]
fn a_fault_in_what_is_not_drawn_is_only_a_warning() {
    let file = changed(|gltf| {
        gltf["scenes"][0]["nodes"] = json!([99]);
        gltf["animations"][1]["samplers"][0]["input"] = 99.into();
    });
    assert_says(&read("a.gltf", &file).warnings.join("\n"), &["scene 0 is left empty", "animation 1 is left empty"]);
    assert!(read_with("a.gltf", &file, &playing("main", "grow")).is_err());
}

#[test]
fn every_clip_of_every_scene_moves_alike_after_writing() {
    let written = write_model("a.glb", &read("a.gltf", FILE).scene).unwrap();
    assert_eq!(written.warnings, [""; 0]);
    assert_eq!(read("a.glb", &written.bytes).choices, read("a.gltf", FILE).choices);
    for scene in SCENES {
        for clip in CLIPS.into_iter().chain(["none"]) {
            let [before, after] = [FILE, &written.bytes].map(|bytes| open(bytes, &playing(scene, clip)));
            assert_eq!(before.duration, after.duration, "{scene} {clip}");
            for time in [0.0, 0.7, 2.0] {
                assert_eq!(vertices(&before, time), vertices(&after, time), "{scene} {clip} {time}");
            }
        }
    }
}

#[test]
fn writing_keeps_keys_names_cameras_and_the_copyright() {
    let before = read("a.gltf", FILE).scene;
    let glb = as_glb(&before);
    let after = read("a.glb", &glb).scene;
    assert_eq!(after.clips, before.clips);
    assert_eq!(after.copyright, "The authors of Rastrum");
    assert_eq!(after.metadata.as_deref(), Some(r#"{"title":"Choices"}"#));
    assert_eq!(after.nodes[0].deformer.as_ref().unwrap().targets[0].name, "swell");
    let rigged = open(&glb, &playing("rigged", "none"));
    let ratios: Vec<_> = rigged.nodes.iter().filter_map(|node| node.camera_at(0.0)?.aspect_ratio).collect();
    assert_eq!(ratios, [2.0, 3.0]);
}

#[test]
fn only_what_was_chosen_is_written() {
    let options = ReadOptions { variant: Some("green".into()), ..playing("crowd", "swell") };
    let choices = read("a.glb", as_glb(&open(FILE, &options))).choices;
    assert_eq!(choices.animations, ["swell"]);
    assert_eq!(choices.variants, [""; 0]);
    assert_eq!(choices.scenes, ["crowd"]);
}

#[test]
fn what_is_lost_in_writing_is_named() {
    let file = changed(|gltf| gltf["nodes"][0]["extras"] = json!({"mass": 3}));
    let scene = read("a.gltf", file).scene;
    let warnings = |name| write_model(name, &scene).unwrap().warnings.join("\n");
    assert_says(&warnings("a.glb"), &["extras"]);
    assert_says(&warnings("a.obj"), &["other clips", "material variants", "other scenes", "morph targets"]);
}

#[test]
fn clips_and_other_scenes_follow_a_change_of_scale() {
    let mut scene = read("a.gltf", FILE).scene;
    scene.scale(2.0);
    scene.play(1);
    assert_eq!(right_edge(&scene, 2.0), 9.0);
    assert_eq!(bounds(&open(&as_glb(&scene), &playing("crowd", "none"))).max.x, 3.0);
}

#[test]
fn a_curve_that_gltf_lacks_is_sampled_to_the_end_of_its_clip() {
    let mut scene = read("a.obj", format!("{TRIANGLE}f 1 2 3")).scene;
    scene.add_root(DAffine3::from_translation(DVec3::Z));
    let curve = QuatCurve::Spin(DVec3::Z * 2.0, DVec3::ZERO, DVec3::ZERO);
    let keys = [0.0, 1.0].map(|time| Key::new(time, DQuat::from_rotation_z(4.0 * time), curve));
    let property = Property::Rotation(Track::new(keys.into(), false).unwrap());
    scene.clips.push(Clip { name: "spin".into(), duration: 3.0, channels: vec![Channel { node: 0, property }] });
    scene.play(0);
    let again = read("a.glb", as_glb(&scene)).scene;
    assert_eq!(again.duration, 3.0);
    assert!(vertices(&again, 0.61)[1].abs_diff_eq(vertices(&scene, 0.61)[1], 1e-4));
}
