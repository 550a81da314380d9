//! Deciding which format a file is in.
//!
//! Most formats are known by their first bytes, with the extension as a hint. The few that take more than a row of the
//! table to recognise, by a whole file's length or a zip's members, are named here.

use super::formats::{self, LINKED_N3D, MATHBOX, OFF, STL, THREE_MF, readable_model_extensions};
use crate::base::error::Error;
use crate::base::files::{Archive, extension};
use crate::model::format::Format;
use crate::model::source::Source;
use crate::modern::{off, stl, three_mf};
use crate::retro::mathbox;

/// How much of a file the sniffers see: enough to get past a long opening comment.
const SNIFFED_BYTES: usize = 1 << 18;

/// Whether a zip is a 3MF package.
pub(super) fn is_package(archive: &Archive) -> bool {
    three_mf::is_package(archive)
}

/// The format of a zip that is itself a model, or `None` for one that merely holds files.
pub(super) fn format_of_zip(source: &Source, archive: &Archive) -> Option<&'static Format> {
    if mathbox::is_set(archive) {
        Some(&MATHBOX)
    } else if !is_package(archive) {
        None
    } else if asks_for_linked_n3d(source) {
        Some(&LINKED_N3D)
    } else {
        Some(&THREE_MF)
    }
}

/// The format of a file that is not a zip. The content decides if the extension is absent or wrong.
pub(super) fn format_of_file(source: &Source) -> Result<&'static Format, Error> {
    let Source { name, bytes, .. } = *source;
    if let Some(format) = format_asked_for(source) {
        return Ok(format);
    }
    if stl::is_binary(bytes) {
        return Ok(&STL);
    }
    if bytes.is_empty() {
        return Err(Error::new(name, "the file is empty"));
    }

    let extension = extension(name);
    let named = formats::for_extension(&extension);
    let head = &bytes[..bytes.len().min(SNIFFED_BYTES)];
    if extension == "off" && off::begins_with_counts(head) {
        return Ok(&OFF);
    }
    let mut candidates = named.into_iter().chain(formats::by_precedence());
    if let Some(format) = candidates.find(|format| (format.sniff)(head)) {
        return Ok(format);
    }
    if mathbox::is_flat_image(bytes) && (named.is_none() || extension == "bin") {
        return Ok(&MATHBOX);
    }
    // Nothing recognises the content, so the extension's reader is best placed to say what is wrong with it.
    named.ok_or_else(|| {
        let known = readable_model_extensions().join(", ");
        Error::new(name, format_args!("not a model in a format that can be read ({known})"))
    })
}

/// The format that a file's name or the options decide, whatever its content.
pub(super) fn format_asked_for(source: &Source) -> Option<&'static Format> {
    if mathbox::is_chip(source.name) {
        return Some(&MATHBOX);
    }
    asks_for_linked_n3d(source).then_some(&LINKED_N3D)
}

fn asks_for_linked_n3d(source: &Source) -> bool {
    source.options.load_address.is_some() || source.options.header_offset.is_some()
}
