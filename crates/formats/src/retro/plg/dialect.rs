//! Telling the dialects apart, which nothing in a file does outright.
//!
//! The rules were fitted to the known files, and the first that matches wins. Winding is no guide: the books' own discs
//! hold models that are inside out.

use super::syntax::{DialectHints, PlgFile, Shape};
use crate::model::dialect::Dialect;

// The most that the Black Art engine loads into one object.
const BLACK_ART_MAX_VERTICES: usize = 32;
const BLACK_ART_MAX_POLYGONS: usize = 16;

/// The likeliest dialect of a file whose name has `extension`, in lower case.
pub(super) fn detect(extension: &str, file: &PlgFile) -> Dialect {
    let hints = &file.hints;
    if extension == "plx" {
        return Dialect::Gurus;
    }
    if hints.has_semicolon_comment {
        return Dialect::BlackArt;
    }
    // LaMothe's loaders stop after the first shape.
    let [shape] = file.shapes.as_slice() else { return Dialect::Rend386 };
    if is_surely_rend386(shape, hints) {
        Dialect::Rend386
    } else if looks_like_gurus(shape, hints) {
        Dialect::Gurus
    } else if looks_like_black_art(shape, hints) {
        Dialect::BlackArt
    } else {
        Dialect::Rend386
    }
}

fn is_surely_rend386(shape: &Shape, hints: &DialectHints) -> bool {
    let has_its_syntax = hints.has_multi_comment || hints.has_star_comment || hints.has_named_descriptor;
    // These names recur in real REND386 files, and in no others.
    let has_its_name = matches!(shape.name.as_str(), "SAVED" | "MODit");
    let has_other_polygons = shape.polygons.iter().any(|polygon| !matches!(polygon.corners.len(), 3 | 4));
    has_its_syntax || has_its_name || has_other_polygons
}

fn looks_like_gurus(shape: &Shape, hints: &DialectHints) -> bool {
    let has_only_triangles = shape.polygons.iter().all(|polygon| polygon.corners.len() == 3);
    has_only_triangles && (hints.has_plx_comment || descriptors(shape).any(is_unlikely_in_rend386))
}

fn looks_like_black_art(shape: &Shape, hints: &DialectHints) -> bool {
    shape.vertices.len() <= BLACK_ART_MAX_VERTICES
        && shape.polygons.len() <= BLACK_ART_MAX_POLYGONS
        && !hints.has_decimal_point
        && descriptors(shape).all(is_usual_in_black_art)
}

fn descriptors(shape: &Shape) -> impl Iterator<Item = u32> {
    shape.polygons.iter().map(|polygon| polygon.material)
}

fn is_unlikely_in_rend386(descriptor: u32) -> bool {
    let is_high_map_slot = descriptor > 0x80ff;
    let is_metal_or_glass_without_hue = (0x2000..0x8000).contains(&descriptor) && descriptor & 0x0f00 == 0;
    is_high_map_slot || is_metal_or_glass_without_hue
}

/// Whether it is a constant colour, or a shaded one that names the dark end of one of the book's ramps.
fn is_usual_in_black_art(descriptor: u32) -> bool {
    const TWO_SIDED: u32 = 0x0100;
    let one_sided = descriptor & !TWO_SIDED;
    let is_constant = one_sided <= 0xff;
    let is_shaded_ramp = (0x101f..=0x10df).contains(&one_sided) && one_sided & 0xf == 0xf;
    is_constant || is_shaded_ramp
}
