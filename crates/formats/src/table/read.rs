//! Reading a model whose format is known.

use crate::base::error::Error;
use crate::base::warnings::Warnings;
use crate::model::choices::Choices;
use crate::model::format::Format;
use crate::model::loaded::{Loaded, Model};
use crate::model::source::Source;
use crate::picture::read::release_pixels;

/// Runs a format's reader, and makes the checks that every format needs.
pub(super) fn read_as(format: &Format, source: &Source) -> Result<Loaded, Error> {
    read_with(format, source, &|warnings| (format.read)(source, warnings))
}

/// [`read_as`], with `read` in place of the format's own reader.
pub(super) fn read_with(
    format: &Format,
    source: &Source,
    read: &dyn Fn(&mut Warnings) -> Result<Model, Error>,
) -> Result<Loaded, Error> {
    let name = source.name;
    let mut warnings = Warnings::default();
    let Model { mut scene, dialect, objects } = read(&mut warnings)?;
    let warnings = warnings.into_messages();
    if scene.polygon_count() == 0 {
        let hint = warnings.first().map_or(String::new(), |first| format!(" ({first})"));
        return Err(Error::new(name, format_args!("no geometry: the file has no polygons, lines or points{hint}")));
    }
    if !scene.meshes.iter().flat_map(|mesh| &mesh.positions).any(|position| position.is_finite()) {
        return Err(Error::new(name, "no geometry: every vertex is infinite, too large or not a number"));
    }
    source.options.limits.check_triangles(name, scene.triangle_count())?;
    let choices = Choices::apply(name, &mut scene, source.options)?;
    source.options.limits.check_parts(name, scene.part_count())?;
    for image in &mut scene.images {
        release_pixels(image.make_mut());
    }
    Ok(Loaded { scene, choices, format: format.name, dialect, objects, warnings })
}
