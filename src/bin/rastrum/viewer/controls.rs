//! What the user has chosen and where they have gone: all of the viewer that needs no display.

use rastrum::{Look, Model, Settings, Shading};
use rastrum_platform::display::{Event, Held, Key};

use super::camera::{Camera, Mode, Steering};
use super::joypad::{Joypad, RENDERERS};
use super::keys::{self, Command};
use crate::flags::Drawing;

/// How many times as fast as it plays an animation is scrubbed.
const SCRUB_RATE: f64 = 4.0;

pub struct Controls {
    /// From the command line.
    given: Settings,
    keeps_near: bool,
    held: Held,
    pub mode: Mode,
    /// Until the user steers, the file or the framing has the camera.
    camera: Option<Camera>,
    /// The name of the file's camera that is followed until then.
    followed: Option<String>,
    /// In seconds.
    time: f64,
    is_playing: bool,
    /// While there is one, it steers instead.
    joypad: Option<Joypad>,
    has_obstacles: bool,
    look: Option<Look>,
    shading: Option<Shading>,
    textures: Option<bool>,
    wants_native: bool,
    /// The display's.
    pub size: [u32; 2],
    /// Whether the picture is out of date.
    pub has_changed: bool,
}

impl Controls {
    pub fn new(drawing: &Drawing, given: Settings, model: &Model) -> Self {
        let mut controls = Self {
            given,
            keeps_near: drawing.near.is_some(),
            held: Held::default(),
            mode: Mode::Orbit,
            camera: None,
            followed: None,
            time: 0.0,
            is_playing: false,
            joypad: None,
            has_obstacles: true,
            look: drawing.look,
            shading: drawing.shading,
            textures: drawing.textures,
            wants_native: drawing.native,
            size: [1; 2],
            has_changed: true,
        };
        controls.start(model);
        (controls.followed, controls.time) = (drawing.camera.clone(), drawing.time.unwrap_or(0.0));
        controls.is_playing &= drawing.time.is_none();
        controls
    }

    /// Goes to the start of a model that has just been opened.
    pub fn start(&mut self, model: &Model) {
        self.mode = if model.is_world() { Mode::Fly } else { Mode::Orbit };
        (self.camera, self.has_changed) = (None, true);
        (self.followed, self.time, self.is_playing) = (None, 0.0, model.duration() > 0.0);
        self.joypad = self.joypad.take().and_then(|_| self.new_joypad(model));
    }

    pub fn look(&self, model: &Model) -> Look {
        self.look.unwrap_or(model.look())
    }

    pub fn is_native(&self, model: &Model) -> bool {
        self.wants_native && self.look(model).native_size().is_some()
    }

    pub fn settings(&self, model: &Model) -> Settings {
        let settings = self.given.clone().size(self.size[0], self.size[1]).look(self.look(model)).time(self.time);
        // A file that has been read again may have lost the camera.
        let followed = model.cameras().find(|&name| Some(name) == self.followed.as_deref());
        let settings = followed.into_iter().fold(settings, Settings::camera);
        let settings = self.shading.into_iter().fold(settings.native(self.is_native(model)), Settings::shading);
        let settings = self.textures.into_iter().fold(settings, Settings::textures);
        if let Some(joypad) = &self.joypad {
            return joypad.apply(settings);
        }
        self.camera.iter().fold(settings, |settings, camera| camera.apply(settings, self.keeps_near))
    }

    /// The look, the shading and the mode, in words.
    pub fn describe(&self, model: &Model) -> String {
        let mode = match self.mode {
            _ if self.joypad.is_some() => "joypad",
            Mode::Orbit => "orbit",
            Mode::Fly if self.has_obstacles => "fly",
            Mode::Fly => "fly through",
        };
        let shading = self.renderer(model).map(|at| RENDERERS[at].0).or(self.shading.map(Shading::name));
        let words = [Some(self.look(model).name()), self.is_native(model).then_some("native"), shading];
        let clock = if model.duration() > 0.0 {
            format!("  {:.1}/{:.1} s", self.time, model.duration())
        } else {
            String::new()
        };
        format!("{}  {mode}{clock}", words.into_iter().flatten().collect::<Vec<_>>().join(" "))
    }

    pub fn help(&self) -> Vec<String> {
        keys::help(match self.mode {
            _ if self.joypad.is_some() => keys::JOYPAD,
            Mode::Fly => keys::FLYING,
            Mode::Orbit => keys::ORBITING,
        })
    }

    /// Whether the picture changes as time passes.
    pub fn is_moving(&self) -> bool {
        self.is_steering() || self.time_rate() != 0.0
    }

