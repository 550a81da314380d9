//! The scene's nodes, assets, lights and surroundings, each against an answer worked out by hand.

use rastrum::{
    Alpha, Animation, CellSide, Dungeon, ErrorKind, Light, Look, Material, Mesh, Model, NodeId, Palette, Pattern,
    Picture, Ramp, Renderer, Rotation, Scene, Settings, Shape, Texture, Track, Transform,
};

const SIDE: u32 = 65;
const WHITE: [u8; 4] = [255; 4];
const RED: [u8; 4] = [255, 0, 0, 255];
const BLUE: [u8; 4] = [0, 0, 255, 255];

fn matt(color: [u8; 4]) -> Material {
    Material::new().color(color).specular([0; 3], 1.0)
}

fn cube(color: [u8; 4]) -> Shape {
    Shape::new(Mesh::cuboid([1.0; 3]).material(&matt(color).unlit(true))).unwrap()
}

fn ground(side: f32) -> Shape {
    Shape::new(Mesh::plane([side; 2]).material(&matt(WHITE))).unwrap()
}

fn seen_from(eye: [f64; 3], target: [f64; 3]) -> Settings {
    Settings::new().size(SIDE, SIDE).eye(eye).target(target).antialias(false)
}

fn from_front() -> Settings {
    seen_from([0.0, 0.0, 5.0], [0.0; 3])
}

fn draw(model: &Model, settings: &Settings) -> Picture {
    Renderer::options().threads(1).build().unwrap().render(model, settings).unwrap()
}

fn centre(model: &Model, settings: &Settings) -> [u8; 4] {
    draw(model, settings).pixels()[(SIDE * SIDE / 2) as usize]
}

fn assert_near(found: [f64; 3], expected: [f64; 3]) {
    assert!((0..3).all(|axis| (found[axis] - expected[axis]).abs() < 1e-9), "{found:?} is not {expected:?}");
}

fn is_usage_error<T>(result: rastrum::Result<T>) -> bool {
    result.is_err_and(|error| error.kind() == ErrorKind::Usage)
}

fn sun_from_above(scene: &mut Scene, light: &Light) -> NodeId {
    scene.add_light(light, Transform::from(Rotation::x(-90.0)).translated([0.0, 10.0, 0.0])).unwrap()
}

#[test]
fn a_stale_or_foreign_handle_is_an_error_even_once_its_number_is_reused() {
    let mut scene = Scene::new();
    let stale = scene.add_empty(Transform::IDENTITY).unwrap();
    scene.remove(stale).unwrap();
    let heir = scene.add_empty(Transform::IDENTITY).unwrap();
    let foreign = Scene::new().add_empty(Transform::IDENTITY).unwrap();
    assert_eq!([stale.number(), foreign.number()], [heir.number(); 2]);

    for node in [stale, foreign] {
        assert!(!scene.contains(node));
        assert!(is_usage_error(scene.remove(node)));
        assert!(is_usage_error(scene.set_transform(node, [0.0; 3])));
        assert!(is_usage_error(scene.set_parent(node, heir)) && is_usage_error(scene.set_parent(heir, node)));
        assert!(is_usage_error(scene.set_target(node, heir)) && is_usage_error(scene.set_target(heir, node)));
        assert!(is_usage_error(scene.set_shape(node, &cube(RED))));
        assert!(is_usage_error(scene.set_light(node, &Light::point())));
        assert!(is_usage_error(scene.set_color(node, RED)));
        assert!(is_usage_error(scene.animate(node, &Animation::new())));
        assert!(is_usage_error(scene.world_transform(node, 0.0)));
    }
    assert_eq!((scene.nodes().collect::<Vec<_>>(), scene.polygon_count()), (vec![heir], 0));
}

