//! The textures that a PLY file's header names, among which each face chooses by its `texnumber`.

use crate::base::files::file_stem;
use crate::base::warnings::Warnings;
use crate::model::gallery::Gallery;

/// In a texture's name, MeshLab's stand-in for the model's own name without its extension.
const OWN_NAME: &str = "<this>";

/// Numbers materials as the header numbers its textures. One more, after those, is for faces that have none.
pub(super) struct Textures<'a> {
    names: &'a [String],
    /// The highest material that a face has.
    last_material: usize,
    /// Whether a face asks for a texture beyond the last.
    has_unknown_number: bool,
}

impl<'a> Textures<'a> {
    pub fn new(names: &'a [String]) -> Self {
        Self { names, last_material: 0, has_unknown_number: false }
    }

    /// The material of a face with this `texnumber`. A negative one means no texture.
    pub fn material(&mut self, number: f64) -> u32 {
        let count = self.names.len();
        self.has_unknown_number |= count > 0 && number >= count as f64;
        let material = if number >= 0.0 { count.min(number as usize) } else { count };
        self.last_material = self.last_material.max(material);
        material as u32
    }

    pub fn material_count(&self) -> usize {
        self.last_material + 1
    }

    pub fn warn(&self, file: &str, warnings: &mut Warnings) {
        if self.has_unknown_number {
            warnings.add(file, "some faces have a `texnumber` beyond the header's last `TextureFile`, and no texture");
        }
    }

    /// The image of a material of the model called `file`, as an index into the `gallery`.
    pub fn load(&self, material: usize, file: &str, gallery: &mut Gallery) -> Option<usize> {
        gallery.load(&self.names.get(material)?.replace(OWN_NAME, file_stem(file)))
    }
}
