//! Draws a film a few frames at a time, so that each thread has one to encode and memory does not grow with its length.

use std::io::{self, Write};
use std::ops::RangeInclusive;

use rastrum::{Model, Picture, Renderer, Report, Settings};
use rastrum_formats::{Film, FilmFormat};
use rastrum_pool::ThreadPool;

use crate::failure::Failure;
use crate::flags::values::{finite, frames};
use crate::guides::{GuideFlags, Guides};
use crate::output::file::write_file;
use crate::output::film::{FilmOutput, NumberedPath};
use crate::progress::Progress;

/// How long one turn takes, for a model with no animation.
const TURN_SECONDS: f64 = 4.0;
/// Players stretch a GIF's delays of under two hundredths of a second.
const MAX_GIF_FPS: f64 = 50.0;
/// Keeps the last frame of an animation that ends on a frame but for rounding.
const FRAME_EPSILON: f64 = 1e-6;
/// The most pixels in a group of frames, unless one frame has more.
const MAX_GROUP_PIXELS: u32 = 16 << 20;
/// How many frames a GIF's palette is chosen from, and about how many pixels of each.
const PALETTE_FRAMES: u32 = 8;
const PALETTE_PIXELS_PER_FRAME: usize = 1 << 17;
/// Two moments show the same if no more than one pixel in this many differs, as rounding may make it.
const PIXELS_PER_ROUNDING_ERROR: usize = 2000;

#[derive(clap::Args)]
#[command(next_help_heading = "Films")]
pub struct FilmFlags {
    /// The first and the last frame, both included [default: the whole animation]
    #[arg(long, value_name = "A..B", value_parser = frames)]
    frames: Option<RangeInclusive<u32>>,
    /// Frames a second: frame N shows the moment N / RATE after --time
    #[arg(long, value_name = "RATE", value_parser = rate, default_value_t = 30.0)]
    fps: f64,
    /// Turn the model once in the course of the film
    #[arg(long)]
    turntable: bool,
}

fn rate(text: &str) -> Result<f64, &'static str> {
    match finite(text) {
        Ok(rate @ 0.01..=1000.0) => Ok(rate),
        _ => Err("expected from 0.01 to 1000 frames a second"),
    }
}

impl FilmFlags {
    /// Whether a film is wanted even where the output's name could be a still picture's.
    pub fn asks_for_film(&self) -> bool {
        self.frames.is_some() || self.turntable
    }

    /// A warning if `output` cannot be played at the frame rate.
    pub fn rate_warning(&self, output: &FilmOutput) -> Option<String> {
        match output {
            FilmOutput::File { path, format: FilmFormat::Gif } if self.fps > MAX_GIF_FPS => Some(format!(
                "{}: a GIF of over {MAX_GIF_FPS} frames a second may play slowly; lower --fps, or write a png",
                path.display()
            )),
            _ => None,
        }
    }

    /// The frames asked for, or else those that cover the `seconds_left` of an animation, or else one turn.
    fn frame_range(&self, seconds_left: f64) -> RangeInclusive<u32> {
        if let Some(frames) = &self.frames {
            return frames.clone();
        }
        let last = if seconds_left > 0.0 {
            (seconds_left * self.fps + FRAME_EPSILON).floor()
        } else if self.turntable {
            (TURN_SECONDS * self.fps).round() - 1.0
        } else {
            0.0
        };
        0..=(last as u32).min(u32::MAX - 1)
    }
}

/// Draws one model's film.
pub struct Recorder<'a> {
    flags: &'a FilmFlags,
    renderer: &'a mut Renderer,
    model: &'a Model,
    settings: &'a Settings,
    guides: Guides,
    /// The moment that frame 0 shows, in seconds.
    start_time: f64,
    first_frame: u32,
    frame_count: u32,
    /// One for each frame of a group that is drawn in turn, and then encoded side by side.
    pictures: Vec<Picture>,
    /// The report of the first frame in which anything shows, or else of the latest.
    report: Option<Report>,
}

impl<'a> Recorder<'a> {
    pub fn new(
        flags: &'a FilmFlags,
        guides: GuideFlags,
        renderer: &'a mut Renderer,
        model: &'a Model,
        settings: &'a Settings,
        start_time: f64,
    ) -> Result<Self, Failure> {
        let (first_frame, last_frame) = flags.frame_range(model.duration() - start_time).into_inner();
        let mut frame_count = last_frame - first_frame + 1;
        let end_time = start_time + f64::from(last_frame) / flags.fps;
        // A loop ends as it begins, and a player would show that moment twice in a row.
        let is_whole_animation = flags.frames.is_none() && model.duration() > start_time;
        if is_whole_animation && frame_count > 1 && looks_the_same(renderer, model, settings, [start_time, end_time])? {
            frame_count -= 1;
        }
        let [width, height] = model.picture_size(settings)?;
        let threads = renderer.threads();
        let fitting_frames = MAX_GROUP_PIXELS / width.saturating_mul(height).max(1);
        let group_size = threads.min(frame_count.min(fitting_frames) as usize).max(1);
        let new_picture = |_| Ok(Picture::new(width, height)?.with_threads(threads / group_size));
        let pictures = (0..group_size).map(new_picture).collect::<Result<_, Failure>>()?;
        let guides = Guides::new(guides);
        Ok(Self {
            flags,
            renderer,
            model,
            settings,
            guides,
            start_time,
            first_frame,
            frame_count,
            pictures,
            report: None,
        })
    }

