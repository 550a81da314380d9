//! Models that have been read from files.

use std::path::{Path, PathBuf};

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyDict;
use rastrum::{Axis, OpenOptions};

use crate::options::{Keyword, apply_all};
use crate::work::without_gil;

#[pyclass(frozen, module = "rastrum._native")]
pub struct Model(pub rastrum::Model);

#[pymethods]
impl Model {
    #[staticmethod]
    fn open(path: PathBuf, options: &Bound<'_, PyDict>) -> PyResult<Self> {
        let reading = apply_all(rastrum::Model::options(), options, apply)?;
        without_gil(options.py(), || reading.open(path).map(Self))
    }

    #[staticmethod]
    fn from_memory(
        name: &str,
        contents: PyBackedBytes,
        companions: Vec<(String, PyBackedBytes)>,
        options: &Bound<'_, PyDict>,
    ) -> PyResult<Self> {
        let reading = apply_all(rastrum::Model::options(), options, apply)?;
        let companions: Vec<_> = companions.iter().map(|(name, contents)| (name.as_str(), &contents[..])).collect();
        without_gil(options.py(), || reading.from_memory(name, &contents, &companions).map(Self))
    }

    #[getter]
    fn format(&self) -> &str {
        self.0.format()
    }

    #[getter]
    fn triangle_count(&self) -> u64 {
        self.0.triangle_count()
    }

    #[getter]
    fn duration(&self) -> f64 {
        self.0.duration()
    }

    #[getter]
    fn animations(&self) -> Vec<String> {
        self.0.animations().to_vec()
    }

    #[getter]
    fn variants(&self) -> Vec<String> {
        self.0.variants().to_vec()
    }

    #[getter]
    fn scenes(&self) -> Vec<String> {
        self.0.scenes().to_vec()
    }

    #[getter]
    fn cameras(&self) -> Vec<&str> {
        self.0.cameras().collect()
    }

    #[getter]
    fn node_names(&self) -> Vec<&str> {
        self.0.nodes_at(0.0).map(|node| node.name).collect()
    }

    #[getter]
    fn warnings(&self) -> Vec<String> {
        self.0.warnings().to_vec()
    }

    #[getter]
    fn companion_files(&self) -> Vec<&Path> {
        self.0.companion_files().collect()
    }

    /// The contents of a file of this name, and what its format could not hold.
    fn encode(&self, py: Python<'_>, name: &str) -> PyResult<(Vec<u8>, Vec<String>)> {
        let encoded = without_gil(py, || self.0.encode(name))?;
        Ok((encoded.bytes, encoded.warnings))
    }
}

fn apply(options: OpenOptions, option: &Keyword<'_>) -> PyResult<OpenOptions> {
    Ok(match option.name.as_str() {
        "up" => options.up(option.choice(Axis::NAMED)?),
        "scale" => options.scale(option.get()?),
        "color" => options.color(option.get()?),
        "object" => options.object(option.get::<String>()?),
        "animation" => options.animation(option.get::<String>()?),
        "variant" => options.variant(option.get::<String>()?),
        "scene" => options.scene(option.get::<String>()?),
        "allow_dir" => options.allow_dir(option.get::<PathBuf>()?),
        "max_file_size" => options.max_file_size(option.get()?),
        "max_triangles" => options.max_triangles(option.get()?),
        "max_texture_size" => options.max_texture_size(option.get()?),
        "threads" => options.threads(option.get()?),
        _ => return Err(option.unknown()),
    })
}
