//! Asking the board about itself: its size, whether it is busy, its beam and its counters.

use rastrum_glide_core::exports;
use rastrum_glide_core::ffi::pointers::non_null;
use rastrum_glide_core::ffi::types::GrSstPerfStats;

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
        session.screen()?.finish();
    }

    fn grSstIsBusy(session) -> i32 {
        // Nothing is drawn until it is asked for, so a program that spins on this has to be what asks.
        session.device()?.finish();
        0
    }

    fn grSstStatus(session) -> u32 {
        session.status()
    }

    fn grSstVRetraceOn(session) -> i32 {
        session.screen()?.monitor.clock.is_in_retrace().into()
    }

    fn grSstVideoLine(session) -> u32 {
        session.screen()?.scanline()
    }

    fn grSstPerfStats(session, out: Option<&mut GrSstPerfStats>) {
        *non_null(out)? = session.screen()?.pixel_counts();
    }

    fn grSstResetPerfStats(session) {
        session.screen()?.reset_pixel_counts();
    }

    fn grTriStats(session, processed: Option<&mut u32>, drawn: Option<&mut u32>) {
        let counts = session.screen()?.triangle_counts();
        *non_null(processed)? = counts.submitted;
        *non_null(drawn)? = counts.drawn;
    }

    fn grResetTriStats(session) {
        session.screen()?.reset_triangle_counts();
    }
}
