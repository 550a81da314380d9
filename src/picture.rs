//! Pictures in memory, and their way to a file.

use std::fmt;
use std::path::Path;

use rastrum_formats::{
    ImageWriter, Limits, check_memory, check_replaceable, image_writer, read_file, read_image, replace_file,
    writable_image_extensions,
};
use rastrum_scene::Image;

use crate::{Error, ErrorKind, Renderer, Report, Result, Settings};

/// Rows of red, green, blue and straight alpha bytes, top row first.
#[derive(Clone)]
pub struct Picture {
    pub(crate) image: Image,
    pub(crate) report: Report,
    /// How many threads encode it; 0 means one for each core.
    threads: usize,
}

impl Picture {
    /// A transparent picture, for [`Renderer::render_into`]. Each side is from 1 to 16,384.
    pub fn new(width: u32, height: u32) -> Result<Self> {
        check_size(width, height)?;
        // Saving it takes as much again.
        check_memory(&format!("a picture of {width}x{height}"), 8 * u64::from(width) * u64::from(height))
            .map_err(|error| Error::new(ErrorKind::Output, error))?;
        let pixels = vec![[0; 4]; width as usize * height as usize];
        let image = Image::new(width, height, pixels).expect("checked sizes have no side of zero");
        Ok(Self::of_image(image))
    }

    /// A picture of `width` times `height` pixels, top row first.
    pub fn from_pixels(width: u32, height: u32, pixels: impl Into<Vec<[u8; 4]>>) -> Result<Self> {
        let pixels = pixels.into();
        check_pixel_count(width, height, pixels.len())?;
        let image = Image::new(width, height, pixels).expect("the size and the count have been checked");
        Ok(Self::of_image(image))
    }

    /// A picture of `pixel(x, y)`, which is called row by row from the top left.
    ///
    /// ```
    /// let checks = rastrum::Picture::from_fn(8, 8, |x, y| if (x + y) % 2 == 0 { [255; 4] } else { [0, 0, 0, 255] })?;
    /// assert_eq!(checks.pixels()[9], [255; 4]);
    /// # Ok::<(), rastrum::Error>(())
    /// ```
    pub fn from_fn(width: u32, height: u32, mut pixel: impl FnMut(u32, u32) -> [u8; 4]) -> Result<Self> {
        let mut picture = Self::new(width, height)?;
        for (y, row) in (0..).zip(picture.pixels_mut().chunks_mut(width as usize)) {
            for (x, target) in (0..).zip(row) {
                *target = pixel(x, y);
            }
        }
        Ok(picture)
    }

    /// Reads a PNG, JPEG, GIF, WebP, TIFF, BMP, TGA, DDS, KTX2, OpenEXR, Radiance HDR, PCX or 3DF file.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let (path, limits) = (path.as_ref(), &Limits::default());
        let image = read_file(path, limits).and_then(|bytes| read_image(&path.to_string_lossy(), &bytes, limits));
        Ok(Self::of_image(image.map_err(Error::input)?))
    }

    /// Pixels in a row.
    pub fn width(&self) -> u32 {
        self.image.width()
    }

    /// The number of rows.
    pub fn height(&self) -> u32 {
        self.image.height()
    }

    /// Every pixel, row by row.
    pub fn pixels(&self) -> &[[u8; 4]] {
        self.image.pixels()
    }

    /// Every pixel, row by row, to draw into.
    pub fn pixels_mut(&mut self) -> &mut [[u8; 4]] {
        self.image.pixels_mut()
    }

    /// The pixels as plain bytes, four each.
    pub fn bytes(&self) -> &[u8] {
        self.pixels().as_flattened()
    }

    /// What came of [`Renderer::render`] drawing it.
    pub fn report(&self) -> Report {
        self.report
    }

    /// The contents of a file with this extension, such as `png` or `jpg`.
    pub fn encode(&self, extension: &str) -> Result<Vec<u8>> {
        let mut file = Vec::new();
        writer(extension, extension)?(&self.image, self.threads, &mut file)
            .map_err(|error| Error::new(ErrorKind::Output, error))?;
        Ok(file)
    }

    /// Writes a file in the format of `path`'s extension. A failure leaves an older file whole, and no half file.
    ///
    /// A PNG is encoded on all cores, or on as many threads as drew it if it came from [`Renderer::render`].
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        let write = writer_for(path)?;
        replace_file(path, |out| write(&self.image, self.threads, out)).map_err(|error| Error::unwritable(path, &error))
    }

    /// Finds what would stop [`save`](Self::save), for those who want to know before they read a large model.
    pub fn check_destination(path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        writer_for(path)?;
        check_replaceable(path).map_err(|error| Error::unwritable(path, &error))
    }

    /// Limits the threads that encode it.
    #[doc(hidden)]
    pub fn with_threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    pub(crate) fn of_image(image: Image) -> Self {
        Self { image, report: Report::default(), threads: 0 }
    }
}

impl fmt::Debug for Picture {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Picture").field("width", &self.width()).field("height", &self.height()).finish_non_exhaustive()
    }
}

/// Refuses a size that no picture can have.
pub(crate) fn check_size(width: u32, height: u32) -> Result<()> {
    Renderer::check(&Settings::new().size(width, height))
}

/// Refuses an impossible size, or a `count` of pixels that does not match it.
pub(crate) fn check_pixel_count(width: u32, height: u32, count: usize) -> Result<()> {
    check_size(width, height)?;
    let expected = width as usize * height as usize;
    if count != expected {
        let mistake = format!("a picture of {width}x{height} has {expected} pixels, not {count}");
        return Err(Error::usage(mistake));
    }
    Ok(())
}

fn writer_for(path: &Path) -> Result<ImageWriter> {
    writer(&path.extension().unwrap_or_default().to_string_lossy(), path.display())
}

fn writer(extension: &str, culprit: impl fmt::Display) -> Result<ImageWriter> {
    image_writer(extension).ok_or_else(|| {
        let known = writable_image_extensions().join(", ");
        Error::usage(format_args!("{culprit}: a picture's extension must be one of {known}"))
    })
}
