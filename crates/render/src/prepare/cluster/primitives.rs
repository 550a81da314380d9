//! A mesh's polygons as triangles, lines and points, in a list for each material and topology.

use std::borrow::Cow;
use std::collections::HashMap;
use std::ops::Range;

use rastrum_pool::ThreadPool;
use rastrum_raster::bin::Topology;
use rastrum_scene::Triangulator;

use crate::prepare::cluster::shaded::ShadedMesh;

/// How many polygons a thread triangulates at a time, and how many positions it checks.
const BATCH: usize = 1 << 15;

/// Three indices into a mesh's vertices. A line or a point repeats its last one.
pub(super) type Primitive = [u32; 3];

/// The primitives of one material and topology, before they are clustered.
pub(super) struct PartPrimitives<'a> {
    pub material: u32,
    pub topology: Topology,
    pub primitives: Cow<'a, [Primitive]>,
}

/// The finite primitives of each material and topology, both in order of appearance.
pub(super) fn split_into_parts<'a>(mesh: &ShadedMesh<'a>, pool: &ThreadPool) -> Vec<PartPrimitives<'a>> {
    let polygons = mesh.polygons;
    let positions: Vec<_> = mesh.source.positions.chunks(BATCH).collect();
    let all_are_finite =
        !pool.map(&positions, |batch| batch.iter().all(|position| position.is_finite())).contains(&false);
    if let (true, Some(3), Some(material)) = (all_are_finite, polygons.shared_size(), polygons.shared_material()) {
        let primitives = Cow::Borrowed(polygons.corners().as_chunks().0);
        return vec![PartPrimitives { material, topology: Topology::Triangle, primitives }];
    }

    let starts: Vec<usize> = (0..polygons.len()).step_by(BATCH).collect();
    let batches =
        pool.map(&starts, |&start| triangulate(mesh, start..polygons.len().min(start + BATCH), all_are_finite));
    let mut parts = Parts::<Vec<_>>::default();
    for (material, topology, primitives) in batches.into_iter().flat_map(|batch| batch.list) {
        parts.entry(material, topology).push(primitives);
    }
    let join = |(material, topology, batches): (_, _, Vec<Vec<_>>)| PartPrimitives {
        material,
        topology,
        primitives: batches.concat().into(),
    };
    parts.list.into_iter().map(join).collect()
}

/// The primitives of the polygons that have these `indices`.
fn triangulate(mesh: &ShadedMesh, indices: Range<usize>, all_are_finite: bool) -> Parts<Vec<Primitive>> {
    let mut parts = Parts::<Vec<_>>::default();
    let mut triangulator = Triangulator::default();
    for index in indices {
        let polygon = mesh.polygons.get(index);
        let corners = polygon.corners;
        if !all_are_finite && !corners.iter().all(|&vertex| mesh.position(vertex).is_finite()) {
            continue;
        }
        let primitives = parts.entry(polygon.material, Topology::of_polygon(corners.len()));
        match *corners {
            [a] => primitives.push([a, a, a]),
            [a, b] => primitives.push([a, b, b]),
            [a, b, c] => primitives.push([a, b, c]),
            _ => {
                let triangles =
                    triangulator.triangulate(&mesh.source.positions, mesh.source.polygons.get(index).corners);
                primitives.extend(triangles.iter().map(|triangle| triangle.map(|corner| corners[corner as usize])));
            }
        }
    }
    parts
}

/// A value for each material and topology, in order of appearance.
#[derive(Default)]
struct Parts<T> {
    list: Vec<(u32, Topology, T)>,
    indices: HashMap<(u32, Topology), usize>,
    /// The index that was last asked for. Polygons come in long runs, so few are hashed.
    current: usize,
}

impl<T: Default> Parts<T> {
    #[inline]
    fn entry(&mut self, material: u32, topology: Topology) -> &mut T {
        if self.list.get(self.current).is_none_or(|part| (part.0, part.1) != (material, topology)) {
            self.current = *self.indices.entry((material, topology)).or_insert_with(|| {
                self.list.push((material, topology, T::default()));
                self.list.len() - 1
            });
        }
        &mut self.list[self.current].2
    }
}
