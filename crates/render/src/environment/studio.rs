//! The built-in studio, which is prefiltered beforehand and used where it lies in the program.
//!
//! `studio_design.rs` describes the room, and its test writes `studio.bin`. That file is little-endian 32-bit words:
//! the irradiance's eleven vectors and the texels' scale as floats, and then the atlas.

use std::borrow::Cow;

use glam::Vec3;

use crate::environment::irradiance::Irradiance;
use crate::environment::prefilter::Prefiltered;
use crate::environment::radiance::{Layout, Radiance};

/// These levels fill their shelves, in 190 KB.
pub(super) const LAYOUT: Layout = Layout::new([160, 96, 56, 40, 32, 20, 20, 20, 20]);

pub(super) const FILE: &[u8] = include_bytes!("studio.bin");

const SCALE_WORD: usize = 11 * 3;
const FIRST_TEXEL_WORD: usize = SCALE_WORD + 1;
const TEXEL_COUNT: usize = FILE.len() / 4 - FIRST_TEXEL_WORD;

pub(super) static STUDIO: Prefiltered = Prefiltered {
    irradiance: Irradiance { harmonics: harmonics(), sun_direction: vector(9), sun_color: vector(10) },
    radiance: Radiance { layout: LAYOUT, texels: Cow::Borrowed(&TEXELS), scale: float(SCALE_WORD) },
};

static TEXELS: [i32; TEXEL_COUNT] = {
    let mut texels = [0; TEXEL_COUNT];
    let mut index = 0;
    while index < TEXEL_COUNT {
        texels[index] = word(FIRST_TEXEL_WORD + index);
        index += 1;
    }
    texels
};

const fn harmonics() -> [Vec3; 9] {
    [vector(0), vector(1), vector(2), vector(3), vector(4), vector(5), vector(6), vector(7), vector(8)]
}

const fn vector(index: usize) -> Vec3 {
    Vec3::new(float(3 * index), float(3 * index + 1), float(3 * index + 2))
}

const fn float(index: usize) -> f32 {
    f32::from_bits(word(index) as u32)
}

const fn word(index: usize) -> i32 {
    let start = 4 * index;
    i32::from_le_bytes([FILE[start], FILE[start + 1], FILE[start + 2], FILE[start + 3]])
}
