//! The menu's buttons: what each does, where it is and how it looks.

use super::backdrop::INKS;
use super::canvas::{Canvas, Label, Rect};
use super::palette::Paint;
use crate::demos::DEMOS;

/// Buttons are numbered from the top: one for each scene, then the credits, then the exit.
pub const BUTTON_COUNT: usize = DEMOS.len() + 2;
pub const CREDITS_BUTTON: usize = DEMOS.len();
pub const QUIT_BUTTON: usize = DEMOS.len() + 1;

const FIRST_BUTTON: Rect = Rect { left: 12, top: 62, width: 112, height: 18 };
const BUTTON_SPACING: i32 = 22;
/// The extra space under the scenes' buttons.
const GROUP_GAP: i32 = 8;

pub fn button_text(button: usize) -> &'static str {
    match button {
        CREDITS_BUTTON => "CREDITS",
        QUIT_BUTTON => "QUIT",
        scene => DEMOS[scene].title,
    }
}

/// Two lines about a button's scene, or about the pen that stands in for one.
pub fn blurb(button: usize) -> [&'static str; 2] {
    DEMOS.get(button).map_or(["A rastrum is a pen", "with five nibs"], |demo| demo.blurb)
}

pub fn button_rect(button: usize) -> Rect {
    let gap = if button < CREDITS_BUTTON { 0 } else { GROUP_GAP };
    Rect { top: FIRST_BUTTON.top + BUTTON_SPACING * button as i32 + gap, ..FIRST_BUTTON }
}

/// Draws a bevelled button. A scene's button has a swatch of its ink at the left.
pub fn draw_button(canvas: &mut Canvas, button: usize, is_selected: bool) {
    let rect = button_rect(button);
    let ramp = if is_selected { Paint::Fire } else { Paint::Night };
    let lit_edge = if is_selected { 1.0 } else { 0.7 };
    let face = if is_selected { 0.66 } else { 0.48 };
    canvas.fill(rect, |x, y| {
        let is_in_swatch = (4..8).contains(&x) && (4..rect.height - 4).contains(&y);
        let paint = if x == 0 || y == 0 {
            ramp(lit_edge)
        } else if x == rect.width - 1 || y == rect.height - 1 {
            ramp(0.2)
        } else if is_in_swatch && let Some(&ink) = INKS.get(button) {
            Paint::Rgb(ink)
        } else {
            ramp(face - 0.2 * y as f32 / rect.height as f32)
        };
        Some(paint)
    });

    let label = Label { text: button_text(button), center_x: rect.center_x(), top: rect.top + 5, scale: 1 };
    canvas.write(label, Paint::Night(if is_selected { 1.0 } else { 0.85 }));
}
