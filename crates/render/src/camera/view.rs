//! The transforms from world space to the screen.
//!
//! - *View space* has the eye at the origin, looking along -z with y up. Its unit is the distance to the target, which
//!   keeps `f32` in range at any scale.
//! - *Clip space* is (x w, y w, z), where x and y are pixels from the top left corner and z is the distance ahead. Under
//!   perspective w is z, and otherwise it is 1.
//! - The rasteriser's *depth* is linear on the screen, and greater where nearer: 1 / z under perspective, and otherwise
//!   -z, which keeps all of a float's precision and needs no far plane.
//! - *Studio space* is world space before the model is turned: the eye and the lights that follow it stay fixed there.

use glam::{DAffine3, DMat3, DVec2, DVec3, DVec4};
use rastrum_raster::shade::DepthConversion;
use rastrum_scene::dungeon::StartCell;
use rastrum_scene::{DepthLimit, Node, Pose, camera_basis, roll_of};

use crate::camera::lens::{Lens, NativeLens, pinhole};
use crate::camera::look_at::{LookAt, NEAR_FRACTION, default_near};
use crate::prepare::scene::PreparedScene;
use crate::settings::builder::Settings;

/// Without perspective, depth bias is that of a camera which stands this many times the height of its view away.
const BIAS_HEIGHTS: f64 = 2.0;
/// The least such distance in view space, at which a decal's bias is still well above rounding.
const MIN_BIAS_DISTANCE: f64 = 0.01;

/// A camera, or a light that draws a shadow map.
#[derive(Clone)]
pub(crate) struct View {
    /// Includes the model's turn.
    pub world_to_view: DAffine3,
    /// For directions.
    pub studio_to_view: DMat3,
    /// Its translation is zero under perspective.
    pub view_to_clip: DAffine3,
    /// The direction of an orthographic camera's rays in view space, with a z of -1; `None` under perspective.
    pub parallel_ray: Option<DVec3>,
    /// The picture's width and height in pixels.
    pub size: DVec2,
    /// The side of a point in pixels, if the settings give one, and otherwise 0.
    pub point_size: f64,
    /// In view space. An orthographic camera's may be zero or less.
    pub near: f64,
    /// In view space; may be infinite.
    pub far: f64,
    /// If either is oblique, the near and the far plane in clip space, positive on the side that is drawn.
    /// [`near`](Self::near) and [`far`](Self::far) are then only bounds.
    pub oblique_planes: Option<[DVec4; 2]>,
    /// In studio space.
    pub eye: DVec3,
    /// In studio space.
    pub target: DVec3,
    /// The length in world space of view space's unit.
    pub unit: f64,
    /// The cell of the dungeon from which to look for the one that holds the eye.
    pub start_cell: Option<u32>,
}

/// Where a camera stands and what it sees, in the terms of [`Settings`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Viewpoint {
    /// Where the camera is, in world space.
    pub eye: [f64; 3],
    /// The point in the middle of the picture.
    pub target: [f64; 3],
    /// Degrees by which the camera's right side is lifted.
    pub roll: f64,
    /// The vertical field of view in degrees. For an orthographic camera, it is the one that shows as much at the target.
    pub fov: f64,
}

