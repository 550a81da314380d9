//! Skins and morphs, which the renderer deforms cluster by cluster. `Model::still` deforms whole meshes, by other code.

use std::thread;

use rastrum::{Look, Model, Renderer, Settings, Shading, Simd};
use serde_json::{Value, json};

use crate::rigs::{Gltf, arm, crowd};

const WIDTH: u32 = 160;
const HEIGHT: u32 = 120;

fn view(time: f64) -> Settings {
    Settings::new().size(WIDTH, HEIGHT).eye([0.5, 3.0, 6.5]).target([-0.3, 1.3, 0.0]).time(time)
}

fn draw(model: &Model, settings: &Settings) -> Vec<[u8; 4]> {
    let picture = Renderer::new().unwrap().render(model, settings).unwrap();
    assert!(picture.report().blank().is_none(), "{settings:?}");
    picture.pixels().to_vec()
}

/// The fraction of pixels that differ by more than rounding.
fn difference(a: &[[u8; 4]], b: &[[u8; 4]]) -> f64 {
    assert_eq!(a.len(), b.len());
    let differs = |(a, b): &(&[u8; 4], &[u8; 4])| a.iter().zip(*b).any(|(a, b)| a.abs_diff(*b) > 1);
    a.iter().zip(b).filter(differs).count() as f64 / a.len() as f64
}

/// Rounding may move a sample across an edge, or a shade across a palette's step, in a pixel here and there.
#[track_caller]
fn assert_alike(a: &[[u8; 4]], b: &[[u8; 4]], what: impl std::fmt::Debug) {
    let difference = difference(a, b);
    assert!(difference <= 0.001, "{difference} of the pixels differ: {what:?}");
}

#[track_caller]
fn assert_drawn_as_still(model: &Model, settings: &Settings, time: f64) {
    assert_alike(&draw(model, settings), &draw(&model.still(time), settings), settings);
}

#[test]
fn the_arm_moves_by_far_more_than_the_comparisons_allow() {
    let model = arm(true).open();
    assert!(difference(&draw(&model, &view(0.7)), &draw(&model, &view(0.72))) > 0.01);
}

#[test]
fn every_look_and_shading_draws_the_picture_of_the_still_model() {
    for has_normals in [true, false] {
        let model = arm(has_normals).open();
        let still = model.still(0.7);
        for &look in Look::ALL {
            let settings = match look {
                // The still model would be sorted by a BSP tree.
                Look::IRobot => view(0.7).sort(rastrum::Sort::Depth),
                // A spot's strength would go by the bounds, which span the whole animation.
                Look::Jaguar => view(0.7).light([0.0, 4.0, 3.0]),
                _ => view(0.7),
            };
            let settings = settings.look(look);
            let shaded = |shading| settings.clone().shading(shading);
            for settings in [
                settings.clone(),
                settings.clone().native(look != Look::Modern),
                settings.clone().edges(true),
                shaded(Shading::Flat),
                shaded(Shading::Flat).edges(true),
                shaded(Shading::Gouraud),
                shaded(Shading::Wire),
            ] {
                assert_alike(&draw(&model, &settings), &draw(&still, &settings), (has_normals, &settings));
            }
        }
    }
}

#[test]
fn depths_normals_and_ids_are_those_of_the_still_model() {
    let mut renderer = Renderer::new().unwrap();
    for has_normals in [true, false] {
        let model = arm(has_normals).open();
        let mut outputs = |model: &Model| -> Vec<[f32; 5]> {
            let depths = renderer.depths(model, &view(0.7)).unwrap();
            let normals = renderer.normals(model, &view(0.7)).unwrap();
            let ids = renderer.ids(model, &view(0.7)).unwrap();
            let pixels = depths.into_iter().zip(normals).zip(ids);
            pixels.map(|((depth, [x, y, z]), id)| [depth.min(100.0) * 100.0, x, y, z, id as f32]).collect()
        };
        let moving = outputs(&model);
        let still = outputs(&model.still(0.7));
        let differs = |(a, b): &(&[f32; 5], &[f32; 5])| a.iter().zip(*b).any(|(a, b)| (a - b).abs() > 0.02);
        let count = moving.iter().zip(&still).filter(differs).count();
        assert!(count <= 5, "{count} pixels differ");
    }
}

#[test]
fn nodes_that_share_a_mesh_each_have_their_own_shape() {
    assert_drawn_as_still(&crowd().open(), &view(0.7), 0.7);
}

