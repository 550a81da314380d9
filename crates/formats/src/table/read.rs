//! Reading a model in any format, from a file of its own or from inside a zip.

use super::{formats, identify};
use crate::base::error::Error;
use crate::base::files::{Archive, Resolver, check_fetched, extension, folder_of};
use crate::base::warnings::Warnings;
use crate::model::choices::Choices;
use crate::model::format::Format;
use crate::model::loaded::{Loaded, Model};
use crate::model::source::{ReadOptions, Source};

/// Reads a model in any format.
///
/// `name` is used in messages, and its extension is a hint: the content decides if the extension is absent or wrong.
pub fn read_model(name: &str, bytes: &[u8], files: &dyn Resolver, options: &ReadOptions) -> Result<Loaded, Error> {
    options.limits.check_file(name, bytes.len() as u64)?;
    check_fetched(name, bytes)?;
    let source = Source { name, bytes, files, options };
    if !Archive::is_one(bytes) {
        return read_as(identify::format_of_file(&source)?, &source);
    }
    let archive = Archive::open(name, bytes, options.limits)?;
    match identify::format_of_zip(&source, &archive) {
        Some(format) => read_as(format, &source),
        None => read_from_zip(name, archive, options),
    }
}

/// Runs a format's reader, and makes the checks that every format needs.
fn read_as(format: &Format, source: &Source) -> Result<Loaded, Error> {
    let name = source.name;
    let mut warnings = Warnings::default();
    let Model { mut scene, dialect, objects } = (format.read)(source, &mut warnings)?;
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
    Ok(Loaded { scene, choices, format: format.name, dialect, objects, warnings })
}

/// Reads the model that is nearest to the top of a zip. Between equals, the formats' precedence decides.
fn read_from_zip(zip_name: &str, mut archive: Archive, options: &ReadOptions) -> Result<Loaded, Error> {
    let ranked = archive.members.iter().filter_map(|member| {
        let format = formats::for_extension(&extension(&member.path))?;
        let depth = member.path.matches('/').count();
        Some(((depth, format.precedence), member))
    });
    let Some((_, member)) = ranked.min_by_key(|&(rank, _)| rank) else {
        return Err(Error::new(zip_name, "the zip holds no model"));
    };
    let path = &member.path;
    let name = format!("{zip_name}/{path}");
    let bytes = archive.unpack(member)?;
    if Archive::is_one(&bytes) && !identify::is_package(&Archive::open(&name, &bytes, options.limits)?) {
        return Err(Error::new(&name, "this is a zip inside a zip; unpack it"));
    }
    archive.home = folder_of(path).to_owned();
    read_model(&name, &bytes, &archive, options)
}