impl View {
    /// The view of a picture of `size`. `settings` must have been checked.
    pub fn new(
        scene: &PreparedScene,
        pose: &Pose,
        settings: &Settings,
        size: [u32; 2],
        native_lens: Option<NativeLens>,
    ) -> Self {
        let size = DVec2::from(size.map(f64::from));
        let camera_node = chosen_camera(scene, settings);
        let camera = camera_node.and_then(|(_, node)| node.camera_at(pose.time));
        let mut lens = Lens::new(size, native_lens, camera, settings);

        let look_at = LookAt::new(scene, pose, settings, camera_node.map(|(index, _)| index), lens.framing);
        let LookAt { eye, target, .. } = look_at;
        let unit = Some(eye.distance(target)).filter(|distance| distance.is_normal()).unwrap_or(1.0);
        let studio_to_view = look_at.basis(settings).transpose();
        let turn = DMat3::from_rotation_y(settings.turn.to_radians());
        let world_to_view = DAffine3::from_mat3(studio_to_view / unit)
            * DAffine3::from_mat3_translation(turn, target - eye)
            * DAffine3::from_translation(-target);

        if settings.orthographic {
            lens = lens.parallel_at(unit);
        }
        if let Some(factor) = settings.zoom {
            lens = lens.magnified(factor, size / 2.0);
        }
        let view_to_clip = lens.view_to_clip(unit);
        let far = lens.far.unwrap_or(DepthLimit::at(f64::INFINITY));
        let near = lens.near.unwrap_or_else(|| DepthLimit::at(default_near(scene, unit, far.distance)));
        Self {
            world_to_view,
            studio_to_view,
            view_to_clip,
            parallel_ray: lens.is_orthographic.then(|| view_to_clip.matrix3.inverse().z_axis.with_z(-1.0)),
            size,
            point_size: settings.point_size.map_or(0.0, f64::from),
            near: near.distance / unit,
            far: far.distance / unit,
            oblique_planes: oblique_planes(near, far, &view_to_clip, unit),
            eye,
            target,
            unit,
            start_cell: camera_node.and_then(|(_, node)| start_cell(node)),
        }
    }

    /// The square view, `side` texels across, of a light that `light_to_view` places in this view's space.
    pub fn of_light(&self, light_to_view: &DAffine3, tan_half_fov: f64, side: u32, start_cell: Option<u32>) -> Self {
        let axes = &light_to_view.matrix3;
        let basis = camera_basis(axes.z_axis.normalize_or(DVec3::Z), axes.y_axis);
        let view_to_light =
            DAffine3::from_mat3(basis.transpose()) * DAffine3::from_translation(-light_to_view.translation);
        let size = DVec2::splat(side.into());
        Self {
            world_to_view: view_to_light * self.world_to_view,
            view_to_clip: pinhole(size / 2.0 / tan_half_fov, size / 2.0),
            parallel_ray: None,
            size,
            near: if self.near > 0.0 { self.near.min(NEAR_FRACTION) } else { NEAR_FRACTION },
            far: f64::INFINITY,
            oblique_planes: None,
            start_cell,
            ..*self
        }
    }

    pub fn world_to_clip(&self) -> DAffine3 {
        self.view_to_clip * self.world_to_view
    }

    #[inline]
    pub fn is_orthographic(&self) -> bool {
        self.parallel_ray.is_some()
    }

    /// Whether the projection reverses the winding of triangles. One that does not still turns y over.
    #[inline]
    pub fn is_mirrored(&self) -> bool {
        let DMat3 { x_axis, y_axis, .. } = self.view_to_clip.matrix3;
        x_axis.truncate().perp_dot(y_axis.truncate()) > 0.0
    }

    /// How many pixels across one unit of view space is at the target: under perspective, the horizontal focal length.
    pub fn focal_length(&self) -> f64 {
        self.view_to_clip.matrix3.x_axis.truncate().length()
    }

    /// The height of what the picture shows at the target, in view space.
    pub fn height(&self) -> f64 {
        self.size.y / self.view_to_clip.matrix3.row(1).truncate().length()
    }

    /// How many pixels beyond the picture a vertex may still show: one for rounding, and more for lines and points.
    pub fn margin(&self) -> f64 {
        1.0 + (self.size.min_element() / 256.0).max(self.point_size / 2.0)
    }

    /// The eye in homogeneous coordinates, in the space that `to_view` leads from. An orthographic camera's is a unit
    /// direction, with a w of 0. It is not finite if `to_view` squashes that space flat.
    #[inline]
    pub fn eye_in(&self, to_view: &DAffine3) -> DVec4 {
        let from_view = to_view.inverse();
        match self.parallel_ray {
            Some(ray) => from_view.transform_vector3(-ray).normalize().extend(0.0),
            None => from_view.translation.extend(1.0),
        }
    }

