//! A mesh together with the materials that it is drawn in.

use std::sync::{Arc, OnceLock};

use rastrum_pool::ThreadPool;
use rastrum_scene::{Asset, Cache, Mesh};

use crate::math::sphere::Sphere;
use crate::prepare::cluster::build::build_clusters;
use crate::prepare::cluster::layout::ClusteredMesh;
use crate::prepare::cluster::variant::MeshVariant;
use crate::prepare::materials::MaterialLibrary;

/// A mesh, bound to the library that its polygons' material indices refer to.
///
/// Clusters are kept with the mesh itself, so binding it again, as to recolour it, does not cluster it again.
pub struct BoundMesh {
    mesh: Asset<Mesh>,
    library: Arc<MaterialLibrary>,
    /// Shortcuts into the mesh's cache, which every draw would otherwise search.
    clusters: [OnceLock<Arc<ClusteredMesh>>; MeshVariant::COUNT],
    sphere: OnceLock<Sphere>,
    /// What looks derive from the mesh and its materials together.
    pub(crate) cache: Cache,
}

impl BoundMesh {
    /// Binds `mesh`, whose material indices must all be in `library`.
    pub fn new(mesh: Asset<Mesh>, library: Arc<MaterialLibrary>) -> Self {
        Self { mesh, library, clusters: Default::default(), sphere: OnceLock::new(), cache: Cache::default() }
    }

    /// The geometry.
    pub fn mesh(&self) -> &Asset<Mesh> {
        &self.mesh
    }

    /// The materials.
    pub fn library(&self) -> &Arc<MaterialLibrary> {
        &self.library
    }

    /// The bounding sphere of the finite vertices.
    #[inline]
    pub(crate) fn sphere(&self) -> &Sphere {
        self.sphere.get_or_init(|| {
            let finite = || self.mesh.positions.iter().copied().filter(|position| position.is_finite());
            *self.mesh.cache().get_or_init(|| Sphere::around_points(finite()))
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
            let key = self.library.blend_key().wrapping_add(variant as u64);
            let build = || Arc::new(build_clusters(&self.mesh, &self.library, variant, pool));
            Arc::clone(self.mesh.cache().keyed(key, build))
        })
    }

    pub(crate) fn has_clusters(&self, variant: MeshVariant) -> bool {
        self.clusters[variant as usize].get().is_some()
    }
}
