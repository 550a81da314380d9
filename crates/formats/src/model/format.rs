//! The description of a model format: one row of the table of formats.

use rastrum_scene::Scene;

use super::export::Export;
use super::loaded::Model;
use super::source::Source;
use crate::base::error::Error;
use crate::base::warnings::Warnings;

/// Reads a file that is taken to be in one format.
pub(crate) type Reader = fn(&Source, &mut Warnings) -> Result<Model, Error>;
/// Encodes a scene in one format. Its skins and morph targets have been applied, unless the format keeps clips.
pub(crate) type Writer = fn(&Scene, &mut Export) -> Result<(), Error>;

/// Everything that the rest of the program knows about a model format.
pub(crate) struct Format {
    /// The name in lower case, as `info` reports it.
    pub name: &'static str,
    /// The extensions that it is read from, in lower case.
    pub extensions: &'static [&'static str],
    /// The format's extensions that many other kinds of file have too. A search of a folder for models skips them.
    pub common_extensions: &'static [&'static str],
    /// The lowest wins when two formats recognise one file, or a zip holds models in both. A format with a firm
    /// signature goes before one that is known only by its general look.
    pub precedence: u32,
    /// Whether a file that begins with these bytes looks like this format.
    pub sniff: fn(&[u8]) -> bool,
    pub read: Reader,
    /// The writer for each extension that can be written.
    pub writers: &'static [(&'static str, Writer)],
    /// Whether a mesh that is placed many times is written once.
    pub keeps_instances: bool,
    /// Whether its writers take physical materials. Others get them [simplified](rastrum_scene::Material::simplified).
    pub keeps_pbr: bool,
    /// Whether its writers hold skins, morph targets, clips, variants and several scenes.
    pub keeps_clips: bool,
    /// Whether the format has z up, where the scene has y.
    pub is_z_up: bool,
    /// The types for which a file manager is to ask for thumbnails.
    pub mime_types: &'static [MimeType],
}

impl Format {
    /// The defaults for a row: a format with no extension, signature, writer or MIME type.
    pub const fn new(name: &'static str, read: Reader) -> Self {
        Self {
            name,
            extensions: &[],
            common_extensions: &[],
            precedence: u32::MAX,
            sniff: |_| false,
            read,
            writers: &[],
            keeps_instances: false,
            keeps_pbr: false,
            keeps_clips: false,
            is_z_up: false,
            mime_types: &[],
        }
    }
}

/// A type of file, as a desktop's MIME database describes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MimeType {
    /// The type's name, such as `model/obj`.
    pub name: &'static str,
    /// What a file manager calls such a file; `None` if freedesktop.org's own database defines the type.
    pub description: Option<&'static str>,
    /// The extensions, in lower case, that no other kind of file has.
    pub extensions: &'static [&'static str],
    /// Texts by any one of which such a file is known, whatever its name.
    pub signatures: &'static [&'static str],
    /// The greatest offset at which a signature may start.
    pub signature_reach: usize,
}

impl MimeType {
    pub(crate) const fn standard(name: &'static str) -> Self {
        Self { name, description: None, extensions: &[], signatures: &[], signature_reach: 0 }
    }

    pub(crate) const fn new(
        name: &'static str,
        description: &'static str,
        extensions: &'static [&'static str],
    ) -> Self {
        Self { description: Some(description), extensions, ..Self::standard(name) }
    }
}
