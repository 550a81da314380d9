//! STL, text and binary: a list of triangles with z up.
//!
//! Its normals are so often wrong that they are not read, and both sides of a face are lit. Each triangle has its own
//! corners in the file, so equal ones are welded.

mod binary;
mod solid;
mod text;

use rastrum_scene::{Material, Scene};

use crate::base::error::Error;
use crate::base::warnings::Warnings;
use crate::model::loaded::Model;
use crate::model::source::Source;
pub(crate) use binary::{is_binary, write};
pub(crate) use text::sniff;

/// How much of a file shows whether it is text.
const SNIFFED_BYTES: usize = 4096;

pub(crate) fn read(source: &Source, warnings: &mut Warnings) -> Result<Model, Error> {
    let mut scene = Scene { materials: vec![Material::default()], ..Scene::default() };
    let head = &source.bytes[..source.bytes.len().min(SNIFFED_BYTES)];
    if !is_binary(source.bytes) && sniff(head) {
        for solid in text::read(source, warnings)? {
            solid.add_to(&mut scene);
        }
    } else {
        binary::read(source, &mut scene.materials, warnings)?.add_to(&mut scene);
    }
    Model::of_nodes(scene, source)
}
