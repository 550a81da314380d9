//! Turns the user's input into the settings of the next frame. It needs no display, so it can be tested without one.

use glam::{DMat4, DVec2};
use rastrum::{Look, Model, Settings, Side};
use rastrum_platform::display::{Event, Held, Key};

use super::appearance::Appearance;
use super::camera::Camera;
use super::joypad::Joypad;
use super::keys::{self, Command};
use super::playback::Playback;
use super::steering::{Mode, Steering};
use crate::flags::draw::DrawFlags;

pub struct Controls {
    /// The command line's settings, which everything here overrides.
    base_settings: Settings,
    /// Whether the command line fixes the near plane.
    is_near_given: bool,
    appearance: Appearance,
    playback: Playback,
    held: Held,
    mode: Mode,
    /// `None` until the user steers. Until then the view is that of the file's camera, or frames the model.
    camera: Option<Camera>,
    /// The name of the file's camera to look through, if not its first.
    file_camera: Option<String>,
    /// The standard view that the user has chosen, in place of the file's camera and the command line's.
    side: Option<Side>,
    /// While there is a joypad, it sets the view instead of any camera.
    joypad: Option<Joypad>,
    has_collisions: bool,
    pub display_size: [u32; 2],
    pub needs_redraw: bool,
}

impl Controls {
    pub fn new(flags: &DrawFlags, base_settings: Settings, model: &Model) -> Self {
        Self {
            base_settings,
            is_near_given: flags.near.is_some(),
            appearance: Appearance::new(flags),
            playback: flags.time.map_or_else(|| Playback::from_start(model), Playback::paused_at),
            held: Held::default(),
            mode: initial_mode(model),
            camera: None,
            file_camera: flags.camera.clone(),
            side: None,
            joypad: None,
            has_collisions: true,
            display_size: [1; 2],
            needs_redraw: true,
        }
    }

    /// Goes to the start of another model.
    pub fn restart(&mut self, model: &Model) {
        self.mode = initial_mode(model);
        self.file_camera = None;
        self.replay(model);
        self.reset_view(model);
        self.needs_redraw = true;
    }

    /// Plays the animation from its start.
    pub fn replay(&mut self, model: &Model) {
        self.playback = Playback::from_start(model);
    }

    /// The look that models are drawn in, if not their own.
    pub fn chosen_look(&self) -> Option<Look> {
        self.appearance.look
    }

    /// Hands the view to the controls of the Jaguar's demo.
    pub fn use_joypad(&mut self, model: &Model) {
        self.joypad = model.viewpoint(&self.settings(model)).ok().map(Joypad::new);
    }

    /// The settings of the next frame.
    pub fn settings(&self, model: &Model) -> Settings {
        let [width, height] = self.display_size;
        let mut settings = self.base_settings.clone().size(width, height).time(self.playback.time);
        settings = self.appearance.apply(settings, model);
        // A file that has been read again may have lost the camera.
        if let Some(name) = &self.file_camera
            && model.cameras().any(|known| known == name)
        {
            settings = settings.camera(name);
        }

        if let Some(side) = self.side {
            // A pose clears whatever placed the camera, and a view then overrules it.
            settings = settings.pose(DMat4::IDENTITY.to_cols_array_2d()).view(side);
        }

        // The field of view that these took over has the zoom in it already.
        if let Some(joypad) = &self.joypad {
            settings = joypad.apply(settings.zoom(1.0));
        } else if let Some(camera) = &self.camera {
            settings = camera.apply(settings.zoom(1.0));
            if !self.is_near_given {
                settings = settings.near(camera.near());
            }
        }
        settings
    }

    /// Whether frames have the look's native resolution rather than the display's.
    pub fn is_native(&self, model: &Model) -> bool {
        self.appearance.is_native(model)
    }

    /// The look, the shading, the mode and the time, in words.
    pub fn describe(&self, model: &Model) -> String {
        let mode = match self.mode {
            _ if self.joypad.is_some() => "joypad",
            Mode::Orbit => "orbit",
            Mode::Fly if self.has_collisions => "fly",
            Mode::Fly => "fly through",
        };
        let mut text = format!("{}  {mode}", self.appearance.describe(model, self.playback.time));
        if model.duration() > 0.0 {
            text += &format!("  {:.1}/{:.1} s", self.playback.time, model.duration());
        }
        text
    }

    /// The lines of the help for the present mode.
    pub fn help(&self) -> Vec<String> {
        keys::help(match self.mode {
            _ if self.joypad.is_some() => keys::JOYPAD_HELP,
            Mode::Fly => keys::FLY_HELP,
            Mode::Orbit => keys::ORBIT_HELP,
        })
    }

