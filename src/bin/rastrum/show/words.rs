//! The pages in a terminal's own letters, for one that has too few pixels for the canvas's.

use glam::IVec2;

use super::cards::Card;
use super::menu::{BUTTON_COUNT, blurb, button_rect, button_text};
use super::state::{Page, State};

/// The menu's lines above its buttons.
const MENU_HEADING: [&str; 2] = ["RASTRUM", ""];
const BUTTON_COLUMNS: usize = 14;
/// Such a terminal has a pixel to a column, and two to a row.
const PIXELS_PER_ROW: i32 = 2;

pub fn of_page(state: &State) -> String {
    match state.page {
        Page::Title => "RASTRUM\nfast 3D that needs no GPU\n\npress any key".into(),
        Page::Menu => {
            let mut lines = Vec::from(MENU_HEADING.map(String::from));
            lines.extend((0..BUTTON_COUNT).map(|button| {
                let text = button_text(button);
                let label = if button == state.selected { format!("[{text}]") } else { format!(" {text}") };
                format!("{label:<BUTTON_COLUMNS$}")
            }));
            let [first, second] = blurb(state.selected);
            lines.extend(["", first, second, "", "arrows, Enter", "U: music", "Esc: quit"].map(String::from));
            lines.join("\n")
        }
        _ => Card::of_page(state).lines.join("\n"),
    }
}

/// A pixel of the canvas that lies on the same button as a `pixel` of the terminal, or on none.
pub fn to_canvas(pixel: IVec2) -> IVec2 {
    let button = usize::try_from(pixel.y / PIXELS_PER_ROW - MENU_HEADING.len() as i32).ok();
    let button = button.filter(|&button| button < BUTTON_COUNT && pixel.x < BUTTON_COLUMNS as i32);
    button.map(button_rect).map_or(IVec2::ZERO, |rect| IVec2::new(rect.left, rect.top))
}
