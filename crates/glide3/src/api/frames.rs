//! The calls on the frame buffer and the monitor that Glide 3 changed or added.

use rastrum_glide_core::api::lfb::{Region, write_region};
use rastrum_glide_core::display::gamma::{Ramp, decode_ramp};
use rastrum_glide_core::exports;
use rastrum_glide_core::ffi::pointers::CArray;

/// A Voodoo2's gamma table holds every eighth level.
const SPARSE_ENTRIES: usize = 32;

exports! {
    fn grFinish(session) {
        session.screen()?.finish();
    }

    /// What is queued is drawn as soon as it can be seen or read, so there is nothing to start.
    fn grFlush(_) {}

    /// A swap is over when its call returns, so none is ever pending.
    fn grSetNumPendingBuffers(_, _count: i32) {}

    fn grLfbWriteRegion(
        session, buffer: u32, left: u32, top: u32, mode: u32, width: u32, height: u32, uses_pipeline: i32, stride: i32,
        source: CArray<u8>,
    ) -> i32 {
        write_region(session, buffer, Region { left, top, width, height }, mode, uses_pipeline != 0, stride, source)?
    }

    fn guGammaCorrectionRGB(session, red: f32, green: f32, blue: f32) {
        session.screen()?.monitor.set_ramps([decode_ramp(red)?, decode_ramp(green)?, decode_ramp(blue)?]);
    }

    fn grLoadGammaTable(session, count: u32, red: CArray<u32>, green: CArray<u32>, blue: CArray<u32>) {
        let monitor = &mut session.screen()?.monitor;
        let mut ramps = monitor.ramps();
        for (ramp, entries) in ramps.iter_mut().zip([red, green, blue]) {
            load_ramp(ramp, entries.slice(size_of::<Ramp>().min(count as usize))?);
        }
        monitor.set_ramps(ramps);
    }
}

/// Replaces the first levels of a ramp; or all of them, from a program that takes a Voodoo2's table for granted.
fn load_ramp(ramp: &mut Ramp, entries: &[u32]) {
    if entries.len() != SPARSE_ENTRIES {
        ramp.iter_mut().zip(entries).for_each(|(level, &entry)| *level = entry as u8);
        return;
    }
    let step = ramp.len() / SPARSE_ENTRIES;
    let entry = |index: usize| usize::from(entries.get(index).map_or(u8::MAX, |&entry| entry as u8));
    for (index, level) in ramp.iter_mut().enumerate() {
        let (below, fraction) = (index / step, index % step);
        *level = ((entry(below) * (step - fraction) + entry(below + 1) * fraction) / step) as u8;
    }
}
