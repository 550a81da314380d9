//! A pinhole camera's intrinsics: its field of view and its principal point.

use glam::{DMat3, DVec2, DVec3};
use rastrum_scene::FieldOfView;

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

/// The intrinsics of one frame's camera.
#[derive(Clone, Copy)]
pub(super) struct Lens {
    /// The picture's width and height in pixels.
    pub size: DVec2,
    /// The tangents of half the horizontal and half the vertical field.
    pub tan_half_fov: DVec2,
    /// Where the optical axis meets the picture, in pixels from its top left corner.
    pub principal_point: DVec2,
}

impl Lens {
    /// The field is that of the settings, else the native lens's, else the file's, else a default.
    pub fn new(size: DVec2, native: Option<NativeLens>, file_fov: Option<FieldOfView>, settings: &Settings) -> Self {
        let native_tangents = native.and_then(|lens| lens.focal_length).map(|focal_length| size / 2.0 / focal_length);
        let aspect = native_tangents.unwrap_or(size);
        let default_fov = if settings.eye.is_some() { PLACED_FOV } else { FRAMING_FOV };
        let tan_half_fov = match (settings.fov, native_tangents) {
            (Some(degrees), _) => tangents(FieldOfView::Vertical(degrees.to_radians()), aspect),
            (None, Some(native_tangents)) => native_tangents,
            (None, None) => tangents(file_fov.unwrap_or(FieldOfView::Vertical(default_fov.to_radians())), aspect),
        };
        Self { size, tan_half_fov, principal_point: native.map_or(size / 2.0, |lens| lens.principal_point) }
    }

    /// The tangents of the part of the field that lies evenly about the optical axis.
    pub fn symmetric_tan_half_fov(&self) -> DVec2 {
        let fraction = self.principal_point.min(self.size - self.principal_point) * 2.0 / self.size;
        self.tan_half_fov * fraction
    }

    /// From view space to clip space.
    pub fn projection(&self) -> DMat3 {
        let focal_length = self.size / 2.0 / self.tan_half_fov;
        DMat3::from_cols(DVec3::X * focal_length.x, DVec3::NEG_Y * focal_length.y, -self.principal_point.extend(1.0))
    }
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
