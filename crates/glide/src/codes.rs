//! From Glide's numbers to the device's types.

use rastrum_texels::{Chain, SMALLEST_LOD};
use rastrum_voodoo::{Buffer, Origin};
use zerocopy::{Immutable, IntoBytes, TryFromBytes};

use crate::boundary::{Fault, Outcome};

pub const ANY: u32 = 0xFF;

/// The variant of a one-byte enum, or the `bool`, that has this code.
pub fn code<T: TryFromBytes>(value: u32) -> Outcome<T> {
    let variant = u8::try_from(value).ok().and_then(|byte| T::try_read_from_bytes(&[byte]).ok());
    variant.ok_or(Fault::Wrong("an argument is none of the constants that it may be"))
}

pub fn buffer(value: u32) -> Outcome<Buffer> {
    // The depth and the alpha buffer are both the aux buffer.
    code(if matches!(value, 3 | 4) { 2 } else { value })
}

pub fn origin(value: u32) -> Outcome<Origin> {
    code(if value == ANY { 0 } else { value })
}

pub fn lod(value: u32) -> Outcome<u8> {
    u8::try_from(value)
        .ok()
        .filter(|&lod| lod <= SMALLEST_LOD)
        .ok_or(Fault::Wrong("a level of detail is not from 0 to 8"))
}

pub fn chain([smallest, largest, aspect, format]: [u32; 4], levels: u32) -> Outcome<Chain> {
    if largest > smallest {
        return Err(Fault::Wrong("the large level of detail is smaller than the small one"));
    }
    Ok(Chain {
        format: code(format)?,
        aspect: code(aspect)?,
        largest: lod(largest)?,
        smallest: lod(smallest)?,
        levels: code(levels)?,
    })
}

/// The channels of a packed colour, from the top down.
#[derive(Clone, Copy, PartialEq, Immutable, IntoBytes, TryFromBytes)]
#[repr(u8)]
#[expect(dead_code, reason = "most are only ever made from their codes")]
pub enum Order {
    Argb,
    Abgr,
    Rgba,
    Bgra,
}

impl Order {
    /// Red, green, blue and alpha.
    pub fn unpack(self, color: u32) -> [u8; 4] {
        let [first, second, third, fourth] = color.to_be_bytes();
        match self {
            Self::Argb => [second, third, fourth, first],
            Self::Abgr => [fourth, third, second, first],
            Self::Rgba => [first, second, third, fourth],
            Self::Bgra => [third, second, first, fourth],
        }
    }

    pub fn rgb(self, color: u32) -> [u8; 3] {
        let [red, green, blue, _] = self.unpack(color);
        [red, green, blue]
    }
}
