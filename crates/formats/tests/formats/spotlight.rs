//! world.dat, read and written.

use std::fmt::Debug;

use glam::{DAffine3, DQuat, DVec3, IVec3, Vec2, Vec3, Vec4};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use rastrum_formats::write_model;
use rastrum_scene::dungeon::Dungeon;
use rastrum_scene::retro::spotlight::SpareFlags;
use rastrum_scene::{
    Camera, Content, Cookie, Curve, FieldOfView, Image, Key, Light, LightKind, Material, Node, NodeAnimation, PerSlot,
    QuatCurve, Scene, Spot, TextureMap, Track, Vec3Curve,
};

use crate::real_files::{corpus, open};
use crate::{TRIANGLE, assert_says, assert_sound, read, refusal};

fn round_trip(scene: &Scene) -> Scene {
    read("-", write_model("a.dat", scene).unwrap().bytes).scene
}

fn words(words: &[i32]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}

fn floats(floats: &[f32]) -> Vec<u8> {
    floats.iter().flat_map(|float| float.to_le_bytes()).collect()
}

/// A file put together by the format's description, not by our writer: a triangle that moves, and is turned a quarter
/// about z. Its position track claims `position_bytes`, and has the numbers `ease` before its second tick.
fn described_file(position_bytes: i32, ease: &[f32]) -> Vec<u8> {
    let half_root = 0.5_f32.sqrt();
    let sections = [
        // The header counts one mesh. Then come a palette of six bits, a bitmap of four bytes, and one texture.
        words(&[1, 0, 0, 0, 0, 0]),
        [63, 0, 21].repeat(256),
        words(&[4, 0]),
        words(&[1, 0, 0]),
        // One root: a mesh in no cube, without children, with an unknown flag and the first texture.
        words(&[1]),
        words(&[0, -1, 0, 0x40, 0]),
        // Three vertices, and one face.
        words(&[3]),
        floats(&[1., 0., 0., 0., 0., 1., 0., 0., 0.]),
        words(&[1, 0, 12, 24]),
        // The position: one segment, from tick 1000 to 3000.
        words(&[position_bytes, 0, 1, 1000]),
        floats(ease),
        words(&[3000]),
        floats(&[0., 0., 0., 0., 8., 0., 0., 0., 0., 0., 0., 0.]),
        // The rotation and the scale, of one key each.
        words(&[32, 0, 0, 0]),
        floats(&[half_root, 0., 0., -half_root]),
        words(&[28, 0, 0, 0]),
        floats(&[2., 1., 1.]),
        // No toggles, and a dungeon without vertices or cubes.
        words(&[0, 0, 0]),
    ];
    sections.concat()
}

#[test]
fn a_file_is_read_by_the_description_with_any_form_of_track_size() {
    let ease = [0.0; 2];
    for file in [described_file(68, &[]), described_file(64, &[]), described_file(76, &ease), described_file(72, &ease)]
    {
        let scene = read("world", &file).scene;
        let first_vertex = scene.pose(2.0).world[0].transform_point3(scene.meshes[0].positions[0].as_dvec3());
        assert!(first_vertex.abs_diff_eq(DVec3::new(0.0, 0.0, -3.0), 1e-6), "{first_vertex}");
        assert_eq!(scene.duration, 3.0);
        assert_eq!(scene.materials[0].base_color, Vec4::new(1.0, 0.0, 85.0 / 255.0, 1.0));
        assert_eq!(scene.meshes[0].polygons.corners(), [0, 2, 1]);
    }
}

#[test]
fn unknown_flags_are_written_back() {
    let scene = read("world", described_file(68, &[])).scene;
    assert_eq!(round_trip(&scene).nodes[0].extensions.get(), Some(&SpareFlags(0x40)));
}

#[test]
fn a_wrong_track_size_or_trailing_bytes_are_refused() {
    assert_says(&refusal("a.dat", described_file(80, &[])), &["byte 892", "track"]);
    assert_says(&refusal("a.dat", [described_file(68, &[]), vec![0]].concat()), &["more follows"]);
}

/// A vector other than zero that `f32` holds exactly.
fn any_vector() -> impl Strategy<Value = DVec3> + Clone {
    [1..40, -40..40, -40..40].prop_map(|eighths| IVec3::from(eighths).as_dvec3() / 8.0)
}

