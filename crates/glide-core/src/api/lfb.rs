//! The linear frame buffer: locks, and reading and writing regions.

use rastrum_voodoo::{Buffer, Origin};

use crate::entry::exports;
use crate::error::Result;
use crate::ffi::constants::{ANY, decode, decode_buffer, decode_origin};
use crate::ffi::pointers::{CArray, non_null};
use crate::ffi::types::GrLfbInfo;
use crate::lfb::access::Access;
use crate::lfb::format::WriteMode;
use crate::lfb::locks::LockKind;
pub use crate::lfb::region::Region;
use crate::session::{Screen, Session};

// The bits of a `GrLock_t` that matter: the device is always idle by the time that a lock is granted.
const GR_LFB_WRITE_ONLY: u32 = 1;
const GR_LFB_WRITE_ONLY_EXPLICIT_EXT: u32 = 2;

exports! {
    fn grLfbLock(
        session, kind: u32, buffer: u32, mode: u32, origin: u32, uses_pipeline: i32, info: Option<&mut GrLfbInfo>,
    ) -> i32 {
        let screen = session.screen()?;
        let info = non_null(info)?;
        let kind = lock_kind(kind);
        // A read lock shows the buffer in its own 16 bits, whatever mode is asked for.
        let mode = if kind == LockKind::Read { ANY } else { mode };
        let Some(mut access) = decode_access(screen, buffer, mode) else { return Ok(0) };
        if screen.lfb_locks.locked_buffer(kind).is_some() {
            return Ok(0);
        }
        access.origin = decode_origin(origin)?;
        match kind {
            LockKind::Read => access.settings = access.settings.unswizzled(),
            LockKind::Write => access.uses_pipeline = uses_pipeline != 0,
        }

        let mapping = screen.lfb_locks.lock(&mut screen.device, kind, access);
        info.pixels = mapping.address;
        info.stride_in_bytes = mapping.stride_in_bytes as u32;
        info.write_mode = access.mode as u32;
        info.origin = access.origin as u32;
        1
    }

    fn grLfbUnlock(session, kind: u32, buffer: u32) -> i32 {
        let screen = session.screen()?;
        let kind = lock_kind(kind);
        let buffer = decode_buffer(buffer)?;
        if screen.lfb_locks.locked_buffer(kind) != Some(buffer) {
            return Ok(0);
        }
        screen.lfb_locks.unlock(&mut screen.device, kind);
        if kind == LockKind::Write {
            screen.monitor.note_drawing(buffer);
        }
        1
    }

    fn grLfbConstantAlpha(session, alpha: u32) {
        session.screen()?.lfb_settings.constant_alpha = alpha as u8;
    }

    fn grLfbConstantDepth(session, depth: u32) {
        session.screen()?.lfb_settings.constant_depth = depth as u16;
    }

    fn grLfbWriteColorFormat(session, format: u32) {
        session.screen()?.lfb_settings.color_format = decode(format)?;
    }

    fn grLfbWriteColorSwizzle(session, reverse_bytes: i32, swap_halves: i32) {
        let settings = &mut session.screen()?.lfb_settings;
        settings.reverses_bytes = reverse_bytes != 0;
        settings.swaps_halves = swap_halves != 0;
    }

    /// The region is measured from the upper left, and comes in the buffer's own 16 bits.
    fn grLfbReadRegion(
        session, buffer: u32, left: u32, top: u32, width: u32, height: u32, stride: u32, out: CArray<u8>,
    ) -> i32 {
        let screen = session.screen()?;
        let Some(access) = decode_access(screen, buffer, ANY) else { return Ok(0) };
        let region = Region { left, top, width, height };
        let region = region.clip(screen.device.size(), &access, out, stride.cast_signed())?;
        screen.lfb_locks.take_stores(&mut screen.device, region.area);
        region.read(&mut screen.device.lfb(), &access)?;
        1
    }
}

/// `grLfbWriteRegion`, which only Glide 3 can send through the pipeline. The region is measured from the upper left,
/// and is not swizzled.
pub fn write_region(
    session: &mut Session,
    buffer: u32,
    region: Region,
    mode: u32,
    uses_pipeline: bool,
    stride: i32,
    source: CArray<u8>,
) -> Result<i32> {
    let screen = session.screen()?;
    let Some(mut access) = decode_access(screen, buffer, mode) else { return Ok(0) };
    access.uses_pipeline = uses_pipeline;
    access.settings = access.settings.unswizzled();

    let region = region.clip(screen.device.size(), &access, source, stride)?;
    screen.lfb_locks.take_stores(&mut screen.device, region.area);
    region.write(&mut screen.device.lfb(), &access)?;
    screen.monitor.note_drawing(access.buffer);
    Ok(1)
}

fn lock_kind(flags: u32) -> LockKind {
    if flags & (GR_LFB_WRITE_ONLY | GR_LFB_WRITE_ONLY_EXPLICIT_EXT) == 0 { LockKind::Read } else { LockKind::Write }
}

/// An access from the upper left that bypasses the pipeline, if the screen has `buffer` and that takes `mode`.
fn decode_access(screen: &Screen, buffer: u32, mode: u32) -> Option<Access> {
    let buffer = decode_buffer(buffer).ok()?;
    let is_aux = buffer == Buffer::Aux;
    if is_aux && !screen.has_aux {
        return None;
    }
    let mode = match mode {
        ANY if is_aux => WriteMode::Aux,
        ANY => WriteMode::Rgb565,
        _ => decode(mode).ok()?,
    };
    if is_aux != (mode == WriteMode::Aux) {
        return None;
    }
    Some(Access { buffer, mode, origin: Origin::UpperLeft, uses_pipeline: false, settings: screen.lfb_settings })
}
