//! Where the camera stands: where it is told to, where the file has it, or far enough back to frame the model.

use std::cell::LazyCell;

use glam::{DAffine3, DMat3, DMat4, DVec2, DVec3};
use rastrum_scene::dungeon::Dungeon;
use rastrum_scene::{Bounds, Pose, camera_basis};

use crate::prepare::framing_hull::FramingHull;
use crate::prepare::scene::{PACE_PER_RADIUS, PreparedScene};
use crate::settings::builder::Settings;
use crate::settings::check::is_along;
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
    fn new(settings: &Settings) -> Self {
        let side = settings.view.map_or(THREE_QUARTER_VIEW, Self::of);
        Self {
            azimuth: settings.azimuth.unwrap_or(side.azimuth),
            elevation: settings.elevation.unwrap_or(side.elevation),
        }
    }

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
        let hull = LazyCell::new(|| scene.framed_hull(settings));
        let target = || settings.target.map_or_else(|| hull.bounds.centre(), DVec3::from);
        if let Some(eye) = settings.eye {
            return Self { eye: eye.into(), target: target(), up: DVec3::Y };
        }
        let placed = match (camera, settings.pose) {
            (Some(camera), _) => Self::through_node(scene, pose, camera),
            (None, Some(columns)) if !settings.has_orbit() => {
                let to_world = DAffine3::from_mat4(DMat4::from_cols_array_2d(&columns));
                let bounds = LazyCell::new(|| scene.rough_bounds(pose));
                let distance = distance_to_subject(scene, || *bounds, to_world.translation);
                Self::along_axis(&to_world, distance.max(scene.pace_within(|| *bounds)))
            }
            (None, _) => return Self::framing(&hull, target(), Orbit::new(settings), tan_half_fov),
        };
        if settings.target.is_some() { Self { target: target(), up: DVec3::Y, ..placed } } else { placed }
    }

    /// The camera's right, up and back, with the settings' up direction and roll.
    pub fn basis(&self, settings: &Settings) -> DMat3 {
        let back = (self.eye - self.target).try_normalize().unwrap_or(DVec3::Z);
        let up = settings.up.map(|up| DVec3::from(up).normalize()).filter(|&up| !is_along(up, back));
        match settings.roll {
            Some(degrees) => camera_basis(back, up.unwrap_or(DVec3::Y)) * DMat3::from_rotation_z(degrees.to_radians()),
            None => camera_basis(back, up.unwrap_or(self.up)),
        }
    }

    /// A file gives only a direction, so the target is put as far ahead as what the camera is likely to look at.
    fn through_node(scene: &PreparedScene, pose: &Pose, camera: usize) -> Self {
        let to_world = &pose.world[camera];
        let bounds = LazyCell::new(|| scene.rough_bounds(pose));
        let distance = match scene.scene().nodes[camera].target {
            Some(target) => to_world.translation.distance(pose.world[target].translation),
            None => distance_to_subject(scene, || *bounds, to_world.translation),
        };
        Self::along_axis(to_world, distance.max(scene.pace_within(|| *bounds) * NEAR_FRACTION))
    }

    /// Looks along the -z of `to_world`, at a target `distance` ahead.
    fn along_axis(to_world: &DAffine3, distance: f64) -> Self {
        let eye = to_world.translation;
        let back = to_world.matrix3.z_axis.normalize_or_zero();
        Self { eye, target: eye - back * distance, up: to_world.matrix3.y_axis }
    }

    fn framing(hull: &FramingHull, target: DVec3, orbit: Orbit, tan_half_fov: DVec2) -> Self {
        let yaw = DMat3::from_rotation_y(orbit.azimuth.to_radians());
        let pitch = orbit.elevation.to_radians();
        let (sin, cos) = libm::sincos(pitch);
        let back = yaw * DVec3::new(0.0, sin, cos);
        let distance = hull.distance_to_fit(target, pitch, tan_half_fov);
        Self { eye: target + back * distance, target, up: yaw * DVec3::new(0.0, cos, -sin) }
    }
}

/// How far away the thing is that a camera at `eye` is likely to look at.
fn distance_to_subject(scene: &PreparedScene, bounds: impl FnOnce() -> Bounds, eye: DVec3) -> f64 {
    if Dungeon::of(scene.scene()).is_some() { scene.pace() } else { eye.distance(bounds().centre()) }
}

/// The near distance of a camera that is given none, and whose target is `distance` ahead.
pub(super) fn default_near(scene: &PreparedScene, distance: f64, far: f64) -> f64 {
    // Measuring an editable scene would cost a pass over its nodes, so the distance stands for its size.
    let is_measured = !scene.is_editable() || Dungeon::of(scene.scene()).is_some();
    let pace = if is_measured { scene.pace() } else { distance * PACE_PER_RADIUS };
    pace.min(distance).min(far) * NEAR_FRACTION
}
