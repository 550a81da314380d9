//! Gamma correction, which the board applies on the way to the monitor and never to the frame buffer.

use rastrum_voodoo::Format;

use crate::config;

/// The gamma until the program sets one.
pub const DEFAULT_GAMMA: f32 = 1.7;

/// For each RGB 565 value, its corrected colour as 0xFFRRGGBB. The environment may override `gamma`.
pub fn display_colors(gamma: f32) -> Vec<u32> {
    let [red_ramp, green_ramp, blue_ramp] = config::gamma_overrides().map(|own| ramp(own.unwrap_or(gamma)));
    let correct = |stored: u16| {
        let [red, green, blue, _] = Format::Rgb565.decode_word(stored).map(usize::from);
        u32::from_be_bytes([u8::MAX, red_ramp[red], green_ramp[green], blue_ramp[blue]])
    };
    (0..=u16::MAX).map(correct).collect()
}

fn ramp(gamma: f32) -> [u8; 256] {
    std::array::from_fn(|level| (255.0 * libm::powf(level as f32 / 255.0, gamma.recip())).round() as u8)
}
