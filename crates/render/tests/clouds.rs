//! Large point clouds, whose hidden points are culled, against the same points in ordinary clusters.

use glam::{DAffine3, DVec3, Vec3};
use rastrum_render::{Buffers, PreparedScene, Renderer, Settings, Shading, Simd};
use rastrum_scene::{Content, Material, Mesh, Node, Polygons, Scene};

const SIZE: [u32; 2] = [160, 100];
const POINTS: u32 = 530_001;

/// Points with colours and normals, in no order. No two have nearly the same z, so none ties with another in depth.
fn cloud() -> Mesh {
    let mut state = 1_u64;
    let mut random = || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 40) as f32 / (1 << 24) as f32
    };
    let mut mesh = Mesh { polygons: Polygons::uniform((0..POINTS).collect(), 1, 0), ..Mesh::default() };
    for index in 0..u64::from(POINTS) {
        let z = (index * 7919 % u64::from(POINTS)) as f32 / POINTS as f32;
        mesh.positions.push(Vec3::new(random() - 0.5, random() - 0.5, z));
        mesh.normals.push(Vec3::new(random(), random(), 1.0));
        mesh.colors.push(Vec3::new(random(), random(), random()).extend(1.0));
    }
    mesh.positions[5] = Vec3::NAN;
    mesh
}

/// Two instances of `mesh`, of which the second reaches out of the picture.
fn scene_of(mesh: Mesh) -> PreparedScene {
    let node = |x: f64| Node { transform: DAffine3::from_translation(DVec3::X * x), ..Node::new("", Content::Mesh(0)) };
    PreparedScene::new(Scene {
        materials: vec![Material::default()],
        meshes: vec![mesh.into()],
        nodes: vec![node(-0.3), node(0.9)],
        ..Scene::default()
    })
}

#[derive(PartialEq)]
struct Frame {
    colors: Vec<[u8; 4]>,
    depths: Vec<f32>,
    ids: Vec<u32>,
}

fn draw(scene: &PreparedScene, settings: &Settings, threads: usize) -> Frame {
    let count = (SIZE[0] * SIZE[1]) as usize;
    let mut frame = Frame { colors: vec![[0; 4]; count], depths: vec![0.0; count], ids: vec![0; count] };
    let buffers = Buffers::new().color(&mut frame.colors).depth(&mut frame.depths).ids(&mut frame.ids);
    Renderer::new(threads, Simd::Auto).unwrap().draw_buffers(scene, settings, buffers).unwrap();
    frame
}

#[test]
fn culling_hidden_points_changes_no_buffer() {
    let culled = scene_of(cloud());
    // A vertex that no point uses keeps a mesh from counting as a cloud.
    let mut mesh = cloud();
    mesh.positions.push(mesh.positions[0]);
    mesh.normals.push(mesh.normals[0]);
    mesh.colors.push(mesh.colors[0]);
    let clustered = scene_of(mesh);

    let front = Settings::new().size(SIZE[0], SIZE[1]).eye([0.0, 0.0, 2.5]).target([0.0; 3]);
    let cases = [
        front.clone(),
        front.clone().antialias(false).near(1.8),
        front.clone().orthographic(true).shading(Shading::Flat),
        front.light([1.0, 2.0, 3.0]),
    ];
    for (case, settings) in cases.iter().enumerate() {
        let frame = draw(&culled, settings, 1 + case);
        assert!([0, 1, 2].iter().all(|id| frame.ids.contains(id)), "case {case}");
        assert!(frame == draw(&clustered, settings, 2), "case {case}");
    }
}
