//! Splitting a list of primitives into meshlets of at most 64 vertices.
//!
//! A compact meshlet shares each vertex among more triangles, lands in fewer tiles, and has a narrow normal cone, so
//! that it can be culled whole. Meshlets therefore grow breadth first over shared vertices, from seeds in Morton order.

use rastrum_raster::bin::CLUSTER_VERTICES;
use rastrum_raster::tile::VisibilityBuffer;
use rastrum_scene::Numbering;

use crate::prepare::cluster::primitives::Primitive;

/// Eight full packets of triangles, which a closed surface of 64 vertices does not reach.
pub(super) const MAX_PRIMITIVES: usize = VisibilityBuffer::MAX_CLUSTER_TRIANGLES;

/// So many primitives fit one meshlet even if they share no vertex.
pub(super) const ALWAYS_FIT: usize = CLUSTER_VERTICES / 3;

/// The local index of a vertex that is not in the meshlet.
const ABSENT: u8 = u8::MAX;

/// Ends a list of corners, by naming a primitive that no slab has.
const NO_CORNER: u16 = u16::MAX;

/// The topology of one cluster.
#[derive(Clone, Default)]
pub(super) struct Meshlet {
    /// Indices into the mesh's vertices.
    pub vertices: Vec<u32>,
    /// Indices into `vertices`. A line or a point repeats its last one.
    pub primitives: Vec<[u8; 3]>,
}

/// Splits one slab of primitives after another. It numbers a slab's vertices afresh, so its tables stay in the cache.
#[derive(Default)]
pub(super) struct Partitioner {
    /// From the mesh's vertices to the slab's.
    numbering: Numbering<u32>,
    primitives: Vec<SlabPrimitive>,
    /// For each vertex of the slab, the head of a linked list of the corners that use it. A corner is four times its
    /// primitive plus 0 to 2.
    last_corners: Vec<u16>,
    /// For each vertex of the slab, its index in the meshlet that is being filled, or [`ABSENT`].
    local_indices: Vec<u8>,
    meshlet: Meshlet,
}

struct SlabPrimitive {
    vertices: [u16; 3],
    /// For each corner, the next in its vertex's list.
    previous_corners: [u16; 3],
    is_taken: bool,
}

impl Partitioner {
    /// Takes the slab that is to be split next, which has at most a third of [`Numbering::MAX_KEYS`] primitives.
    pub fn load(&mut self, primitives: &[Primitive]) {
        let corner_count = 3 * primitives.len();
        self.numbering.reset(corner_count);
        self.primitives.clear();
        self.primitives.extend(primitives.iter().map(|&[a, b, c]| SlabPrimitive {
            vertices: [self.numbering.number(a), self.numbering.number(b), self.numbering.number(c)],
            previous_corners: [NO_CORNER; 3],
            is_taken: false,
        }));
        self.local_indices.resize(self.vertex_count(), ABSENT);
    }

    /// How many different vertices the slab has.
    pub fn vertex_count(&self) -> usize {
        self.numbering.keys().len()
    }

    /// Splits the slab without changing its order.
    pub fn split_in_order(&mut self, emit: &mut dyn FnMut(&Meshlet)) {
        let mut filling = Filling::new();
        for index in 0..self.primitives.len() {
            let vertices = self.primitives[index].vertices;
            if !filling.try_add(vertices, &mut self.local_indices) {
                self.flush(&mut filling, emit);
                filling.try_add(vertices, &mut self.local_indices);
            }
        }
        self.flush(&mut filling, emit);
    }

    /// Splits the slab, which should be in Morton order, into compact meshlets.
    pub fn split_compactly(&mut self, emit: &mut dyn FnMut(&Meshlet)) {
        if self.primitives.len() <= ALWAYS_FIT {
            return self.split_in_order(emit);
        }
        self.link_corners();
        let mut filling = Filling::new();
        for seed in 0..self.primitives.len() {
            if std::mem::replace(&mut self.primitives[seed].is_taken, true) {
                continue;
            }
            let vertices = self.primitives[seed].vertices;
            if !filling.try_add(vertices, &mut self.local_indices) {
                self.flush(&mut filling, emit);
                filling.try_add(vertices, &mut self.local_indices);
            }
            self.grow(&mut filling);
        }
        self.flush(&mut filling, emit);
    }

    fn link_corners(&mut self) {
        self.last_corners.clear();
        self.last_corners.resize(self.vertex_count(), NO_CORNER);
        for (index, primitive) in self.primitives.iter_mut().enumerate() {
            for corner in 0..3 {
                let last = &mut self.last_corners[usize::from(primitive.vertices[corner])];
                primitive.previous_corners[corner] = std::mem::replace(last, (4 * index + corner) as u16);
            }
        }
    }

