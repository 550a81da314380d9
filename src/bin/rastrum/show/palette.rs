//! The show's 256 colours: two ramps of 32 entries, then a cube of 6 reds, 8 greens and 4 blues.

use glam::Vec3;

const RAMP_LENGTH: u8 = 32;
const NIGHT_START: u8 = 0;
const FIRE_START: u8 = RAMP_LENGTH;
const CUBE_START: u8 = 2 * RAMP_LENGTH;

const RED_LEVELS: u8 = 6;
const GREEN_LEVELS: u8 = 8;
const BLUE_LEVELS: u8 = 4;

/// The evenly spaced sRGB colours that each ramp runs through.
const NIGHT_STOPS: [[u8; 3]; 5] = [[0, 0, 0], [16, 14, 62], [44, 52, 150], [110, 150, 235], [255, 255, 255]];
const FIRE_STOPS: [[u8; 3]; 5] = [[0, 0, 0], [130, 16, 30], [240, 96, 16], [255, 204, 64], [255, 255, 235]];

/// The index of black.
pub const BLACK: u8 = NIGHT_START;

/// A colour to draw with, which may lie between the palette's entries.
#[derive(Clone, Copy)]
pub enum Paint {
    /// From black at 0 through blue to white at 1.
    Night(f32),
    /// From black at 0 through red and gold to white at 1.
    Fire(f32),
    Rgb([u8; 3]),
}

impl Paint {
    /// The palette index for this paint at a pixel whose dither `threshold` is between 0 and 1.
    pub fn index(self, threshold: f32) -> u8 {
        let quantize = |value: f32, levels: u8| (value.clamp(0.0, 1.0) * f32::from(levels - 1) + threshold) as u8;
        match self {
            Self::Night(value) => NIGHT_START + quantize(value, RAMP_LENGTH),
            Self::Fire(value) => FIRE_START + quantize(value, RAMP_LENGTH),
            Self::Rgb(color) => {
                let [red, green, blue] = color.map(|channel| f32::from(channel) / 255.0);
                let red = quantize(red, RED_LEVELS);
                let green = quantize(green, GREEN_LEVELS);
                let blue = quantize(blue, BLUE_LEVELS);
                CUBE_START + (red * GREEN_LEVELS + green) * BLUE_LEVELS + blue
            }
        }
    }
}

/// The palette index of fire whose `heat` is from 0 to 255.
pub fn fire_index(heat: u8) -> u8 {
    FIRE_START + heat / (u8::MAX / RAMP_LENGTH + 1)
}

/// The sRGB colour of each entry, from 0 to 255.
pub fn colors() -> [Vec3; 256] {
    std::array::from_fn(|index| match index as u8 {
        index @ NIGHT_START..FIRE_START => ramp_color(&NIGHT_STOPS, index - NIGHT_START),
        index @ FIRE_START..CUBE_START => ramp_color(&FIRE_STOPS, index - FIRE_START),
        index @ CUBE_START.. => cube_color(index - CUBE_START),
    })
}

fn ramp_color(stops: &[[u8; 3]; 5], step: u8) -> Vec3 {
    // Just short of the last stop, so that there is always a next one.
    let position = f32::from(step) / f32::from(RAMP_LENGTH - 1) * 3.999;
    let stop = |index: usize| Vec3::from(stops[index].map(f32::from));
    stop(position as usize).lerp(stop(position as usize + 1), position.fract())
}

fn cube_color(index: u8) -> Vec3 {
    let channel = |level: u8, levels: u8| f32::from(level) * 255.0 / f32::from(levels - 1);
    Vec3::new(
        channel(index / BLUE_LEVELS / GREEN_LEVELS, RED_LEVELS),
        channel(index / BLUE_LEVELS % GREEN_LEVELS, GREEN_LEVELS),
        channel(index % BLUE_LEVELS, BLUE_LEVELS),
    )
}
