//! The interactive viewer. It sleeps until the user acts, and draws only when the picture would change.

mod appearance;
mod camera;
mod controls;
mod joypad;
mod keys;
mod loader;
mod opening;
mod playback;
mod playlist;
mod shelf;
mod steering;

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use rastrum::game::{Event, Fit, Screen};
use rastrum::{Look, Model, Picture, Renderer, Settings};

use crate::failure::Failure;
use crate::flags::draw::DrawFlags;
use crate::flags::read::ReadFlags;
use crate::guides::{GuideFlags, Guides};
use crate::soundtrack::Soundtrack;
use controls::Controls;
use keys::{Choice, Command};
use loader::Loaded;
use opening::{Opening, PROGRESS_INTERVAL};
use shelf::Shelf;

/// How often the file is checked for changes, and so the longest that the viewer sleeps.
const POLL_INTERVAL: Duration = Duration::from_millis(250);
/// The weight of the latest frame in the overlay's moving averages.
const SMOOTHING: f64 = 0.2;

#[derive(clap::Parser)]
pub struct ViewerFlags {
    #[command(flatten)]
    pub drawing: DrawFlags,
    #[command(flatten)]
    guides: GuideFlags,
    #[command(flatten)]
    reading: ReadFlags,
}

impl ViewerFlags {
    /// The checked settings that the keys start from.
    pub fn settings(&self) -> Result<Settings, Failure> {
        Ok(self.drawing.settings_without_camera(&self.reading)?.frame_animation(true))
    }

    /// Starts to read the first of `files`.
    pub fn open(&self, files: &[PathBuf]) -> Result<Opening, Failure> {
        Opening::start(Shelf::new(files, &self.reading)?, self.drawing.look)
    }
}

/// What becomes of the view when the model that is being read arrives.
#[derive(Clone, Copy, PartialEq)]
enum Arrival {
    KeepView,
    /// The view is kept, and the animation plays from its start.
    Replay,
    Restart,
}

pub struct Viewer {
    shelf: Shelf,
    arrival: Arrival,
    model: Model,
    /// The name of the file or object that `model` came from.
    name: String,
    guides: Guides,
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

impl Viewer {
    /// `settings` are those of the `flags`.
    pub fn new(flags: &ViewerFlags, settings: Settings, shelf: Shelf, first: Loaded) -> Result<Self, Failure> {
        let Loaded { model, entry, .. } = first;
        // Refuses flags that do not suit the first model, such as a camera that it lacks.
        model.picture_size(&flags.drawing.with_camera(settings.clone()).native(false))?;
        Ok(Self {
            shelf,
            arrival: Arrival::KeepView,
            controls: Controls::new(&flags.drawing, settings, &model),
            name: entry.name(),
            guides: Guides::new(flags.guides),
            renderer: flags.drawing.renderer(flags.reading.threads)?,
            picture: Picture::new(1, 1)?,
            shows_overlay: true,
            shows_help: false,
            message: first_warning(&model),
            model,
            render_seconds: 0.0,
            frame_seconds: 0.0,
        })
    }

    /// Starts as the show's scenes do: with a hint in place of the overlay, and in the Jaguar's look with its demo's controls.
    pub fn prepare_for_show(&mut self, display_size: [u32; 2]) {
        self.controls.display_size = display_size;
        if self.model.look() == Look::Jaguar {
            self.controls.use_joypad(&self.model);
        }
        self.shows_overlay = false;
        self.message = Some("Arrows: steer   H: keys   Esc: menu".into());
    }

    pub fn title(&self) -> String {
        format!("rastrum - {}", self.name)
    }

    /// The frame loop, which runs until the user leaves or the screen closes.
    pub fn run(&mut self, screen: &mut Screen, soundtrack: &mut Soundtrack) -> Result<(), Failure> {
        screen.set_title(&self.title());
        let mut last_poll = Instant::now();
        let mut is_first_frame = true;
        loop {
            let is_busy = self.controls.needs_redraw || self.controls.is_moving();
            let is_loading = self.shelf.progress().is_some();
            let max_idle = match (is_busy, is_loading) {
                (true, _) => Duration::ZERO,
                (false, true) => PROGRESS_INTERVAL,
                (false, false) => POLL_INTERVAL,
            };
            let Some(seconds) = screen.next_frame_on_event(max_idle.as_secs_f64())? else { return Ok(()) };

            // The time that has passed belongs to the keys as they were before these events. Before the first frame
            // it went on loading.
            if !is_first_frame {
                self.controls.advance(&self.model, seconds);
            }
            for event in screen.input().events().to_vec() {
                soundtrack.handle(&event);
                if self.handle(event, screen).is_break() {
                    return Ok(());
                }
            }

            if last_poll.elapsed() >= POLL_INTERVAL {
                last_poll = Instant::now();
                if !is_loading && self.shelf.playlist.has_file_changed() {
                    self.message = None;
                    self.load(Arrival::KeepView, screen);
                }
            }
            self.collect(Duration::ZERO, screen);

            if self.controls.needs_redraw {
                self.draw(screen, (is_busy && !is_first_frame).then_some(seconds))?;
            } else if is_loading {
                self.present(screen)?;
            }
            is_first_frame = false;
        }
    }

