//! The table of model formats, and reading and writing by it. Only this folder imports the formats.

pub(crate) mod container;
pub(crate) mod formats;
pub(crate) mod identify;
pub(crate) mod lacking;
pub(crate) mod on_disk;
pub(crate) mod read;
pub(crate) mod write;
