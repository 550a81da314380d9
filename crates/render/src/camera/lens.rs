//! A camera's intrinsics: how its space maps onto the picture, and between which distances it sees.

use glam::{DAffine3, DMat3, DVec2, DVec3};
use rastrum_scene::{Camera, DepthLimit, FieldOfView, Optics, ViewVolume};

use crate::settings::builder::Settings;

/// The default vertical field in degrees. It is narrow, like a portrait lens, so that a model keeps its proportions.
const FRAMING_FOV: f64 = 30.0;
/// The default vertical field in degrees for an eye that is placed by hand.
const PLACED_FOV: f64 = 45.0;
/// The widest field in degrees. A file may ask for anything.
const MAX_FOV: f64 = 179.99;

/// An original engine's fixed projection, in its own pixels.
#[derive(Clone, Copy)]
pub(crate) struct NativeLens {
    /// Across and down, which differ where pixels were not square. `None` if each scene had its own.
    pub focal_length: Option<DVec2>,
    pub principal_point: DVec2,
}

/// The intrinsics of one frame's camera. Its lengths are in the model's units.
#[derive(Clone, Copy)]
pub(super) struct Lens {
    /// From the camera's space to clip space.
    pub to_clip: DAffine3,
    pub is_orthographic: bool,
    /// The tangents of half the horizontal and half the vertical field that framing may fill.
    pub framing: DVec2,
    pub near: Option<DepthLimit>,
    pub far: Option<DepthLimit>,
}

impl Lens {
    /// The lens of the settings, else of the file's camera, for a picture of `size` pixels.
    pub fn new(size: DVec2, native: Option<NativeLens>, file_camera: Option<Camera>, settings: &Settings) -> Self {
        let camera = settings.projection.map(|projection| projection.0).or(file_camera);
        let field = Field::new(size, native, file_camera, settings);
        let plain = field.lens();
        let mut lens = match camera.map_or(Optics::Perspective, |camera| camera.optics) {
            Optics::Orthographic { height } if height.is_normal() => {
                plain.parallel_at(height.abs() / 2.0 / field.tan_half_fov.y)
            }
            Optics::Pinhole { focal_length, principal_point } if settings.fov.is_none() => {
                Self::of_matrix(pinhole(focal_length, principal_point), false, size, plain.framing)
            }
            Optics::Matrix(matrix) => ViewVolume::of(&matrix).map_or(plain, |volume| {
                let is_overruled = settings.fov.is_some() && !volume.is_orthographic;
                let lens = if is_overruled { plain } else { Self::of_volume(&volume, size, plain.framing) };
                Self { near: Some(volume.near), far: Some(volume.far), ..lens }
            }),
            Optics::Perspective | Optics::Orthographic { .. } | Optics::Pinhole { .. } => plain,
        };
        lens.near = settings.near.or(camera.and_then(|camera| camera.near)).map(DepthLimit::at).or(lens.near);
        lens.far = settings.far.or(camera.and_then(|camera| camera.far)).map(DepthLimit::at).or(lens.far);
        lens
    }

    /// The orthographic lens under which what lies `distance` ahead keeps its place in the picture.
    pub fn parallel_at(self, distance: f64) -> Self {
        if self.is_orthographic {
            return self;
        }
        let DMat3 { x_axis, y_axis, z_axis } = self.to_clip.matrix3;
        let linear = DMat3::from_cols(x_axis / distance, y_axis / distance, DVec3::NEG_Z);
        Self { to_clip: DAffine3::from_mat3_translation(linear, -z_axis.with_z(0.0)), is_orthographic: true, ..self }
    }

    /// The lens whose picture is `factor` times as large, about the pixel at `centre`.
    pub fn magnified(self, factor: f64, centre: DVec2) -> Self {
        let mut scaling = DAffine3::from_scale(DVec3::new(factor, factor, 1.0));
        let shift = (centre * (1.0 - factor)).extend(0.0);
        // Under perspective, pixels are multiplied by z in clip space.
        if self.is_orthographic {
            scaling.translation = shift;
        } else {
            scaling.matrix3.z_axis += shift;
        }
        Self { to_clip: scaling * self.to_clip, ..self }
    }

    /// From view space, whose unit is `unit` long, to clip space.
    pub fn view_to_clip(&self, unit: f64) -> DAffine3 {
        if !self.is_orthographic {
            return self.to_clip;
        }
        let linear = DMat3::from_diagonal(DVec3::new(unit, unit, 1.0)) * self.to_clip.matrix3;
        DAffine3::from_mat3_translation(linear, self.to_clip.translation)
    }