/// One to three keys, each at a whole tick of its own second.
fn any_track<C: Curve + Debug>(
    value: impl Strategy<Value = C::Value>,
    curve: impl Strategy<Value = C>,
) -> impl Strategy<Value = Track<C>> {
    (prop::collection::vec((0..900, value, curve), 1..4), any::<bool>()).prop_map(|(drafts, looped)| {
        let mut keys = Vec::new();
        for (second, (tick, value, curve)) in (0..).zip(drafts) {
            keys.push(Key::new(f64::from(second * 1000 + tick) / 1000.0, value, curve));
        }
        Track::new(keys, looped).unwrap()
    })
}

fn any_vector_track() -> impl Strategy<Value = Track<Vec3Curve>> {
    let hermite = (any_vector(), any_vector()).prop_map(|(leaving, arriving)| Vec3Curve::Hermite(leaving, arriving));
    any_track(any_vector(), prop_oneof![hermite, Just(Vec3Curve::Linear), Just(Vec3Curve::Step)])
}

fn any_rotation_track() -> impl Strategy<Value = Track<QuatCurve>> {
    let rotation = any_vector().prop_map(|axis| DQuat::from_scaled_axis(axis / 4.0));
    let bezier = (rotation.clone(), rotation.clone()).prop_map(|(first, second)| QuatCurve::Bezier(first, second));
    any_track(rotation, prop_oneof![bezier, Just(QuatCurve::Linear)])
}

prop_compose! {
    fn any_animation()(
        position in any_vector_track(),
        rotation in any_rotation_track(),
        scale in any_vector_track(),
        toggle_ticks in prop::collection::vec(0..3000, 0..3),
    ) -> NodeAnimation {
        let toggles = toggle_ticks.into_iter().map(|tick| f64::from(tick) / 1000.0).collect();
        NodeAnimation { position, rotation, scale, toggles, ..NodeAnimation::at_rest(DAffine3::IDENTITY) }
    }
}

prop_compose! {
    /// A chain of meshes, a camera and a light that aim at a moving target, and perhaps a bent dungeon.
    fn any_scene()(
        chain in prop::collection::vec(any_animation(), 1..5),
        paths in [any_vector_track(), any_vector_track(), any_vector_track()],
        cells in prop::collection::btree_set([0..3, 0..2, 0..3], 0..9),
        blue in any::<u8>(),
    ) -> Scene {
        let mut scene = textured_triangle(blue);
        add_chain(&mut scene, chain);
        add_camera_light_and_target(&mut scene, paths);
        if !cells.is_empty() {
            let cells: Vec<IVec3> = cells.into_iter().map(IVec3::from).collect();
            let bent = |point: IVec3| point.as_vec3() * 8.0 + (point.element_product() % 2) as f32;
            scene.add_grid_dungeon(&cells, bent, |_, _| 0);
        }
        scene
    }
}

/// A scene with one mesh and its material, and no nodes.
fn textured_triangle(blue: u8) -> Scene {
    let mut scene = read("a.obj", format!("{TRIANGLE}f 1 2 3")).scene;
    scene.nodes.clear();
    scene.meshes[0].make_mut().uvs = vec![Vec2::ZERO, Vec2::X, Vec2::new(-0.5, 3.0)];
    scene.images = vec![Image::from_fn(8, 4, |x, y| [x as u8, y as u8, blue, 255]).into()];
    let maps = PerSlot::base_color(Some(TextureMap::new(0)));
    scene.materials = vec![Material { base_color: Vec4::ONE, maps, ..Material::default() }];
    scene
}

/// Adds instances of the first mesh in one shadow group, each the child of the one before.
fn add_chain(scene: &mut Scene, animations: Vec<NodeAnimation>) {
    for animation in animations {
        scene.nodes.push(Node {
            parent: scene.nodes.len().checked_sub(1),
            animation: Some(Box::new(animation)),
            shadow_group: 7,
            ..Node::new("", Content::Mesh(0))
        });
    }
}

