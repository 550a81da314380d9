//! The axes that one file declares, in the formats that let each file choose.

use glam::DMat3;
use rastrum_scene::Extension;

/// A scene's extension: the matrix that the reader applied, from the file's axes to the scene's.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct FileAxes(pub DMat3);

impl Extension for FileAxes {}
