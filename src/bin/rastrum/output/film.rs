//! Where a film goes, and whether an output's name means a film at all.

use std::path::{Path, PathBuf};

use rastrum::Picture;
use rastrum_formats::{FilmFormat, check_replaceable};

use super::picture::PictureOutput;
use crate::failure::Failure;
use crate::file_kind::extension;

/// The digits of the number that `{frame}` stands for.
const FRAME_FIELD_DIGITS: usize = 4;
/// The widest `%0Nd` that is taken for a frame's number.
const MAX_DIGITS: usize = 9;

pub enum FilmOutput {
    /// Standard output, as Y4M.
    Stdout,
    /// One file for all the frames.
    File { path: PathBuf, format: FilmFormat },
    /// A picture for each frame.
    Numbered(NumberedPath),
}

impl FilmOutput {
    /// The checked output for `pattern`, or `None` if it is a still picture's. A name that could be either is a film's
    /// if `prefers_film`.
    ///
    /// `expand` puts an input's name into a part of the pattern. A `%d` in that name is not a frame's number.
    pub fn choose(
        pattern: &Path,
        prefers_film: bool,
        expand: impl Fn(&Path) -> PathBuf,
    ) -> Result<Option<Self>, Failure> {
        let path = expand(pattern);
        if path == Path::new("-") {
            PictureOutput::Stdout.check()?;
            return Ok(prefers_film.then_some(Self::Stdout));
        }
        if let Some(paths) = NumberedPath::parse(pattern, expand) {
            Picture::check_destination(paths.of_frame(0))?;
            return Ok(Some(Self::Numbered(paths)));
        }

        let extension = extension(&path);
        match FilmFormat::for_extension(&extension) {
            Some(format) if prefers_film || extension != "png" => {
                check_replaceable(&path).map_err(|error| Failure::unwritable(&path, &error))?;
                Ok(Some(Self::File { path, format }))
            }
            _ if prefers_film || FilmFormat::needs_video_encoder(&extension) => Err(Failure::Usage(format!(
                "{}: a film is a gif, png or y4m file, or pictures numbered by {{frame}} or %04d; \
                 for video, pipe `--frames A..B -o -` into ffmpeg",
                path.display()
            ))),
            _ => Ok(None),
        }
    }
}

/// A path with a frame's number in it.
pub struct NumberedPath {
    prefix: String,
    /// The number is padded with zeros to this width.
    digits: usize,
    suffix: String,
}

impl NumberedPath {
    /// Finds `{frame}`, `%d` or the like of `%04d` in `pattern`, and calls `expand` on the text to either side.
    fn parse(pattern: &Path, expand: impl Fn(&Path) -> PathBuf) -> Option<Self> {
        let expand = |text: &str| expand(Path::new(text)).to_string_lossy().into_owned();
        let pattern = pattern.to_str()?;
        if let Some((prefix, suffix)) = pattern.split_once("{frame}") {
            return Some(Self { prefix: expand(prefix), digits: FRAME_FIELD_DIGITS, suffix: expand(suffix) });
        }
        let (prefix, rest) = pattern.rsplit_once('%')?;
        let (width, suffix) = rest.split_once('d')?;
        let digits = if width.is_empty() { 1 } else { width.parse().ok()? };
        (digits <= MAX_DIGITS).then(|| Self { prefix: expand(prefix), digits, suffix: expand(suffix) })
    }

    pub fn of_frame(&self, frame: u32) -> PathBuf {
        let Self { prefix, digits, suffix } = self;
        format!("{prefix}{frame:0digits$}{suffix}").into()
    }
}
