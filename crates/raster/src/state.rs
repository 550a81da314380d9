//! The fixed-function state that all the primitives of a draw share.

/// How the primitives of a draw are culled, depth-tested, interpolated and blended.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct DrawState {
    /// How the shader's alpha is used.
    pub alpha_mode: AlphaMode,
    /// Whether a sample must be nearer than the depth buffer. Without the test, depth is not written either, and the
    /// last primitive wins.
    pub depth_test: bool,
    /// Whether back-facing triangles are dropped.
    pub cull_back: bool,
    /// Whether front faces run clockwise on screen, as in a mirror, instead of counter-clockwise.
    pub mirrored: bool,
    /// The width of lines and points in pixels, up to 256.
    pub line_width: f32,
    /// Whether depth is 1/w and varyings are perspective-correct. Otherwise they are affine.
    pub perspective: bool,
    /// How many values each vertex carries to the shader.
    pub varyings: usize,
}

impl DrawState {
    /// Opaque, depth-tested and double-sided, with no varyings.
    pub const SOLID: Self = Self {
        alpha_mode: AlphaMode::Opaque,
        depth_test: true,
        cull_back: false,
        mirrored: false,
        line_width: 1.0,
        perspective: false,
        varyings: 0,
    };
}

/// How a shader's alpha is used.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AlphaMode {
    /// Alpha is ignored. A pixel is shaded only if nothing drawn later hides it.
    Opaque,
    /// A cut-out: pixels whose alpha is below this cutoff are discarded, and the rest are opaque.
    Mask(u8),
    /// The pixel is blended over what is there, and writes no depth.
    Blend,
}
