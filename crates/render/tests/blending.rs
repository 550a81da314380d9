//! The order of blended triangles within a mesh, against pixels worked out by hand.
//!
//! Every surface is unlit and wholly covers what is drawn before it, unless a test says otherwise, so a pixel has the
//! colour of the last triangle that was drawn there.

use glam::{DAffine3, DVec3, Vec3, Vec4};
use rastrum_render::{PreparedScene, Renderer, Settings, Simd, ToneMap};
use rastrum_scene::{AlphaMode, Content, Material, Mesh, Node, Scene};

const SIDE: usize = 64;
const RED: u32 = 0;
const GREEN: u32 = 1;
const BLUE: u32 = 2;

fn scene_of(mesh: Mesh, alpha: f32) -> Scene {
    let material = |color: Vec3| Material {
        base_color: color.extend(alpha),
        alpha_mode: AlphaMode::Blend,
        double_sided: true,
        unlit: true,
        ..Material::default()
    };
    Scene {
        materials: [Vec3::X, Vec3::Y, Vec3::Z, Vec3::ONE].map(material).to_vec(),
        meshes: vec![mesh.into()],
        nodes: vec![Node::new("", Content::Mesh(0))],
        ..Scene::default()
    }
}

/// Adds a rectangle that reaches `u` and `v` each way from `centre`, in a primary colour.
fn add_rectangle(mesh: &mut Mesh, centre: Vec3, [u, v]: [Vec3; 2], color: u32) {
    let first = mesh.positions.len() as u32;
    mesh.positions.extend([centre - u - v, centre + u - v, centre + u + v, centre - u + v]);
    mesh.polygons.push(&[first, first + 1, first + 2, first + 3], color);
}

fn add_pane(mesh: &mut Mesh, centre: [f32; 3], reach: f32, color: u32) {
    add_rectangle(mesh, centre.into(), [Vec3::X * reach, Vec3::Y * reach], color);
}

/// `mesh` as one white part, with its colours at its vertices.
fn with_vertex_colors(mut mesh: Mesh) -> Mesh {
    for polygon in mesh.polygons.iter() {
        mesh.colors.extend([Vec3::AXES[polygon.material as usize].extend(1.0); 4]);
    }
    mesh.polygons.set_material(0..mesh.polygons.len(), 3);
    mesh
}

fn looking(eye: [f64; 3], target: [f64; 3]) -> Settings {
    Settings::new().size(SIDE as u32, SIDE as u32).background([0, 0, 0, 255]).antialias(false).eye(eye).target(target)
}

fn draw(scene: Scene, settings: &Settings, threads: usize) -> Vec<[u8; 4]> {
    let mut pixels = vec![[0; 4]; SIDE * SIDE];
    let settings = settings.clone().tone_map(ToneMap::None);
    Renderer::new(threads, Simd::Auto).unwrap().draw(&PreparedScene::new(scene), &settings, &mut pixels).unwrap();
    pixels
}

fn middle(scene: Scene, settings: &Settings) -> [u8; 4] {
    draw(scene, settings, 1)[SIDE / 2 * SIDE + SIDE / 2]
}

/// The primary colour of a pixel, unless it is black.
fn primary(pixel: [u8; 4]) -> Option<u32> {
    (0..3).find(|&channel| pixel[channel as usize] > 200)
}

/// Asserts the colour at the target, both with a part for each colour and with one part for all.
#[track_caller]
fn assert_shows(mesh: &Mesh, settings: &Settings, color: u32) {
    for mesh in [mesh.clone(), with_vertex_colors(mesh.clone())] {
        assert_eq!(primary(middle(scene_of(mesh, 1.0), settings)), Some(color));
    }
}

#[test]
fn the_nearer_pane_is_blended_over_the_farther_from_either_side() {
    let mut mesh = Mesh::default();
    add_pane(&mut mesh, [0.0, 0.0, 0.5], 1.0, RED);
    add_pane(&mut mesh, [0.0, 0.0, -0.5], 1.0, BLUE);
    let scene = scene_of(with_vertex_colors(mesh), 0.5);
    for is_orthographic in [false, true] {
        let from = |z| middle(scene.clone(), &looking([0.0, 0.0, z], [0.0; 3]).orthographic(is_orthographic));
        // A half and a quarter, in linear light, are 188 and 137 in sRGB.
        assert_eq!(from(5.0), [188, 0, 137, 255]);
        assert_eq!(from(-5.0), [137, 0, 188, 255]);
    }
}

