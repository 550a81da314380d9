//! Under an orthographic camera, distance changes nothing but what hides what.

use glam::{DMat4, DVec3};
use rastrum::{
    Cull, Filter, Fog, Look, Material, Mesh, Model, Picture, Projection, Renderer, Scene, Settings, Shading, Shape,
    Sort, Transform,
};

const SIDE: usize = 64;
const RED: [u8; 4] = [255, 0, 0, 255];
const BLUE: [u8; 4] = [0, 0, 255, 255];

/// From the origin along -z, at 16 pixels to the unit.
fn camera() -> Settings {
    let settings = Settings::new().size(SIDE as u32, SIDE as u32).background([0; 4]).antialias(false);
    settings.eye([0.0; 3]).target([0.0, 0.0, -4.0]).projection(Projection::orthographic(4.0))
}

fn render(model: &Model, settings: &Settings) -> Picture {
    Renderer::new().unwrap().render(model, settings).unwrap()
}

fn at(picture: &Picture, x: usize, y: usize) -> [u8; 4] {
    picture.pixels()[y * SIDE + x]
}

/// A square that fills the view, from `left` ahead at its left edge to `right` ahead at its right.
fn wall(left: f32, right: f32) -> Mesh {
    Mesh::new([[-2.0, -2.0, -left], [2.0, -2.0, -right], [2.0, 2.0, -right], [-2.0, 2.0, -left]])
        .polygons([[0, 1, 2, 3]])
}

fn moved(mut model: Model, offset: DVec3) -> Model {
    for node in 0..model.nodes_at(0.0).count() {
        model.set_transform(node, DMat4::from_translation(offset).to_cols_array_2d()).unwrap();
    }
    model
}

/// A ball of many clusters, with a radius of 0.9.
fn ball(centre: [f32; 3]) -> Model {
    const STEPS: u32 = 40;
    let point = |index: u32| {
        let (sin, cos) = libm::sincosf((index / STEPS) as f32 / STEPS as f32 * std::f32::consts::PI);
        let (z, x) = libm::sincosf((index % STEPS) as f32 / STEPS as f32 * std::f32::consts::TAU);
        [0.9 * sin * x + centre[0], 0.9 * cos + centre[1], 0.9 * sin * z + centre[2]]
    };
    let quad = |index: u32| {
        let next = index - index % STEPS + (index + 1) % STEPS;
        [index, next, next + STEPS, index + STEPS]
    };
    let mesh = Mesh::new((0..STEPS * (STEPS + 1)).map(point)).polygons((0..STEPS * STEPS).map(quad));
    Model::from_meshes([mesh]).unwrap()
}

#[test]
fn equal_objects_cover_the_same_pixels_at_any_distance_in_every_look() {
    for &look in Look::ALL {
        // The Jaguar's own library is not truly orthographic.
        let may_be_native = look.native_size().is_some() && look != Look::Jaguar;
        for native in [false, may_be_native] {
            let settings = camera().look(look).native(native).cull(Cull::Back).light([0.0, 0.0, 1.0]);
            let covered = |distance: f32| {
                let picture = render(&ball([1.0, 1.0, -distance]), &settings);
                picture.pixels().iter().map(|pixel| pixel[3] > 0).collect::<Vec<_>>()
            };
            let near = covered(1.0);
            // The ball's outline has an area of 651 pixels.
            let area = near.iter().filter(|&&is_covered| is_covered).count();
            assert!(if native { area > 651 } else { area.abs_diff(651) < 12 }, "{look:?}: {area}");
            assert!(near == covered(30.0) && near == covered(2000.0), "{look:?}, native: {native}");
        }
    }
}

#[test]
fn highlights_do_not_move_with_the_object() {
    // Halfway between the camera's axis and the studio's key light.
    let square = Shape::new(wall(4.0, 4.0).normals([[-0.27, 0.34, 0.9]; 4])).unwrap();
    let dark = Material::new().color([40, 40, 40, 255]);
    for material in [dark.clone().specular([255; 3], 40.0), dark.metallic_roughness(1.0, 0.5)] {
        let mut model = Scene::new();
        model.add_shape(&square.with_material(&material).unwrap(), Transform::default()).unwrap();
        for shading in [Shading::Smooth, Shading::Gouraud] {
            let reds = |settings: Settings| -> Vec<u8> {
                render(&model, &settings.shading(shading)).pixels().iter().map(|pixel| pixel[0]).collect()
            };
            let parallel = reds(camera());
            let furthest = |reds: &[u8]| reds.iter().map(|red| red.abs_diff(parallel[0])).max().unwrap();
            assert!(furthest(&parallel) <= 1 && furthest(&reds(camera().fov(50.0))) > 20, "{material:?}, {shading:?}");
        }
    }
}

