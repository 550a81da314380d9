//! Fitting a frame's distances into the board's 16-bit depth buffer and its fog unit.
//!
//! The board iterates two depths, `ooz` and `oow`, and both are linear in the rasteriser's. Under perspective either may
//! fill the depth buffer, and `oow` indexes the fog table. Without perspective they are linear in distance, so `ooz` can
//! be the amount of fog itself, and `oow` then fills the depth buffer.

use rastrum_voodoo::{self as voodoo, Compare, DepthMode, fog_table};

use crate::frame::snapshot::{DistanceRange, Frame};
use crate::settings::options::Fog;

/// A Z buffer is finer than a W buffer until the far end is this many times as far as the near one.
const MAX_Z_RATIO: f64 = 8.0;

/// The Z of the far end, and how much greater that of the near end is. Both leave room for rounding.
const FAR_Z: f64 = 256.0;
const Z_SPAN: f64 = 65_000.0;

/// The Z at which iterated fog is whole.
const FULL_FOG_Z: f64 = 65_535.0;

/// The greatest w that the far end may have. The board's float ends at 65,536.
const MAX_W: f64 = 50_000.0;

/// The board cannot interpolate a steeper rise from one entry of its fog table to the next.
const MAX_FOG_STEP: u8 = 63;

/// From the rasteriser's depth to the board's depths and fog.
pub(super) struct DepthMapping {
    pub mode: DepthMode,
    pub fog: voodoo::Fog,
    pub fog_table: [u8; 64],
    /// Whether `oow` is no 1/w at all, so that the TMUs need one of their own.
    pub needs_tmu_w: bool,
    ooz: Linear,
    oow: Linear,
}

/// A linear function of the rasteriser's depth.
#[derive(Clone, Copy)]
struct Linear {
    scale: f32,
    offset: f32,
}

impl Linear {
    /// For an orthographic camera: the function that goes from `at_near` to `at_far` across `range`.
    fn across(range: DistanceRange, at_near: f64, at_far: f64) -> Self {
        let scale = (at_near - at_far) / (range.far - range.near);
        Self { scale: scale as f32, offset: (at_far + scale * range.far) as f32 }
    }

    fn at(self, depth: f32) -> f32 {
        depth * self.scale + self.offset
    }
}

impl DepthMapping {
    pub fn new(frame: &Frame) -> Self {
        let range = frame.distance_range();
        let fog = fog_range(frame, range);
        if frame.view.is_orthographic() { Self::orthographic(range, fog) } else { Self::perspective(range, fog) }
    }

    /// Glide's `ooz` for the rasteriser's depth.
    pub fn ooz(&self, depth: f32) -> f32 {
        self.ooz.at(depth)
    }

    /// Glide's `oow` for the rasteriser's depth.
    pub fn oow(&self, depth: f32) -> f32 {
        self.oow.at(depth)
    }

    /// The comparison that nearer pixels pass.
    pub fn test(&self) -> Compare {
        if self.mode == DepthMode::Z { Compare::GreaterOrEqual } else { Compare::LessOrEqual }
    }

    /// What the depth buffer is cleared to.
    pub fn farthest(&self) -> u16 {
        if self.mode == DepthMode::Z { 0 } else { u16::MAX }
    }

    fn perspective(DistanceRange { near, far }: DistanceRange, fog: Option<DistanceRange>) -> Self {
        let z_scale = Z_SPAN / (near.recip() - far.recip());
        let w_unit = near.max(far / MAX_W);
        Self {
            mode: if far < near * MAX_Z_RATIO { DepthMode::Z } else { DepthMode::W },
            fog: if fog.is_some() { voodoo::Fog::Table } else { voodoo::Fog::Off },
            fog_table: fog.map_or([0; 64], |fog| linear_fog_table(fog, w_unit)),
            needs_tmu_w: false,
            ooz: Linear { scale: z_scale as f32, offset: (FAR_Z - z_scale / far) as f32 },
            oow: Linear { scale: w_unit as f32, offset: 0.0 },
        }
    }

    fn orthographic(range: DistanceRange, fog: Option<DistanceRange>) -> Self {
        let clear = Self {
            mode: DepthMode::Z,
            fog: voodoo::Fog::Off,
            fog_table: [0; 64],
            needs_tmu_w: false,
            ooz: Linear::across(range, FAR_Z + Z_SPAN, FAR_Z),
            oow: Linear { scale: 0.0, offset: 1.0 },
        };
        let Some(fog) = fog else { return clear };
        Self {
            mode: DepthMode::W,
            fog: voodoo::Fog::IteratedZ,
            needs_tmu_w: true,
            ooz: Linear::across(fog, 0.0, FULL_FOG_Z),
            // The far end has the same room for rounding as in a Z buffer.
            oow: Linear::across(range, 1.0, FAR_Z / Z_SPAN),
            ..clear
        }
    }
}

/// Where the settings' linear fog, or else the file's, starts and is whole; `None` if there is no fog.
fn fog_range(frame: &Frame, scene: DistanceRange) -> Option<DistanceRange> {
    let file_fog = frame.environment().fog.map(|fog| Fog::Until(fog.distance));
    match frame.settings.fog.or(file_fog)? {
        Fog::Off => None,
        Fog::Fitted => Some(scene),
        Fog::Until(distance) => Some(DistanceRange { near: 0.0, far: distance / frame.view.unit }),
    }
}

/// `w_unit` is the distance in view space at which the board's w is 1.
fn linear_fog_table(fog: DistanceRange, w_unit: f64) -> [u8; 64] {
    let mut table = fog_table(|w| ((f64::from(w) * w_unit - fog.near) / (fog.far - fog.near)) as f32);
    for entry in 1..table.len() {
        table[entry] = table[entry].min(table[entry - 1].saturating_add(MAX_FOG_STEP));
    }
    table
}
