//! Drawing a film, a frame at a time, into one file or into numbered pictures.

use std::io::{self, Write};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use rastrum::{Model, Picture, Renderer, Report, Settings};
use rastrum_formats::{Film, FilmFormat, check_replaceable, replace_file};

use crate::failure::Failure;
use crate::flags::Output;
use crate::flags::values::{finite, frames};
use crate::progress::Progress;

/// How long one turn takes, for a model with no animation.
const TURN_SECONDS: f64 = 4.0;
/// Players stretch a GIF's delays of under two hundredths of a second.
const FASTEST_GIF: f64 = 50.0;

#[derive(clap::Args)]
#[command(next_help_heading = "Films")]
pub struct Filming {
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
    finite(text).ok().filter(|rate| (0.01..=1000.0).contains(rate)).ok_or("expected from 0.01 to 1000 frames a second")
}

/// Where a film goes.
pub enum Reel {
    /// As Y4M.
    Standard,
    File(PathBuf, FilmFormat),
    /// The name before the number, its least digits, and the name after it.
    Numbered(String, usize, String),
}

impl Reel {
    /// `{frame}`, `%d` or the like of `%04d` stands for the number.
    fn numbered(name: &str) -> Option<Self> {
        if let Some((before, after)) = name.split_once("{frame}") {
            return Some(Self::Numbered(before.into(), 4, after.into()));
        }
        let (before, rest) = name.rsplit_once('%')?;
        let (digits, after) = rest.split_once('d')?;
        let digits = if digits.is_empty() { 1 } else { digits.parse().ok().filter(|&digits| digits < 10)? };
        Some(Self::Numbered(before.into(), digits, after.into()))
    }
}

impl Filming {
    /// Where the film goes, checked, if the flags or the output's name ask for a film. `fill` puts an input's name into
    /// a part of `pattern`, and what it brings does not stand for a frame's number.
    pub fn reel(&self, pattern: &Path, fill: impl Fn(&Path) -> PathBuf) -> Result<Option<Reel>, Failure> {
        let is_asked = self.frames.is_some() || self.turntable;
        let path = &fill(pattern);
        if path == "-" {
            return Output::Standard.check().map(|()| is_asked.then_some(Reel::Standard));
        }
        if let Some(Reel::Numbered(before, digits, after)) = pattern.to_str().and_then(Reel::numbered) {
            let [before, after] = [before, after].map(|part| fill(part.as_ref()).to_string_lossy().into_owned());
            Picture::check_destination(format!("{before}{:0digits$}{after}", 0))?;
            return Ok(Some(Reel::Numbered(before, digits, after)));
        }
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        match FilmFormat::for_extension(&extension) {
            Some(format) if is_asked || extension != "png" => {
                check_replaceable(path).map_err(|error| Failure::unwritable(path, &error))?;
                Ok(Some(Reel::File(path.clone(), format)))
            }
            _ if is_asked || ["mp4", "webm", "mkv", "mov", "avi"].contains(&&*extension) => {
                Err(Failure::Usage(format!(
                    "{}: a film is a gif, png or y4m file, or pictures numbered by {{frame}} or %04d; \
                     for video, pipe `--frames A..B -o -` into ffmpeg",
                    path.display()
                )))
            }
            _ => Ok(None),
        }
    }

    pub fn warning(&self, reel: &Reel) -> Option<String> {
        let Reel::File(path, FilmFormat::Gif) = reel else { return None };
        let cause = "frames a second may play slowly; lower --fps, or write a png";
        (self.fps > FASTEST_GIF).then(|| format!("{}: a GIF of over {FASTEST_GIF} {cause}", path.display()))
    }

    /// Draws the film from `start` seconds on, and reports on the first frame in which anything shows.
    pub fn shoot(
        &self,
        reel: &Reel,
        model: &Model,
        (settings, start): (&Settings, f64),
        renderer: &mut Renderer,
    ) -> Result<Report, Failure> {
        let last = match model.duration() - start {
            left if left > 0.0 => (left * self.fps + 1e-6).floor(),
            _ if self.turntable => (TURN_SECONDS * self.fps).round() - 1.0,
            _ => 0.0,
        };
        let frames = self.frames.clone().unwrap_or(0..=(last as u32).min(u32::MAX - 1));
        let (size, count) = (model.picture_size(settings)?, frames.end() - frames.start() + 1);
        let (mut picture, mut progress, mut best) =
            (Picture::new(size[0], size[1])?, Progress::new(count.into()), Report::default());
        let mut each_frame = |keep: &mut dyn FnMut(u32, &Picture) -> io::Result<()>| {
            for (frame, number) in frames.clone().zip(0..) {
                let turn = if self.turntable { 360.0 * f64::from(number) / f64::from(count) } else { 0.0 };
                let settings = settings.clone().time(start + f64::from(frame) / self.fps).turn(turn);
                let report = renderer.render_into(model, &settings, picture.pixels_mut()).map_err(io::Error::other)?;
                best = if number == 0 || best.blank().is_some() { report } else { best };
                keep(frame, &picture)?;
                progress.advance();
            }
            Ok(())
        };
        let mut record = |format, out: &mut dyn Write| {
            let mut film = Film::new(format, out, size, self.fps, count)?;
            each_frame(&mut |_, picture| film.add(picture.pixels())).and_then(|()| film.finish())
        };
        match reel {
            Reel::Standard => record(FilmFormat::Y4m, &mut io::stdout().lock())?,
            Reel::File(path, format) => {
                model.check_not_source(path)?;
                replace_file(path, |out| record(*format, out)).map_err(|error| Failure::unwritable(path, &error))?
            }
            Reel::Numbered(before, digits, after) => {
                let path = |frame: u32| PathBuf::from(format!("{before}{frame:0digits$}{after}"));
                each_frame(&mut |frame, picture| {
                    model
                        .check_not_source(&path(frame))
                        .and_then(|()| picture.save(path(frame)))
                        .map_err(io::Error::other)
                })?;
            }
        }
        Ok(best)
    }
}
