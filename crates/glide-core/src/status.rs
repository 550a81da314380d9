//! What the board says of itself: its status register, its beam and its counters.

use rastrum_voodoo::Statistics;

use crate::ffi::types::GrSstPerfStats;
use crate::session::{Screen, Session};

/// The status register of an idle board, whose two FIFOs are wholly free.
const STATUS_IDLE: u32 = 0x0FFF_F03F;
/// Set except in the vertical retrace.
const STATUS_SCANNING: u32 = 1 << 6;
/// Where the number of the colour buffer on display is.
const STATUS_SHOWN_BUFFER_SHIFT: u32 = 10;

pub struct TriangleCounts {
    pub submitted: u32,
    /// The triangles that were neither culled nor empty.
    pub drawn: u32,
}

impl Session {
    /// The status register, once all that is queued has been drawn.
    pub fn status(&mut self) -> u32 {
        let Ok(screen) = self.screen() else { return STATUS_IDLE | STATUS_SCANNING };
        screen.device.finish();
        let mut status = STATUS_IDLE;
        if !screen.monitor.clock.is_in_retrace() {
            status |= STATUS_SCANNING;
        }
        let shown_buffer = screen.monitor.swaps() % screen.device.buffer_config().color_buffers as u64;
        status |= (shown_buffer as u32) << STATUS_SHOWN_BUFFER_SHIFT;
        status
    }
}

/// The counts are those since their last reset, and wrap.
impl Screen {
    /// The line that the beam is on.
    pub fn scanline(&self) -> u32 {
        let [_, height] = self.device.size();
        self.monitor.clock.scanline(height)
    }

    pub fn pixel_counts(&mut self) -> GrSstPerfStats {
        let now = self.device.statistics();
        let baseline = self.pixel_baseline;
        GrSstPerfStats {
            pixels_in: (now.covered - baseline.covered) as u32,
            chroma_failed: (now.keyed - baseline.keyed) as u32,
            depth_failed: (now.depth_failed - baseline.depth_failed) as u32,
            alpha_failed: (now.alpha_failed - baseline.alpha_failed) as u32,
            pixels_out: (pixels_written(&now) - pixels_written(&baseline)) as u32,
        }
    }

    pub fn reset_pixel_counts(&mut self) {
        self.pixel_baseline = self.device.statistics();
    }

    pub fn triangle_counts(&mut self) -> TriangleCounts {
        let now = self.device.statistics();
        let baseline = self.triangle_baseline;
        TriangleCounts {
            submitted: (now.triangles - baseline.triangles) as u32,
            drawn: (now.triangles_drawn - baseline.triangles_drawn) as u32,
        }
    }

    pub fn reset_triangle_counts(&mut self) {
        self.triangle_baseline = self.device.statistics();
    }
}

/// The pixels that passed every test, and those that were cleared.
fn pixels_written(counts: &Statistics) -> u64 {
    counts.covered + counts.cleared - counts.keyed - counts.depth_failed - counts.alpha_failed
}
