//! Plays bytes as a sequence of calls to a Glide library. Every pointer is good; every number may be anything.
//!
//! The two libraries define the same symbols, so each has a target, and this module is compiled into both.

pub mod arguments;

use std::ffi::{CStr, c_char};

use arguments::{Data, LfbInfo, Tape, TexInfo};

/// Makes one call, with arguments from the tape.
pub type Call = fn(&mut Tape);

/// A list of [`Call`]s to C functions with these types of argument.
macro_rules! calls {
    ($($name:ident($($type:ty),*))+) => {
        &[$(|_tape| {
            unsafe extern "C" {
                fn $name($(_: <$type as $crate::calls::arguments::Passed>::As),*);
            }
            // SAFETY: the arguments are as `glide.h` declares them, and each pointer is to as much as may be read.
            unsafe {
                $name($($crate::calls::arguments::Passed::pass(
                    &mut <$type as $crate::calls::arguments::Argument>::read(_tape)
                )),*)
            }
        }),+]
    };
}
pub(crate) use calls;

/// The calls that take the same types in both libraries.
const SHARED_CALLS: &[Call] = calls! {
    grBufferClear(u32, u32, u32) grBufferSwap(u32) grRenderBuffer(u32) grClipWindow(u32, u32, u32, u32) grSstOrigin(u32)

    grCullMode(u32) grColorCombine(u32, u32, u32, u32, u32) grAlphaCombine(u32, u32, u32, u32, u32)
    grAlphaControlsITRGBLighting(u32) grConstantColorValue(u32) grChromakeyMode(u32) grChromakeyValue(u32)
    grAlphaTestFunction(u32) grAlphaTestReferenceValue(u32) grAlphaBlendFunction(u32, u32, u32, u32) grFogMode(u32)
    grFogTable(Data) grDepthBufferMode(u32) grDepthBufferFunction(u32) grDepthMask(u32) grDepthBiasLevel(u32)
    grColorMask(u32, u32) grDitherMode(u32) grDisableAllEffects()

    grTexDownloadMipMap(u32, u32, u32, Box<TexInfo>) grTexSource(u32, u32, u32, Box<TexInfo>)
    grTexDownloadMipMapLevel(u32, u32, u32, u32, u32, u32, u32, Data) grTexCalcMemRequired(u32, u32, u32, u32)
    grTexDownloadMipMapLevelPartial(u32, u32, u32, u32, u32, u32, u32, Data, u32, u32)
    grTexMultibase(u32, u32) grTexMultibaseAddress(u32, u32, u32, u32, Box<TexInfo>) grTexClampMode(u32, u32, u32)
    grTexFilterMode(u32, u32, u32) grTexMipMapMode(u32, u32, u32) grTexLodBiasValue(u32, f32)
    grTexDetailControl(u32, u32, u32, f32) grTexCombine(u32, u32, u32, u32, u32, u32, u32)

    grLfbLock(u32, u32, u32, u32, u32, LfbInfo) grLfbUnlock(u32, u32) grLfbConstantAlpha(u32) grLfbConstantDepth(u32)
    grLfbWriteColorFormat(u32) grLfbWriteColorSwizzle(u32, u32)
};

unsafe extern "C" {
    safe fn grErrorSetCallback(callback: extern "C" fn(*const c_char, i32));
    safe fn grSstWinOpen(window: u32, size: u32, refresh: u32, order: u32, origin: u32, colors: i32, aux: i32) -> i32;
    safe fn grGlideShutdown();
}

extern "C" fn check_error(message: *const c_char, _is_fatal: i32) {
    // SAFETY: Glide passes a string that ends in a zero.
    let message = unsafe { CStr::from_ptr(message) }.to_string_lossy();
    assert!(!message.contains("has a fault"), "{message}");
}

/// Opens the smallest screen, makes calls from the shared ones and the library's `own`, and closes it.
pub fn play(bytes: &[u8], own: &[&[Call]]) {
    let calls = [SHARED_CALLS, &own.concat()].concat();
    let tape = &mut Tape(bytes.iter());
    grErrorSetCallback(check_error);
    let [order, origin, aux, third] = tape.bytes().map(u32::from);
    assert_ne!(grSstWinOpen(0, 0, 0, order % 4, origin % 2, 2 + third as i32 % 2, aux as i32 % 2), 0);
    while !tape.0.as_slice().is_empty() {
        calls[usize::from(tape.byte()) % calls.len()](tape);
    }
    grGlideShutdown();
}
