//! The file's trees of objects. Each object is its kind, its cube, its number of children and a body.

use rastrum_scene::dungeon::{Bound, Dungeon, StartCell};
use rastrum_scene::retro::spotlight::SpareFlags;
use rastrum_scene::{Content, Cookie, LightKind, Mesh, Node, NodeAnimation, Track};

use super::atlas::Atlas;
use super::output::Output;
use super::plan::Plan;
use crate::retro::spotlight::layout::{Counts, Kind, NO_CUBE, mesh_flag};
use crate::retro::spotlight::linking::{Forest, unite_next_flags};
use crate::retro::spotlight::tracks::{ANGLE, POSITION, ROLL, ROTATION, SCALE, to_ticks};

/// Writes every node of `plan`, and returns how many objects of each kind that made.
pub(super) fn write(plan: &Plan, atlas: &Atlas, dungeon: Option<&Dungeon>, out: &mut Output) -> Counts {
    let forest = Forest::of(&plan.nodes);
    let order = forest.file_order();
    let target_numbers = number_targets(&plan.nodes, &order);
    let unites_next = unite_next_flags(&plan.nodes);

    let mut counts = Counts::default();
    out.count(forest.roots.len());
    for index in order {
        let node = &plan.nodes[index];
        let animation = node.animation.as_deref().expect("every node of a plan has tracks");
        let kind = kind_of(node, target_numbers[index].is_some());
        counts[kind] += 1;
        out.word(kind as u32);
        out.word(start_cell(node, animation, dungeon).unwrap_or(NO_CUBE.cast_unsigned()));
        out.count(forest.children[index].len());

        let target = node.target.and_then(|target| target_numbers[target]).unwrap_or(0);
        match kind {
            Kind::Mesh => {
                let spare_flags = node.extensions.get().map_or(0, |&SpareFlags(flags)| flags);
                let flags = if unites_next[index] { spare_flags | mesh_flag::UNITE_NEXT } else { spare_flags };
                // A node that only carries others is a mesh without vertices.
                let empty = Mesh::default();
                let mesh = node.content.finest_mesh().map_or(&empty, |mesh| &plan.meshes[mesh]);
                write_mesh(mesh, flags, atlas, out);
                POSITION.write(&animation.position, &mut out.bytes);
                ROTATION.write(&animation.rotation, &mut out.bytes);
                SCALE.write(&animation.scale, &mut out.bytes);
                write_toggles(animation, out);
            }
            Kind::Camera => write_aim(target, animation, out),
            Kind::Light => {
                write_aim(target, animation, out);
                write_toggles(animation, out);
                out.word(light_map_number(node));
            }
            Kind::Target => POSITION.write(&animation.position, &mut out.bytes),
            Kind::Bound => out.points(&[animation.position.at(0.0).as_vec3()]),
        }
    }
    counts
}

/// For each node that a camera or light aims at, its number among those in the file's `order`.
fn number_targets(nodes: &[Node], order: &[usize]) -> Vec<Option<u32>> {
    let mut is_target = vec![false; nodes.len()];
    for node in nodes {
        if let (Content::Camera(_) | Content::Light(_), Some(target)) = (&node.content, node.target) {
            is_target[target] = true;
        }
    }
    let mut numbers = vec![None; nodes.len()];
    for (number, &node) in order.iter().filter(|&&node| is_target[node]).enumerate() {
        numbers[node] = Some(number as u32);
    }
    numbers
}

fn kind_of(node: &Node, is_target: bool) -> Kind {
    match node.content {
        Content::Camera(_) => Kind::Camera,
        Content::Light(_) => Kind::Light,
        _ if node.extensions.contains::<Bound>() => Kind::Bound,
        _ if is_target => Kind::Target,
        _ => Kind::Mesh,
    }
}

/// The cell that a node was read with, or for a root the one in which it starts.
fn start_cell(node: &Node, animation: &NodeAnimation, dungeon: Option<&Dungeon>) -> Option<u32> {
    match node.extensions.get() {
        Some(&StartCell(cell)) => Some(cell),
        None if node.parent.is_none() => dungeon?.locate(animation.position.at(0.0), None),
        None => None,
    }
}

/// Which of the engine's two light maps is nearest to the cookie of a node's light.
fn light_map_number(node: &Node) -> u32 {
    let Content::Light(light) = &node.content else { return 0 };
    let LightKind::Spot(spot) = light.kind else { return 0 };
    u32::from(spot.cookie == Cookie::Fourfold || light.picture.is_some())
}

/// Writes a mesh of triangles that all have one material.
fn write_mesh(mesh: &Mesh, flags: u32, atlas: &Atlas, out: &mut Output) {
    let material = mesh.polygons.iter().next().map_or(0, |triangle| triangle.material);
    let has_uvs = !mesh.uvs.is_empty() && atlas.is_textured(material);
    out.word(if has_uvs { flags | mesh_flag::MAPPING } else { flags });
    out.word(material);
    out.count(mesh.positions.len());
    out.points(&mesh.positions);
    if has_uvs {
        for &uv in &mesh.uvs {
            out.raw_uv(atlas.raw_uv(material, uv));
        }
    }
    out.count(mesh.polygons.len());
    // The file's triangles run clockwise.
    for &[a, b, c] in mesh.polygons.corners().as_chunks().0 {
        out.vertex_indices([a, c, b]);
    }
}

/// Writes what a camera and a light have in common.
fn write_aim(target: u32, animation: &NodeAnimation, out: &mut Output) {
    out.word(target);
    POSITION.write(&animation.position, &mut out.bytes);
    ANGLE.write(animation.angle.as_ref().unwrap_or(&Track::number(1.0)), &mut out.bytes);
    ROLL.write(animation.roll.as_ref().unwrap_or(&Track::number(0.0)), &mut out.bytes);
}

fn write_toggles(animation: &NodeAnimation, out: &mut Output) {
    out.count(animation.toggles.len());
    out.words(animation.toggles.iter().map(|&time| to_ticks(time).cast_unsigned()));
}
