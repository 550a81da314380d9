//! The `.splat` files of antimatter15's web viewer: Gaussian splats of 32 bytes each, with no header.

use glam::Vec3;
use rastrum_scene::{Splat, from_rgb};

use crate::base::cursor::Cursor;
use crate::base::error::Error;
use crate::base::warnings::Warnings;
use crate::model::indexed::{IndexedMesh, splat_rotation};
use crate::model::loaded::Model;
use crate::model::source::Source;

const SPLAT_BYTES: usize = 32;

pub(crate) fn read(source: &Source, _: &mut Warnings) -> Result<Model, Error> {
    let length = source.bytes.len();
    if !length.is_multiple_of(SPLAT_BYTES) {
        let cause = format_args!("a splat takes {SPLAT_BYTES} bytes, so a file of {length} is cut short or holds none");
        return Err(Error::new(source.name, cause));
    }
    let mut cursor = Cursor::new(source.name, source.bytes);
    let mut mesh = IndexedMesh::default();
    let mut points = Vec::with_capacity(length / SPLAT_BYTES);
    while !cursor.rest().is_empty() {
        let start = cursor;
        let centre = cursor.vec3()?;
        let scale = cursor.vec3()?;
        let [red, green, blue, alpha] = cursor.array()?;
        let rotation = cursor.array()?.map(|byte| f32::from(byte) - 128.0);
        // With no signature to go by, this is what tells other data from splats.
        if scale.cmplt(Vec3::ZERO).any() {
            return Err(start.fault("a splat has a negative size"));
        }
        points.push(centre.as_dvec3());
        mesh.colors.push(from_rgb([red, green, blue]).extend(1.0));
        mesh.splats.push(Splat { rotation: splat_rotation(rotation), scale, opacity: f32::from(alpha) / 255.0 });
    }
    mesh.set_points(&points);
    Model::of_nodes(mesh.into_scene(&[None]), source)
}