#[test]
fn a_part_may_lie_between_the_triangles_of_another() {
    let mut mesh = Mesh::default();
    add_pane(&mut mesh, [0.0, 0.0, 1.0], 0.2, RED);
    add_pane(&mut mesh, [0.0, 0.0, 0.0], 1.0, GREEN);
    add_pane(&mut mesh, [0.0, 0.0, -1.0], 2.0, RED);
    for (x, color) in [(0.0, RED), (0.6, GREEN), (1.5, RED)] {
        assert_shows(&mesh, &looking([x, 0.0, 9.0], [x, 0.0, 0.0]), color);
    }
}

#[test]
fn a_decal_stays_over_its_pane_even_on_the_far_half() {
    for (height, from_behind) in [(0.0, GREEN), (0.01, RED)] {
        let mut mesh = Mesh::default();
        add_pane(&mut mesh, [0.0; 3], 2.0, RED);
        add_pane(&mut mesh, [1.0, 0.5, height], 0.5, GREEN);
        for x in [-6.0, 6.0] {
            assert_shows(&mesh, &looking([x, 0.0, 5.0], [1.0, 0.5, 0.0]), GREEN);
            assert_shows(&mesh, &looking([x, 0.0, -5.0], [1.0, 0.5, 0.0]), from_behind);
        }
    }
}

#[test]
fn no_back_face_of_a_long_box_is_drawn_over_a_front_one() {
    let [x, y, z] = [Vec3::X * 4.0, Vec3::Y, Vec3::Z * 0.5];
    let mut mesh = Mesh::default();
    for (side, color) in [(1.0, RED), (-1.0, BLUE)] {
        for (centre, [u, v]) in [(x, [y, z]), (y, [z, x]), (z, [x, y])] {
            add_rectangle(&mut mesh, centre * side, [u * side, v], color);
        }
    }
    // The faces towards +x, +y and +z are red, and each eye is outside all three.
    for eye in [[12.0, 1.5, 1.0], [4.5, 1.2, 9.0], [9.0, 9.0, 0.8], [4.2, 9.0, 9.0]] {
        for target in [[0.0; 3], [4.0, 0.0, 0.0]] {
            let pixels = draw(scene_of(mesh.clone(), 1.0), &looking(eye, target).fov(90.0), 1);
            assert!(pixels.iter().any(|&pixel| primary(pixel) == Some(RED)));
            assert!(pixels.iter().all(|&pixel| primary(pixel) != Some(BLUE)), "from {eye:?}");
        }
    }
}

#[test]
fn each_instance_has_its_own_order() {
    let mut mesh = Mesh::default();
    add_pane(&mut mesh, [0.0, 0.0, 0.5], 1.0, RED);
    add_pane(&mut mesh, [0.0, 0.0, -0.5], 1.0, BLUE);
    let mut scene = scene_of(mesh, 1.0);
    let transform = DAffine3::from_translation(DVec3::X * 3.0) * DAffine3::from_scale(DVec3::new(1.0, 1.0, -1.0));
    scene.nodes.push(Node { transform, ..Node::new("mirrored", Content::Mesh(0)) });
    for (x, color) in [(0.0, RED), (3.0, BLUE)] {
        assert_eq!(primary(middle(scene.clone(), &looking([x, 0.0, 20.0], [x, 0.0, 0.0]))), Some(color));
    }
}

#[test]
fn shuffled_panes_look_as_they_do_with_a_depth_test_at_any_thread_count() {
    let mut mesh = Mesh::default();
    for pane in 0..3000 {
        let scatter = |step: u32| (pane * step % 3001) as f32 / 750.0 - 2.0;
        add_pane(&mut mesh, [scatter(577), scatter(1103), scatter(1777)], 0.1, pane % 3);
    }
    let blended = scene_of(with_vertex_colors(mesh), 1.0);
    let mut opaque = blended.clone();
    opaque.materials[3] =
        Material { alpha_mode: AlphaMode::Opaque, base_color: Vec4::ONE, ..opaque.materials[3].clone() };

    // The eye is among the panes, so some are clipped.
    let settings = looking([0.0, 0.0, 1.9], [0.0; 3]).near(0.3);
    let pixels = draw(blended.clone(), &settings, 1);
    let expected = draw(opaque, &settings, 1);
    assert!(pixels.iter().copied().map(primary).eq(expected.into_iter().map(primary)));
    assert_eq!(draw(blended, &settings, 5), pixels);
}
