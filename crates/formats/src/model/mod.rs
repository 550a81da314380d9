//! The types and helpers that model readers and writers share. Nothing here imports a format.

pub(crate) mod choices;
pub(crate) mod dialect;
pub(crate) mod export;
pub(crate) mod feature;
pub(crate) mod file_axes;
pub(crate) mod flatten;
pub(crate) mod format;
pub(crate) mod gallery;
pub(crate) mod hierarchy;
pub(crate) mod indexed;
pub(crate) mod loaded;
pub(crate) mod opacity;
pub(crate) mod origin;
pub(crate) mod source;
pub(crate) mod z_up;
