//! Which page the show is on, and how time and the user move it to another. It draws nothing.

use glam::IVec2;
use rastrum::game::{Button, Event, Key};

use super::menu::{BUTTON_COUNT, CREDITS_BUTTON, QUIT_BUTTON, button_rect};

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
    /// The viewer, on the built-in scene with this index.
    Scene(usize),
    Quit,
}

/// Something that calls for a sound effect.
#[derive(Clone, Copy)]
pub enum Cue {
    Select,
    Dissolve,
}

/// A page's exit, in which its pixels turn black at random.
#[derive(Clone, Copy)]
struct Dissolve {
    next_page: Page,
    /// From 0 to 1.
    progress: f64,
}

#[derive(Default)]
pub struct State {
    pub page: Page,
    /// The seconds since the page began.
    pub page_seconds: f64,
    /// The seconds since the show began.
    pub clock: f64,
    /// The menu's highlighted button.
    pub selected: usize,
    /// The effects that are waiting to be played.
    pub cues: Vec<Cue>,
    dissolve: Option<Dissolve>,
    /// In the canvas's pixels.
    pointer: IVec2,
}

impl State {
    /// Changes the page at once.
    pub fn turn_to(&mut self, page: Page) {
        self.page = page;
        self.page_seconds = 0.0;
        self.dissolve = None;
    }

    /// The fraction of the page that has dissolved.
    pub fn dissolved(&self) -> f64 {
        self.dissolve.map_or(0.0, |dissolve| dissolve.progress)
    }

    pub fn advance(&mut self, seconds: f64) {
        self.page_seconds += seconds;
        self.clock += seconds;
        match self.dissolve {
            Some(Dissolve { next_page, progress: 1.0.. }) => self.turn_to(next_page),
            Some(ref mut dissolve) => dissolve.progress += seconds / DISSOLVE_SECONDS,
            None if self.page == Page::Intro && self.page_seconds > INTRO_SECONDS => self.turn_to(Page::Title),
            None if self.page == Page::Title && self.page_seconds > TITLE_SECONDS => self.dissolve_to(Page::Menu),
            None => {}
        }
    }

    /// Moves the pointer to a pixel of the canvas, and selects any button there.
    pub fn point_at(&mut self, pointer: IVec2) {
        self.pointer = pointer;
        if let Some(button) = self.button_under_pointer() {
            self.select(button);
        }
    }

    /// Acts on a key or a click. A click is like Enter, except beside the menu's buttons.
    pub fn handle(&mut self, event: &Event) {
        match *event {
            Event::Pressed(key) => self.press_key(key),
            Event::Button(Button::Left, true) if self.page != Page::Menu => self.press_key(Key::Enter),
            Event::Button(Button::Left, true) if let Some(button) = self.button_under_pointer() => {
                self.select(button);
                self.press_key(Key::Enter);
            }
            _ => {}
        }
    }

    fn press_key(&mut self, key: Key) {
        // Any key cuts a dissolve short.
        if let Some(dissolve) = self.dissolve {
            self.turn_to(dissolve.next_page);
            return;
        }
        match self.page {
            Page::Intro => self.turn_to(Page::Title),
            Page::Title | Page::Credits => self.dissolve_to(Page::Menu),
            Page::Menu => self.press_menu_key(key),
            Page::Scene(_) | Page::Quit => {}
        }
    }

    fn press_menu_key(&mut self, key: Key) {
        match key {
            Key::Escape | Key::Character('q') => self.dissolve_to(Page::Quit),
            Key::Up | Key::Left => self.select((self.selected + BUTTON_COUNT - 1) % BUTTON_COUNT),
            Key::Down | Key::Right | Key::Tab => self.select((self.selected + 1) % BUTTON_COUNT),
            Key::Enter | Key::Character(' ') => self.activate(self.selected),
            Key::Character(digit @ '1'..='6') => self.activate(digit as usize - '1' as usize),
            _ => {}
        }
    }

    fn button_under_pointer(&self) -> Option<usize> {
        if self.page != Page::Menu || self.dissolve.is_some() {
            return None;
        }
        (0..BUTTON_COUNT).find(|&button| button_rect(button).contains(self.pointer))
    }

    fn select(&mut self, button: usize) {
        if self.selected != button {
            self.selected = button;
            self.cues.push(Cue::Select);
        }
    }

    fn activate(&mut self, button: usize) {
        self.selected = button;
        self.dissolve_to(match button {
            CREDITS_BUTTON => Page::Credits,
            QUIT_BUTTON => Page::Quit,
            scene => Page::Scene(scene),
        });
    }

    fn dissolve_to(&mut self, next_page: Page) {
        self.dissolve = Some(Dissolve { next_page, progress: 0.0 });
        self.cues.push(Cue::Dissolve);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_keyboard_goes_everywhere_and_escape_goes_back() {
        let steps = [
            (Key::Unknown, Page::Title),
            (Key::Unknown, Page::Menu),
            (Key::Up, Page::Menu),
            (Key::Up, Page::Menu),
            (Key::Enter, Page::Credits),
            (Key::Escape, Page::Menu),
            (Key::Character('3'), Page::Scene(2)),
        ];
        let mut state = State::default();
        for (key, page) in steps {
            state.handle(&Event::Pressed(key));
            for _ in 0..10 {
                state.advance(0.1);
            }
            assert_eq!(state.page, page, "after {key:?}");
        }
    }
}
