//! Glide's structures, laid out as in `include/glidetypes.h`.
//!
//! An enumeration or a boolean is a `u32`, since a program may store anything in it. A pointer that the library only
//! hands out, or never reads, is a `usize`.

use std::ffi::c_char;

use rastrum_voodoo::Chain;
use zerocopy::{FromBytes, Immutable, IntoBytes};

use crate::error::{Error, Result};
use crate::ffi::constants::{decode, decode_lod};
use crate::ffi::pointers::CArray;

/// `GrErrorCallbackFnc_t`. It gets a message, and whether the error is fatal.
pub type ErrorCallback = extern "C" fn(*const c_char, i32);

/// `GrState`, which is opaque to the program.
pub type GrState = [u8; 312];

/// `GrResolution`: the arguments of `grSstWinOpen` that the board's memory and the monitor limit.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct VideoMode {
    pub resolution: u32,
    pub refresh: u32,
    pub color_buffers: i32,
    pub aux_buffers: i32,
}

/// The four constants that describe a texture, in the order in which Glide's structures have them.
#[derive(Clone, Copy, PartialEq)]
#[repr(C)]
pub struct TextureShape {
    pub small_lod: u32,
    pub large_lod: u32,
    pub aspect: u32,
    pub format: u32,
}

impl TextureShape {
    pub fn of(chain: Chain) -> Self {
        Self {
            small_lod: chain.smallest.into(),
            large_lod: chain.largest.into(),
            aspect: chain.aspect as u32,
            format: chain.format as u32,
        }
    }

    /// The chain of this shape that has the levels in an `even_odd` mask.
    pub fn chain(self, even_odd: u32) -> Result<Chain> {
        // A larger mipmap has a lower level of detail.
        if self.large_lod > self.small_lod {
            return Err(Error::Invalid("the large level of detail is smaller than the small one"));
        }
        Ok(Chain {
            format: decode(self.format)?,
            aspect: decode(self.aspect)?,
            largest: decode_lod(self.large_lod)?,
            smallest: decode_lod(self.small_lod)?,
            levels: decode(even_odd)?,
        })
    }
}

#[repr(C)]
pub struct GrTexInfo {
    pub shape: TextureShape,
    /// Every level, largest first.
    pub data: CArray<u8>,
}

#[derive(Clone, Copy, Default, FromBytes, Immutable, IntoBytes)]
#[repr(C)]
pub struct GuNccTable {
    pub y: [u8; 16],
    pub iq: [[u16; 3]; 8],
    /// The NCC table in the layout of the board's registers. A download reads only this field.
    pub packed: [u32; 12],
}

#[derive(PartialEq)]
#[repr(C)]
pub struct Gu3dfHeader {
    pub width: u32,
    pub height: u32,
    pub shape: TextureShape,
}

#[repr(C)]
pub struct Gu3dfInfo {
    pub header: Gu3dfHeader,
    /// A union of a palette and a [`GuNccTable`].
    pub table: [u32; 256],
    /// The program's buffer, of `mem_required` bytes.
    pub data: CArray<u8>,
    pub mem_required: u32,
}

/// The record of a texture that has a handle. The program may read and change it.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub struct GrMipMapInfo {
    pub board: u32,
    pub is_valid: u32,
    pub width: u32,
    pub height: u32,
    pub aspect: u32,
    pub data: usize,
    pub format: u32,
    pub mipmap_mode: u32,
    pub mag_filter: u32,
    pub min_filter: u32,
    pub clamp_s: u32,
    pub clamp_t: u32,
    /// The values of two of the board's registers, which mean nothing here.
    pub registers: [u32; 2],
    /// Quarters of a level, in the low six bits.
    pub lod_bias: u32,
    pub small_lod: u32,
    pub large_lod: u32,
    pub tmu: u32,
    pub even_odd: u32,
    pub base_address: u32,
    pub is_trilinear: u32,
    pub ncc_table: GuNccTable,
}

impl GrMipMapInfo {
    pub fn chain(&self) -> Result<Chain> {
        let Self { small_lod, large_lod, aspect, format, .. } = *self;
        TextureShape { small_lod, large_lod, aspect, format }.chain(self.even_odd)
    }
}

/// `GrLfbInfo_t`.
#[repr(C)]
pub struct GrLfbInfo {
    pub size: u32,
    pub pixels: usize,
    pub stride_in_bytes: u32,
    pub write_mode: u32,
    pub origin: u32,
}

/// `GrSstPerfStats_t`.
#[derive(Default)]
#[repr(C)]
pub struct GrSstPerfStats {
    pub pixels_in: u32,
    pub chroma_failed: u32,
    pub depth_failed: u32,
    pub alpha_failed: u32,
    pub pixels_out: u32,
}

#[derive(Default)]
#[repr(C)]
pub struct GrHwConfiguration {
    pub board_count: u32,
    pub boards: [GrBoardConfig; 4],
}

/// A `GrSstType`, and the `GrVoodooConfig_t` that is the largest member of the union after it.
#[derive(Default)]
#[repr(C)]
pub struct GrBoardConfig {
    /// Zero is the first Voodoo.
    pub board_type: u32,
    pub frame_buffer_megabytes: u32,
    pub fbi_revision: u32,
    pub tmu_count: u32,
    pub has_sli: u32,
    pub tmus: [GrTmuConfig; 2],
}

/// `GrTMUConfig_t`.
#[derive(Default)]
#[repr(C)]
pub struct GrTmuConfig {
    pub revision: u32,
    pub megabytes: u32,
}

const _: () = assert!(size_of::<GrHwConfiguration>() == 148);
