//! The camera of one frame, from the settings, the file and the model's size.
//!
//! *View space* has the eye at the origin, looking along -z with y up. Its unit is the distance to the target, which
//! keeps `f32` in range at any scale. *Screen space before division* is (x w, y w, w), w being the distance ahead.

use glam::{DAffine3, DMat3, DVec2, DVec3};
use rastrum_scene::dungeon::{Dungeon, StartCell};
use rastrum_scene::{FieldOfView, Node, Pose, camera_basis, roll_of};

use crate::frustum::Frustum;
use crate::{Settings, Side, Stage, looks};

/// The three-quarter view, in degrees: to the right of the front, and above the horizon.
const YAW: f64 = 35.0;
const PITCH: f64 = 20.0;
/// Narrow, like a portrait lens, so that a model keeps its proportions.
const FRAMING_FOV: f64 = 30.0;
/// Wider, for an eye placed by hand.
const PLACED_FOV: f64 = 45.0;
/// The default near plane, as a share of the scene's size. Depth is a float 1/w, so a close plane costs nothing.
const NEAR_SHARE: f64 = 1e-3;
/// An orthographic camera is one that stands this many times the height of its view away. Sizes then differ by at
/// most one part in 2,000 across that depth, which still has 13 bits.
const PARALLEL_DISTANCE: f64 = 1000.0;

#[derive(Clone)]
pub(crate) struct View {
    /// From the scene's world to view space, with the model's turn.
    pub from_scene: DAffine3,
    /// From directions that stay as the model turns to view space.
    pub from_studio: DMat3,
    /// From view space to screen space before division.
    pub to_screen: DMat3,
    /// The picture's width and height.
    pub size: DVec2,
    /// In view space. `far` may be infinite.
    pub near: f64,
    pub far: f64,
    /// In world space, before the model's turn.
    pub eye: DVec3,
    pub target: DVec3,
    /// The length in world space of view space's unit.
    pub unit: f64,
    /// The share of that unit which the eye stood from the target before it backed away; 1 under perspective.
    pub closeness: f64,
    /// The cell of the dungeon in which the viewer started.
    pub cell: Option<u32>,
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

/// Where a camera stands, in world space.
struct Stance {
    eye: DVec3,
    target: DVec3,
    up: DVec3,
}

impl View {
    /// `settings` have been checked.
    pub fn new(stage: &Stage, pose: &Pose, settings: &Settings) -> Self {
        let size = DVec2::from(stage.picture_size(settings).unwrap_or([1; 2]).map(f64::from));
        let is_wanted = |node: &Node| {
            settings.eye.is_none()
                && settings.view.is_none()
                && settings.camera.as_deref().is_none_or(|name| name == node.name)
        };
        let holder = stage.cameras().find(|(_, node)| is_wanted(node));
        let camera = holder.and_then(|(_, node)| node.camera_at(pose.time));
        let native = settings.native.then(|| looks::native_lens(stage.look(settings))).flatten();
        let slopes = slopes(size, native, camera.map(|camera| camera.fov), settings);

        // The share of the picture that lies evenly about its optical centre.
        let usable = native.map_or(DVec2::ONE, |lens| lens.centre.min(size - lens.centre) * 2.0 / size);
        let Stance { eye, target, up } = Stance::new(stage, pose, settings, holder, slopes * usable);
        let unit = Some(eye.distance(target)).filter(|distance| distance.is_normal()).unwrap_or(1.0);
        let back = (eye - target).try_normalize().unwrap_or(DVec3::Z);
        let axes = match settings.roll {
            Some(degrees) => camera_basis(back, DVec3::Y) * DMat3::from_rotation_z(degrees.to_radians()),
            None => camera_basis(back, up),
        };
        let from_studio = axes.transpose();
        let height = camera.and_then(|camera| camera.ortho_height).filter(|height| height.is_normal()).map(f64::abs);
        let height = height.or(settings.orthographic.then_some(2.0 * unit * slopes.y));
        let retreat = height.map_or(0.0, |height| (height * PARALLEL_DISTANCE - unit).max(0.0));
        let turn = DMat3::from_rotation_y(settings.turn.to_radians());
        let turned = DAffine3::from_mat3_translation(turn, target - eye - back * retreat);

        let far = settings.far.or(camera.and_then(|camera| camera.far)).unwrap_or(f64::INFINITY);
        let near = settings
            .near
            .or(camera.and_then(|camera| camera.near))
            .unwrap_or_else(|| stage.pace().min(unit).min(far) * NEAR_SHARE);
        let (closeness, unit) = (unit / (unit + retreat), unit + retreat);
        let slopes = height.map_or(slopes, |height| slopes / slopes.y * height / 2.0 / unit);
        let (focal, middle) = (size / 2.0 / slopes, native.map_or(size / 2.0, |lens| lens.centre));
        Self {
            from_scene: DAffine3::from_mat3(from_studio / unit) * turned * DAffine3::from_translation(-target),
            from_studio,
            to_screen: projection(focal, middle),
            size,
            near: (near + retreat) / unit,
            far: (far + retreat) / unit,
            closeness,
            eye,
            target,
            unit,
            cell: holder.and_then(|(_, node)| node.extensions.get().map(|&StartCell(cell)| cell)),
        }
    }