#[test]
fn bad_values_are_errors_that_change_nothing() {
    let mut scene = Scene::new();
    let node = scene.add_shape(&cube(RED), Transform::IDENTITY).unwrap();
    let before = draw(&scene, &from_front());

    assert!(is_usage_error(Shape::new(Mesh::new([[0.0; 3]]).polygons([[0, 1]]))));
    assert!(is_usage_error(Shape::new(Mesh::cuboid([1.0; 3]).uvs([[0.0; 2]]))));
    assert!(is_usage_error(cube(RED).with_material(&Material::new().metallic_roughness(2.0, 0.5))));
    assert!(is_usage_error(Texture::new(2, 2, &[WHITE; 3])) && is_usage_error(Texture::from_fn(0, 4, |_, _| WHITE)));
    assert!(is_usage_error(scene.set_transform(node, [f64::NAN; 3])));
    assert!(is_usage_error(scene.set_transform(node, Rotation::about([0.0; 3], 10.0))));
    assert!(is_usage_error(scene.set_parent(node, node)));
    assert!(is_usage_error(scene.set_vertices(node, &[[0.0; 3]], None)));
    for light in [Light::spot(200.0), Light::point().pattern(Pattern::Round), Light::point().falloff(0.0)] {
        assert!(is_usage_error(scene.set_light(node, &light)));
    }
    for light in [Light::point().range(0.0), Light::point().range(f64::NAN), Light::directional().range(1.0)] {
        assert!(is_usage_error(scene.set_light(node, &light)));
    }
    for keys in [vec![], vec![(1.0, [0.0; 3]), (1.0, [1.0; 3])], vec![(0.0, [f64::INFINITY; 3])]] {
        assert!(is_usage_error(scene.animate(node, &Animation::new().position(Track::smooth(keys)))));
    }
    let stone = Material::new();
    let dungeons = [
        Dungeon::new([[0.0; 3]], [[1; 8]], &stone),
        Dungeon::grid([[0; 3]; 2], [1.0; 3], &stone),
        Dungeon::grid([[0; 3]], [-1.0, 1.0, 1.0], &stone),
        Dungeon::grid([[0; 3]], [1.0; 3], &stone).wall(1, CellSide::Left, &stone),
    ];
    assert!(dungeons.iter().all(|dungeon| is_usage_error(scene.set_dungeon(Some(dungeon)))));
    assert!(is_usage_error(scene.set_fog(-1.0, [0; 3])) && is_usage_error(scene.set_ambient(2.0)));
    assert!(is_usage_error(scene.attach_object(&Model::from(Scene::new()), "none", [0.0; 3])));

    assert!(draw(&scene, &from_front()).bytes() == before.bytes());
}

#[test]
fn an_empty_scene_is_blank_in_every_look() {
    for &look in Look::ALL {
        for native in [false, look != Look::Modern] {
            assert!(
                draw(&Scene::new(), &Settings::new().size(8, 8).look(look).native(native)).report().blank().is_some()
            );
        }
    }
}

#[test]
fn a_child_follows_a_parent_that_is_younger_and_is_hidden_and_removed_with_it() {
    let mut scene = Scene::new();
    let child = scene.add_shape(&cube(RED), [0.0, 0.0, -2.0]).unwrap();
    let parent = scene.add_empty(Transform::from(Rotation::y(90.0)).translated([2.0, 0.0, 0.0])).unwrap();
    scene.set_parent(child, parent).unwrap();
    assert_near(scene.world_transform(child, 0.0).unwrap().position(), [0.0; 3]);
    assert_eq!(scene.children(parent).unwrap().collect::<Vec<_>>(), [child]);
    assert_eq!(centre(&scene, &from_front()), RED);
    assert_eq!(centre(&scene.still(0.0), &from_front()), RED);

    scene.set_hidden(parent, true).unwrap();
    assert!(draw(&scene, &from_front()).report().blank().is_some());
    scene.remove(parent).unwrap();
    assert_eq!((scene.contains(child), scene.polygon_count()), (false, 0));
}

