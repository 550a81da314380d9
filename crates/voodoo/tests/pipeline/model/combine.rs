//! A pair of combine units.

use rastrum_voodoo::{Combine, Factor, Function};

/// Red, green, blue and alpha, each from 0 to 255.
pub type Color = [i32; 4];

pub struct Inputs {
    pub local: Color,
    pub other: Color,
    /// The value of [`Factor::TextureAlpha`].
    pub texture_alpha: i32,
    /// The value of [`Factor::TextureColor`].
    pub texture_color: Color,
    /// Whether the factor is complemented once more.
    pub reverse_blend: bool,
}

pub fn combine(color: Combine, alpha: Combine, inputs: &Inputs) -> Color {
    std::array::from_fn(|channel| combine_channel(if channel < 3 { color } else { alpha }, inputs, channel))
}

fn combine_channel(setting: Combine, inputs: &Inputs, channel: usize) -> i32 {
    let local = inputs.local[channel];
    let other = inputs.other[channel];
    let local_alpha = inputs.local[3];

    let factor = match setting.factor {
        Factor::Zero => 0,
        Factor::Local => local,
        Factor::OtherAlpha => inputs.other[3],
        Factor::LocalAlpha => local_alpha,
        Factor::TextureAlpha => inputs.texture_alpha,
        Factor::TextureColor => inputs.texture_color[channel],
        Factor::One => 255,
        Factor::OneMinusLocal => 255 - local,
        Factor::OneMinusOtherAlpha => 255 - inputs.other[3],
        Factor::OneMinusLocalAlpha => 255 - local_alpha,
        Factor::OneMinusTextureAlpha => 255 - inputs.texture_alpha,
        Factor::OneMinusTextureColor => 255 - inputs.texture_color[channel],
    };
    let factor = if inputs.reverse_blend { 255 - factor } else { factor };
    let scale = |value: i32| (value * (factor + 1)) >> 8;

    let result = match setting.function {
        Function::Zero => 0,
        Function::Local => local,
        Function::LocalAlpha => local_alpha,
        Function::ScaleOther => scale(other),
        Function::ScaleOtherAddLocal => scale(other) + local,
        Function::ScaleOtherAddLocalAlpha => scale(other) + local_alpha,
        Function::ScaleOtherMinusLocal => scale(other - local),
        Function::Blend => scale(other - local) + local,
        Function::ScaleOtherMinusLocalAddLocalAlpha => scale(other - local) + local_alpha,
        Function::ScaleMinusLocalAddLocal => scale(-local) + local,
        Function::ScaleMinusLocalAddLocalAlpha => scale(-local) + local_alpha,
    };
    let result = result.clamp(0, 255);
    if setting.invert { 255 - result } else { result }
}
