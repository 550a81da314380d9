//! Translates winit's key events into ours.

use std::collections::HashMap;

use winit::event::KeyEvent;
use winit::keyboard::{Key as LogicalKey, KeyCode, KeyLocation, NamedKey, PhysicalKey};

use crate::display::input::{Event, Key};

const NUMBER_PAD: [KeyCode; 10] = [
    KeyCode::Numpad0,
    KeyCode::Numpad1,
    KeyCode::Numpad2,
    KeyCode::Numpad3,
    KeyCode::Numpad4,
    KeyCode::Numpad5,
    KeyCode::Numpad6,
    KeyCode::Numpad7,
    KeyCode::Numpad8,
    KeyCode::Numpad9,
];

/// Pairs each release with its press, since Shift may change what a key means while it is down.
#[derive(Default)]
pub struct Keyboard {
    /// What each key that is down meant when it was pressed.
    pressed_as: HashMap<PhysicalKey, Key>,
}

impl Keyboard {
    pub fn translate(&mut self, event: &KeyEvent) -> Event {
        let key = translate_key(event);
        if event.state.is_pressed() {
            self.pressed_as.insert(event.physical_key, key);
            Event::Pressed(key)
        } else {
            Event::Released(self.pressed_as.remove(&event.physical_key).unwrap_or(key))
        }
    }
}

fn translate_key(event: &KeyEvent) -> Key {
    // The number pad gives digits whatever Num Lock says.
    for (code, digit) in NUMBER_PAD.into_iter().zip('0'..) {
        if event.physical_key == code {
            return Key::Character(digit);
        }
    }
    match &event.logical_key {
        LogicalKey::Character(text) => match text.chars().next() {
            Some(character) => character.into(),
            None => Key::Unknown,
        },
        LogicalKey::Named(name) => translate_named_key(*name, event.location),
        _ => Key::Unknown,
    }
}

fn translate_named_key(name: NamedKey, location: KeyLocation) -> Key {
    let is_right = location == KeyLocation::Right;
    match name {
        NamedKey::Space => Key::Character(' '),
        NamedKey::ArrowLeft => Key::Left,
        NamedKey::ArrowRight => Key::Right,
        NamedKey::ArrowUp => Key::Up,
        NamedKey::ArrowDown => Key::Down,
        NamedKey::PageUp => Key::PageUp,
        NamedKey::PageDown => Key::PageDown,
        NamedKey::Enter => Key::Enter,
        NamedKey::Tab => Key::Tab,
        NamedKey::Escape => Key::Escape,
        NamedKey::Backspace => Key::Backspace,
        NamedKey::Control if is_right => Key::RightControl,
        NamedKey::Control => Key::LeftControl,
        NamedKey::Shift if is_right => Key::RightShift,
        NamedKey::Shift => Key::LeftShift,
        _ => Key::Unknown,
    }
}
