//! What every reader and writer stands on: errors, limits, warnings, bytes, text and files.

pub(crate) mod cursor;
pub(crate) mod error;
pub(crate) mod files;
pub(crate) mod limits;
pub(crate) mod text;
pub(crate) mod warnings;
pub(crate) mod weld;
