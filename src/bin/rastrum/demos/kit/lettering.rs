//! Text as dots, to be stencilled on a texture or built of polygons.

use glam::{IVec2, Vec2};
use rastrum::{Picture, Result};

/// One line of text in the library's bitmap font.
pub struct Lettering(Picture);

impl Lettering {
    pub fn new(text: &str) -> Result<Self> {
        let [width, height] = Picture::text_size(text, 1);
        let mut picture = Picture::new(width, height)?;
        picture.draw_text(text, [0, 0], 1, [255; 4]);
        Ok(Self(picture))
    }

    /// The columns and rows that it takes, with a blank one to its right and below it.
    pub fn size(&self) -> IVec2 {
        IVec2::new(self.0.width() as i32, self.0.height() as i32)
    }

    /// The column and row of each inked dot.
    pub fn dots(&self) -> impl Iterator<Item = IVec2> {
        let size = self.size();
        let all = (0..size.y).flat_map(move |y| (0..size.x).map(move |x| IVec2::new(x, y)));
        all.filter(|&dot| self.is_inked(dot))
    }

    /// Whether there is ink at `uv`, when the text is centred in the unit square with `margin` to spare on each side.
    pub fn covers(&self, uv: Vec2, margin: f32) -> bool {
        let size = (self.size() - 1).as_vec2();
        let dot = (uv - 0.5) / (1.0 - 2.0 * margin) * size.max_element() + size / 2.0;
        self.is_inked(dot.floor().as_ivec2())
    }

    fn is_inked(&self, dot: IVec2) -> bool {
        let size = self.size();
        let is_inside = dot.cmpge(IVec2::ZERO).all() && dot.cmplt(size).all();
        is_inside && self.0.pixels()[(dot.y * size.x + dot.x) as usize] != [0; 4]
    }
}
