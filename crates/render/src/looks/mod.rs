//! One module for each way of drawing.

pub(crate) mod modern;
