//! The listing as C source.

use std::fmt::{self, Formatter};

use glam::DVec3;
use rastrum_scene::retro::jaguar::cry;

use super::{Listing, Part, RULE, Syntax, fractions, plane, round};

impl Listing<'_> {
    pub(super) fn write_c(&self, f: &mut Formatter) -> fmt::Result {
        let has_floats = self.syntax == Syntax::CFloat;
        write!(f, "/*{RULE}\n  3D Library Data File\n *{}*/\n\n", &RULE[1..])?;
        if self.has_header {
            writeln!(f, "{}#include \"c3d.h\"", if has_floats { "#define USE_FLOAT\n" } else { "" })?;
        }
        for (number, part) in self.draft.parts.iter().enumerate() {
            let (label, one) = (self.label(&part.name), if has_floats { "1.0" } else { "0x4000" });
            self.write_c_faces(f, part)?;
            self.write_c_vertices(f, part)?;
            if number == 0 {
                self.write_c_materials(f)?;
            }
            writeln!(f, "\nstatic C3DObjdata {label}_data = {{")?;
            for (count, what) in
                [(part.faces.len(), "faces"), (part.points.len(), "points"), (self.draft.materials.len(), "materials")]
            {
                writeln!(f, "\t{count},\t/* Number of {what} */")?;
            }
            writeln!(f, "\t0,\t/* reserved word */\n\tfacelist{label},\n\tvertlist{label},\n\tmatlist\n}};\n")?;
            writeln!(f, "C3DObject {label} = {{\n\t&{label}_data,")?;
            writeln!(f, "\t{{ {one}, 0, 0,\n\t  0, {one}, 0,\n\t  0, 0, {one},\n\t  0, 0, 0 }},\n}};")?;
        }
        Ok(())
    }

    fn write_c_faces(&self, f: &mut Formatter, part: &Part) -> fmt::Result {
        writeln!(f, "static short facelist{}[] = {{", self.label(&part.name))?;
        for (number, face) in part.faces.iter().enumerate() {
            let [x, y, z, offset] = plane(part, face);
            writeln!(f, "/* Face {number} */\n\t{},\t\t/* number of points */", face.corners.len())?;
            writeln!(f, "\t{},\t\t/* material {} */", face.material, self.material_name(face.material))?;
            writeln!(f, "\t{x:#x},{y:#x},{z:#x},{offset:#x},\t/* face normal */")?;
            for (point, uv) in self.corners(face) {
                writeln!(f, "\t{point}, {uv:#06x},\t/* Point index, texture coordinates */")?;
            }
        }
        writeln!(f, "}};\n")
    }

    fn write_c_vertices(&self, f: &mut Formatter, part: &Part) -> fmt::Result {
        // The NaN of a face without area has its sign set, and C prints that.
        let floats = |vector: DVec3| {
            vector.to_array().map(|value| if value.is_nan() { "-nan".into() } else { format!("{value:.6}") })
        };
        writeln!(f, "static Point vertlist{}[] = {{", self.label(&part.name))?;
        for (number, (&point, &normal)) in part.points.iter().zip(&part.normals).enumerate() {
            let [point, normal] = match self.syntax {
                Syntax::CFloat => [floats(point), floats(normal)],
                _ => [
                    point.to_array().map(|value| round(value).to_string()),
                    fractions(normal).map(|value| format!("{value:#06x}")),
                ],
            };
            writeln!(f, "\t/* Vertex {number} */\n\t{{{},\t/* coordinates */", point.join(","))?;
            writeln!(f, "\t{}\t/* vertex normal */}},", normal.join(","))?;
        }
        writeln!(f, "}};")
    }

    fn write_c_materials(&self, f: &mut Formatter) -> fmt::Result {
        self.maps().try_for_each(|(label, _)| writeln!(f, "extern short {label}[];"))?;
        for (label, [width, height]) in self.maps() {
            writeln!(f, "static Bitmap {label}_bitmap = {{\n\t{width}, {height},\n\t{label}\n}};\n")?;
        }
        writeln!(f, "\n\nstatic Material matlist[] = {{")?;
        for (number, material) in self.draft.materials.iter().enumerate() {
            writeln!(
                f,
                "{{ /* Material {number}: {} */\n\t{:#06x}, 0,",
                self.material_name(number),
                cry::encode(material.color)
            )?;
            match &material.map {
                Some(map) => writeln!(f, "\t{}_bitmap\t/* texture */\n}},", self.label(&map.file))?,
                None => writeln!(f, "\t0\t\t/* no texture */\n}},")?,
            }
        }
        writeln!(f, "}};")
    }
}
