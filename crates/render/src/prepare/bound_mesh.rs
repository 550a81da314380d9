//! A mesh together with the materials that it is drawn in.

use std::sync::{Arc, OnceLock};

use rastrum_pool::ThreadPool;
use rastrum_scene::{Asset, Bounds, Cache, Deformation, Mesh, Rig, Splats};

use crate::math::sphere::Sphere;
use crate::prepare::cluster::build::build_clusters;
use crate::prepare::cluster::cloud::is_large_cloud;
use crate::prepare::cluster::deform::BoundingVolumes;
use crate::prepare::cluster::layout::ClusteredMesh;
use crate::prepare::cluster::variant::MeshVariant;
use crate::prepare::materials::MaterialLibrary;

/// A mesh, bound to the library that its polygons' material indices refer to.
///
/// Clusters are kept with the mesh itself, so binding it again, as to recolour it, does not cluster it again.
pub struct BoundMesh {
    /// At rest, if it is deformed.
    mesh: Asset<Mesh>,
    deformed: Option<DeformedShape>,
    library: Arc<MaterialLibrary>,
    /// Shortcuts into the mesh's cache, which every draw would otherwise search.
    clusters: [OnceLock<Arc<ClusteredMesh>>; MeshVariant::COUNT],
    sphere: OnceLock<Sphere>,
    bounds: OnceLock<Option<Bounds>>,
    /// What looks derive from the mesh and its materials together.
    pub(crate) cache: Cache,
}

/// The shape of a skinned or morphed mesh at one moment.
struct DeformedShape {
    rig: Rig,
    deformation: Deformation,
    /// Made only for a pass that needs more than the clusters that were deformed for the frame.
    mesh: OnceLock<Asset<Mesh>>,
}

impl DeformedShape {
    fn mesh(&self, rest: &Mesh) -> &Asset<Mesh> {
        self.mesh.get_or_init(|| {
            let mut mesh = rest.clone();
            self.deformation.apply(&self.rig, &mut mesh.positions, &mut mesh.normals);
            // The file's tangents suit only the shape at rest.
            mesh.tangents.clear();
            Asset::new(mesh)
        })
    }
}

impl BoundMesh {
    /// Binds `mesh`, whose material indices must all be in `library`.
    pub fn new(mesh: Asset<Mesh>, library: Arc<MaterialLibrary>) -> Self {
        Self {
            mesh,
            deformed: None,
            library,
            clusters: Default::default(),
            sphere: OnceLock::new(),
            bounds: OnceLock::new(),
            cache: Cache::default(),
        }
    }

    /// This mesh, which is at rest, in another shape. Nothing is copied until [`mesh`](Self::mesh) is called.
    pub(super) fn deformed(&self, rig: Rig, deformation: Deformation) -> Self {
        let deformed = Some(DeformedShape { rig, deformation, mesh: OnceLock::new() });
        Self { deformed, ..Self::new(self.mesh.clone(), Arc::clone(&self.library)) }
    }

    /// Whether this is what [`deformed`](Self::deformed) makes of `rest` with these arguments.
    pub(super) fn is_deformed_from(&self, rest: &Self, rig: &Rig, deformation: &Deformation) -> bool {
        let is_same_shape =
            |shape: &DeformedShape| shape.rig.identity() == rig.identity() && shape.deformation == *deformation;
        self.mesh.ptr_eq(&rest.mesh)
            && Arc::ptr_eq(&self.library, &rest.library)
            && self.deformed.as_ref().is_some_and(is_same_shape)
    }

    pub(super) fn deformation(&self) -> Option<&Deformation> {
        self.deformed.as_ref().map(|shape| &shape.deformation)
    }

    pub(super) fn into_deformation(self) -> Option<Deformation> {
        self.deformed.map(|shape| shape.deformation)
    }

    /// Supplies the clusters of one variant and their bounding volumes, so that none is derived from the mesh.
    pub(super) fn set_clusters(
        &mut self,
        variant: MeshVariant,
        clusters: Arc<ClusteredMesh>,
        volumes: BoundingVolumes,
    ) {
        self.clusters[variant as usize] = clusters.into();
        self.sphere = volumes.sphere.into();
        self.bounds = Some(volumes.bounds).into();
    }

    /// The geometry. A deformed mesh is copied and deformed on the first call.
    #[inline]
    pub fn mesh(&self) -> &Asset<Mesh> {
        self.deformed.as_ref().map_or(&self.mesh, |shape| shape.mesh(&self.mesh))
    }

    /// The materials.
    pub fn library(&self) -> &Arc<MaterialLibrary> {
        &self.library
    }

    /// The bounding sphere of the finite vertices, and of their discs if they are splats.
    #[inline]
    pub(crate) fn sphere(&self) -> &Sphere {
        self.sphere.get_or_init(|| {
            let finite = || self.mesh().positions.iter().copied().filter(|position| position.is_finite());
            *self.mesh().cache().get_or_init(|| {
                let sphere = Sphere::around_points(finite());
                Sphere { radius: sphere.radius + splat_reach(self.mesh()), ..sphere }
            })
        })
    }

    /// The box around the finite vertices, if there are any, and around their discs if they are splats.
    pub(crate) fn bounds(&self) -> Option<Bounds> {
        *self.bounds.get_or_init(|| {
            let mesh = self.mesh();
            *mesh.cache().get_or_init(|| {
                let Bounds { min, max } = Bounds::around(mesh.positions.iter().map(|position| position.as_dvec3()))?;
                let reach = f64::from(splat_reach(mesh));
                Some(Bounds { min: min - reach, max: max + reach })
            })
        })
    }

    /// The clusters of one variant, built on this thread if they are not there yet.
    #[inline]
    pub(crate) fn clusters(&self, variant: MeshVariant) -> &ClusteredMesh {
        self.clusters_built_on(variant, None)
    }

    /// The clusters of one variant, built on `pool`'s threads if they are not there yet.
    #[inline]
    pub(crate) fn clusters_built_on(&self, variant: MeshVariant, pool: Option<&ThreadPool>) -> &ClusteredMesh {
        self.clusters[variant as usize].get_or_init(|| {
            let key = self.library.cluster_key().wrapping_add(variant as u64);
            if is_large_cloud(self.mesh(), &self.library) {
                return Arc::new(ClusteredMesh::of_cloud(self.mesh(), *self.sphere()));
            }
            let build = || Arc::new(build_clusters(self.mesh(), &self.library, variant, pool));
            Arc::clone(self.mesh().cache().keyed(key, build))
        })
    }

    pub(crate) fn has_clusters(&self, variant: MeshVariant) -> bool {
        self.clusters[variant as usize].get().is_some()
    }
}

/// How far beyond its vertices a mesh is drawn: zero, unless they are splats.
fn splat_reach(mesh: &Mesh) -> f32 {
    mesh.extensions.get::<Splats>().map_or(0.0, Splats::reach)
}