    fn is_steering(&self) -> bool {
        if self.joypad.is_some() {
            return Joypad::steps(&self.held) != [glam::DVec3::ZERO; 2];
        }
        self.camera.as_ref().is_some_and(|camera| camera.speed > 0.0)
            || !Steering::from_keys(&self.held, self.mode, 1.0).is_idle()
    }

    fn time_rate(&self) -> f64 {
        let scrub = self.held.axis(Key::Character(','), Key::Character('.'));
        if scrub == 0.0 { self.is_playing.into() } else { scrub * SCRUB_RATE }
    }

    pub fn advance(&mut self, model: &Model, seconds: f64) {
        if self.time_rate() != 0.0 {
            let time = self.time + self.time_rate() * seconds;
            // Tracks that only loop have no end.
            self.time = if model.duration() > 0.0 { time.rem_euclid(model.duration()) } else { time };
            self.has_changed = true;
        }
        if self.is_steering() {
            self.steer(model, &Steering::from_keys(&self.held, self.mode, seconds), seconds);
        }
    }

    /// Acts on an event, and gives back its command if that is for the viewer to carry out.
    pub fn handle(&mut self, model: &Model, event: &Event) -> Option<Command> {
        let moved = self.held.update(event).map(|pixels| pixels / f64::from(self.size[1]));
        let steering = match *event {
            // That is a button of the joypad.
            Event::Pressed(Key::Character('c')) if self.joypad.is_some() => return None,
            Event::Pressed(key) => return self.obey(model, keys::command(key)?),
            Event::Wheel(notches) => Steering::from_wheel(notches),
            _ => Steering::from_drag(&self.held, moved),
        };
        if !steering.is_idle() {
            self.steer(model, &steering, 0.0);
        }
        None
    }

    fn obey(&mut self, model: &Model, command: Command) -> Option<Command> {
        self.has_changed = true;
        match command {
            Command::Reset => {
                self.camera = None;
                self.joypad = self.joypad.take().and_then(|_| self.new_joypad(model));
            }
            Command::Mode if self.joypad.take().is_some() => self.mode = Mode::Orbit,
            Command::Mode if self.mode == Mode::Fly && self.look(model) == Look::Jaguar => {
                self.joypad = self.new_joypad(model)
            }
            Command::Mode => self.mode = if self.mode == Mode::Fly { Mode::Orbit } else { Mode::Fly },
            Command::Play => self.is_playing ^= true,
            Command::Camera if self.camera.take().is_some() => {}
            Command::Camera => {
                let cameras: Vec<_> = model.cameras().collect();
                self.followed =
                    after(&cameras, self.followed.as_deref().or(cameras.first().copied())).map(String::from);
            }
            Command::Collisions => self.has_obstacles ^= true,
            Command::Look => self.look = after(Look::ALL, Some(self.look(model))).or(Some(Look::ALL[0])),
            Command::Shading(places) => self.step_shading(model, places),
            Command::Native => self.wants_native ^= true,
            _ => return Some(command),
        }
        None
    }

    /// Has the controls of the Jaguar's demo steer.
    pub fn take_joypad(&mut self, model: &Model) {
        self.joypad = self.new_joypad(model);
    }

    fn new_joypad(&self, model: &Model) -> Option<Joypad> {
        model.viewpoint(&self.settings(model)).ok().map(Joypad::new)
    }

    /// In the Jaguar's look, which of its renderers draws.
    fn renderer(&self, model: &Model) -> Option<usize> {
        let is_chosen = |&(_, shading, textures): &(_, Shading, bool)| {
            if textures { Some(shading) == self.shading } else { self.textures == Some(false) }
        };
        (self.look(model) == Look::Jaguar).then(|| {
            RENDERERS
                .iter()
                .position(is_chosen)
                .unwrap_or(model.jaguar_renderer_at(self.shading.map_or(self.time, |_| 0.0)))
        })
    }

    fn step_shading(&mut self, model: &Model, places: isize) {
        let stepped = |at: usize, count: usize| (at as isize + places).rem_euclid(count as isize) as usize;
        if let Some(present) = self.renderer(model) {
            let (_, shading, textures) = RENDERERS[stepped(present, RENDERERS.len())];
            (self.shading, self.textures) = (Some(shading), Some(textures));
        } else {
            // The place after the last is the look's own.
            let present =
                Shading::ALL.iter().position(|&shading| Some(shading) == self.shading).unwrap_or(Shading::ALL.len());
            self.shading = Shading::ALL.get(stepped(present, Shading::ALL.len() + 1)).copied();
        }
    }

