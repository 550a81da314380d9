//! The settings of one picture, and their builder.

use std::sync::Arc;

use rastrum_scene::Look;

use crate::environment::map::EnvironmentMap;
use crate::settings::options::{Cull, Filter, Fog, Shading, Side, Sort, ToneMap};
use crate::settings::projection::Projection;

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
    pub(crate) up: Option<[f64; 3]>,
    pub(crate) pose: Option<[[f64; 4]; 4]>,
    pub(crate) projection: Option<Projection>,
    pub(crate) fov: Option<f64>,
    pub(crate) near: Option<f64>,
    pub(crate) far: Option<f64>,
    pub(crate) turn: f64,
    pub(crate) time: f64,
    pub(crate) frame_animation: bool,
    pub(crate) camera: Option<Arc<str>>,
    pub(crate) roll: Option<f64>,
    pub(crate) native: bool,
    pub(crate) sort: Option<Sort>,
    pub(crate) look: Option<Look>,
    pub(crate) shading: Option<Shading>,
    pub(crate) textures: Option<bool>,
    pub(crate) light: Option<[f64; 3]>,
    pub(crate) ambient: Option<f32>,
    pub(crate) environment: Option<EnvironmentMap>,
    pub(crate) exposure: Option<f32>,
    pub(crate) tone_map: Option<ToneMap>,
    pub(crate) ambient_occlusion: Option<bool>,
    pub(crate) ground: bool,
    pub(crate) filter: Option<Filter>,
    pub(crate) cull: Option<Cull>,
    pub(crate) view: Option<Side>,
    pub(crate) azimuth: Option<f64>,
    pub(crate) elevation: Option<f64>,
    pub(crate) zoom: Option<f64>,
    pub(crate) orthographic: bool,
    pub(crate) point_size: Option<f32>,
    pub(crate) edges: bool,
    pub(crate) fog: Option<Fog>,
    pub(crate) pyrender_ambient: Option<[f32; 3]>,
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

    /// Whether edges are smoothed, by 4x MSAA.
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

    /// The direction in world space that points up in the picture, as nearly as the line of sight allows. A
    /// [`roll`](Self::roll) is measured from it. Unset: +y, or the camera's own.
    pub fn up(self, direction: [f64; 3]) -> Self {
        Self { up: Some(direction), ..self }
    }

    /// Places the camera by the four columns of its camera-to-world matrix. It looks along its own -z with y up, as in
    /// OpenGL and glTF. A scale in the matrix is ignored, and a shear or a mirror is refused.
    ///
    /// It replaces any earlier [`eye`](Self::eye), [`target`](Self::target), [`up`](Self::up), [`roll`](Self::roll),
    /// [`view`](Self::view), [`azimuth`](Self::azimuth), [`elevation`](Self::elevation) and [`camera`](Self::camera).
    /// Later ones act on it as they do on a file's camera.
    pub fn pose(self, camera_to_world: impl Into<[[f64; 4]; 4]>) -> Self {
        let pose = Some(camera_to_world.into());
        let unframed = Self { view: None, azimuth: None, elevation: None, ..self };
        Self { pose, eye: None, target: None, up: None, roll: None, camera: None, ..unframed }
    }

    /// The camera's lens, in place of the file's and of any earlier [`fov`](Self::fov). [`near`](Self::near) and
    /// [`far`](Self::far) overrule its distances.
    pub fn projection(self, projection: Projection) -> Self {
        Self { projection: Some(projection), fov: None, ..self }
    }

    /// The vertical field of view in degrees, between 0 and 180. It replaces any earlier
    /// [`projection`](Self::projection).
    pub fn fov(self, degrees: f64) -> Self {
        Self { fov: Some(degrees), projection: None, ..self }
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

    /// Whether a view that frames the model takes in every moment of its clip, so that the frames of a film share one
    /// camera. Unset: it frames the moment that is drawn.
    ///
    /// A model without clips, such as a period engine's or a scene made in code, has one framing either way.
    pub fn frame_animation(self, on: bool) -> Self {
        Self { frame_animation: on, ..self }
    }

    /// The name of the file's camera to look through. Unset: its first.
    pub fn camera(self, name: impl AsRef<str>) -> Self {
        Self { camera: Some(name.as_ref().into()), pose: None, ..self }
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

    /// The fraction of full light, from 0 to 1, that reaches every surface.
    pub fn ambient(self, level: f32) -> Self {
        Self { ambient: Some(level), ..self }
    }

    /// The light that surrounds the scene in the `modern` look: an `EnvironmentMap`, or a reference to one. Unset: the
    /// built-in studio, which is dimmed if the scene has lights of its own.
    pub fn environment(self, map: impl Into<EnvironmentMap>) -> Self {
        Self { environment: Some(map.into()), ..self }
    }

    /// Multiplies physical light before it is tone mapped, so that 2 is one stop brighter. Unset: 1.
    pub fn exposure(self, factor: f32) -> Self {
        Self { exposure: Some(factor), ..self }
    }

    /// How physical light is brought into the picture's range. Unset: [`ToneMap::Neutral`].
    pub fn tone_map(self, tone_map: ToneMap) -> Self {
        Self { tone_map: Some(tone_map), ..self }
    }

    /// Whether creases and hollows get less of the environment's light. Unset: they do.
    pub fn ambient_occlusion(self, on: bool) -> Self {
        Self { ambient_occlusion: Some(on), ..self }
    }

    /// Whether the model casts a soft shadow on an invisible floor beneath it.
    pub fn ground(self, on: bool) -> Self {
        Self { ground: on, ..self }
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

    /// Frames the model from this many degrees to the right of its front, instead of using the file's camera. An
    /// [`eye`](Self::eye) overrules it. Unset: that of the [`view`](Self::view), else 35.
    pub fn azimuth(self, degrees: f64) -> Self {
        Self { azimuth: Some(degrees), ..self }
    }

    /// Frames the model from this many degrees above the horizon, from -90 to 90, instead of using the file's camera.
    /// An [`eye`](Self::eye) overrules it. Unset: that of the [`view`](Self::view), else 20.
    pub fn elevation(self, degrees: f64) -> Self {
        Self { elevation: Some(degrees), ..self }
    }

    /// Magnifies the middle of the picture by this factor, from 0.001 to 1,000, as a longer lens would. Unset: 1.
    pub fn zoom(self, factor: f64) -> Self {
        Self { zoom: Some(factor), ..self }
    }

    /// The side of each point of a cloud in pixels, above 0 and up to 256, in the `modern`, `spotlight` and `voodoo`
    /// looks. Unset: 2 up to full HD, and in proportion beyond.
    pub fn point_size(self, pixels: f32) -> Self {
        Self { point_size: Some(pixels), ..self }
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

    /// Has the `modern` look shade as pyrender does, under this linear ambient light.
    #[doc(hidden)]
    pub fn pyrender(self, ambient: [f32; 3]) -> Self {
        Self { pyrender_ambient: Some(ambient), ..self }
    }

    /// Whether they say from where the model is to be framed.
    pub(crate) fn has_orbit(&self) -> bool {
        self.view.is_some() || self.azimuth.is_some() || self.elevation.is_some()
    }
}
