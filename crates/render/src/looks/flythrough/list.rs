//! A frame's polygons: culled, sorted by depth, and shaded as they are painted.

use std::sync::Arc;

use glam::{Affine3A, Vec3, Vec4};
use rastrum_scene::retro::flythrough::{PaintKey, PaintOrder};
use rastrum_scene::{AlphaMode, Palette};

use crate::cull::mesh_view::{Containment, MeshView};
use crate::frame::snapshot::Frame;
use crate::looks::flat::facets::{Facet, FacetMesh};
use crate::looks::flat::paint_list::{Paint, PaintList};
use crate::looks::flythrough::depth_sort::DepthSort;
use crate::looks::flythrough::lights::Lights;
use crate::looks::flythrough::shades::{MeshShades, Shade, ShadeSource, ambient_level};
use crate::prepare::posed::Instance;
use crate::report::Visibility;

/// A blended material whose alpha is below this is stippled, and any other is solid.
const STIPPLE_ALPHA: f32 = 0.75;

/// An instance that is in the frustum.
struct Object {
    mesh: Arc<FacetMesh>,
    shades: Arc<MeshShades>,
    mesh_to_clip: Affine3A,
    /// In the mesh's space.
    lights: Lights,
    /// In homogeneous coordinates of the mesh's space.
    eye: Vec4,
}

/// The polygons of one frame. Its memory is reused from frame to frame.
#[derive(Default)]
pub(super) struct PolygonList {
    objects: Vec<Object>,
    order: DepthSort,
}

impl PolygonList {
    /// Lists the polygons of `instances` that may show, from far to near. `lights` are in view space.
    pub fn build(&mut self, frame: &Frame, instances: &[Instance], lights: &Lights) -> Visibility {
        self.objects.clear();
        self.order.clear();
        FacetMesh::prepare(frame, instances);
        let shade_source = ShadeSource::new(frame);

        let mut visibility = Visibility::default();
        for &instance in instances {
            let mesh = frame.scene.mesh(instance.mesh);
            let mesh_to_view = frame.mesh_to_view(instance);
            let mesh_view = MeshView::new(frame.view, mesh_to_view);
            if mesh_view.containment(mesh.sphere()) == Containment::Outside {
                continue;
            }
            let object = Object {
                mesh: Arc::clone(FacetMesh::of(mesh)),
                shades: shade_source.shades_of(mesh),
                mesh_to_clip: mesh_view.mesh_to_clip,
                lights: lights.in_mesh_space(&mesh_to_view),
                eye: mesh_view.eye,
            };
            visibility.any_in_frustum = true;
            visibility.any_back_culled |= self.add_object(frame, instance, object);
        }
        self.order.sort();
        visibility
    }

    /// The list as the painter takes it.
    pub fn shaded<'a>(&'a self, frame: &Frame<'a>) -> ShadedList<'a> {
        ShadedList {
            list: self,
            palette: frame.environment().palette(),
            ambient: ambient_level(frame),
            is_unlit: frame.is_unlit(),
            is_wireframe: frame.is_wireframe(),
        }
    }

    /// Adds an object's polygons to the sort, and returns whether any was culled for facing away.
    fn add_object(&mut self, frame: &Frame, instance: Instance, object: Object) -> bool {
        let node = frame.scene.node(instance);
        let paint_order: PaintOrder = node.and_then(|node| node.extensions.get().copied()).unwrap_or_default();
        let sorts_behind = node.is_some_and(|node| node.sorts_behind);
        let distance_of = |point: Vec3| object.mesh_to_clip.transform_point3(point).z;
        let sort_distance = |facet: &Facet| match paint_order.key {
            _ if sorts_behind => f32::INFINITY,
            PaintKey::Mean => distance_of(facet.centroid),
            PaintKey::Farthest => object.mesh.corners(facet).map(distance_of).fold(f32::MIN, f32::max),
        };

        let first_entry = self.order.entries().len();
        let mut any_culled = false;
        let mut distance = f32::NAN;
        for (facet, index) in object.mesh.facets.iter().zip(0..) {
            let material = object.mesh.material(facet);
            if facet.signed_distance(object.eye) < 0.0 && frame.culls_back_faces(material) {
                any_culled = true;
                continue;
            }
            // A decal keeps the distance of the polygon before it, on which it lies.
            if material.decal_layer == 0 || !distance.is_finite() {
                distance = sort_distance(facet);
            }
            self.order.push(distance, self.objects.len() as u32, index);
        }
        if paint_order.as_unit {
            let centre = frame.scene.mesh(instance.mesh).sphere().centre;
            self.order.group_from(first_entry, if sorts_behind { f32::INFINITY } else { distance_of(centre) });
        }
        self.objects.push(object);
        any_culled
    }
}

/// A [`PolygonList`] with what shading it needs. Polygons are shaded as they are binned, which is on all threads.
pub(super) struct ShadedList<'a> {
    list: &'a PolygonList,
    palette: &'a Palette,
    ambient: Option<f32>,
    is_unlit: bool,
    is_wireframe: bool,
}

impl ShadedList<'_> {
    #[inline(always)]
    fn paint(&self, object: &Object, facet: &Facet, shade: Shade) -> Paint {
        let material = object.mesh.material(facet);
        let mut corners = object.mesh.corners(facet);
        let takes_light = corners.len() > 2 && !material.unlit && !self.is_unlit;
        let diffuse = match corners.next() {
            Some(first_corner) if takes_light => {
                // The originals show the front's shade on both sides.
                let is_lit_from_behind = matches!(shade, Shade::Fitted(_)) && facet.signed_distance(object.eye) < 0.0;
                object.lights.diffuse(first_corner, if is_lit_from_behind { -facet.normal } else { facet.normal })
            }
            _ => 1.0,
        };
        Paint {
            color: self.palette.0[usize::from(object.shades.entry(shade, diffuse, self.ambient))],
            is_stippled: material.alpha_mode == AlphaMode::Blend && material.base_color.w < STIPPLE_ALPHA,
        }
    }
}

impl PaintList for ShadedList<'_> {
    fn len(&self) -> usize {
        self.list.order.entries().len()
    }

    #[inline(always)]
    fn for_each_primitive(&self, polygon: usize, mut paint: impl FnMut(&[Vec3], Paint)) {
        let entry = self.list.order.entries()[polygon];
        let object = &self.list.objects[entry.object as usize];
        let facet = &object.mesh.facets[entry.facet as usize];
        let color = self.paint(object, facet, object.shades.facets[entry.facet as usize]);
        object.mesh.for_each_primitive(
            facet,
            &object.mesh_to_clip,
            self.is_wireframe,
            #[inline(always)]
            |corners| paint(corners, color),
        );
    }
}
