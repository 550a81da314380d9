//! The library's errors, and its panics, as Python's exceptions.

use std::panic::{AssertUnwindSafe, catch_unwind};

use pyo3::exceptions::{PyOSError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use rastrum::ErrorKind;

pyo3::create_exception!(rastrum, InputError, PyValueError, "A file is unreadable, malformed, empty or over a limit.");

/// Runs `work`, and turns its error or its panic into an ordinary exception.
pub fn guarded<T>(work: impl FnOnce() -> rastrum::Result<T>) -> PyResult<T> {
    match catch_unwind(AssertUnwindSafe(work)) {
        Ok(outcome) => outcome.map_err(exception),
        Err(panic) => {
            let formatted = panic.downcast_ref::<String>().map(String::as_str);
            let message = formatted.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message");
            Err(PyRuntimeError::new_err(format!("a fault in Rastrum, which is worth reporting: {message}")))
        }
    }
}

pub fn exception(error: rastrum::Error) -> PyErr {
    match error.kind() {
        ErrorKind::Input => InputError::new_err(error.to_string()),
        ErrorKind::Output => PyOSError::new_err(error.to_string()),
        _ => PyValueError::new_err(error.to_string()),
    }
}
