//! sRGB's transfer function, for colours from 0 to 255. Alpha is linear on both sides.

use std::sync::LazyLock;

/// Each sRGB byte as a linear value. The reference decodes every pixel under every texel that it reads.
static LINEAR: LazyLock<[f64; 256]> = LazyLock::new(|| {
    std::array::from_fn(|byte| {
        let value = byte as f64 / 255.0;
        255.0 * if value <= 0.04045 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) }
    })
});

pub fn decode([red, green, blue, alpha]: [u8; 4]) -> [f64; 4] {
    [LINEAR[usize::from(red)], LINEAR[usize::from(green)], LINEAR[usize::from(blue)], f64::from(alpha)]
}

pub fn encode([red, green, blue, alpha]: [f64; 4]) -> [f64; 4] {
    let encoded = |linear: f64| {
        let value = linear / 255.0;
        255.0 * if value <= 0.003_130_8 { value * 12.92 } else { 1.055 * value.powf(1.0 / 2.4) - 0.055 }
    };
    [encoded(red), encoded(green), encoded(blue), alpha]
}
