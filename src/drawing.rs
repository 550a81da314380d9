//! Flat drawing over a picture, for a HUD or a texture: rectangles, other pictures and text.
//!
//! Positions are in pixels from the top left and may be negative. Whatever falls outside the picture is clipped.

use std::ops::Range;

use rastrum_scene::font;

use crate::picture::Picture;

impl Picture {
    /// Blends `color` over a rectangle, by its alpha. What falls outside the picture is clipped.
    pub fn draw_rect(&mut self, top_left: [i32; 2], size: [u32; 2], color: [u8; 4]) {
        self.blend_rect(top_left.map(i64::from), size, |_, _| color);
    }

    /// Blends another picture over this one, by its alpha. What falls outside is clipped.
    pub fn draw_picture(&mut self, picture: &Picture, top_left: [i32; 2]) {
        let width = picture.width();
        let pixels = picture.pixels();
        self.blend_rect(top_left.map(i64::from), [width, picture.height()], |x, y| pixels[y * width as usize + x]);
    }

    /// Writes `text` in a font of 6x8 pixels enlarged `scale` times, blended by `color`'s alpha and clipped.
    ///
    /// `\n` starts a new line. The font has printable ASCII, and draws a box for any other character.
    ///
    /// ```
    /// use rastrum::Picture;
    ///
    /// let mut picture = Picture::new(320, 200)?;
    /// let [width, _] = Picture::text_size("GAME OVER", 3);
    /// picture.draw_text("GAME OVER", [(320 - width as i32) / 2, 88], 3, [255, 255, 0, 255]);
    /// # assert!(picture.pixels().contains(&[255, 255, 0, 255]));
    /// # Ok::<(), rastrum::Error>(())
    /// ```
    pub fn draw_text(&mut self, text: &str, top_left: [i32; 2], scale: u32, color: [u8; 4]) {
        let [left, top] = top_left.map(i64::from);
        let [_, line_height] = font::CELL;
        let offset = |origin: i64, dots: usize| origin.saturating_add((dots as i64).saturating_mul(scale.into()));
        for (index, line) in text.lines().enumerate() {
            for [x, y] in font::ink(line) {
                self.blend_rect([offset(left, x), offset(top, index * line_height + y)], [scale; 2], |_, _| color);
            }
        }
    }

    /// The width and height of the cells that [`draw_text`](Self::draw_text) would fill. A cell includes the gap of
    /// `scale` pixels after its letter.
    pub fn text_size(text: &str, scale: u32) -> [u32; 2] {
        let [cell_width, cell_height] = font::CELL;
        let columns = text.lines().map(|line| line.chars().count()).max().unwrap_or(0);
        let dots = [columns * cell_width, text.lines().count() * cell_height];
        dots.map(|side| u32::try_from(side).unwrap_or(u32::MAX).saturating_mul(scale))
    }

    /// Blends `source(x, y)` over each pixel of a rectangle. The coordinates are within the rectangle.
    fn blend_rect(&mut self, top_left: [i64; 2], size: [u32; 2], source: impl Fn(usize, usize) -> [u8; 4]) {
        let [left, top] = top_left;
        let [width, height] = size;
        let columns = clip(left, width, self.width());
        let rows = clip(top, height, self.height());
        let stride = i64::from(self.width());
        let pixels = self.pixels_mut();
        for y in rows {
            for x in columns.clone() {
                let pixel = &mut pixels[(y * stride + x) as usize];
                *pixel = over(source((x - left) as usize, (y - top) as usize), *pixel);
            }
        }
    }
}

/// The part of a span that lies between 0 and `limit`.
fn clip(start: i64, length: u32, limit: u32) -> Range<i64> {
    start.max(0)..start.saturating_add(length.into()).min(limit.into())
}

/// Porter and Duff's "over" for straight alpha, on the sRGB bytes as they are.
fn over(source: [u8; 4], backdrop: [u8; 4]) -> [u8; 4] {
    let source_alpha = match source[3] {
        0 => return backdrop,
        u8::MAX => return source,
        alpha => u32::from(alpha),
    };
    // The weights are in units of 1 / 255².
    let source_weight = source_alpha * 255;
    let backdrop_weight = u32::from(backdrop[3]) * (255 - source_alpha);
    let total = source_weight + backdrop_weight;
    let mix = |channel: usize| {
        let sum = u32::from(source[channel]) * source_weight + u32::from(backdrop[channel]) * backdrop_weight;
        ((sum + total / 2) / total) as u8
    };
    [mix(0), mix(1), mix(2), ((total + 127) / 255) as u8]
}
