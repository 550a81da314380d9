//! What stays the same for all the primitives of a draw.

/// How the primitives of a draw meet the picture.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct DrawState {
    /// What the shader's alpha does.
    pub alpha_mode: AlphaMode,
    /// Whether a pixel must be nearer than what is there. If not, depth is neither tested nor written, and the last
    /// primitive wins.
    pub depth_test: bool,
    /// Whether triangles seen from behind are dropped.
    pub cull_back: bool,
    /// Whether a triangle's front runs clockwise on screen, as in a mirror, instead of counter-clockwise.
    pub mirrored: bool,
    /// The width of lines and points in pixels, up to 256.
    pub line_width: f32,
    /// Whether depth is 1/w and corrects the varyings for perspective. If not they are affine.
    pub perspective: bool,
    /// How many values each vertex carries to the shader.
    pub varyings: usize,
}

impl DrawState {
    /// Opaque, tested for depth and seen from both sides, with no varyings.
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

/// What a shader's alpha does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AlphaMode {
    /// Nothing. Such pixels are shaded only if nothing drawn later hides them.
    Opaque,
    /// Pixels with less alpha than this are left out; the rest are opaque.
    Mask(u8),
    /// The pixel is laid over what is there, and leaves depth as it is.
    Blend,
}
