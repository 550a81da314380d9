//! Where the show is, and how the user moves through it: all of the front end that needs no pixels.

use rastrum_platform::display::{Button, Event, Key};

use crate::demos::DEMOS;

/// The five scenes, the credits and the way out.
pub const BUTTONS: usize = DEMOS.len() + 2;
const INTRO_SECONDS: f64 = 4.6;
const TITLE_SECONDS: f64 = 6.0;
const DISSOLVE_SECONDS: f64 = 0.45;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Page {
    #[default]
    Intro,
    Title,
    Menu,
    Credits,
    Scene(usize),
    Gone,
}

/// A reason for a sound.
#[derive(Clone, Copy, PartialEq)]
pub enum Cue {
    Choice,
    Dissolve,
}

#[derive(Default)]
pub struct Front {
    pub page: Page,
    /// Since the page began, and since the show did.
    pub seconds: f64,
    pub clock: f64,
    /// The button that is lit.
    pub chosen: usize,
    /// The page that comes next, and how much of this one has dissolved, from 0 to 1.
    pub leaving: Option<(Page, f64)>,
    pub cues: Vec<Cue>,
    pointer: [i32; 2],
}

/// A button's left, top, width and height.
pub fn button(number: usize) -> [i32; 4] {
    [12, 62 + 22 * number as i32 + if number < DEMOS.len() { 0 } else { 8 }, 112, 18]
}

impl Front {
    pub fn turn_to(&mut self, page: Page) {
        (self.page, self.seconds, self.leaving) = (page, 0.0, None);
    }

    pub fn advance(&mut self, seconds: f64) {
        (self.seconds, self.clock) = (self.seconds + seconds, self.clock + seconds);
        match (&mut self.leaving, self.page) {
            (Some((next, 1.0..)), _) => {
                let next = *next;
                self.turn_to(next);
            }
            (Some((_, share)), _) => *share += seconds / DISSOLVE_SECONDS,
            (None, Page::Intro) if self.seconds > INTRO_SECONDS => self.turn_to(Page::Title),
            (None, Page::Title) if self.seconds > TITLE_SECONDS => self.dissolve_to(Page::Menu),
            _ => {}
        }
    }

    pub fn point_at(&mut self, pointer: [i32; 2]) {
        self.pointer = pointer;
        self.under_pointer().into_iter().for_each(|number| self.choose(number));
    }

    pub fn handle(&mut self, event: &Event) {
        let key = match *event {
            Event::Pressed(key) => key,
            Event::Button(Button::Left, true) if self.page != Page::Menu => Key::Enter,
            Event::Button(Button::Left, true) if let Some(number) = self.under_pointer() => {
                self.choose(number);
                Key::Enter
            }
            _ => return,
        };
        match (self.page, key) {
            _ if let Some((next, _)) = self.leaving => self.turn_to(next),
            (Page::Intro, _) => self.turn_to(Page::Title),
            (Page::Menu, Key::Escape | Key::Character('q')) => self.dissolve_to(Page::Gone),
            (Page::Menu, Key::Up | Key::Left) => self.choose((self.chosen + BUTTONS - 1) % BUTTONS),
            (Page::Menu, Key::Down | Key::Right | Key::Tab) => self.choose((self.chosen + 1) % BUTTONS),
            (Page::Menu, Key::Enter | Key::Character(' ')) => self.press(self.chosen),
            (Page::Menu, Key::Character(digit @ '1'..='6')) => self.press(digit as usize - '1' as usize),
            (Page::Title | Page::Credits, _) => self.dissolve_to(Page::Menu),
            _ => {}
        }
    }

    fn under_pointer(&self) -> Option<usize> {
        let holds = |[left, top, width, height]: [i32; 4]| {
            (left..left + width).contains(&self.pointer[0]) && (top..top + height).contains(&self.pointer[1])
        };
        (0..BUTTONS).find(|&number| self.page == Page::Menu && self.leaving.is_none() && holds(button(number)))
    }

    fn choose(&mut self, number: usize) {
        self.cues.extend((std::mem::replace(&mut self.chosen, number) != number).then_some(Cue::Choice));
    }

    fn press(&mut self, number: usize) {
        self.chosen = number;
        self.dissolve_to(
            number.checked_sub(DEMOS.len()).map_or(Page::Scene(number), |other| [Page::Credits, Page::Gone][other]),
        );
    }

    fn dissolve_to(&mut self, page: Page) {
        self.leaving = Some((page, 0.0));
        self.cues.push(Cue::Dissolve);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_keyboard_goes_everywhere_and_escape_goes_back() {
        let mut front = Front::default();
        let pages =
            [Key::Unknown, Key::Unknown, Key::Up, Key::Up, Key::Enter, Key::Escape, Key::Character('3')].map(|key| {
                front.handle(&Event::Pressed(key));
                (0..10).for_each(|_| front.advance(0.1));
                front.page
            });
        assert_eq!(pages, [Page::Title, Page::Menu, Page::Menu, Page::Menu, Page::Credits, Page::Menu, Page::Scene(2)]);
    }
}