    /// Adds the primitives that share a vertex with the meshlet, breadth first, for as long as they fit.
    #[inline]
    fn grow(&mut self, filling: &mut Filling) {
        let local_indices = &mut self.local_indices[..];
        let primitives = &mut self.primitives[..];
        while filling.frontier < filling.vertex_count {
            let last_corner = &mut self.last_corners[usize::from(filling.vertices[filling.frontier])];
            filling.frontier += 1;
            // Unlinking what is taken, and stopping at the first misfit, keeps the work on a vast fan linear.
            let mut corner = usize::from(*last_corner);
            while let Some(neighbour) = primitives.get_mut(corner / 4) {
                if !neighbour.is_taken && !filling.try_add(neighbour.vertices, local_indices) {
                    break;
                }
                neighbour.is_taken = true;
                corner = neighbour.previous_corners[corner % 4].into();
            }
            *last_corner = corner as u16;
        }
    }

    /// Emits the meshlet, unless it is empty, and begins another.
    fn flush(&mut self, filling: &mut Filling, emit: &mut dyn FnMut(&Meshlet)) {
        let Meshlet { vertices, primitives } = &mut self.meshlet;
        let in_mesh = self.numbering.keys();
        vertices.clear();
        vertices.extend(filling.vertices[..filling.vertex_count].iter().map(|&vertex| {
            self.local_indices[usize::from(vertex)] = ABSENT;
            in_mesh[usize::from(vertex)]
        }));
        primitives.clear();
        primitives.extend_from_slice(&filling.primitives[..filling.primitive_count]);
        if !primitives.is_empty() {
            emit(&self.meshlet);
        }
        *filling = Filling::new();
    }
}

/// A meshlet that is being filled.
struct Filling {
    /// The slab's vertices, with room for one that is written and not kept.
    vertices: [u16; CLUSTER_VERTICES + 1],
    vertex_count: usize,
    primitives: [[u8; 3]; MAX_PRIMITIVES],
    primitive_count: usize,
    /// The vertices before this index have had their neighbours tried.
    frontier: usize,
}

impl Filling {
    fn new() -> Self {
        Self { vertices: [0; _], vertex_count: 0, primitives: [[0; 3]; _], primitive_count: 0, frontier: 0 }
    }

    /// Adds the primitive that has these `vertices`, and returns true, if it fits.
    #[inline(always)]
    fn try_add(&mut self, vertices: [u16; 3], local_indices: &mut [u8]) -> bool {
        let mut count = self.vertex_count;
        let is_new = |vertex: u16| usize::from(local_indices[usize::from(vertex)] == ABSENT);
        let new_vertices = is_new(vertices[0]) + is_new(vertices[1]) + is_new(vertices[2]);
        if count + new_vertices > CLUSTER_VERTICES || self.primitive_count >= MAX_PRIMITIVES {
            return false;
        }
        for (corner, vertex) in self.primitives[self.primitive_count].iter_mut().zip(vertices) {
            // A branch on whether the vertex is new would be mispredicted, so it is written and then perhaps kept.
            let local_index = &mut local_indices[usize::from(vertex)];
            let was_absent = *local_index == ABSENT;
            *corner = (*local_index).min(count as u8);
            *local_index = *corner;
            self.vertices[count] = vertex;
            count += usize::from(was_absent);
        }
        self.vertex_count = count;
        self.primitive_count += 1;
        true
    }
}

#[cfg(test)]
mod tests {
    use glam::Vec3;
    use rastrum_pool::ThreadPool;
    use rastrum_scene::Mesh;

    use super::*;
    use crate::prepare::cluster::build::SLAB_PRIMITIVES;
    use crate::prepare::cluster::morton::morton_order;
    use crate::prepare::cluster::shaded::ShadedMesh;

    /// The primitives of each meshlet, in the mesh's indices.
    fn split(positions: &[Vec3], primitives: &[Primitive]) -> Vec<Vec<Primitive>> {
        let mesh = Mesh { positions: positions.to_vec(), ..Mesh::default() };
        let order = morton_order(&ShadedMesh::new(&mesh, None), primitives, &ThreadPool::new(1));
        let mut partitioner = Partitioner::default();
        let mut meshlets = Vec::new();
        for slab in order.chunks(SLAB_PRIMITIVES) {
            partitioner.load(&slab.iter().map(|&index| primitives[index as usize]).collect::<Vec<_>>());
            partitioner.split_compactly(&mut |meshlet| {
                assert!(meshlet.vertices.len() <= CLUSTER_VERTICES);
                let to_mesh = |corners: &[u8; 3]| corners.map(|corner| meshlet.vertices[usize::from(corner)]);
                meshlets.push(meshlet.primitives.iter().map(to_mesh).collect());
            });
        }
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