#[test]
fn the_nearer_surface_wins_in_every_look_even_behind_the_camera() {
    for offset in [-3.0, 0.0, 1000.0] {
        // They cross in the middle of the picture, where the painter's algorithm cannot order them.
        let walls = [wall(offset + 1.0, offset + 5.0).color(RED), wall(offset + 5.0, offset + 1.0).color(BLUE)];
        let model = Model::from_meshes(walls).unwrap();
        for &look in Look::ALL {
            let mut settings = camera().projection(Projection::orthographic(4.0).near(-9.0)).light([0.0, 0.0, 1.0]);
            if look == Look::Flythrough {
                settings = settings.sort(Sort::Depth);
            }
            let picture = render(&model, &settings.look(look));
            for x in 0..SIDE {
                let [red, _, blue, _] = at(&picture, x, 20);
                assert!(if x < SIDE / 2 { red > blue } else { blue > red }, "{look:?}, {offset}: column {x}");
            }
        }
    }
}

#[test]
fn depth_is_linear_across_a_surface_that_passes_the_camera() {
    let model = Model::from_meshes([wall(-20.5, 43.5)]).unwrap();
    let settings = camera().projection(Projection::orthographic(4.0).near(-100.0));
    let depths = Renderer::new().unwrap().depths(&model, &settings).unwrap();
    for (pixel, depth) in depths.into_iter().enumerate() {
        assert!((depth - ((pixel % SIDE) as f32 - 20.0)).abs() < 1e-3, "{pixel}: {depth}");
    }
}

#[test]
fn textures_are_affine_with_and_without_fog() {
    let mut stripes = Picture::new(8, 8).unwrap();
    for (texel, color) in stripes.pixels_mut().iter_mut().enumerate() {
        *color = if texel % 2 == 0 { RED } else { BLUE };
    }
    let mesh = wall(0.5, 40.0).texture(&stripes, [[0.0, 1.0], [1.0, 1.0], [1.0, 0.0], [0.0, 0.0]]);
    let model = Model::from_meshes([mesh]).unwrap();
    for look in [Look::Modern, Look::Spotlight, Look::Jaguar, Look::Voodoo] {
        for fog in [Fog::Off, Fog::Until(100.0)] {
            let settings = camera().look(look).fog(fog).filter(Filter::Nearest).light([0.0, 0.0, 1.0]).ambient(1.0);
            let picture = render(&model, &settings);
            for x in 0..SIDE {
                let [red, _, blue, _] = at(&picture, x, 20);
                assert_eq!(red > blue, x / 8 % 2 == 0, "{look:?}, {fog:?}: column {x}");
            }
        }
    }
}

#[test]
fn fog_is_linear_in_distance_and_keeps_surfaces_in_order() {
    // Column x of the red wall is x + 1 ahead.
    let model = Model::from_meshes([wall(0.5, 64.5).color(RED), wall(0.75, 64.75).color(BLUE)]).unwrap();
    let picture = render(&model, &camera().look(Look::Voodoo).shading(Shading::Unlit).fog(Fog::Until(40.0)));
    for x in 0..SIDE {
        let [red, _, blue, _] = at(&picture, x, 20);
        let expected = 255.0 * (1.0 - (x + 1) as f32 / 40.0).max(0.0);
        assert!((f32::from(red) - expected).abs() <= 9.0 && blue == 0, "column {x}: {red}, {blue}");
    }
}

#[test]
fn a_line_shows_on_the_surface_that_it_lies_on_and_not_through_a_nearer_one() {
    for distance in [2.0, 2000.0] {
        let line = Mesh::new([[-2.0, 0.03, -0.05], [2.0, 0.03, 0.05]]).polygons([[0, 1]]).color(RED);
        let parts = [wall(0.05, -0.05).color(BLUE), wall(3.0, -3.0).color(BLUE), line];
        let model = moved(Model::from_meshes(parts).unwrap(), DVec3::NEG_Z * (distance + 3.0));
        for &look in Look::ALL {
            let picture = render(&model, &camera().look(look).sort(Sort::Depth).light([0.0, 0.0, 1.0]));
            let is_red = |x: usize| at(&picture, x, 31)[0] > at(&picture, x, 31)[2];
            assert!((1..31).all(is_red) && !(34..SIDE).any(is_red), "{look:?}, {distance}");
        }
    }
}