#[test]
fn a_nodes_number_is_in_its_pixels_and_outlasts_the_removal_of_others() {
    let mut scene = Scene::new();
    let others: Vec<_> = (0..5).map(|_| scene.add_shape(&cube(BLUE), [9.0, 0.0, 0.0]).unwrap()).collect();
    let node = scene.add_shape(&cube(RED), Transform::IDENTITY).unwrap();
    for other in others {
        scene.remove(other).unwrap();
        let ids = Renderer::new().unwrap().ids(&scene, &from_front()).unwrap();
        assert_eq!(scene.node_with_number(ids[(SIDE * SIDE / 2) as usize]), Some(node));
    }
    assert_eq!((node.number(), scene.nodes_at(0.0).count()), (6, 1));
}

#[test]
fn recolouring_one_instance_leaves_the_others_and_can_be_undone() {
    let shape = cube(RED);
    let mut scene = Scene::new();
    let middle = scene.add_shape(&shape, Transform::IDENTITY).unwrap();
    scene.add_shape(&shape, [3.0, 0.0, 0.0]).unwrap();
    let at_other = seen_from([3.0, 0.0, 5.0], [3.0, 0.0, 0.0]);
    scene.set_color(middle, BLUE).unwrap();
    assert_eq!([centre(&scene, &from_front()), centre(&scene, &at_other)], [BLUE, RED]);
    for &look in Look::ALL {
        let [red, _, blue, _] = centre(&scene, &from_front().look(look));
        assert!(blue > 2 * (red / 2) + 20, "{look:?}");
    }
    scene.set_color(middle, None).unwrap();
    assert_eq!(centre(&scene, &from_front()), RED);
}

#[test]
fn an_attached_model_draws_as_the_model_does() {
    for path in ["samples/rastrum.obj", "tests/release/scenes/skin.gltf", "tests/release/scenes/maps.gltf"] {
        let model = Model::open(path).unwrap();
        let mut scene = Scene::new();
        scene.add_empty(Transform::IDENTITY).unwrap();
        scene.attach(&model, Transform::IDENTITY).unwrap();
        let settings = Settings::new().size(96, 64).time(0.4).view(rastrum::Side::Iso);
        let expected = draw(&model, &settings);
        assert!(expected.report().blank().is_none());
        assert!(draw(&scene, &settings).bytes() == expected.bytes(), "{path}");
        assert!(draw(&Scene::from(&model), &settings).bytes() == expected.bytes(), "{path}");
        assert!(draw(&Model::from(scene), &settings).bytes() == expected.bytes(), "{path}");
    }
}

#[test]
fn one_object_of_a_rom_is_attached_with_its_display_list() {
    let mut source = Scene::new();
    for shape in [cube(RED), cube(BLUE)] {
        source.add_shape(&shape, Transform::IDENTITY.scaled(100.0)).unwrap();
    }
    let rom = Model::options().from_memory("roms.zip", &source.encode("roms.zip").unwrap().bytes, &[]).unwrap();
    let name = rom.nodes_at(0.0).last().unwrap().name;

    let mut scene = Scene::new();
    for x in [-200.0, 200.0] {
        scene.attach_object(&rom, name, [x, 0.0, 0.0]).unwrap();
    }
    let alone =
        Model::options().object(name).from_memory("roms.zip", &source.encode("roms.zip").unwrap().bytes, &[]).unwrap();
    assert_eq!(scene.disassembly(), alone.disassembly());
    assert_eq!(scene.triangle_count(), 2 * alone.triangle_count());
    assert!(draw(&scene, &Settings::new().size(64, 64).look(Look::IRobot)).report().blank().is_none());
}

#[test]
fn a_joint_cannot_be_removed_from_under_its_skin() {
    let mut scene = Scene::new();
    let root = scene.attach(&Model::open("tests/release/scenes/skin.gltf").unwrap(), Transform::IDENTITY).unwrap();
    let empties: Vec<_> = scene.nodes().filter(|&node| node != root && scene.shape(node).unwrap().is_none()).collect();
    assert!(empties.into_iter().any(|node| scene.remove(node).is_err_and(|error| error.to_string().contains("joint"))));
    scene.remove(root).unwrap();
    assert_eq!(scene.nodes().count(), 0);
}

