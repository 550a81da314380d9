//! The listing as C source, with integer or floating-point vertices.

use std::fmt::{self, Formatter};

use glam::DVec3;
use rastrum_scene::retro::jaguar::cry;

use super::fixed_point::{packed_uv, plane_offset, q14, round};
use super::settings::{Listing, Syntax};
use crate::retro::jaguar::draft::{DraftTexture, Part};

pub(super) fn write(f: &mut Formatter, listing: &Listing) -> fmt::Result {
    write_preamble(f, listing)?;
    for (index, part) in listing.draft.parts.iter().enumerate() {
        write_faces(f, listing, part)?;
        write_vertices(f, listing, part)?;
        if index == 0 {
            write_bitmaps(f, listing)?;
            write_materials(f, listing)?;
        }
        write_header(f, listing, part)?;
        write_object(f, listing, part)?;
    }
    Ok(())
}

fn write_preamble(f: &mut Formatter, listing: &Listing) -> fmt::Result {
    writeln!(f, "/*========================================")?;
    writeln!(f, "  3D Library Data File")?;
    writeln!(f, " *=======================================*/\n")?;
    if listing.has_header {
        if listing.syntax == Syntax::CFloat {
            writeln!(f, "#define USE_FLOAT")?;
        }
        writeln!(f, "#include \"c3d.h\"")?;
    }
    Ok(())
}

/// Unlike in N3D, a face's plane follows its count and its material.
fn write_faces(f: &mut Formatter, listing: &Listing, part: &Part) -> fmt::Result {
    writeln!(f, "static short facelist{}[] = {{", listing.label(&part.name))?;
    for (number, face) in part.faces.iter().enumerate() {
        let [x, y, z] = q14(face.normal);
        let offset = plane_offset(part, face);
        writeln!(f, "/* Face {number} */")?;
        writeln!(f, "\t{},\t\t/* number of points */", face.corners.len())?;
        writeln!(f, "\t{},\t\t/* material {} */", face.material, listing.material_name(face.material))?;
        writeln!(f, "\t{x:#x},{y:#x},{z:#x},{offset:#x},\t/* face normal */")?;
        for (index, corner) in face.corners.iter().enumerate() {
            let uv = packed_uv(listing.draft, face, index);
            writeln!(f, "\t{}, {uv:#06x},\t/* Point index, texture coordinates */", corner.point)?;
        }
    }
    writeln!(f, "}};\n")
}

fn write_vertices(f: &mut Formatter, listing: &Listing, part: &Part) -> fmt::Result {
    writeln!(f, "static Point vertlist{}[] = {{", listing.label(&part.name))?;
    for (number, (&point, &normal)) in part.points.iter().zip(&part.normals).enumerate() {
        writeln!(f, "\t/* Vertex {number} */")?;
        if listing.syntax == Syntax::CFloat {
            writeln!(f, "\t{{{},\t/* coordinates */", floats(point))?;
            writeln!(f, "\t{}\t/* vertex normal */}},", floats(normal))?;
        } else {
            let [x, y, z] = point.to_array().map(round);
            let [nx, ny, nz] = q14(normal);
            writeln!(f, "\t{{{x},{y},{z},\t/* coordinates */")?;
            writeln!(f, "\t{nx:#06x},{ny:#06x},{nz:#06x}\t/* vertex normal */}},")?;
        }
    }
    writeln!(f, "}};")
}

/// A vector as `printf("%f,%f,%f")` prints it. The NaN from a face without area has its sign bit set.
fn floats(vector: DVec3) -> String {
    let float = |value: f64| if value.is_nan() { "-nan".to_owned() } else { format!("{value:.6}") };
    vector.to_array().map(float).join(",")
}

fn write_bitmaps(f: &mut Formatter, listing: &Listing) -> fmt::Result {
    for texture in listing.draft.textures() {
        writeln!(f, "extern short {}[];", listing.label(&texture.file))?;
    }
    for DraftTexture { file, width, height } in listing.draft.textures() {
        let label = listing.label(file);
        writeln!(f, "static Bitmap {label}_bitmap = {{")?;
        writeln!(f, "\t{width}, {height},")?;
        writeln!(f, "\t{label}")?;
        writeln!(f, "}};\n")?;
    }
    Ok(())
}

fn write_materials(f: &mut Formatter, listing: &Listing) -> fmt::Result {
    writeln!(f, "\n\nstatic Material matlist[] = {{")?;
    for (number, material) in listing.draft.materials.iter().enumerate() {
        writeln!(f, "{{ /* Material {number}: {} */", listing.material_name(number))?;
        writeln!(f, "\t{:#06x}, 0,", cry::encode(material.color))?;
        match &material.texture {
            // This does not compile for want of a `&`, which 3DSCONV left out too.
            Some(texture) => writeln!(f, "\t{}_bitmap\t/* texture */", listing.label(&texture.file))?,
            None => writeln!(f, "\t0\t\t/* no texture */")?,
        }
        writeln!(f, "}},")?;
    }
    writeln!(f, "}};")
}

fn write_header(f: &mut Formatter, listing: &Listing, part: &Part) -> fmt::Result {
    let label = listing.label(&part.name);
    writeln!(f, "\nstatic C3DObjdata {label}_data = {{")?;
    writeln!(f, "\t{},\t/* Number of faces */", part.faces.len())?;
    writeln!(f, "\t{},\t/* Number of points */", part.points.len())?;
    writeln!(f, "\t{},\t/* Number of materials */", listing.draft.materials.len())?;
    writeln!(f, "\t0,\t/* reserved word */")?;
    writeln!(f, "\tfacelist{label},")?;
    writeln!(f, "\tvertlist{label},")?;
    writeln!(f, "\tmatlist")?;
    writeln!(f, "}};\n")
}

/// Writes the exported object: a pointer to the header, and an identity matrix.
fn write_object(f: &mut Formatter, listing: &Listing, part: &Part) -> fmt::Result {
    let label = listing.label(&part.name);
    let one = if listing.syntax == Syntax::CFloat { "1.0" } else { "0x4000" };
    writeln!(f, "C3DObject {label} = {{")?;
    writeln!(f, "\t&{label}_data,")?;
    writeln!(f, "\t{{ {one}, 0, 0,")?;
    writeln!(f, "\t  0, {one}, 0,")?;
    writeln!(f, "\t  0, 0, {one},")?;
    writeln!(f, "\t  0, 0, 0 }},")?;
    writeln!(f, "}};")
}
