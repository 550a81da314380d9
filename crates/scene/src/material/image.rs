//! RGBA images in memory.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use super::pixel_store::PixelStore;

/// Rows of red, green, blue and straight alpha bytes, top row first. It has at least one pixel.
#[derive(Clone, Debug)]
pub struct Image {
    width: u32,
    height: u32,
    /// Copy-on-write, so that an image is cheap to clone.
    pixels: Arc<PixelStore>,
    file: Option<Arc<ImageFile>>,
    /// Without one, the pixels cannot be taken.
    decoder: Option<ImageDecoder>,
}

/// Gives the pixels of a file that has been decoded before, and so cannot fail.
pub type ImageDecoder = fn(&ImageFile) -> Vec<[u8; 4]>;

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
        self.width == other.width && self.pixels() == other.pixels()
    }
}

impl Eq for Image {}

impl Image {
    /// Wraps `pixels`, unless a side is zero or their number is not `width` times `height`.
    pub fn new(width: u32, height: u32, pixels: Vec<[u8; 4]>) -> Option<Self> {
        let fits = !pixels.is_empty() && pixels.len() as u64 == u64::from(width) * u64::from(height);
        fits.then(|| Self::of_pixels(width, height, pixels))
    }

    /// The image whose pixel in column `x` and row `y` is `pixel(x, y)`. A side of zero counts as one.
    pub fn from_fn(width: u32, height: u32, mut pixel: impl FnMut(u32, u32) -> [u8; 4]) -> Self {
        let width = width.max(1);
        let height = height.max(1);
        let mut pixels = Vec::with_capacity(width as usize * height as usize);
        for y in 0..height {
            pixels.extend((0..width).map(|x| pixel(x, y)));
        }
        Self::of_pixels(width, height, pixels)
    }

    fn of_pixels(width: u32, height: u32, pixels: Vec<[u8; 4]>) -> Self {
        Self { width, height, pixels: Arc::new(PixelStore::pinned(pixels)), file: None, decoder: None }
    }

    /// Transparent pixels for a decoder to fill. Their spare capacity, which costs no memory until it is written, lets
    /// a renderer add borders and mipmaps in place.
    pub fn blank_pixels(width: u32, height: u32) -> Vec<[u8; 4]> {
        const MAX_BORDER: usize = 32;
        let (width, height) = (width as usize, height as usize);
        let bordered = (width + MAX_BORDER) * (height + MAX_BORDER);
        let mut pixels = Vec::with_capacity(bordered + bordered / 3);
        pixels.resize(width * height, [0; 4]);
        pixels
    }

    /// This image, with the file that it was decoded from.
    pub fn with_file(self, file: ImageFile) -> Self {
        Self { file: Some(Arc::new(file)), ..self }
    }

    /// The file that it was decoded from, if that was kept and the pixels have not been drawn into since.
    pub fn file(&self) -> Option<&ImageFile> {
        self.file.as_deref()
    }

    /// Lets a renderer take the pixels for a texture, since `decoder` can make them again from the
    /// [`file`](Self::file). It does nothing if there is no file, or if a clone shares the pixels.
    pub fn release_pixels(&mut self, decoder: ImageDecoder) {
        if self.file.is_some()
            && let Some(store) = Arc::get_mut(&mut self.pixels)
        {
            store.unpin();
            self.decoder = Some(decoder);
        }
    }

    /// The pixels themselves, the first time after [`release_pixels`](Self::release_pixels), unless they have been
    /// borrowed since. Otherwise a loan of them.
    pub(super) fn take_or_borrow_pixels(&self) -> Cow<'_, [[u8; 4]]> {
        self.pixels.take_or_pin(|| self.decode())
    }

    /// Passes the pixels to `read`. Unlike borrowing them, that leaves them free to be taken.
    pub(super) fn peek_pixels<T>(&self, read: impl FnOnce(&[[u8; 4]]) -> T) -> T {
        self.pixels.peek(|| self.decode(), read)
    }

    fn decode(&self) -> Vec<[u8; 4]> {
        let (decoder, file) = self.decoder.zip(self.file()).expect("only pixels that can be decoded again are taken");
        decoder(file)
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
        self.pixels()[y as usize * self.width as usize + x as usize]
    }

    /// Every pixel, row by row. They are decoded again if a renderer has taken them.
    #[inline]
    pub fn pixels(&self) -> &[[u8; 4]] {
        self.pixels.pin(|| self.decode())
    }

    /// Every pixel, row by row, to draw into. They are copied first if a clone shares them.
    pub fn pixels_mut(&mut self) -> &mut [[u8; 4]] {
        if Arc::get_mut(&mut self.pixels).and_then(PixelStore::pinned_mut).is_none() {
            self.pixels = Arc::new(PixelStore::pinned(self.pixels().to_vec()));
        }
        self.file = None;
        self.decoder = None;
        Arc::get_mut(&mut self.pixels).and_then(PixelStore::pinned_mut).expect("a fresh copy is pinned and unshared")
    }

    /// The red, green and blue of every pixel.
    pub fn colors(&self) -> impl Iterator<Item = [u8; 3]> + Clone {
        self.pixels().iter().map(|&[red, green, blue, _]| [red, green, blue])
    }

    /// The mean red, green and blue, rounded down.
    pub fn mean_color(&self) -> [u8; 3] {
        let [red, green, blue, _] = channel_sums(self.pixels().iter());
        [red, green, blue].map(|sum| (sum / self.pixels().len() as u64) as u8)
    }

    /// The image at another size: shrunk with a box filter, or enlarged with the nearest pixel.
    pub fn resized(&self, width: u32, height: u32) -> Self {
        let pixels = self.pixels();
        Self::from_fn(width, height, |x, y| {
            let columns = footprint(x, width, self.width);
            let rows = footprint(y, height, self.height);
            let count = (columns.len() * rows.len()) as u64;
            let covered = rows.flat_map(|row| &pixels[row * self.width as usize..][columns.clone()]);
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::asset::Asset;

    const RED: [u8; 4] = [255, 0, 0, 255];

    /// One red pixel, from a file that holds it as it is.
    fn released(decoder: ImageDecoder) -> Asset<Image> {
        let file = ImageFile { encoding: Encoding::Png, bytes: RED.to_vec() };
        let mut image = Image::from_fn(1, 1, |_, _| RED).with_file(file);
        image.release_pixels(decoder);
        image.into()
    }

    #[test]
    fn pixels_that_were_taken_are_decoded_again() {
        let image = released(|file| file.bytes.as_chunks().0.to_vec());
        assert!(matches!(image.take_pixels(), Cow::Owned(pixels) if pixels == [RED]));
        assert!(matches!(image.take_pixels(), Cow::Borrowed([RED])));

        let image = released(|file| file.bytes.as_chunks().0.to_vec());
        image.take_pixels();
        assert_eq!(image.into_inner().pixels_mut(), [RED]);
    }

    #[test]
    fn pixels_that_are_borrowed_stay() {
        let image = released(|_| panic!("decoded again"));
        let borrowed = image.pixels();
        assert!(matches!(image.take_pixels(), Cow::Borrowed(pixels) if std::ptr::eq(pixels, borrowed)));
    }

    #[test]
    fn a_mean_neither_keeps_the_pixels_nor_needs_them_back() {
        for is_mean_first in [true, false] {
            let image = released(|_| panic!("decoded again"));
            if is_mean_first {
                image.mean(false);
            }
            assert!(matches!(image.take_pixels(), Cow::Owned(_)));
            assert_eq!(image.mean(false).to_array(), [1.0, 0.0, 0.0, 1.0]);
        }
    }
}
