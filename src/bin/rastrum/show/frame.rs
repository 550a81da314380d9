//! A frame of 256 colours, and the old tricks: palette fades, dissolves, and text that smears away.

use glam::Vec3;
use rastrum_scene::font;

pub const WIDTH: i32 = 320;
pub const HEIGHT: i32 = 240;
const PIXELS: usize = (WIDTH * HEIGHT) as usize;

/// The palette: two ramps of 32 entries, then a cube of colours.
const RAMP: u8 = 32;
const LEVELS: [u8; 3] = [6, 8, 4];
const DITHER: [u8; 16] = [0, 8, 2, 10, 12, 4, 14, 6, 3, 11, 1, 9, 15, 7, 13, 5];

#[derive(Clone, Copy)]
pub enum Ink {
    /// From black through blue to white.
    Night(f32),
    /// From black through red and gold to white.
    Fire(f32),
    Color([u8; 3]),
}

pub struct Frame {
    entries: Vec<u8>,
    /// Fire over the entries, which is kept from frame to frame, and the buffer that it smears into.
    glow: Vec<u8>,
    smeared: Vec<u8>,
    palette: [Vec3; 256],
    shown: Vec<[u8; 4]>,
}

impl Frame {
    pub fn new() -> Self {
        let ramp = |stops: [[f32; 3]; 5], entry: usize| {
            let along = entry as f32 / f32::from(RAMP - 1) * 3.999;
            Vec3::from(stops[along as usize]).lerp(stops[along as usize + 1].into(), along.fract())
        };
        let palette = std::array::from_fn(|entry| match entry {
            ..32 => ramp([[0.0; 3], [16.0, 14.0, 62.0], [44.0, 52.0, 150.0], [110.0, 150.0, 235.0], [255.0; 3]], entry),
            32..64 => ramp(
                [[0.0; 3], [130.0, 16.0, 30.0], [240.0, 96.0, 16.0], [255.0, 204.0, 64.0], [255.0, 255.0, 235.0]],
                entry - 32,
            ),
            _ => {
                Vec3::from([(entry - 64) / 32, (entry - 64) / 4 % 8, entry % 4].map(|level| level as f32)) * 255.0
                    / Vec3::from(LEVELS.map(|levels| f32::from(levels - 1)))
            }
        });
        Self { entries: vec![0; PIXELS], glow: vec![0; PIXELS], smeared: vec![0; PIXELS], palette, shown: Vec::new() }
    }

    pub fn plot(&mut self, x: i32, y: i32, ink: Ink) {
        let Some(at) = place(x, y) else { return };
        let threshold = (f32::from(DITHER[(y % 4 * 4 + x % 4) as usize]) + 0.5) / 16.0;
        let step = |share: f32, levels: u8| (share.clamp(0.0, 1.0) * f32::from(levels - 1) + threshold) as u8;
        self.entries[at] = match ink {
            Ink::Night(share) => step(share, RAMP),
            Ink::Fire(share) => RAMP + step(share, RAMP),
            Ink::Color(color) => {
                2 * RAMP
                    + (0..3).fold(0, |entry, at| entry * LEVELS[at] + step(f32::from(color[at]) / 255.0, LEVELS[at]))
            }
        };
    }

    /// `ink` is given the column and row within the rectangle.
    pub fn fill(&mut self, [left, top, width, height]: [i32; 4], ink: impl Fn(i32, i32) -> Option<Ink>) {
        for (x, y) in (0..height).flat_map(|y| (0..width).map(move |x| (x, y))) {
            ink(x, y).into_iter().for_each(|ink| self.plot(left + x, top + y, ink));
        }
    }

    /// Writes with a shadow. `ink` is given how far down the letters a pixel is, from 0 to 1.
    pub fn write(&mut self, text: &str, [middle, top]: [i32; 2], scale: i32, ink: impl Fn(f32) -> Ink) {
        let drop = (scale + 1) / 2;
        letters(text, middle, scale).for_each(|[x, y]| self.plot(x + drop, top + y + drop, Ink::Night(0.0)));
        letters(text, middle, scale).for_each(|[x, y]| self.plot(x, top + y, ink(y as f32 / (7 * scale) as f32)));
    }

    /// Writes in fire, which smears away once it is no longer written.
    pub fn burn(&mut self, text: &str, [middle, top]: [i32; 2], scale: i32, heat: f32) {
        for [x, y] in letters(text, middle, scale) {
            place(x, top + y)
                .into_iter()
                .for_each(|at| self.glow[at] = (heat * (255.0 - 9.0 * y as f32 / scale as f32)) as u8);
        }
    }

    /// Moves the fire up a row, blurred and dimmed.
    pub fn smear(&mut self) {
        for (at, smeared) in self.smeared.iter_mut().enumerate() {
            let near = [0, WIDTH - 1, WIDTH, WIDTH + 1]
                .map(|offset| self.glow.get(at + offset as usize).copied().map_or(0, u16::from));
            *smeared = (near.iter().sum::<u16>() / 4).saturating_sub(4) as u8;
        }
        std::mem::swap(&mut self.glow, &mut self.smeared);
    }

    pub fn quench(&mut self) {
        self.glow.fill(0);
    }

    /// The pixels, with the palette at `brightness`, and this share of them `dissolved` to black.
    pub fn show(&mut self, brightness: f32, dissolved: f32) -> &[[u8; 4]] {
        let palette = self
            .palette
            .map(|color| (color * brightness.clamp(0.0, 1.0)).extend(255.0).to_array().map(|channel| channel as u8));
        let entries = self.entries.iter().zip(&self.glow).zip(0_u32..).map(|((&entry, &glow), at)| {
            let mixed = at.wrapping_mul(0x9E37_79B1);
            match ((mixed ^ mixed >> 15).wrapping_mul(0x85EB_CA6B) >> 24) as f32 / 256.0 {
                turn if turn < dissolved => 0,
                _ if glow > 24 => RAMP + glow / 8,
                _ => entry,
            }
        });
        self.shown.clear();
        self.shown.extend(entries.map(|entry| palette[usize::from(entry)]));
        &self.shown
    }
}

fn place(x: i32, y: i32) -> Option<usize> {
    ((0..WIDTH).contains(&x) && (0..HEIGHT).contains(&y)).then(|| (y * WIDTH + x) as usize)
}

/// The pixels of a line of text that is centred on `middle`, with y from its top.
fn letters(text: &str, middle: i32, scale: i32) -> impl Iterator<Item = [i32; 2]> {
    let left = middle - (text.len() * font::CELL[0]) as i32 * scale / 2;
    font::ink(text).flat_map(move |[x, y]| {
        (0..scale * scale).map(move |dot| [left + x as i32 * scale + dot % scale, y as i32 * scale + dot / scale])
    })
}
