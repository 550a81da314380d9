//! The stages of the frame buffer interface.

use rastrum_voodoo::{Blend, Compare, DepthMode, Dither, Fog, Local, Other, State, Stipple};

use super::chroma::is_in_range;
use super::combine::{Color, Inputs};
use super::raster::Pixel;

const DITHER_2X2: [[i32; 2]; 2] = [[2, 10], [14, 6]];

pub fn passes(test: Compare, value: i32, reference: i32) -> bool {
    match test {
        Compare::Never => false,
        Compare::Less => value < reference,
        Compare::Equal => value == reference,
        Compare::LessOrEqual => value <= reference,
        Compare::Greater => value > reference,
        Compare::NotEqual => value != reference,
        Compare::GreaterOrEqual => value >= reference,
        Compare::Always => true,
    }
}

pub fn passes_stipple(state: &State, pixel: &Pixel) -> bool {
    match state.stipple {
        Stipple::Off => true,
        Stipple::Pattern => state.stipple_pattern[pixel.y % 4] & (0x80 >> (pixel.x % 8)) != 0,
        Stipple::Rotate => u32::from_le_bytes(state.stipple_pattern).rotate_left(pixel.x as u32) >> 31 == 1,
    }
}

pub fn is_keyed_out(state: &State, other: Color) -> bool {
    if state.chroma_range.is_enabled {
        return is_in_range(other, state.chroma_key, state.chroma_range);
    }
    state.is_keyed && other[..3] == state.chroma_key.map(i32::from)
}

pub struct Depth {
    pub compared: i32,
    pub written: i32,
}

pub fn depth(state: &State, pixel: &Pixel) -> Depth {
    let is_w = matches!(state.depth_mode, DepthMode::W | DepthMode::WAgainstBias);
    let depth = if is_w { w_code(pixel.iterate(|corner| corner.oow)) } else { z(pixel) };
    let bias = i32::from(state.depth_bias);
    if matches!(state.depth_mode, DepthMode::ZAgainstBias | DepthMode::WAgainstBias) {
        return Depth { compared: bias & 0xFFFF, written: depth };
    }
    let biased = (depth + bias).clamp(0, 0xFFFF);
    Depth { compared: biased, written: biased }
}

fn z(pixel: &Pixel) -> i32 {
    pixel.iterate(|corner| corner.ooz).clamp(0.0, 65535.0) as i32
}

/// The 16-bit float of w, as the board makes it from 1/w in 0.32 fixed point.
fn w_code(oow: f32) -> i32 {
    if !(0.0..1.0).contains(&oow) {
        return 0;
    }
    let fixed = (f64::from(oow) * 4_294_967_296.0) as u32;
    let exponent = fixed.leading_zeros();
    if exponent >= 16 {
        return 0xFFFF;
    }
    let mantissa = !(fixed << exponent >> 19) & 0xFFF;
    (4096 * exponent + mantissa + 1).min(0xFFFF) as i32
}

fn iterated_color(state: &State, pixel: &Pixel) -> Color {
    let values = [pixel.iterate(|v| v.r), pixel.iterate(|v| v.g), pixel.iterate(|v| v.b), pixel.iterate(|v| v.a)];
    let mut color = values.map(|value| value.clamp(0.0, 255.0) as i32);
    if state.is_flat {
        color[..3].copy_from_slice(&state.flat_color.map(i32::from));
    }
    color
}

/// The inputs of the colour and the alpha combine unit.
pub fn combine_inputs(state: &State, pixel: &Pixel, texture: Color) -> Inputs {
    let iterated = iterated_color(state, pixel);
    let constant = state.constant_color.map(i32::from);
    let [red, green, blue, texture_alpha] = texture;
    let mut local = [0; 4];
    let mut other = [0; 4];
    for channel in 0..4 {
        let is_alpha = channel == 3;
        let setting = if is_alpha { state.alpha_combine } else { state.color_combine };
        let local_source = match state.alpha_picks_local && !is_alpha {
            true if texture_alpha >= 128 => Local::Constant,
            true => Local::Iterated,
            false => setting.local,
        };
        local[channel] = match local_source {
            Local::Iterated => iterated[channel],
            Local::Depth if is_alpha => z(pixel) >> 8,
            Local::Constant | Local::Depth => constant[channel],
        };
        other[channel] = match setting.other {
            Other::Iterated => iterated[channel],
            Other::Texture => texture[channel],
            Other::Constant => constant[channel],
        };
    }
    Inputs { local, other, texture_alpha, texture_color: [red, green, blue, 0], reverse_blend: false }
}

