//! Walking display lists in integers, as the mathbox did. Its camera space has x right, y down and z away.

use std::fmt::Display;
use std::ops::Range;

use glam::{DAffine3, DVec3, I64Vec3, Vec3};
use rastrum_scene::Triangulator;
use rastrum_scene::retro::irobot::{self, DisplayList, FLIP, Fault, ONE, Stroke};

use crate::frame::snapshot::Frame;
use crate::looks::flat::paint_list::{Paint, PaintList};
use crate::prepare::posed::Instance;
use crate::report::Warning;

/// Keeps the mathbox's products within 64 bits.
const MAX_COORDINATE: f64 = 1e12;

/// What the display lists of one frame drew. Its memory is reused from frame to frame.
#[derive(Default)]
pub(super) struct WalkedLists {
    far_to_near: Vec<Instance>,
    primitives: Primitives,
    /// One surface's vertices, in its object's space.
    object_points: Vec<I64Vec3>,
}

#[derive(Default)]
struct Primitives {
    list: Vec<Primitive>,
    /// In clip space.
    corners: Vec<Vec3>,
    /// One surface's vertices, in clip space.
    surface: Vec<Vec3>,
    /// 0, 1, 2 and so on, for the triangulator.
    identity: Vec<u32>,
    triangulator: Triangulator,
}

struct Primitive {
    corners: Range<usize>,
    color: [u8; 3],
}

impl WalkedLists {
    /// Walks each instance's list, from far to near, and returns the first fault met. `to_light` is in view space.
    pub fn walk_all(&mut self, frame: &Frame, to_light: DVec3) -> Option<Warning> {
        let mut far_to_near = std::mem::take(&mut self.far_to_near);
        far_to_near.clone_from(&frame.visible.shown);
        let view_z = |instance: &Instance| frame.mesh_to_view(*instance).translation.z;
        far_to_near.sort_unstable_by(|a, b| view_z(a).total_cmp(&view_z(b)).then(a.source.cmp(&b.source)));

        self.primitives.list.clear();
        self.primitives.corners.clear();
        let light = (FLIP.transform_vector3(-to_light) * ONE).round().as_i64vec3();
        let mut first_fault = None;
        for &instance in &far_to_near {
            if let Some(list) = frame.scene.mesh(instance.mesh).mesh().extensions.get::<DisplayList>()
                && let Err(fault) = self.walk(frame, list, frame.mesh_to_view(instance), light)
            {
                first_fault.get_or_insert(fault);
            }
        }
        self.far_to_near = far_to_near;
        first_fault.map(warning)
    }

    /// `light` is the direction in which light travels in the mathbox's camera space, with 16,384 for 1.
    fn walk(&mut self, frame: &Frame, list: &DisplayList, mesh_to_view: DAffine3, light: I64Vec3) -> Result<(), Fault> {
        let object_to_camera = FLIP * mesh_to_view * DAffine3::from_scale(DVec3::splat(list.scale)) * FLIP;
        // The length in view space of one of the object's units.
        let unit = object_to_camera.matrix3.x_axis.length();
        let to_integers = |vector: DVec3| (vector / unit).clamp_length_max(MAX_COORDINATE).round().as_i64vec3();
        let view = irobot::View {
            rotation: [0, 1, 2].map(|row| to_integers(object_to_camera.matrix3.row(row) * ONE)),
            position: to_integers(object_to_camera.translation),
            light,
        };

        let camera_to_clip = frame.view.view_to_clip * FLIP;
        // Only a native picture takes the mathbox's rounding, which at larger sizes would make vertices jump.
        let to_clip = |&point: &I64Vec3| {
            if frame.settings.native {
                (camera_to_clip.matrix3 * view.place(point).as_dvec3() * unit + camera_to_clip.translation).as_vec3()
            } else {
                camera_to_clip.transform_point3(object_to_camera.transform_point3(point.as_dvec3())).as_vec3()
            }
        };
        // The mathbox tests each surface against the ray to it, and rays to the far distance are parallel.
        let far_away = |ray: DVec3| to_integers(FLIP.transform_vector3(ray) * unit * MAX_COORDINATE);
        let tested_view = irobot::View { position: frame.view.parallel_ray.map_or(view.position, far_away), ..view };
        let primitives = &mut self.primitives;
        list.walk(&tested_view, &mut self.object_points, |stroke| {
            primitives.surface.clear();
            primitives.surface.extend(stroke.points.iter().map(to_clip));
            primitives.add_surface(frame, list, &stroke);
        })
    }
}

impl Primitives {
    /// Adds the polygon, the lines or the dots of `stroke`, whose vertices are in `self.surface`.
    fn add_surface(&mut self, frame: &Frame, list: &DisplayList, stroke: &Stroke) {
        let hues = &list.memory.hues;
        let color = if stroke.is_shaded { hues.color(stroke.color) } else { hues.plain_color(stroke.color) };
        let Self { list: primitives, corners, surface, identity, triangulator } = self;
        let mut add = |vertices: &mut dyn Iterator<Item = usize>| {
            let first = corners.len();
            corners.extend(vertices.map(|vertex| surface[vertex % surface.len()]));
            primitives.push(Primitive { corners: first..corners.len(), color });
        };

        for mut vertices in stroke.pieces(list.memory.has_open_lines) {
            if vertices.len() > 2 && frame.is_wireframe() {
                for vertex in vertices {
                    add(&mut (vertex..vertex + 2));
                }
            } else if vertices.len() > 3 && !frame.settings.native {
                // Some of the game's polygons are said not to be convex, so a fan would not do.
                identity.clear();
                identity.extend(0..vertices.len() as u32);
                for triangle in triangulator.triangulate(surface, identity) {
                    add(&mut triangle.iter().map(|&vertex| vertex as usize));
                }
            } else {
                add(&mut vertices);
            }
        }
    }
}

impl PaintList for WalkedLists {
    fn len(&self) -> usize {
        self.primitives.list.len()
    }

    #[inline(always)]
    fn for_each_primitive(&self, polygon: usize, mut paint: impl FnMut(&[Vec3], Paint)) {
        let Primitive { corners, color } = &self.primitives.list[polygon];
        paint(&self.primitives.corners[corners.clone()], Paint { color: *color, is_stippled: false });
    }
}

fn warning(fault: Fault) -> Warning {
    match fault {
        Fault::Loop(subject) => Warning { subject, describe: |address, f| Fault::Loop(address).fmt(f) },
        Fault::Unknown(subject) => Warning { subject, describe: |address, f| Fault::Unknown(address).fmt(f) },
    }
}
