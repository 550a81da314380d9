//! world.dat, read and written.

use glam::{DAffine3, DQuat, DVec3, IVec3, Vec2, Vec4};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use rastrum_formats::write_model;
use rastrum_scene::dungeon::Dungeon;
use rastrum_scene::retro::spotlight::SpareFlags;
use rastrum_scene::{
    Camera, Content, Cookie, Curve, FieldOfView, Key, Light, LightKind, Material, Node, NodeAnimation, PerSlot,
    QuatCurve, Spot, TextureMap, Track, Vec3Curve,
};

use crate::real_files::{corpus, open};
use crate::*;

fn rewritten(scene: &Scene) -> Scene {
    read("-", write_model("a.dat", scene).unwrap().bytes).scene
}

/// A file put together by the description, not by our writer: a triangle that moves and is turned a quarter about z.
fn by_hand(size_change: i32, ease: &[f32]) -> Vec<u8> {
    let words = |words: &[i32]| words.iter().flat_map(|word| word.to_le_bytes()).collect::<Vec<_>>();
    let floats = |numbers: &[f32]| numbers.iter().flat_map(|number| number.to_le_bytes()).collect::<Vec<_>>();
    let half = 0.5_f32.sqrt();
    [
        words(&[1, 0, 0, 0, 0, 0]),
        [63, 0, 21].repeat(256),
        words(&[4, 0, 1, 0, 0, 1, 0, -1, 0, 0x40, 0, 3]),
        floats(&[1., 0., 0., 0., 0., 1., 0., 0., 0.]),
        words(&[1, 0, 12, 24, 68 + size_change, 0, 1, 1000]),
        floats(ease),
        words(&[3000]),
        floats(&[0., 0., 0., 0., 8., 0., 0., 0., 0., 0., 0., 0.]),
        words(&[32, 0, 0, 0]),
        floats(&[half, 0., 0., -half]),
        words(&[28, 0, 0, 0]),
        floats(&[2., 1., 1.]),
        words(&[0, 0, 0]),
    ]
    .concat()
}

#[test]
fn a_file_is_read_by_the_description_with_any_form_of_track_size() {
    for file in [by_hand(0, &[]), by_hand(-4, &[]), by_hand(8, &[0.0; 2]), by_hand(4, &[0.0; 2])] {
        let scene = read("world", &file).scene;
        let first = scene.pose(2.0).world[0].transform_point3(scene.meshes[0].positions[0].as_dvec3());
        assert!(first.abs_diff_eq(DVec3::new(0.0, 0.0, -3.0), 1e-6), "{first}");
        assert_eq!((scene.duration, scene.materials[0].base_color), (3.0, Vec4::new(1.0, 0.0, 85.0 / 255.0, 1.0)));
        assert_eq!(
            (
                scene.meshes[0].polygons.corners(),
                rewritten(&scene).nodes[0].extensions.get().map_or(0, |&SpareFlags(flags)| flags)
            ),
            (&[0, 2, 1][..], 0x40)
        );
    }
    assert_says(&refusal("a.dat", by_hand(12, &[])), &["byte 892", "track"]);
    assert_says(&refusal("a.dat", [by_hand(0, &[]), vec![0]].concat()), &["more follows"]);
}

fn vector() -> impl Strategy<Value = DVec3> + Clone {
    [1..40, -40..40, -40..40].prop_map(|at| IVec3::from(at).as_dvec3() / 8.0)
}

fn track<C: Curve + std::fmt::Debug>(
    value: impl Strategy<Value = C::Value>,
    curve: impl Strategy<Value = C>,
) -> impl Strategy<Value = Track<C>> {
    (prop::collection::vec((0..900, value, curve), 1..4), any::<bool>()).prop_map(|(keys, looped)| {
        let key = |(number, (tick, value, curve))| Key::new(f64::from(number * 1000 + tick) / 1000.0, value, curve);
        Track::new((0..).zip(keys).map(key).collect(), looped).unwrap()
    })
}

fn path() -> impl Strategy<Value = Track<Vec3Curve>> {
    let hermite = (vector(), vector()).prop_map(|(leaving, arriving)| Vec3Curve::Hermite(leaving, arriving));
    track(vector(), prop_oneof![hermite, Just(Vec3Curve::Linear), Just(Vec3Curve::Step)])
}

fn motion() -> impl Strategy<Value = NodeAnimation> {
    let turn = vector().prop_map(|axis| DQuat::from_scaled_axis(axis / 4.0));
    let bezier = (turn.clone(), turn.clone()).prop_map(|(first, second)| QuatCurve::Bezier(first, second));
    let toggles = prop::collection::vec((0..3000).prop_map(|tick| f64::from(tick) / 1000.0), 0..3);
    (path(), track(turn, prop_oneof![bezier, Just(QuatCurve::Linear)]), path(), toggles).prop_map(
        |(position, rotation, scale, toggles)| NodeAnimation {
            position,
            rotation,
            scale,
            toggles,
            ..NodeAnimation::at_rest(DAffine3::IDENTITY)
        },
    )
}

