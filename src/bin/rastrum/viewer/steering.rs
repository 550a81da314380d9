//! Turns held keys, drags and the wheel into requests to move the camera.

use glam::{DVec2, DVec3};
use rastrum_platform::display::{Button, Held, Key};

/// Radians a second, while a key is held.
const KEY_TURN_RATE: f64 = 1.4;
/// Radians for a drag of the picture's height.
const DRAG_TURN: f64 = std::f64::consts::PI;
/// Heights of the picture a second, while a key is held.
const KEY_PAN_RATE: f64 = 0.5;
/// Notches of the wheel a second, while a key is held.
const KEY_ZOOM_RATE: f64 = 8.0;
/// The speed, in paces a second, that the throttle gains in a second.
pub const ACCELERATION: f64 = 0.5;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mode {
    /// The eye circles a target.
    Orbit,
    /// The eye goes where it looks.
    Fly,
}

/// What the user asks of the camera in one moment. A **pace** is the distance flown in a second with a key held.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Steering {
    /// Radians to the right.
    pub yaw: f64,
    /// Radians upwards.
    pub pitch: f64,
    /// The scene's motion to the right and upwards, in heights of the picture.
    pub pan: DVec2,
    /// In notches of the wheel.
    pub zoom: f64,
    /// The eye's motion to the right, upwards and ahead, in paces.
    pub step: DVec3,
    /// The change of speed, in paces a second.
    pub throttle: f64,
}

impl Steering {
    /// The effect of keys that have been held for `seconds`.
    pub fn from_keys(held: &Held, mode: Mode, seconds: f64) -> Self {
        let axis = |negative, positive| held.axis(Key::Character(negative), Key::Character(positive)) * seconds;
        let yaw = held.axis(Key::Left, Key::Right) * KEY_TURN_RATE * seconds;
        // Up dives, as a stick pushed forward does; in orbit that lifts the eye, and the view tips down likewise.
        let pitch = held.axis(Key::Up, Key::Down) * KEY_TURN_RATE * seconds;
        // `=` is `+` without Shift.
        let plus_minus = axis('-', '+') + f64::from(held.key(Key::Character('='))) * seconds;
        let step = DVec3::new(axis('a', 'd'), axis('f', 'r'), axis('s', 'w'));
        match mode {
            Mode::Orbit => {
                let pan = -step.truncate() * KEY_PAN_RATE;
                let zoom = (plus_minus + step.z) * KEY_ZOOM_RATE;
                Self { yaw, pitch, pan, zoom, ..Self::default() }
            }
            Mode::Fly => {
                let throttle = (plus_minus + held.axis(Key::LeftShift, Key::LeftControl) * seconds) * ACCELERATION;
                Self { yaw, pitch, step, throttle, ..Self::default() }
            }
        }
    }

    /// The effect of a `motion` of the pointer to the right and down, in heights of the picture.
    pub fn from_drag(held: &Held, motion: DVec2) -> Self {
        let is_shifted = held.key(Key::LeftShift) || held.key(Key::RightShift);
        if held.button(Button::Middle) || held.button(Button::Right) || (held.button(Button::Left) && is_shifted) {
            Self { pan: DVec2::new(motion.x, -motion.y), ..Self::default() }
        } else if held.button(Button::Left) {
            Self { yaw: motion.x * DRAG_TURN, pitch: -motion.y * DRAG_TURN, ..Self::default() }
        } else {
            Self::default()
        }
    }

    pub fn from_wheel(notches: f64) -> Self {
        Self { zoom: notches, ..Self::default() }
    }

    pub fn is_idle(&self) -> bool {
        *self == Self::default()
    }
}
