//! STL, text and binary: a list of triangles with z up.
//!
//! Its normals are so often wrong that they are not read, and both sides of a face are lit. Each triangle has its own
//! corners in the file, so equal ones are welded.

mod binary;
mod solid;
mod text;

use crate::base::error::Error;
use crate::base::files::LargeFile;
use crate::base::warnings::Warnings;
use crate::model::loaded::Model;
use crate::model::source::Source;
pub(crate) use binary::{HEADER_BYTES, is_binary, is_binary_of_size, write};
pub(crate) use text::sniff;

/// How much of a file shows whether it is text.
const SNIFFED_BYTES: usize = 4096;

pub(crate) fn read(source: &Source, warnings: &mut Warnings) -> Result<Model, Error> {
    let head = &source.bytes[..source.bytes.len().min(SNIFFED_BYTES)];
    let is_text = !is_binary(source.bytes) && sniff(head);
    let scene = if is_text { text::read(source, warnings)? } else { binary::read(source, warnings)? };
    Model::of_nodes(scene, source)
}

/// Reads a binary `file` that is [as long as it says](is_binary_of_size). `source` has only its header.
pub(crate) fn read_from_disk(source: &Source, file: &LargeFile) -> Result<Model, Error> {
    Model::of_nodes(binary::read_from_disk(source, file)?, source)
}