#[test]
fn a_sun_lights_and_shades_what_has_moved_far_from_where_it_was_first_drawn() {
    let mut scene = Scene::new();
    let floor = scene.add_shape(&ground(4.0), Transform::IDENTITY).unwrap();
    let block = scene.add_shape(&cube(RED), [0.0, 2.0, 0.0]).unwrap();
    let sun = sun_from_above(&mut scene, &Light::directional());
    scene.set_ambient(0.0).unwrap();
    let floor_at = |scene: &Scene, x: f64| centre(scene, &seen_from([x, 1.0, 3.0], [x, 0.0, 0.0]));
    assert_eq!([floor_at(&scene, 0.0), floor_at(&scene, 1.5)], [[0, 0, 0, 255], WHITE]);

    scene.set_transform(floor, [100.0, 0.0, 0.0]).unwrap();
    scene.set_transform(block, [100.0, 2.0, 0.0]).unwrap();
    assert_eq!([floor_at(&scene, 100.0), floor_at(&scene, 101.5)], [[0, 0, 0, 255], WHITE]);
    scene.set_light(sun, &Light::directional().shadows(false)).unwrap();
    assert_eq!(floor_at(&scene, 100.0), WHITE);
}

#[test]
fn a_sun_lights_a_models_node_after_it_is_moved() {
    let mut scene = Scene::new();
    scene.add_shape(&ground(1.0), Transform::IDENTITY).unwrap();
    sun_from_above(&mut scene, &Light::directional());
    let mut model = Model::from(scene);
    let floor_at = |model: &Model, x: f64| centre(model, &seen_from([x, 1.0, 1.0], [x, 0.0, 0.0]).ambient(0.0));
    assert_eq!(floor_at(&model, 0.0), WHITE);
    model.set_transform(0, Transform::from([3.0, 0.0, 0.0]).into()).unwrap();
    assert_eq!(floor_at(&model, 3.0), WHITE);
}

#[test]
fn a_point_light_obeys_the_inverse_square_law_and_a_spot_projects_its_picture() {
    let mut scene = Scene::new();
    scene.add_shape(&ground(40.0), Transform::IDENTITY).unwrap();
    scene.set_ambient(0.0).unwrap();
    let light = sun_from_above(&mut scene, &Light::point().falloff(5.0));
    let floor_at = |scene: &Scene, x: f64| centre(scene, &seen_from([x, 1.0, 3.0], [x, 0.0, 0.0]))[0];
    // A quarter of the light at twice the distance, encoded with a gamma of 2.
    assert!(floor_at(&scene, 0.0).abs_diff(128) <= 1);

    let right_half = Texture::new(2, 1, &[[0, 0, 0, 255], WHITE]).unwrap();
    scene.set_light(light, &Light::spot(60.0).picture(&right_half)).unwrap();
    assert_eq!([floor_at(&scene, -1.0), floor_at(&scene, 7.0)], [0, 0]);
    assert!(floor_at(&scene, 1.0) > 250);
}

#[test]
fn a_point_light_casts_a_shadow_in_every_direction() {
    let axes = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
    let both_ways = axes.into_iter().flat_map(|axis| [axis, axis.map(|part: f64| -part)]);
    for axis in both_ways.chain([[0.7, 0.7, 0.0], [-0.6, 0.6, -0.6]]) {
        let along = |distance: f64| axis.map(|part| part * distance);
        let mut scene = Scene::new();
        scene.set_ambient(0.0).unwrap();
        let wall = Shape::new(Mesh::cuboid([2.0; 3]).material(&matt(WHITE))).unwrap();
        scene.add_shape(&wall, along(10.0)).unwrap();
        let block = scene.add_shape(&cube(RED), along(2.0)).unwrap();
        let light = scene.add_light(&Light::point(), [0.0; 3]).unwrap();
        for look in [Look::Modern, Look::Spotlight] {
            let wall_is_lit = |scene: &Scene| centre(scene, &seen_from(along(5.0), along(10.0)).look(look))[0] > 100;
            scene.set_light(light, &Light::point()).unwrap();
            scene.set_transform(block, along(2.0)).unwrap();
            assert!(!wall_is_lit(&scene), "{axis:?}");
            scene.set_transform(block, along(-2.0)).unwrap();
            assert!(wall_is_lit(&scene), "{axis:?}");
            scene.set_transform(block, along(2.0)).unwrap();
            scene.set_light(light, &Light::point().shadows(false)).unwrap();
            assert!(wall_is_lit(&scene), "{axis:?}");
        }
    }
}

