//! What a caller may ask of a picture.

pub(crate) mod builder;
pub(crate) mod check;
pub(crate) mod options;
pub(crate) mod projection;