    /// The square view of a lamp that is placed in this one's view space. `slope` is the tangent of half its opening.
    pub fn of_lamp(&self, to_view: &DAffine3, slope: f64, side: u32, cell: Option<u32>) -> Self {
        let axes = camera_basis(to_view.matrix3.z_axis.normalize_or(DVec3::Z), to_view.matrix3.y_axis);
        let from_view = DAffine3::from_mat3(axes.transpose()) * DAffine3::from_translation(-to_view.translation);
        let middle = f64::from(side) / 2.0;
        Self {
            from_scene: from_view * self.from_scene,
            to_screen: projection(DVec2::splat(middle / slope), DVec2::splat(middle)),
            size: DVec2::splat(side.into()),
            near: self.near.min(NEAR_SHARE * self.closeness),
            closeness: 1.0,
            far: f64::INFINITY,
            cell,
            ..*self
        }
    }

    /// How many pixels beyond the picture a vertex may still show: one for rounding, and more for the width of lines.
    pub fn margin(&self) -> f64 {
        1.0 + self.size.min_element() / 256.0
    }

    pub fn frustum(&self) -> Frustum {
        Frustum::new(self)
    }

    pub fn viewpoint(&self) -> Viewpoint {
        let axes = self.from_studio.transpose();

        Viewpoint {
            eye: self.eye.into(),
            target: self.target.into(),
            roll: roll_of(axes.x_axis, axes.z_axis).to_degrees(),
            fov: 2.0 * (self.size.y / 2.0 / -self.to_screen.y_axis.y / self.closeness).atan().to_degrees(),
        }
    }
}

/// An original engine's fixed projection, in its own pixels.
#[derive(Clone, Copy)]
pub(crate) struct Lens {
    /// The focal length across and down, which differ where pixels were not square; none if each scene had its own.
    pub focal: Option<DVec2>,
    pub centre: DVec2,
}

/// The tangents of half the horizontal and half the vertical field.
fn slopes(size: DVec2, native: Option<Lens>, from_file: Option<FieldOfView>, settings: &Settings) -> DVec2 {
    let focal = native.and_then(|lens| lens.focal);
    let shape = focal.map_or(size, |focal| size / 2.0 / focal);
    let default_fov = if settings.eye.is_some() { PLACED_FOV } else { FRAMING_FOV };
    let mut field = match settings.fov {
        Some(degrees) => FieldOfView::Vertical(degrees.to_radians()),
        None if focal.is_some() => return shape,
        None => from_file.unwrap_or(FieldOfView::Vertical(default_fov.to_radians())),
    };
    // A file may say anything.
    let angle = field.angle_mut();
    *angle = if *angle > 0.0 { angle.min(179.99_f64.to_radians()) } else { PLACED_FOV.to_radians() };
    match field {
        FieldOfView::Vertical(angle) => shape / shape.y * (angle / 2.0).tan(),
        FieldOfView::Horizontal(angle) => shape / shape.x * (angle / 2.0).tan(),
    }
}

fn projection(focal: DVec2, middle: DVec2) -> DMat3 {
    DMat3::from_cols(DVec3::X * focal.x, DVec3::NEG_Y * focal.y, -middle.extend(1.0))
}

impl Side {
    /// Degrees to the right of the front, and above the horizon.
    fn angles(self) -> [f64; 2] {
        match self {
            Self::Front => [0.0, 0.0],
            Self::Back => [180.0, 0.0],
            Self::Left => [-90.0, 0.0],
            Self::Right => [90.0, 0.0],
            Self::Top => [0.0, 90.0],
            Self::Bottom => [0.0, -90.0],
            Self::Iso => [45.0, 0.5_f64.sqrt().atan().to_degrees()],
        }
    }
}

impl Stance {
    fn new(stage: &Stage, pose: &Pose, settings: &Settings, camera: Option<(usize, &Node)>, slopes: DVec2) -> Self {
        let target = || settings.target.map_or_else(|| stage.outline().bounds.centre(), DVec3::from);
        let aim = camera.and_then(|(_, node)| node.target).map(|target| pose.world[target].translation);
        match (settings.eye, camera.map(|(index, _)| pose.world[index])) {
            (Some(eye), _) => Self { eye: eye.into(), target: target(), up: DVec3::Y },
            (None, Some(camera)) if settings.target.is_some() => {
                Self { eye: camera.translation, target: target(), up: DVec3::Y }
            }
            (None, Some(camera)) => {
                let eye = camera.translation;
                let ahead = match Dungeon::of(stage.scene()) {
                    Some(_) if aim.is_none() => stage.pace(),
                    _ => eye.distance(aim.unwrap_or_else(target)).max(stage.pace() * NEAR_SHARE),
                };
                Self { eye, target: eye - camera.matrix3.z_axis.normalize_or_zero() * ahead, up: camera.matrix3.y_axis }
            }
            (None, None) => {
                let [yaw, pitch] = settings.view.map_or([YAW, PITCH], Side::angles).map(f64::to_radians);
                let target = target();
                let back = DMat3::from_rotation_y(yaw) * DVec3::new(0.0, pitch.sin(), pitch.cos());
                Self {
                    eye: target + back * stage.outline().distance_to_fit(target, pitch, slopes),
                    target,
                    up: DMat3::from_rotation_y(yaw) * DVec3::new(0.0, pitch.cos(), -pitch.sin()),
                }
            }
        }
    }
}