    fn of_volume(volume: &ViewVolume, size: DVec2, default_framing: DVec2) -> Self {
        let half = size / 2.0;
        let ndc_to_clip = if volume.is_orthographic {
            DAffine3::from_translation(half.extend(0.0)) * DAffine3::from_scale(DVec3::new(half.x, -half.y, 1.0))
        } else {
            DAffine3::from_mat3(DMat3::from_cols(DVec3::X * half.x, DVec3::NEG_Y * half.y, half.extend(1.0)))
        };
        Self::of_matrix(ndc_to_clip * volume.to_ndc, volume.is_orthographic, size, default_framing)
    }

    /// `default_framing` serves where no distance would frame a model: without perspective, or with the optical axis
    /// outside the picture.
    fn of_matrix(to_clip: DAffine3, is_orthographic: bool, size: DVec2, default_framing: DVec2) -> Self {
        let principal_point = -to_clip.matrix3.z_axis.truncate();
        let focal_length = DVec2::from([0, 1].map(|row| to_clip.matrix3.row(row).truncate().length()));
        let tangents = principal_point.min(size - principal_point) / focal_length;
        let framing = if !is_orthographic && tangents.min_element() > 0.0 { tangents } else { default_framing };
        Self { to_clip, is_orthographic, framing, near: None, far: None }
    }
}

/// A perspective lens that is given by its field of view.
struct Field {
    /// The picture's width and height in pixels.
    size: DVec2,
    /// The tangents of half the horizontal and half the vertical field.
    tan_half_fov: DVec2,
    /// Where the optical axis meets the picture, in pixels from its top left corner.
    principal_point: DVec2,
}

impl Field {
    /// The field is that of the settings, else the native lens's, else the file's, else a default.
    fn new(size: DVec2, native: Option<NativeLens>, file_camera: Option<Camera>, settings: &Settings) -> Self {
        let fov_of = |camera: Camera| (camera.optics == Optics::Perspective).then_some(camera.fov);
        let asked_fov = match settings.projection {
            Some(projection) => fov_of(projection.0),
            None => settings.fov.map(|degrees| FieldOfView::Vertical(degrees.to_radians())),
        };
        let is_placed = settings.eye.is_some() || settings.pose.is_some() || file_camera.is_some();
        let default_fov = FieldOfView::Vertical(if is_placed { PLACED_FOV } else { FRAMING_FOV }.to_radians());

        let native_tangents = native.and_then(|lens| lens.focal_length).map(|focal_length| size / 2.0 / focal_length);
        let aspect = native_tangents.unwrap_or(size);
        let tan_half_fov = match (asked_fov, native_tangents) {
            (Some(fov), _) => tangents(fov, aspect),
            (None, Some(native_tangents)) => native_tangents,
            (None, None) => tangents(file_camera.and_then(fov_of).unwrap_or(default_fov), aspect),
        };
        Self { size, tan_half_fov, principal_point: native.map_or(size / 2.0, |lens| lens.principal_point) }
    }

    fn lens(&self) -> Lens {
        // Framing may fill the part of the field that lies evenly about the optical axis.
        let fraction = self.principal_point.min(self.size - self.principal_point) * 2.0 / self.size;
        Lens {
            to_clip: pinhole(self.size / 2.0 / self.tan_half_fov, self.principal_point),
            is_orthographic: false,
            framing: self.tan_half_fov * fraction,
            near: None,
            far: None,
        }
    }
}

/// From a pinhole camera's space to clip space. Its intrinsics are in pixels.
pub(super) fn pinhole(focal_length: DVec2, principal_point: DVec2) -> DAffine3 {
    let linear =
        DMat3::from_cols(DVec3::X * focal_length.x, DVec3::NEG_Y * focal_length.y, -principal_point.extend(1.0));
    DAffine3::from_mat3(linear)
}

/// The tangents of half of each field, for a picture whose sides are in the proportion of `aspect`.
fn tangents(fov: FieldOfView, aspect: DVec2) -> DVec2 {
    let (angle, fixed_side) = match fov {
        FieldOfView::Vertical(angle) => (angle, aspect.y),
        FieldOfView::Horizontal(angle) => (angle, aspect.x),
    };
    let angle = if angle > 0.0 { angle.min(MAX_FOV.to_radians()) } else { PLACED_FOV.to_radians() };
    aspect / fixed_side * libm::tan(angle / 2.0)
}
