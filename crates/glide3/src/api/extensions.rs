//! The extensions. Two of them have functions, which are not exported: a program asks for their addresses.

use std::ffi::{CStr, c_char};

use rastrum_glide_core::entry::call;
use rastrum_glide_core::error::{Error, Result};
use rastrum_glide_core::exports;
use rastrum_glide_core::ffi::constants::{ColorFormat, decode};
use rastrum_glide_core::ffi::pointers::CArray;
use rastrum_voodoo::ChromaRange;

/// Each name has a space on both sides, since programs search for it so.
pub const EXTENSIONS: &CStr = c" CHROMARANGE TEXCHROMA TEXMIRROR PALETTE6666 FOGCOORD ";

/// The four bits of a chroma range's match mode.
const MAX_MATCH_MODE: u32 = 15;

exports! {
    fn grGetProcAddress(_, name: CArray<c_char>) -> *const () {
        match name.string()?.to_bytes() {
            b"grChromaRangeModeExt" => chroma_range_mode as *const (),
            b"grChromaRangeExt" => chroma_range as *const (),
            b"grTexChromaModeExt" => texture_chroma_mode as *const (),
            b"grTexChromaRangeExt" => texture_chroma_range as *const (),
            _ => std::ptr::null(),
        }
    }
}

extern "system" fn chroma_range_mode(mode: u32) {
    call("grChromaRangeModeExt", |session| {
        session.state()?.chroma_range.is_enabled = decode(mode)?;
        Ok(())
    })
}

/// As on the board, the low end is the chroma key itself.
extern "system" fn chroma_range(low: u32, high: u32, mode: u32) {
    call("grChromaRangeExt", |session| {
        let format = session.screen()?.color_format;
        let state = session.state()?;
        set_range(&mut state.chroma_key, &mut state.chroma_range, format, [low, high], mode)
    })
}

extern "system" fn texture_chroma_mode(tmu: u32, mode: u32) {
    call("grTexChromaModeExt", |session| {
        session.tmu(tmu)?.chroma_range.is_enabled = decode(mode)?;
        Ok(())
    })
}

extern "system" fn texture_chroma_range(tmu: u32, low: u32, high: u32, mode: u32) {
    call("grTexChromaRangeExt", |session| {
        let format = session.screen()?.color_format;
        let tmu = session.tmu(tmu)?;
        set_range(&mut tmu.chroma_key, &mut tmu.chroma_range, format, [low, high], mode)
    })
}

fn set_range(key: &mut [u8; 3], range: &mut ChromaRange, format: ColorFormat, ends: [u32; 2], mode: u32) -> Result {
    if mode > MAX_MATCH_MODE {
        return Err(Error::Invalid("there is no such match mode"));
    }
    [*key, range.high] = ends.map(|color| format.rgb(color));
    range.mode = mode as u8;
    Ok(())
}
