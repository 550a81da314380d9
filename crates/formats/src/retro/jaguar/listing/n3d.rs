//! The listing of N3D, still or animated.

use std::fmt::{self, Formatter};

use rastrum_scene::retro::jaguar::cry;

use super::assembly::{write_externs, write_preamble, write_vertices};
use super::fixed_point::{packed_uv, plane_offset, q14, round};
use super::settings::Listing;
use crate::retro::jaguar::draft::{DraftTexture, Part};

pub(super) fn write_still(f: &mut Formatter, listing: &Listing) -> fmt::Result {
    write_preamble(f, listing, "3D Library Data File")?;
    for index in 0..listing.draft.parts.len() {
        write_object(f, listing, index)?;
    }
    Ok(())
}

/// `rate` is in 256ths of a frame for each 300th of a second.
pub(super) fn write_animated(f: &mut Formatter, listing: &Listing, rate: u16) -> fmt::Result {
    let draft = listing.draft;
    write_preamble(f, listing, "3D Animation Data File")?;
    writeln!(f, "\t.dc.l\t{}\t; pointer to root object", node_pointer(listing, Some(draft.root)))?;
    for part in &draft.parts {
        write_node(f, listing, part)?;
    }
    for (index, part) in draft.parts.iter().enumerate() {
        write_object(f, listing, index)?;
        write_animation(f, listing, part, rate)?;
    }
    Ok(())
}

/// The label of a part's node, or the null pointer.
fn node_pointer(listing: &Listing, part: Option<usize>) -> String {
    match part {
        Some(index) => format!(".{}", listing.label(&listing.draft.parts[index].name)),
        None => "0".to_owned(),
    }
}

/// Writes a node of the hierarchy. Its matrix is the identity, which the animation's frames replace.
fn write_node(f: &mut Formatter, listing: &Listing, part: &Part) -> fmt::Result {
    let label = listing.label(&part.name);
    writeln!(f, ".{label}:")?;
    writeln!(f, "\t.dc.l\t.{label}_data")?;
    writeln!(f, "\t.dc.w\t$4000, 0, 0")?;
    writeln!(f, "\t.dc.w\t0, $4000, 0")?;
    writeln!(f, "\t.dc.w\t0, 0, $4000")?;
    writeln!(f, "\t.dc.w\t0, 0, 0")?;
    writeln!(f, "\t.dc.l\t{}\t; siblings", node_pointer(listing, part.next_sibling))?;
    writeln!(f, "\t.dc.l\t{}\t; children", node_pointer(listing, part.first_child))?;
    if part.frames.is_empty() {
        writeln!(f, "\t.dc.l\t0\t; no animation")
    } else {
        writeln!(f, "\t.dc.l\t.{label}_anim")
    }
}

/// Writes the part at `index`. The materials, which all parts share, follow the first.
fn write_object(f: &mut Formatter, listing: &Listing, index: usize) -> fmt::Result {
    let part = &listing.draft.parts[index];
    write_header(f, listing, part)?;
    write_faces(f, listing, part)?;
    write_vertices(f, listing, part)?;
    writeln!(f)?;
    if index == 0 {
        write_externs(f, listing)?;
        write_materials(f, listing)?;
        write_bitmaps(f, listing)?;
    }
    Ok(())
}

fn write_header(f: &mut Formatter, listing: &Listing, part: &Part) -> fmt::Result {
    let label = listing.label(&part.name);
    writeln!(f, ".{label}_data:")?;
    writeln!(f, "\tdc.w\t{}\t\t;Number of faces", part.faces.len())?;
    writeln!(f, "\tdc.w\t{}\t\t;Number of points", part.points.len())?;
    writeln!(f, "\tdc.w\t{}\t\t;Number of materials", listing.draft.materials.len())?;
    writeln!(f, "\tdc.w\t0\t\t; reserved word")?;
    writeln!(f, "\tdc.l\t.facelist{label}")?;
    writeln!(f, "\tdc.l\t.vertlist{label}")?;
    writeln!(f, "\tdc.l\t.matlist")
}

fn write_faces(f: &mut Formatter, listing: &Listing, part: &Part) -> fmt::Result {
    writeln!(f, "\t.phrase")?;
    writeln!(f, ".facelist{}:", listing.label(&part.name))?;
    for (number, face) in part.faces.iter().enumerate() {
        let [x, y, z] = q14(face.normal);
        let offset = plane_offset(part, face);
        writeln!(f, ";* Face {number}")?;
        writeln!(f, "\tdc.w\t${x:x},${y:x},${z:x},${offset:x}\t; face normal")?;
        writeln!(f, "\tdc.w\t{}\t\t; number of points", face.corners.len())?;
        writeln!(f, "\tdc.w\t{}\t\t; material {}", face.material, listing.material_name(face.material))?;
        for (index, corner) in face.corners.iter().enumerate() {
            let uv = packed_uv(listing.draft, face, index);
            writeln!(f, "\tdc.w\t{}, ${uv:04x}\t; Point index, texture coordinates", corner.point)?;
        }
        writeln!(f)?;
    }
    Ok(())
}

fn write_materials(f: &mut Formatter, listing: &Listing) -> fmt::Result {
    writeln!(f, "\t.phrase")?;
    writeln!(f, ".matlist:")?;
    for (number, material) in listing.draft.materials.iter().enumerate() {
        writeln!(f, "\n; Material {number}: {}", listing.material_name(number))?;
        writeln!(f, "\tdc.w\t${:04x}, 0", cry::encode(material.color))?;
        match &material.texture {
            Some(texture) => writeln!(f, "\tdc.l\t.{}_bitmap\t; texture", listing.label(&texture.file))?,
            None => writeln!(f, "\tdc.l\t0\t\t; no texture")?,
        }
    }
    writeln!(f)
}

fn write_bitmaps(f: &mut Formatter, listing: &Listing) -> fmt::Result {
    for DraftTexture { file, width, height } in listing.draft.textures() {
        let label = listing.label(file);
        writeln!(f, ".{label}_bitmap:")?;
        writeln!(f, "\t.dc.w\t{width}, {height}")?;
        writeln!(f, "\t.dc.l\tPITCH1|PIXEL16|WID{width}")?;
        writeln!(f, "\t.dc.l\t{label}")?;
    }
    writeln!(f)
}

fn write_animation(f: &mut Formatter, listing: &Listing, part: &Part, rate: u16) -> fmt::Result {
    writeln!(f, ".{}_anim:", listing.label(&part.name))?;
    writeln!(f, "\t.dc.w\t1, 0\t; frame animation")?;
    writeln!(f, "\t.dc.w\t{}\t; number of frames", part.frames.len())?;
    writeln!(f, "\t.dc.w\t${rate:04x}\t; frames per 300th of a second")?;
    writeln!(f, "\t.dc.l\t0\t; current frame number")?;
    for (number, frame) in part.frames.iter().enumerate() {
        let rotation = frame.matrix3;
        let position = frame.translation.to_array().map(|value| round(value) as u16);
        writeln!(f, "\t;* frame {number}")?;
        for [x, y, z] in [q14(rotation.x_axis), q14(rotation.y_axis), q14(rotation.z_axis), position] {
            writeln!(f, "\t.dc.w\t${x:04x}, ${y:04x}, ${z:04x}")?;
        }
    }
    Ok(())
}
