//! The interactive viewer. It sleeps until the user acts, and draws only when the picture would change.

mod appearance;
mod camera;
mod controls;
mod joypad;
mod keys;
mod playback;
mod playlist;
mod steering;

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use rastrum::game::{Event, Fit, Screen};
use rastrum::{Look, Picture, Renderer};

use crate::failure::Failure;
use crate::flags::draw::DrawFlags;
use crate::flags::read::ReadFlags;
use crate::soundtrack::Soundtrack;
use controls::Controls;
use keys::Command;
use playlist::Playlist;

/// How often the file is checked for changes, and so the longest that the viewer sleeps.
const POLL_INTERVAL: Duration = Duration::from_millis(250);
/// The weight of the latest frame in the overlay's moving averages.
const SMOOTHING: f64 = 0.2;

pub struct Viewer<'a> {
    playlist: Playlist<'a>,
    controls: Controls,
    renderer: Renderer,
    picture: Picture,
    shows_overlay: bool,
    shows_help: bool,
    /// A line under the overlay, shown until the viewer's next command.
    message: Option<String>,
    /// The moving average of the time spent in the renderer.
    render_seconds: f64,
    /// The moving average of the time from one frame to the next.
    frame_seconds: f64,
}

impl<'a> Viewer<'a> {
    /// Opens the first of `files` that can be read.
    pub fn new(files: &[PathBuf], reading: &'a ReadFlags, drawing: &DrawFlags) -> Result<Self, Failure> {
        let base_settings = drawing.settings_without_camera(reading)?.frame_animation(true);
        let renderer = drawing.renderer(reading.threads)?;
        let playlist = Playlist::new(reading, files)?;
        // Refuses flags that do not suit the first model, such as a camera that it lacks.
        playlist.model.picture_size(&drawing.with_camera(base_settings.clone()).native(false))?;
        Ok(Self {
            controls: Controls::new(drawing, base_settings, &playlist.model),
            playlist,
            renderer,
            picture: Picture::new(1, 1)?,
            shows_overlay: true,
            shows_help: false,
            message: None,
            render_seconds: 0.0,
            frame_seconds: 0.0,
        })
    }

    /// Starts as the show's scenes do: with a hint about the keys, and in the Jaguar's look with its demo's controls.
    pub fn prepare_for_show(&mut self, display_size: [u32; 2]) {
        self.controls.display_size = display_size;
        if self.playlist.model.look() == Look::Jaguar {
            self.controls.use_joypad(&self.playlist.model);
        }
        self.message = Some("Arrows: steer   Esc: back to the menu".into());
    }

    pub fn title(&self) -> String {
        format!("rastrum - {}", self.playlist.name)
    }

    /// The frame loop, which runs until the user leaves or the screen closes.
    pub fn run(&mut self, screen: &mut Screen, soundtrack: &mut Soundtrack) -> Result<(), Failure> {
        let mut last_poll = Instant::now();
        let mut is_first_frame = true;
        loop {
            let is_busy = self.controls.needs_redraw || self.controls.is_moving();
            let max_idle = if is_busy { Duration::ZERO } else { POLL_INTERVAL };
            let Some(seconds) = screen.next_frame_on_event(max_idle.as_secs_f64())? else { return Ok(()) };

            // The time that has passed belongs to the keys as they were before these events. Before the first frame
            // it went on loading.
            if !is_first_frame {
                self.controls.advance(&self.playlist.model, seconds);
            }
            for event in screen.input().events().to_vec() {
                soundtrack.handle(&event);
                if self.handle(event, screen).is_break() {
                    return Ok(());
                }
            }

            if last_poll.elapsed() >= POLL_INTERVAL {
                last_poll = Instant::now();
                if self.playlist.has_file_changed() {
                    let outcome = self.playlist.reload();
                    self.report_opening(outcome);
                }
            }

            if self.controls.needs_redraw {
                self.draw(screen, (is_busy && !is_first_frame).then_some(seconds))?;
            }
            is_first_frame = false;
        }
    }

    /// Acts on an event, and breaks if the user is leaving.
    fn handle(&mut self, event: Event, screen: &mut Screen) -> ControlFlow<()> {
        if let Some(command) = self.controls.handle(&self.playlist.model, &event) {
            return self.execute(command, screen);
        }
        match event {
            Event::Exposed => self.controls.needs_redraw = true,
            Event::Dropped(file) => {
                let outcome = self.playlist.open(file);
                self.switch_model(outcome, screen);
            }
            _ => {}
        }
        ControlFlow::Continue(())
    }

