//! Splitting a list of primitives into meshlets of at most 64 vertices.
//!
//! A compact meshlet shares each vertex among more triangles, lands in fewer tiles, and has a narrow normal cone, so
//! that it can be culled whole. Meshlets therefore grow breadth first over shared vertices, from seeds in Morton order.

use glam::{UVec3, Vec3, Vec3A};
use rastrum_raster::bin::CLUSTER_VERTICES;
use rastrum_raster::tile::VisibilityBuffer;

use crate::math::radix;

/// Eight full packets of triangles, which a closed surface of 64 vertices does not reach.
pub(super) const MAX_PRIMITIVES: usize = VisibilityBuffer::MAX_CLUSTER_TRIANGLES;

/// So many primitives fit one meshlet even if they share no vertex.
const ALWAYS_FIT: usize = CLUSTER_VERTICES / 3;

/// The local index of a vertex that is not in the meshlet.
const ABSENT: u8 = u8::MAX;

/// Three indices into a mesh's vertices. A line or a point repeats its last one.
pub(super) type Primitive = [u32; 3];

/// The topology of one cluster.
#[derive(Clone, Default)]
pub(super) struct Meshlet {
    /// Indices into the mesh's vertices.
    pub vertices: Vec<u32>,
    /// Indices into `vertices`. A line or a point repeats its last one.
    pub primitives: Vec<[u8; 3]>,
}

/// Working memory for splitting the parts of one mesh.
pub(super) struct Partitioner {
    /// The meshlet that is being filled.
    meshlet: Meshlet,
    /// For each vertex of the mesh, its index in the meshlet, or [`ABSENT`].
    local_indices: Vec<u8>,
    /// For each vertex of the mesh, the head of a linked list of the corners that use it. A corner is three times its
    /// primitive plus 0 to 2; links hold one more than that, so that 0 ends a list.
    last_corner: Vec<u32>,
}

impl Partitioner {
    pub fn new(vertex_count: usize) -> Self {
        Self {
            meshlet: Meshlet::default(),
            local_indices: vec![ABSENT; vertex_count],
            last_corner: vec![0; vertex_count],
        }
    }

    /// Splits `primitives` without changing their order.
    pub fn split_in_order(&mut self, primitives: &[Primitive], mut emit: impl FnMut(&Meshlet)) {
        for &primitive in primitives {
            if !self.try_add(primitive) {
                self.flush(&mut emit);
                self.try_add(primitive);
            }
        }
        self.flush(&mut emit);
    }

    /// Splits `primitives`, which should be [in Morton order](sort_in_morton_order), into compact meshlets.
    pub fn split_compactly(&mut self, primitives: &[Primitive], mut emit: impl FnMut(&Meshlet)) {
        if primitives.len() <= ALWAYS_FIT {
            return self.split_in_order(primitives, emit);
        }
        let corners = primitives.as_flattened();
        let previous_corner: Vec<u32> = (corners.iter().zip(1..))
            .map(|(&vertex, link)| std::mem::replace(&mut self.last_corner[vertex as usize], link))
            .collect();

        let mut is_taken = vec![false; primitives.len()];
        // The meshlet's vertices before this index have had their neighbours tried.
        let mut frontier = 0;
        for seed in 0..primitives.len() {
            if std::mem::replace(&mut is_taken[seed], true) {
                continue;
            }
            if !self.try_add(primitives[seed]) {
                self.flush(&mut emit);
                self.try_add(primitives[seed]);
                frontier = 0;
            }
            while let Some(&vertex) = self.meshlet.vertices.get(frontier) {
                frontier += 1;
                // Unlinking what is taken, and stopping at the first misfit, keeps the work on a vast fan linear.
                while let Some(corner) = self.last_corner[vertex as usize].checked_sub(1) {
                    let neighbour = corner as usize / 3;
                    if !is_taken[neighbour] && !self.try_add(primitives[neighbour]) {
                        break;
                    }
                    is_taken[neighbour] = true;
                    self.last_corner[vertex as usize] = previous_corner[corner as usize];
                }
            }
        }
        self.flush(&mut emit);

        for &vertex in corners {
            self.last_corner[vertex as usize] = 0;
        }
    }

