//! The viewer: it waits for the user, and draws when something has changed.

mod camera;
mod controls;
mod joypad;
mod keys;
mod shelf;

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use rastrum::{Picture, Renderer};
use rastrum_platform::display::Event;

use crate::failure::Failure;
use crate::flags::{Drawing, Reading};
use crate::screen::Screen;
use crate::sound::Speaker;
use controls::Controls;
use keys::Command;
use shelf::Shelf;

/// How often the file is checked for changes.
const WATCH: Duration = Duration::from_millis(250);
/// How much of the rates in the overlay each frame decides.
const SMOOTHING: f64 = 0.2;

pub struct Viewer<'a> {
    shelf: Shelf<'a>,
    controls: Controls,
    renderer: Renderer,
    picture: Picture,
    shows_overlay: bool,
    shows_help: bool,
    /// Shown until the next command.
    message: Option<String>,
    /// In seconds.
    draw_time: f64,
    frame_time: f64,
}

/// Why the viewer ended.
#[derive(PartialEq)]
pub enum Exit {
    /// By its key.
    Left,
    /// Its display was closed.
    Closed,
}

impl<'a> Viewer<'a> {
    pub fn new(files: &[PathBuf], reading: &'a Reading, drawing: &Drawing) -> Result<Self, Failure> {
        let (settings, renderer) = (drawing.settings_for_any_model()?, drawing.renderer(reading.threads)?);
        let shelf = Shelf::new(reading, files)?;
        shelf.model.picture_size(&drawing.settings()?.native(false))?;
        Ok(Self {
            controls: Controls::new(drawing, settings, &shelf.model),
            shelf,
            renderer,
            picture: Picture::new(1, 1)?,
            shows_overlay: true,
            shows_help: false,
            message: None,
            draw_time: 0.0,
            frame_time: 0.0,
        })
    }

    /// Starts as the show's scenes do: in the Jaguar's look with its demo's controls, and with a word on the keys.
    pub fn perform(&mut self, size: [u32; 2]) {
        self.controls.size = size;
        if self.shelf.model.look() == rastrum::Look::Jaguar {
            self.controls.take_joypad(&self.shelf.model);
        }
        self.message = Some("Arrows: steer   Esc: back to the menu".into());
    }

    pub fn title(&self) -> String {
        format!("rastrum - {}", self.shelf.name)
    }

    pub fn run(&mut self, screen: &mut Screen, speaker: &mut Speaker) -> Result<Exit, Failure> {
        let mut events = Vec::new();
        let (mut advanced, mut watched, mut drawn) = (Instant::now(), Instant::now(), None::<Instant>);
        loop {
            let interval = screen.display.frame_interval();
            let until_frame = || drawn.map_or(Duration::ZERO, |drawn| interval.saturating_sub(drawn.elapsed()));
            let is_busy = self.controls.has_changed || self.controls.is_moving();
            screen.display.wait(if is_busy { until_frame() } else { WATCH }, &mut events)?;

            // The time that has passed belongs to the keys as they were before these events.
            let now = Instant::now();
            self.controls.advance(&self.shelf.model, (now - std::mem::replace(&mut advanced, now)).as_secs_f64());
            for event in events.drain(..) {
                speaker.handle(&event);
                if let Some(exit) = self.handle(event, screen) {
                    return Ok(exit);
                }
            }
            if watched.elapsed() >= WATCH {
                watched = now;
                if self.shelf.has_changed() {
                    let outcome = self.shelf.reload();
                    self.report(outcome);
                }
            }
            if self.controls.has_changed && until_frame().is_zero() {
                let since_last = drawn.replace(Instant::now()).filter(|_| is_busy).map(|last| last.elapsed());
                self.draw(screen, since_last)?;
            }
        }
    }

    fn handle(&mut self, event: Event, screen: &mut Screen) -> Option<Exit> {
        let opened = match (self.controls.handle(&self.shelf.model, &event), event) {
            (_, Event::Closed) => return Some(Exit::Closed),
            (Some(Command::Quit), _) => return Some(Exit::Left),
            (_, Event::Dropped(file)) => self.shelf.add(file),
            (Some(Command::File(places)), _) => self.shelf.step(places),
            (command, event) => {
                self.controls.has_changed |= event == Event::Exposed;
                self.shows_help ^= command == Some(Command::Help);
                self.shows_overlay ^= command == Some(Command::Overlay);
                if command.is_some() {
                    self.message = (command == Some(Command::Screenshot)).then(|| self.save_screenshot());
                }
                return None;
            }
        };
        if opened.is_ok() {
            self.controls.start(&self.shelf.model);
            screen.display.set_title(&self.title());
        }
        self.report(opened);
        None
    }

    /// Says what came of opening a file.
    fn report(&mut self, outcome: Result<(), Failure>) {
        self.message = outcome.err().map(|failure| format!("error: {failure}"));
        self.message =
            self.message.take().or_else(|| Some(format!("warning: {}", self.shelf.model.warnings().first()?)));
        self.controls.has_changed = true;
    }

    /// Saves the picture, without its overlay, under a new name in the current folder.
    fn save_screenshot(&mut self) -> String {
        let mut names = (1_u32..).map(|number| format!("rastrum-{number:03}.png"));
        let name = names.find(|name| Path::new(name).symlink_metadata().is_err()).unwrap_or_default();
        // Keys may have changed the view since the last frame.
        let saved = self.render().and_then(|_| self.picture.save(&name));
        saved.map_or_else(|error| format!("error: {error}"), |()| format!("saved {name}"))
    }

    /// Brings the picture up to date, and tells how long drawing took.
    fn render(&mut self) -> rastrum::Result<Duration> {
        let model = &self.shelf.model;
        let settings = self.controls.settings(model);
        let [width, height] = model.picture_size(&settings)?;
        if [self.picture.width(), self.picture.height()] != [width, height] {
            self.picture = Picture::new(width, height)?;
        }
        let start = Instant::now();
        self.renderer.render_into(model, &settings, self.picture.pixels_mut())?;
        Ok(start.elapsed())
    }

    fn draw(&mut self, screen: &mut Screen, since_last: Option<Duration>) -> Result<(), Failure> {
        (self.controls.size, self.controls.has_changed) = (screen.display.size(), false);
        let took = self.render()?;
        // A frame after a pause shows the rate that could be kept up.
        let share = if since_last.is_some() { SMOOTHING } else { 1.0 };
        let frame_time = since_last.unwrap_or(screen.display.frame_interval()).min(took + WATCH).max(took);
        self.draw_time += (took.as_secs_f64() - self.draw_time) * share;
        self.frame_time += (frame_time.as_secs_f64() - self.frame_time) * share;
        let is_native = self.controls.is_native(&self.shelf.model);
        screen.show(self.picture.pixels(), self.picture.width() as usize, is_native, &self.overlay())
    }

    fn overlay(&self) -> Vec<String> {
        let model = &self.shelf.model;
        let (rate, time) = (1.0 / self.frame_time, self.draw_time * 1e3);
        let figures = format!("{} polygons  {rate:.0} fps  {time:.1} ms", model.polygon_count());
        let status = format!("{}  {figures}  {}  H: keys", self.controls.describe(model), self.shelf.name);
        let help = if self.shows_help { self.controls.help() } else { Vec::new() };
        self.shows_overlay.then_some(status).into_iter().chain(self.message.clone()).chain(help).collect()
    }
}