    /// Carries out a command that the controls have passed on.
    fn execute(&mut self, command: Command, screen: &mut Screen) -> ControlFlow<()> {
        self.message = None;
        match command {
            Command::Quit => return ControlFlow::Break(()),
            Command::ToggleHelp => self.shows_help = !self.shows_help,
            Command::ToggleOverlay => self.shows_overlay = !self.shows_overlay,
            Command::StepFile(offset) => {
                let outcome = self.playlist.step(offset);
                self.switch_model(outcome, screen);
            }
            Command::Screenshot => {
                self.message = Some(match self.save_screenshot() {
                    Ok(name) => format!("saved {name}"),
                    Err(error) => format!("error: {error}"),
                });
            }
            _ => {}
        }
        ControlFlow::Continue(())
    }

    /// Starts on the playlist's new model, if the `outcome` of opening it was good.
    fn switch_model(&mut self, outcome: Result<(), Failure>, screen: &mut Screen) {
        if outcome.is_ok() {
            self.controls.restart(&self.playlist.model);
            screen.set_title(&self.title());
        }
        self.report_opening(outcome);
    }

    /// Shows the error of opening a file, or else its first warning.
    fn report_opening(&mut self, outcome: Result<(), Failure>) {
        self.message = match outcome {
            Ok(()) => self.playlist.model.warnings().first().map(|warning| format!("warning: {warning}")),
            Err(failure) => Some(format!("error: {failure}")),
        };
        self.controls.needs_redraw = true;
    }

    /// Saves the picture, without its overlay, under a new name in the current folder. Returns the name.
    fn save_screenshot(&mut self) -> rastrum::Result<String> {
        let mut names = (1_u32..).map(|number| format!("rastrum-{number:03}.png"));
        let name = names.find(|name| Path::new(name).symlink_metadata().is_err()).unwrap_or_default();
        // Keys may have changed the view since the last frame.
        self.render()?;
        self.picture.save(&name)?;
        Ok(name)
    }

    /// Brings the picture up to date, and returns the time spent in the renderer.
    fn render(&mut self) -> rastrum::Result<Duration> {
        let model = &self.playlist.model;
        let settings = self.controls.settings(model);
        let [width, height] = model.picture_size(&settings)?;
        if [self.picture.width(), self.picture.height()] != [width, height] {
            self.picture = Picture::new(width, height)?;
        }
        let start = Instant::now();
        self.renderer.render_into(model, &settings, self.picture.pixels_mut())?;
        Ok(start.elapsed())
    }

    /// Renders and presents a frame. `since_last_frame` is `None` if the viewer has been idle.
    fn draw(&mut self, screen: &mut Screen, since_last_frame: Option<f64>) -> Result<(), Failure> {
        self.controls.display_size = screen.size();
        self.controls.needs_redraw = false;
        let render_time = self.render()?.as_secs_f64();

        // A frame after a pause restarts the averages, at the rate that could be kept up.
        let weight = if since_last_frame.is_some() { SMOOTHING } else { 1.0 };
        let frame_time = since_last_frame.unwrap_or(screen.frame_interval());
        let frame_time = frame_time.clamp(render_time, render_time + POLL_INTERVAL.as_secs_f64());
        self.render_seconds += (render_time - self.render_seconds) * weight;
        self.frame_seconds += (frame_time - self.frame_seconds) * weight;

        let fit = if self.controls.is_native(&self.playlist.model) { Fit::FourByThree } else { Fit::Stretch };
        screen.set_fit(fit);
        screen.set_caption(&self.text_lines().join("\n"));
        Ok(screen.show(&self.picture)?)
    }

    /// The overlay, the message and the help, as far as each is showing.
    fn text_lines(&self) -> Vec<String> {
        let model = &self.playlist.model;
        let mut lines = Vec::new();
        if self.shows_overlay {
            lines.push(format!(
                "{}  {} polygons  {:.0} fps  {:.1} ms  {}  H: keys",
                self.controls.describe(model),
                model.polygon_count(),
                1.0 / self.frame_seconds,
                self.render_seconds * 1e3,
                self.playlist.name
            ));
        }
        lines.extend(self.message.clone());
        if self.shows_help {
            lines.extend(self.controls.help());
        }
        lines
    }
}
