//! Cutting a list of primitives into patches of at most 64 vertices.
//!
//! A compact patch shares each vertex among more triangles, lands in fewer tiles, and faces one way, so that it can be
//! culled whole. Patches therefore grow breadth first over shared vertices, from seeds taken in Z-order.

use glam::{UVec3, Vec3};
use rastrum_raster::PATCH_VERTICES;

/// Eight full groups of triangles, which a closed surface of 64 vertices does not reach.
const MOST_PRIMITIVES: usize = 128;

const ABSENT: u8 = u8::MAX;

/// Some primitives, and the vertices that they use.
#[derive(Default)]
pub(crate) struct Piece {
    /// Indices into the mesh.
    pub vertices: Vec<u32>,
    /// Indices into `vertices`. Lines and points repeat their last corner.
    pub primitives: Vec<[u8; 3]>,
}

/// Working memory for cutting up the parts of one mesh.
pub(crate) struct Partitioner<'a> {
    positions: &'a [Vec3],
    piece: Piece,
    /// Each mesh vertex's place in the piece, or [`ABSENT`].
    places: Vec<u8>,
    /// For each mesh vertex, the last corner (three times its primitive, plus 0 to 2) that uses it, plus one.
    last_use: Vec<u32>,
}

impl<'a> Partitioner<'a> {
    pub fn new(positions: &'a [Vec3]) -> Self {
        let vertices = positions.len();
        Self { positions, piece: Piece::default(), places: vec![ABSENT; vertices], last_use: vec![0; vertices] }
    }

    /// Cuts `primitives` without changing their order, as blending needs.
    pub fn in_order(&mut self, primitives: &[[u32; 3]], mut emit: impl FnMut(&Piece)) {
        for &primitive in primitives {
            if !self.try_add(primitive) {
                self.flush(&mut emit);
                self.try_add(primitive);
            }
        }
        self.flush(&mut emit);
    }

    /// Cuts `primitives` into compact pieces, in any order.
    pub fn compactly(&mut self, primitives: &[[u32; 3]], mut emit: impl FnMut(&Piece)) {
        if primitives.len() <= PATCH_VERTICES / 3 {
            return self.in_order(primitives, emit);
        }
        // Threads a list through the corners that share each vertex.
        let earlier_use: Vec<u32> = (primitives.as_flattened().iter().zip(1..))
            .map(|(&vertex, corner)| std::mem::replace(&mut self.last_use[vertex as usize], corner))
            .collect();

        let mut taken = vec![false; primitives.len()];
        let mut spread = 0;
        for seed in self.z_order(primitives) {
            if std::mem::replace(&mut taken[seed], true) {
                continue;
            }
            if !self.try_add(primitives[seed]) {
                self.flush(&mut emit);
                self.try_add(primitives[seed]);
                spread = 0;
            }
            while let Some(&vertex) = self.piece.vertices.get(spread) {
                spread += 1;
                // Unlinking what is taken, and stopping at the first misfit, keeps a vast fan linear.
                while let Some(corner) = self.last_use[vertex as usize].checked_sub(1) {
                    let neighbour = corner as usize / 3;
                    if !taken[neighbour] && !self.try_add(primitives[neighbour]) {
                        break;
                    }
                    taken[neighbour] = true;
                    self.last_use[vertex as usize] = earlier_use[corner as usize];
                }
            }
        }
        self.flush(&mut emit);
        for &vertex in primitives.as_flattened() {
            self.last_use[vertex as usize] = 0;
        }
    }

    fn try_add(&mut self, primitive: [u32; 3]) -> bool {
        let new = primitive.iter().filter(|&&vertex| self.places[vertex as usize] == ABSENT).count();
        if self.piece.vertices.len() + new > PATCH_VERTICES || self.piece.primitives.len() == MOST_PRIMITIVES {
            return false;
        }
        let corners = primitive.map(|vertex| {
            let place = &mut self.places[vertex as usize];
            if *place == ABSENT {
                *place = self.piece.vertices.len() as u8;
                self.piece.vertices.push(vertex);
            }
            *place
        });
        self.piece.primitives.push(corners);
        true
    }

    fn flush(&mut self, emit: &mut impl FnMut(&Piece)) {
        if !self.piece.primitives.is_empty() {
            emit(&self.piece);
        }
        for vertex in self.piece.vertices.drain(..) {
            self.places[vertex as usize] = ABSENT;
        }
        self.piece.primitives.clear();
    }

    /// The primitives' numbers, sorted along a space-filling curve through their first corners.
    fn z_order(&self, primitives: &[[u32; 3]]) -> impl Iterator<Item = usize> + use<> {
        let points = primitives.iter().map(|primitive| self.positions[primitive[0] as usize]);
        let (min, max) = points.clone().fold((Vec3::MAX, Vec3::MIN), |(min, max), at| (min.min(at), max.max(at)));
        let scale = 1023.0 / (max - min).max_element();
        let mut keys: Vec<u64> = (points.zip(0..))
            .map(|(at, number)| u64::from(interleave(((at - min) * scale).as_uvec3())) << 32 | number)
            .collect();
        keys.sort_unstable();
        keys.into_iter().map(|key| key as u32 as usize)
    }
}

/// The low ten bits of each coordinate, in turns.
fn interleave(cell: UVec3) -> u32 {
    let mut bits = cell & 0x3FF;
    for (shift, mask) in [(16_u32, 0x0300_00FF), (8, 0x0300_F00F), (4, 0x030C_30C3), (2, 0x0924_9249)] {
        bits = (bits | bits << shift) & mask;
    }
    bits.x | bits.y << 1 | bits.z << 2
}

#[cfg(test)]
mod tests {
    use super::*;

    fn pieces_of(positions: &[Vec3], primitives: &[[u32; 3]]) -> (usize, Vec<[u32; 3]>) {
        let (mut pieces, mut found) = (0, Vec::new());
        Partitioner::new(positions).compactly(primitives, |piece| {
            assert!(piece.vertices.len() <= PATCH_VERTICES);
            found.extend(piece.primitives.iter().map(|corners| corners.map(|at| piece.vertices[usize::from(at)])));
            pieces += 1;
        });
        found.sort_unstable();
        (pieces, found)
    }

    #[test]
    fn a_grid_is_cut_into_full_pieces_that_hold_each_triangle_once() {
        let positions: Vec<_> = (0..101 * 101).map(|i| Vec3::new((i % 101) as f32, (i / 101) as f32, 0.0)).collect();
        let cells = (0..100 * 100).map(|cell| cell / 100 * 101 + cell % 100);
        let mut triangles: Vec<_> = cells.flat_map(|i| [[i, i + 1, i + 102], [i, i + 102, i + 101]]).collect();
        let (pieces, found) = pieces_of(&positions, &triangles);
        triangles.sort_unstable();
        assert_eq!(found, triangles);
        assert!(triangles.len() / pieces >= 70, "{pieces} pieces");
    }

    #[test]
    fn a_vast_fan_loses_no_triangle() {
        let positions: Vec<_> = (0..200_002).map(|i| Vec3::new((i as f32).sin(), (i as f32).cos(), 0.0)).collect();
        let fan: Vec<_> = (1..=200_000).map(|i| [0, i, i + 1]).collect();
        assert_eq!(pieces_of(&positions, &fan).1, fan);
    }
}