#[test]
fn a_mesh_may_mix_smooth_and_flat_triangles_lines_points_and_blending() {
    let mut gltf = arm(true);
    let smooth = gltf.json["meshes"][0]["primitives"][0].clone();
    let mut flat = smooth.clone();
    flat["attributes"].as_object_mut().unwrap().remove("NORMAL");
    flat["targets"] = json!([{"POSITION": smooth["attributes"]["POSITION"]}]);
    flat["material"] = json!(1);
    let mut lines = smooth.clone();
    lines["mode"] = json!(1);
    lines["indices"] = gltf.shorts(&[[0], [4600]]).into();
    let mut points = lines.clone();
    points["mode"] = json!(0);
    gltf.json["meshes"][0]["primitives"] = json!([smooth, flat, lines, points]);
    let glass =
        json!({"alphaMode": "BLEND", "pbrMetallicRoughness": {"baseColorFactor": [1, 1, 1, 0.5], "metallicFactor": 0}});
    gltf.json["materials"].as_array_mut().unwrap().push(glass);
    assert_drawn_as_still(&gltf.open(), &view(0.4), 0.4);
}

#[test]
fn culling_follows_a_mesh_far_from_where_it_rests() {
    let mut gltf = arm(true);
    gltf.json["nodes"][3]["translation"] = json!([40, 1, 0]);
    gltf.json["nodes"][4]["rotation"] = json!([0, 1, 0, 0]);
    let settings = view(1.0).eye([38.5, 1.5, 2.5]).target([38.5, 1.5, 0.0]).light([0.0, 0.0, 1.0]);
    assert_drawn_as_still(&gltf.open(), &settings, 1.0);
}

#[test]
fn the_bytes_are_the_same_at_every_simd_level_and_thread_count() {
    for model in [arm(false).open(), crowd().open()] {
        let draw_with = |simd, threads| {
            let mut renderer = Renderer::options().simd(simd).threads(threads).build().unwrap();
            renderer.render(&model, &view(0.7)).unwrap().pixels().to_vec()
        };
        let reference = draw_with(Simd::Scalar, 1);
        let levels = [Simd::Avx512, Simd::Avx2, Simd::Sse4, Simd::Neon, Simd::Scalar];
        for simd in levels.into_iter().filter(|simd| simd.is_available()) {
            for threads in [1, 2, 5] {
                assert!(draw_with(simd, threads) == reference, "{simd:?} on {threads} threads");
            }
        }
    }
}

#[test]
fn no_picture_depends_on_the_frames_before_it() {
    let models = [arm(true).open(), crowd().open(), arm(false).open()];
    let mut renderer = Renderer::new().unwrap();
    let frames = [
        (0, view(0.2)),
        (0, view(0.2)),
        (0, view(0.9)),
        (0, view(0.9).shading(Shading::Flat)),
        (0, view(0.9).look(Look::Flythrough)),
        (0, view(0.9).look(Look::Voodoo)),
        (1, view(0.9)),
        (2, view(0.9)),
        (1, view(0.1)),
    ];
    for (model, settings) in frames {
        let picture = renderer.render(&models[model], &settings).unwrap();
        assert!(picture.pixels() == draw(&models[model], &settings), "model {model}: {settings:?}");
    }
}

#[test]
fn renderers_draw_one_model_at_different_times_at_once() {
    let model = &arm(true).open();
    let times = [0.0, 0.3, 0.6, 0.9];
    let pictures = thread::scope(|scope| {
        times.map(|time| scope.spawn(move || draw(model, &view(time)))).map(|drawing| drawing.join().unwrap())
    });
    for (time, picture) in times.into_iter().zip(pictures) {
        assert!(picture == draw(&arm(true).open(), &view(time)), "at {time}");
    }
}

#[test]
fn the_transform_of_a_skins_own_node_is_ignored() {
    let plain = arm(true).open();
    for (property, value) in [
        ("scale", json!([0, 0, 0])),
        ("scale", json!([-1, 1, 1])),
        ("scale", json!([1, 1e-9, 5])),
        ("translation", json!([1e9, 0, 0])),
        ("rotation", json!([0.6, 0, 0, 0.8])),
    ] {
        let mut gltf = arm(true);
        gltf.json["nodes"][1][property] = value.clone();
        let model = gltf.open();
        assert_eq!(model.bounds_at(0.7), plain.bounds_at(0.7), "{property} {value}");
        for look in [Look::Modern, Look::Flythrough] {
            let framed = Settings::new().size(WIDTH, HEIGHT).time(0.7).look(look).light([0.0, 0.5, 1.0]);
            assert!(draw(&model, &framed) == draw(&plain, &framed), "{property} {value}");
        }
        assert_drawn_as_still(&model, &view(0.7), 0.7);
    }
}

