//! A mesh laid out for drawing: parts of one material, made of clusters that are culled and transformed whole.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::sync::Mutex;

use fearless_simd::{f32x16, prelude::*};
use glam::{Affine2, Vec3, Vec3A};
use rastrum_raster::{Crew, Group, LANES, Lanes, Shape, lock, prefetch};
use rastrum_scene::{Alpha, Mesh, Polygons, Smoothing, Triangulator};

use crate::partition::{Partitioner, Piece, sort_in_z_order};
use crate::sphere::Sphere;
use crate::vector::Vec3x16;
use crate::{Shading, Stage};

/// How many primitives are cut up together. Slabs let threads share a large mesh, and keep its lists in the cache.
pub(crate) const SLAB: usize = 1 << 13;

/// Which primitives and normals a mesh is drawn with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    /// Its polygons, with the file's normals or smooth ones.
    Smooth,
    /// Its polygons, each with its own plane's normal.
    Faceted,
    /// The edges of its polygons.
    Wire,
    /// The first two, with their edges over them.
    SmoothWithEdges,
    FacetedWithEdges,
}

impl Form {
    pub fn new(shading: Option<Shading>, has_edges: bool) -> Self {
        match (shading, has_edges) {
            (Some(Shading::Wire), _) => Self::Wire,
            (Some(Shading::Flat), false) => Self::Faceted,
            (Some(Shading::Flat), true) => Self::FacetedWithEdges,
            (_, false) => Self::Smooth,
            (_, true) => Self::SmoothWithEdges,
        }
    }
}

/// The primitives of one shape and material.
pub(crate) struct Part {
    pub material: usize,
    pub shape: Shape,
    pub clusters: Range<usize>,
    pub sphere: Sphere,
}

/// Up to 64 vertices and the primitives between them.
pub(crate) struct Cluster {
    pub sphere: Sphere,
    /// The middle of its faces' normals.
    axis: Vec3,
    /// The sine of the widest angle between a normal and the axis; above 1 if that is a right angle or more.
    spread: f32,
    first_vector: u32,
    /// Vertices, in sixteens.
    pub quarters: u8,
    groups: Range<u32>,
}

impl Cluster {
    /// Whether `eye`, in the mesh's space, is certainly behind all of its faces.
    pub fn faces_away_from(&self, eye: Vec3) -> bool {
        let sight = self.sphere.centre - eye;
        sight.dot(self.axis) > self.spread * sight.length() + self.sphere.radius && self.spread < 1.0
    }
}

pub(crate) struct ClusteredMesh {
    pub parts: Vec<Part>,
    pub clusters: Vec<Cluster>,
    pub has_uvs: bool,
    pub has_second_uvs: bool,
    pub has_colors: bool,
    /// For each sixteen vertices: position, normal, then each set of texture coordinates and colour if the mesh has them.
    vectors: Vec<Lanes<f32>>,
    groups: Vec<Group>,
}

/// Sixteen vertices of a cluster. The last of a cluster is repeated to fill them.
#[derive(Clone, Copy)]
pub(crate) struct Vertices<'a, S> {
    simd: S,
    vectors: &'a [Lanes<f32>],
}

impl<S: Simd> Vertices<'_, S> {
    #[inline(always)]
    pub fn position(self) -> Vec3x16<S> {
        Vec3x16(self.load(0))
    }

    #[inline(always)]
    pub fn normal(self) -> Vec3x16<S> {
        Vec3x16(self.load(3))
    }

    /// Texture coordinates after `map`, only for a mesh that has them.
    #[inline(always)]
    pub fn mapped_uv(self, map: &Affine2, is_second: bool) -> [f32x16<S>; 2] {
        let ([u, v], [a, b, c, d, e, f]) = (self.load(if is_second { 8 } else { 6 }), map.to_cols_array());
        [u * a + v * c + e, u * b + v * d + f]
    }

    /// Only for a mesh that has them.
    #[inline(always)]
    pub fn color(self) -> [f32x16<S>; 4] {
        self.load(self.vectors.len() - 4)
    }

    #[inline(always)]
    fn load<const N: usize>(self, first: usize) -> [f32x16<S>; N] {
        let mut values = [f32x16::splat(self.simd, 0.0); N];
        for (value, vector) in values.iter_mut().zip(&self.vectors[first..first + N]) {
            *value = vector.load(self.simd);
        }
        values
    }
}

impl ClusteredMesh {
    /// The result is the same with or without a `crew`.
    pub fn new(mesh: &Mesh, stage: &Stage, form: Form, crew: Option<&mut Crew>) -> Self {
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
        Self::cut(&shaped, stage, crew)
    }

    #[inline(always)]
    pub fn vertices<S: Simd>(&self, simd: S, cluster: &Cluster, quarter: usize) -> Vertices<'_, S> {
        let stride = self.stride();
        Vertices { simd, vectors: &self.vectors[cluster.first_vector as usize + quarter * stride..][..stride] }
    }

    #[inline(always)]
    pub fn prefetch<S: Simd>(&self, simd: S, cluster: &Cluster) {
        prefetch(simd, &self.vectors[cluster.first_vector as usize..][..usize::from(cluster.quarters) * self.stride()]);
        prefetch(simd, self.groups(cluster));
    }

    /// The vectors of sixteen vertices.
    fn stride(&self) -> usize {
        6 + 2 * (usize::from(self.has_uvs) + usize::from(self.has_second_uvs)) + 4 * usize::from(self.has_colors)
    }

    pub fn groups(&self, cluster: &Cluster) -> &[Group] {
        &self.groups[cluster.groups.start as usize..cluster.groups.end as usize]
    }

    fn empty(mesh: &Mesh) -> Self {
        let (has_uvs, has_colors) = (!mesh.uvs.is_empty(), !mesh.colors.is_empty());
        let has_second_uvs = has_uvs && !mesh.second_uvs.is_empty();
        Self { parts: vec![], clusters: vec![], has_uvs, has_second_uvs, has_colors, vectors: vec![], groups: vec![] }
    }

    fn cut(mesh: &Mesh, stage: &Stage, mut crew: Option<&mut Crew>) -> Self {
        let mut built = Self::empty(mesh);
        let partitioners = Mutex::new(Vec::new());
        for ((material, shape), mut primitives) in primitives_by_part(mesh) {
            let (first, keeps_order) = (built.clusters.len(), stage.material(material).alpha == Alpha::Blend);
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
            if let Some(crew) = crew.as_deref_mut().filter(|_| slabs.len() > 1) {
                let mut shares: Vec<_> = slabs.clone().map(|_| Self::empty(mesh)).collect();
                crew.for_each(shares.iter_mut().zip(slabs), |_, (share, slab)| add_slab(share, slab));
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

    fn add_cluster(&mut self, mesh: &Mesh, shape: Shape, piece: &Piece) {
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
            Group::append(&mut self.groups, first_group, &corners[..shape.corners()]);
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
type PartKey = (usize, Shape);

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
        let key = (polygon.material as usize, Shape::with_corners(corners.len()));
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