    /// The transform of view space that brings things nearer by the fraction `bias` of their distance, and leaves them
    /// where they are in the picture.
    #[inline]
    pub fn depth_bias(&self, bias: f64) -> DAffine3 {
        match self.parallel_ray {
            Some(ray) => DAffine3::from_translation(-ray * self.parallel_bias(bias)),
            None => DAffine3::from_scale(DVec3::splat(1.0 - bias)),
        }
    }

    /// How much nearer `bias` brings things under an orthographic camera, in view space. The bias must make up for a
    /// surface's slope across a pixel, so it goes by the size of the view and not by distance.
    pub fn parallel_bias(&self, bias: f64) -> f64 {
        bias * (BIAS_HEIGHTS * self.height()).max(MIN_BIAS_DISTANCE)
    }

    /// From the rasteriser's depth to the true distance ahead of the eye, in the model's units, for geometry that was
    /// drawn with this [`depth_bias`](Self::depth_bias).
    pub fn distance_ahead(&self, bias: f64) -> DepthConversion {
        if self.is_orthographic() {
            DepthConversion::Linear { scale: -self.unit as f32, offset: (self.parallel_bias(bias) * self.unit) as f32 }
        } else {
            DepthConversion::Reciprocal { scale: (self.unit / (1.0 - bias)) as f32 }
        }
    }

    /// The x and y in pixels and the distance ahead of a point of world space; `None` unless rays reach it.
    pub fn project(&self, point: DVec3) -> Option<DVec3> {
        let clip = self.view_to_clip.transform_point3(self.world_to_view.transform_point3(point));
        let w = if self.is_orthographic() { 1.0 } else { clip.z };
        (w > 0.0).then(|| (clip.truncate() / w).extend(clip.z * self.unit))
    }

    /// The inverse of [`project`](Self::project); `None` for a distance that it never gives.
    pub fn unproject(&self, projected: DVec3) -> Option<DVec3> {
        let z = projected.z / self.unit;
        let w = if self.is_orthographic() { 1.0 } else { z };
        let in_view = self.view_to_clip.inverse().transform_point3((projected.truncate() * w).extend(z));
        (w > 0.0).then(|| self.world_to_view.inverse().transform_point3(in_view))
    }

    pub fn viewpoint(&self) -> Viewpoint {
        let axes = self.studio_to_view.transpose();
        Viewpoint {
            eye: self.eye.into(),
            target: self.target.into(),
            roll: roll_of(axes.x_axis, axes.z_axis).to_degrees(),
            fov: 2.0 * libm::atan(self.height() / 2.0).to_degrees(),
        }
    }
}

/// See [`View::oblique_planes`]. The limits are in the model's units, of which view space's is `unit`.
fn oblique_planes(near: DepthLimit, far: DepthLimit, view_to_clip: &DAffine3, unit: f64) -> Option<[DVec4; 2]> {
    near.oblique_plane.or(far.oblique_plane)?;
    let clip_to_view = view_to_clip.inverse();
    let in_clip_space = |plane: DVec4| {
        let length = plane.truncate().length();
        let normal = plane.truncate() / length;
        let offset = plane.w / length / unit + normal.dot(clip_to_view.translation);
        (clip_to_view.matrix3.transpose() * normal).extend(offset)
    };
    Some([
        near.oblique_plane.map_or(DVec4::new(0.0, 0.0, 1.0, -near.distance / unit), in_clip_space),
        far.oblique_plane.map_or(DVec4::new(0.0, 0.0, -1.0, far.distance / unit), in_clip_space),
    ])
}

/// The cell of the dungeon in which the file put a camera or a light.
pub(crate) fn start_cell(node: &Node) -> Option<u32> {
    node.extensions.get::<StartCell>().map(|cell| cell.0)
}

/// The file's camera that `settings` name, or its first; `None` if they place the camera themselves.
pub(crate) fn chosen_camera<'a>(scene: &'a PreparedScene, settings: &Settings) -> Option<(usize, &'a Node)> {
    if settings.eye.is_some() || settings.pose.is_some() || settings.has_orbit() {
        return None;
    }
    scene.cameras().find(|(_, node)| settings.camera.as_deref().is_none_or(|name| name == node.name))
}
