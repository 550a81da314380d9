//! The draws of one view, in drawing order: opaque ones as the scene has them, then blended ones from far to near.
//!
//! The blended triangles within an instance keep the file's order, unless the list is asked to sort those too.

use std::cmp::Ordering;
use std::ops::Range;

use rastrum_pool::ThreadPool;
use rastrum_raster::bin::Topology;
use rastrum_raster::shade::DepthConversion;
use rastrum_scene::{AlphaMode, Material};

use crate::camera::view::View;
use crate::cull::mesh_view::MeshView;
use crate::cull::planes::FrustumPlanes;
use crate::cull::triangle_order::TriangleOrder;
use crate::math::sphere::Sphere;
use crate::prepare::bound_mesh::BoundMesh;
use crate::prepare::cluster::blended::BlendedTriangles;
use crate::prepare::cluster::build::SLAB_PRIMITIVES;
use crate::prepare::cluster::layout::Part;
use crate::prepare::cluster::variant::MeshVariant;
use crate::prepare::posed::{Instance, InstanceSource, MeshId, PosedScene};

/// Lines and points are brought nearer by this fraction of their distance, to win against the faces that they lie on.
pub(crate) const LINE_DEPTH_BIAS: f64 = 2e-3;

/// Each decal layer is brought nearer by this fraction of its distance.
const DECAL_DEPTH_BIAS: f64 = 2e-4;

/// Shorter runs of one mesh are drawn instance by instance, which lets each of their parts be culled.
const MIN_BATCH: usize = 16;

/// One part of one mesh, for one or more instances.
pub(crate) struct Draw {
    pub mesh: MeshId,
    /// What places the first instance.
    pub source: InstanceSource,
    /// Draws that share a group other than 0 cast no shadows on each other.
    pub shadow_group: u8,
    /// An index into the mesh's library.
    pub material: u32,
    pub topology: Topology,
    pub clusters: Range<usize>,
    /// Indices into [`DrawList::instances`].
    pub instances: Range<usize>,
    /// An index into [`DrawList::triangle_order`], if its triangles are sorted. The draws that share one are
    /// consecutive, and are drawn as one: their triangles are interleaved.
    pub sorted: Option<usize>,
    /// The fraction of its distance by which it is brought nearer.
    depth_bias: f64,
    sort_key: SortKey,
}

struct SortKey {
    is_blended: bool,
    /// Glass that is not simplified to a blend, such as a broken pane, must still follow all that shows through it.
    is_solid_glass: bool,
    /// Of a blended draw's middle; view space looks along -z.
    view_z: f64,
    /// Makes the sort stable without the memory that a stable sort allocates.
    index: usize,
}

/// The draws of one view. Its memory is reused from frame to frame.
#[derive(Default)]
pub(crate) struct DrawList {
    /// Whether [`build`](Self::build) also sorts the blended triangles within each instance, from far to near.
    pub sorts_blended_triangles: bool,
    pub variant: MeshVariant,
    pub draws: Vec<Draw>,
    pub instances: Vec<Instance>,
    pub triangle_order: TriangleOrder,
}

impl DrawList {
    /// Lists the parts of `instances`, and first clusters any mesh that has not been drawn as `variant` before.
    pub fn build(
        &mut self,
        scene: &PosedScene,
        view: &View,
        instances: &[Instance],
        variant: MeshVariant,
        pool: &ThreadPool,
    ) {
        self.variant = variant;
        self.draws.clear();
        self.instances.clear();
        self.triangle_order.clear();
        self.instances.extend_from_slice(instances);
        self.instances.extend(scene.prop.map(|_| Instance::PROP));
        build_missing_clusters(scene, &self.instances, variant, pool);

        let planes = FrustumPlanes::new(view, &view.world_to_clip());
        let triangle_order = self.sorts_blended_triangles.then_some(&mut self.triangle_order);
        let mut lister =
            Lister { scene, view, planes, instances: &self.instances, variant, draws: &mut self.draws, triangle_order };
        let can_share_draw =
            |a: &Instance, b: &Instance| a.mesh == b.mesh && shadow_group(scene, *a) == shadow_group(scene, *b);
        let mut start = 0;
        for run in self.instances.chunk_by(can_share_draw) {
            lister.add_run(start..start + run.len());
            start += run.len();
        }
        self.draws.sort_unstable_by(|a, b| a.sort_key.compare(&b.sort_key));
        self.triangle_order.sort(scene, view, variant, pool);
    }
}

impl Draw {
    pub fn material<'a>(&self, scene: &PosedScene<'a>) -> &'a Material {
        scene.mesh(self.mesh).library().material(self.material)
    }

    /// Whether it is of triangles that are drawn cluster by cluster.
    pub fn is_unsorted_triangles(&self) -> bool {
        self.topology == Topology::Triangle && self.sorted.is_none()
    }

    /// The transforms of one of this draw's instances, with the draw's depth bias.
    #[inline]
    pub fn mesh_view(&self, scene: &PosedScene, view: &View, instance: Instance) -> MeshView {
        let mut mesh_to_view = view.world_to_view * *scene.mesh_to_world(instance);
        if self.depth_bias != 0.0 {
            mesh_to_view = view.depth_bias(self.depth_bias) * mesh_to_view;
        }
        MeshView::new(view, mesh_to_view)
    }

    /// From this draw's depths to true distances ahead, without its depth bias.
    pub fn distance_ahead(&self, view: &View) -> DepthConversion {
        view.distance_ahead(self.depth_bias)
    }
}

impl SortKey {
    fn compare(&self, other: &Self) -> Ordering {
        let by_blending = self.is_blended.cmp(&other.is_blended).then(self.is_solid_glass.cmp(&other.is_solid_glass));
        by_blending.then(self.view_z.total_cmp(&other.view_z)).then(self.index.cmp(&other.index))
    }
}

