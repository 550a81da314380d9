//! A steady frame allocates nothing. The count is the whole process's, so this test has a program to itself.

#[path = "library/rigs.rs"]
mod rigs;

use std::alloc::System;

use rastrum::{Buffers, Light, Look, Mesh, Model, Projection, Renderer, Scene, Settings, Shading, Shape, Transform};
use stats_alloc::{INSTRUMENTED_SYSTEM, Region, StatsAlloc};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

/// The cases run in turn, since tests that ran at once would count each other's memory.
#[test]
fn a_steady_frame_allocates_nothing() {
    a_second_turn_of_the_model_allocates_nothing();
    a_second_run_of_an_animation_allocates_nothing();
    moving_a_scene_allocates_nothing();
}

fn a_second_turn_of_the_model_allocates_nothing() {
    let model = Model::open("samples/rastrum.obj").unwrap();
    let mut renderer = Renderer::options().threads(2).build().unwrap();
    let whole = Settings::new().size(320, 200);
    let clipped = whole.clone().eye([1.0, 2.0, 5.0]).near(2.0).antialias(false).shading(Shading::Gouraud);
    let looks = Look::ALL[1..].iter().flat_map(|&look| [false, true].map(|on| whole.clone().look(look).native(on)));
    for settings in looks.chain([whole.clone(), clipped]) {
        let [width, height] = model.picture_size(&settings).unwrap();
        let count = (width * height) as usize;
        let mut pixels = vec![[0; 4]; count];
        let mut depths = vec![0.0; count];
        let mut normals = vec![[0.0; 3]; count];
        let mut ids = vec![0; count];
        let mut turn = || {
            for step in 0..6 {
                let settings = &settings.clone().turn(60.0 * f64::from(step));
                renderer.render_into(&model, settings, &mut pixels).unwrap();
                let all = Buffers::new().color(&mut pixels).depth(&mut depths).normals(&mut normals).ids(&mut ids);
                renderer.render_buffers(&model, settings, all).unwrap();
                renderer.render_buffers(&model, settings, Buffers::new().depth(&mut depths)).unwrap();
            }
        };
        turn();
        let region = Region::new(ALLOCATOR);
        turn();
        let change = region.change();
        assert_eq!((change.allocations, change.reallocations), (0, 0), "{settings:?}");
    }
}

fn a_second_run_of_an_animation_allocates_nothing() {
    let mut rigid = rigs::arm(true);
    rigid.json["nodes"][1] = serde_json::json!({});
    rigid.json["nodes"][4]["mesh"] = 1.into();
    rigid.json["animations"][0]["channels"].as_array_mut().unwrap().remove(0);
    let mut blended = rigs::arm(true);
    blended.json["materials"][0]["alphaMode"] = "BLEND".into();
    let models = [rigid.open(), blended.open(), rigs::arm(true).open(), rigs::arm(false).open(), rigs::crowd().open()];

    let mut renderer = Renderer::options().threads(2).build().unwrap();
    let mut pixels = vec![[0; 4]; 160 * 100];
    let plain = Settings::new().size(160, 100);
    let looks = [Look::Modern, Look::Spotlight, Look::Voodoo, Look::Jaguar].map(|look| plain.clone().look(look));
    let shadings = [Shading::Flat, Shading::Wire].map(|shading| plain.clone().shading(shading).edges(true));
    for settings in looks.into_iter().chain(shadings) {
        let mut play = || {
            for model in &models {
                for time in [0.0, 0.4, 0.8] {
                    renderer.render_into(model, &settings.clone().time(time), &mut pixels).unwrap();
                }
            }
        };
        play();
        let region = Region::new(ALLOCATOR);
        play();
        let change = region.change();
        assert_eq!((change.allocations, change.reallocations), (0, 0), "{settings:?}");
    }
}

fn moving_a_scene_allocates_nothing() {
    let mut scene = Scene::new();
    let ball = Shape::new(Mesh::sphere(0.4, 8)).unwrap();
    let balls: Vec<_> = (0..300).map(|_| scene.add_shape(&ball, Transform::IDENTITY).unwrap()).collect();
    scene.add_light(&Light::directional(), Transform::look_at([1.0, 3.0, 2.0], [0.0; 3])).unwrap();
    scene.add_camera(Projection::perspective(50.0), [10.0, 7.0, 25.0]).unwrap();

    let mut renderer = Renderer::options().threads(2).build().unwrap();
    let mut pixels = vec![[0; 4]; 160 * 100];
    let through_node = Settings::new().size(160, 100);
    let posed = through_node.clone().pose(Transform::from([10.0, 7.0, 25.0]));
    let aimed = through_node.clone().eye([10.0, 7.0, 25.0]).target([10.0, 7.0, 0.0]);
    for settings in [through_node, posed, aimed] {
        let mut play = || {
            for step in 0..3 {
                for (index, &ball) in (0..).zip(&balls) {
                    scene.set_transform(ball, [index % 20, index / 20, step].map(f64::from)).unwrap();
                }
                scene.set_hidden(balls[0], step == 1).unwrap();
                assert_eq!(renderer.render_into(&scene, &settings, &mut pixels).unwrap().blank(), None);
            }
        };
        play();
        let region = Region::new(ALLOCATOR);
        play();
        let change = region.change();
        assert_eq!((change.allocations, change.reallocations), (0, 0), "{settings:?}");
    }
}
