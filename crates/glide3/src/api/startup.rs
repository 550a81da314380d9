//! Video modes, and contexts. The board has one, which lasts as long as its screen is open.

use std::ffi::c_ulong;
use std::ops::RangeInclusive;

use rastrum_glide_core::api::startup::{REFRESH_RATES, RESOLUTIONS, open_screen};
use rastrum_glide_core::display::gamma::decode_ramp;
use rastrum_glide_core::exports;
use rastrum_glide_core::ffi::constants::ANY;
use rastrum_glide_core::ffi::pointers::CArray;
use rastrum_glide_core::ffi::types::VideoMode;
use rastrum_glide_core::session::Session;

use crate::context::{Context, context};
use crate::layout::Layout;

/// The `GrContext_t` of the open screen. It is small, since some programs keep it in 32 bits.
const CONTEXT_HANDLE: u32 = 1;
/// A Voodoo2's.
const DEFAULT_GAMMA: f32 = 1.3;
const GR_QUERY_ANY: i32 = -1;

exports! {
    fn grGlideShutdown(session) {
        session.close_screen();
        *context() = Context::new(Layout::EMPTY, [0; 2]);
    }

    /// The vertex layout outlasts a screen, so a program that changes its resolution need not give it again.
    fn grSstWinOpen(
        session, host_window: u32, resolution: u32, refresh: u32, color_format: u32, origin: u32, color_buffers: i32,
        aux_buffers: i32,
    ) -> c_ulong {
        let mode = VideoMode { resolution, refresh, color_buffers, aux_buffers };
        open_screen(session, host_window, mode, &RESOLUTIONS, color_format, origin)?;
        let screen = session.screen()?;
        screen.monitor.set_ramps([decode_ramp(DEFAULT_GAMMA)?; 3]);

        let mut context = context();
        *context = Context::new(context.geometry.layout, screen.device.size());
        context.geometry.layout.select_iterators(screen.device.state_mut());
        CONTEXT_HANDLE.into()
    }

    fn grSstWinClose(session, handle: u32) -> i32 {
        let was_open = is_open(session, handle);
        if was_open {
            session.close_screen();
        }
        was_open.into()
    }

    fn grSelectContext(session, handle: u32) -> i32 {
        is_open(session, handle).into()
    }

    /// Returns the bytes that the modes take, even if `out` is null. The pattern may lie within `out`.
    fn grQueryResolutions(_, pattern: CArray<VideoMode>, out: CArray<VideoMode>) -> i32 {
        let modes = matching_modes(pattern.read(0)?);
        if !out.is_null() {
            out.slice_mut(modes.len())?.copy_from_slice(&modes);
        }
        size_of_val(modes.as_slice()) as i32
    }
}

fn is_open(session: &Session, handle: u32) -> bool {
    handle == CONTEXT_HANDLE && session.screen.is_some()
}

/// Every mode that has the pattern's value in each field that is not `GR_QUERY_ANY`.
fn matching_modes(pattern: VideoMode) -> Vec<VideoMode> {
    let wanted_refresh = if pattern.refresh == ANY { GR_QUERY_ANY } else { pattern.refresh as i32 };
    let mut modes = Vec::new();
    for resolution in matching(0..=RESOLUTIONS.len() as i32 - 1, pattern.resolution as i32) {
        for refresh in matching(0..=REFRESH_RATES.len() as i32 - 1, wanted_refresh) {
            for color_buffers in matching(1..=3, pattern.color_buffers) {
                for aux_buffers in matching(0..=1, pattern.aux_buffers) {
                    let [resolution, refresh] = [resolution as u32, refresh as u32];
                    modes.push(VideoMode { resolution, refresh, color_buffers, aux_buffers });
                }
            }
        }
    }
    modes
}

fn matching(values: RangeInclusive<i32>, wanted: i32) -> impl Iterator<Item = i32> {
    values.filter(move |&value| wanted == GR_QUERY_ANY || wanted == value)
}
