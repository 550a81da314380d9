//! Finding the board, and opening and closing its screen.

use std::num::NonZero;

use rastrum_glide_core::api::startup::{RESOLUTIONS, open_screen};
use rastrum_glide_core::ffi::pointers::{CArray, non_null};
use rastrum_glide_core::ffi::types::{GrBoardConfig, GrHwConfiguration, GrTmuConfig, VideoMode};
use rastrum_glide_core::{config, exports};

const VERSION: &[u8] = b"2.46\0";

/// How many of the resolutions Glide 2 has.
const RESOLUTION_COUNT: usize = 16;

const GR_CONTROL_ACTIVATE: u32 = 1;
const GR_CONTROL_DEACTIVATE: u32 = 2;
/// The flag of `setConfig` by which an emulator asks that swaps never wait.
const CONFIG_NO_VSYNC: u32 = 0x40;

exports! {
    fn grGlideShutdown(session) {
        session.close_screen();
    }

    fn grGlideGetVersion(_, out: CArray<u8>) {
        out.slice_mut(VERSION.len())?.copy_from_slice(VERSION);
    }

    /// Sets only the first field of a [`GrHwConfiguration`].
    fn grSstQueryBoards(_, board_count: Option<&mut u32>) -> i32 {
        *non_null(board_count)? = 1;
        1
    }

    fn grSstQueryHardware(_, out: Option<&mut GrHwConfiguration>) -> i32 {
        let out = non_null(out)?;
        *out = GrHwConfiguration { board_count: 1, ..GrHwConfiguration::default() };
        out.boards[0] = board_config();
        1
    }

    fn grSstWinOpen(
        session, host_window: u32, resolution: u32, refresh: u32, color_format: u32, origin: u32, color_buffers: i32,
        aux_buffers: i32,
    ) -> i32 {
        let mode = VideoMode { resolution, refresh, color_buffers, aux_buffers };
        open_screen(session, host_window, mode, &RESOLUTIONS[..RESOLUTION_COUNT], color_format, origin)?;
        1
    }

    fn grSstWinClose(session) {
        session.close_screen();
    }

    fn grSstControl(session, request: u32) -> i32 {
        if let Ok(screen) = session.screen()
            && let Some(window) = screen.monitor.window()
            && matches!(request, GR_CONTROL_ACTIVATE | GR_CONTROL_DEACTIVATE)
        {
            // A lost window is reported at the next swap.
            let _ = window.set_visible(request == GR_CONTROL_ACTIVATE);
        }
        1
    }

    /// Not Glide's: emulators look for it in a Glide wrapper.
    fn setConfig(session, flags: u32, _magic: usize) {
        session.allows_vsync = flags & CONFIG_NO_VSYNC == 0;
    }

    /// Not Glide's: emulators look for it in a Glide wrapper.
    fn setConfigRes(session, width: i32, _unused: usize) {
        session.window_width = u32::try_from(width).ok().and_then(NonZero::new);
    }

    /// The board's maker's logo is never shown.
    fn grGlideShamelessPlug(_, _on: i32) {}
}

/// A first Voodoo, without SLI.
fn board_config() -> GrBoardConfig {
    let tmu_count = config::tmu_count();
    let mut board = GrBoardConfig { frame_buffer_megabytes: 4, fbi_revision: 2, tmu_count, ..GrBoardConfig::default() };
    for tmu in &mut board.tmus[..tmu_count as usize] {
        *tmu = GrTmuConfig { revision: 1, megabytes: config::tmu_bytes() >> 20 };
    }
    board
}
