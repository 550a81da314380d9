//! What a small game needs besides pictures: a window or terminal, keys and the mouse, music and effects.
//!
//! This module needs the cargo feature `game`. A game opens a [`Screen`], and for each frame reads the [`Input`],
//! draws a [`Picture`](crate::Picture) and shows it. A [`Speaker`] plays [`Music`] and [`Effect`]s meanwhile.
//!
//! ```no_run
//! use rastrum::Picture;
//! use rastrum::game::{Effect, Key, Screen, Speaker, Wave};
//!
//! let mut screen = Screen::open("Slider", 960, 600)?;
//! let mut speaker = Speaker::new();
//! let laser = Effect::sweep(Wave::Square, 1200.0, 200.0, 0.3)?;
//! let mut picture = Picture::new(320, 200)?;
//! let mut x = 160.0;
//! while let Some(seconds) = screen.next_frame()? {
//!     let input = screen.input();
//!     if input.was_pressed(Key::Escape) {
//!         break;
//!     }
//!     if input.was_pressed(' ') {
//!         speaker.play(&laser);
//!     }
//!     x += input.axis(Key::Left, Key::Right) * 100.0 * seconds;
//!
//!     picture.pixels_mut().fill([0, 0, 64, 255]);
//!     picture.draw_text("A", [x as i32, 180], 2, [255; 4]);
//!     screen.show(&picture)?;
//! }
//! # Ok::<(), rastrum::Error>(())
//! ```
//!
//! A [`Script`] runs the same game with no display, for tests and for saving its frames.

mod caption;
mod effect;
mod fit;
mod headless;
mod input;
mod music;
mod pacer;
mod screen;
mod script;
mod sound_file;
mod speaker;

pub use rastrum_platform::display::{Button, Event, Key};

pub use effect::{Effect, Wave};
pub use fit::Fit;
pub use input::Input;
pub use music::{Music, Note};
pub use screen::{Screen, ScreenOptions};
pub use script::Script;
pub use speaker::{Speaker, Voice};
