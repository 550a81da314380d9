//! The settings of a combine unit, which makes one colour from a *local* and an *other* input.
//!
//! The FBI and each TMU have one such unit for colour and one for alpha.

use zerocopy::{Immutable, IntoBytes, TryFromBytes};

/// The equation of a combine unit. `f` is its [`Factor`], and the result is clamped to a byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Immutable, IntoBytes, TryFromBytes)]
#[repr(u8)]
pub enum Function {
    /// `0`
    Zero,
    /// `local`
    Local,
    /// `local.alpha`
    LocalAlpha,
    /// `f * other`
    ScaleOther,
    /// `f * other + local`
    ScaleOtherAddLocal,
    /// `f * other + local.alpha`
    ScaleOtherAddLocalAlpha,
    /// `f * (other - local)`
    ScaleOtherMinusLocal,
    /// `f * (other - local) + local`
    Blend,
    /// `f * (other - local) + local.alpha`
    ScaleOtherMinusLocalAddLocalAlpha,
    /// `f * -local + local`
    ScaleMinusLocalAddLocal,
    /// `f * -local + local.alpha`
    ScaleMinusLocalAddLocalAlpha = 16,
}

/// What a combine unit's [`Function`] scales by.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Immutable, IntoBytes, TryFromBytes)]
#[repr(u8)]
#[expect(missing_docs, reason = "most names are their factor")]
pub enum Factor {
    Zero,
    Local,
    OtherAlpha,
    LocalAlpha,
    /// In a TMU, the detail factor.
    TextureAlpha,
    /// In a TMU, the fraction of the level of detail.
    TextureColor,
    One = 8,
    OneMinusLocal,
    OneMinusOtherAlpha,
    OneMinusLocalAlpha,
    OneMinusTextureAlpha,
    OneMinusTextureColor,
}

/// The local input of one of the FBI's combine units.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Immutable, IntoBytes, TryFromBytes)]
#[repr(u8)]
pub enum Local {
    /// The iterated colour or alpha.
    Iterated,
    /// The constant colour or alpha.
    Constant,
    /// For alpha, the top eight bits of the iterated `ooz`. For colour, the constant.
    Depth,
}

/// The other input of one of the FBI's combine units.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Immutable, IntoBytes, TryFromBytes)]
#[repr(u8)]
pub enum Other {
    /// The iterated colour or alpha.
    Iterated,
    /// The output of TMU 0.
    Texture,
    /// The constant colour or alpha.
    Constant,
}

/// The setting of one combine unit.
///
/// A TMU ignores `local` and `other`: its local input is its own texel, and its other input is the output of the TMU
/// upstream.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Immutable, IntoBytes, TryFromBytes)]
#[repr(C)]
pub struct Combine {
    /// The equation.
    pub function: Function,
    /// What the equation scales by.
    pub factor: Factor,
    /// The local input.
    pub local: Local,
    /// The other input.
    pub other: Other,
    /// Whether the result is subtracted from 255.
    pub invert: bool,
}

impl Combine {
    /// The iterated value; in a TMU, its own texel.
    pub const LOCAL: Self = Self::new(Function::Local);
    /// The texture times the iterated value; in a TMU, the upstream TMU's output times its own texel.
    pub const MODULATE: Self = Self { factor: Factor::Local, other: Other::Texture, ..Self::new(Function::ScaleOther) };

    /// `function`, with a factor of zero, an iterated local input and a constant other input.
    pub const fn new(function: Function) -> Self {
        Self { function, factor: Factor::Zero, local: Local::Iterated, other: Other::Constant, invert: false }
    }
}