#[test]
fn a_sun_repeats_its_picture_and_a_point_light_shows_it_on_each_face() {
    let mut scene = Scene::new();
    scene.add_shape(&ground(60.0), Transform::IDENTITY).unwrap();
    scene.set_ambient(0.0).unwrap();
    let right_half = Texture::new(2, 1, &[[0, 0, 0, 255], WHITE]).unwrap();
    let is_lit = |scene: &Scene, x: f64, z: f64| centre(scene, &seen_from([x, 1.0, z + 3.0], [x, 0.0, z]))[0] > 50;

    let light = sun_from_above(&mut scene, &Light::directional().picture(&right_half));
    assert_eq!([-0.25, 0.25, 6.75, 7.25].map(|x| is_lit(&scene, x, 0.0)), [false, true, false, true]);

    scene.set_light(light, &Light::point().picture(&right_half)).unwrap();
    scene.set_transform(light, [0.0, 10.0, 0.0]).unwrap();
    let pairs =
        [[0.0, 0.0], [0.0, -15.0], [0.0, 15.0]].map(|[x, z]| [-1.0, 1.0].map(|side| is_lit(&scene, x + side, z)));
    // Seen from the light, the right of the face at its back is towards -x.
    assert_eq!(pairs, [[false, true], [false, true], [true, false]]);
}

#[test]
fn fog_sky_backdrop_and_foreground_show_their_colours() {
    let mut scene = Scene::new();
    scene.add_shape(&cube([0, 0, 0, 255]), [0.0, 0.0, -0.5]).unwrap();
    scene.set_fog(20.0, [200, 100, 40]).unwrap();
    for look in [Look::Modern, Look::Spotlight] {
        let picture = draw(&scene, &from_front().look(look).light([0.0, 0.0, 1.0]));
        assert_eq!(picture.pixels()[(SIDE * SIDE / 2) as usize], [50, 25, 10, 255]);
        assert_eq!(picture.pixels()[0], [200, 100, 40, 255]);
    }

    scene.set_sky([1, 2, 3], [4, 5, 6]);
    let picture = draw(&scene, &from_front());
    assert_eq!([picture.pixels()[0], picture.pixels()[(SIDE * SIDE - 1) as usize]], [[1, 2, 3, 255], [4, 5, 6, 255]]);

    scene.set_backdrop(Some(&Texture::new(1, 1, &[BLUE]).unwrap().picture()));
    scene.set_foreground(Some(&Texture::new(2, 1, &[[0; 4], RED]).unwrap().picture()));
    for &look in Look::ALL {
        let picture = draw(&scene, &from_front().look(look).light([0.0, 0.0, 1.0]));
        assert_eq!([picture.pixels()[0], picture.pixels()[SIDE as usize - 1]], [BLUE, RED], "{look:?}");
    }
}

#[test]
fn a_ramp_shows_the_entries_of_whatever_palette_the_scene_has() {
    let material = Material::new().ramp(Ramp::solid(7), &Palette::LAMOTHE);
    let mut scene = Scene::new();
    scene.add_shape(&cube(RED).with_material(&material).unwrap(), Transform::IDENTITY).unwrap();
    scene.set_look(Look::Flythrough);
    for level in [10, 20] {
        scene.set_palette(&Palette::new(std::array::from_fn(|entry| [entry as u8, level, 0])));
        assert_eq!(centre(&scene, &from_front()), [7, level, 0, 255]);
    }
}

