//! The choices that some settings have.

/// How thick fog is.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Fog {
    /// There is none.
    Off,
    /// It starts at the nearest of what is in view, and all but hides the farthest.
    Fitted,
    /// It starts at the eye, and hides all beyond this distance.
    Until(f64),
}

/// Where a model is seen from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Side {
    /// From +z.
    Front,
    /// From -z.
    Back,
    /// From -x.
    Left,
    /// From +x.
    Right,
    /// From +y, with the front at the bottom.
    Top,
    /// From -y, with the front at the top.
    Bottom,
    /// From +x, +y and +z alike.
    Iso,
}

impl Side {
    /// Each choice, after its name on the command line.
    #[doc(hidden)]
    pub const NAMED: &[(&str, Self)] = &[
        ("front", Self::Front),
        ("back", Self::Back),
        ("left", Self::Left),
        ("right", Self::Right),
        ("top", Self::Top),
        ("bottom", Self::Bottom),
        ("iso", Self::Iso),
    ];
}

/// How polygons hide each other in a look that paints them in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Sort {
    /// As the original did, with its faults.
    Painter,
    /// By a depth buffer.
    Depth,
}

/// How surfaces take light.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shading {
    /// Only the edges of polygons, unlit.
    Wire,
    /// Colours and textures as they are.
    Unlit,
    /// Each polygon lit as a plane.
    Flat,
    /// Lit at the vertices, and blended between them.
    Gouraud,
    /// Lit at every pixel.
    Smooth,
}

impl Shading {
    /// Every kind of shading.
    pub const ALL: &[Self] = &[Self::Wire, Self::Unlit, Self::Flat, Self::Gouraud, Self::Smooth];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Wire => "wire",
            Self::Unlit => "unlit",
            Self::Flat => "flat",
            Self::Gouraud => "gouraud",
            Self::Smooth => "smooth",
        }
    }
}

/// How textures are sampled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Filter {
    /// The nearest texel, without mipmaps.
    Nearest,
    /// Four texels of the nearest mipmap.
    Bilinear,
    /// Four texels of each of the two nearest mipmaps.
    Trilinear,
    /// Several samples along a pixel's footprint, which keeps a slanted texture sharp.
    Anisotropic,
}

impl Filter {
    /// Each choice, after its name on the command line.
    #[doc(hidden)]
    pub const NAMED: &[(&str, Self)] = &[
        ("nearest", Self::Nearest),
        ("bilinear", Self::Bilinear),
        ("trilinear", Self::Trilinear),
        ("anisotropic", Self::Anisotropic),
    ];
}

/// How physical light is brought into the range of a picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ToneMap {
    /// Khronos's PBR Neutral, which keeps base colours as they are and compresses highlights.
    Neutral,
    /// Each channel is clipped at 1.
    None,
}

impl ToneMap {
    /// Each choice, after its name on the command line.
    #[doc(hidden)]
    pub const NAMED: &[(&str, Self)] = &[("neutral", Self::Neutral), ("none", Self::None)];
}

/// Which faces are left out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cull {
    /// Back-face culling: faces that point away from the eye are left out.
    Back,
    /// No culling: both sides of every face are drawn.
    None,
}

impl Cull {
    /// Each choice, after its name on the command line.
    #[doc(hidden)]
    pub const NAMED: &[(&str, Self)] = &[("back", Self::Back), ("none", Self::None)];
}
