//! The calls on the frame buffer and the monitor that Glide 3 changed or dropped.

use rastrum_glide_core::api::lfb::{Region, write_region};
use rastrum_glide_core::display::gamma::decode_ramp;
use rastrum_glide_core::exports;
use rastrum_glide_core::ffi::pointers::CArray;

exports! {
    /// A swap is over when its call returns, so none is ever pending.
    fn grBufferNumPending(_) -> i32 {
        0
    }

    fn grGammaCorrectionValue(session, gamma: f32) {
        session.screen()?.monitor.set_ramps([decode_ramp(gamma)?; 3]);
    }

    fn grLfbWriteRegion(
        session, buffer: u32, left: u32, top: u32, mode: u32, width: u32, height: u32, stride: i32, source: CArray<u8>,
    ) -> i32 {
        write_region(session, buffer, Region { left, top, width, height }, mode, false, stride, source)?
    }
}
