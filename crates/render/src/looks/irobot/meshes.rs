//! The polygons of meshes that are no display lists: culled, perhaps ordered, and shaded as they are painted.

use std::sync::Arc;

use glam::{Affine3A, DAffine3, DVec3, Vec3, Vec4};
use rastrum_scene::retro::irobot::Hues;

use crate::cull::mesh_view::MeshView;
use crate::frame::snapshot::Frame;
use crate::looks::flat::facets::FacetMesh;
use crate::looks::flat::paint_list::{Paint, PaintList};
use crate::looks::irobot::bsp_tree::BspTree;
use crate::looks::irobot::hues::FittedHue;

/// An instance, or a whole BSP tree.
struct Object {
    mesh: Arc<FacetMesh>,
    /// One for each facet.
    hues: Arc<[FittedHue]>,
    mesh_to_clip: Affine3A,
    /// In homogeneous coordinates of the mesh's space.
    eye: Vec4,
    /// A unit vector in the mesh's space.
    to_light: Vec3,
}

#[derive(Clone, Copy)]
struct Entry {
    object: u32,
    facet: u32,
}

/// The polygons of one frame. Its memory is reused from frame to frame.
#[derive(Default)]
pub(super) struct FacetList {
    objects: Vec<Object>,
    entries: Vec<Entry>,
    walk_stack: Vec<usize>,
}

impl Object {
    /// `to_light` is in view space.
    fn new(
        frame: &Frame,
        mesh: &Arc<FacetMesh>,
        hues: &Arc<[FittedHue]>,
        mesh_to_view: DAffine3,
        to_light: DVec3,
    ) -> Self {
        let MeshView { mesh_to_clip, eye, .. } = MeshView::new(frame.view, mesh_to_view);
        let to_light = mesh_to_view.inverse().transform_vector3(to_light).normalize().as_vec3();
        Self { mesh: Arc::clone(mesh), hues: Arc::clone(hues), mesh_to_clip, eye, to_light }
    }

    /// Whether a facet survives back-face culling.
    #[inline]
    fn shows(&self, frame: &Frame, facet: u32) -> bool {
        let facet = &self.mesh.facets[facet as usize];
        facet.signed_distance(self.eye) >= 0.0 || !frame.culls_back_faces(self.mesh.material(facet))
    }
}

impl FacetList {
    /// Lists a tree's polygons from far to near. `to_light` is in view space.
    pub fn list_tree(&mut self, frame: &Frame, tree: &BspTree, to_light: DVec3) {
        self.objects.clear();
        self.entries.clear();
        let tree_to_view = frame.view.world_to_view * DAffine3::from_translation(tree.origin);
        let object = Object::new(frame, &tree.mesh, tree.hues(frame.shows_textures()), tree_to_view, to_light);
        tree.walk(object.eye.as_dvec4(), &mut self.walk_stack, |facet| {
            if object.shows(frame, facet) {
                self.entries.push(Entry { object: 0, facet });
            }
        });
        self.objects.push(object);
    }

    /// Lists the polygons of every instance in the frustum, in no order of depth. `to_light` is in view space.
    pub fn list_instances(&mut self, frame: &Frame, to_light: DVec3) {
        self.objects.clear();
        self.entries.clear();
        FacetMesh::prepare(frame, &frame.visible.in_frustum);
        for (&instance, index) in frame.visible.in_frustum.iter().zip(0..) {
            let mesh = frame.scene.mesh(instance.mesh);
            let hues = FittedHue::of_mesh(mesh, frame.shows_textures());
            let object = Object::new(frame, FacetMesh::of(mesh), hues, frame.mesh_to_view(instance), to_light);
            let shown = (0..object.mesh.facets.len() as u32).filter(|&facet| object.shows(frame, facet));
            self.entries.extend(shown.map(|facet| Entry { object: index, facet }));
            self.objects.push(object);
        }
    }

    /// The list as the painter takes it.
    pub fn shaded(&self, frame: &Frame) -> ShadedList<'_> {
        ShadedList {
            list: self,
            ambient: frame.settings.ambient.unwrap_or(0.0),
            is_unlit: frame.is_unlit(),
            is_wireframe: frame.is_wireframe(),
        }
    }
}

/// A [`FacetList`] with what shading it needs. Polygons are shaded as they are binned, which is on all threads.
pub(super) struct ShadedList<'a> {
    list: &'a FacetList,
    ambient: f32,
    is_unlit: bool,
    is_wireframe: bool,
}

impl PaintList for ShadedList<'_> {
    fn len(&self) -> usize {
        self.list.entries.len()
    }

    #[inline(always)]
    fn for_each_primitive(&self, polygon: usize, mut paint: impl FnMut(&[Vec3], Paint)) {
        let entry = self.list.entries[polygon];
        let object = &self.list.objects[entry.object as usize];
        let facet = &object.mesh.facets[entry.facet as usize];
        let hue = object.hues[entry.facet as usize];

        let palette_entry = if self.is_unlit || object.mesh.material(facet).unlit || facet.normal == Vec3::ZERO {
            hue.unlit
        } else {
            let side = facet.signed_distance(object.eye).signum();
            let n_dot_l = (facet.normal.dot(object.to_light) * side).max(0.0);
            hue.lit(self.ambient + (1.0 - self.ambient) * n_dot_l)
        };
        let color = Paint { color: Hues::default().color(palette_entry), is_stippled: false };
        object.mesh.for_each_primitive(
            facet,
            &object.mesh_to_clip,
            self.is_wireframe,
            #[inline(always)]
            |corners| paint(corners, color),
        );
    }
}
