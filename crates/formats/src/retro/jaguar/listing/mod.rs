//! A model as the text that 3DSCONV wrote, to the byte.

mod c;
mod n3d;
mod old;

use std::fmt::{self, Formatter};

use glam::{DVec2, DVec3};

use super::{Draft, DraftFace, Map, Part};

const RULE: &str = "========================================";

/// A kind of text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Syntax {
    /// N3D.
    New,
    /// N3D with nodes and this many 256ths of a frame in each 300th of a second.
    Animated(u16),
    /// For the earlier library.
    Old,
    /// C, with whole numbers.
    C,
    /// C, with floats.
    CFloat,
}

/// A model's text, which [`Display`](fmt::Display) writes.
pub struct Listing<'a> {
    /// The model, tidied.
    pub draft: &'a Draft,
    /// The kind of text.
    pub syntax: Syntax,
    /// The model's label, before `data`.
    pub base: &'a str,
    /// Whether labels begin with an underscore, as C's do.
    pub has_c_labels: bool,
    /// Whether the text includes `jaguar.inc`.
    pub has_header: bool,
    /// Whether it then asks for the data segment.
    pub is_data: bool,
}

impl Syntax {
    /// The label for the name of a file or an object.
    pub fn label(self, has_c_labels: bool, name: &str) -> String {
        let prefix = match self {
            Self::C | Self::CFloat => "C3D_",
            _ if has_c_labels => "_",
            _ => "",
        };
        let stem = name.chars().take_while(|&c| c != '.');
        prefix
            .chars()
            .chain(
                stem.map(|c| if c.is_ascii_alphanumeric() || "$?".contains(c) { c.to_ascii_lowercase() } else { '_' }),
            )
            .collect()
    }
}

impl fmt::Display for Listing<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let title = match self.syntax {
            Syntax::C | Syntax::CFloat => return self.write_c(f),
            Syntax::New => "3D Library Data File",
            Syntax::Animated(_) => "3D Animation Data File",
            Syntax::Old => ".JAG/.J3D format file",
        };
        write!(f, ";*{RULE}\n; {title}\n;*{RULE}\n\n")?;
        if self.has_header {
            write!(f, "\n\t.include\t'jaguar.inc'\n\n{}", if self.is_data { "\t.data\n" } else { "" })?;
        }
        write!(f, "\t.globl\t{0}data\n{0}data:\n", self.base)?;
        if self.syntax == Syntax::Old { self.write_old(f) } else { self.write_n3d(f) }
    }
}

impl Listing<'_> {
    /// The label for the name of a file or an object.
    pub fn label(&self, name: &str) -> String {
        self.syntax.label(self.has_c_labels, name)
    }

    /// The label and the size of each textured material's map.
    fn maps(&self) -> impl Iterator<Item = (String, [u32; 2])> {
        self.draft
            .materials
            .iter()
            .filter_map(|material| material.map.as_ref())
            .map(|Map { file, size }| (self.label(file), *size))
    }

    /// A material's name, made safe for a comment.
    fn material_name(&self, material: usize) -> String {
        self.draft.materials[material].name.replace(char::is_control, " ").replace("*/", "* /")
    }

    /// Each corner's point and its two bytes of texture coordinates.
    fn corners(&self, face: &DraftFace) -> impl Iterator<Item = (usize, u16)> {
        let is_textured = self.draft.materials[face.material].map.is_some();
        let bytes = |uv: DVec2| u16::from_be_bytes((uv * 255.9).to_array().map(|at| at as u8));
        let plain = [0x0000, 0x00FF, 0xFF00, 0xFFFF].into_iter().cycle();
        face.corners
            .iter()
            .zip(plain)
            .map(move |(&(point, uv), plain)| (point, if is_textured { bytes(uv) } else { plain }))
    }

    fn write_vertices(&self, f: &mut Formatter, part: &Part) -> fmt::Result {
        writeln!(f, "\t.long\n.vertlist{}:", self.label(&part.name))?;
        for (number, (point, normal)) in part.points.iter().zip(&part.normals).enumerate() {
            let ([x, y, z], [nx, ny, nz]) = (point.to_array().map(round), fractions(*normal));
            writeln!(f, ";* Vertex {number}\n\tdc.w\t{x},{y},{z}\t; coordinates")?;
            writeln!(f, "\tdc.w\t${nx:04x},${ny:04x},${nz:04x}\t; vertex normal\n")?;
        }
        Ok(())
    }

    fn write_externs(&self, f: &mut Formatter) -> fmt::Result {
        self.maps().try_for_each(|(label, _)| writeln!(f, "\t.extern\t{label}"))
    }
}

fn round(value: f64) -> i64 {
    (value + 0.5).floor() as i64
}

fn fractions(vector: DVec3) -> [u16; 3] {
    vector.to_array().map(|value| round(value * 16_384.0) as u16)
}

/// A face's normal and offset.
fn plane(part: &Part, face: &DraftFace) -> [u16; 4] {
    let ([x, y, z], first) =
        (fractions(face.normal), face.corners.first().map_or(DVec3::ZERO, |&(point, _)| part.points[point]));
    [x, y, z, round(-face.normal.dot(first)) as u16]
}
