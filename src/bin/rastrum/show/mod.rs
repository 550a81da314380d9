//! The show: an intro, a title, a menu of five scenes, and credits.

mod frame;
mod front;
mod music;
mod pages;

use std::time::Instant;

use clap::Parser;
use rastrum_platform::display::Event;

use crate::demos::DEMOS;
use crate::failure::Failure;
use crate::flags::{Drawing, Reading};
use crate::screen::{Area, Screen, WINDOW_SIZE};
use crate::sound::Listening;
use crate::viewer::{Exit, Viewer};
use frame::{HEIGHT, WIDTH};
use front::{Cue, Front, Page};
use pages::Painter;

const TITLE: &str = "rastrum";

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    listening: Listening,
}

/// The viewer's flags, all left as they are.
#[derive(Parser)]
struct Plain {
    #[command(flatten)]
    drawing: Drawing,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(Args { listening }: &Args) -> Result<(), Failure> {
    let (plain, mut screen) = (Plain::parse_from([TITLE]), Screen::open(TITLE, WINDOW_SIZE)?);
    let (mut speaker, effects) = (listening.start(Some(music::tune()))?, music::effects());
    let (mut front, mut painter) = (Front::default(), Painter::new()?);
    let (mut events, mut last) = (Vec::new(), Instant::now());
    loop {
        screen.display.wait(screen.display.frame_interval().saturating_sub(last.elapsed()), &mut events)?;
        for event in events.drain(..) {
            speaker.handle(&event);
            match event {
                Event::Closed => return Ok(()),
                Event::Pointer(at) => {
                    let Area { corner, size } = screen.four_by_three();
                    front.point_at([0, 1].map(|axis| {
                        ((at[axis] - corner[axis] as f64) / size[axis] as f64 * f64::from([WIDTH, HEIGHT][axis])) as i32
                    }));
                }
                event => front.handle(&event),
            }
        }
        if last.elapsed() < screen.display.frame_interval() {
            continue;
        }
        front.advance(std::mem::replace(&mut last, Instant::now()).elapsed().as_secs_f64());
        front.cues.drain(..).for_each(|cue| speaker.effect(&effects[usize::from(cue == Cue::Dissolve)]));

        match front.page {
            Page::Gone => return Ok(()),
            Page::Scene(number) => {
                let mut viewer =
                    Viewer::new(&[format!("demo:{}", DEMOS[number].name).into()], &plain.reading, &plain.drawing)?;
                viewer.perform(screen.display.size());
                screen.display.set_title(&viewer.title());
                if viewer.run(&mut screen, &mut speaker)? == Exit::Closed {
                    return Ok(());
                }
                screen.display.set_title(TITLE);
                front.turn_to(Page::Menu);
                last = Instant::now();
            }
            _ => {
                // Where letters are too small to read, the display's own say the same.
                let lines = if screen.display.has_text() { pages::in_words(&front) } else { Vec::new() };
                screen.show(painter.paint(&front)?, WIDTH as usize, true, &lines)?;
            }
        }
    }
}
