//! Keyword arguments, applied one by one to one of the library's builders.

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use rastrum::Look;

/// One keyword argument that is not `None`.
pub struct Keyword<'py> {
    pub name: String,
    pub value: Bound<'py, PyAny>,
}

/// Folds the `keywords` that are not `None` into a builder, in their order.
pub fn apply_all<'py, Builder>(
    mut builder: Builder,
    keywords: &Bound<'py, PyDict>,
    apply: impl Fn(Builder, &Keyword<'py>) -> PyResult<Builder>,
) -> PyResult<Builder> {
    for (name, value) in keywords {
        if !value.is_none() {
            builder = apply(builder, &Keyword { name: name.extract()?, value })?;
        }
    }
    Ok(builder)
}

impl<'py> Keyword<'py> {
    /// Its value, or an error that names it.
    pub fn get<T: FromPyObjectOwned<'py>>(&self) -> PyResult<T> {
        self.value.extract::<T>().map_err(|error| {
            let py = self.value.py();
            let error: PyErr = error.into();
            let message = format!("{}: {}", self.name, error.value(py));
            if error.is_instance_of::<PyTypeError>(py) {
                PyTypeError::new_err(message)
            } else {
                PyValueError::new_err(message)
            }
        })
    }

    /// The one of `choices` that its value names.
    pub fn choice<T: Copy>(&self, choices: &[(&str, T)]) -> PyResult<T> {
        choose(&self.name, &self.get::<String>()?, choices)
    }

    pub fn unknown(&self) -> PyErr {
        PyTypeError::new_err(format!("there is no option called {:?}", self.name))
    }
}

/// The one of `choices` that is called `name`. `what` is for the error.
pub fn choose<T: Copy>(what: &str, name: &str, choices: &[(&str, T)]) -> PyResult<T> {
    let found = choices.iter().find(|(known, _)| known.eq_ignore_ascii_case(name));
    found.map(|&(_, choice)| choice).ok_or_else(|| {
        let names: Vec<_> = choices.iter().map(|&(known, _)| known).collect();
        PyValueError::new_err(format!("{what} must be one of {}, not {name:?}", names.join(", ")))
    })
}

pub fn look_named(name: &str) -> PyResult<Look> {
    let looks: Vec<_> = Look::ALL.iter().map(|&look| (look.name(), look)).collect();
    choose("look", name, &looks)
}
