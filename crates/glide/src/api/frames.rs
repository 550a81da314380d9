//! The calls on the frame buffer and the monitor that Glide 3 changed or dropped.

use rastrum_glide_core::api::lfb::{Region, write_region};
use rastrum_glide_core::error::Error;
use rastrum_glide_core::exports;
use rastrum_glide_core::ffi::pointers::CArray;

exports! {
    /// A swap is over when its call returns, so none is ever pending.
    fn grBufferNumPending(_) -> i32 {
        0
    }

    fn grGammaCorrectionValue(session, gamma: f32) {
        let screen = session.screen()?;
        if !gamma.is_finite() || gamma <= 0.0 {
            return Err(Error::Invalid("gamma must be above 0"));
        }
        screen.monitor.set_gamma(gamma);
    }

    fn grLfbWriteRegion(
        session, buffer: u32, left: u32, top: u32, mode: u32, width: u32, height: u32, stride: i32, source: CArray<u8>,
    ) -> i32 {
        write_region(session, buffer, Region { left, top, width, height }, mode, false, stride, source)?
    }
}
