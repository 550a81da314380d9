//! Procedural textures that stand in for the real ones, which are in the commercial game's files.

use glam::Vec3;
use rastrum_scene::Image;

/// The width and height of a texture.
const SIZE: u32 = 64;

/// Rock, rust, steel, moss, sand and slate.
const TINTS: [Vec3; 6] = [
    Vec3::new(0.72, 0.62, 0.52),
    Vec3::new(0.78, 0.48, 0.32),
    Vec3::new(0.62, 0.68, 0.76),
    Vec3::new(0.52, 0.66, 0.46),
    Vec3::new(0.84, 0.74, 0.5),
    Vec3::new(0.52, 0.54, 0.7),
];

/// A texture that tiles: rock, bricks, plates or ribs, in one of a few tints. `number` alone decides it.
pub(super) fn generate(number: u16) -> Image {
    let seed = u32::from(number);
    let tint = TINTS[(hash(seed, 1, 0) * TINTS.len() as f32) as usize];
    Image::from_fn(SIZE, SIZE, |x, y| {
        let grain = fractal_noise(seed, x, y);
        let brightness = match seed % 4 {
            0 => 0.35 + grain,
            1 => bricks(seed, x, y, grain),
            2 => plates(x, y, grain),
            _ => ribs(x, y, grain),
        };
        (tint * brightness * 255.0).extend(255.0).to_array().map(|channel| channel as u8)
    })
}

fn bricks(seed: u32, x: u32, y: u32, grain: f32) -> f32 {
    const WIDTH: u32 = 32;
    const HEIGHT: u32 = 16;
    let course = y / HEIGHT;
    let x = (x + course % 2 * WIDTH / 2) % SIZE;
    let shade = 0.55 + 0.4 * grain + 0.2 * hash(seed, x / WIDTH, course);
    shade * bevel(x, WIDTH) * bevel(y, HEIGHT)
}

fn plates(x: u32, y: u32, grain: f32) -> f32 {
    const PLATE: u32 = 32;
    const RIVETS: [u32; 2] = [5, 27];
    if RIVETS.contains(&(x % PLATE)) && RIVETS.contains(&(y % PLATE)) {
        return 1.25;
    }
    (0.7 + 0.3 * grain) * bevel(x, PLATE) * bevel(y, PLATE)
}

fn ribs(x: u32, y: u32, grain: f32) -> f32 {
    let height = (x % 8).abs_diff(4) as f32;
    (0.55 + 0.3 * grain + 0.05 * height) * bevel(y, SIZE)
}

/// A factor of brightness that draws a dark groove and then a bright edge, every `period` texels.
fn bevel(coordinate: u32, period: u32) -> f32 {
    match coordinate % period {
        0 => 0.45,
        1 => 1.2,
        _ => 1.0,
    }
}

/// Four octaves of value noise, from 0 to 1.
fn fractal_noise(seed: u32, x: u32, y: u32) -> f32 {
    let octave = |spacing| value_noise(seed, x, y, spacing);
    octave(16) * 0.5 + octave(8) * 0.25 + octave(4) * 0.15 + octave(1) * 0.1
}

/// Random values every `spacing` texels, interpolated bilinearly. It tiles.
fn value_noise(seed: u32, x: u32, y: u32, spacing: u32) -> f32 {
    let count = SIZE / spacing;
    let lattice = |dx: u32, dy: u32| hash(seed + spacing, (x / spacing + dx) % count, (y / spacing + dy) % count);
    let lerp = |a: f32, b: f32, coordinate: u32| a + (b - a) * (coordinate % spacing) as f32 / spacing as f32;
    let top = lerp(lattice(0, 0), lattice(1, 0), x);
    let bottom = lerp(lattice(0, 1), lattice(1, 1), x);
    lerp(top, bottom, y)
}

/// A pseudo-random number that is at least 0 and below 1.
fn hash(seed: u32, x: u32, y: u32) -> f32 {
    let mut state = seed;
    for word in [x, y, 0] {
        state = (state ^ state >> 15 ^ word).wrapping_mul(0x2C1B_3C6D).wrapping_add(1);
    }
    (state >> 8) as f32 / (1 << 24) as f32
}