    /// Whether the picture changes as time passes.
    pub fn is_moving(&self) -> bool {
        self.is_steering() || self.playback.is_running(&self.held)
    }

    /// Lets `seconds` pass with the keys as they are.
    pub fn advance(&mut self, model: &Model, seconds: f64) {
        if self.playback.is_running(&self.held) {
            self.playback.advance(model, &self.held, seconds);
            self.needs_redraw = true;
        }
        if self.is_steering() {
            self.steer(model, &Steering::from_keys(&self.held, self.mode, seconds), seconds);
        }
    }

    /// Acts on an event. Returns its command if that is for the viewer to carry out.
    pub fn handle(&mut self, model: &Model, event: &Event) -> Option<Command> {
        let [_, height] = self.display_size;
        let pointer_motion = DVec2::from(self.held.update(event)) / f64::from(height);
        let steering = match *event {
            // These are the joypad's buttons.
            Event::Pressed(Key::Character('a'..='c' | '0'..='9')) if self.joypad.is_some() => return None,
            Event::Pressed(key) => return self.execute(model, keys::command_for(key)?),
            Event::Wheel(notches) => Steering::from_wheel(notches),
            _ => Steering::from_drag(&self.held, pointer_motion),
        };
        if !steering.is_idle() {
            self.steer(model, &steering, 0.0);
        }
        None
    }

    /// Carries out `command`, or returns it if it is the viewer's.
    fn execute(&mut self, model: &Model, command: Command) -> Option<Command> {
        self.needs_redraw = true;
        match command {
            Command::ResetView => self.reset_view(model),
            Command::View(side) => {
                self.side = Some(side);
                self.camera = None;
                self.mode = Mode::Orbit;
            }
            Command::ToggleEdges => self.appearance.has_edges = !self.appearance.has_edges,
            Command::ToggleOrthographic => self.appearance.is_orthographic = !self.appearance.is_orthographic,
            Command::ToggleOcclusion => self.appearance.toggle_occlusion(),
            Command::NextPointSize => self.appearance.next_point_size(),
            Command::NextMode => self.next_mode(model),
            Command::NextCamera => self.next_camera(model),
            Command::NextLook => self.appearance.next_look(model),
            Command::StepShading(offset) => self.appearance.step_shading(model, self.playback.time, offset),
            Command::ToggleNative => self.appearance.wants_native = !self.appearance.wants_native,
            Command::TogglePlayback => self.playback.is_playing = !self.playback.is_playing,
            Command::ToggleCollisions => self.has_collisions = !self.has_collisions,
            Command::Quit
            | Command::ToggleHelp
            | Command::ToggleOverlay
            | Command::ToggleGrid
            | Command::ToggleAxes
            | Command::Next(_)
            | Command::StepFile(_)
            | Command::Screenshot => return Some(command),
        }
        None
    }

    fn reset_view(&mut self, model: &Model) {
        self.camera = None;
        self.side = None;
        if self.joypad.take().is_some() {
            self.use_joypad(model);
        }
    }

    /// Cycles through orbit, flight and, in the Jaguar's look, the joypad.
    fn next_mode(&mut self, model: &Model) {
        if self.joypad.take().is_some() {
            self.mode = Mode::Orbit;
        } else if self.mode == Mode::Orbit {
            self.mode = Mode::Fly;
        } else if self.appearance.look(model) == Look::Jaguar {
            self.use_joypad(model);
        } else {
            self.mode = Mode::Orbit;
        }
    }

    /// Returns to the file's camera if the user has steered away from it, and otherwise goes on to its next one.
    fn next_camera(&mut self, model: &Model) {
        let had_side = self.side.take().is_some();
        if self.camera.take().is_some() || had_side {
            return;
        }
        let names: Vec<_> = model.cameras().collect();
        let current = match &self.file_camera {
            Some(current) => names.iter().position(|name| name == current),
            None => Some(0),
        };
        let next = current.map_or(0, |index| index + 1);
        self.file_camera = names.get(next).map(|&name| name.to_owned());
    }

    fn is_steering(&self) -> bool {
        if self.joypad.is_some() {
            return Joypad::is_steered_by(&self.held);
        }
        self.camera.as_ref().is_some_and(Camera::is_coasting)
            || !Steering::from_keys(&self.held, self.mode, 1.0).is_idle()
    }

