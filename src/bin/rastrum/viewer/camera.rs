//! The camera that the user steers, and the two ways of steering it.

use glam::{DQuat, DVec3, EulerRot};
use rastrum::{Settings, Viewpoint};
use rastrum_platform::display::{Button, Held, Key};

/// Radians a second, while a key is held.
const TURN_RATE: f64 = 1.4;
/// Radians for a drag of the picture's height.
const DRAG_TURN: f64 = std::f64::consts::PI;
/// Short of the vertical, where left and right would swap.
const STEEPEST: f64 = 1.56;
/// How much a notch of the wheel changes the distance or the pace.
const NOTCH: f64 = 1.15;
const NOTCHES_A_SECOND: f64 = 8.0;
/// Paces a second that the throttle gains in a second, and the most that it gives.
const ACCELERATION: f64 = 0.5;
const TOP_SPEED: f64 = 4.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mode {
    /// The eye circles a target.
    Orbit,
    /// The eye goes where it looks.
    Fly,
}

/// What the user asks of the camera for a moment. Turns are to the right and upwards.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Steering {
    /// In radians.
    turn: [f64; 2],
    /// To the right and upwards, in heights of the picture.
    pan: [f64; 2],
    /// In notches of the wheel.
    zoom: f64,
    /// To the right, upwards and ahead, in paces.
    step: DVec3,
    /// In paces a second.
    throttle: f64,
}

impl Steering {
    /// From keys that have been held for `seconds`.
    pub fn from_keys(held: &Held, mode: Mode, seconds: f64) -> Self {
        let axis = |less, more| held.axis(Key::Character(less), Key::Character(more)) * seconds;
        // Up dives, as a stick pushed forward does; in orbit that lifts the eye, and the view tips down likewise.
        let turn =
            [held.axis(Key::Left, Key::Right), held.axis(Key::Up, Key::Down)].map(|way| way * TURN_RATE * seconds);
        let more = axis('-', '+') + f64::from(held.key(Key::Character('='))) * seconds;
        let step = DVec3::new(axis('a', 'd'), axis('f', 'r'), axis('s', 'w'));
        match mode {
            Mode::Orbit => {
                let zoom = (more + step.z) * NOTCHES_A_SECOND;
                Self { turn, pan: [-step.x / 2.0, -step.y / 2.0], zoom, ..Self::default() }
            }
            Mode::Fly => {
                let throttle = (more + held.axis(Key::LeftShift, Key::LeftControl) * seconds) * ACCELERATION;
                Self { turn, step, throttle, ..Self::default() }
            }
        }
    }