    fn steer(&mut self, model: &Model, steering: &Steering, seconds: f64) {
        self.has_changed = true;
        if let Some(joypad) = &mut self.joypad {
            return joypad.advance(&self.held, seconds);
        }
        let settings = self.settings(model);
        self.camera = self.camera.take().or_else(|| Some(Camera::new(model.viewpoint(&settings).ok()?, model.pace())));
        if let Some(camera) = &mut self.camera {
            camera.steer(self.mode, steering, seconds, |from, to| {
                if self.has_obstacles { model.travel(from.into(), to.into(), self.time).into() } else { to }
            });
        }
    }
}

/// The next of `all`: its first after none, and none after its last.
fn after<T: Copy + PartialEq>(all: &[T], present: Option<T>) -> Option<T> {
    all.get(all.iter().position(|&item| Some(item) == present).map_or(0, |at| at + 1)).copied()
}

#[cfg(test)]
mod tests {
    use clap::Parser;

    use super::*;

    #[derive(Parser)]
    struct Flags {
        #[command(flatten)]
        drawing: Drawing,
    }

    /// A wall, whose bounding sphere reaches 5 units from the origin, and a start 20 units before it.
    fn world() -> (Model, Controls) {
        let text = b"polyobj 4 0x11FF -3,-4,0 -3,4,0 3,4,0 3,-4,0\nstart 0,0,-20";
        let model = Model::options().from_memory("a.wld", text, &[]).unwrap();
        let controls = Controls::new(&Flags::parse_from([""]).drawing, Settings::new(), &model);
        (model, controls)
    }

    fn press(controls: &mut Controls, model: &Model, letter: char) -> Option<Command> {
        controls.handle(model, &Event::Pressed(Key::Character(letter)))
    }

    #[test]
    fn objects_stop_the_flyer_until_a_key_says_otherwise_and_enter_resets() {
        let (model, mut controls) = world();
        let depth = |controls: &Controls| model.viewpoint(&controls.settings(&model)).unwrap().eye[2];
        assert_eq!((controls.mode, controls.is_moving()), (Mode::Fly, false));
        press(&mut controls, &model, 'w');
        (0..100).for_each(|_| controls.advance(&model, 1.0));
        assert!((depth(&controls) - 5.0).abs() < 1e-3);
        press(&mut controls, &model, 'c');
        controls.advance(&model, 16.0);
        assert!((depth(&controls) + 5.0).abs() < 1e-3);

        controls.handle(&model, &Event::FocusLost);
        controls.handle(&model, &Event::Pressed(Key::Enter));
        assert_eq!((depth(&controls), controls.is_moving()), (20.0, false));
    }

    #[test]
    fn time_plays_pauses_and_scrubs() {
        let (model, mut controls) = world();
        press(&mut controls, &model, ' ');
        controls.advance(&model, 2.0);
        press(&mut controls, &model, ' ');
        controls.advance(&model, 2.0);
        press(&mut controls, &model, ',');
        controls.advance(&model, 0.125);
        assert_eq!((controls.time, controls.camera.is_none()), (1.5, true));
    }

    #[test]
    fn the_jaguars_look_has_its_renderers_and_its_joypad() {
        let (model, mut controls) = world();
        controls.look = Some(Look::Jaguar);
        controls.handle(&model, &Event::Pressed(Key::Tab));
        let names = "##*".chars().map(|key| (press(&mut controls, &model, key), controls.describe(&model)).1);
        assert!(names.eq(["wire frame", "Gouraud", "wire frame"].map(|name| format!("jaguar {name}  joypad"))));

        let mut eye_after = |key: char| {
            press(&mut controls, &model, key);
            controls.advance(&model, 0.5);
            model.viewpoint(&controls.settings(&model)).unwrap().eye[2]
        };
        // C takes the model away, and with 0 the camera after it.
        assert!((eye_after('c') - 32.0).abs() < 1e-9 && (eye_after('0') - 20.0).abs() < 1e-9);
    }

    #[test]
    fn every_look_and_shading_that_the_keys_reach_can_be_drawn() {
        let (model, mut controls) = world();
        "ng".chars().for_each(|letter| assert_eq!(press(&mut controls, &model, letter), None));
        assert_eq!(controls.describe(&model), "flythrough native wire  fly");
        for _ in Look::ALL {
            press(&mut controls, &model, 'l');
            assert!(model.picture_size(&controls.settings(&model)).is_ok());
        }
        assert_eq!(controls.look(&model), Look::Flythrough);
        assert_eq!(press(&mut controls, &model, 'p'), Some(Command::Screenshot));
    }
}
