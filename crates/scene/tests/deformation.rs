//! Skins and morphs, against values worked out by hand.

use std::f64::consts::FRAC_PI_2;

use glam::{DAffine3, DVec3, Vec3};
use rastrum_scene::{Content, Deformer, Mesh, MorphTarget, Node, Scene, Skin, Track};

/// Node 0 holds a vertex at (1, 2, 0) with the normal (1, 1, 0), which the nodes after it move with these weights.
fn skinned(own_transform: DAffine3, joints: &[(DAffine3, f32)]) -> Scene {
    let mut influences = [(0, 0.0); 4];
    let mut nodes = vec![Node { transform: own_transform, ..Node::new("skin", Content::Mesh(0)) }];
    for (index, &(transform, weight)) in joints.iter().enumerate() {
        influences[index] = (index as u16, weight);
        nodes.push(Node { transform, ..Node::default() });
    }
    let skin = Skin {
        joints: (1..nodes.len()).map(|node| (node, DAffine3::IDENTITY)).collect(),
        influences: [vec![influences]].into(),
    };
    nodes[0].deformer = Some(Box::new(Deformer { targets: [].into(), weights: Vec::new(), skin: Some(skin) }));
    let mesh =
        Mesh { positions: vec![Vec3::new(1.0, 2.0, 0.0)], normals: vec![Vec3::new(1.0, 1.0, 0.0)], ..Mesh::default() };
    Scene { nodes, meshes: vec![mesh.into()], ..Scene::default() }
}

fn scale(x: f64, y: f64, z: f64) -> DAffine3 {
    DAffine3::from_scale(DVec3::new(x, y, z))
}

fn shift(x: f64) -> DAffine3 {
    DAffine3::from_translation(DVec3::X * x)
}

/// Checks the vertex in world space, both as the scene's bounds give it and when it is baked.
#[track_caller]
fn assert_vertex(scene: &Scene, position: [f64; 3], normal: [f64; 3]) {
    let bounds = scene.bounds(&scene.pose(0.0)).unwrap();
    assert!(bounds.min.abs_diff_eq(position.into(), 1e-5), "{bounds:?}");

    let baked = scene.deformed(0.0);
    let placed: Vec<_> = baked.placed_meshes(&baked.pose(0.0)).collect();
    let [(mesh, to_world)] = placed[..] else { panic!("{} meshes are placed", placed.len()) };
    let mesh = &baked.meshes[mesh];
    let found_position = to_world.transform_point3(mesh.positions[0].as_dvec3());
    let found_normal = (to_world.matrix3.inverse().transpose() * mesh.normals[0].as_dvec3()).normalize();
    assert!(found_position.abs_diff_eq(position.into(), 1e-5), "{found_position}");
    assert!(found_normal.abs_diff_eq(DVec3::from(normal).normalize(), 1e-5), "{found_normal}");
}

#[test]
fn weights_are_scaled_to_add_up_to_one() {
    let scene = skinned(DAffine3::IDENTITY, &[(shift(4.0), 0.5), (shift(8.0), 1.5)]);
    assert_vertex(&scene, [8.0, 2.0, 0.0], [1.0, 1.0, 0.0]);
}

#[test]
fn normals_go_by_the_inverse_transpose() {
    let with_joint = |joint| skinned(DAffine3::IDENTITY, &[(joint, 1.0)]);
    assert_vertex(&with_joint(scale(3.0, 1.0, 1.0)), [3.0, 2.0, 0.0], [1.0, 3.0, 0.0]);
    assert_vertex(&with_joint(scale(-3.0, 1.0, 1.0)), [-3.0, 2.0, 0.0], [-1.0, 3.0, 0.0]);
    assert_vertex(&with_joint(scale(1.0, 0.0, 1.0)), [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]);

    let one_mirrored = [(DAffine3::IDENTITY, 0.0), (scale(-3.0, 1.0, 1.0), 1.0), (DAffine3::IDENTITY, 0.0)];
    assert_vertex(&skinned(DAffine3::IDENTITY, &one_mirrored), [-3.0, 2.0, 0.0], [-1.0, 3.0, 0.0]);
}

#[test]
fn the_meshs_own_node_is_ignored() {
    for own in [scale(0.0, 0.0, 0.0), scale(-1.0, 1.0, 1.0), scale(2.0, 5.0, 1.0), shift(3.0), shift(1e12)] {
        let scene = skinned(own, &[(DAffine3::from_rotation_z(FRAC_PI_2), 1.0)]);
        assert_vertex(&scene, [-2.0, 1.0, 0.0], [-1.0, 1.0, 0.0]);
        assert_eq!(scene.deformed(0.0).nodes[0].transform, own, "the node's children still need its transform");
    }
}

#[test]
fn a_baked_skin_leaves_its_node_only_if_it_must() {
    let node_count = |own| skinned(own, &[(shift(1.0), 1.0)]).deformed(0.0).nodes.len();
    assert_eq!(node_count(shift(3.0) * scale(0.01, 0.01, 0.01)), 2);
    assert_eq!(node_count(scale(-1.0, 1.0, 1.0)), 3);
}

#[test]
fn a_vertex_without_weights_follows_its_node() {
    assert_vertex(&skinned(shift(5.0), &[(shift(100.0), 0.0)]), [6.0, 2.0, 0.0], [1.0, 1.0, 0.0]);
}

#[test]
fn morphing_comes_before_skinning() {
    let mut scene = skinned(DAffine3::IDENTITY, &[(scale(2.0, 1.0, 1.0), 1.0)]);
    let deformer = scene.nodes[0].deformer.as_mut().unwrap();
    deformer.targets =
        [MorphTarget { positions: vec![Vec3::X], normals: vec![Vec3::Z], ..MorphTarget::default() }].into();
    deformer.weights = vec![Track::number(0.5)];
    assert_vertex(&scene, [3.0, 2.0, 0.0], [0.5, 1.0, 0.5]);
}
