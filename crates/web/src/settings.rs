//! A picture's options, as `web/src/types.ts` declares them.

use rastrum::{Cull, Filter, Look, Projection, Settings, Shading, Side, ToneMap};
use serde::Deserialize;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct Options {
    size: Option<[u32; 2]>,
    background: Option<String>,
    antialias: Option<bool>,
    look: Option<String>,
    native: Option<bool>,
    time: Option<f64>,
    frame_animation: Option<bool>,

    camera: Option<String>,
    view: Option<String>,
    azimuth: Option<f64>,
    elevation: Option<f64>,
    pose: Option<[f64; 16]>,
    eye: Option<[f64; 3]>,
    target: Option<[f64; 3]>,
    up: Option<[f64; 3]>,
    roll: Option<f64>,
    turn: Option<f64>,
    projection: Option<[f64; 16]>,
    fov: Option<f64>,
    zoom: Option<f64>,
    near: Option<f64>,
    far: Option<f64>,
    orthographic: Option<bool>,

    shading: Option<String>,
    textures: Option<bool>,
    filter: Option<String>,
    cull: Option<String>,
    edges: Option<bool>,
    point_size: Option<f32>,
    light: Option<[f64; 3]>,
    ambient: Option<f32>,
    exposure: Option<f32>,
    tone_map: Option<String>,
    ambient_occlusion: Option<bool>,
    ground: Option<bool>,
}

impl Options {
    pub fn to_settings(&self) -> Result<Settings, String> {
        let looks: Vec<_> = Look::ALL.iter().map(|&look| (look.name(), look)).collect();
        let shadings: Vec<_> = Shading::ALL.iter().map(|&shading| (shading.name(), shading)).collect();
        Ok(Settings::new()
            .with(self.size, |settings, [width, height]| settings.size(width, height))
            .with(self.background.as_deref().map(parse_color).transpose()?, Settings::background)
            .with(self.antialias, Settings::antialias)
            .with(chosen("look", &self.look, &looks)?, Settings::look)
            .with(self.native, Settings::native)
            .with(self.time, Settings::time)
            .with(self.frame_animation, Settings::frame_animation)
            // A pose replaces whatever placed the camera before it.
            .with(self.pose.map(columns), Settings::pose)
            .with(self.camera.as_ref(), Settings::camera)
            .with(chosen("view", &self.view, Side::NAMED)?, Settings::view)
            .with(self.azimuth, Settings::azimuth)
            .with(self.elevation, Settings::elevation)
            .with(self.eye, Settings::eye)
            .with(self.target, Settings::target)
            .with(self.up, Settings::up)
            .with(self.roll, Settings::roll)
            .with(self.turn, Settings::turn)
            .with(self.projection.map(columns).map(Projection::matrix), Settings::projection)
            .with(self.fov, Settings::fov)
            .with(self.zoom, Settings::zoom)
            .with(self.near, Settings::near)
            .with(self.far, Settings::far)
            .with(self.orthographic, Settings::orthographic)
            .with(chosen("shading", &self.shading, &shadings)?, Settings::shading)
            .with(self.textures, Settings::textures)
            .with(chosen("filter", &self.filter, Filter::NAMED)?, Settings::filter)
            .with(chosen("cull", &self.cull, Cull::NAMED)?, Settings::cull)
            .with(self.edges, Settings::edges)
            .with(self.point_size, Settings::point_size)
            .with(self.light, Settings::light)
            .with(self.ambient, Settings::ambient)
            .with(self.exposure, Settings::exposure)
            .with(chosen("toneMap", &self.tone_map, ToneMap::NAMED)?, Settings::tone_map)
            .with(self.ambient_occlusion, Settings::ambient_occlusion)
            .with(self.ground, Settings::ground))
    }
}

trait With: Sized {
    /// Calls a builder's method if there is a value for it.
    fn with<T>(self, value: Option<T>, set: impl FnOnce(Self, T) -> Self) -> Self {
        match value {
            Some(value) => set(self, value),
            None => self,
        }
    }
}

impl With for Settings {}

/// The one of `choices` that is called `name`. `what` is for the error.
pub fn choose<T: Copy>(what: &str, name: &str, choices: &[(&str, T)]) -> Result<T, String> {
    choices.iter().find(|(known, _)| *known == name).map(|&(_, choice)| choice).ok_or_else(|| {
        let names: Vec<_> = choices.iter().map(|&(known, _)| known).collect();
        format!("{what} must be one of {}, not {name:?}", names.join(", "))
    })
}

fn chosen<T: Copy>(what: &str, name: &Option<String>, choices: &[(&str, T)]) -> Result<Option<T>, String> {
    name.as_deref().map(|name| choose(what, name, choices)).transpose()
}

fn parse_color(text: &str) -> Result<[u8; 4], String> {
    let parsed = color::parse_color(text).map_err(|_| format!("background must be a CSS colour, not {text:?}"))?;
    Ok(parsed.to_alpha_color::<color::Srgb>().to_rgba8().to_u8_array())
}

fn columns(values: [f64; 16]) -> [[f64; 4]; 4] {
    glam::DMat4::from_cols_array(&values).to_cols_array_2d()
}
