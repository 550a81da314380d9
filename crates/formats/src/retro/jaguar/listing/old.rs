//! The listing for the Jaguar's earlier 3D library, in which a textured face names a box of texels.

use std::fmt::{self, Formatter};

use rastrum_scene::retro::jaguar::cry;

use super::{Listing, round};

impl Listing<'_> {
    pub(super) fn write_old(&self, f: &mut Formatter) -> fmt::Result {
        let mut boxes = Vec::new();
        for (index, part) in self.draft.parts.iter().enumerate() {
            let (label, first_box) = (self.label(&part.name), boxes.len());
            writeln!(
                f,
                ".{label}_data:\n\tdc.w\t{},{}\t\t;Number of points, Number of faces",
                part.points.len(),
                part.faces.len()
            )?;
            writeln!(f, "\tdc.l\t.vertlist{label}\n\tdc.l\t.texlist\n\tdc.l\t.tboxlist{label}\n.facelist{label}:")?;
            for (number, face) in part.faces.iter().enumerate() {
                let material = &self.draft.materials[face.material];
                writeln!(f, ";* Face {number}")?;
                if let Some(map) = &material.map {
                    writeln!(f, "\tdc.w\t${:04x},${:04x}\t;* texture mapped", face.material, boxes.len())?;
                    let texels = face
                        .corners
                        .iter()
                        .flat_map(|(_, uv)| [0, 1].map(|at| round(uv[at] * f64::from(map.size[at] - 1))));
                    boxes.push(texels.map(|texel| texel.to_string()).collect::<Vec<_>>().join(", "));
                } else {
                    writeln!(f, "\tdc.w\t$FFFF,$0000\t;* Gouraud shaded")?;
                }
                writeln!(f, "\tdc.w\t{}\t\t; number of points", face.corners.len())?;
                writeln!(
                    f,
                    "\tdc.w\t${:04x}\t\t; material {}",
                    cry::encode(material.color).swap_bytes(),
                    self.material_name(face.material)
                )?;
                face.corners.iter().try_for_each(|(point, _)| writeln!(f, "\tdc.w\t{point} * 8"))?;
                writeln!(f)?;
            }
            self.write_vertices(f, part)?;
            if index == 0 {
                self.write_textures(f)?;
            }
            writeln!(f, ".tboxlist{label}:")?;
            (first_box..boxes.len()).try_for_each(|number| writeln!(f, "\tdc.l\t.pts{number}"))?;
            (first_box..boxes.len()).try_for_each(|number| writeln!(f, ".pts{number}:\tdc.w\t{}", boxes[number]))?;
        }
        Ok(())
    }

    fn write_textures(&self, f: &mut Formatter) -> fmt::Result {
        self.write_externs(f)?;
        writeln!(f, ".texlist:")?;
        for (number, material) in self.draft.materials.iter().enumerate() {
            writeln!(f, "\n; Material {number}: {}", self.material_name(number))?;
            match &material.map {
                Some(map) => {
                    writeln!(
                        f,
                        "\tdc.l\t{}\t; texture\n\tdc.l\t(PITCH1|PIXEL16|WID{}|XADDINC)",
                        self.label(&map.file),
                        map.size[0]
                    )?;
                }
                None => writeln!(f, "\tdc.l\t0\t\t; no texture\n\tdc.l\t0")?,
            }
        }
        Ok(())
    }
}
