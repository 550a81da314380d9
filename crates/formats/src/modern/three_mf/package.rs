//! The package round a model: the relationships by which its start part and its thumbnail are found.

use super::xml::{self, Item};
use crate::base::files::{Archive, Resolver, extension};

const RELATIONSHIPS: &str = "_rels/.rels";
const CONTENT_TYPES: &str = "[content_types].xml";
/// Where nearly every writer puts the start part.
const USUAL_START_PART: &str = "3d/3dmodel.model";
const MODEL_CONTENT_TYPE: &[u8] = b"3dmanufacturing-3dmodel";

/// Whether a zip is a 3MF package, as opposed to one that merely holds files.
pub(crate) fn is_package(archive: &Archive) -> bool {
    start_part(archive).is_some()
}

/// The path of the part that says what to build.
///
/// A relationship names it. If that is missing, as in a package that was zipped again by hand, it is the part with the
/// usual name, or else the topmost of those that the content types call models.
pub(super) fn start_part(archive: &Archive) -> Option<String> {
    if let Some(path) = related_part(archive, "/3dmodel") {
        return Some(path);
    }
    let paths = archive.members.iter().map(|member| &member.path);
    let models = paths.filter(|path| extension(path) == "model");
    let path = models.min_by_key(|path| (!path.ends_with(USUAL_START_PART), path.matches('/').count()))?;
    let is_declared = || {
        let types = archive.read(CONTENT_TYPES).unwrap_or_default();
        memchr::memmem::find(&types, MODEL_CONTENT_TYPE).is_some()
    };
    (path.ends_with(USUAL_START_PART) || is_declared()).then(|| path.clone())
}

/// The path of the picture of the whole package.
pub(super) fn thumbnail(archive: &Archive) -> Option<String> {
    related_part(archive, "/thumbnail")
}

/// Whether the zip has a member at the normalised `path`.
pub(super) fn has_part(archive: &Archive, path: &str) -> bool {
    archive.members.iter().any(|member| member.path == path)
}

/// The target of the package's first relationship whose type ends in `kind`, if that part is there.
fn related_part(archive: &Archive, kind: &str) -> Option<String> {
    if !has_part(archive, RELATIONSHIPS) {
        return None;
    }
    let mut target = None;
    let walked = xml::walk(RELATIONSHIPS, &archive.read(RELATIONSHIPS).ok()?, |item| {
        if let Item::Start(tag, _) = item
            && target.is_none()
            && tag.raw("Type").is_some_and(|uri| uri.ends_with(kind.as_bytes()))
        {
            target = tag.text("Target");
        }
        Some(())
    });
    walked.ok()?;
    Some(archive.find("", &target?)?.path.clone())
}
