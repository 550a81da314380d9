//! Morphing and skinning clusters, sixteen vertices at a time, into a copy that a renderer keeps.
//!
//! The copy is an ordinary [`ClusteredMesh`], so the passes that read it know nothing of deformation. Each frame
//! overwrites its positions, normals, tangents and bounds; its other attributes and its indices stay.

use std::mem;
use std::sync::{Arc, Mutex};

use fearless_simd::{f32x16, prelude::*};
use fearless_simd_macros::simd;
use glam::{Affine3A, Vec3};
use rastrum_pool::lock;
use rastrum_raster::simd::Lanes;
use rastrum_scene::{Bounds, Deformation};

use crate::math::sphere::Sphere;
use crate::math::vector::Vec3x16;
use crate::prepare::cluster::layout::{Cluster, ClusteredMesh, NORMAL, POSITION};
use crate::prepare::cluster::refit::{ClusterPositions, Extent};
use crate::prepare::cluster::rigged::{ChunkJoint, RiggedClusters};

/// How many clusters a thread deforms at a time. Fewer are not worth waking it for.
pub(crate) const CLUSTERS_PER_JOB: usize = 32;

/// The clusters of one node's mesh in their present shape. Its memory is reused from frame to frame.
#[derive(Default)]
pub(crate) struct DeformedClusters {
    /// What `mesh` is a copy of.
    source: Option<Arc<RiggedClusters>>,
    /// Shared with a frame's passes, and with nobody while it is deformed.
    mesh: Arc<ClusteredMesh>,
    /// Of the clusters that have been deformed so far.
    extent: Mutex<Extent>,
}

/// What encloses a whole mesh.
pub(crate) struct BoundingVolumes {
    pub sphere: Sphere,
    pub bounds: Bounds,
}

/// A run of consecutive clusters to deform.
pub(crate) struct DeformJob<'a> {
    source: &'a RiggedClusters,
    deformation: &'a Deformation,
    /// The index of the first of `clusters` in the mesh.
    first_cluster: usize,
    clusters: &'a mut [Cluster],
    /// The chunks of `clusters`.
    vectors: &'a mut [Lanes<f32>],
    extent: &'a Mutex<Extent>,
}

/// The clusters of a mesh that no job has taken yet.
pub(crate) struct DeformJobs<'a>(DeformJob<'a>);

impl DeformedClusters {
    /// Starts on a new shape of `source`.
    pub fn begin(&mut self, source: &Arc<RiggedClusters>) {
        if !self.source.as_ref().is_some_and(|last| Arc::ptr_eq(last, source)) {
            unshared(&mut self.mesh).copy_from(&source.rest);
            self.source = Some(Arc::clone(source));
        }
        self.extent = Mutex::default();
    }

    /// The work between [`begin`](Self::begin) and [`finish`](Self::finish), which threads may do in any order.
    pub fn jobs<'a>(&'a mut self, deformation: &'a Deformation) -> Option<DeformJobs<'a>> {
        let source = self.source.as_deref()?;
        let ClusteredMesh { clusters, vectors, .. } = unshared(&mut self.mesh);
        Some(DeformJobs(DeformJob { source, deformation, first_cluster: 0, clusters, vectors, extent: &self.extent }))
    }

    /// Refits the parts' bounding spheres, and bounds the whole mesh. `None` if a vertex is not finite, since its
    /// primitives must then be left out.
    #[simd]
    pub fn finish<S: Simd>(&mut self, simd: S) -> Option<BoundingVolumes> {
        let extent = *lock(&self.extent);
        if !extent.is_finite() {
            return None;
        }
        let mesh = unshared(&mut self.mesh);
        for part in &mut mesh.parts {
            part.sphere = Sphere::around(mesh.clusters[part.clusters.clone()].iter().map(|cluster| cluster.sphere));
        }

        // Depth ranges and shadow maps are fitted to this sphere, so it is as tight as a still mesh's.
        let mut sphere = Sphere { centre: extent.centre(), radius: 0.0 };
        let mut positions = ClusterPositions::default();
        for cluster in &mesh.clusters {
            let distance = (cluster.sphere.centre - sphere.centre).as_dvec3().length() as f32;
            if distance + cluster.sphere.radius > sphere.radius {
                positions.clear();
                for chunk in 0..cluster.chunk_count() {
                    positions.push(mesh.chunk(simd, cluster, chunk).position());
                }
                sphere.radius = sphere.radius.max(positions.sphere(simd, extent).radius);
            }
        }
        Some(BoundingVolumes { sphere, bounds: extent.bounds() })
    }

