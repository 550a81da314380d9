//! Textures made up from their numbers, since the real ones are in the commercial game's files.

use glam::Vec3;
use rastrum_scene::Image;

const SIDE: u32 = 64;

/// Rock, rust, steel, moss, sand and slate.
const TINTS: [[f32; 3]; 6] = [
    [0.72, 0.62, 0.52],
    [0.78, 0.48, 0.32],
    [0.62, 0.68, 0.76],
    [0.52, 0.66, 0.46],
    [0.84, 0.74, 0.5],
    [0.52, 0.54, 0.7],
];

/// Rock, bricks, plates or ribs, in one of a few tints. It tiles.
pub(super) fn make(number: u16) -> Image {
    let seed = u32::from(number);
    let tint = Vec3::from(TINTS[(hash(seed, 1, 0) * 6.0) as usize]);
    Image::from_fn(SIDE, SIDE, |x, y| {
        let grain: f32 = [(16, 0.5), (8, 0.25), (4, 0.15), (1, 0.1)]
            .map(|(step, weight)| noise(seed, x, y, step) * weight)
            .iter()
            .sum();
        let bevel = |across: u32, size: u32| [0.45, 1.2].get((across % size) as usize).copied().unwrap_or(1.0);
        let level = match seed % 4 {
            0 => 0.35 + grain,
            1 => {
                let along = (x + y / 16 % 2 * 16) % SIDE;
                (0.55 + 0.4 * grain + 0.2 * hash(seed, along / 32, y / 16)) * bevel(along, 32) * bevel(y, 16)
            }
            2 if [5, 27].contains(&(x % 32)) && [5, 27].contains(&(y % 32)) => 1.25,
            2 => (0.7 + 0.3 * grain) * bevel(x, 32) * bevel(y, 32),
            _ => (0.55 + 0.3 * grain + 0.05 * (x % 8).abs_diff(4) as f32) * bevel(y, 64),
        };
        (tint * level * 255.0).extend(255.0).to_array().map(|channel| channel as u8)
    })
}

/// From 0 to 1.
fn hash(seed: u32, x: u32, y: u32) -> f32 {
    let mixed = [x, y, 0]
        .into_iter()
        .fold(seed, |state, word| (state ^ state >> 15 ^ word).wrapping_mul(0x2C1B_3C6D).wrapping_add(1));
    (mixed >> 8) as f32 / (1 << 24) as f32
}

/// Random values every `step` texels, blended.
fn noise(seed: u32, x: u32, y: u32, step: u32) -> f32 {
    let at = |right: u32, down: u32| {
        hash(seed + step, (x / step + right) % (SIDE / step), (y / step + down) % (SIDE / step))
    };
    let blend = |a: f32, b: f32, along: u32| a + (b - a) * (along % step) as f32 / step as f32;
    blend(blend(at(0, 0), at(1, 0), x), blend(at(0, 1), at(1, 1), x), y)
}