    /// Draws and writes every frame. The report says that the film is blank only if all of its frames are.
    pub fn record(mut self, output: &FilmOutput) -> Result<Report, Failure> {
        match output {
            FilmOutput::Stdout(format) => self.encode(*format, &mut io::stdout().lock())?,
            FilmOutput::File { path, format } => {
                self.model.check_not_source(path)?;
                write_file(path, |out| self.encode(*format, out))?;
            }
            FilmOutput::Numbered(paths) => self.save_numbered(paths)?,
        }
        Ok(self.report.unwrap_or_default())
    }

    fn encode(&mut self, format: FilmFormat, out: &mut dyn Write) -> io::Result<()> {
        let size = [self.pictures[0].width(), self.pictures[0].height()];
        let threads = self.renderer.threads();
        let mut film = Film::new(format, out, size, self.flags.fps, self.frame_count)?;
        if format == FilmFormat::Gif && self.frame_count > 1 {
            film.choose_palette(&self.sample_pixels()?);
        }
        self.for_each_group(|_, pictures| {
            film.add(&pictures.iter().map(Picture::pixels).collect::<Vec<_>>(), threads)
        })?;
        film.finish()
    }

    /// Some pixels of some frames, from all through the film.
    fn sample_pixels(&mut self) -> io::Result<Vec<[u8; 4]>> {
        let mut sample = Vec::new();
        for index in (0..self.frame_count).step_by(self.frame_count.div_ceil(PALETTE_FRAMES) as usize) {
            self.draw(index, 0)?;
            let pixels = self.pictures[0].pixels();
            sample.extend(pixels.iter().step_by(pixels.len().div_ceil(PALETTE_PIXELS_PER_FRAME)));
        }
        Ok(sample)
    }

    fn save_numbered(&mut self, paths: &NumberedPath) -> io::Result<()> {
        let model = self.model;
        let pool = ThreadPool::new(self.pictures.len());
        self.for_each_group(|first_frame, pictures| {
            let mut files = Vec::new();
            for (picture, offset) in pictures.iter().zip(0..) {
                let output = paths.of_frame(first_frame + offset);
                output.check_not_source(model).map_err(io_error)?;
                files.push((picture, output));
            }
            let outcomes = pool.map(&files, |(picture, output)| output.write(picture));
            outcomes.into_iter().try_for_each(|outcome| outcome.map_err(io_error))
        })
    }

    /// Draws each group of frames, and passes the number of its first frame and its pictures to `write`.
    fn for_each_group(&mut self, mut write: impl FnMut(u32, &[Picture]) -> io::Result<()>) -> io::Result<()> {
        let mut progress = Progress::new(self.frame_count.into());
        for first in (0..self.frame_count).step_by(self.pictures.len()) {
            let count = self.pictures.len().min((self.frame_count - first) as usize);
            for slot in 0..count {
                self.draw(first + slot as u32, slot)?;
                progress.advance();
            }
            write(self.first_frame + first, &self.pictures[..count])?;
        }
        Ok(())
    }

    /// Draws the frame that is `index` after the first into the picture in `slot`.
    fn draw(&mut self, index: u32, slot: usize) -> io::Result<()> {
        let time = self.start_time + f64::from(self.first_frame + index) / self.flags.fps;
        let turn = if self.flags.turntable { 360.0 * f64::from(index) / f64::from(self.frame_count) } else { 0.0 };
        let settings = self.settings.clone().time(time).turn(turn).frame_animation(true);
        let pixels = self.pictures[slot].pixels_mut();
        let report = self.renderer.render_into(self.model, &settings, pixels).map_err(io::Error::other)?;
        self.guides.draw(self.renderer, self.model, &settings, &mut self.pictures[slot]).map_err(io::Error::other)?;
        if self.report.is_none_or(|kept| kept.blank().is_some()) {
            self.report = Some(report);
        }
        Ok(())
    }
}

fn io_error(failure: Failure) -> io::Error {
    io::Error::other(failure.to_string())
}

fn looks_the_same(
    renderer: &mut Renderer,
    model: &Model,
    settings: &Settings,
    times: [f64; 2],
) -> Result<bool, Failure> {
    let [first, last] = times.map(|time| renderer.render(model, &settings.clone().time(time).frame_animation(true)));
    let (first, last) = (first?, last?);
    let differences = first.pixels().iter().zip(last.pixels()).filter(|(a, b)| a != b).count();
    Ok(differences <= first.pixels().len() / PIXELS_PER_ROUNDING_ERROR)
}
