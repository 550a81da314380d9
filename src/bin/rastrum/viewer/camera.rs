//! The camera that the user steers, in orbit or in flight.

use glam::{DQuat, DVec3, EulerRot};
use rastrum::{Settings, Viewpoint};

use super::steering::{Mode, Steering};

/// In radians, short of the vertical, where left and right would swap.
const MAX_PITCH: f64 = 1.56;
/// The factor by which a notch of the wheel changes the distance or the pace.
const ZOOM_PER_NOTCH: f64 = 1.15;
/// The bounds of an orbit's radius, in paces, which keep the eye and the target apart.
const MIN_DISTANCE: f64 = 1e-4;
const MAX_DISTANCE: f64 = 1e5;
/// In paces a second.
const MAX_SPEED: f64 = 4.0;
/// The fraction of its roll that a flying camera keeps after a second, as it levels out.
const ROLL_DECAY: f64 = 0.05;
/// The near plane's distance, as a fraction of the pace or of the target's distance, whichever is less.
const NEAR_FRACTION: f64 = 1e-3;

#[derive(Clone, Debug)]
pub struct Camera {
    eye: DVec3,
    /// Radians to the right of -z.
    yaw: f64,
    /// Radians above the horizon.
    pitch: f64,
    /// The distance from the eye to the target.
    distance: f64,
    /// In degrees.
    roll: f64,
    /// The vertical field of view, in degrees.
    fov: f64,
    /// The distance flown in a second with a key held.
    pace: f64,
    /// The speed that the throttle keeps up, in paces a second.
    speed: f64,
}

impl Camera {
    pub fn new(viewpoint: Viewpoint, pace: f64) -> Self {
        let eye = DVec3::from(viewpoint.eye);
        let to_target = DVec3::from(viewpoint.target) - eye;
        Self {
            eye,
            yaw: libm::atan2(to_target.x, -to_target.z),
            pitch: libm::atan2(to_target.y, libm::hypot(to_target.x, to_target.z)),
            distance: to_target.length(),
            roll: viewpoint.roll,
            fov: viewpoint.fov,
            pace,
            speed: 0.0,
        }
    }

    /// Sets the camera of `settings`, but not its near plane.
    pub fn apply(&self, settings: Settings) -> Settings {
        settings.eye(self.eye.into()).target(self.target().into()).roll(self.roll).fov(self.fov)
    }

    /// A distance for the near plane that suits how close the camera can come to things.
    pub fn near(&self) -> f64 {
        self.distance.min(self.pace) * NEAR_FRACTION
    }

    /// Whether the camera moves on with no key held.
    pub fn is_coasting(&self) -> bool {
        self.speed > 0.0
    }

    /// Moves on by `seconds`. `travel(from, to)` is where a flight ends, given the obstacles on its path.
    pub fn steer(&mut self, mode: Mode, steering: &Steering, seconds: f64, travel: impl Fn(DVec3, DVec3) -> DVec3) {
        let target = self.target();
        self.yaw += steering.yaw;
        self.pitch = (self.pitch + steering.pitch).clamp(-MAX_PITCH, MAX_PITCH);
        let view_height = 2.0 * self.distance * libm::tan(self.fov.to_radians() / 2.0);
        let pan = self.rotation() * (-steering.pan).extend(0.0) * view_height;
        let zoom = libm::pow(ZOOM_PER_NOTCH, steering.zoom);
        match mode {
            Mode::Orbit => {
                self.distance = (self.distance / zoom).clamp(self.pace * MIN_DISTANCE, self.pace * MAX_DISTANCE);
                self.eye = target + pan + self.rotation() * DVec3::Z * self.distance;
                self.speed = 0.0;
            }
            Mode::Fly => {
                self.pace *= zoom;
                self.roll *= libm::pow(ROLL_DECAY, seconds);
                self.speed = (self.speed + steering.throttle).clamp(0.0, MAX_SPEED);
                let ahead = steering.step.z + self.speed * seconds;
                let step = steering.step.with_z(-ahead);
                let wanted = self.eye + pan + self.rotation() * step * self.pace;
                let reached = travel(self.eye, wanted);
                let is_blocked = reached == self.eye && wanted != self.eye;
                if is_blocked {
                    self.speed = 0.0;
                }
                self.eye = reached;
            }
        }
    }

    /// Rotates from view space, which looks along -z, to world space, leaving out the roll.
    fn rotation(&self) -> DQuat {
        DQuat::from_euler(EulerRot::YXZ, -self.yaw, self.pitch, 0.0)
    }

    fn target(&self) -> DVec3 {
        self.eye - self.rotation() * DVec3::Z * self.distance
    }
}

#[cfg(test)]
mod tests {
    use glam::DVec2;
    use rastrum_platform::display::{Button, Event, Held, Key};

    use super::*;
    use crate::viewer::steering::ACCELERATION;

    /// Ten units from the origin along z, looking at it.
    fn facing_origin() -> Camera {
        let eye = DVec3::Z * 10.0;
        Camera { eye, yaw: 0.0, pitch: 0.0, distance: 10.0, roll: 0.0, fov: 90.0, pace: 2.0, speed: 0.0 }
    }

    fn holding(events: impl IntoIterator<Item = Event>) -> Held {
        let mut held = Held::default();
        for event in events {
            held.update(&event);
        }
        held
    }

    /// The camera after `keys` have been held for a second, in so many `frames`.
    fn after_holding(mode: Mode, keys: &[Key], frames: u32) -> Camera {
        let mut camera = facing_origin();
        let seconds = 1.0 / f64::from(frames);
        let held = holding(keys.iter().copied().map(Event::Pressed));
        for _ in 0..frames {
            camera.steer(mode, &Steering::from_keys(&held, mode, seconds), seconds, |_, to| to);
        }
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

        let mut camera = facing_origin();
        let held = holding([Event::Pressed(Key::LeftShift), Event::Button(Button::Left, true)]);
        camera.steer(Mode::Orbit, &Steering::from_drag(&held, DVec2::new(0.5, 0.0)), 0.0, |_, to| to);
        assert!(camera.target().abs_diff_eq(DVec3::NEG_X * 10.0, 1e-9), "{camera:?}");
    }

    #[test]
    fn an_obstacle_closes_the_throttle() {
        let mut camera = Camera { speed: 1.0, ..facing_origin() };
        camera.steer(Mode::Fly, &Steering::default(), 0.1, |from, _| from);
        assert_eq!((camera.eye.z, camera.speed), (10.0, 0.0));
    }
}
