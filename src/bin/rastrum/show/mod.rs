//! The show: an intro, a title, a menu of the five built-in scenes, and credits, in the manner of a DOS demo.

mod backdrop;
mod canvas;
mod cards;
mod effects;
mod menu;
mod music;
mod painter;
mod palette;
mod state;

use std::time::Instant;

use clap::Parser;
use glam::IVec2;
use rastrum_platform::display::Event;

use crate::demos::{DEMOS, Demo};
use crate::failure::Failure;
use crate::flags::draw::DrawFlags;
use crate::flags::read::ReadFlags;
use crate::screen::{DEFAULT_WINDOW_SIZE, Fit, Screen};
use crate::speaker::{SoundFlags, Speaker};
use crate::viewer::{Exit, Viewer};
use canvas::{HEIGHT, WIDTH};
use effects::Effects;
use painter::Painter;
use state::{Page, State};

const TITLE: &str = "rastrum";

/// The viewer's flags, to be parsed from an empty command line for their defaults.
#[derive(Parser)]
struct ViewerFlags {
    #[command(flatten)]
    drawing: DrawFlags,
    #[command(flatten)]
    reading: ReadFlags,
}

pub struct Show {
    screen: Screen,
    speaker: Speaker,
    effects: Effects,
    state: State,
    painter: Painter,
}

impl Show {
    /// Opens the display and starts the music.
    pub fn open(sound: &SoundFlags) -> Result<Self, Failure> {
        Ok(Self {
            screen: Screen::open(TITLE, DEFAULT_WINDOW_SIZE)?,
            speaker: Speaker::start(sound, Some(music::tune()))?,
            effects: Effects::new(),
            state: State::default(),
            painter: Painter::new()?,
        })
    }

    /// The event loop, which runs until the user leaves.
    pub fn run(mut self) -> Result<(), Failure> {
        let mut events = Vec::new();
        let mut last_frame = Instant::now();
        loop {
            let until_next_frame = self.screen.display.frame_interval().saturating_sub(last_frame.elapsed());
            self.screen.display.wait(until_next_frame, &mut events)?;
            for event in events.drain(..) {
                self.speaker.handle(&event);
                match event {
                    Event::Closed => return Ok(()),
                    Event::Pointer(position) => self.state.point_at(self.to_canvas(position)),
                    event => self.state.handle(&event),
                }
            }
            if last_frame.elapsed() < self.screen.display.frame_interval() {
                continue;
            }

            let now = Instant::now();
            self.state.advance((now - last_frame).as_secs_f64());
            last_frame = now;
            for cue in self.state.cues.drain(..) {
                self.speaker.play_effect(self.effects.for_cue(cue));
            }

            match self.state.page {
                Page::Quit => return Ok(()),
                Page::Scene(index) => {
                    if self.view_scene(&DEMOS[index])? == Exit::DisplayClosed {
                        return Ok(());
                    }
                    self.screen.display.set_title(TITLE);
                    self.state.turn_to(Page::Menu);
                    last_frame = Instant::now();
                }
                Page::Intro | Page::Title | Page::Menu | Page::Credits => self.draw_page()?,
            }
        }
    }

    /// The canvas's pixel under a position on the display.
    fn to_canvas(&self, [x, y]: [f64; 2]) -> IVec2 {
        let viewport = self.screen.four_by_three();
        let across = (x - viewport.left as f64) / viewport.width as f64;
        let down = (y - viewport.top as f64) / viewport.height as f64;
        IVec2::new((across * f64::from(WIDTH)) as i32, (down * f64::from(HEIGHT)) as i32)
    }

    /// Hands the display to the viewer until the user leaves it.
    fn view_scene(&mut self, demo: &Demo) -> Result<Exit, Failure> {
        let flags = ViewerFlags::parse_from([TITLE]);
        let mut viewer = Viewer::new(&[format!("demo:{}", demo.name).into()], &flags.reading, &flags.drawing)?;
        viewer.prepare_for_show(self.screen.display.size());
        self.screen.display.set_title(&viewer.title());
        viewer.run(&mut self.screen, &mut self.speaker)
    }

    fn draw_page(&mut self) -> Result<(), Failure> {
        // In a terminal the canvas's letters are too small to read, so a line of real text repeats them.
        let lines = if self.screen.display.has_text() { vec![painter::page_text(&self.state)] } else { Vec::new() };
        let pixels = self.painter.paint(&self.state)?;
        self.screen.present(pixels, WIDTH as usize, Fit::FourByThree, &lines)
    }
}
