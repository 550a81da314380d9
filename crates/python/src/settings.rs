//! The settings of one picture.

use pyo3::prelude::*;
use pyo3::types::PyDict;
use rastrum::{Cull, Filter, Projection, Shading, Side, ToneMap};

use crate::arrays::columns;
use crate::assets::EnvironmentMap;
use crate::options::{Keyword, apply_all, look_named};

#[pyclass(frozen, module = "rastrum._native")]
pub struct Settings(pub rastrum::Settings);

#[pymethods]
impl Settings {
    /// The order of `options` matters, as that of the library's builder does.
    #[new]
    fn new(options: &Bound<'_, PyDict>) -> PyResult<Self> {
        apply_all(rastrum::Settings::new(), options, apply).map(Self)
    }
}

fn apply(settings: rastrum::Settings, option: &Keyword<'_>) -> PyResult<rastrum::Settings> {
    Ok(match option.name.as_str() {
        "size" => {
            let [width, height] = option.get()?;
            settings.size(width, height)
        }
        "background" => settings.background(option.get()?),
        "antialias" => settings.antialias(option.get()?),
        "look" => settings.look(look_named(&option.get::<String>()?)?),
        "native" => settings.native(option.get()?),
        "time" => settings.time(option.get()?),
        "frame_animation" => settings.frame_animation(option.get()?),
        "shading" => {
            let shadings: Vec<_> = Shading::ALL.iter().map(|&shading| (shading.name(), shading)).collect();
            settings.shading(option.choice(&shadings)?)
        }
        "textures" => settings.textures(option.get()?),
        "filter" => settings.filter(option.choice(Filter::NAMED)?),
        "cull" => settings.cull(option.choice(Cull::NAMED)?),
        "edges" => settings.edges(option.get()?),
        "point_size" => settings.point_size(option.get()?),
        "light" => settings.light(option.get()?),
        "ambient" => settings.ambient(option.get()?),
        "environment" => settings.environment(&option.value.cast::<EnvironmentMap>()?.get().0),
        "exposure" => settings.exposure(option.get()?),
        "tone_map" => settings.tone_map(option.choice(ToneMap::NAMED)?),
        "ambient_occlusion" => settings.ambient_occlusion(option.get()?),
        "ground" => settings.ground(option.get()?),
        "_pyrender" => settings.pyrender(option.get()?),
        _ => return apply_to_camera(settings, option),
    })
}

fn apply_to_camera(settings: rastrum::Settings, option: &Keyword<'_>) -> PyResult<rastrum::Settings> {
    Ok(match option.name.as_str() {
        "view" => settings.view(option.choice(Side::NAMED)?),
        "azimuth" => settings.azimuth(option.get()?),
        "elevation" => settings.elevation(option.get()?),
        "zoom" => settings.zoom(option.get()?),
        "turn" => settings.turn(option.get()?),
        "orthographic" => settings.orthographic(option.get()?),
        "fov" => settings.fov(option.get()?),
        "near" => settings.near(option.get()?),
        "far" => settings.far(option.get()?),
        "eye" => settings.eye(option.get()?),
        "target" => settings.target(option.get()?),
        "up" => settings.up(option.get()?),
        "_pose" => settings.pose(columns(&option.get()?)?),
        "_camera" => settings.camera(option.get::<String>()?),
        "_pinhole" => {
            let [fx, fy, cx, cy] = option.get()?;
            settings.projection(Projection::pinhole(fx, fy, cx, cy))
        }
        "_height" => settings.projection(Projection::orthographic(option.get()?)),
        "_projection" => settings.projection(Projection::matrix(columns(&option.get()?)?)),
        _ => return Err(option.unknown()),
    })
}