    fn steer(&mut self, model: &Model, steering: &Steering, seconds: f64) {
        self.needs_redraw = true;
        if let Some(joypad) = &mut self.joypad {
            joypad.advance(&self.held, seconds);
            return;
        }
        if self.camera.is_none()
            && let Ok(viewpoint) = model.viewpoint(&self.settings(model))
        {
            self.camera = Some(Camera::new(viewpoint, model.pace()));
        }
        if let Some(camera) = &mut self.camera {
            camera.steer(self.mode, steering, seconds, |from, to| {
                if self.has_collisions { model.travel(from.into(), to.into(), self.playback.time).into() } else { to }
            });
        }
    }
}

fn initial_mode(model: &Model) -> Mode {
    if model.is_world() { Mode::Fly } else { Mode::Orbit }
}

#[cfg(test)]
mod tests {
    use clap::Parser;

    use super::*;

    #[derive(Parser)]
    struct Flags {
        #[command(flatten)]
        drawing: DrawFlags,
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

    fn eye_z(controls: &Controls, model: &Model) -> f64 {
        let [_, _, z] = model.viewpoint(&controls.settings(model)).unwrap().eye;
        z
    }

    #[test]
    fn objects_stop_the_flyer_until_a_key_says_otherwise_and_enter_resets() {
        let (model, mut controls) = world();
        assert_eq!(controls.mode, Mode::Fly);
        assert!(!controls.is_moving());
        press(&mut controls, &model, 'w');
        for _ in 0..100 {
            controls.advance(&model, 1.0);
        }
        assert!((eye_z(&controls, &model) - 5.0).abs() < 1e-3);
        press(&mut controls, &model, 'c');
        controls.advance(&model, 16.0);
        assert!((eye_z(&controls, &model) + 5.0).abs() < 1e-3);

        controls.handle(&model, &Event::FocusLost);
        controls.handle(&model, &Event::Pressed(Key::Enter));
        assert_eq!(eye_z(&controls, &model), 20.0);
        assert!(!controls.is_moving());
    }

    #[test]
    fn a_standard_view_overrules_the_command_lines_camera_until_enter() {
        let (model, mut controls) = world();
        controls.base_settings = Settings::new().eye([0.0, 0.0, 50.0]).zoom(2.0);
        press(&mut controls, &model, '3');
        let from_right = model.viewpoint(&controls.settings(&model)).unwrap();
        assert!(from_right.eye[0] > 5.0 && from_right.eye[2].abs() < 1e-9, "{from_right:?}");

        controls.handle(&model, &Event::Wheel(1.0));
        let steered = model.viewpoint(&controls.settings(&model)).unwrap();
        assert!((steered.fov - from_right.fov).abs() < 1e-9 && steered.eye[0] < from_right.eye[0]);
        controls.handle(&model, &Event::Pressed(Key::Enter));
        assert_eq!(eye_z(&controls, &model), 50.0);
    }

    #[test]
    fn switches_give_the_settings_of_their_flags() {
        let (model, mut controls) = world();
        let before = controls.settings(&model);
        for key in "e5jtt".chars() {
            press(&mut controls, &model, key);
        }
        assert_eq!(
            controls.settings(&model),
            before.edges(true).orthographic(true).ambient_occlusion(false).point_size(4.0)
        );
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
        assert_eq!(controls.playback.time, 1.5);
        assert!(controls.camera.is_none());
    }

    #[test]
    fn the_jaguars_look_has_its_renderers_and_its_joypad() {
        let (model, mut controls) = world();
        controls.appearance.look = Some(Look::Jaguar);
        controls.handle(&model, &Event::Pressed(Key::Tab));
        for (key, renderer) in [('#', "wire frame"), ('#', "Gouraud"), ('*', "wire frame")] {
            press(&mut controls, &model, key);
            assert_eq!(controls.describe(&model), format!("jaguar {renderer}  joypad"));
        }

        // C takes the model away, and with 0 the camera after it.
        for (key, expected_z) in [('c', 32.0), ('0', 20.0)] {
            press(&mut controls, &model, key);
            controls.advance(&model, 0.5);
            assert!((eye_z(&controls, &model) - expected_z).abs() < 1e-9, "{key}");
        }
    }

    #[test]
    fn every_look_and_shading_that_the_keys_reach_can_be_drawn() {
        let (model, mut controls) = world();
        assert_eq!(press(&mut controls, &model, 'n'), None);
        assert_eq!(press(&mut controls, &model, 'g'), None);
        assert_eq!(controls.describe(&model), "flythrough native wire  fly");
        for _ in Look::ALL {
            press(&mut controls, &model, 'l');
            assert!(model.picture_size(&controls.settings(&model)).is_ok());
        }
        assert_eq!(controls.appearance.look(&model), Look::Flythrough);
        assert_eq!(press(&mut controls, &model, 'p'), Some(Command::Screenshot));
    }
}
