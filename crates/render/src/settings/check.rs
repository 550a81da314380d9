//! The range of each setting. Settings are checked once, before a frame, and trusted from then on.

use glam::{DMat3, DMat4, DVec3, DVec4};
use rastrum_raster::MAX_SIDE;
use rastrum_scene::Camera;

use crate::error::DrawError;
use crate::settings::builder::Settings;
use crate::settings::options::Fog;
use crate::settings::projection::Projection;

/// How far from zero the cosine between two of a pose's axes may be. Poses are often read from text with few digits.
const MAX_SHEAR: f64 = 1e-2;

impl Settings {
    /// Whether a picture can be drawn with these settings.
    ///
    /// # Errors
    /// Names the first value that is out of range.
    #[doc(hidden)]
    pub fn check(&self) -> Result<(), DrawError> {
        if let Some([width, height]) = self.size
            && !(is_side(width) && is_side(height))
        {
            return Err(DrawError::Size(width, height));
        }

        require(self.eye.is_none_or(is_point), "the eye must be three finite numbers")?;
        require(self.target.is_none_or(is_point), "the target must be three finite numbers")?;
        require(self.eye.is_none() || self.eye != self.target, "the eye and the target must be different points")?;
        self.check_up()?;
        self.check_pose()?;
        require(self.fov.is_none_or(is_field_of_view), "the field of view must be between 0 and 180 degrees")?;
        require(self.near.is_none_or(is_distance), "the near distance must be a finite number above 0")?;
        self.check_lens()?;
        if let Some(Fog::Until(distance)) = self.fog {
            require(is_distance(distance), "the fog's distance must be a finite number above 0")?;
        }
        require(self.time.is_finite(), "the time must be a finite number of seconds")?;
        require(self.turn.is_finite(), "the turn must be a finite angle")?;
        require(self.roll.is_none_or(f64::is_finite), "the roll must be a finite angle")?;
        require(self.azimuth.is_none_or(f64::is_finite), "the azimuth must be a finite angle")?;
        require(self.elevation.is_none_or(is_elevation), "the elevation must be from -90 to 90 degrees")?;
        require(self.zoom.is_none_or(is_zoom), "the zoom must be from 0.001 to 1000")?;
        require(self.point_size.is_none_or(is_point_size), "the point size must be above 0 and at most 256 pixels")?;
        require(self.light.is_none_or(is_direction), "the light's direction must be three finite numbers, not all 0")?;
        require(self.exposure.is_none_or(is_exposure), "the exposure must be a finite number above 0")?;
        require(self.ambient.is_none_or(|level| (0.0..=1.0).contains(&level)), "the ambient level must be from 0 to 1")
    }

    fn check_up(&self) -> Result<(), DrawError> {
        let Some(up) = self.up else { return Ok(()) };
        require(is_direction(up), "the up direction must be three finite numbers, not all 0")?;
        let (Some(eye), Some(target)) = (self.eye, self.target) else { return Ok(()) };
        let forward = (DVec3::from(target) - DVec3::from(eye)).normalize_or_zero();
        require(!is_along(up.into(), forward), "the up direction must not lie along the line of sight")
    }

    fn check_pose(&self) -> Result<(), DrawError> {
        let Some(pose) = self.pose.as_ref().map(DMat4::from_cols_array_2d) else { return Ok(()) };
        require(pose.is_finite(), "a pose must be sixteen finite numbers")?;
        let is_affine = pose.row(3).abs_diff_eq(DVec4::W, 1e-6);
        require(is_affine, "a pose is four columns, and its last row must be (0, 0, 0, 1)")?;

        let [x, y, z] = [pose.x_axis, pose.y_axis, pose.z_axis].map(|axis| axis.truncate().normalize_or_zero());
        let axes = DMat3::from_cols(x, y, z);
        let is_orthonormal = (axes.transpose() * axes).abs_diff_eq(DMat3::IDENTITY, MAX_SHEAR);
        require(is_orthonormal, "a pose's three axes must be at right angles, and none may be 0")?;
        require(axes.determinant() > 0.0, "a pose must not mirror; a projection matrix can")
    }

    /// Checks the projection, and that the distances which overrule its own leave room between them.
    fn check_lens(&self) -> Result<(), DrawError> {
        let Some(Projection(camera)) = self.projection else {
            let near = self.near.unwrap_or(0.0);
            return require(self.far.is_none_or(|far| far > near), "the far distance must be beyond the near one");
        };
        camera.check().map_err(DrawError::Setting)?;
        let overruled = Camera { near: self.near.or(camera.near), far: self.far.or(camera.far), ..camera };
        overruled.check().map_err(DrawError::Setting)
    }
}

fn require(holds: bool, rule: &'static str) -> Result<(), DrawError> {
    if holds { Ok(()) } else { Err(DrawError::Setting(rule)) }
}

fn is_side(pixels: u32) -> bool {
    (1..=MAX_SIDE).contains(&pixels)
}

fn is_point(point: [f64; 3]) -> bool {
    DVec3::from(point).is_finite()
}

fn is_direction(vector: [f64; 3]) -> bool {
    DVec3::from(vector).try_normalize().is_some()
}

/// Whether `up` is too nearly parallel to the unit vector `axis` to say which way is up about it.
pub(crate) fn is_along(up: DVec3, axis: DVec3) -> bool {
    up.normalize_or_zero().cross(axis).length() < 1e-12
}

fn is_distance(distance: f64) -> bool {
    distance.is_finite() && distance > 0.0
}

fn is_exposure(factor: f32) -> bool {
    factor.is_finite() && factor > 0.0
}

fn is_field_of_view(degrees: f64) -> bool {
    degrees > 0.0 && degrees < 180.0
}

fn is_elevation(degrees: f64) -> bool {
    (-90.0..=90.0).contains(&degrees)
}

fn is_zoom(factor: f64) -> bool {
    (1e-3..=1e3).contains(&factor)
}

fn is_point_size(pixels: f32) -> bool {
    pixels > 0.0 && pixels <= 256.0
}
