//! TGA2CRY 1.16: a picture to the Jaguar's pixels, as bytes or as assembly text.
//!
//! The picture is flipped, rotated, cropped and resized (`transform`), its colours become pixel values (`quantize`),
//! and those are packed and written (`output`).

mod filter;
mod options;
mod output;
mod pixel_format;
mod quantize;
mod resize;
mod transform;

use std::path::Path;

use rastrum_formats::jaguar::{XADDINC, depth_code, nearest_width, width_code};
use rastrum_formats::{Limits, Sources, is_picture, read_file, read_image};
use rastrum_scene::Image;

use super::error::ToolError;
use super::save::save;
use crate::console;
use options::{Options, USAGE};
use output::Bitmap;

/// The original's exit status for a bad command line.
const USAGE_STATUS: u8 = 2;

pub(super) fn run(arguments: &[String]) -> Result<(), ToolError> {
    let options = Options::parse(arguments).map_err(|message| {
        let _ = console::print(USAGE.as_bytes());
        ToolError { status: USAGE_STATUS, message }
    })?;
    let output = options.output_path();
    if output == options.input {
        let input = options.input.display();
        return Err(ToolError::new(format!("{input}: the output would replace the picture; name another with -o")));
    }

    let image = transform::apply(&read_picture(&options.input)?, &options)?;
    let header_flags = header_flags(&image, &options)?;
    let palette = quantize::build_palette(&image, &options);
    let bitmap = Bitmap {
        width: image.width(),
        height: image.height(),
        bits_per_pixel: options.format.bits_per_pixel(),
        header_flags,
        pixels: quantize::pixel_values(&image, &palette, &options),
        palette: palette.iter().map(|entry| entry.stored).collect(),
    };

    let bytes = if options.binary {
        bitmap.to_binary()
    } else {
        let label = console::escape_controls(&output.file_stem().unwrap_or_default().to_string_lossy());
        bitmap.to_assembly(&label, !options.no_data_directive).into_bytes()
    };
    save(&output, &bytes, &[], &Sources::of(&options.input))?;

    if !options.quiet {
        let report = format!("{}: {} x {}", output.display(), bitmap.width, bitmap.height);
        let _ = console::print((console::escape_controls(&report) + "\n").as_bytes());
    }
    Ok(())
}

/// Reads a picture in any format. Targa has no signature, so a file that is nothing else is taken for one.
fn read_picture(path: &Path) -> Result<Image, ToolError> {
    let limits = Limits::default();
    let bytes = read_file(path, &limits)?;
    let mut name = path.to_string_lossy().into_owned();
    if !is_picture(&name, &bytes) {
        name += ".tga";
    }
    Ok(read_image(&name, &bytes, &limits)?)
}

/// The blitter's flags, if a header is wanted. An illegal width is an error then, and otherwise a warning.
fn header_flags(image: &Image, options: &Options) -> Result<Option<u32>, ToolError> {
    if let Some(width_code) = width_code(image.width()) {
        let flags = XADDINC | depth_code(options.format.bits_per_pixel()) | width_code;
        return Ok(options.header.then_some(flags));
    }
    let message = format!(
        "{}: a width of {} is illegal for the blitter; use -resize {},{}",
        options.input.display(),
        image.width(),
        nearest_width(image.width()),
        image.height(),
    );
    if options.header {
        return Err(ToolError::new(message));
    }
    console::warn(message);
    Ok(None)
}
