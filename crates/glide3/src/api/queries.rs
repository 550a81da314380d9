//! What a program can ask about the board, and resetting its counters. The board calls itself a Voodoo2, which had
//! the same extensions and the same limits on textures.

use std::ffi::{CStr, c_char};

use rastrum_glide_core::display::gamma::Ramp;
use rastrum_glide_core::display::refresh::SwapHistory;
use rastrum_glide_core::ffi::constants::decode;
use rastrum_glide_core::ffi::pointers::CArray;
use rastrum_glide_core::ffi::types::GrState;
use rastrum_glide_core::session::{Screen, Session};
use rastrum_glide_core::{config, exports};
use zerocopy::TryFromBytes;

use crate::api::extensions::EXTENSIONS;
use crate::api::geometry::set_layout;
use crate::context::context;
use crate::layout::Layout;

const GR_EXTENSION: u32 = 0xA0;
const GR_HARDWARE: u32 = 0xA1;
const GR_RENDERER: u32 = 0xA2;
const GR_VENDOR: u32 = 0xA3;
const GR_VERSION: u32 = 0xA4;

/// Room for four buffers of the largest screen, since programs choose a mode by it.
const FRAME_BUFFER_BYTES: u32 = 32 << 20;

/// What `grGet` and `grReset` take. Each discriminant is Glide's constant.
#[derive(Clone, Copy, TryFromBytes)]
#[repr(u8)]
#[expect(dead_code, reason = "they are only ever decoded from their constants")]
enum Name {
    BitsDepth = 1,
    BitsRgba,
    FifoFullness,
    FogTableEntries,
    GammaTableEntries,
    GlideStateSize,
    GlideVertexlayoutSize,
    IsBusy,
    LfbPixelPipe,
    MaxTextureSize,
    MaxTextureAspectRatio,
    MemoryFb,
    MemoryTmu,
    MemoryUma,
    NumBoards,
    NonPowerOfTwoTextures,
    NumFb,
    NumSwapHistoryBuffer,
    NumTmu,
    PendingBufferswaps,
    RevisionFb,
    RevisionTmu,
    StatsLines,
    StatsPixelsAfuncFail,
    StatsPixelsChromaFail,
    StatsPixelsDepthfuncFail,
    StatsPixelsIn,
    StatsPixelsOut,
    StatsPixels,
    StatsPoints,
    StatsTrianglesIn,
    StatsTrianglesOut,
    StatsTriangles,
    SwapHistory,
    SupportsPassthru,
    TextureAlign,
    VideoPosition,
    Viewport,
    WdepthMinMax,
    ZdepthMinMax,
    VertexParameter,
    BitsGamma,
}

exports! {
    /// Writes nothing and returns 0 unless `bytes` is exactly the size of the answer. Programs probe with it, so that
    /// is not an error.
    fn grGet(session, name: u32, bytes: u32, out: CArray<u32>) -> u32 {
        let values = decode(name).map(|name| answer(session, name)).unwrap_or_default();
        if out.is_null() || bytes as usize != size_of_val(values.as_slice()) {
            return Ok(0);
        }
        out.slice_mut(values.len())?.copy_from_slice(&values);
        bytes
    }

    fn grGetString(_, name: u32) -> *const c_char {
        string(name).as_ptr()
    }

    fn grReset(session, name: u32) -> i32 {
        match decode(name) {
            Ok(Name::VertexParameter) => set_layout(session, Layout::EMPTY),
            Ok(Name::StatsPoints) => context().counts.points = 0,
            Ok(Name::StatsLines) => context().counts.lines = 0,
            Ok(Name::StatsPixels) => on_any_screen(session, Screen::reset_pixel_counts),
            Ok(Name::StatsTriangles) => {
                context().counts.triangles = 0;
                on_any_screen(session, Screen::reset_triangle_counts);
            }
            _ => return Ok(0),
        }
        1
    }
}

/// The values that `grGet` gives.
fn answer(session: &mut Session, name: Name) -> Vec<u32> {
    match name {
        Name::BitsDepth => vec![16],
        Name::BitsRgba => vec![5, 6, 5, 0],
        Name::BitsGamma => vec![8],
        Name::WdepthMinMax => vec![0, 0xFFFF],
        Name::ZdepthMinMax => vec![0xFFFF, 0],
        Name::FogTableEntries => vec![64],
        Name::GammaTableEntries => vec![size_of::<Ramp>() as u32],
        Name::GlideStateSize => vec![size_of::<GrState>() as u32],
        Name::GlideVertexlayoutSize => vec![size_of::<Layout>() as u32],
        Name::MaxTextureSize => vec![256],
        Name::MaxTextureAspectRatio => vec![3],
        Name::TextureAlign => vec![8],
        Name::MemoryFb => vec![FRAME_BUFFER_BYTES],
        Name::MemoryTmu => vec![config::tmu_bytes()],
        Name::NumTmu => vec![config::tmu_count()],
        Name::RevisionFb | Name::RevisionTmu => vec![4],
        Name::NumBoards | Name::NumFb | Name::LfbPixelPipe => vec![1],
        Name::MemoryUma | Name::NonPowerOfTwoTextures | Name::PendingBufferswaps | Name::SupportsPassthru => vec![0],
        Name::Viewport => context().geometry.viewport.map(i32::cast_unsigned).to_vec(),

        Name::IsBusy => {
            // Nothing is drawn until it is asked for, so a program that spins on this has to be what asks.
            on_any_screen(session, Screen::finish);
            vec![0]
        }
        Name::FifoFullness => vec![0, session.status()],
        Name::VideoPosition => vec![on_any_screen(session, |screen| screen.scanline()), 0],
        Name::NumSwapHistoryBuffer => vec![size_of::<SwapHistory>() as u32],
        Name::SwapHistory => {
            on_any_screen(session, |screen| screen.monitor.clock.swap_history()).map(u32::from).to_vec()
        }

        Name::StatsPoints => vec![context().counts.points],
        Name::StatsLines => vec![context().counts.lines],
        Name::StatsTrianglesIn => vec![context().counts.triangles],
        Name::StatsTrianglesOut => vec![on_any_screen(session, |screen| screen.triangle_counts().drawn)],
        Name::StatsPixelsIn => vec![on_any_screen(session, Screen::pixel_counts).pixels_in],
        Name::StatsPixelsChromaFail => vec![on_any_screen(session, Screen::pixel_counts).chroma_failed],
        Name::StatsPixelsDepthfuncFail => vec![on_any_screen(session, Screen::pixel_counts).depth_failed],
        Name::StatsPixelsAfuncFail => vec![on_any_screen(session, Screen::pixel_counts).alpha_failed],
        Name::StatsPixelsOut => vec![on_any_screen(session, Screen::pixel_counts).pixels_out],

        // These can only be reset.
        Name::StatsPixels | Name::StatsTriangles | Name::VertexParameter => Vec::new(),
    }
}

/// What `ask` gives for the open screen, or zeroes if there is none.
fn on_any_screen<T: Default>(session: &mut Session, ask: impl FnOnce(&mut Screen) -> T) -> T {
    session.screen().map(ask).unwrap_or_default()
}

fn string(name: u32) -> &'static CStr {
    match name {
        GR_EXTENSION => EXTENSIONS,
        GR_HARDWARE => c"Voodoo2",
        GR_RENDERER => c"Glide",
        GR_VENDOR => c"3Dfx Interactive",
        GR_VERSION => c"3.03",
        _ => c"ERROR",
    }
}
