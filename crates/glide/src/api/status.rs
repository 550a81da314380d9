//! Asking the board about itself: its size, whether it is busy, its beam and its counters.

use rastrum_glide_core::exports;
use rastrum_glide_core::ffi::pointers::non_null;
use rastrum_glide_core::ffi::types::GrSstPerfStats;
use rastrum_voodoo::Statistics;

/// The status register of an idle board, whose two FIFOs are wholly free.
const STATUS_IDLE: u32 = 0x0FFF_F03F;
/// Set except in the vertical retrace.
const STATUS_SCANNING: u32 = 1 << 6;
/// Set while the second colour buffer is on display.
const STATUS_SECOND_BUFFER: u32 = 1 << 10;

exports! {
    fn grSstScreenWidth(session) -> u32 {
        let [width, _] = session.device()?.size();
        width
    }

    fn grSstScreenHeight(session) -> u32 {
        let [_, height] = session.device()?.size();
        height
    }

    fn grSstIdle(session) {
        session.device()?.finish();
    }

    fn grSstIsBusy(session) -> i32 {
        // Nothing is drawn until it is asked for, so a program that spins on this has to be what asks.
        session.device()?.finish();
        0
    }

    fn grSstStatus(session) -> u32 {
        let Ok(screen) = session.screen() else { return Ok(STATUS_IDLE | STATUS_SCANNING) };
        screen.device.finish();
        let mut status = STATUS_IDLE;
        if !screen.monitor.clock.is_in_retrace() {
            status |= STATUS_SCANNING;
        }
        if screen.monitor.swaps() % 2 == 1 {
            status |= STATUS_SECOND_BUFFER;
        }
        status
    }

    fn grSstVRetraceOn(session) -> i32 {
        session.screen()?.monitor.clock.is_in_retrace().into()
    }

    fn grSstVideoLine(session) -> u32 {
        let screen = session.screen()?;
        let [_, height] = screen.device.size();
        screen.monitor.clock.scanline(height)
    }

    fn grSstPerfStats(session, out: Option<&mut GrSstPerfStats>) {
        let screen = session.screen()?;
        let now = screen.device.statistics();
        let baseline = screen.pixel_baseline;
        *non_null(out)? = GrSstPerfStats {
            pixels_in: (now.covered - baseline.covered) as u32,
            chroma_failed: (now.keyed - baseline.keyed) as u32,
            depth_failed: (now.depth_failed - baseline.depth_failed) as u32,
            alpha_failed: (now.alpha_failed - baseline.alpha_failed) as u32,
            pixels_out: (pixels_written(&now) - pixels_written(&baseline)) as u32,
        };
    }

    fn grSstResetPerfStats(session) {
        let screen = session.screen()?;
        screen.pixel_baseline = screen.device.statistics();
    }

    fn grTriStats(session, processed: Option<&mut u32>, drawn: Option<&mut u32>) {
        let screen = session.screen()?;
        let now = screen.device.statistics();
        let baseline = screen.triangle_baseline;
        *non_null(processed)? = (now.triangles - baseline.triangles) as u32;
        *non_null(drawn)? = (now.triangles_drawn - baseline.triangles_drawn) as u32;
    }

    fn grResetTriStats(session) {
        let screen = session.screen()?;
        screen.triangle_baseline = screen.device.statistics();
    }
}

/// The pixels that passed every test, and those that were cleared.
fn pixels_written(counts: &Statistics) -> u64 {
    counts.covered + counts.cleared - counts.keyed - counts.depth_failed - counts.alpha_failed
}
