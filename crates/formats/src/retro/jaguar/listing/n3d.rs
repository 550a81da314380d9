//! The listing of N3D, still or animated.

use std::fmt::{self, Formatter};

use rastrum_scene::retro::jaguar::cry;

use super::{Listing, Part, Syntax, fractions, plane, round};

impl Listing<'_> {
    pub(super) fn write_n3d(&self, f: &mut Formatter) -> fmt::Result {
        if let Syntax::Animated(_) = self.syntax {
            self.write_nodes(f)?;
        }
        for (number, part) in self.draft.parts.iter().enumerate() {
            self.write_faces(f, part)?;
            self.write_vertices(f, part)?;
            writeln!(f)?;
            if number == 0 {
                self.write_materials(f)?;
            }
            if let Syntax::Animated(rate) = self.syntax {
                self.write_frames(f, part, rate)?;
            }
        }
        Ok(())
    }

    fn write_nodes(&self, f: &mut Formatter) -> fmt::Result {
        let parts = &self.draft.parts;
        let pointer =
            |part: Option<usize>| part.map_or("0".to_owned(), |part| format!(".{}", self.label(&parts[part].name)));
        writeln!(f, "\t.dc.l\t{}\t; pointer to root object", pointer(Some(self.draft.root)))?;
        for part in parts {
            let label = self.label(&part.name);
            writeln!(f, ".{label}:\n\t.dc.l\t.{label}_data")?;
            writeln!(f, "\t.dc.w\t$4000, 0, 0\n\t.dc.w\t0, $4000, 0\n\t.dc.w\t0, 0, $4000\n\t.dc.w\t0, 0, 0")?;
            writeln!(
                f,
                "\t.dc.l\t{}\t; siblings\n\t.dc.l\t{}\t; children",
                pointer(part.sibling),
                pointer(part.child)
            )?;
            match part.frames.len() {
                0 => writeln!(f, "\t.dc.l\t0\t; no animation")?,
                _ => writeln!(f, "\t.dc.l\t.{label}_anim")?,
            }
        }
        Ok(())
    }

    fn write_faces(&self, f: &mut Formatter, part: &Part) -> fmt::Result {
        let label = self.label(&part.name);
        writeln!(f, ".{label}_data:")?;
        for (count, what) in
            [(part.faces.len(), "faces"), (part.points.len(), "points"), (self.draft.materials.len(), "materials")]
        {
            writeln!(f, "\tdc.w\t{count}\t\t;Number of {what}")?;
        }
        writeln!(
            f,
            "\tdc.w\t0\t\t; reserved word\n\tdc.l\t.facelist{label}\n\tdc.l\t.vertlist{label}\n\tdc.l\t.matlist"
        )?;
        writeln!(f, "\t.phrase\n.facelist{label}:")?;
        for (number, face) in part.faces.iter().enumerate() {
            let [x, y, z, offset] = plane(part, face);
            writeln!(f, ";* Face {number}\n\tdc.w\t${x:x},${y:x},${z:x},${offset:x}\t; face normal")?;
            writeln!(f, "\tdc.w\t{}\t\t; number of points", face.corners.len())?;
            writeln!(f, "\tdc.w\t{}\t\t; material {}", face.material, self.material_name(face.material))?;
            for (point, uv) in self.corners(face) {
                writeln!(f, "\tdc.w\t{point}, ${uv:04x}\t; Point index, texture coordinates")?;
            }
            writeln!(f)?;
        }
        Ok(())
    }

    fn write_materials(&self, f: &mut Formatter) -> fmt::Result {
        self.write_externs(f)?;
        writeln!(f, "\t.phrase\n.matlist:")?;
        for (number, material) in self.draft.materials.iter().enumerate() {
            writeln!(
                f,
                "\n; Material {number}: {}\n\tdc.w\t${:04x}, 0",
                self.material_name(number),
                cry::encode(material.color)
            )?;
            match &material.map {
                Some(map) => writeln!(f, "\tdc.l\t.{}_bitmap\t; texture", self.label(&map.file))?,
                None => writeln!(f, "\tdc.l\t0\t\t; no texture")?,
            }
        }
        writeln!(f)?;
        for (label, [width, height]) in self.maps() {
            writeln!(
                f,
                ".{label}_bitmap:\n\t.dc.w\t{width}, {height}\n\t.dc.l\tPITCH1|PIXEL16|WID{width}\n\t.dc.l\t{label}"
            )?;
        }
        writeln!(f)
    }

    fn write_frames(&self, f: &mut Formatter, part: &Part, rate: u16) -> fmt::Result {
        writeln!(f, ".{}_anim:\n\t.dc.w\t1, 0\t; frame animation", self.label(&part.name))?;
        writeln!(f, "\t.dc.w\t{}\t; number of frames", part.frames.len())?;
        writeln!(f, "\t.dc.w\t${rate:04x}\t; frames per 300th of a second\n\t.dc.l\t0\t; current frame number")?;
        for (number, frame) in part.frames.iter().enumerate() {
            writeln!(f, "\t;* frame {number}")?;
            let position = frame.translation.to_array().map(|value| round(value) as u16);
            for [x, y, z] in (0..3).map(|axis| fractions(frame.matrix3.col(axis))).chain([position]) {
                writeln!(f, "\t.dc.w\t${x:04x}, ${y:04x}, ${z:04x}")?;
            }
        }
        Ok(())
    }
}
