//! Shells: small convex pieces of a mesh, such as boxes.
//!
//! Whatever their depths, the faces that turn their outside away from the eye are behind those that turn it towards the
//! eye. Keeping the one kind no nearer than the shell's centre, and the other no farther, draws them in that order.

use std::collections::HashMap;

use glam::{Vec3, Vec4};

use super::{centroid, face_normal};

/// The faces of a finer shell are small enough to be sorted by their own depths.
const MAX_SHELL_TRIANGLES: usize = 128;

/// How far outside a face's plane a vertex of a convex shell may be, in the unit space.
const TOLERANCE: f32 = 1e-5;

/// A triangle of a shell.
pub(super) struct ShellFace {
    pub triangle: usize,
    /// A point inside the shell.
    pub centre: Vec3,
    /// The face's: its dot product with a point is positive outside, whichever way the face is wound.
    pub plane: Vec4,
}

/// The triangles, given in the unit space, that are in shells.
pub(super) fn find_shells(triangles: &[[Vec3; 3]]) -> Vec<ShellFace> {
    let pieces = connected_pieces(triangles);
    let mut by_piece: Vec<usize> = (0..triangles.len()).collect();
    by_piece.sort_by_key(|&triangle| pieces[triangle]);
    let small_pieces =
        by_piece.chunk_by(|&a, &b| pieces[a] == pieces[b]).filter(|piece| piece.len() <= MAX_SHELL_TRIANGLES);
    small_pieces.filter_map(|piece| shell_faces(triangles, piece)).flatten().collect()
}

/// The faces of `piece` that have area; `None` if it is flat or not convex.
fn shell_faces(triangles: &[[Vec3; 3]], piece: &[usize]) -> Option<Vec<ShellFace>> {
    let centre = piece.iter().map(|&triangle| centroid(&triangles[triangle])).sum::<Vec3>() / piece.len() as f32;
    let mut faces = Vec::new();
    for &triangle in piece {
        let Some(normal) = face_normal(&triangles[triangle]) else { continue };
        let corner = triangles[triangle][0];
        let outwards = normal * normal.dot(corner - centre).signum();
        let height = |point: Vec3| outwards.dot(point - corner);
        let mut vertices = piece.iter().flat_map(|&other| triangles[other]);
        if height(centre) > -TOLERANCE || vertices.any(|vertex| height(vertex) > TOLERANCE) {
            return None;
        }
        faces.push(ShellFace { triangle, centre, plane: outwards.extend(-outwards.dot(corner)) });
    }
    Some(faces)
}

/// For each triangle, the first of those that it is joined to through corners at equal positions.
fn connected_pieces(triangles: &[[Vec3; 3]]) -> Vec<usize> {
    // A disjoint-set forest, in which a parent never follows its child.
    let mut parents: Vec<usize> = (0..triangles.len()).collect();
    let mut first_users = HashMap::with_capacity(triangles.len());
    for (triangle, corners) in triangles.iter().enumerate() {
        for corner in corners {
            let first_user = *first_users.entry((*corner + 0.0).to_array().map(f32::to_bits)).or_insert(triangle);
            let [a, b] = [first_user, triangle].map(|member| root(&mut parents, member));
            parents[a.max(b)] = a.min(b);
        }
    }
    for triangle in 0..parents.len() {
        parents[triangle] = parents[parents[triangle]];
    }
    parents
}

/// The root of `member`'s tree. The path to it is halved on the way.
fn root(parents: &mut [usize], mut member: usize) -> usize {
    while parents[member] != member {
        parents[member] = parents[parents[member]];
        member = parents[member];
    }
    member
}