    /// Acts on an event, and breaks if the user is leaving.
    fn handle(&mut self, event: Event, screen: &mut Screen) -> ControlFlow<()> {
        if let Some(command) = self.controls.handle(&self.model, &event) {
            return self.execute(command, screen);
        }
        match event {
            Event::Exposed => self.controls.needs_redraw = true,
            Event::Dropped(path) => match self.shelf.playlist.go_to(path) {
                Ok(()) => self.load_another(screen),
                Err(failure) => self.show_failure(&failure),
            },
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
            Command::ToggleGrid => self.guides.shown.grid = !self.guides.shown.grid,
            Command::ToggleAxes => self.guides.shown.axes = !self.guides.shown.axes,
            Command::StepFile(offset) => {
                self.shelf.playlist.step(offset);
                self.load_another(screen);
            }
            Command::Next(choice) => match self.shelf.choose_next(choice, &self.model) {
                Ok(chosen) => {
                    self.message = Some(chosen);
                    let arrival = match choice {
                        Choice::UpAxis => Arrival::Restart,
                        Choice::Clip => Arrival::Replay,
                        Choice::Variant => Arrival::KeepView,
                    };
                    self.load(arrival, screen);
                }
                Err(reason) => self.message = Some(reason.into()),
            },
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

    /// Reads the file that the playlist has moved to.
    fn load_another(&mut self, screen: &mut Screen) {
        self.message = None;
        self.shelf.forget_choices();
        self.load(Arrival::Restart, screen);
    }

    /// Starts to read the current file. A small one arrives at once, with no flash of progress.
    fn load(&mut self, arrival: Arrival, screen: &mut Screen) {
        // A model that is abandoned on its way still owes its restart.
        if self.shelf.progress().is_none() || self.arrival != Arrival::Restart {
            self.arrival = arrival;
        }
        match self.shelf.load(self.controls.chosen_look()) {
            Ok(()) => self.collect(PROGRESS_INTERVAL, screen),
            Err(failure) => self.show_failure(&failure),
        }
    }

    /// Takes the model that is being read, if it comes within `patience`. On failure the last good one stays.
    fn collect(&mut self, patience: Duration, screen: &mut Screen) {
        let Loaded { model, entry, .. } = match self.shelf.collect(patience) {
            Some(Ok(loaded)) => loaded,
            Some(Err(failure)) => return self.show_failure(&failure),
            None => return,
        };
        match self.arrival {
            Arrival::KeepView => {}
            Arrival::Replay => self.controls.replay(&model),
            Arrival::Restart => self.controls.restart(&model),
        }
        self.message = self.message.take().or_else(|| first_warning(&model));
        self.model = model;
        self.name = entry.name();
        self.guides = Guides::new(self.guides.shown);
        self.controls.needs_redraw = true;
        screen.set_title(&self.title());
    }

    fn show_failure(&mut self, failure: &Failure) {
        self.message = Some(format!("error: {failure}"));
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
        let model = &self.model;
        let settings = self.controls.settings(model);
        let [width, height] = model.picture_size(&settings)?;
        if [self.picture.width(), self.picture.height()] != [width, height] {
            self.picture = Picture::new(width, height)?;
        }
        let start = Instant::now();
        self.renderer.render_into(model, &settings, self.picture.pixels_mut())?;
        self.guides.draw(&mut self.renderer, model, &settings, &mut self.picture)?;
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
        self.present(screen)
    }

    /// Shows the picture as it is, under the latest text.
    fn present(&self, screen: &mut Screen) -> Result<(), Failure> {
        let fit = if self.controls.is_native(&self.model) { Fit::FourByThree } else { Fit::Stretch };
        screen.set_fit(fit);
        screen.set_caption(&self.text_lines().join("\n"));
        Ok(screen.show(&self.picture)?)
    }

    /// The overlay, the message and the help, as far as each is showing.
    fn text_lines(&self) -> Vec<String> {
        let model = &self.model;
        let mut lines = Vec::new();
        if self.shows_overlay {
            lines.push(format!("{}  {} polygons  H: keys", self.name, model.polygon_count()));
            let speed = format!("{:.0} fps  {:.1} ms", 1.0 / self.frame_seconds, self.render_seconds * 1e3);
            lines.push(format!("{}  {speed}", self.controls.describe(model)));
        }
        lines.extend(self.message.clone());
        lines.extend(self.shelf.progress());
        if self.shows_help {
            lines.extend(self.controls.help());
        }
        lines
    }
}

fn first_warning(model: &Model) -> Option<String> {
    model.warnings().first().map(|warning| format!("warning: {warning}"))
}
