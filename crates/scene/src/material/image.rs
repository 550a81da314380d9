//! RGBA images in memory.

use std::ops::Range;
use std::sync::Arc;

/// Rows of red, green, blue and straight alpha bytes, top row first. It has at least one pixel.
#[derive(Clone, Debug, Eq)]
pub struct Image {
    width: u32,
    height: u32,
    /// Copy-on-write, so that an image is cheap to clone.
    pixels: Arc<Vec<[u8; 4]>>,
    file: Option<Arc<ImageFile>>,
}

/// The bytes that an image was decoded from, which a writer can pass on without loss and without growth.
#[derive(Debug, PartialEq, Eq)]
pub struct ImageFile {
    /// The format of `bytes`.
    pub encoding: Encoding,
    /// The whole file.
    pub bytes: Vec<u8>,
}

/// The formats whose bytes are kept with an image, which are those that glTF can hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    /// PNG.
    Png,
    /// JPEG.
    Jpeg,
    /// WebP.
    WebP,
    /// Basis Universal in a KTX2 container.
    BasisKtx2,
}

/// Images are equal if their pixels are, whatever files they came from.
impl PartialEq for Image {
    fn eq(&self, other: &Self) -> bool {
        self.width == other.width && self.pixels == other.pixels
    }
}

impl Image {
    /// Wraps `pixels`, unless a side is zero or their number is not `width` times `height`.
    pub fn new(width: u32, height: u32, pixels: Vec<[u8; 4]>) -> Option<Self> {
        let fits = !pixels.is_empty() && pixels.len() as u64 == u64::from(width) * u64::from(height);
        fits.then_some(Self { width, height, pixels: Arc::new(pixels), file: None })
    }

    /// The image whose pixel in column `x` and row `y` is `pixel(x, y)`. A side of zero counts as one.
    pub fn from_fn(width: u32, height: u32, mut pixel: impl FnMut(u32, u32) -> [u8; 4]) -> Self {
        let width = width.max(1);
        let height = height.max(1);
        let mut pixels = Vec::with_capacity(width as usize * height as usize);
        for y in 0..height {
            pixels.extend((0..width).map(|x| pixel(x, y)));
        }
        Self { width, height, pixels: Arc::new(pixels), file: None }
    }

    /// This image, with the file that it was decoded from.
    pub fn with_file(self, file: ImageFile) -> Self {
        Self { file: Some(Arc::new(file)), ..self }
    }

    /// The file that it was decoded from, if that was kept and the pixels have not been drawn into since.
    pub fn file(&self) -> Option<&ImageFile> {
        self.file.as_deref()
    }

    /// The number of pixels in a row; at least one.
    pub fn width(&self) -> u32 {
        self.width
    }

    /// The number of rows; at least one.
    pub fn height(&self) -> u32 {
        self.height
    }

    /// The pixel in column `x` and row `y`, which must be inside the image.
    pub fn pixel(&self, x: u32, y: u32) -> [u8; 4] {
        self.pixels[y as usize * self.width as usize + x as usize]
    }

    /// Every pixel, row by row.
    pub fn pixels(&self) -> &[[u8; 4]] {
        &self.pixels
    }

    /// Every pixel, row by row, to draw into. They are copied first if a clone shares them.
    pub fn pixels_mut(&mut self) -> &mut [[u8; 4]] {
        self.file = None;
        Arc::make_mut(&mut self.pixels).as_mut_slice()
    }

    /// The red, green and blue of every pixel.
    pub fn colors(&self) -> impl Iterator<Item = [u8; 3]> + Clone {
        self.pixels.iter().map(|&[red, green, blue, _]| [red, green, blue])
    }

    /// The mean red, green and blue, rounded down.
    pub fn mean_color(&self) -> [u8; 3] {
        let [red, green, blue, _] = channel_sums(self.pixels.iter());
        [red, green, blue].map(|sum| (sum / self.pixels.len() as u64) as u8)
    }

    /// The image at another size: shrunk with a box filter, or enlarged with the nearest pixel.
    pub fn resized(&self, width: u32, height: u32) -> Self {
        Self::from_fn(width, height, |x, y| {
            let columns = footprint(x, width, self.width);
            let rows = footprint(y, height, self.height);
            let count = (columns.len() * rows.len()) as u64;
            let covered = rows.flat_map(|row| &self.pixels[row * self.width as usize..][columns.clone()]);
            channel_sums(covered).map(|sum| ((sum + count / 2) / count) as u8)
        })
    }
}

/// The pixels of a side of `old_size` that lie under pixel `index` of a side of `new_size`; at least one.
fn footprint(index: u32, new_size: u32, old_size: u32) -> Range<usize> {
    let to_old = |edge: u32| (u64::from(edge) * u64::from(old_size) / u64::from(new_size.max(1))) as usize;
    let start = to_old(index);
    start..to_old(index + 1).max(start + 1)
}

fn channel_sums<'a>(pixels: impl Iterator<Item = &'a [u8; 4]>) -> [u64; 4] {
    pixels.fold([0; 4], |sums, pixel| std::array::from_fn(|channel| sums[channel] + u64::from(pixel[channel])))
}
