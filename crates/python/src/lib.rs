//! `rastrum._native`: the library's public interface, as the Python package in `python/rastrum` needs it.
//!
//! That package gives every array the right type, shape and strides, and holds the documentation. Its `_native.pyi`
//! declares what is here.

#![cfg(feature = "extension")]
#![forbid(unsafe_code)]

mod arrays;
mod assets;
mod draw;
mod error;
mod model;
mod options;
mod pictures;
mod scene;
mod settings;
mod source;
mod work;

use std::ffi::OsString;
use std::path::PathBuf;

use pyo3::prelude::*;

/// Runs the `rastrum` program, and returns its exit status.
#[pyfunction]
fn run_command(py: Python<'_>, arguments: Vec<OsString>, launcher: PathBuf) -> u8 {
    py.detach(|| rastrum_command::run(arguments, Some(launcher)))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use crate::assets::{EnvironmentMap, Light, Material, Shape, Texture};
    #[pymodule_export]
    use crate::draw::{draw, thread_count};
    #[pymodule_export]
    use crate::error::InputError;
    #[pymodule_export]
    use crate::model::Model;
    #[pymodule_export]
    use crate::pictures::{drop_alpha, encode_mask, encode_picture, flatten_onto, parse_color, save_picture};
    #[pymodule_export]
    use crate::run_command;
    #[pymodule_export]
    use crate::scene::{Handle, Scene};
    #[pymodule_export]
    use crate::settings::Settings;
    #[pymodule_export]
    use crate::source::{bounds, picture_size, save_model, unproject};
    #[pymodule_export]
    use crate::work::{after_fork_in_child, after_fork_in_parent, before_fork};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
