//! Edits of a whole scene, and what they do to assets and extensions.

use std::panic::{RefUnwindSafe, UnwindSafe};

use glam::{DAffine3, Vec3, Vec4};
use rastrum_scene::dungeon::StartCell;
use rastrum_scene::retro::flythrough::{Ink, PaintOrder, set_palette};
use rastrum_scene::retro::jaguar::{self, FLIP, MeshShape};
use rastrum_scene::{Content, Deformer, Material, Mesh, MorphTarget, Node, Palette, Scene, Track};

/// Two nodes, each with a mesh of its own that holds one point.
fn two_points() -> Scene {
    let mut scene = Scene { materials: vec![Material::default()], ..Scene::default() };
    for index in 0..2 {
        let mut mesh = Mesh { positions: vec![Vec3::X], ..Mesh::default() };
        mesh.polygons.push(&[0], 0);
        scene.meshes.push(mesh.into());
        scene.nodes.push(Node::new("", Content::Mesh(index)));
    }
    scene
}

#[test]
fn a_scene_may_cross_threads_and_panics() {
    fn is_cloneable_anywhere<T: Clone + PartialEq + Send + Sync + UnwindSafe + RefUnwindSafe>(value: &T) -> bool {
        value.clone() == *value
    }
    assert!(is_cloneable_anywhere(&two_points()));
}

#[test]
fn deforming_copies_only_the_meshes_that_change() {
    let mut scene = two_points();
    let target = MorphTarget { positions: vec![Vec3::Y], ..MorphTarget::default() };
    let deformer = Deformer { targets: [target].into(), weights: vec![Track::number(2.0)], skin: None };
    scene.nodes[1].deformer = Some(Box::new(deformer));

    let deformed = scene.deformed(0.0);
    assert!(deformed.meshes[0].ptr_eq(&scene.meshes[0]));
    assert_eq!(deformed.meshes[1].positions, [Vec3::new(1.0, 2.0, 0.0)]);
    assert_eq!(scene.meshes[1].positions, [Vec3::X]);
}

#[test]
fn painting_drops_the_extensions_that_hold_colours() {
    let mut scene = two_points();
    scene.materials[0] = jaguar::Material::default().for_scene(None);
    scene.materials[0].extensions.insert(Ink::Solid(1));
    assert!(jaguar::has_n3d_materials(&scene));

    scene.paint(Vec4::ONE);
    set_palette(&mut scene, Palette::REND386);
    assert!(!jaguar::has_n3d_materials(&scene));
    assert_eq!(scene.materials[0].base_color, Vec4::ONE);
}

#[test]
fn scaling_reaches_a_meshs_extensions() {
    let mut scene = two_points();
    scene.meshes[0].make_mut().extensions.insert(MeshShape { to_mesh: FLIP, ..MeshShape::default() });
    scene.scale(3.0);
    assert_eq!(MeshShape::of(&scene, &scene.meshes[0]).to_mesh, DAffine3::from_mat3(FLIP.matrix3 * 3.0));
}

#[test]
fn freezing_keeps_how_a_node_is_drawn_but_not_where_it_started() {
    let mut scene = two_points();
    scene.nodes[0].sorts_behind = true;
    scene.nodes[0].extensions.insert(PaintOrder::default());
    scene.nodes[0].extensions.insert(StartCell(3));
    scene.freeze(1.0);

    let node = &scene.nodes[0];
    assert!(node.sorts_behind && node.extensions.contains::<PaintOrder>());
    assert!(!node.extensions.contains::<StartCell>());
}