    /// Adds `primitive` to the meshlet, and returns true, if it fits.
    #[inline]
    fn try_add(&mut self, primitive: Primitive) -> bool {
        let Meshlet { vertices, primitives } = &mut self.meshlet;
        let new_vertices = primitive.iter().filter(|&&vertex| self.local_indices[vertex as usize] == ABSENT).count();
        if vertices.len() + new_vertices > CLUSTER_VERTICES || primitives.len() == MAX_PRIMITIVES {
            return false;
        }
        let mut corners = [0; 3];
        for (corner, vertex) in corners.iter_mut().zip(primitive) {
            // A branch on whether the vertex is new would be mispredicted, so it is pushed and then perhaps dropped.
            let local_index = &mut self.local_indices[vertex as usize];
            let count = vertices.len();
            vertices.push(vertex);
            vertices.truncate(count + usize::from(*local_index == ABSENT));
            *local_index = (*local_index).min(count as u8);
            *corner = *local_index;
        }
        primitives.push(corners);
        true
    }

    fn flush(&mut self, emit: &mut impl FnMut(&Meshlet)) {
        if !self.meshlet.primitives.is_empty() {
            emit(&self.meshlet);
        }
        for vertex in self.meshlet.vertices.drain(..) {
            self.local_indices[vertex as usize] = ABSENT;
        }
        self.meshlet.primitives.clear();
    }
}

/// Sorts `primitives` along a Z-order curve through their first vertices, unless they all fit one meshlet.
pub(super) fn sort_in_morton_order(positions: &[Vec3], primitives: &mut Vec<Primitive>) {
    #[derive(Clone, Copy, Default)]
    struct Entry {
        code: u32,
        primitive: u32,
    }

    if primitives.len() <= ALWAYS_FIT {
        return;
    }
    let points = primitives.iter().map(|primitive| Vec3A::from(positions[primitive[0] as usize]));
    let mut min = Vec3A::MAX;
    let mut max = Vec3A::MIN;
    for point in points.clone() {
        min = min.min(point);
        max = max.max(point);
    }
    let scale = 1023.0 / (max - min).max_element();
    let entry =
        |(point, primitive): (Vec3A, u32)| Entry { code: morton_code(((point - min) * scale).as_uvec3()), primitive };
    let mut entries: Vec<_> = points.zip(0..).map(entry).collect();
    radix::sort_by_key(&mut entries, &mut Vec::new(), |entry| entry.code);
    *primitives = entries.into_iter().map(|entry| primitives[entry.primitive as usize]).collect();
}

/// The low ten bits of each coordinate, interleaved.
fn morton_code(cell: UVec3) -> u32 {
    let mut bits = cell & 0x3FF;
    for (shift, mask) in [(16_u32, 0x0300_00FF), (8, 0x0300_F00F), (4, 0x030C_30C3), (2, 0x0924_9249)] {
        bits = (bits | bits << shift) & mask;
    }
    bits.x | bits.y << 1 | bits.z << 2
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The primitives of each meshlet, in the mesh's indices.
    fn split(positions: &[Vec3], primitives: &[Primitive]) -> Vec<Vec<Primitive>> {
        let mut primitives = primitives.to_vec();
        sort_in_morton_order(positions, &mut primitives);
        let mut meshlets = Vec::new();
        Partitioner::new(positions.len()).split_compactly(&primitives, |meshlet| {
            assert!(meshlet.vertices.len() <= CLUSTER_VERTICES);
            let to_mesh = |corners: &[u8; 3]| corners.map(|corner| meshlet.vertices[usize::from(corner)]);
            meshlets.push(meshlet.primitives.iter().map(to_mesh).collect());
        });
        meshlets
    }

    fn sorted(mut primitives: Vec<Primitive>) -> Vec<Primitive> {
        primitives.sort_unstable();
        primitives
    }

    #[test]
    fn a_grid_is_split_into_full_meshlets_that_hold_each_triangle_once() {
        let positions: Vec<_> = (0..101 * 101).map(|i| Vec3::new((i % 101) as f32, (i / 101) as f32, 0.0)).collect();
        let cells = (0..100 * 100).map(|cell| cell / 100 * 101 + cell % 100);
        let triangles: Vec<_> = cells.flat_map(|i| [[i, i + 1, i + 102], [i, i + 102, i + 101]]).collect();
        let meshlets = split(&positions, &triangles);
        assert!(triangles.len() / meshlets.len() >= 70, "{} meshlets", meshlets.len());
        assert_eq!(sorted(meshlets.concat()), sorted(triangles));
    }

    #[test]
    fn a_vast_fan_loses_no_triangle() {
        let on_circle = |angle: f32| Vec3::new(libm::sinf(angle), libm::cosf(angle), 0.0);
        let positions: Vec<_> = (0..200_002).map(|i| on_circle(i as f32)).collect();
        let fan: Vec<_> = (1..=200_000).map(|i| [0, i, i + 1]).collect();
        assert_eq!(sorted(split(&positions, &fan).concat()), fan);
    }
}