    pub fn mesh(&self) -> &Arc<ClusteredMesh> {
        &self.mesh
    }
}

fn unshared(mesh: &mut Arc<ClusteredMesh>) -> &mut ClusteredMesh {
    Arc::get_mut(mesh).expect("the last shape's bound mesh is dropped before the next is begun")
}

impl<'a> DeformJob<'a> {
    /// Deforms the clusters, and refits their bounding spheres and normal cones.
    #[simd]
    pub fn run<S: Simd>(self, simd: S) {
        let source = self.source;
        let attributes = source.rest.attributes;
        let stride = attributes.stride();
        let mut positions = ClusterPositions::default();
        let mut job_extent = Extent::default();
        let mut vectors = self.vectors;

        for (cluster, index) in self.clusters.iter_mut().zip(self.first_cluster..) {
            let (own_vectors, later_vectors) = vectors.split_at_mut(cluster.chunk_count() * stride);
            vectors = later_vectors;
            let first_chunk = cluster.first_vector as usize / stride;

            positions.clear();
            for (chunk, rows) in own_vectors.chunks_exact_mut(stride).enumerate() {
                let rest = source.rest.chunk(simd, cluster, chunk);
                let mut vertices = Vertices { position: rest.position(), normal: rest.normal(), tangent: None };
                if attributes.has_tangents {
                    let [x, y, z, handedness] = rest.tangent();
                    vertices.tangent = Some(Tangent { direction: Vec3x16::new([x, y, z]), handedness });
                }
                vertices.deform(source, first_chunk + chunk, self.deformation);
                store(&mut rows[POSITION..], vertices.position);
                store(&mut rows[NORMAL..], vertices.normal);
                if let Some(tangent) = vertices.tangent {
                    let rows = &mut rows[attributes.tangent_start()..];
                    store(rows, tangent.direction);
                    rows[3] = tangent.handedness.into();
                }
                positions.push(vertices.position);
            }

            let extent = positions.extent(simd);
            job_extent = job_extent.union(extent);
            if !extent.is_finite() {
                break;
            }
            cluster.sphere = positions.sphere(simd, extent);
            let triangles = &source.triangles[source.triangle_ranges[index].clone()];
            cluster.normal_cone = positions.normal_cone(simd, triangles, extent);

            let flat_faces = source.flat_faces.get(first_chunk..).unwrap_or_default();
            for (rows, faces) in own_vectors.chunks_exact_mut(stride).zip(flat_faces) {
                // In each lane one of the two is zero.
                let normal = load(simd, &rows[NORMAL..]) + positions.face_normals(simd, faces, extent);
                store(&mut rows[NORMAL..], normal);
            }
        }
        let mut extent = lock(self.extent);
        *extent = extent.union(job_extent);
    }

    /// Keeps the first `count` clusters, and returns a job for the rest.
    fn split_off(&mut self, count: usize) -> Self {
        let (kept_clusters, clusters) = mem::take(&mut self.clusters).split_at_mut(count);
        let kept_len = match (kept_clusters.first(), clusters.first()) {
            (None, _) => 0,
            (Some(_), None) => self.vectors.len(),
            (Some(first), Some(next)) => (next.first_vector - first.first_vector) as usize,
        };
        let (kept_vectors, vectors) = mem::take(&mut self.vectors).split_at_mut(kept_len);
        self.clusters = kept_clusters;
        self.vectors = kept_vectors;
        Self { first_cluster: self.first_cluster + count, clusters, vectors, ..*self }
    }
}

impl<'a> Iterator for DeformJobs<'a> {
    type Item = DeformJob<'a>;

