//! The textures that have handles.
//!
//! Glide's core leaves texture memory to the program. The `guTex` utilities add an allocator, which only ever frees
//! everything at once, and the `guMP` utilities draw two of its textures on one TMU, in two passes.

use rastrum_glide_core::config;
use rastrum_glide_core::error::{Error, Result};
use rastrum_glide_core::ffi::types::GrMipMapInfo;
use rastrum_glide_core::session::Session;
use zerocopy::TryFromBytes;

/// `GR_NULL_MIPMAP_HANDLE`.
pub const NULL_HANDLE: u32 = u32::MAX;

/// `MAX_MIPMAPS_PER_SST`.
const MAX_HANDLES: usize = 1024;
/// The first board could not hold a texture across this address.
const BANK_BOUNDARY: u32 = 2 << 20;

/// The handles of the open screen.
pub fn handles(session: &mut Session) -> Result<&mut TextureHandles> {
    Ok(session.screen()?.attachment())
}

/// The allocator. A handle is the index of a record.
pub struct TextureHandles {
    /// Never grown beyond its first capacity, since the program may hold the address of a record.
    records: Vec<GrMipMapInfo>,
    /// For each TMU, the end of the memory that has been allocated.
    allocated: [u32; 2],
    /// For each TMU, the handle that was last made its source.
    pub current: [u32; 2],
    pub multipass: Multipass,
}

impl Default for TextureHandles {
    fn default() -> Self {
        Self {
            records: Vec::with_capacity(MAX_HANDLES),
            allocated: [0; 2],
            current: [NULL_HANDLE; 2],
            multipass: Multipass::default(),
        }
    }
}

impl TextureHandles {
    /// Gives `record` an address with room for `bytes` in a TMU. Returns its handle, unless memory or handles run out.
    pub fn allocate(&mut self, tmu: usize, bytes: u32, mut record: GrMipMapInfo) -> Option<u32> {
        let next = self.allocated[tmu];
        let crosses_banks = next < BANK_BOUNDARY && next + bytes > BANK_BOUNDARY;
        record.base_address = if crosses_banks { BANK_BOUNDARY } else { next };
        let end = record.base_address + bytes;
        if end > config::tmu_bytes() || self.records.len() == MAX_HANDLES {
            return None;
        }
        self.allocated[tmu] = end;
        self.records.push(record);
        Some(self.records.len() as u32 - 1)
    }

    pub fn record(&mut self, handle: u32) -> Result<&mut GrMipMapInfo> {
        self.records.get_mut(handle as usize).ok_or(Error::Invalid("there is no such texture"))
    }

    pub fn free_bytes(&self, tmu: usize) -> u32 {
        config::tmu_bytes().saturating_sub(self.allocated[tmu])
    }

    pub fn free_all(&mut self) {
        self.records.clear();
        self.allocated = [0; 2];
        self.current = [NULL_HANDLE; 2];
    }
}

/// The state of two-pass drawing.
#[derive(Clone, Copy)]
pub struct Multipass {
    /// The handle of each pass's texture.
    pub textures: [u32; 2],
    pub function: MultipassFunction,
}

impl Default for Multipass {
    fn default() -> Self {
        Self { textures: [NULL_HANDLE; 2], function: MultipassFunction::Add }
    }
}

/// A `GrMPTextureCombineFnc_t`: how the two passes' textures are combined. Blending cannot subtract, so Glide's
/// constant for that is missing.
#[derive(Clone, Copy, PartialEq, TryFromBytes)]
#[repr(u8)]
#[expect(dead_code, reason = "most are only ever decoded from their constants")]
pub enum MultipassFunction {
    Add,
    Multiply,
    Detail0,
    Detail1,
    Trilinear0,
    Trilinear1,
}
