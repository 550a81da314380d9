//! The contact shadow of a cube, against values worked out by hand.

use std::f64::consts::FRAC_PI_4;

use glam::{DAffine3, DVec3};
use rastrum_raster::simd::InstructionSet;
use rastrum_render::{Buffers, Cull, PreparedScene, Projection, Renderer, Settings, Side, Simd};
use rastrum_scene::{Content, Material, Mesh, Node, Scene};

const SIDE: usize = 128;
const MIDDLE: usize = SIDE / 2;
/// It is not black, so that a pixel which has been rewritten shows.
const TRANSPARENT: [u8; 4] = [9, 8, 7, 0];

/// The cube from -1 to 1, after `transform`.
fn cube(transform: DAffine3) -> PreparedScene {
    let corner = |index: u32| DVec3::from([1, 2, 4].map(|bit| if index & bit == 0 { -1.0 } else { 1.0 }));
    let positions = (0..8).map(|index| transform.transform_point3(corner(index)).as_vec3()).collect();
    let mut mesh = Mesh { positions, ..Mesh::default() };
    for face in [[0, 4, 6, 2], [1, 3, 7, 5], [0, 1, 5, 4], [2, 6, 7, 3], [0, 2, 3, 1], [4, 5, 7, 6]] {
        mesh.polygons.push(&face, 0);
    }
    PreparedScene::new(Scene {
        meshes: vec![mesh.into()],
        materials: vec![Material::default()],
        nodes: vec![Node::new("cube", Content::Mesh(0))],
        ..Scene::default()
    })
}

fn framed() -> Settings {
    Settings::new().size(SIDE as u32, SIDE as u32).background(TRANSPARENT).ground(true)
}

/// Straight down, with sixteen pixels to a unit and x to the right.
fn from_above() -> Settings {
    let placed = framed().eye([0.0, 10.0, 0.0]).target([0.0; 3]).up([0.0, 0.0, -1.0]);
    placed.projection(Projection::orthographic(8.0))
}

/// The same with the top clipped and the bottom culled, which leaves the floor in view.
fn through_the_cube() -> Settings {
    from_above().near(10.0).cull(Cull::Back)
}

fn draw(scene: &PreparedScene, settings: &Settings) -> Vec<[u8; 4]> {
    let mut pixels = vec![[0; 4]; SIDE * SIDE];
    Renderer::new(1, Simd::Auto).unwrap().draw(scene, settings, &mut pixels).unwrap();
    pixels
}

fn at(pixels: &[[u8; 4]], x: usize, y: usize) -> [u8; 4] {
    pixels[y * SIDE + x]
}

fn assert_shadow(pixel: [u8; 4], expected_alpha: u8) {
    let [red, green, blue, alpha] = pixel;
    assert_eq!([red, green, blue], [0; 3]);
    assert!(alpha.abs_diff(expected_alpha) <= 4, "{alpha} is not {expected_alpha}");
}

#[test]
fn the_shadow_is_dark_under_a_cube_and_ends_near_it() {
    let cube = cube(DAffine3::IDENTITY);
    // All three layers: 1 - 0.4 x 0.5 x 0.55.
    assert_shadow(at(&draw(&cube, &through_the_cube()), MIDDLE, MIDDLE), 227);

    for settings in [from_above(), from_above().light([0.0, 1.0, 0.0])] {
        let pixels = draw(&cube, &settings);
        assert_eq!(at(&pixels, MIDDLE + 15, MIDDLE)[3], 255);
        // This centre is 2.5 texels out, where blurs of 1.4, 5.5 and 15.5 texels leave 0.04, 0.33 and 0.44 of a layer.
        assert_shadow(at(&pixels, MIDDLE + 16, MIDDLE), 88);
        assert_eq!(at(&pixels, MIDDLE + 26, MIDDLE), TRANSPARENT);
    }
}

#[test]
fn the_shadow_turns_with_the_model() {
    let plank = cube(DAffine3::from_scale(DVec3::new(2.0, 1.0, 0.5)));
    // A turn to the left takes the end at +x towards -z, which is up in the picture.
    let pixels = draw(&plank, &through_the_cube().turn(45.0));
    assert!(at(&pixels, MIDDLE + 16, MIDDLE - 17)[3] > 200);
    assert!(at(&pixels, MIDDLE + 16, MIDDLE + 16)[3] < 10);
}

#[test]
fn the_floor_meets_a_node_that_has_been_turned() {
    let mut cube = cube(DAffine3::from_rotation_z(FRAC_PI_4));
    cube.move_node(0, DAffine3::from_rotation_z(-FRAC_PI_4)).unwrap();
    assert_shadow(at(&draw(&cube, &through_the_cube()), MIDDLE, MIDDLE), 227);
}

#[test]
fn the_floor_is_not_seen_from_below_or_edge_on() {
    let cube = cube(DAffine3::IDENTITY);
    let below = framed().eye([4.0, -1.5, 6.0]);
    for settings in [below.clone(), below.orthographic(true), framed().view(Side::Front).orthographic(true)] {
        assert!(draw(&cube, &settings) == draw(&cube, &settings.clone().ground(false)));
    }
}

#[test]
fn a_framed_models_shadow_fades_before_the_edges() {
    let cube = cube(DAffine3::IDENTITY);
    for settings in [framed(), framed().view(Side::Top)] {
        let pixels = draw(&cube, &settings);
        assert!(pixels != draw(&cube, &settings.ground(false)));
        for along in 0..SIDE {
            for [x, y] in [[along, 0], [along, SIDE - 1], [0, along], [SIDE - 1, along]] {
                assert_eq!(at(&pixels, x, y), TRANSPARENT);
            }
        }
    }
}

#[test]
fn a_transparent_picture_on_a_page_is_the_picture_over_the_pages_colour() {
    const PAGE: [u8; 4] = [240, 200, 160, 255];
    let cube = cube(DAffine3::IDENTITY);
    let settings = framed().light([1.0, 2.0, 3.0]);
    let on_page = draw(&cube, &settings.clone().background(PAGE));
    for (pixel, expected) in draw(&cube, &settings).into_iter().zip(on_page) {
        let alpha = f64::from(pixel[3]) / 255.0;
        for channel in 0..3 {
            let composited = f64::from(pixel[channel]) * alpha + f64::from(PAGE[channel]) * (1.0 - alpha);
            assert!((composited - f64::from(expected[channel])).abs() <= 2.0, "{pixel:?} and {expected:?}");
        }
    }
}

#[test]
fn the_floor_has_no_depth() {
    let cube = cube(DAffine3::IDENTITY);
    let [with_floor, without] = [true, false].map(|ground| {
        let mut pixels = vec![[0; 4]; SIDE * SIDE];
        let mut depths = vec![0.0; SIDE * SIDE];
        let buffers = Buffers::new().color(&mut pixels).depth(&mut depths);
        Renderer::new(1, Simd::Auto).unwrap().draw_buffers(&cube, &framed().ground(ground), buffers).unwrap();
        depths
    });
    assert!(with_floor == without);
}

#[test]
fn every_instruction_set_and_thread_count_gives_the_same_shadow() {
    let cube = cube(DAffine3::from_rotation_x(0.3));
    let expected = draw(&cube, &framed());
    for (instructions, threads) in InstructionSet::available().zip(2..) {
        let mut pixels = vec![[0; 4]; SIDE * SIDE];
        Renderer::new(threads, instructions.simd()).unwrap().draw(&cube, &framed(), &mut pixels).unwrap();
        assert!(pixels == expected);
    }
}
