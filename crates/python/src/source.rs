//! What a model and a scene can both do: be measured, saved and drawn.

use std::path::PathBuf;

use pyo3::prelude::*;

use crate::model::Model;
use crate::scene::Scene;
use crate::settings::Settings;
use crate::work::without_gil;

#[derive(FromPyObject)]
pub enum Source {
    Scene(Py<Scene>),
    Model(Py<Model>),
}

impl Source {
    /// Runs `work` without the GIL, on the model and on a scene's labels.
    pub fn with_model<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&rastrum::Model, Option<&[u32]>) -> rastrum::Result<T> + Send,
    ) -> PyResult<T> {
        without_gil(py, || match self {
            Self::Model(model) => work(&model.get().0, None),
            Self::Scene(scene) => {
                let state = scene.get().read();
                work(&state.scene, Some(&state.labels))
            }
        })
    }
}

/// The least and the greatest corner of the box around it after `time` seconds.
#[pyfunction]
pub fn bounds(py: Python<'_>, source: Source, time: f64) -> PyResult<Option<[[f64; 3]; 2]>> {
    source.with_model(py, |model, _| Ok(model.bounds_at(time).map(|bounds| [bounds.min, bounds.max])))
}

/// Returns what the format could not hold.
#[pyfunction]
pub fn save_model(py: Python<'_>, source: Source, path: PathBuf) -> PyResult<Vec<String>> {
    source.with_model(py, |model, _| model.save(path))
}

#[pyfunction]
pub fn picture_size(py: Python<'_>, source: Source, settings: &Settings) -> PyResult<[u32; 2]> {
    source.with_model(py, |model, _| model.picture_size(&settings.0))
}

/// The points of world space that have these x, y and depths.
#[pyfunction]
pub fn unproject(
    py: Python<'_>,
    source: Source,
    settings: &Settings,
    pixels: Vec<[f64; 3]>,
) -> PyResult<Vec<[f64; 3]>> {
    source.with_model(py, |model, _| pixels.into_iter().map(|pixel| model.unproject(&settings.0, pixel)).collect())
}
