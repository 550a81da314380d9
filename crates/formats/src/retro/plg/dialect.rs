//! Telling the dialects apart, which nothing in a file does outright.

use super::syntax::File;
use crate::model::dialect::Dialect;

/// The likeliest dialect. Winding is no guide: the books' own discs hold models that are inside out.
pub(super) fn detect(extension: &str, file: &File) -> Dialect {
    let File { shapes, habits } = file;
    if extension == "plx" {
        return Dialect::Gurus;
    }
    if habits.semicolon_comment {
        return Dialect::BlackArt;
    }
    let [shape] = &shapes[..] else { return Dialect::Rend386 };
    let mut sizes = shape.polygons.iter().map(|polygon| polygon.corners.len());
    let mut descriptors = shape.polygons.iter().map(|polygon| polygon.material);

    let rend386_writing = habits.multi_comment || habits.star_comment || habits.named_descriptor;
    // Names that recur in real REND386 files and in no others.
    let rend386_name = matches!(&*shape.name, "SAVED" | "MODit");
    if rend386_writing || rend386_name || sizes.clone().any(|size| !matches!(size, 3 | 4)) {
        return Dialect::Rend386;
    }
    if sizes.all(|size| size == 3) && (habits.plx_comment || descriptors.clone().any(only_gurus_writes)) {
        return Dialect::Gurus;
    }
    let fits_black_art = shape.vertices.len() <= 32 && shape.polygons.len() <= 16 && !habits.decimal_point;
    if fits_black_art && descriptors.all(usual_in_black_art) { Dialect::BlackArt } else { Dialect::Rend386 }
}

/// To REND386 these would be an unlikely slot of a surface map, or metal or glass without a hue.
fn only_gurus_writes(descriptor: u32) -> bool {
    descriptor > 0x80ff || ((0x2000..0x8000).contains(&descriptor) && descriptor & 0x0f00 == 0)
}

/// A constant colour, or a shaded one that names the dark end of one of the book's ramps.
fn usual_in_black_art(descriptor: u32) -> bool {
    descriptor < 0x200 || (descriptor & 0xfe0f == 0x100f && (0x1f..=0xdf).contains(&(descriptor & 0xff)))
}
