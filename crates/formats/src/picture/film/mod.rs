//! Moving pictures, written a few frames at a time: GIF, animated PNG and Y4M.

mod gif;
mod y4m;

use std::io::{self, Write};

use self::gif::Gif;
use super::codec::{Rgba, Size};
use super::png::animation::{Apng, compress_frame};
use crate::parallel;

/// A format for moving pictures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FilmFormat {
    /// 256 colours, timed in hundredths of a second.
    Gif,
    /// Exact, with transparency.
    Apng,
    /// Uncompressed 4:4:4 video, for ffmpeg and the like.
    Y4m,
}

impl FilmFormat {
    /// Whether this lower-case extension is that of a video container, which only another program can write.
    pub fn needs_video_encoder(extension: &str) -> bool {
        matches!(extension, "mp4" | "webm" | "mkv" | "mov" | "avi")
    }

    /// The format with this extension, in either case.
    pub fn for_extension(extension: &str) -> Option<Self> {
        match extension.to_ascii_lowercase().as_str() {
            "gif" => Some(Self::Gif),
            "png" | "apng" => Some(Self::Apng),
            "y4m" => Some(Self::Y4m),
            _ => None,
        }
    }
}

/// A film that is being written.
pub struct Film<'a> {
    encoder: Encoder<'a>,
    size: Size,
}

enum Encoder<'a> {
    Gif(Gif<'a>),
    Apng(Apng<'a>),
    /// With a buffer for each frame of a group. Fresh ones would take longer to map than to fill.
    Y4m(&'a mut dyn Write, Vec<Vec<u8>>),
}

impl<'a> Film<'a> {
    /// Starts a looping film of `frames` frames, `rate` of them a second. `size` is the width and the height.
    pub fn new(format: FilmFormat, out: &'a mut dyn Write, size: [u32; 2], rate: f64, frames: u32) -> io::Result<Self> {
        let size = Size { width: size[0], height: size[1] };
        let encoder = match format {
            FilmFormat::Gif => Encoder::Gif(Gif::new(out, size, rate)?),
            FilmFormat::Apng => Encoder::Apng(Apng::new(out, size, rate, frames)?),
            FilmFormat::Y4m => {
                y4m::write_header(out, size, rate)?;
                Encoder::Y4m(out, Vec::new())
            }
        };
        Ok(Self { encoder, size })
    }

    /// Gives a GIF a `sample` of the pixels of all its frames, to choose their palette from. Without one, the first frame
    /// is the sample. The first pixel's colour is kept exactly, since it is likely to be the background.
    pub fn choose_palette(&mut self, sample: &[Rgba]) {
        if let Encoder::Gif(gif) = &mut self.encoder {
            gif.choose_palette(sample);
        }
    }

    /// Appends `frames` of the film's size, which are encoded side by side on up to `threads` threads (0 means one for
    /// each core). How the frames are grouped, and among how many threads, changes no byte.
    pub fn add(&mut self, frames: &[&[Rgba]], threads: usize) -> io::Result<()> {
        let size = self.size;
        match &mut self.encoder {
            Encoder::Gif(gif) => gif.add(frames, threads)?,
            Encoder::Apng(apng) => {
                let threads_each = threads.div_ceil(frames.len().max(1));
                for frame in
                    parallel::map(threads, frames.to_vec(), |pixels| compress_frame(pixels, size, threads_each))
                {
                    apng.add(&frame)?;
                }
            }
            Encoder::Y4m(out, buffers) => {
                buffers.resize_with(frames.len(), Vec::new);
                let pairs = frames.iter().zip(buffers.iter_mut()).collect();
                parallel::map(threads, pairs, |(pixels, buffer)| y4m::encode_frame(pixels, buffer));
                for buffer in buffers {
                    out.write_all(buffer)?;
                }
            }
        }
        Ok(())
    }

    /// Writes what ends the film.
    pub fn finish(self) -> io::Result<()> {
        match self.encoder {
            Encoder::Gif(gif) => gif.finish(),
            Encoder::Apng(apng) => apng.finish(),
            Encoder::Y4m(out, _) => out.flush(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_film_has_the_same_bytes_however_its_frames_are_shared_out() {
        let pixel = |frame: u32, index: u32| [index % 256, index / 256, 40 * frame, 255].map(|channel| channel as u8);
        let frames: Vec<Vec<Rgba>> =
            (0..5).map(|frame| (0..256 * 128).map(|index| pixel(frame, index)).collect()).collect();
        let frames: Vec<&[Rgba]> = frames.iter().map(Vec::as_slice).collect();
        for format in [FilmFormat::Gif, FilmFormat::Apng, FilmFormat::Y4m] {
            let encode = |threads: usize| {
                let mut file = Vec::new();
                let mut film = Film::new(format, &mut file, [256, 128], 30.0, 5).unwrap();
                for group in frames.chunks(threads) {
                    film.add(group, threads).unwrap();
                }
                film.finish().unwrap();
                file
            };
            assert!(encode(1) == encode(4), "{format:?}");
        }
    }
}
