//! What a caller may ask of a picture.

pub(crate) mod builder;
mod check;
pub(crate) mod options;
