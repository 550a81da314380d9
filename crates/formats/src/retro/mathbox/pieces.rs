//! A mesh as the pieces that the mathbox can draw: convex one-sided polygons, lines and dots, each in one colour.

use std::collections::HashMap;

use glam::{DAffine3, Vec3};
use rastrum_scene::retro::irobot::bsp::Piece;
use rastrum_scene::retro::irobot::{Hues, Instruction};
use rastrum_scene::{Mesh, Scene};

/// In a control word: the surface is drawn as lines.
const LINES: u16 = 0x100;

/// The pieces of `mesh` after `transform`. The `source` of each is the control word that draws it.
pub(super) fn cut(scene: &Scene, mesh: &Mesh, transform: DAffine3) -> Vec<Piece> {
    let hues = Hues::default();
    let volume = enclosed_volume(mesh);
    let mut pieces = Vec::new();
    mesh.for_each_piece(transform, |polygon, mut piece| {
        let material = &scene.materials[polygon.material as usize];
        let color = scene.polygon_color(mesh, polygon, true).truncate();
        let is_face = piece.plane.is_some();
        let control = if is_face && !material.unlit {
            Instruction::SHADE | u16::from(hues.ramp_for(color))
        } else if piece.points.len() == 2 {
            LINES | u16::from(hues.entry_for(color))
        } else {
            u16::from(hues.entry_for(color))
        };
        piece.source = control.into();

        // Only a surface without a normal is two-sided, and it cannot be shaded, so a back is a surface of its own.
        // A closed mesh needs only the side that faces out.
        let is_two_sided = is_face && material.double_sided;
        let needs_front = !is_two_sided || volume.is_none_or(|volume| volume >= 0.0);
        let needs_back = is_two_sided && volume.is_none_or(|volume| volume < 0.0);
        let back = needs_back.then(|| back_of(&piece));
        if needs_front {
            pieces.push(piece);
        }
        pieces.extend(back);
    });
    pieces
}

fn back_of(piece: &Piece) -> Piece {
    let points = piece.points.iter().rev().copied().collect();
    Piece { points, plane: piece.plane.map(|plane| -plane), source: piece.source }
}

/// Six times the signed volume of a closed mesh, which is negative if it is inside out; `None` if the mesh is open.
///
/// A mesh is closed if each edge is matched by one that runs the other way between the same positions.
fn enclosed_volume(mesh: &Mesh) -> Option<f64> {
    // Adding zero turns -0 into 0, so that equal positions have equal bits.
    let position = |vertex: u32| mesh.positions[vertex as usize] + Vec3::ZERO;
    let bits = |position: Vec3| position.to_array().map(f32::to_bits);

    let mut volume = 0.0;
    let mut edge_balances = HashMap::new();
    for polygon in mesh.polygons.iter().filter(|polygon| polygon.corners.len() > 2) {
        let corners = polygon.corners;
        let apex = position(corners[0]).as_dvec3();
        for index in 0..corners.len() {
            let from = position(corners[index]);
            let to = position(corners[(index + 1) % corners.len()]);
            volume += apex.dot(from.as_dvec3().cross(to.as_dvec3()));

            // The edge counts 1 in one direction and -1 in the other.
            let undirected_edge = (bits(from).min(bits(to)), bits(from).max(bits(to)));
            *edge_balances.entry(undirected_edge).or_insert(0) += bits(from).cmp(&bits(to)) as i32;
        }
    }
    edge_balances.values().all(|&balance| balance == 0).then_some(volume)
}