    fn next(&mut self) -> Option<Self::Item> {
        let left = self.0.clusters.len();
        (left > 0).then(|| {
            let rest = self.0.split_off(left.min(CLUSTERS_PER_JOB));
            mem::replace(&mut self.0, rest)
        })
    }
}

impl DoubleEndedIterator for DeformJobs<'_> {
    fn next_back(&mut self) -> Option<Self::Item> {
        let left = self.0.clusters.len();
        (left > 0).then(|| self.0.split_off(left.saturating_sub(CLUSTERS_PER_JOB)))
    }
}

/// The attributes of a chunk that deformation changes.
struct Vertices<S: Simd> {
    position: Vec3x16<S>,
    normal: Vec3x16<S>,
    tangent: Option<Tangent<S>>,
}

struct Tangent<S: Simd> {
    direction: Vec3x16<S>,
    /// 1 or -1.
    handedness: f32x16<S>,
}

impl<S: Simd> Vertices<S> {
    /// Morphs and then skins these vertices, which are the mesh's chunk with this index, at rest.
    #[inline(always)]
    fn deform(&mut self, source: &RiggedClusters, chunk: usize, deformation: &Deformation) {
        let simd = self.position.simd();
        let rig = &source.chunks[chunk];
        for morph in &source.morphs[rig.morphs.clone()] {
            if let Some(&weight) = deformation.weights.get(morph.target)
                && weight != 0.0
            {
                let weight = f32x16::splat(simd, weight);
                self.position = self.position + load(simd, &morph.position) * weight;
                self.normal = self.normal + load(simd, &morph.normal) * weight;
            }
        }
        if !rig.joints.is_empty() {
            let matrix = BlendedMatrix::new(simd, &source.joints[rig.joints.clone()], &deformation.joint_matrices);
            self.position = matrix.transform_point(self.position);
            let handedness = matrix.handedness();
            self.normal = matrix.transform_by_cofactors(self.normal) * handedness;
            if let Some(tangent) = &mut self.tangent {
                tangent.direction = matrix.transform_vector(tangent.direction);
                tangent.handedness *= handedness;
            }
        }
        self.normal = self.normal.normalized();
        if let Some(Tangent { direction, .. }) = &mut self.tangent {
            // Morph targets hold no tangents, so one step of Gram-Schmidt turns them with the normals.
            *direction = (*direction - self.normal * self.normal.dot(*direction)).normalized();
        }
    }
}

/// The weighted sum of joint matrices that moves each lane's vertex.
struct BlendedMatrix<S: Simd> {
    x_axis: Vec3x16<S>,
    y_axis: Vec3x16<S>,
    z_axis: Vec3x16<S>,
    translation: Vec3x16<S>,
}

impl<S: Simd> BlendedMatrix<S> {
    #[inline(always)]
    fn new(simd: S, joints: &[ChunkJoint], matrices: &[Affine3A]) -> Self {
        let zero = Vec3x16::splat(simd, Vec3::ZERO);
        let mut sum = Self { x_axis: zero, y_axis: zero, z_axis: zero, translation: zero };
        for row in joints {
            let Affine3A { matrix3, translation } = matrices[row.joint];
            let weights = row.weights.load(simd);
            sum.x_axis = sum.x_axis + Vec3x16::splat(simd, matrix3.x_axis.into()) * weights;
            sum.y_axis = sum.y_axis + Vec3x16::splat(simd, matrix3.y_axis.into()) * weights;
            sum.z_axis = sum.z_axis + Vec3x16::splat(simd, matrix3.z_axis.into()) * weights;
            sum.translation = sum.translation + Vec3x16::splat(simd, translation.into()) * weights;
        }
        sum
    }

    #[inline(always)]
    fn transform_point(&self, point: Vec3x16<S>) -> Vec3x16<S> {
        self.transform_vector(point) + self.translation
    }

    #[inline(always)]
    fn transform_vector(&self, vector: Vec3x16<S>) -> Vec3x16<S> {
        self.x_axis * vector.x + self.y_axis * vector.y + self.z_axis * vector.z
    }

