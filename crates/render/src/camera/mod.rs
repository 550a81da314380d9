//! The camera of one frame, from the settings, the file and the model's size.

pub(crate) mod lens;
mod look_at;
pub(crate) mod navigation;
pub(crate) mod picture_size;
pub(crate) mod view;