#[test]
fn a_masked_material_has_holes_and_a_translucent_one_blends_unless_told_not_to() {
    let centre_of = |material: Material| {
        let model = Model::from_meshes([Mesh::cuboid([1.0; 3]).material(&material.unlit(true).double_sided(false))]);
        centre(&model.unwrap(), &from_front().background([0, 0, 0, 255]))
    };
    let faint = Material::new().color([250, 0, 0, 51]);
    // A fifth of the light of 250.
    assert_eq!(centre_of(faint.clone()), [121, 0, 0, 255]);
    assert_eq!(centre_of(faint.clone().alpha(Alpha::Opaque)), [250, 0, 0, 255]);
    assert_eq!(centre_of(faint.alpha(Alpha::Mask(0.5))), [0, 0, 0, 255]);
}

#[test]
fn the_primitives_face_outwards() {
    for mesh in [Mesh::cuboid([1.0, 2.0, 3.0]), Mesh::sphere(1.0, 12), Mesh::plane([1.0; 2])] {
        let shape = Shape::new(mesh).unwrap();
        let points: Vec<_> = shape.positions().map(glam::Vec3::from).collect();
        for corners in shape.polygons() {
            let [a, b, c] = [0, 1, 2].map(|corner| points[corners[corner] as usize]);
            assert!((b - a).cross(c - a).dot(a + glam::Vec3::Y * 0.01) > 0.0, "{corners:?}");
        }
    }
}

#[test]
fn tracks_pass_through_the_values_that_their_formulas_give() {
    let mut scene = Scene::new();
    let node = scene.add_empty(Transform::IDENTITY).unwrap();
    let mut at = |animation: Animation, time: f64| {
        scene.animate(node, &animation).unwrap();
        scene.world_transform(node, time).unwrap()
    };
    let along_x = |keys: [(f64, f64); 3]| keys.map(|(time, x)| (time, [x, 0.0, 0.0]));
    let keys = along_x([(0.0, 0.0), (2.0, 4.0), (4.0, 0.0)]);
    let moving = |track| Animation::new().position(track);
    assert_near(at(moving(Track::step(keys)), 3.0).position(), [4.0, 0.0, 0.0]);
    assert_near(at(moving(Track::linear(keys).looped()), 4.5).position(), [1.0, 0.0, 0.0]);
    // A loop's ends are level, so a quarter of the way to the peak is 4 (3/16 - 2/64).
    assert_near(at(moving(Track::smooth(keys).looped()), 0.5).position(), [0.625, 0.0, 0.0]);
    // Thrown up at 3 a second and caught 2 seconds later, it peaks at 1.5.
    let throw = Track::hermite([(0.0, [0.0; 3], [0.0, 3.0, 0.0]), (2.0, [0.0; 3], [0.0, -3.0, 0.0])]);
    assert_near(at(moving(throw), 1.0).position(), [0.0, 1.5, 0.0]);

    let turns = [0.0, 1.0, 2.0, 3.0].map(|second| (second, Rotation::y(120.0 * second)));
    for track in [Track::linear(turns), Track::smooth(turns)] {
        assert_near(at(Animation::new().rotation(track.looped()), 2.25).direction([1.0, 0.0, 0.0]), [0.0, 0.0, 1.0]);
    }
    assert_eq!(scene.duration(), 3.0);
}

#[test]
fn a_hide_track_hides_and_a_target_is_followed_until_it_is_removed() {
    let mut scene = Scene::new();
    let blinker = scene.add_shape(&cube(RED), Transform::IDENTITY).unwrap();
    scene.animate(blinker, &Animation::new().toggles([1.0, 2.0])).unwrap();
    let is_shown = |time| draw(&scene, &from_front().time(time)).report().blank().is_none();
    assert_eq!([0.5, 1.5, 2.5].map(is_shown), [true, false, true]);

    let watcher = scene.add_empty([-4.0, 0.0, 0.0]).unwrap();
    scene.set_target(watcher, blinker).unwrap();
    let ahead = |scene: &Scene| scene.world_transform(watcher, 0.0).unwrap().direction([0.0, 0.0, -1.0]);
    assert_near(ahead(&scene), [1.0, 0.0, 0.0]);
    scene.remove(blinker).unwrap();
    assert_near(ahead(&scene), [0.0, 0.0, -1.0]);
}

