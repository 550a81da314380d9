//! From a mesh to its clusters.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};
use std::sync::Mutex;

use glam::{Vec3, Vec3A};
use rastrum_pool::{ThreadPool, lock};
use rastrum_raster::bin::{IndexPacket, Topology};
use rastrum_raster::simd::{LANES, Lanes};
use rastrum_scene::{AlphaMode, Mesh, Polygons, Smoothing, Triangulator};

use super::partition::{Partitioner, Piece, sort_in_z_order};
use super::{Cluster, ClusteredMesh, Form, Part};
use crate::Stage;
use crate::sphere::Sphere;

/// How many primitives are cut up together. Slabs let threads share a large mesh, and keep its lists in the cache.
pub(crate) const SLAB: usize = 1 << 13;

impl ClusteredMesh {
    /// The result is the same with or without a `pool`.
    pub fn new(mesh: &Mesh, stage: &Stage, form: Form, pool: Option<&ThreadPool>) -> Self {
        let edges_of = |material| edges(&mesh.polygons, material);
        let mut shaped = match form {
            Form::Smooth | Form::SmoothWithEdges => mesh.with_normals(),
            Form::Faceted | Form::FacetedWithEdges => Cow::Owned(
                Mesh { normals: Vec::new(), smoothing: Smoothing::Flat, ..mesh.clone() }.with_normals().into_owned(),
            ),
            Form::Wire => Cow::Owned(Mesh { polygons: edges_of(None), ..mesh.clone() }),
        };
        if matches!(form, Form::SmoothWithEdges | Form::FacetedWithEdges) {
            let lines = edges_of(Some(stage.edge_material()));
            lines
                .iter()
                .filter(|line| line.corners.len() == 2)
                .for_each(|line| shaped.to_mut().polygons.push(line.corners, line.material));
        }
        Self::cut(&shaped, stage, pool)
    }

    fn empty(mesh: &Mesh) -> Self {
        let (has_uvs, has_colors) = (!mesh.uvs.is_empty(), !mesh.colors.is_empty());
        let has_second_uvs = has_uvs && !mesh.second_uvs.is_empty();
        Self { parts: vec![], clusters: vec![], has_uvs, has_second_uvs, has_colors, vectors: vec![], groups: vec![] }
    }

    fn cut(mesh: &Mesh, stage: &Stage, pool: Option<&ThreadPool>) -> Self {
        let mut built = Self::empty(mesh);
        let partitioners = Mutex::new(Vec::new());
        for ((material, shape), mut primitives) in primitives_by_part(mesh) {
            let (first, keeps_order) = (built.clusters.len(), stage.material(material).alpha_mode == AlphaMode::Blend);
            if !keeps_order {
                sort_in_z_order(&mesh.positions, &mut primitives);
            }
            let add_slab = |to: &mut Self, slab: &[[u32; 3]]| {
                // A closed surface has half as many vertices as triangles, and clusters repeat half of those.
                to.vectors.reserve(slab.len() / LANES * to.stride() * 7 / 8);
                let spare = lock(&partitioners).pop();
                let mut partitioner = spare.unwrap_or_else(|| Partitioner::new(mesh.positions.len()));
                let add = |piece: &Piece| to.add_cluster(mesh, shape, piece);
                if keeps_order {
                    partitioner.in_order(slab, add)
                } else {
                    partitioner.compactly(slab, add)
                }
                lock(&partitioners).push(partitioner);
            };
            let slabs = primitives.chunks(SLAB);
            if let Some(pool) = pool.filter(|_| slabs.len() > 1) {
                let mut shares: Vec<_> = slabs.clone().map(|_| Self::empty(mesh)).collect();
                pool.for_each(shares.iter_mut().zip(slabs), |_, (share, slab)| add_slab(share, slab));
                built.append(shares);
            } else {
                slabs.for_each(|slab| add_slab(&mut built, slab));
            }
            let sphere = Sphere::around(built.clusters[first..].iter().map(|cluster| cluster.sphere));
            built.parts.push(Part { material, shape, clusters: first..built.clusters.len(), sphere });
        }
        built
    }

    fn append(&mut self, shares: Vec<Self>) {
        self.vectors.reserve(shares.iter().map(|share| share.vectors.len()).sum());
        for share in shares {
            let (vectors, groups) = (self.vectors.len() as u32, self.groups.len() as u32);
            self.clusters.extend(share.clusters.into_iter().map(|cluster| Cluster {
                first_vector: cluster.first_vector + vectors,
                groups: cluster.groups.start + groups..cluster.groups.end + groups,
                ..cluster
            }));
            self.vectors.extend(share.vectors);
            self.groups.extend(share.groups);
        }
    }