    /// From a motion of the pointer to the right and down, in heights of the picture.
    pub fn from_drag(held: &Held, [x, y]: [f64; 2]) -> Self {
        let is_shifted = held.key(Key::LeftShift) || held.key(Key::RightShift);
        if held.button(Button::Middle) || held.button(Button::Right) || (held.button(Button::Left) && is_shifted) {
            Self { pan: [x, -y], ..Self::default() }
        } else if held.button(Button::Left) {
            Self { turn: [x * DRAG_TURN, -y * DRAG_TURN], ..Self::default() }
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

#[derive(Clone, Debug)]
pub struct Camera {
    pub eye: DVec3,
    /// Radians to the right of -z, and above the horizon.
    heading: [f64; 2],
    /// From the eye to the target.
    distance: f64,
    /// In degrees, as is `fov`.
    roll: f64,
    fov: f64,
    /// The distance flown in a second with a key held.
    pace: f64,
    /// In paces a second.
    pub speed: f64,
}

impl Camera {
    pub fn new(Viewpoint { eye, target, roll, fov, .. }: Viewpoint, pace: f64) -> Self {
        let (eye, sight) = (DVec3::from(eye), DVec3::from(target) - DVec3::from(eye));
        let heading = [sight.x.atan2(-sight.z), sight.y.atan2(sight.x.hypot(sight.z))];
        Self { eye, heading, distance: sight.length(), roll, fov, pace, speed: 0.0 }
    }

    /// `settings` with this camera.
    pub fn apply(&self, settings: Settings, keeps_near: bool) -> Settings {
        let settings = settings.eye(self.eye.into()).target(self.target().into()).roll(self.roll).fov(self.fov);
        if keeps_near { settings } else { settings.near(self.distance.min(self.pace) * 1e-3) }
    }

    /// Moves on by `seconds`. `travel` tells where a flight from one point towards another ends.
    pub fn steer(&mut self, mode: Mode, steering: &Steering, seconds: f64, travel: impl Fn(DVec3, DVec3) -> DVec3) {
        let target = self.target();
        self.heading =
            [self.heading[0] + steering.turn[0], (self.heading[1] + steering.turn[1]).clamp(-STEEPEST, STEEPEST)];
        let height = 2.0 * self.distance * (self.fov.to_radians() / 2.0).tan();
        let pan = self.rotation() * DVec3::new(-steering.pan[0], -steering.pan[1], 0.0) * height;
        let zoom = NOTCH.powf(steering.zoom);
        match mode {
            Mode::Orbit => {
                // Bounded, so that the eye and the target stay apart.
                self.distance = (self.distance / zoom).clamp(self.pace * 1e-4, self.pace * 1e5);
                self.eye = target + pan + self.rotation() * DVec3::Z * self.distance;
                self.speed = 0.0;
            }
            Mode::Fly => {
                self.pace *= zoom;
                self.roll *= 0.05_f64.powf(seconds);
                self.speed = (self.speed + steering.throttle).clamp(0.0, TOP_SPEED);
                let step = steering.step * DVec3::new(1.0, 1.0, -1.0) - DVec3::Z * self.speed * seconds;
                let wanted = self.eye + pan + self.rotation() * step * self.pace;
                let reached = travel(self.eye, wanted);
                if reached == self.eye && wanted != self.eye {
                    self.speed = 0.0;
                }
                self.eye = reached;
            }
        }
    }

    fn rotation(&self) -> DQuat {
        DQuat::from_euler(EulerRot::YXZ, -self.heading[0], self.heading[1], 0.0)
    }

    fn target(&self) -> DVec3 {
        self.eye - self.rotation() * DVec3::Z * self.distance
    }
}

#[cfg(test)]
mod tests {
    use rastrum_platform::display::Event;

    use super::*;

    /// Ten units from the origin along z, looking at it.
    fn camera() -> Camera {
        Camera { eye: DVec3::Z * 10.0, heading: [0.0; 2], distance: 10.0, roll: 0.0, fov: 90.0, pace: 2.0, speed: 0.0 }
    }

    fn holding(events: &[Event]) -> Held {
        let mut held = Held::default();
        events.iter().for_each(|event| _ = held.update(event));
        held
    }

    fn after_holding(mode: Mode, keys: &[Key], frames: u32) -> Camera {
        let (mut camera, seconds) = (camera(), 1.0 / f64::from(frames));
        let held = holding(&keys.iter().copied().map(Event::Pressed).collect::<Vec<_>>());
        (0..frames).for_each(|_| camera.steer(mode, &Steering::from_keys(&held, mode, seconds), seconds, |_, to| to));
        camera
    }

    #[test]
    fn held_keys_act_together_and_by_time_not_frames() {
        for frames in [1, 7, 200] {
            let camera = after_holding(Mode::Fly, &['w', 'd'].map(Key::Character), frames);
            assert!(camera.eye.abs_diff_eq(DVec3::new(2.0, 0.0, 8.0), 1e-9), "{camera:?}");
        }
    }

    #[test]
    fn up_dives_right_turns_right_and_control_speeds_up() {
        let camera = after_holding(Mode::Fly, &[Key::Up, Key::Right, Key::LeftControl], 50);
        assert!(camera.eye.y < 0.0 && camera.eye.x > 0.0 && (camera.speed - ACCELERATION).abs() < 1e-9, "{camera:?}");
        assert_eq!(after_holding(Mode::Fly, &[Key::LeftShift], 50).speed, 0.0);
    }

    #[test]
    fn orbiting_keeps_the_target_and_panning_follows_the_pointer() {
        let camera = after_holding(Mode::Orbit, &[Key::Right, Key::Character('+')], 10);
        assert!(camera.target().length() < 1e-9 && camera.eye.x < 0.0 && camera.distance < 10.0, "{camera:?}");

        let mut camera = self::camera();
        let held = holding(&[Event::Pressed(Key::LeftShift), Event::Button(Button::Left, true)]);
        camera.steer(Mode::Orbit, &Steering::from_drag(&held, [0.5, 0.0]), 0.0, |_, to| to);
        assert!(camera.target().abs_diff_eq(DVec3::NEG_X * 10.0, 1e-9), "{camera:?}");
    }

    #[test]
    fn an_obstacle_closes_the_throttle() {
        let mut camera = Camera { speed: 1.0, ..camera() };
        camera.steer(Mode::Fly, &Steering::default(), 0.1, |from, _| from);
        assert_eq!((camera.eye.z, camera.speed), (10.0, 0.0));
    }
}
