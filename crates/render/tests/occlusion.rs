//! Occlusion culling against drawing everything. A cut-out culls nothing, and one that is solid all over must look just
//! as the same surface does when it is opaque.

use std::alloc::System;
use std::f32::consts::{PI, TAU};

use glam::{DAffine3, DQuat, DVec3, Vec3, Vec4};
use rastrum_raster::simd::InstructionSet;
use rastrum_render::{Buffers, Cull, PreparedScene, Renderer, Settings, Simd};
use rastrum_scene::{AlphaMode, Content, Material, Mesh, Node, Scene};
use stats_alloc::{INSTRUMENTED_SYSTEM, Region, StatsAlloc};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

const WIDTH: u32 = 203;
const HEIGHT: u32 = 150;
const PIXELS: usize = (WIDTH * HEIGHT) as usize;

/// A ball whose every triangle is there twice, in two colours, so that order decides which shows.
fn ball(material: u32) -> Mesh {
    const COLUMNS: u32 = 16;
    const ROWS: u32 = 8;
    let mut mesh = Mesh::default();
    for color in [Vec4::new(1.0, 0.3, 0.2, 1.0), Vec4::new(0.2, 0.4, 1.0, 1.0)] {
        let first = mesh.positions.len() as u32;
        for vertex in 0..(COLUMNS + 1) * (ROWS + 1) {
            let longitude = (vertex % (COLUMNS + 1)) as f32 / COLUMNS as f32 * TAU;
            let (radius, height) = ((vertex / (COLUMNS + 1)) as f32 / ROWS as f32 * PI).sin_cos();
            let position = Vec3::new(radius * longitude.cos(), height, radius * longitude.sin());
            mesh.positions.push(position);
            mesh.normals.push(position);
            mesh.colors.push(color);
        }
        for cell in 0..COLUMNS * ROWS {
            let corner = first + cell / COLUMNS * (COLUMNS + 1) + cell % COLUMNS;
            mesh.polygons.push(&[corner, corner + 1, corner + COLUMNS + 2, corner + COLUMNS + 1], material);
        }
    }
    mesh
}

/// Balls in a cubic lattice. Some are mirrored, some share a place, and a few are blended.
fn lattice(alpha_mode: AlphaMode) -> PreparedScene {
    const SIDE: u32 = 16;
    let glassy = Material { alpha_mode: AlphaMode::Blend, base_color: Vec4::splat(0.6), ..Material::default() };
    let mut scene = Scene {
        meshes: vec![ball(0).into(), ball(1).into()],
        materials: vec![Material { alpha_mode, ..Material::default() }, glassy],
        ..Scene::default()
    };
    for index in (0..SIDE * SIDE * SIDE).chain(0..500) {
        let place = DVec3::new((index % SIDE).into(), (index / SIDE % SIDE).into(), (index / SIDE / SIDE).into());
        let scale = DVec3::new(if index % 5 == 0 { -1.0 } else { 1.0 }, 1.0, 1.0);
        let transform =
            DAffine3::from_scale_rotation_translation(scale, DQuat::from_rotation_z(index.into()), place * 2.2);
        scene.nodes.push(Node { transform, ..Node::new("", Content::Mesh(usize::from(index % 401 == 0))) });
    }
    PreparedScene::new(scene)
}

#[derive(PartialEq)]
struct Drawn {
    colors: Vec<[u8; 4]>,
    depths: Vec<f32>,
    ids: Vec<u32>,
}

/// Also returns how many bytes the renderer holds afterwards.
fn draw(scene: &PreparedScene, settings: &Settings, threads: usize, simd: Simd) -> (Drawn, usize) {
    let mut drawn = Drawn { colors: vec![[0; 4]; PIXELS], depths: vec![0.0; PIXELS], ids: vec![0; PIXELS] };
    let region = Region::new(ALLOCATOR);
    let mut renderer = Renderer::new(threads, simd).unwrap();
    let buffers = Buffers::new().color(&mut drawn.colors).depth(&mut drawn.depths).ids(&mut drawn.ids);
    renderer.draw_buffers(scene, settings, buffers).unwrap();
    let change = region.change();
    (drawn, change.bytes_allocated - change.bytes_deallocated)
}

/// One test, since others would allocate while it counts.
#[test]
fn culling_changes_no_pixel_and_saves_most_of_the_memory() {
    let opaque = lattice(AlphaMode::Opaque);
    let cut_out = lattice(AlphaMode::Mask(0.5));
    // Ambient occlusion leaves cut-outs out. It reads the depths at pixels' centres, which are compared.
    let outside = Settings::new().size(WIDTH, HEIGHT).ambient_occlusion(false);
    let views = [
        outside.clone(),
        outside.clone().antialias(false).cull(Cull::Back),
        outside.clone().orthographic(true).light([1.0, 2.0, 3.0]),
        outside.clone().ground(true).turn(100.0),
        outside.eye([1.3, 1.0, -1.2]).target([17.0; 3]).fov(100.0).near(0.9),
    ];
    for (index, settings) in views.iter().enumerate() {
        let (expected, memory_for_all) = draw(&cut_out, settings, 2, Simd::Auto);
        assert!(expected.ids.iter().filter(|&&id| id != 0).count() > PIXELS / 5);
        for (instructions, threads) in InstructionSet::available().zip(1..) {
            let (drawn, memory) = draw(&opaque, settings, threads, instructions.simd());
            assert!(drawn == expected, "view {index} differs with {}", instructions.simd().name());
            assert!(memory * 2 < memory_for_all, "view {index} took {memory} bytes, against {memory_for_all}");
        }
    }
}
