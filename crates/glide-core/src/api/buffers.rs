//! Clearing, choosing and swapping the buffers.

use rastrum_voodoo::Buffer;

use crate::entry::exports;
use crate::ffi::constants::decode;

exports! {
    fn grBufferClear(session, color: u32, alpha: u32, depth: u32) {
        let [red, green, blue] = session.screen()?.color_format.rgb(color);
        session.device_for_drawing()?.clear([red, green, blue, alpha as u8], depth as u16);
    }

    fn grBufferSwap(session, interval: i32) {
        let screen = session.screen()?;
        screen.lfb_locks.swap_buffers(&mut screen.device);
        screen.monitor.present(&mut screen.device, interval.max(0) as u32);
    }

    fn grRenderBuffer(session, buffer: u32) {
        let is_back: bool = decode(buffer)?;
        session.state()?.target = if is_back { Buffer::Back } else { Buffer::Front };
    }
}