#[test]
fn mirroring_the_joints_mirrors_the_picture() {
    let mut gltf = arm(true);
    gltf.json["nodes"][0]["scale"] = json!([-1, 1, 1]);
    let settings = view(0.7).eye([0.0, 3.0, 6.5]).target([0.0, 1.3, 0.0]).light([0.0, 0.5, 1.0]).antialias(false);
    let mut mirrored = draw(&gltf.open(), &settings);
    for row in mirrored.chunks_mut(WIDTH as usize) {
        row.reverse();
    }
    assert_alike(&mirrored, &draw(&arm(true).open(), &settings), "the mirror image");
}

#[test]
fn a_skin_keeps_its_detail_at_any_place_and_size() {
    let placed = |offset: f64, scale: f64| {
        let mut gltf = arm(true);
        gltf.json["scenes"][0]["nodes"] = json!([0]);
        gltf.json["nodes"][0]["translation"] = json!([offset, 0, 0]);
        gltf.json["nodes"][0]["scale"] = json!([scale, scale, scale]);
        draw(&gltf.open(), &Settings::new().size(WIDTH, HEIGHT).time(0.7))
    };
    for (offset, scale) in [(1e8, 1.0), (0.0, 1e-20), (0.0, 1e20)] {
        assert_alike(&placed(offset, scale), &placed(0.0, 1.0), (offset, scale));
    }
}

#[test]
fn primitives_that_a_morph_takes_to_infinity_are_left_out() {
    let mut gltf = arm(true);
    gltf.json["animations"][0]["channels"].as_array_mut().unwrap().remove(0);
    gltf.json["nodes"][1]["weights"] = json!([1e30]);
    let count = gltf.json["accessors"][0]["count"].as_u64().unwrap() as usize;
    let mut offsets = vec![[0.0; 3]; count];
    offsets[1000..1200].fill([1e30; 3]);
    gltf.json["meshes"][0]["primitives"][0]["targets"] = json!([{"POSITION": gltf.floats(&offsets)}]);
    assert_drawn_as_still(&gltf.open(), &view(0.7), 0.7);
}

/// A triangle in the plane x + z = 0, which one joint with this scale holds.
fn slope(scale: Value, has_normals: bool) -> Model {
    let mut gltf = Gltf::new();
    let mut attributes = json!({
        "POSITION": gltf.floats(&[[-1.0, -1.0, 1.0], [1.0, -1.0, -1.0], [0.0, 2.0, 0.0]]),
        "JOINTS_0": gltf.shorts(&[[0; 4]; 3]),
        "WEIGHTS_0": gltf.floats(&[[1.0, 0.0, 0.0, 0.0]; 3]),
    });
    if has_normals {
        attributes["NORMAL"] = gltf.floats(&[[0.5_f32.sqrt(), 0.0, 0.5_f32.sqrt()]; 3]).into();
    }
    gltf.json["scenes"] = json!([{"nodes": [0, 1]}]);
    gltf.json["nodes"] = json!([{"mesh": 0, "skin": 0}, {"scale": scale, "translation": [0, 0, 1]}]);
    gltf.json["meshes"] = json!([{"primitives": [{"attributes": attributes}]}]);
    gltf.json["skins"] = json!([{"joints": [1]}]);
    gltf.open()
}

#[test]
fn a_stretched_surface_has_the_normal_and_depth_worked_out_by_hand() {
    // Stretched three times along x, the plane is x + 3z = 0, moved one unit towards the eye.
    let tenth = 0.1_f32.sqrt();
    let cases = [
        (json!([3, 1, 1]), [tenth, 0.0, 3.0 * tenth]),
        (json!([-3, 1, 1]), [-tenth, 0.0, 3.0 * tenth]),
        (json!([1, 1, 0]), [0.0, 0.0, 1.0]),
    ];
    let settings = Settings::new().size(33, 33).eye([0.0, 0.0, 6.0]).target([0.0; 3]);
    let middle = 33 * 33 / 2;
    let mut renderer = Renderer::new().unwrap();
    for (scale, expected) in cases {
        for has_normals in [true, false] {
            let model = slope(scale.clone(), has_normals);
            for model in [&model, &model.still(0.0)] {
                let normal = renderer.normals(model, &settings).unwrap()[middle];
                let depth = renderer.depths(model, &settings).unwrap()[middle];
                assert!(normal.iter().zip(expected).all(|(a, b)| (a - b).abs() < 0.01), "{scale}: {normal:?}");
                assert!((depth - 5.0).abs() < 0.01, "{scale}: {depth}");
            }
        }
    }
}
