//! Gamma correction, which the board applies on the way to the monitor and never to the frame buffer.

use rastrum_voodoo::Format;

use crate::config;
use crate::error::{Error, Result};

/// What the monitor is sent for each level of one channel.
pub type Ramp = [u8; 256];

/// The gamma until the program sets one.
pub const DEFAULT_GAMMA: f32 = 1.7;

/// For each RGB 565 value, its corrected colour as 0xFFRRGGBB. The environment may override the `ramps`.
pub fn display_colors(ramps: &[Ramp; 3]) -> Vec<u32> {
    let overrides = config::gamma_overrides();
    let [red_ramp, green_ramp, blue_ramp] = [0, 1, 2].map(|channel| overrides[channel].map_or(ramps[channel], ramp));
    let correct = |stored: u16| {
        let [red, green, blue, _] = Format::Rgb565.decode_word(stored).map(usize::from);
        u32::from_be_bytes([u8::MAX, red_ramp[red], green_ramp[green], blue_ramp[blue]])
    };
    (0..=u16::MAX).map(correct).collect()
}

/// The ramp for a gamma that a program gives.
pub fn decode_ramp(gamma: f32) -> Result<Ramp> {
    if !gamma.is_finite() || gamma <= 0.0 {
        return Err(Error::Invalid("gamma must be above 0"));
    }
    Ok(ramp(gamma))
}

pub fn ramp(gamma: f32) -> Ramp {
    std::array::from_fn(|level| (255.0 * libm::powf(level as f32 / 255.0, gamma.recip())).round() as u8)
}