pub fn fog(state: &State, table: &[u8; 64], pixel: &Pixel, mut color: Color) -> Color {
    let amount = match state.fog {
        Fog::Off => return color,
        Fog::IteratedAlpha => iterated_color(state, pixel)[3],
        Fog::Table if state.has_fog_coordinate => table_fog(table, w_code(pixel.iterate(|corner| corner.z))),
        Fog::Table => table_fog(table, w_code(pixel.iterate(|corner| corner.oow))),
        Fog::IteratedZ => z(pixel) >> 8,
    };
    for (channel, fog) in color.iter_mut().zip(state.fog_color) {
        let from = if state.fog_omits_pixel_color { 0 } else { *channel };
        let to = if state.fog_omits_fog_color { 0 } else { i32::from(fog) };
        *channel = from + (((to - from) * (amount + 1)) >> 8);
    }
    color
}

fn table_fog(table: &[u8; 64], w_code: i32) -> i32 {
    let entry = w_code as usize >> 10;
    let amount = i32::from(table[entry]);
    let rise = table.get(entry + 1).map_or(0, |&next| (4 * (i32::from(next) - amount)) & 0xFF);
    let fraction = w_code >> 2 & 0xFF;
    (amount + ((rise * fraction) >> 10)).min(255)
}

pub fn blend(state: &State, source: Color, unfogged: Color, destination: Color) -> Color {
    // A factor is in 256ths.
    let factor = |blend: Blend, other_side: i32, special: i32| match blend {
        Blend::Zero => 0,
        Blend::SourceAlpha => source[3] + 1,
        Blend::OtherSide => other_side + 1,
        Blend::DestinationAlpha => destination[3] + 1,
        Blend::One => 256,
        Blend::OneMinusSourceAlpha => 256 - source[3],
        Blend::OneMinusOtherSide => 256 - other_side,
        Blend::OneMinusDestinationAlpha => 256 - destination[3],
        Blend::Special => special,
    };
    let saturated_alpha = (source[3] + 1).min(256 - destination[3]);
    std::array::from_fn(|channel| {
        let [source_factor, destination_factor] = if channel == 3 {
            state.alpha_blend.map(|is_added| 256 * i32::from(is_added))
        } else {
            [
                factor(state.blend[0], destination[channel], saturated_alpha),
                factor(state.blend[1], source[channel], unfogged[channel] + 1),
            ]
        };
        ((source[channel] * source_factor + destination[channel] * destination_factor) >> 8).min(255)
    })
}

/// The red, green and blue that blending reads from a stored RGB 565 pixel.
pub fn undither(mode: Dither, pixel: &Pixel, stored: u16) -> [i32; 3] {
    let widen = |value: i32, bits: i32| {
        let low_bits = match mode {
            Dither::FourByFour => (15 - pixel.dither_threshold()) >> (bits - 4),
            Dither::Off | Dither::TwoByTwo => value >> (2 * bits - 8),
        };
        value << (8 - bits) | low_bits
    };
    let stored = i32::from(stored);
    [widen(stored >> 11, 5), widen(stored >> 5 & 63, 6), widen(stored & 31, 5)]
}

/// A colour as RGB 565.
pub fn dither(mode: Dither, pixel: &Pixel, [red, green, blue, _]: Color) -> u16 {
    let narrow = |value: i32, bits: i32| {
        let threshold = match mode {
            Dither::Off => return value >> (8 - bits),
            Dither::TwoByTwo => DITHER_2X2[pixel.y % 2][pixel.x % 2],
            Dither::FourByFour => pixel.dither_threshold(),
        };
        ((value << (bits - 4)) - (value >> 4) + (value >> (12 - bits)) + threshold) >> 4
    };
    (narrow(red, 5) << 11 | narrow(green, 6) << 5 | narrow(blue, 5)) as u16
}