#[test]
fn a_files_camera_is_truly_orthographic() {
    let gltf = r#"{"asset": {"version": "2.0"}, "scenes": [{"nodes": [0, 1]}],
        "nodes": [{"mesh": 0}, {"camera": 0, "translation": [0, 0, 5]}],
        "cameras": [{"type": "orthographic", "orthographic": {"xmag": 2, "ymag": 2, "znear": 0, "zfar": 9000}}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}],
        "accessors": [{"bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3"}],
        "bufferViews": [{"buffer": 0, "byteLength": 36}], "buffers": [{"uri": "a.bin", "byteLength": 36}]}"#;
    let positions = [0.0_f32, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0].map(f32::to_le_bytes);
    let model =
        Model::options().from_memory("a.gltf", gltf.as_bytes(), &[("a.bin", positions.as_flattened())]).unwrap();
    let projected = model.project(&Settings::new().size(64, 64), [1.0, 0.5, -5000.0]).unwrap().unwrap();
    assert!(DVec3::from(projected).abs_diff_eq(DVec3::new(48.0, 24.0, 5005.0), 1e-9), "{projected:?}");
}

#[test]
fn parallel_rays_see_all_sky_or_all_ground_unless_they_are_level() {
    let object = b"dot 3 1\n0 0 0\n1 0 0\n0 1 0\n0x000F 3 0 1 2\n";
    let world = b"skycolor 1\ngroundcolor 4\nobject dot.plg 1,1,1 0,0,0 900,0,0\n";
    let model = Model::options().from_memory("a.wld", world, &[("dot.plg", object)]).unwrap();
    let top_and_bottom = |rise: f64| {
        let settings = Settings::new().size(64, 64).eye([0.0; 3]).target([0.0, rise, -1.0]).orthographic(true);
        let picture = render(&model, &settings);
        [0, 31, 32, 63].map(|y| at(&picture, 9, y))
    };
    let [sky, _, _, ground] = top_and_bottom(0.0);
    assert_ne!(sky, ground);
    assert_eq!(top_and_bottom(0.0), [sky, sky, ground, ground]);
    assert_eq!(top_and_bottom(0.01), [sky; 4]);
    assert_eq!(top_and_bottom(-0.01), [ground; 4]);
}

#[test]
fn level_of_detail_goes_by_the_height_of_the_view_alone() {
    // The fine version is drawn from 20 pixels across, and only it covers the top right.
    let plg = b"#MULTI\nsign_0 3 1\n-1 -1 0\n1 -1 0\n-1 0 0\n0x000F 3 0 1 2\n\
                sign_20 4 1\n-1 -1 0\n1 -1 0\n1 1 0\n-1 1 0\n0x000F 4 0 1 2 3\n";
    let model = Model::options().from_memory("a.plg", plg, &[]).unwrap();
    for distance in [2.0, 2000.0] {
        for (height, is_fine) in [(4.0, true), (16.0, false)] {
            let settings = camera().eye([0.0, 0.0, distance]).projection(Projection::orthographic(height));
            let picture = render(&model, &settings.cull(Cull::None));
            assert_eq!(at(&picture, 33, 30)[3] > 0, is_fine, "{distance}, {height}");
        }
    }
}

#[test]
fn a_display_list_shows_the_same_faces_from_any_distance() {
    let cube = "v -1 -1 -1\nv 1 -1 -1\nv 1 1 -1\nv -1 1 -1\nv -1 -1 1\nv 1 -1 1\nv 1 1 1\nv -1 1 1\n\
                f 5 6 7 8\nf 2 1 4 3\nf 6 2 3 7\nf 1 5 8 4\nf 8 7 3 4\nf 1 2 6 5\n";
    let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("orthographic-cube.zip");
    Model::options().from_memory("a.obj", cube.as_bytes(), &[]).unwrap().save(&path).unwrap();
    let model = Model::open(&path).unwrap();
    let half_side = model.bounds().unwrap().max[0];
    // From close by, a perspective camera would see neither the top nor the right side.
    let from = |distance: f64| {
        let eye = DVec3::new(0.25, 0.25, 1.0) * half_side * distance;
        let settings = camera().eye(eye.into()).target([0.0; 3]).projection(Projection::orthographic(4.0 * half_side));
        render(&model, &settings).pixels().iter().filter(|pixel| pixel[3] > 0).count()
    };
    // The outline's area is 32² × (0.25 + 0.25 + 1) / |(0.25, 0.25, 1)| pixels, give or take a column of 39.
    assert!(from(2.0).abs_diff(1448) <= 39 && from(2.0) == from(512.0), "{}, {}", from(2.0), from(512.0));
}