fn add_camera_light_and_target(scene: &mut Scene, paths: [Track<Vec3Curve>; 3]) {
    let camera = Camera { near: Some(1.0), ..Camera::new(FieldOfView::Horizontal(0.75)) };
    let spot = Spot { outer_angle: 0.5, inner_angle: 0.0, cookie: Cookie::Fourfold };
    let light = Light::new(LightKind::Spot(spot), Vec3::ONE);
    let target = scene.nodes.len() + 2;
    for (content, position) in
        [Content::Camera(Box::new(camera)), Content::Light(Box::new(light)), Content::Empty].into_iter().zip(paths)
    {
        let roll = Some(Track::number(0.25));
        scene.nodes.push(Node {
            target: (content != Content::Empty).then_some(target),
            animation: Some(Box::new(NodeAnimation { position, roll, ..NodeAnimation::at_rest(DAffine3::IDENTITY) })),
            ..Node::new("", content)
        });
    }
}

/// The content and world transform of each node that shows at `time`: cameras and lights, and then meshes.
/// Writing copies meshes, so all count as the first.
fn visible_contents(scene: &Scene, time: f64) -> Vec<(Content, DAffine3)> {
    let pose = scene.pose(time);
    let mut visible = Vec::new();
    for (index, node) in scene.nodes.iter().enumerate() {
        if node.content != Content::Empty && !pose.is_hidden(index) {
            let content = if node.content.finest_mesh().is_some() { Content::Mesh(0) } else { node.content.clone() };
            visible.push((content, pose.world[index]));
        }
    }
    visible.sort_by_key(|(content, _)| content.finest_mesh());
    visible
}

proptest! {
    #![proptest_config(Config {
        rng_seed: RngSeed::Fixed(1997),
        failure_persistence: None,
        cases: 100,
        ..Config::default()
    })]

    #[test]
    fn a_scene_survives_writing_and_reading(scene in any_scene(), tick in 0..4000) {
        let again = round_trip(&scene);
        assert_sound(&again);
        prop_assert_eq!(&again.images, &scene.images);
        prop_assert_eq!(&again.meshes[0].positions, &scene.meshes[0].positions);
        prop_assert_eq!(&again.meshes[0].uvs, &scene.meshes[0].uvs);
        prop_assert_eq!(Dungeon::of(&again).map(Dungeon::cells), Dungeon::of(&scene).map(Dungeon::cells));
        prop_assert_eq!(Dungeon::of(&again).map(Dungeon::vertices), Dungeon::of(&scene).map(Dungeon::vertices));

        // Halfway between ticks, no step or toggle is in doubt.
        let time = (f64::from(tick) + 0.5) / 1000.0;
        let before = visible_contents(&scene, time);
        let after = visible_contents(&again, time);
        prop_assert_eq!(before.len(), after.len());
        for ((content_before, was), (content_after, is)) in before.into_iter().zip(after) {
            let magnitude = was.to_cols_array().into_iter().map(f64::abs).fold(1.0, f64::max);
            prop_assert_eq!(content_before, content_after);
            prop_assert!(was.abs_diff_eq(is, 0.02 * magnitude), "{was} became {is}");
        }

        // A mesh by itself has no other to be united with.
        let meshes: Vec<&Node> = again.nodes.iter().filter(|node| node.content.finest_mesh().is_some()).collect();
        prop_assert!(meshes.len() == 1 || meshes.iter().all(|node| node.shadow_group == 1));

        // What has been through the file once is held exactly.
        prop_assert_eq!(round_trip(&again), again);
    }
}

#[test]
#[ignore = "needs RASTRUM_CORPUS to name a folder of period files"]
fn period_scenes_keep_their_motion_as_world_dat() {
    for name in ["CITY.3DS", "U2A.PRJ", "mak_running.3DS"] {
        let scene = open(&corpus("3ds").join(name)).unwrap().scene;
        let again = round_trip(&scene);
        for fraction in [0.0, 0.3, 0.7] {
            let time = (scene.duration * fraction * 10.0).round() / 10.0;
            let was = scene.bounds(&scene.pose(time)).unwrap();
            let is = again.bounds(&again.pose(time)).unwrap();
            let error = was.min.distance(is.min) + was.max.distance(is.max);
            assert!(error < was.radius() * 1e-3, "{name} at {time}");
        }
    }
}
