//! The model formats of the engines and tools from before the GPU.

pub(crate) mod descent;
pub(crate) mod jaguar;
pub(crate) mod mathbox;
pub(crate) mod plg;
pub(crate) mod spotlight;
pub(crate) mod studio;
