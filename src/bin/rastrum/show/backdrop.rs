//! What the pages have in common: a starfield, the five waving lines that a rastrum draws, and the logo.

use std::ops::Range;

use libm::sinf;

use super::canvas::{CENTER_X, Canvas, HEIGHT, Label, Rect, WIDTH};
use super::palette::Paint;
use crate::demos::random;

/// The ink of each of the rastrum's nibs, which is also the colour of a scene's button.
pub const INKS: [[u8; 3]; 5] = [[255, 73, 85], [255, 182, 0], [51, 219, 85], [51, 182, 255], [204, 109, 255]];

const STAR_COUNT: i32 = 170;
/// A star's depth falls from 1 to 0 by this much in a second.
const STAR_SPEED: f32 = 0.13;
/// Added to a star's depth, to keep it in front of the eye.
const STAR_NEAR: f32 = 0.02;
/// The pixels across which the farthest stars are spread.
const STAR_SPREAD: f32 = 260.0;

/// How far a nib's sparkle reaches from its centre, in pixels.
const SPARKLE_RADIUS: i32 = 3;
/// The width of the menu's logo and its margins, in pixels.
const MASTHEAD_GAP: i32 = 184;

/// Covers the canvas with a night sky, in which stars stream past. `clock` is in seconds.
pub fn draw_sky(canvas: &mut Canvas, clock: f32) {
    canvas.fill(Rect::CANVAS, |_, y| {
        let down = y as f32 / HEIGHT as f32;
        Some(Paint::Night(0.04 + 0.3 * (down * down)))
    });
    for star in 0..STAR_COUNT {
        let depth = (random(star, 0) - clock * STAR_SPEED).rem_euclid(1.0) + STAR_NEAR;
        let project = |coordinate: f32| ((coordinate - 0.5) * STAR_SPREAD / depth) as i32;
        let x = CENTER_X + project(random(star, 1));
        let y = HEIGHT / 2 + project(random(star, 2));
        canvas.plot(x, y, Paint::Night(1.25 - depth));
    }
}

/// Writes the name in chrome, which mirrors a sky above its horizon and a ground below.
pub fn draw_logo(canvas: &mut Canvas, top: i32, scale: i32) {
    canvas.write_gradient(Label { text: "RASTRUM", center_x: CENTER_X, top, scale }, |down| {
        if down < 0.5 { Paint::Night(0.62 + down * 0.85) } else { Paint::Fire(down * 1.25 - 0.28) }
    });
}

/// Draws the menu's logo, with a staff to either side.
pub fn draw_masthead(canvas: &mut Canvas, clock: f32) {
    let staff = Staff { center_y: 27, scale: 0.45, clock };
    staff.draw_columns(canvas, 0..CENTER_X - MASTHEAD_GAP / 2);
    staff.draw_columns(canvas, CENTER_X + MASTHEAD_GAP / 2..WIDTH);
    draw_logo(canvas, 13, 4);
}

/// A musical staff whose five lines wave.
pub struct Staff {
    pub center_y: i32,
    pub scale: f32,
    /// In seconds.
    pub clock: f32,
}

impl Staff {
    /// Draws the lines right across the canvas.
    pub fn draw(&self, canvas: &mut Canvas) {
        self.draw_columns(canvas, 0..WIDTH);
    }

    /// Draws the lines from the left as far as their nibs, which sparkle.
    pub fn draw_up_to(&self, canvas: &mut Canvas, nib_x: f32) {
        let nib_x = nib_x.min(2.0 * WIDTH as f32) as i32;
        self.draw_columns(canvas, 0..WIDTH.min(nib_x));
        for line in -2..=2 {
            draw_sparkle(canvas, nib_x, self.line_y(line, nib_x) + 1);
        }
    }

    fn draw_columns(&self, canvas: &mut Canvas, columns: Range<i32>) {
        let thickness = (3.0 * self.scale).round().max(1.0) as i32;
        for (line, ink) in (-2..).zip(INKS) {
            let shaded_ink = ink.map(|channel| channel / 2);
            for x in columns.clone() {
                let column = Rect { left: x, top: self.line_y(line, x), width: 1, height: thickness };
                canvas.fill(column, |_, y| Some(Paint::Rgb(if y == 2 { shaded_ink } else { ink })));
            }
        }
    }

    /// The top of a line, numbered from -2 to 2, in column `x`.
    fn line_y(&self, line: i32, x: i32) -> i32 {
        let swell = 15.0 * sinf(x as f32 / 47.0 + self.clock * 1.7 + line as f32 * 0.22);
        let ripple = 6.0 * sinf(x as f32 / 23.0 - self.clock * 1.1);
        self.center_y + (self.scale * (line as f32 * 8.0 + swell + ripple)) as i32
    }
}

/// Draws a white cross over a diamond.
fn draw_sparkle(canvas: &mut Canvas, x: i32, y: i32) {
    for dy in -SPARKLE_RADIUS..=SPARKLE_RADIUS {
        for dx in -SPARKLE_RADIUS..=SPARKLE_RADIUS {
            if dx == 0 || dy == 0 || dx.abs() + dy.abs() < SPARKLE_RADIUS {
                canvas.plot(x + dx, y + dy, Paint::Night(1.0));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_line_runs_through_the_menus_logo() {
        let [mut masthead, mut logo] = [Canvas::new(), Canvas::new()];
        draw_masthead(&mut masthead, 0.0);
        draw_logo(&mut logo, 13, 4);
        let (masthead, logo) = (masthead.resolve(1.0, 0.0), logo.resolve(1.0, 0.0));
        let columns_where = |differs: &dyn Fn(usize) -> bool| -> Vec<usize> {
            (0..logo.len()).filter(|&offset| differs(offset)).map(|offset| offset % WIDTH as usize).collect()
        };
        let letters = columns_where(&|offset| logo[offset] != logo[0]);
        let lines = columns_where(&|offset| masthead[offset] != logo[offset]);
        let span = letters.iter().min().unwrap()..=letters.iter().max().unwrap();
        assert!(!lines.is_empty() && !lines.iter().any(|column| span.contains(&column)));
    }
}
