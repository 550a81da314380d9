//! Where a film goes, and whether an output's name means a film at all.

use std::path::{Path, PathBuf};

use rastrum_formats::{FilmFormat, check_replaceable};

use super::picture::{PictureOutput, check_stdout};
use crate::failure::Failure;
use crate::file_kind::extension;

/// The digits of the number that `{frame}` stands for.
const FRAME_FIELD_DIGITS: usize = 4;
/// The widest `%0Nd` that is taken for a frame's number.
const MAX_DIGITS: usize = 9;

pub enum FilmOutput {
    Stdout(FilmFormat),
    /// One file for all the frames.
    File {
        path: PathBuf,
        format: FilmFormat,
    },
    /// A picture for each frame.
    Numbered(NumberedPath),
}

impl FilmOutput {
    /// The checked output for `pattern`, or `None` if it is a still picture's. A name that could be either is a film's
    /// if `prefers_film`. A `format` stands in for the name's extension; standard output's is otherwise Y4M.
    ///
    /// `expand` puts an input's name into a part of the pattern. A `%d` in that name is not a frame's number.
    pub fn choose(
        pattern: &Path,
        format: Option<&str>,
        prefers_film: bool,
        expand: impl Fn(&Path) -> PathBuf,
    ) -> Result<Option<Self>, Failure> {
        let path = expand(pattern);
        if let Some(paths) = NumberedPath::parse(pattern, format, expand) {
            paths.of_frame(0).check()?;
            return Ok(Some(Self::Numbered(paths)));
        }

        let is_stdout = path == Path::new("-");
        let extension = match format {
            Some(format) => format.to_owned(),
            None if is_stdout && prefers_film => "y4m".into(),
            None => extension(&path),
        };
        match FilmFormat::for_extension(&extension) {
            Some(format) if is_stdout && (prefers_film || extension != "png") => {
                check_stdout()?;
                Ok(Some(Self::Stdout(format)))
            }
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

    /// `None` for numbered pictures.
    pub fn format(&self) -> Option<FilmFormat> {
        match *self {
            Self::Stdout(format) | Self::File { format, .. } => Some(format),
            Self::Numbered(_) => None,
        }
    }
}

/// A path with a frame's number in it.
pub struct NumberedPath {
    prefix: String,
    /// The number is padded with zeros to this width.
    digits: usize,
    suffix: String,
    /// In place of the extension.
    format: Option<String>,
}

impl NumberedPath {
    /// Finds `{frame}`, `%d` or the like of `%04d` in `pattern`, and calls `expand` on the text to either side.
    fn parse(pattern: &Path, format: Option<&str>, expand: impl Fn(&Path) -> PathBuf) -> Option<Self> {
        let expand = |text: &str| expand(Path::new(text)).to_string_lossy().into_owned();
        let around = |prefix, digits, suffix| Self {
            prefix: expand(prefix),
            digits,
            suffix: expand(suffix),
            format: format.map(str::to_owned),
        };
        let pattern = pattern.to_str()?;
        if let Some((prefix, suffix)) = pattern.split_once("{frame}") {
            return Some(around(prefix, FRAME_FIELD_DIGITS, suffix));
        }
        let (prefix, rest) = pattern.rsplit_once('%')?;
        let (width, suffix) = rest.split_once('d')?;
        let digits = if width.is_empty() { 1 } else { width.parse().ok()? };
        (digits <= MAX_DIGITS).then(|| around(prefix, digits, suffix))
    }

    pub fn of_frame(&self, frame: u32) -> PictureOutput {
        let Self { prefix, digits, suffix, format } = self;
        PictureOutput::new(format!("{prefix}{frame:0digits$}{suffix}").into(), format.as_deref())
    }
}