#[test]
fn a_dungeons_cells_open_into_each_other_until_a_wall_shuts_them() {
    let corridor = Dungeon::grid([[0, 0, 0], [0, 0, -1]], [4.0; 3], &matt(WHITE).unlit(true));
    let corridor = corridor.sides(CellSide::Back, &matt(BLUE).unlit(true));
    let looking_along = seen_from([2.0, 2.0, 3.0], [2.0, 2.0, 0.0]);
    let end_of_walk = |scene: &Scene| scene.travel([2.0, 2.0, 3.0], [2.0, 2.0, -9.0], 0.0);
    let mut scene = Scene::new();

    scene.set_dungeon(Some(&corridor)).unwrap();
    assert_eq!((centre(&scene, &looking_along), scene.polygon_count()), (BLUE, 10));
    // A walker keeps 4% of a cell from a wall.
    assert_near(end_of_walk(&scene), [2.0, 2.0, -3.84]);

    scene.set_dungeon(Some(&corridor.wall(0, CellSide::Back, &matt(RED).unlit(true)))).unwrap();
    assert_eq!((centre(&scene, &looking_along), scene.polygon_count()), (RED, 12));
    assert_eq!(centre(&Model::from(Scene::from(&*scene)), &looking_along), RED);
    assert_near(end_of_walk(&scene), [2.0, 2.0, 0.16]);
}

/// Two colours, a texture, a hierarchy with a young parent, a gap, a hidden node, a light and a dungeon.
fn furnished_room() -> Scene {
    let bricks = Material::new()
        .texture(&Texture::from_fn(16, 16, |x, y| [200, 60 + 8 * ((x + y) % 4) as u8, 40, 255]).unwrap());
    let mut scene = Scene::new();
    let gone = scene.add_shape(&ground(1.0), Transform::IDENTITY).unwrap();
    let red = scene.add_shape(&cube(RED), Transform::IDENTITY.scaled(60.0)).unwrap();
    scene.add_shape(&cube(BLUE), Transform::IDENTITY.scaled(60.0).translated([300.0, 100.0, 200.0])).unwrap();
    let hidden = scene.add_shape(&cube(WHITE), Transform::IDENTITY).unwrap();
    let parent = scene.add_empty([100.0, 100.0, 200.0]).unwrap();
    scene.add_light(&Light::spot(80.0), Transform::look_at([200.0, 300.0, 350.0], [200.0, 0.0, 200.0])).unwrap();
    scene.set_dungeon(Some(&Dungeon::grid([[0; 3]], [400.0; 3], &bricks))).unwrap();
    scene.set_parent(red, parent).unwrap();
    scene.set_hidden(hidden, true).unwrap();
    scene.remove(gone).unwrap();
    scene
}

#[test]
fn a_scene_is_saved_in_every_format_and_read_back() {
    let scene = furnished_room();
    let refusal = scene.encode("scene.unknown").unwrap_err().to_string();
    let extensions: Vec<&str> = refusal.split("one of ").last().unwrap().split(", ").collect();
    assert!(extensions.len() >= 8, "{refusal}");
    for extension in extensions {
        let name = format!("scene.{extension}");
        let encoded = scene.encode(&name).unwrap();
        assert!(encoded.warnings.iter().any(|warning| warning.contains("hidden")), "{name}");
        let companions: Vec<_> = encoded.companions.iter().map(|(name, bytes)| (&name[..], &bytes[..])).collect();
        let read = Model::options().from_memory(&name, &encoded.bytes, &companions).unwrap();
        assert!(read.triangle_count() >= 36, "{name} has {} triangles", read.triangle_count());
    }
}

