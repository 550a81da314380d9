//! 3DSCONV 1.5: a model to source text for the Jaguar's 3D library.
//!
//! 3D Studio and LightWave files are read here as the original read them. Any other goes through the shared readers.

mod diagnostics;
mod fields;
mod keyframer;
mod lightwave;
mod options;
mod studio;
mod tracks;

use std::path::Path;

use glam::{DAffine3, DVec3};
use rastrum_formats::jaguar::{ConvertedScene, Draft, Listing, SeamCheck, Syntax};
use rastrum_formats::{Folder, Limits, ReadOptions, Sources, read_file, read_model};

use super::error::ToolError;
use super::save::save;
use crate::console;
use options::{Options, USAGE};

/// The original's exit status for an input that cannot be opened.
const UNREADABLE_STATUS: u8 = 255;

/// A model as it was read.
struct Input {
    /// Has at least one face. If several meshes were joined, its only part has no name.
    draft: Draft,
    /// The names and contents of the raw textures to write beside the output.
    textures: Vec<(String, Vec<u8>)>,
    /// The files that were read, which must not be overwritten.
    sources: Sources,
}

pub(super) fn run(arguments: &[String]) -> Result<(), ToolError> {
    let options = Options::parse(arguments).map_err(|message| {
        USAGE.lines().for_each(console::tell);
        ToolError::new(message)
    })?;
    let output = options.output_path();
    if output == options.input {
        let input = options.input.display();
        return Err(ToolError::new(format!("{input}: the output would replace the model; name another with -o")));
    }

    let Input { mut draft, textures, sources } = read_input(&options, &output)?;
    let base_label = options.base_label();
    if !options.is_multi_object && draft.parts[0].name.is_empty() {
        // The original drops the first character as C's underscore, whatever that character is.
        let skipped = usize::from(options.has_c_labels());
        draft.parts[0].name = base_label.chars().skip(skipped).collect();
    }
    clean_up(&mut draft, &options);

    let listing = Listing {
        draft: &draft,
        syntax: options.syntax,
        base_label: &base_label,
        has_c_labels: options.has_c_labels(),
        has_header: options.has_header,
        in_data_segment: options.in_data_segment,
    };
    diagnostics::warn_of_unusable_output(&listing);
    save(&output, &to_latin1(&listing.to_string()), &textures, &sources)
}

fn read_input(options: &Options, output: &Path) -> Result<Input, ToolError> {
    let limits = Limits::default();
    let bytes = read_file(&options.input, &limits)
        .map_err(|error| ToolError { status: UNREADABLE_STATUS, message: error.to_string() })?;
    let name = options.input.to_string_lossy();
    let folder = Folder::new(&options.input, limits);

    let mut textures = Vec::new();
    let draft = if studio::has_signature(&bytes) {
        studio::read(&name, &bytes, &folder, options)?
    } else if lightwave::has_signature(&bytes) {
        lightwave::read(&name, &bytes, options.scale)?
    } else {
        let loaded = read_model(&name, &bytes, &folder, &ReadOptions::default())?;
        loaded.warnings.iter().for_each(console::warn);
        let stem = Syntax::N3d.label(false, &output.file_name().unwrap_or_default().to_string_lossy());
        let scale = DAffine3::from_scale(DVec3::splat(options.scale));
        let converted = ConvertedScene::new(&loaded.scene, &stem, scale, options.is_multi_object);
        textures = converted.texture_files;
        converted.draft
    };
    if draft.parts.iter().all(|part| part.faces.is_empty()) {
        return Err(ToolError::new(format!("{name}: no geometry: the file has no faces")));
    }
    Ok(Input { draft, textures, sources: folder.into_sources() })
}

fn clean_up(draft: &mut Draft, options: &Options) {
    for part in &mut draft.parts {
        part.weld();
        part.compute_vertex_normals();
        if options.makes_quads {
            part.pair_triangles(SeamCheck::StartOnly);
        }
        if options.is_verbose {
            console::tell(format_args!("{}: {} points, {} faces", part.name, part.points.len(), part.faces.len()));
        }
    }
}

/// Names are read as Latin-1, so this writes them back as the bytes that they were.
fn to_latin1(text: &str) -> Vec<u8> {
    text.chars().map(|c| u8::try_from(c).unwrap_or(b'?')).collect()
}
