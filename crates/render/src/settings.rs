//! What a caller may ask of a picture.

use std::sync::Arc;

use glam::DVec3;
use rastrum_raster::MAX_SIDE;
use rastrum_scene::Look;

use crate::DrawError;

/// How to draw a model. Whatever is left unset follows the file, then the look.
///
/// Values are checked when a picture is drawn.
#[derive(Clone, Debug, Default, PartialEq)]
#[must_use]
pub struct Settings {
    pub(crate) size: Option<[u32; 2]>,
    pub(crate) background: Option<[u8; 4]>,
    pub(crate) antialias: Option<bool>,
    pub(crate) eye: Option<[f64; 3]>,
    pub(crate) target: Option<[f64; 3]>,
    pub(crate) fov: Option<f64>,
    pub(crate) near: Option<f64>,
    pub(crate) far: Option<f64>,
    pub(crate) turn: f64,
    pub(crate) time: f64,
    pub(crate) camera: Option<Arc<str>>,
    pub(crate) roll: Option<f64>,
    pub(crate) native: bool,
    pub(crate) sort: Option<Sort>,
    pub(crate) look: Option<Look>,
    pub(crate) shading: Option<Shading>,
    pub(crate) textures: Option<bool>,
    pub(crate) light: Option<[f64; 3]>,
    pub(crate) ambient: Option<f32>,
    pub(crate) filter: Option<Filter>,
    pub(crate) cull: Option<Cull>,
    pub(crate) view: Option<Side>,
    pub(crate) orthographic: bool,
    pub(crate) edges: bool,
    pub(crate) fog: Option<Fog>,
}

impl Settings {
    /// Settings with nothing set.
    pub fn new() -> Self {
        Self::default()
    }

    /// The picture's size in pixels, at most 16,384 a side. Unset: 1024 by 768.
    pub fn size(self, width: u32, height: u32) -> Self {
        Self { size: Some([width, height]), ..self }
    }

    /// Red, green, blue and alpha where nothing is drawn; alpha 0 is transparent.
    pub fn background(self, color: [u8; 4]) -> Self {
        Self { background: Some(color), ..self }
    }

    /// Whether edges are smoothed.
    pub fn antialias(self, on: bool) -> Self {
        Self { antialias: Some(on), ..self }
    }

    /// Where the camera is, in world space (y up). Unset: the file's camera, else a view that frames the model.
    pub fn eye(self, position: [f64; 3]) -> Self {
        Self { eye: Some(position), ..self }
    }

    /// The point in the middle of the picture, in world space.
    pub fn target(self, position: [f64; 3]) -> Self {
        Self { target: Some(position), ..self }
    }

    /// The vertical field of view in degrees, between 0 and 180.
    pub fn fov(self, degrees: f64) -> Self {
        Self { fov: Some(degrees), ..self }
    }

    /// Nothing nearer than this is drawn.
    pub fn near(self, distance: f64) -> Self {
        Self { near: Some(distance), ..self }
    }

    /// Nothing farther than this is drawn.
    pub fn far(self, distance: f64) -> Self {
        Self { far: Some(distance), ..self }
    }

    /// Turns the model, right-handed, about the vertical through the target, while the eye and the light stay.
    pub fn turn(self, degrees: f64) -> Self {
        Self { turn: degrees, ..self }
    }

    /// The moment of the model's animation, in seconds.
    pub fn time(self, seconds: f64) -> Self {
        Self { time: seconds, ..self }
    }

    /// The name of the file's camera to look through. Unset: its first.
    pub fn camera(self, name: impl AsRef<str>) -> Self {
        Self { camera: Some(name.as_ref().into()), ..self }
    }

    /// Tilts the camera about its line of sight; a positive angle lifts its right side.
    pub fn roll(self, degrees: f64) -> Self {
        Self { roll: Some(degrees), ..self }
    }

    /// Whether to draw with the original engine's resolution, projection and fill rule. The size is then
    /// [`Look::native_size`], and a look that has none is refused.
    pub fn native(self, on: bool) -> Self {
        Self { native: on, ..self }
    }