    /// Times the [`handedness`](Self::handedness), this lies along the inverse transpose times `normal`. Even a matrix
    /// that flattens has cofactors.
    #[inline(always)]
    fn transform_by_cofactors(&self, normal: Vec3x16<S>) -> Vec3x16<S> {
        let Self { x_axis, y_axis, z_axis, .. } = *self;
        y_axis.cross(z_axis) * normal.x + z_axis.cross(x_axis) * normal.y + x_axis.cross(y_axis) * normal.z
    }

    /// -1 where the matrix mirrors, and otherwise 1.
    #[inline(always)]
    fn handedness(&self) -> f32x16<S> {
        let Self { x_axis, y_axis, z_axis, .. } = *self;
        let greatest_volume = (x_axis.dot(x_axis) * y_axis.dot(y_axis) * z_axis.dot(z_axis)).sqrt();
        let is_mirrored = x_axis.dot(y_axis.cross(z_axis)).simd_lt(greatest_volume * -Deformation::FLATNESS);
        let one = f32x16::splat(x_axis.simd(), 1.0);
        is_mirrored.select(-one, one)
    }
}

#[inline(always)]
fn load<S: Simd>(simd: S, rows: &[Lanes<f32>]) -> Vec3x16<S> {
    Vec3x16::new([rows[0].load(simd), rows[1].load(simd), rows[2].load(simd)])
}

#[inline(always)]
fn store<S: Simd>(rows: &mut [Lanes<f32>], vector: Vec3x16<S>) {
    for (row, component) in rows.iter_mut().zip(vector.to_array()) {
        *row = component.into();
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};
    use glam::{DAffine3, Vec2, Vec4};
    use rastrum_scene::{Asset, Deformer, Material, Mesh, Pbr, Scene, Skin};

    use super::*;
    use crate::prepare::cluster::variant::MeshVariant;
    use crate::prepare::materials::MaterialLibrary;

    /// The tangent of a triangle whose u rises along +x and whose normal is +z, once its one joint has moved it.
    fn skinned_tangent(joint: Affine3A) -> Vec4 {
        let mut mesh = Mesh {
            positions: vec![Vec3::ZERO, Vec3::X, Vec3::Y],
            normals: vec![Vec3::Z; 3],
            uvs: vec![Vec2::Y, Vec2::ONE, Vec2::ZERO],
            ..Mesh::default()
        };
        mesh.polygons.push(&[0, 1, 2], 0);
        let mesh = Asset::new(mesh);
        let brushed = Material { pbr: Some(Pbr { anisotropy: 1.0, ..Pbr::PLAIN }), ..Material::default() };
        let library = MaterialLibrary::new(Scene { materials: vec![brushed], ..Scene::default() });
        let skin = Skin { joints: [(0, DAffine3::IDENTITY)].into(), influences: [vec![[(0, 0.25); 4]; 3]].into() };
        let rig = Deformer { targets: [].into(), weights: Vec::new(), skin: Some(skin) }.rig();

        let mut clusters = DeformedClusters::default();
        clusters.begin(RiggedClusters::of(&mesh, &library, &rig, MeshVariant::Smooth, None).unwrap());
        let deformation = Deformation { weights: Vec::new(), joint_matrices: vec![joint; 2] };
        for job in clusters.jobs(&deformation).unwrap() {
            dispatch!(Level::new(), simd => job.run(simd));
        }
        let deformed = clusters.mesh();
        Vec4::from_array(std::array::from_fn(|axis| deformed.vectors[deformed.attributes.tangent_start() + axis][0]))
    }

    #[test]
    fn joints_turn_and_mirror_tangents() {
        let turned = skinned_tangent(Affine3A::from_rotation_z(std::f32::consts::FRAC_PI_2));
        assert!(turned.abs_diff_eq(Vec4::new(0.0, 1.0, 0.0, 1.0), 1e-6), "{turned}");
        let mirrored = skinned_tangent(Affine3A::from_scale(Vec3::new(-3.0, 1.0, 1.0)));
        assert!(mirrored.abs_diff_eq(Vec4::new(-1.0, 0.0, 0.0, -1.0), 1e-6), "{mirrored}");
    }
}