#[test]
fn a_saved_scene_keeps_each_shapes_place_and_colour() {
    let glb = furnished_room().encode("room.glb").unwrap().bytes;
    let read = Model::options().from_memory("room.glb", &glb, &[]).unwrap();
    let colour_at = |x: f64| centre(&read, &seen_from([x, 100.0, 390.0], [x, 100.0, 0.0]));
    assert_eq!([colour_at(100.0), colour_at(300.0)], [RED, BLUE]);
}

#[test]
fn a_scene_is_not_saved_over_a_file_that_an_attached_model_came_from() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("cube.stl");
    Model::from_meshes([Mesh::cuboid([1.0; 3])]).unwrap().save(&path).unwrap();
    let mut scene = Scene::new();
    scene.attach(&Model::open(&path).unwrap(), [5.0; 3]).unwrap();
    assert!(scene.save(&path).is_err_and(|error| error.kind() == ErrorKind::Output));
}

#[test]
fn a_contact_sheet_with_wide_low_cells_leaves_out_its_labels() {
    let rom = Model::from_meshes([Mesh::cuboid([100.0; 3])]).unwrap().encode("roms.zip").unwrap().bytes;
    let collection = Model::options().from_memory("roms.zip", &rom, &[]).unwrap();
    assert!(draw(&collection, &Settings::new().size(400, 26)).report().blank().is_none());
}

#[test]
fn a_grid_shows_a_pool_of_light_in_a_look_that_lights_vertices() {
    let floor = Shape::new(Mesh::grid([20.0; 2], 20).material(&matt([255; 4]).double_sided(false))).unwrap();
    assert_eq!(floor.triangle_count(), 800);
    let mut scene = Scene::new();
    scene.add_shape(&floor, Transform::IDENTITY).unwrap();
    scene.add_light(&Light::spot(40.0), Transform::look_at([0.0, 8.0, 0.0], [0.0; 3])).unwrap();
    scene.set_ambient(0.0).unwrap();
    let red_at = |x| centre(&scene, &seen_from([x, 5.0, 1.0], [x, 0.0, 0.0]).look(Look::Voodoo))[0];
    assert!(red_at(0.0) > 230 && red_at(7.0) < 10, "{}, {}", red_at(0.0), red_at(7.0));
}

#[test]
fn a_light_that_casts_no_shadows_stays_so_in_gltf() {
    let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("shadowless.glb");
    for casts_shadows in [true, false] {
        let mut scene = Scene::new();
        scene.add_shape(&ground(4.0), Transform::IDENTITY).unwrap();
        scene.add_shape(&cube(RED), [0.0, 2.0, 0.0]).unwrap();
        sun_from_above(&mut scene, &Light::point().shadows(casts_shadows));
        assert!(scene.save(&path).unwrap().is_empty());
        let floor = centre(&Model::open(&path).unwrap(), &seen_from([0.0, 1.0, 3.0], [0.0; 3]).ambient(0.0));
        assert_eq!(floor[0] == 0, casts_shadows);
    }
}

#[test]
fn saving_as_gltf_warns_of_loops_and_lighting_that_it_cannot_hold() {
    let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("lossy-scene.glb");
    let mut scene = Scene::new();
    let die = scene.add_shape(&cube([255; 4]), Transform::IDENTITY).unwrap();
    assert!(scene.save(&path).unwrap().is_empty());

    let hop = Track::linear([(0.0, [0.0; 3]), (1.0, [0.0, 1.0, 0.0])]);
    scene.animate(die, &Animation::new().position(hop.looped())).unwrap();
    scene.set_ambient(0.1).unwrap();
    scene.set_foreground(Some(&Picture::new(2, 2).unwrap()));
    let warnings = scene.save(&path).unwrap().concat();
    for lost in ["looping", "ambient light", "foreground"] {
        assert!(warnings.contains(lost), "{lost}: {warnings}");
    }
}
