//! The range of each setting. Settings are checked once, before a frame, and trusted from then on.

use glam::DVec3;
use rastrum_raster::MAX_SIDE;

use crate::error::DrawError;
use crate::settings::builder::Settings;
use crate::settings::options::Fog;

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
        require(self.fov.is_none_or(is_field_of_view), "the field of view must be between 0 and 180 degrees")?;
        require(self.near.is_none_or(is_distance), "the near distance must be a finite number above 0")?;
        let near = self.near.unwrap_or(0.0);
        require(self.far.is_none_or(|far| far > near), "the far distance must be beyond the near one")?;
        if let Some(Fog::Until(distance)) = self.fog {
            require(is_distance(distance), "the fog's distance must be a finite number above 0")?;
        }
        require(self.time.is_finite(), "the time must be a finite number of seconds")?;
        require(self.turn.is_finite(), "the turn must be a finite angle")?;
        require(self.roll.is_none_or(f64::is_finite), "the roll must be a finite angle")?;
        require(self.light.is_none_or(is_direction), "the light's direction must be three finite numbers, not all 0")?;
        require(self.ambient.is_none_or(|level| (0.0..=1.0).contains(&level)), "the ambient level must be from 0 to 1")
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

fn is_distance(distance: f64) -> bool {
    distance.is_finite() && distance > 0.0
}

fn is_field_of_view(degrees: f64) -> bool {
    degrees > 0.0 && degrees < 180.0
}
