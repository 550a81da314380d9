//! Parsing a file with `ufbx`, and putting its failures into our words.

use std::borrow::Cow;

use ufbx::{ErrorType, ProgressResult};

use super::budget;
use crate::base::error::Error;
use crate::base::text;
use crate::base::warnings::Warnings;
use crate::model::source::Source;
use crate::modern::fbx::{BINARY_MAGIC, sniff};

/// An error from `ufbx` has no position, so the last report of progress stands for it. There are about this many.
const PROGRESS_REPORTS: u64 = 4096;

/// The document, with y up, in the file's own units.
///
/// Pivots are folded into each node's translation, rotation and scale. A geometry transform, or a scale that children
/// do not inherit in the usual way, gets a helper node. No other file is opened.
pub(super) fn parse(source: &Source, warnings: &mut Warnings) -> Result<ufbx::SceneRoot, Error> {
    let is_binary = source.bytes.starts_with(BINARY_MAGIC);
    if is_binary && !source.bytes.contains(&0) {
        return Err(Error::new(source.name, "this binary FBX has been spoilt by being saved as text"));
    }
    let bytes = if is_binary { Cow::Borrowed(source.bytes) } else { plain_text(source.bytes) };
    let mut reached = 0;
    let mut note_progress = |progress: &ufbx::Progress| {
        reached = progress.bytes_read as usize;
        ProgressResult::Continue
    };
    let options = ufbx::LoadOpts {
        temp_allocator: budget::allocator(source),
        result_allocator: budget::allocator(source),
        node_depth_limit: u32::try_from(source.options.limits.nesting).unwrap_or(u32::MAX).max(1),
        file_format: ufbx::FileFormat::Fbx,
        load_external_files: false,
        target_axes: ufbx::CoordinateAxes::right_handed_y_up(),
        space_conversion: ufbx::SpaceConversion::TransformRoot,
        geometry_transform_handling: ufbx::GeometryTransformHandling::HelperNodes,
        inherit_mode_handling: ufbx::InheritModeHandling::HelperNodes,
        use_blender_pbr_material: true,
        clean_skin_weights: true,
        skip_mesh_parts: true,
        progress_cb: ufbx::ProgressCb::Mut(&mut note_progress),
        progress_interval_hint: bytes.len() as u64 / PROGRESS_REPORTS + 1,
        ..Default::default()
    };

    let document = ufbx::load_memory(&bytes, options).map_err(|error| {
        let refusal = refusal(source, &error);
        let has_place = matches!(error.type_, ErrorType::Unknown | ErrorType::TruncatedFile) && reached < bytes.len();
        match (has_place, is_binary) {
            (false, _) => refusal,
            (true, true) => refusal.at_byte(reached),
            (true, false) => refusal.at_line(text::line_number(&bytes, reached)),
        }
    })?;
    for warning in &document.metadata.warnings {
        let cause = format!("the FBX is flawed: {}", warning.description);
        warnings.add_times(&cause, warning.count.max(1), || Error::new(source.name, &cause));
    }
    Ok(document)
}

/// Text in UTF-8 whose lines end with LF, which is all that `ufbx` takes.
fn plain_text(bytes: &[u8]) -> Cow<'_, [u8]> {
    let mut text = text::decode(bytes);
    if str::from_utf8(&text).is_err() {
        text = Cow::Owned(text::name(&text).into_bytes());
    }
    if !text.contains(&b'\n') {
        text = text.iter().map(|&byte| if byte == b'\r' { b'\n' } else { byte }).collect();
    }
    text
}

pub(super) fn refusal(source: &Source, error: &ufbx::Error) -> Error {
    let cause = match error.type_ {
        ErrorType::NodeDepthLimit if let Err(error) = source.options.limits.check_nesting(source.name, usize::MAX) => {
            return error;
        }
        ErrorType::MemoryLimit => {
            let limit = budget::parser_limit(source);
            format!("it unpacks to over the limit of {limit} bytes; raise that with --max-file-size")
        }
        ErrorType::OutOfMemory => "it needs more memory than there is".to_owned(),
        _ if !sniff(source.bytes) => "not an FBX file: it has no FBX header".to_owned(),
        ErrorType::TruncatedFile => "the FBX is cut short, or a length in it is wrong".to_owned(),
        // Most faults of syntax and structure have only this description.
        _ if error.description == "Failed to load" => "the FBX is damaged or cut short".to_owned(),
        _ => format!("the FBX cannot be read: {}", error.description),
    };
    Error::new(source.name, cause)
}