    /// How the looks that paint polygons in order hide one behind another.
    pub fn sort(self, sort: Sort) -> Self {
        Self { sort: Some(sort), ..self }
    }

    /// Which engine's way of drawing to follow. Unset: that of the file's own engine.
    pub fn look(self, look: Look) -> Self {
        Self { look: Some(look), ..self }
    }

    /// How surfaces take light.
    pub fn shading(self, shading: Shading) -> Self {
        Self { shading: Some(shading), ..self }
    }

    /// Whether textures are drawn.
    pub fn textures(self, on: bool) -> Self {
        Self { textures: Some(on), ..self }
    }

    /// Replaces all lights with one white, shadowless light from this direction, in world space.
    pub fn light(self, direction: [f64; 3]) -> Self {
        Self { light: Some(direction), ..self }
    }

    /// The share of light, from 0 to 1, that reaches every surface.
    pub fn ambient(self, level: f32) -> Self {
        Self { ambient: Some(level), ..self }
    }

    /// How textures are sampled.
    pub fn filter(self, filter: Filter) -> Self {
        Self { filter: Some(filter), ..self }
    }

    /// Which faces are left out. Unset: what each material says.
    pub fn cull(self, cull: Cull) -> Self {
        Self { cull: Some(cull), ..self }
    }

    /// Frames the model from this side, instead of using the file's camera. An [`eye`](Self::eye) overrules it.
    pub fn view(self, side: Side) -> Self {
        Self { view: Some(side), ..self }
    }

    /// Whether to draw without perspective. What lies at the target's distance keeps its size.
    pub fn orthographic(self, on: bool) -> Self {
        Self { orthographic: on, ..self }
    }

    /// Whether the edges of polygons are drawn over them, in the `modern`, `spotlight` and `voodoo` looks.
    pub fn edges(self, on: bool) -> Self {
        Self { edges: on, ..self }
    }

    /// The `voodoo` look's fog, which has the background's colour. Unset: the file's.
    pub fn fog(self, fog: Fog) -> Self {
        Self { fog: Some(fog), ..self }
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
                !matches!(self.fog, Some(Fog::Until(end)) if !is_distance(end)),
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

/// How thick fog is.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Fog {
    /// There is none.
    Off,
    /// It starts at the nearest of what is in view, and all but hides the farthest.
    Fitted,
    /// It starts at the eye, and hides all beyond this distance.
    Until(f64),
}

/// Where a model is seen from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Side {
    /// From +z.
    Front,
    /// From -z.
    Back,
    /// From -x.
    Left,
    /// From +x.
    Right,
    /// From +y, with the front at the bottom.
    Top,
    /// From -y, with the front at the top.
    Bottom,
    /// From +x, +y and +z alike.
    Iso,
}

/// How polygons hide each other in a look that paints them in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Sort {
    /// As the original did, with its faults.
    Painter,
    /// By a depth buffer.
    Depth,
}

/// How surfaces take light.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shading {
    /// Only the edges of polygons, unlit.
    Wire,
    /// Colours and textures as they are.
    Unlit,
    /// Each polygon lit as a plane.
    Flat,
    /// Lit at the vertices, and blended between them.
    Gouraud,
    /// Lit at every pixel.
    Smooth,
}

impl Shading {
    /// Every kind of shading.
    pub const ALL: &[Self] = &[Self::Wire, Self::Unlit, Self::Flat, Self::Gouraud, Self::Smooth];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Wire => "wire",
            Self::Unlit => "unlit",
            Self::Flat => "flat",
            Self::Gouraud => "gouraud",
            Self::Smooth => "smooth",
        }
    }
}

/// How textures are sampled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Filter {
    /// The nearest texel, without mipmaps.
    Nearest,
    /// Four texels of the nearest mipmap.
    Bilinear,
    /// Four texels of each of the two nearest mipmaps.
    Trilinear,
}

/// Which faces are left out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cull {
    /// Those that face away from the eye.
    Back,
    /// None.
    None,
}
