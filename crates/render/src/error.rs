//! Why a picture cannot be drawn, or came out empty.

use std::fmt;

use glam::DVec3;
use rastrum_raster::{MAX_SIDE, Simd};
use rastrum_scene::Look;

use crate::Settings;

/// A request that makes no picture.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum DrawError {
    /// A side of the picture is zero or too long.
    #[error("a picture of {0}x{1} pixels cannot be drawn: each side must be from 1 to {MAX_SIDE}")]
    Size(u32, u32),
    /// A setting is outside its range.
    #[error("{0}")]
    Setting(&'static str),
    /// The look has no original to be native to.
    #[error("the {} look has no native screen; choose another with --look", .0.name())]
    NotNative(Look),
    /// No camera has the name asked for.
    #[error("no camera is named {0:?}; the model has {names}", names = listed(.1))]
    Camera(String, Vec<String>),
    /// The buffer is not the picture's size.
    #[error("the buffer holds {given} pixels, but the picture has {needed}")]
    Buffer {
        /// The pixels in the buffer.
        given: usize,
        /// The pixels in the picture.
        needed: usize,
    },
    /// The triangles in view do not fit in memory.
    #[error("the triangles in view need more memory than there is")]
    Memory,
    /// The processor lacks the instructions asked for.
    #[error("this processor has no {}; `auto` picks the best that it has", .0.name())]
    Unavailable(Simd),
}

fn listed(names: &[String]) -> String {
    if names.is_empty() { "none".into() } else { format!("{names:?}") }
}

/// Why nothing was drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Blank {
    /// No part of the model is within the camera's view.
    OutOfView,
    /// Part of the model is in view, and back faces are culled.
    FacingAway,
    /// Part of the model is in view, but covers no pixel.
    TooThin,
}

impl fmt::Display for Blank {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::OutOfView => "the model is outside the view; check --eye, --target, --near and --far",
            Self::FacingAway => "the faces in view are turned away (try --cull none), or too small to cover a pixel",
            Self::TooThin => "the faces in view are edge-on, or too small to cover a pixel",
        })
    }
}

impl Settings {
    /// Whether a picture can be drawn with these settings.
    ///
    /// # Errors
    /// Names the first value that is out of range.
    #[doc(hidden)]
    pub fn check(&self) -> Result<(), DrawError> {
        if let Some([width, height]) = self.size.filter(|size| !size.iter().all(|side| (1..=MAX_SIDE).contains(side))) {
            return Err(DrawError::Size(width, height));
        }
        let is_point = |point: [f64; 3]| DVec3::from(point).is_finite();
        let is_distance = |distance: f64| distance.is_finite() && distance > 0.0;
        let rules = [
            (self.eye.is_none_or(is_point), "the eye must be three finite numbers"),
            (self.target.is_none_or(is_point), "the target must be three finite numbers"),
            (self.eye.is_none() || self.eye != self.target, "the eye and the target must be different points"),
            (
                self.fov.is_none_or(|fov| fov > 0.0 && fov < 180.0),
                "the field of view must be between 0 and 180 degrees",
            ),
            (self.near.is_none_or(is_distance), "the near distance must be a finite number above 0"),
            (self.far.is_none_or(|far| far > self.near.unwrap_or(0.0)), "the far distance must be beyond the near one"),
            (
                !matches!(self.fog, Some(crate::Fog::Until(end)) if !is_distance(end)),
                "the fog's distance must be a finite number above 0",
            ),
            (self.time.is_finite(), "the time must be a finite number of seconds"),
            (self.turn.is_finite(), "the turn must be a finite angle"),
            (self.roll.is_none_or(f64::is_finite), "the roll must be a finite angle"),
            (
                self.light.is_none_or(|light| DVec3::from(light).try_normalize().is_some()),
                "the light's direction must be three finite numbers, not all 0",
            ),
            (self.ambient.is_none_or(|level| (0.0..=1.0).contains(&level)), "the ambient level must be from 0 to 1"),
        ];
        rules.iter().find(|(holds, _)| !holds).map_or(Ok(()), |(_, rule)| Err(DrawError::Setting(rule)))
    }
}
