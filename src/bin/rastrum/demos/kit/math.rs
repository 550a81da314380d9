//! Curves and noise. They use `libm`, so that a demo is the same bytes on every platform.

use glam::{FloatExt, IVec2, Vec2, Vec3};
use libm::{cosf, sinf};

/// The point at `angle` on the level unit circle, which starts at +z and runs counter-clockwise seen from above.
pub fn circle(angle: f32) -> Vec3 {
    Vec3::new(sinf(angle), 0.0, cosf(angle))
}

/// 0 where `x` is at `from`, 1 where it is at `to`, and an S-curve between. `from` may be the greater.
pub fn smoothstep(from: f32, to: f32, x: f32) -> f32 {
    let t = ((x - from) / (to - from)).clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}

/// A hash of two integers, from 0 to 1.
pub fn random(x: i32, y: i32) -> f32 {
    let mixed = (x as u32).wrapping_mul(0x9E37_79B1) ^ (y as u32).wrapping_add(77).wrapping_mul(0x85EB_CA6B);
    let top_24_bits = (mixed ^ mixed >> 15).wrapping_mul(0x2C1B_3C6D) >> 8;
    top_24_bits as f32 / (1 << 24) as f32
}

/// Four octaves of value noise, from 0 to 1, which tile the unit square. The coarsest has `cells` cells to a side.
pub fn noise(uv: Vec2, cells: i32) -> f32 {
    const WEIGHTS: [f32; 4] = [8.0, 4.0, 2.0, 1.0];
    let mut sum = 0.0;
    for (octave, weight) in WEIGHTS.into_iter().enumerate() {
        sum += value_noise(uv, cells << octave) * weight;
    }
    sum / WEIGHTS.iter().sum::<f32>()
}

/// Random values at the points of a lattice that wraps around, blended smoothly.
fn value_noise(uv: Vec2, cells: i32) -> f32 {
    let position = uv * cells as f32;
    let IVec2 { x, y } = position.floor().as_ivec2();
    let blend = position.fract_gl().map(|fraction| smoothstep(0.0, 1.0, fraction));
    // The offset gives each octave values of its own.
    let value = |x: i32, y: i32| random(x.rem_euclid(cells), y.rem_euclid(cells) + 99 * cells);
    let top = value(x, y).lerp(value(x + 1, y), blend.x);
    let bottom = value(x, y + 1).lerp(value(x + 1, y + 1), blend.x);
    top.lerp(bottom, blend.y)
}
