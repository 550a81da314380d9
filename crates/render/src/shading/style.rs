//! What a look decides about forward rendering, where the settings do not.

use rastrum_pool::ThreadPool;

use crate::prepare::materials::{MaterialLibrary, TextureSet};
use crate::prepare::posed::InstanceSource;
use crate::settings::options::Filter;

/// Where a look gets a library's textures from.
pub(crate) type TextureSource = fn(&MaterialLibrary, &ThreadPool) -> TextureSet;

/// A look's choices for the forward pass. The default is the best quality.
#[derive(Clone, Copy)]
pub(crate) struct ForwardStyle {
    pub output: Output,
    pub msaa: bool,
    pub filter: Filter,
    pub textures: TextureSource,
    /// Whether a dungeon's walls take the frame's lights instead of the light that was baked into their vertices.
    pub relights_walls: bool,
    /// Whether the choices above leave each pixel's alpha as the default style has it.
    pub keeps_alpha: bool,
    /// Whether the fragment kernel gets all primitives, lit or not, and all of a material's maps.
    pub shades_everything: bool,
    /// Whether an instance's varyings are interpolated with perspective correction. If not, they are affine.
    pub is_perspective_correct: fn(InstanceSource) -> bool,
}

/// What the forward pass is run for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Output {
    /// Colour, by the classic fragment shaders.
    Color,
    /// Colour, by the physical pipeline's shaders.
    Physical,
    /// Lit vertices, for a fixed-function pixel pipeline. That brings its own textures, and may use a base colour map
    /// and an occlusion map.
    LitVertices,
    /// Each pixel's depth, normal and id, with no light.
    Geometry,
}

impl Default for ForwardStyle {
    fn default() -> Self {
        Self {
            output: Output::Color,
            msaa: true,
            filter: Filter::Trilinear,
            textures: MaterialLibrary::textures,
            relights_walls: false,
            keeps_alpha: true,
            shades_everything: false,
            is_perspective_correct: |_| true,
        }
    }
}
