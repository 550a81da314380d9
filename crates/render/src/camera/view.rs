//! The transforms from world space to the screen.
//!
//! - *View space* has the eye at the origin, looking along -z with y up. Its unit is the distance to the target, which
//!   keeps `f32` in range at any scale.
//! - *Clip space* is (x w, y w, w), where x and y are pixels from the top left corner and w is the distance ahead.
//! - *Studio space* is world space before the model is turned: the eye and the lights that follow it stay fixed there.

use glam::{DAffine3, DMat3, DVec2, DVec3};
use rastrum_scene::dungeon::StartCell;
use rastrum_scene::{Node, Pose, camera_basis, roll_of};

use crate::camera::lens::{Lens, NativeLens};
use crate::camera::look_at::{LookAt, NEAR_FRACTION};
use crate::prepare::scene::PreparedScene;
use crate::settings::builder::Settings;

/// An orthographic camera is a perspective one that stands this many times the height of its view away. Sizes then
/// differ by at most one part in 2,000 across that depth, which still has 13 bits.
const ORTHOGRAPHIC_DISTANCE: f64 = 1000.0;

/// A camera, or a light that draws a shadow map.
#[derive(Clone)]
pub(crate) struct View {
    /// Includes the model's turn.
    pub world_to_view: DAffine3,
    /// For directions.
    pub studio_to_view: DMat3,
    pub view_to_clip: DMat3,
    /// The picture's width and height in pixels.
    pub size: DVec2,
    /// In view space.
    pub near: f64,
    /// In view space; may be infinite.
    pub far: f64,
    /// In studio space.
    pub eye: DVec3,
    /// In studio space.
    pub target: DVec3,
    /// The length in world space of view space's unit.
    pub unit: f64,
    /// The distance from [`eye`](Self::eye) to the target in view space: 1, unless an orthographic camera backed away.
    pub target_distance: f64,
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
    /// The vertical field of view in degrees.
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
        let mut lens = Lens::new(size, native_lens, camera.map(|camera| camera.fov), settings);

        let camera_index = camera_node.map(|(index, _)| index);
        let LookAt { eye, target, up } =
            LookAt::new(scene, pose, settings, camera_index, lens.symmetric_tan_half_fov());
        let distance = Some(eye.distance(target)).filter(|distance| distance.is_normal()).unwrap_or(1.0);
        let back = (eye - target).try_normalize().unwrap_or(DVec3::Z);
        let view_to_studio = match settings.roll {
            Some(degrees) => camera_basis(back, DVec3::Y) * DMat3::from_rotation_z(degrees.to_radians()),
            None => camera_basis(back, up),
        };
        let studio_to_view = view_to_studio.transpose();

        let file_height = camera.and_then(|camera| camera.ortho_height).filter(|height| height.is_normal());
        let asked_height = settings.orthographic.then_some(2.0 * distance * lens.tan_half_fov.y);
        let ortho_height = file_height.map(f64::abs).or(asked_height);
        let retreat = ortho_height.map_or(0.0, |height| (height * ORTHOGRAPHIC_DISTANCE - distance).max(0.0));
        let unit = distance + retreat;
        if let Some(height) = ortho_height {
            lens.tan_half_fov = lens.tan_half_fov / lens.tan_half_fov.y * height / 2.0 / unit;
        }

        let turn = DMat3::from_rotation_y(settings.turn.to_radians());
        let world_to_view = DAffine3::from_mat3(studio_to_view / unit)
            * DAffine3::from_mat3_translation(turn, target - eye - back * retreat)
            * DAffine3::from_translation(-target);

        let far = settings.far.or(camera.and_then(|camera| camera.far)).unwrap_or(f64::INFINITY);
        let near = settings.near.or(camera.and_then(|camera| camera.near));
        let near = near.unwrap_or_else(|| scene.pace().min(distance).min(far) * NEAR_FRACTION);
        Self {
            world_to_view,
            studio_to_view,
            view_to_clip: lens.projection(),
            size,
            near: (near + retreat) / unit,
            far: (far + retreat) / unit,
            eye,
            target,
            unit,
            target_distance: distance / unit,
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
        let lens = Lens { size, tan_half_fov: DVec2::splat(tan_half_fov), principal_point: size / 2.0 };
        Self {
            world_to_view: view_to_light * self.world_to_view,
            view_to_clip: lens.projection(),
            size,
            near: self.near.min(NEAR_FRACTION * self.target_distance),
            far: f64::INFINITY,
            target_distance: 1.0,
            start_cell,
            ..*self
        }
    }

    pub fn world_to_clip(&self) -> DAffine3 {
        DAffine3::from_mat3(self.view_to_clip) * self.world_to_view
    }

    /// The horizontal focal length in pixels.
    pub fn focal_length(&self) -> f64 {
        self.view_to_clip.x_axis.x
    }

    /// How many pixels beyond the picture a vertex may still show: one for rounding, and more for the width of lines.
    pub fn margin(&self) -> f64 {
        1.0 + self.size.min_element() / 256.0
    }

    pub fn viewpoint(&self) -> Viewpoint {
        let axes = self.studio_to_view.transpose();
        let tan_half_fov = self.size.y / 2.0 / -self.view_to_clip.y_axis.y / self.target_distance;
        Viewpoint {
            eye: self.eye.into(),
            target: self.target.into(),
            roll: roll_of(axes.x_axis, axes.z_axis).to_degrees(),
            fov: 2.0 * libm::atan(tan_half_fov).to_degrees(),
        }
    }
}

/// The cell of the dungeon in which the file put a camera or a light.
pub(crate) fn start_cell(node: &Node) -> Option<u32> {
    node.extensions.get::<StartCell>().map(|cell| cell.0)
}

/// The file's camera that `settings` name, or its first; `None` if they place the camera themselves.
fn chosen_camera<'a>(scene: &'a PreparedScene, settings: &Settings) -> Option<(usize, &'a Node)> {
    if settings.eye.is_some() || settings.view.is_some() {
        return None;
    }
    scene.cameras().find(|(_, node)| settings.camera.as_deref().is_none_or(|name| name == node.name))
}
