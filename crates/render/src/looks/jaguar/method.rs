//! The 3D library's five renderers.

use rastrum_scene::Scene;
use rastrum_scene::retro::jaguar::renderer_at;

use crate::prepare::cluster::variant::MeshVariant;
use crate::settings::builder::Settings;
use crate::settings::options::Shading;

/// One of the library's renderers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Outlines in each material's colour, with no light and no Z.
    WireFrame,
    /// Each material's colour, lit at the vertices.
    Gouraud,
    /// Textures as they are.
    PlainTextures,
    /// Textures plus the shade at the left end of each span.
    FlatTextures,
    /// Textures plus a shade that runs along each span.
    GouraudTextures,
}

impl Method {
    /// In the order in which the library's demo numbered them.
    pub const ALL: [Self; 5] =
        [Self::WireFrame, Self::Gouraud, Self::PlainTextures, Self::FlatTextures, Self::GouraudTextures];

    /// The renderer nearest to what the settings ask for, else the scene's at this moment.
    pub(super) fn chosen(scene: &Scene, settings: &Settings) -> Self {
        match settings.shading {
            Some(Shading::Wire) => Self::WireFrame,
            _ if settings.textures == Some(false) => Self::Gouraud,
            Some(Shading::Unlit) => Self::PlainTextures,
            Some(Shading::Flat) => Self::FlatTextures,
            Some(Shading::Gouraud | Shading::Smooth) => Self::GouraudTextures,
            None => Self::ALL[renderer_at(scene, settings.time)],
        }
    }

    pub(super) fn mesh_variant(self) -> MeshVariant {
        if self == Self::WireFrame { MeshVariant::Wireframe } else { MeshVariant::Smooth }
    }

    pub(super) fn shows_textures(self) -> bool {
        !matches!(self, Self::WireFrame | Self::Gouraud)
    }
}
