//! Fitting a frame's distances into the board's 16-bit depth buffer and its fog table.

use rastrum_voodoo::{Compare, DepthMode, fog_table};

use crate::frame::snapshot::{DepthRange, Frame};
use crate::settings::options::Fog;

/// A Z buffer is finer than a W buffer until the far end is this many times as far as the near one.
const MAX_Z_RATIO: f64 = 8.0;

/// The Z of the far end, and how much greater that of the near end is. Both leave room for rounding.
const FAR_Z: f64 = 256.0;
const Z_SPAN: f64 = 65_000.0;

/// The greatest w that the far end may have. The board's float ends at 65,536.
const MAX_W: f64 = 50_000.0;

/// The board cannot interpolate a steeper rise from one entry of its fog table to the next.
const MAX_FOG_STEP: u8 = 63;

/// From the rasteriser's 1/w to the board's depths.
pub(super) struct DepthMapping {
    pub mode: DepthMode,
    range: DepthRange,
    /// The distance in view space at which the board's w is 1.
    w_unit: f64,
    z_scale: f32,
    z_offset: f32,
}

impl DepthMapping {
    pub fn new(range: DepthRange) -> Self {
        let DepthRange { near, far } = range;
        let z_scale = Z_SPAN / (near.recip() - far.recip());
        Self {
            mode: if far < near * MAX_Z_RATIO { DepthMode::Z } else { DepthMode::W },
            range,
            w_unit: near.max(far / MAX_W),
            z_scale: z_scale as f32,
            z_offset: (FAR_Z - z_scale / far) as f32,
        }
    }

    /// Glide's `ooz` for the rasteriser's 1/w.
    pub fn ooz(&self, depth: f32) -> f32 {
        depth * self.z_scale + self.z_offset
    }

    /// Glide's `oow` for the rasteriser's 1/w.
    pub fn oow(&self, depth: f32) -> f32 {
        depth * self.w_unit as f32
    }

    /// The comparison that nearer pixels pass.
    pub fn test(&self) -> Compare {
        if self.mode == DepthMode::Z { Compare::GreaterOrEqual } else { Compare::LessOrEqual }
    }

    /// What the depth buffer is cleared to.
    pub fn farthest(&self) -> u16 {
        if self.mode == DepthMode::Z { 0 } else { u16::MAX }
    }

    /// The table for the settings' linear fog, or else the file's; `None` if there is no fog.
    pub fn fog_table(&self, frame: &Frame) -> Option<[u8; 64]> {
        let file_fog = frame.environment().fog.map(|fog| Fog::Until(fog.distance));
        let DepthRange { near: start, far: end } = match frame.settings.fog.or(file_fog)? {
            Fog::Off => return None,
            Fog::Fitted => self.range,
            Fog::Until(distance) => DepthRange { near: 0.0, far: distance / frame.view.unit },
        };
        let mut table = fog_table(|w| ((f64::from(w) * self.w_unit - start) / (end - start)) as f32);
        for entry in 1..table.len() {
            table[entry] = table[entry].min(table[entry - 1].saturating_add(MAX_FOG_STEP));
        }
        Some(table)
    }
}
