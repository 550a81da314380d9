//! The shading of the Python library pyrender, for the scripts that were written against it.
//!
//! It is not a look of its own: where the settings ask for it, it takes over the `modern` look's classic passes, which
//! blend and resolve gamma-encoded colour as OpenGL does.

mod shading;

use glam::Vec3;
use rastrum_scene::Extension;

use crate::frame::snapshot::Frame;
use crate::passes::forward::ForwardPipeline;
use crate::shading::style::ForwardStyle;

/// The least number of texels along a side of a shadow map.
const MIN_SHADOW_SIDE: u32 = 1024;

/// A material's extension: what pyrender's shader takes as uniforms. The material's own colour must be white, with the
/// surface's alpha, since the vertices' colours multiply the finished light and not the base colour.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Factors {
    /// Linear.
    pub base_color: [f32; 3],
    /// Linear.
    pub emissive: [f32; 3],
    /// Whether the mesh has normals. If not, the direction to the eye stands in for them.
    pub has_normals: bool,
}

impl Extension for Factors {}

/// Sets up `forward` for the scene's own lights, and this linear `ambient` light.
pub(super) fn set_up(forward: &mut ForwardPipeline, frame: &Frame, ambient: Vec3) {
    forward.style = ForwardStyle { shades_everything: true, ..ForwardStyle::default() };
    forward.kernels = if frame.is_unlit() { shading::FLAT_KERNELS } else { shading::LIT_KERNELS };
    forward.shadow_side = (frame.view.size.max_element() as u32).clamp(MIN_SHADOW_SIDE, 4096);
    forward.lights.reset(0.0);
    forward.lights.ambient = ambient;
    for light in frame.scene_lights() {
        forward.lights.add(frame, light);
    }
}
