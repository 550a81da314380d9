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
mod words;

use std::time::Duration;

use clap::Parser;
use glam::DVec2;
use rastrum::game::{Event, Fit, Screen};

use crate::demos::{DEMOS, Demo};
use crate::failure::Failure;
use crate::screen;
use crate::soundtrack::{SoundFlags, Soundtrack};
use crate::viewer::{Viewer, ViewerFlags};
use canvas::{HEIGHT, WIDTH};
use effects::Effects;
use painter::Painter;
use state::{Page, State};

const TITLE: &str = "rastrum";

pub struct Show {
    screen: Screen,
    soundtrack: Soundtrack,
    effects: Effects,
    state: State,
    painter: Painter,
}

impl Show {
    /// Opens the display and starts the music.
    pub fn open(sound: &SoundFlags) -> Result<Self, Failure> {
        Ok(Self {
            screen: screen::open(TITLE, None)?,
            soundtrack: Soundtrack::start(sound, Some(music::tune()?))?,
            effects: Effects::new()?,
            state: State::default(),
            painter: Painter::new()?,
        })
    }

    /// The frame loop, which runs until the user leaves.
    pub fn run(mut self) -> Result<(), Failure> {
        while let Some(seconds) = self.screen.next_frame()? {
            for event in self.screen.input().events() {
                self.soundtrack.handle(event);
                match *event {
                    Event::Pointer(position) => {
                        let pixel = DVec2::from(self.screen.to_picture(position)).as_ivec2();
                        self.state.point_at(if self.needs_words() { words::to_canvas(pixel) } else { pixel });
                    }
                    _ => self.state.handle(event),
                }
            }
            self.state.advance(seconds);
            for cue in self.state.cues.drain(..) {
                self.soundtrack.speaker.play(self.effects.for_cue(cue));
            }

            match self.state.page {
                Page::Quit => break,
                Page::Scene(index) => {
                    self.view_scene(&DEMOS[index])?;
                    self.screen.set_title(TITLE);
                    self.state.turn_to(Page::Menu);
                    // The pointer's positions are converted by the picture last shown.
                    self.draw_page()?;
                }
                Page::Intro | Page::Title | Page::Menu | Page::Credits => self.draw_page()?,
            }
        }
        Ok(())
    }

    /// Hands the display to the viewer until the user leaves it.
    fn view_scene(&mut self, demo: &Demo) -> Result<(), Failure> {
        let flags = ViewerFlags::parse_from([TITLE]);
        let mut opening = flags.open(&[format!("demo:{}", demo.name).into()])?;
        let Some(scene) = opening.wait(Duration::MAX)? else { return Ok(()) };
        let mut viewer = Viewer::new(&flags, flags.settings()?, opening.shelf, scene)?;
        viewer.prepare_for_show(self.screen.size());
        viewer.run(&mut self.screen, &mut self.soundtrack)
    }

    /// Whether the screen is a terminal with too few pixels for the canvas's letters.
    fn needs_words(&self) -> bool {
        let [width, height] = self.screen.size();
        self.screen.is_terminal() && (width < WIDTH as u32 || height < HEIGHT as u32)
    }

    fn draw_page(&mut self) -> Result<(), Failure> {
        if self.needs_words() {
            let size @ [width, height] = self.screen.size();
            self.screen.set_caption(&words::of_page(&self.state));
            self.screen.set_fit(Fit::Stretch);
            return Ok(self.screen.show_pixels(width, height, self.painter.paint_subject(&self.state, size)?)?);
        }
        self.screen.set_caption("");
        self.screen.set_fit(Fit::FourByThree);
        Ok(self.screen.show_pixels(WIDTH as u32, HEIGHT as u32, self.painter.paint(&self.state)?)?)
    }
}
