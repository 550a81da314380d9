//! Cutting a list of primitives into patches of at most 64 vertices.
//!
//! A compact patch shares each vertex among more triangles, lands in fewer tiles, and faces one way, so that it can be
//! culled whole. Patches therefore grow breadth first over shared vertices, from seeds taken in Z-order.

use glam::{UVec3, Vec3, Vec3A};
use rastrum_raster::bin::CLUSTER_VERTICES;

use crate::radix;

/// Eight full groups of triangles, which a closed surface of 64 vertices does not reach.
const MOST_PRIMITIVES: usize = 128;

const ALWAYS_FIT: usize = CLUSTER_VERTICES / 3;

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
pub(crate) struct Partitioner {
    piece: Piece,
    /// Each mesh vertex's place in the piece, or [`ABSENT`].
    places: Vec<u8>,
    /// For each mesh vertex, the last corner (three times its primitive, plus 0 to 2) that uses it, plus one.
    last_use: Vec<u32>,
}

impl Partitioner {
    pub fn new(vertices: usize) -> Self {
        Self { piece: Piece::default(), places: vec![ABSENT; vertices], last_use: vec![0; vertices] }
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

    /// Cuts `primitives`, which should be [in Z-order](sort_in_z_order), into compact pieces.
    pub fn compactly(&mut self, primitives: &[[u32; 3]], mut emit: impl FnMut(&Piece)) {
        if primitives.len() <= ALWAYS_FIT {
            return self.in_order(primitives, emit);
        }
        // Threads a list through the corners that share each vertex.
        let earlier_use: Vec<u32> = (primitives.as_flattened().iter().zip(1..))
            .map(|(&vertex, corner)| std::mem::replace(&mut self.last_use[vertex as usize], corner))
            .collect();

        let mut taken = vec![false; primitives.len()];
        let mut spread = 0;
        for seed in 0..primitives.len() {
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

    #[inline]
    fn try_add(&mut self, primitive: [u32; 3]) -> bool {
        let Self { piece: Piece { vertices, primitives }, places, .. } = self;
        let new = primitive.iter().filter(|&&vertex| places[vertex as usize] == ABSENT).count();
        if vertices.len() + new > CLUSTER_VERTICES || primitives.len() == MOST_PRIMITIVES {
            return false;
        }
        // Whether a vertex is new cannot be predicted, so it is added in any case and then perhaps dropped.
        let mut corners = [0; 3];
        for (corner, vertex) in corners.iter_mut().zip(primitive) {
            let (place, count) = (&mut places[vertex as usize], vertices.len());
            vertices.push(vertex);
            vertices.truncate(count + usize::from(*place == ABSENT));
            *place = (*place).min(count as u8);
            *corner = *place;
        }
        primitives.push(corners);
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
}

/// Sorts `primitives` along a space-filling curve through their first corners, unless they all fit one piece.
pub(crate) fn sort_in_z_order(positions: &[Vec3], primitives: &mut Vec<[u32; 3]>) {
    if primitives.len() <= ALWAYS_FIT {
        return;
    }
    let points = primitives.iter().map(|primitive| Vec3A::from(positions[primitive[0] as usize]));
    let (min, max) = points.clone().fold((Vec3A::MAX, Vec3A::MIN), |(min, max), at| (min.min(at), max.max(at)));
    let scale = 1023.0 / (max - min).max_element();
    let mut keys: Vec<(u32, u32)> = points.map(|at| interleave(((at - min) * scale).as_uvec3())).zip(0..).collect();
    radix::sort_by_key(&mut keys, &mut Vec::new(), |key| key.0);
    *primitives = keys.into_iter().map(|(_, number)| primitives[number as usize]).collect();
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
        let mut primitives = primitives.to_vec();
        sort_in_z_order(positions, &mut primitives);
        Partitioner::new(positions.len()).compactly(&primitives, |piece| {
            assert!(piece.vertices.len() <= CLUSTER_VERTICES);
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
