//! The modes of the pipeline's stages. Each discriminant is Glide's constant.

use zerocopy::{Immutable, IntoBytes, TryFromBytes};

/// One of the frame buffers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Immutable, IntoBytes, TryFromBytes)]
#[repr(u8)]
pub enum Buffer {
    /// The colour buffer on display.
    Front,
    /// The colour buffer that the next swap will display.
    Back,
    /// The auxiliary buffer, which holds depth or alpha.
    Aux,
}

/// How a pixel's depth or alpha, on the left, must compare with the stored or the reference value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Immutable, IntoBytes, TryFromBytes)]
#[repr(u8)]
#[expect(missing_docs, reason = "each name is its comparison")]
pub enum Compare {
    Never,
    Less,
    Equal,
    LessOrEqual,
    Greater,
    NotEqual,
    GreaterOrEqual,
    Always,
}

/// Which triangles are culled, by the sign of their area.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Immutable, IntoBytes, TryFromBytes)]
#[repr(u8)]
pub enum Cull {
    /// No culling.
    None,
    /// Triangles that run anticlockwise under an upper-left origin.
    Negative,
    /// Triangles that run clockwise under an upper-left origin.
    Positive,
}

/// What the depth buffer holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Immutable, IntoBytes, TryFromBytes)]
#[repr(u8)]
pub enum DepthMode {
    /// No depth buffering.
    Off,
    /// The integer part of the iterated `ooz`.
    Z,
    /// A 16-bit float of w.
    W,
    /// As [`Z`](Self::Z), but the depth bias is tested in place of the pixel's depth.
    ZAgainstBias,
    /// As [`W`](Self::W), but the depth bias is tested in place of the pixel's depth.
    WAgainstBias,
}

/// How colours are reduced to RGB 565.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Immutable, IntoBytes, TryFromBytes)]
#[repr(u8)]
pub enum Dither {
    /// Truncation.
    Off,
    /// Ordered dithering with a 2x2 matrix.
    TwoByTwo,
    /// Ordered dithering with a 4x4 matrix.
    FourByFour,
}

/// Where the amount of fog comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Immutable, IntoBytes, TryFromBytes)]
#[repr(u8)]
pub enum Fog {
    /// No fog.
    Off,
    /// The iterated alpha.
    IteratedAlpha,
    /// The fog table, indexed by w.
    Table,
    /// The top eight bits of the iterated `ooz`.
    IteratedZ,
}

/// The corner of the screen at which x and y are 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Immutable, IntoBytes, TryFromBytes)]
#[repr(u8)]
pub enum Origin {
    /// y grows downwards.
    UpperLeft,
    /// y grows upwards.
    LowerLeft,
}

/// How the 32 bits of a stipple pattern lie on the screen. A pixel is drawn where its bit is set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Immutable, IntoBytes, TryFromBytes)]
#[repr(u8)]
pub enum Stipple {
    /// Every pixel is drawn.
    Off,
    /// Four rows of eight pixels. The lowest byte is the first row, and a byte's top bit is its first pixel.
    Pattern,
    /// One row of 32 pixels, from the top bit down. The board rotates the pattern for each pixel that it visits, so
    /// there the phase of a row depends on all that was drawn before.
    Rotate,
}

/// How a mipmap is chosen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Immutable, IntoBytes, TryFromBytes)]
#[repr(u8)]
pub enum Mipmap {
    /// The largest is always used.
    Off,
    /// By the integer part of the level of detail.
    Nearest,
    /// As [`Nearest`](Self::Nearest), after dithering the level of detail to hide the seams between mipmaps.
    NearestDithered,
}

/// What the source or the destination colour of an alpha blend is multiplied by.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Immutable, IntoBytes, TryFromBytes)]
#[repr(u8)]
#[expect(missing_docs, reason = "most names are their factor")]
pub enum Blend {
    Zero,
    SourceAlpha,
    /// The destination colour for the source, and the source colour for the destination.
    OtherSide,
    DestinationAlpha,
    One,
    OneMinusSourceAlpha,
    /// One minus [`OtherSide`](Self::OtherSide).
    OneMinusOtherSide,
    OneMinusDestinationAlpha,
    /// The saturated alpha for the source, and the source colour before fog for the destination.
    Special = 15,
}
