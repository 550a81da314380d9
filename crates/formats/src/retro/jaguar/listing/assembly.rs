//! The sections that are the same in all listings in assembly text.

use std::fmt::{self, Formatter};

use super::fixed_point::{q14, round};
use super::settings::Listing;
use crate::retro::jaguar::draft::Part;

/// Writes the banner, the include and the exported label.
pub(super) fn write_preamble(f: &mut Formatter, listing: &Listing, title: &str) -> fmt::Result {
    writeln!(f, ";*========================================")?;
    writeln!(f, "; {title}")?;
    writeln!(f, ";*========================================\n")?;
    if listing.has_header {
        writeln!(f, "\n\t.include\t'jaguar.inc'\n")?;
        if listing.in_data_segment {
            writeln!(f, "\t.data")?;
        }
    }
    writeln!(f, "\t.globl\t{}data", listing.base_label)?;
    writeln!(f, "{}data:", listing.base_label)
}

pub(super) fn write_vertices(f: &mut Formatter, listing: &Listing, part: &Part) -> fmt::Result {
    writeln!(f, "\t.long")?;
    writeln!(f, ".vertlist{}:", listing.label(&part.name))?;
    for (number, (point, &normal)) in part.points.iter().zip(&part.normals).enumerate() {
        let [x, y, z] = point.to_array().map(round);
        let [nx, ny, nz] = q14(normal);
        writeln!(f, ";* Vertex {number}")?;
        writeln!(f, "\tdc.w\t{x},{y},{z}\t; coordinates")?;
        writeln!(f, "\tdc.w\t${nx:04x},${ny:04x},${nz:04x}\t; vertex normal\n")?;
    }
    Ok(())
}

/// Declares the labels of the textures' pixels, which the linker supplies.
pub(super) fn write_externs(f: &mut Formatter, listing: &Listing) -> fmt::Result {
    for texture in listing.draft.textures() {
        writeln!(f, "\t.extern\t{}", listing.label(&texture.file))?;
    }
    Ok(())
}
