//! The text of the intro and the credits: cards whose lines catch fire one by one, and burn away together.

use super::canvas::{CENTER_X, Canvas, Label};
use super::state::{Page, State};

const CARD_SECONDS: f64 = 4.6;
/// The last part of a card's time, in which it burns away.
const BURN_SECONDS: f64 = 1.1;
/// The seconds before a card's first line appears, and those between its lines.
const FIRST_LINE_DELAY: f64 = 0.2;
const LINE_DELAY: f64 = 0.45;
/// The intensity that a line gains in a second, up to 1.
const FADE_IN_RATE: f64 = 3.0;
/// Lines shorter than this fit across the canvas at double size.
const LONG_LINE: usize = 26;
/// Enough for any fire to go out, however long a frame took.
const MAX_FIRE_STEPS: u64 = 64;

/// A heading, and the lines under it.
type Lines = &'static [&'static str];

const INTRO: Lines = &["FIVE ENGINES", "from before the GPU,", "drawn with one pen"];
const CREDITS: [Lines; 7] = [
    &["INSPIRED BY", "five engines, and", "those who made them"],
    &["I, ROBOT", "Dave Theurer and Atari, 1984", "Its mathbox was described", "by John Manfreda"],
    &["FLYTHROUGH", "A DOS course project, after", "Andre LaMothe's Black Art,", "and REND386 by Roehl and Stampe"],
    &["JAGUAR", "The New 3D library", "by Atari, 1995"],
    &["SPOTLIGHT", "The engine by Jochen Wilhelmy", "for Funk!, 1997"],
    &["GLIDE", "3dfx Interactive's Voodoo,", "and Robert Rose's report on it"],
    &["THANK YOU", "None of them endorses Rastrum.", "Its code, art and music", "are its own."],
];

/// The card that is showing.
pub struct Card {
    pub lines: Lines,
    /// The seconds since it appeared.
    age: f64,
}

impl Card {
    /// The intro's one card, or that of the credits, which repeat for ever.
    pub fn of_page(&State { page, page_seconds, .. }: &State) -> Self {
        if page != Page::Credits {
            return Self { lines: INTRO, age: page_seconds };
        }
        let index = (page_seconds / CARD_SECONDS) as usize % CREDITS.len();
        Self { lines: CREDITS[index], age: page_seconds % CARD_SECONDS }
    }

    /// Draws into the canvas's layer of fire. `fire_steps` is how often the fire is due to rise since the last frame.
    pub fn draw(&self, canvas: &mut Canvas, fire_steps: u64) {
        if self.age > CARD_SECONDS - BURN_SECONDS {
            for _ in 0..fire_steps.min(MAX_FIRE_STEPS) {
                canvas.raise_fire();
            }
            return;
        }

        canvas.clear_fire();
        let body_scale = if self.lines.iter().all(|line| line.len() < LONG_LINE) { 2 } else { 1 };
        for (row, text) in (0..).zip(self.lines) {
            let label = match row {
                0 => Label { text, center_x: CENTER_X, top: 44, scale: 4 },
                _ => Label { text, center_x: CENTER_X, top: 74 + 20 * row, scale: body_scale },
            };
            let line_age = self.age - FIRST_LINE_DELAY - LINE_DELAY * f64::from(row);
            canvas.write_in_fire(label, (line_age * FADE_IN_RATE).clamp(0.0, 1.0) as f32);
        }
    }
}
