//! Pictures in memory.

use std::sync::Arc;

/// A picture as rows of red, green, blue and straight alpha bytes, top row first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Image {
    width: u32,
    height: u32,
    /// Shared, so that a scene is cheap to copy.
    pixels: Arc<Vec<[u8; 4]>>,
}

impl Image {
    /// Wraps `pixels`, unless a side is zero or their number is not `width` times `height`.
    pub fn new(width: u32, height: u32, pixels: Vec<[u8; 4]>) -> Option<Self> {
        let fits = !pixels.is_empty() && pixels.len() as u64 == u64::from(width) * u64::from(height);
        fits.then_some(Self { width, height, pixels: Arc::new(pixels) })
    }

    /// The picture whose pixel in column `x` and row `y` is `pixel(x, y)`. A side of zero counts as one.
    pub fn from_fn(width: u32, height: u32, mut pixel: impl FnMut(u32, u32) -> [u8; 4]) -> Self {
        let (width, height) = (width.max(1), height.max(1));
        let mut pixels = Vec::with_capacity(width as usize * height as usize);
        for y in 0..height {
            pixels.extend((0..width).map(|x| pixel(x, y)));
        }
        Self { width, height, pixels: Arc::new(pixels) }
    }

    /// Pixels in a row; at least one.
    pub fn width(&self) -> u32 {
        self.width
    }

    /// The number of rows; at least one.
    pub fn height(&self) -> u32 {
        self.height
    }

    /// The pixel in column `x` and row `y`, which must be inside.
    pub fn pixel(&self, x: u32, y: u32) -> [u8; 4] {
        self.pixels[y as usize * self.width as usize + x as usize]
    }

    /// Every pixel, row by row.
    pub fn pixels(&self) -> &[[u8; 4]] {
        &self.pixels
    }

    /// The picture at another size: each pixel is the mean of those that it covers, or the nearest.
    pub fn resized(&self, width: u32, height: u32) -> Self {
        let under = |at: u32, new: u32, old: u32| {
            let [start, end] = [at, at + 1].map(|at| (u64::from(at) * u64::from(old) / u64::from(new.max(1))) as usize);
            start..end.max(start + 1)
        };
        Self::from_fn(width, height, |x, y| {
            let (columns, rows) = (under(x, width, self.width), under(y, height, self.height));
            let count = (columns.len() * rows.len()) as u64;
            let covered = rows.flat_map(|y| &self.pixels[y * self.width as usize..][columns.clone()]);
            let sums = covered.fold([0; 4], |sums, pixel| [0, 1, 2, 3].map(|at| sums[at] + u64::from(pixel[at])));
            sums.map(|sum| ((sum + count / 2) / count) as u8)
        })
    }

    /// The mean of each channel, rounded down.
    pub fn mean_color(&self) -> [u8; 3] {
        [0, 1, 2].map(|at| {
            (self.pixels.iter().map(|pixel| u64::from(pixel[at])).sum::<u64>() / self.pixels.len() as u64) as u8
        })
    }

    /// The red, green and blue of every pixel.
    pub fn colors(&self) -> impl Iterator<Item = [u8; 3]> + Clone {
        self.pixels.iter().map(|&[red, green, blue, _]| [red, green, blue])
    }

    /// Every pixel, row by row, to draw into.
    pub fn pixels_mut(&mut self) -> &mut [[u8; 4]] {
        Arc::make_mut(&mut self.pixels).as_mut_slice()
    }
}