    fn add_cluster(&mut self, mesh: &Mesh, shape: Topology, piece: &Piece) {
        let (first_vector, first_group) = (self.vectors.len() as u32, self.groups.len());
        for sixteen in piece.vertices.chunks(LANES) {
            self.add_vectors(sixteen, |vertex| mesh.positions[vertex].to_array());
            self.add_vectors(sixteen, |vertex| {
                mesh.normals.get(vertex).map_or([0.0; 3], |&normal| Vec3A::from(normal).normalize_or_zero().into())
            });
            if self.has_uvs {
                self.add_vectors(sixteen, |vertex| mesh.uvs[vertex].to_array());
            }
            if self.has_second_uvs {
                self.add_vectors(sixteen, |vertex| mesh.second_uvs[vertex].to_array());
            }
            if self.has_colors {
                self.add_vectors(sixteen, |vertex| mesh.colors[vertex].to_array());
            }
        }
        for corners in &piece.primitives {
            IndexPacket::append(&mut self.groups, first_group, &corners[..shape.vertex_count()]);
        }

        let points = piece.vertices.iter().map(|&vertex| mesh.positions[vertex as usize]);
        let sphere = Sphere::around_points(points);
        let (axis, spread) = normal_cone(mesh, piece, sphere.radius);
        let (quarters, groups) =
            (piece.vertices.len().div_ceil(LANES) as u8, first_group as u32..self.groups.len() as u32);
        self.clusters.push(Cluster { sphere, axis, spread, first_vector, quarters, groups });
    }

    fn add_vectors<const N: usize>(&mut self, vertices: &[u32], value: impl Fn(usize) -> [f32; N]) {
        let mut vectors = [Lanes::default(); N];
        for lane in 0..LANES {
            let components = value(vertices[lane.min(vertices.len() - 1)] as usize);
            vectors.iter_mut().zip(components).for_each(|(vector, component)| vector[lane] = component);
        }
        self.vectors.extend(vectors);
    }
}

/// [`Cluster::axis`] and [`Cluster::spread`] for a piece about `size` across.
fn normal_cone(mesh: &Mesh, piece: &Piece, size: f32) -> (Vec3, f32) {
    let (mut normals, per_size) = (Vec::with_capacity(piece.primitives.len()), size.recip());
    let at = |corner: u8| Vec3A::from(mesh.positions[piece.vertices[usize::from(corner)] as usize]);
    for &[a, b, c] in &piece.primitives {
        normals.extend(((at(b) - at(a)) * per_size).cross((at(c) - at(a)) * per_size).try_normalize());
    }
    let axis = normals.iter().sum::<Vec3A>().normalize_or_zero();
    let least_cosine = normals.iter().map(|normal| normal.dot(axis)).fold(1.0, f32::min);
    // The margin covers rounding, which the square root magnifies for a flat piece.
    (axis.into(), if least_cosine > 0.0 { (1.0 - least_cosine * least_cosine).sqrt() + 0.002 } else { 2.0 })
}

/// What the primitives of a part share: their material and shape.
type PartKey = (usize, Topology);

/// The finite primitives of each material and shape, both in order of appearance.
fn primitives_by_part(mesh: &Mesh) -> Vec<(PartKey, Vec<[u32; 3]>)> {
    let mut parts: Vec<(PartKey, Vec<[u32; 3]>)> = Vec::new();
    let (mut numbers, mut current) = (HashMap::new(), 0);
    let mut triangulator = Triangulator::default();
    let all_are_finite = mesh.positions.iter().all(|position| position.is_finite());
    for polygon in mesh.polygons.iter() {
        let corners = polygon.corners;
        if !all_are_finite && !corners.iter().all(|&corner| mesh.positions[corner as usize].is_finite()) {
            continue;
        }
        let key = (polygon.material as usize, Topology::of_polygon(corners.len()));
        if parts.get(current).is_none_or(|(last_key, _)| *last_key != key) {
            current = *numbers.entry(key).or_insert_with(|| {
                parts.push((key, Vec::with_capacity(if parts.is_empty() { mesh.polygons.len() } else { 0 })));
                parts.len() - 1
            });
        }
        let primitives = &mut parts[current].1;
        if corners.len() <= 3 {
            primitives.push([corners[0], corners[corners.len().min(2) - 1], corners[corners.len() - 1]]);
        } else {
            let triangles = triangulator.triangulate(&mesh.positions, corners);
            primitives.extend(triangles.iter().map(|triangle| triangle.map(|corner| corners[corner as usize])));
        }
    }
    parts
}

/// Each edge once, as a line in `material` or its polygon's; points stay points.
fn edges(polygons: &Polygons, material: Option<u32>) -> Polygons {
    let (mut lines, mut seen) = (Polygons::default(), HashSet::new());
    for polygon in polygons.iter() {
        let corners = polygon.corners;
        for (&from, &to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
            if seen.insert((from.min(to), from.max(to))) {
                lines.push(&[from, to][..corners.len().min(2)], material.unwrap_or(polygon.material));
            }
        }
    }
    lines
}
