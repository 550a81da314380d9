//! A texture's memory, which an image's pixels can become without being copied to another allocation.

use std::borrow::Cow;
use std::ops::{Deref, DerefMut, Range};

const TEXEL_BYTES: usize = size_of::<i32>();

/// Packed texels, in an allocation that was made for bytes and so need not be aligned for them.
pub(crate) struct TexelBuffer {
    bytes: Vec<u8>,
    /// The part of `bytes` that is aligned.
    texels: Range<usize>,
}

impl TexelBuffer {
    /// A buffer of `count` texels, of which the first have the bytes of `pixels`. Owned pixels stay where they are if
    /// their vector has the capacity.
    pub fn starting_with(pixels: Cow<[[u8; 4]]>, count: usize) -> Self {
        let pixel_bytes = pixels.len() * TEXEL_BYTES;
        let length = (count + 1) * TEXEL_BYTES;
        let mut bytes = match pixels {
            Cow::Owned(pixels) => pixels.into_flattened(),
            Cow::Borrowed(pixels) => {
                let mut bytes = Vec::with_capacity(length);
                bytes.extend_from_slice(pixels.as_flattened());
                bytes
            }
        };
        bytes.reserve_exact(length - pixel_bytes);
        bytes.resize(length, 0);

        let start = bytes.as_ptr().addr().wrapping_neg() % TEXEL_BYTES;
        if start != 0 {
            bytes.copy_within(..pixel_bytes, start);
        }
        Self { bytes, texels: start..start + count * TEXEL_BYTES }
    }
}

impl Deref for TexelBuffer {
    type Target = [i32];

    #[inline(always)]
    fn deref(&self) -> &[i32] {
        bytemuck::cast_slice(&self.bytes[self.texels.clone()])
    }
}

impl DerefMut for TexelBuffer {
    fn deref_mut(&mut self) -> &mut [i32] {
        bytemuck::cast_slice_mut(&mut self.bytes[self.texels.clone()])
    }
}
