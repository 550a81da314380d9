//! Where the camera stands: where it is told to, where the file has it, or far enough back to frame the model.

use glam::{DMat3, DVec2, DVec3};
use rastrum_scene::Pose;
use rastrum_scene::dungeon::Dungeon;

use crate::prepare::scene::PreparedScene;
use crate::settings::builder::Settings;
use crate::settings::options::Side;

/// The default near distance, as a fraction of the scene's size. Depth is a float 1/w, so a close plane costs nothing.
pub(super) const NEAR_FRACTION: f64 = 1e-3;

/// A direction from the model to the camera, in degrees.
#[derive(Clone, Copy)]
struct Orbit {
    /// To the right of the front.
    azimuth: f64,
    /// Above the horizon.
    elevation: f64,
}

const THREE_QUARTER_VIEW: Orbit = Orbit { azimuth: 35.0, elevation: 20.0 };

impl Orbit {
    fn of(side: Side) -> Self {
        let (azimuth, elevation) = match side {
            Side::Front => (0.0, 0.0),
            Side::Back => (180.0, 0.0),
            Side::Left => (-90.0, 0.0),
            Side::Right => (90.0, 0.0),
            Side::Top => (0.0, 90.0),
            Side::Bottom => (0.0, -90.0),
            Side::Iso => (45.0, libm::atan(0.5_f64.sqrt()).to_degrees()),
        };
        Self { azimuth, elevation }
    }
}

/// A camera's extrinsics, in world space.
pub(super) struct LookAt {
    pub eye: DVec3,
    pub target: DVec3,
    pub up: DVec3,
}

impl LookAt {
    /// `camera` is the node of the file's camera, if one is used. `tan_half_fov` is the field that framing must fill.
    pub fn new(
        scene: &PreparedScene,
        pose: &Pose,
        settings: &Settings,
        camera: Option<usize>,
        tan_half_fov: DVec2,
    ) -> Self {
        let target = || settings.target.map_or_else(|| scene.hull().bounds.centre(), DVec3::from);
        match (settings.eye, camera) {
            (Some(eye), _) => Self { eye: eye.into(), target: target(), up: DVec3::Y },
            (None, Some(camera)) if settings.target.is_some() => {
                Self { eye: pose.world[camera].translation, target: target(), up: DVec3::Y }
            }
            (None, Some(camera)) => Self::through_node(scene, pose, camera),
            (None, None) => {
                let orbit = settings.view.map_or(THREE_QUARTER_VIEW, Orbit::of);
                Self::framing(scene, target(), orbit, tan_half_fov)
            }
        }
    }

    /// A file gives only a direction, so the target is put as far ahead as what the camera is likely to look at.
    fn through_node(scene: &PreparedScene, pose: &Pose, camera: usize) -> Self {
        let to_world = &pose.world[camera];
        let eye = to_world.translation;
        let distance_to = |point: DVec3| eye.distance(point).max(scene.pace() * NEAR_FRACTION);
        let distance = match scene.scene().nodes[camera].target {
            Some(target) => distance_to(pose.world[target].translation),
            None if Dungeon::of(scene.scene()).is_some() => scene.pace(),
            None => distance_to(scene.hull().bounds.centre()),
        };
        let back = to_world.matrix3.z_axis.normalize_or_zero();
        Self { eye, target: eye - back * distance, up: to_world.matrix3.y_axis }
    }

    fn framing(scene: &PreparedScene, target: DVec3, orbit: Orbit, tan_half_fov: DVec2) -> Self {
        let yaw = DMat3::from_rotation_y(orbit.azimuth.to_radians());
        let pitch = orbit.elevation.to_radians();
        let (sin, cos) = libm::sincos(pitch);
        let back = yaw * DVec3::new(0.0, sin, cos);
        let distance = scene.hull().distance_to_fit(target, pitch, tan_half_fov);
        Self { eye: target + back * distance, target, up: yaw * DVec3::new(0.0, cos, -sin) }
    }
}
