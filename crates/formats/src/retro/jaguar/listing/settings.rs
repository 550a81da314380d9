//! What a listing is to contain, and how it turns names into labels.

use crate::retro::jaguar::draft::Draft;

/// One of 3DSCONV's output formats.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Syntax {
    /// Assembly text for the 1995 library.
    N3d,
    /// N3D with a hierarchy of nodes and a matrix for each frame.
    Animated {
        /// The speed of the animation, in 256ths of a frame for each 300th of a second.
        rate: u16,
    },
    /// Assembly text for the library that came before N3D.
    Old,
    /// C source with integer vertices.
    C,
    /// C source with floating-point vertices.
    CFloat,
}

impl Syntax {
    /// The label for the name of a file or an object: a prefix, then the name up to its first dot, in lower case.
    pub fn label(self, has_c_labels: bool, name: &str) -> String {
        let mut label = String::from(match self {
            Self::C | Self::CFloat => "C3D_",
            _ if has_c_labels => "_",
            _ => "",
        });
        for c in name.chars().take_while(|&c| c != '.') {
            let is_legal = c.is_ascii_alphanumeric() || c == '$' || c == '?';
            label.push(if is_legal { c.to_ascii_lowercase() } else { '_' });
        }
        label
    }
}

/// A model and the choices about its text, which [`Display`](std::fmt::Display) writes.
pub struct Listing<'a> {
    /// The model, which must have its vertex normals.
    pub draft: &'a Draft,
    /// The format of the text.
    pub syntax: Syntax,
    /// The label that assembly text exports is this followed by `data`.
    pub base_label: &'a str,
    /// Whether labels begin with an underscore, so that C can refer to them.
    pub has_c_labels: bool,
    /// Whether the text includes `jaguar.inc`, or `c3d.h` for C.
    pub has_header: bool,
    /// Whether a `.data` directive follows the include. Without it the model lies in the text segment.
    pub in_data_segment: bool,
}

impl Listing<'_> {
    /// The label for the name of a file or an object.
    pub fn label(&self, name: &str) -> String {
        self.syntax.label(self.has_c_labels, name)
    }

    /// A material's name, with nothing in it that could end a comment.
    pub(super) fn material_name(&self, material: usize) -> String {
        self.draft.materials[material].name.replace(char::is_control, " ").replace("*/", "* /")
    }
}
