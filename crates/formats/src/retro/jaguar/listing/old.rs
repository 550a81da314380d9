//! The listing for the Jaguar's earlier 3D library.
//!
//! Its faces hold no texture coordinates. A textured face names a *box* instead: a list of its corners in texels. Boxes
//! are numbered through the whole model.

use std::fmt::{self, Formatter};

use rastrum_scene::retro::jaguar::cry;

use super::assembly::{write_externs, write_preamble, write_vertices};
use super::fixed_point::round;
use super::settings::Listing;
use crate::retro::jaguar::draft::{DraftFace, DraftTexture, Part};

struct TextureBox {
    number: usize,
    /// The operands of its `dc.w`: u and v for each corner.
    texels: String,
}

pub(super) fn write(f: &mut Formatter, listing: &Listing) -> fmt::Result {
    write_preamble(f, listing, ".JAG/.J3D format file")?;
    let mut box_count = 0;
    for (index, part) in listing.draft.parts.iter().enumerate() {
        write_header(f, listing, part)?;
        let boxes = write_faces(f, listing, part, box_count)?;
        box_count += boxes.len();
        write_vertices(f, listing, part)?;
        if index == 0 {
            write_externs(f, listing)?;
            write_textures(f, listing)?;
        }
        write_boxes(f, listing, part, &boxes)?;
    }
    Ok(())
}

fn write_header(f: &mut Formatter, listing: &Listing, part: &Part) -> fmt::Result {
    let label = listing.label(&part.name);
    writeln!(f, ".{label}_data:")?;
    writeln!(f, "\tdc.w\t{},{}\t\t;Number of points, Number of faces", part.points.len(), part.faces.len())?;
    writeln!(f, "\tdc.l\t.vertlist{label}")?;
    writeln!(f, "\tdc.l\t.texlist")?;
    writeln!(f, "\tdc.l\t.tboxlist{label}")
}

/// Writes a part's faces, and returns the boxes that they name, numbered from `first_box`.
fn write_faces(
    f: &mut Formatter,
    listing: &Listing,
    part: &Part,
    first_box: usize,
) -> Result<Vec<TextureBox>, fmt::Error> {
    let mut boxes = Vec::new();
    writeln!(f, ".facelist{}:", listing.label(&part.name))?;
    for (face_number, face) in part.faces.iter().enumerate() {
        let material = &listing.draft.materials[face.material];
        writeln!(f, ";* Face {face_number}")?;
        if let Some(texture) = &material.texture {
            let number = first_box + boxes.len();
            writeln!(f, "\tdc.w\t${:04x},${number:04x}\t;* texture mapped", face.material)?;
            boxes.push(TextureBox { number, texels: corner_texels(face, texture) });
        } else {
            writeln!(f, "\tdc.w\t$FFFF,$0000\t;* Gouraud shaded")?;
        }
        let color = cry::encode(material.color).swap_bytes();
        writeln!(f, "\tdc.w\t{}\t\t; number of points", face.corners.len())?;
        writeln!(f, "\tdc.w\t${color:04x}\t\t; material {}", listing.material_name(face.material))?;
        for corner in &face.corners {
            writeln!(f, "\tdc.w\t{} * 8", corner.point)?;
        }
        writeln!(f)?;
    }
    Ok(boxes)
}

fn corner_texels(face: &DraftFace, texture: &DraftTexture) -> String {
    let mut pairs = Vec::new();
    for corner in &face.corners {
        let u = round(corner.uv.x * f64::from(texture.width - 1));
        let v = round(corner.uv.y * f64::from(texture.height - 1));
        pairs.push(format!("{u}, {v}"));
    }
    pairs.join(", ")
}

/// Writes a pointer to the pixels, and the blitter's flags, for each material.
fn write_textures(f: &mut Formatter, listing: &Listing) -> fmt::Result {
    writeln!(f, ".texlist:")?;
    for (number, material) in listing.draft.materials.iter().enumerate() {
        writeln!(f, "\n; Material {number}: {}", listing.material_name(number))?;
        if let Some(texture) = &material.texture {
            writeln!(f, "\tdc.l\t{}\t; texture", listing.label(&texture.file))?;
            writeln!(f, "\tdc.l\t(PITCH1|PIXEL16|WID{}|XADDINC)", texture.width)?;
        } else {
            writeln!(f, "\tdc.l\t0\t\t; no texture")?;
            writeln!(f, "\tdc.l\t0")?;
        }
    }
    Ok(())
}

/// Writes a table of pointers to a part's boxes, and then the boxes.
fn write_boxes(f: &mut Formatter, listing: &Listing, part: &Part, boxes: &[TextureBox]) -> fmt::Result {
    writeln!(f, ".tboxlist{}:", listing.label(&part.name))?;
    for TextureBox { number, .. } in boxes {
        writeln!(f, "\tdc.l\t.pts{number}")?;
    }
    for TextureBox { number, texels } in boxes {
        writeln!(f, ".pts{number}:\tdc.w\t{texels}")?;
    }
    Ok(())
}