/// A bent dungeon, a chain of meshes, and a camera and a light that aim at a moving target.
fn scene() -> impl Strategy<Value = Scene> {
    let places = prop::collection::hash_set([0..3, 0..2, 0..3].prop_map(IVec3::from), 0..9);
    (prop::collection::vec(motion(), 1..5), [path(), path(), path()], places, any::<u8>()).prop_map(
        |(chain, paths, places, shade)| {
            let mut scene = read("a.obj", format!("{TRIANGLE}f 1 2 3")).scene;
            scene.meshes[0].make_mut().uvs = vec![Vec2::ZERO, Vec2::X, Vec2::new(-0.5, 3.0)];
            scene.images = vec![Image::from_fn(8, 4, |x, y| [x as u8, y as u8, shade, 255]).into()];
            scene.materials = vec![Material {
                base_color: Vec4::ONE,
                maps: PerSlot::base_color(Some(TextureMap::new(0))),
                ..Material::default()
            }];
            let link = |(index, motion): (usize, NodeAnimation)| Node {
                parent: index.checked_sub(1),
                animation: Some(Box::new(motion)),
                shadow_group: 7,
                ..Node::new("", Content::Mesh(0))
            };
            scene.nodes = chain.into_iter().enumerate().map(link).collect();
            let spot = LightKind::Spot(Spot { outer_angle: 0.5, inner_angle: 0.0, cookie: Cookie::Fourfold });
            let camera = Camera { fov: FieldOfView::Horizontal(0.75), near: Some(1.0), far: None, ortho_height: None };
            let contents = [Content::Camera(camera), Content::Light(Light::new(spot, Vec3::ONE)), Content::Empty];
            let target = scene.nodes.len() + 2;
            for (content, position) in contents.into_iter().zip(paths) {
                let motion = Some(Box::new(NodeAnimation {
                    position,
                    roll: Some(Track::number(0.25)),
                    ..NodeAnimation::at_rest(DAffine3::IDENTITY)
                }));
                scene.nodes.push(Node {
                    target: (content != Content::Empty).then_some(target),
                    animation: motion,
                    ..Node::new("", content)
                });
            }
            if !places.is_empty() {
                let mut places = Vec::from_iter(places);
                places.sort_by_key(IVec3::to_array);
                scene.add_grid_dungeon(&places, |at| at.as_vec3() * 8.0 + (at.element_product() % 2) as f32, |_, _| 0);
            }
            scene
        },
    )
}

/// What shows, in order: each mesh's, camera's and light's content and transform.
fn shown(scene: &Scene, time: f64) -> Vec<(Content, DAffine3)> {
    let pose = scene.pose(time);
    let nodes = scene
        .nodes
        .iter()
        .enumerate()
        .filter(|(index, node)| node.content != Content::Empty && !pose.is_hidden(*index));
    let content = |content: &Content| if content.finest_mesh().is_some() { Content::Mesh(0) } else { content.clone() };
    let mut shown: Vec<_> = nodes.map(|(index, node)| (content(&node.content), pose.world[index])).collect();
    shown.sort_by_key(|(content, _)| content.finest_mesh());
    shown
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1997), failure_persistence: None, cases: 100,
        ..Config::default() })]

    #[test]
    fn a_scene_survives_writing_and_reading(scene in scene(), tick in 0..4000) {
        let (again, time) = (rewritten(&scene), (f64::from(tick) + 0.5) / 1000.0);
        assert_sound(&again);
        prop_assert_eq!(&again.images, &scene.images);
        prop_assert_eq!((&again.meshes[0].positions, &again.meshes[0].uvs),
            (&scene.meshes[0].positions, &scene.meshes[0].uvs));
        prop_assert_eq!(Dungeon::of(&again).map(|it| (it.cells(), it.vertices())),
            Dungeon::of(&scene).map(|it| (it.cells(), it.vertices())));
        let (before, after) = (shown(&scene, time), shown(&again, time));
        prop_assert_eq!(before.len(), after.len());
        for ((content, was), (found, is)) in before.into_iter().zip(after) {
            let size = was.to_cols_array().into_iter().map(f64::abs).fold(1.0, f64::max);
            prop_assert!(content == found && was.abs_diff_eq(is, 0.02 * size), "{was} became {is}");
        }
        let unions: Vec<_> =
            again.nodes.iter().filter(|node| node.content.finest_mesh().is_some()).map(|node| node.shadow_group).collect();
        prop_assert!(unions.len() == 1 || unions.iter().all(|&union| union == 1));
        // What has been through the file once is held exactly.
        prop_assert_eq!(rewritten(&again), again);
    }
}

#[test]
#[ignore = "needs RASTRUM_CORPUS to name a folder of period files"]
fn period_scenes_keep_their_motion_as_world_dat() {
    for name in ["CITY.3DS", "U2A.PRJ", "mak_running.3DS"] {
        let scene = open(&corpus("3ds").join(name)).unwrap().scene;
        let again = rewritten(&scene);
        for time in [0.0, 0.3, 0.7].map(|share| (scene.duration * share * 10.0).round() / 10.0) {
            let [was, is] = [&scene, &again].map(|scene| scene.bounds(&scene.pose(time)).unwrap());
            assert!(was.min.distance(is.min) + was.max.distance(is.max) < was.radius() * 1e-3, "{name} at {time}");
        }
    }
}