struct Lister<'a> {
    scene: &'a PosedScene<'a>,
    view: &'a View,
    /// In world space.
    planes: FrustumPlanes,
    instances: &'a [Instance],
    variant: MeshVariant,
    draws: &'a mut Vec<Draw>,
    /// Present if blended triangles are to be sorted.
    triangle_order: Option<&'a mut TriangleOrder>,
}

impl Lister<'_> {
    /// Lists a run of instances of one mesh. Blended parts are never batched, since each is sorted by its own depth.
    fn add_run(&mut self, run: Range<usize>) {
        let mesh = self.scene.mesh(self.instances[run.start].mesh);
        let parts = &mesh.clusters(self.variant).parts;
        let is_batched = |part: &Part| {
            run.len() >= MIN_BATCH && mesh.library().material(part.material).alpha_mode != AlphaMode::Blend
        };
        for part in parts.iter().filter(|part| is_batched(part)) {
            self.add_draw(mesh, part, run.clone(), None);
        }
        if parts.iter().all(is_batched) {
            return;
        }
        for index in run.clone() {
            let to_world = self.scene.mesh_to_world(self.instances[index]);
            let is_sorted = self.triangle_order.is_some() && self.add_sorted_draws(mesh, index).is_some();
            let is_listed = |part: &Part| is_batched(part) || (is_sorted && part.has_blended_triangles(mesh.library()));
            for part in parts.iter().filter(|part| !is_listed(part)) {
                if !self.planes.exclude(part.sphere.transformed_conservatively(to_world)) {
                    self.add_draw(mesh, part, index..index + 1, None);
                }
            }
        }
    }

    /// Lists the parts that have blended triangles, for the instance with this `index`, to be sorted together. Returns
    /// `None`, and lists nothing, if they are not to be sorted.
    fn add_sorted_draws(&mut self, mesh: &BoundMesh, index: usize) -> Option<()> {
        let clusters = mesh.clusters(self.variant);
        let count = BlendedTriangles::of(clusters, mesh.library())?.triangles.len();
        let parts = clusters.parts.iter().filter(|part| part.has_blended_triangles(mesh.library()));
        let sphere = Sphere::around(parts.clone().map(|part| part.sphere));
        let instance = self.instances[index];
        if self.planes.exclude(sphere.transformed_conservatively(self.scene.mesh_to_world(instance))) {
            return None;
        }
        let sorted = self.triangle_order.as_mut()?.add(instance, sphere, count)?;
        for part in parts {
            // With one sphere their draws have one depth, and so stay together.
            self.add_draw(mesh, &Part { sphere, ..part.clone() }, index..index + 1, Some(sorted));
        }
        Some(())
    }

    fn add_draw(&mut self, mesh: &BoundMesh, part: &Part, instances: Range<usize>, sorted: Option<usize>) {
        let first = self.instances[instances.start];
        let material = mesh.library().material(part.material);
        if matches!(material.alpha_mode, AlphaMode::Mask(cutoff) if cutoff > 1.0) {
            return;
        }
        let is_blended = material.alpha_mode == AlphaMode::Blend;
        let is_solid_glass = !is_blended && material.pbr.as_ref().is_some_and(|pbr| pbr.transmission > 0.0);
        let view_z = if is_blended { self.view_z(first, part) } else { 0.0 };
        let depth_bias = match part.topology {
            Topology::Triangle => DECAL_DEPTH_BIAS * f64::from(material.decal_layer),
            Topology::Line | Topology::Point => LINE_DEPTH_BIAS,
        };
        self.draws.push(Draw {
            mesh: first.mesh,
            source: first.source,
            shadow_group: shadow_group(self.scene, first),
            material: part.material,
            topology: part.topology,
            clusters: part.clusters.clone(),
            instances,
            sorted,
            depth_bias,
            sort_key: SortKey { is_blended, is_solid_glass, view_z, index: self.draws.len() },
        });
    }

    fn view_z(&self, instance: Instance, part: &Part) -> f64 {
        if self.scene.node(instance).is_some_and(|node| node.sorts_behind) {
            return f64::NEG_INFINITY;
        }
        let mesh_to_view = self.view.world_to_view * *self.scene.mesh_to_world(instance);
        mesh_to_view.transform_point3(part.sphere.centre.as_dvec3()).z
    }
}

/// A node's shadow group, folded into the byte that a shadow map has for it.
#[inline]
fn shadow_group(scene: &PosedScene, instance: Instance) -> u8 {
    match scene.node(instance).map_or(0, |node| node.shadow_group) {
        0 => 0,
        group => ((group - 1) % 255) as u8 + 1,
    }
}

/// Clusters the meshes of `instances` on all threads. A mesh that is never in view is never clustered.
fn build_missing_clusters(scene: &PosedScene, instances: &[Instance], variant: MeshVariant, pool: &ThreadPool) {
    let ids = instances.chunk_by(|a, b| a.mesh == b.mesh).map(|run| run[0].mesh);
    let mut missing: Vec<MeshId> = ids.filter(|&id| !scene.mesh(id).has_clusters(variant)).collect();
    missing.sort_unstable();
    missing.dedup();

    // A mesh that is more than one thread's due is split among all of them.
    let polygons = |id: MeshId| scene.mesh(id).mesh().polygons.len();
    let total: usize = missing.iter().map(|&id| polygons(id)).sum();
    let per_thread = (total / pool.threads()).max(SLAB_PRIMITIVES);
    for &id in missing.iter().filter(|&&id| polygons(id) > per_thread) {
        scene.mesh(id).clusters_built_on(variant, Some(pool));
    }
    pool.for_each(missing.iter(), |_, &id| {
        scene.mesh(id).clusters(variant);
    });
}
