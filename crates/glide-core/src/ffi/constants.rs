//! From Glide's constants to the device's types.

use rastrum_texels::SMALLEST_LOD;
use rastrum_voodoo::{Buffer, Origin};
use zerocopy::{Immutable, IntoBytes, TryFromBytes};

use crate::error::{Error, Result};

/// `GR_ORIGIN_ANY`, `GR_LFBWRITEMODE_ANY` and `GR_RESOLUTION_NONE`: the program leaves the choice to the library.
pub const ANY: u32 = 0xFF;

const GR_BUFFER_DEPTHBUFFER: u32 = 3;
const GR_BUFFER_ALPHABUFFER: u32 = 4;

/// The variant of a one-byte enum, or the `bool`, whose discriminant is this constant.
pub fn decode<T: TryFromBytes>(constant: u32) -> Result<T> {
    let variant = u8::try_from(constant).ok().and_then(|byte| T::try_read_from_bytes(&[byte]).ok());
    variant.ok_or(Error::Invalid("an argument is none of the constants that it may be"))
}

/// A `GrBuffer_t`.
pub fn decode_buffer(constant: u32) -> Result<Buffer> {
    match constant {
        GR_BUFFER_DEPTHBUFFER | GR_BUFFER_ALPHABUFFER => Ok(Buffer::Aux),
        _ => decode(constant),
    }
}

/// A `GrOriginLocation_t`.
pub fn decode_origin(constant: u32) -> Result<Origin> {
    if constant == ANY { Ok(Origin::UpperLeft) } else { decode(constant) }
}

/// A `GrLOD_t`.
pub fn decode_lod(constant: u32) -> Result<u8> {
    if constant > SMALLEST_LOD.into() {
        return Err(Error::Invalid("a level of detail is not from 0 to 8"));
    }
    Ok(constant as u8)
}

/// A bias in levels of detail as the board keeps it: in quarters, wrapped to six bits.
pub fn lod_bias_in_quarters(bias: f32) -> i8 {
    sign_extend_6_bits((4.0 * bias + 0.5) as i32 as u32)
}

/// The low six bits of `field`, as a signed number.
pub fn sign_extend_6_bits(field: u32) -> i8 {
    (field as i8) << 2 >> 2
}

/// A `GrColorFormat_t`: the channels of a 32-bit colour, from the top byte down.
#[derive(Clone, Copy, PartialEq, Immutable, IntoBytes, TryFromBytes)]
#[repr(u8)]
pub enum ColorFormat {
    Argb,
    Abgr,
    Rgba,
    Bgra,
}

impl ColorFormat {
    /// The red, green, blue and alpha of a colour in this format.
    #[inline]
    pub fn rgba(self, color: u32) -> [u8; 4] {
        let [red, green, blue, alpha] = self.shifts().map(|shift| color >> shift & 0xFF);
        (red | green << 8 | blue << 16 | alpha << 24).to_le_bytes()
    }

    /// The colour in this format that has a red, a green, a blue and an alpha.
    #[inline]
    pub fn pack(self, rgba: [u8; 4]) -> u32 {
        rgba.into_iter().zip(self.shifts()).fold(0, |color, (channel, shift)| color | u32::from(channel) << shift)
    }

    /// Where red, green, blue and alpha are. With shifts, a loop over colours has no branch and is vectorised.
    #[inline]
    fn shifts(self) -> [u32; 4] {
        match self {
            Self::Argb => [16, 8, 0, 24],
            Self::Abgr => [0, 8, 16, 24],
            Self::Rgba => [24, 16, 8, 0],
            Self::Bgra => [8, 16, 24, 0],
        }
    }

    /// The red, green and blue of a colour in this format.
    pub fn rgb(self, color: u32) -> [u8; 3] {
        let [red, green, blue, _] = self.rgba(color);
        [red, green, blue]
    }

    /// Whether blue is in higher bits than red.
    pub fn is_blue_first(self) -> bool {
        matches!(self, Self::Abgr | Self::Bgra)
    }

    /// Whether alpha is in the lowest bits.
    pub fn is_alpha_last(self) -> bool {
        matches!(self, Self::Rgba | Self::Bgra)
    }
}
