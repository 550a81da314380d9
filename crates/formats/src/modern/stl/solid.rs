//! Welding an STL file's separate facets into a mesh.
//!
//! Each thread welds a stretch of the file by itself, in the cache. Facets that are neighbours in a file mostly are so
//! in space, so that leaves little more than the mesh's own vertices to be compared across stretches. Vertices are
//! numbered in the order in which the file first has them, however it is cut.

use std::hash::Hash;
use std::mem;

use glam::{DAffine3, DVec3, Vec3};
use rastrum_pool::ThreadPool;
use rastrum_scene::{Bounds, Content, Mesh, Node, Numbering, Polygons, PositionBits, Scene, first_occurrences};

use crate::model::origin::local_origin;
use crate::model::z_up;

/// The bits of a corner's coordinates, in the file's axes and precision.
pub(super) trait Point: Copy + Default + Hash + Eq + Send + Sync {
    fn coordinates(self) -> DVec3;
}

impl Point for PositionBits {
    fn coordinates(self) -> DVec3 {
        Vec3::from(self).as_dvec3()
    }
}

impl Point for (u64, u64, u64) {
    fn coordinates(self) -> DVec3 {
        DVec3::from_array(<[u64; 3]>::from(self).map(f64::from_bits))
    }
}

/// Welds the corners of a stretch of facets. It starts afresh when its table is full, and so may repeat a point.
#[derive(Default)]
pub(super) struct StretchWelder<P> {
    /// The points that have left the table.
    earlier: Vec<P>,
    numbering: Numbering<P>,
}

impl<P: Point> StretchWelder<P> {
    /// The index of `point` among those that [`take_points`](Self::take_points) returns next.
    #[inline(always)]
    pub fn vertex(&mut self, point: P) -> u32 {
        if self.numbering.is_full() {
            self.empty_table();
        }
        self.earlier.len() as u32 + u32::from(self.numbering.number(point))
    }

    /// Ends a stretch.
    pub fn take_points(&mut self) -> Vec<P> {
        self.empty_table();
        mem::take(&mut self.earlier)
    }

    #[cold]
    fn empty_table(&mut self) {
        self.earlier.extend_from_slice(self.numbering.keys());
        self.numbering.reset(Numbering::<P>::MAX_KEYS);
    }
}

/// Facets that a [`StretchWelder`] has welded.
pub(super) struct Stretch<'a, P> {
    pub points: Vec<P>,
    /// Indices into `points`.
    pub corners: &'a mut [u32],
}

/// A solid's distinct points, in the scene's axes.
pub(super) struct Vertices {
    /// Relative to `origin`.
    positions: Vec<Vec3>,
    origin: DVec3,
}

impl Vertices {
    /// Welds `stretches` to each other, and makes their corners indices into the result.
    pub fn weld<P: Point>(mut stretches: Vec<Stretch<P>>, pool: &ThreadPool) -> Self {
        let in_scene = |point: &P| z_up::point_in(point.coordinates());
        let bounds = pool.map(&stretches, |stretch| Bounds::around(stretch.points.iter().map(in_scene)));
        let origin = local_origin(bounds.into_iter().flatten().reduce(Bounds::union));

        let mut points = Vec::with_capacity(stretches.iter().map(|stretch| stretch.points.len()).sum());
        let mut starts = Vec::with_capacity(stretches.len());
        for stretch in &mut stretches {
            starts.push(points.len());
            points.extend(mem::take(&mut stretch.points));
        }
        let vertices = keep_distinct(&mut points, pool);
        pool.for_each(stretches.into_iter().zip(starts), |_, (stretch, start)| {
            for corner in stretch.corners {
                *corner = vertices[start + *corner as usize];
            }
        });

        // Points of the same size as positions are converted in place.
        let mut positions: Vec<Vec3> = points.into_iter().map(|point| (in_scene(&point) - origin).as_vec3()).collect();
        if positions.len() < positions.capacity() / 2 {
            positions.shrink_to_fit();
        }
        Self { positions, origin }
    }

    /// Adds a mesh and a node to `scene`, unless there are no `polygons`.
    pub fn add_to(self, scene: &mut Scene, name: String, polygons: Polygons) {
        if polygons.is_empty() {
            return;
        }
        let node = Node::new(name, Content::Mesh(scene.meshes.len()));
        scene.nodes.push(Node { transform: DAffine3::from_translation(self.origin), ..node });
        scene.meshes.push(Mesh { positions: self.positions, polygons, ..Mesh::default() }.into());
    }
}

/// Removes each point that equals an earlier one, and returns the new index for each old one.
fn keep_distinct<P: Point>(points: &mut Vec<P>, pool: &ThreadPool) -> Vec<u32> {
    let Some(mut indices) = first_occurrences(pool, points, |&point| point) else {
        return (0..points.len() as u32).collect();
    };
    let mut kept = 0;
    for old in 0..points.len() {
        let first = indices[old] as usize;
        if first == old {
            points[kept] = points[old];
            indices[old] = kept as u32;
            kept += 1;
        } else {
            indices[old] = indices[first];
        }
    }
    points.truncate(kept);
    indices
}
