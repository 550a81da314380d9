//! Pictures for surfaces and lights.

use std::fmt;
use std::path::Path;

use glam::{Affine2, Vec2};
use rastrum_scene::{self as inner, Asset, Image, MagFilter, MinFilter, TextureMap};

use crate::error::{Error, Result};
use crate::picture::Picture;

/// A picture, and how it lies on a surface. Clones share the pixels and their mipmaps, even if they lie differently.
///
/// ```
/// use rastrum::Texture;
///
/// let chequer = Texture::from_fn(2, 2, |x, y| if x == y { [255; 4] } else { [0, 0, 0, 255] })?;
/// let floor = chequer.tiled([8.0, 8.0]).nearest();
/// # Ok::<(), rastrum::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Texture {
    pub(crate) image: Asset<Image>,
    /// Its image index means nothing until a material is put in a library.
    pub(crate) map: TextureMap,
}

/// What lies beyond the edge of a [`Texture`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Wrap {
    /// The picture again.
    Repeat,
    /// Its outermost pixels.
    Clamp,
    /// The picture again, mirrored each time.
    Mirror,
}

impl Texture {
    /// From rows of sRGB red, green, blue and straight alpha, top row first. Each side is from 1 to 16,384.
    pub fn new(width: u32, height: u32, pixels: &[[u8; 4]]) -> Result<Self> {
        if pixels.len() as u64 != u64::from(width) * u64::from(height) {
            return Err(Error::usage(format_args!(
                "{} pixels do not make a texture of {width}x{height}",
                pixels.len()
            )));
        }
        let mut picture = Picture::new(width, height)?;
        picture.pixels_mut().copy_from_slice(pixels);
        Ok(Self::from(&picture))
    }

    /// The texture whose pixel in column `x` and row `y` is `pixel(x, y)`. Each side is from 1 to 16,384.
    pub fn from_fn(width: u32, height: u32, pixel: impl FnMut(u32, u32) -> [u8; 4]) -> Result<Self> {
        Ok(Self::from(&Picture::from_fn(width, height, pixel)?))
    }

    /// Reads any file that [`Picture::open`] reads.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Ok(Self::from(&Picture::open(path)?))
    }

    /// What lies beyond its edges, across and down. Unset: it repeats.
    pub fn wrap(mut self, across: Wrap, down: Wrap) -> Self {
        self.map.wrap = [across, down].map(|wrap| match wrap {
            Wrap::Repeat => inner::Wrap::Repeat,
            Wrap::Clamp => inner::Wrap::Clamp,
            Wrap::Mirror => inner::Wrap::Mirror,
        });
        self
    }

    /// Fits it this many times, across and down, between the texture coordinates 0 and 1.
    pub fn tiled(mut self, repeats: [f32; 2]) -> Self {
        self.map.transform = Affine2::from_scale(Vec2::from(repeats));
        self
    }

    /// Shows sharp-edged texels, unless [`Settings::filter`](crate::Settings::filter) asks otherwise.
    pub fn nearest(mut self) -> Self {
        self.map.mag_filter = MagFilter::Nearest;
        self.map.min_filter = Some(MinFilter::Nearest);
        self
    }

    /// Its pixels, which the picture shares until it is drawn into.
    pub fn picture(&self) -> Picture {
        Picture::of_image(Image::clone(&self.image))
    }

    pub(crate) fn of_image(image: Asset<Image>) -> Self {
        Self { image, map: TextureMap::new(0) }
    }

    /// Whether any pixel is less than opaque.
    pub(crate) fn has_alpha(&self) -> bool {
        struct HasAlpha(bool);
        let any_translucent = || HasAlpha(self.image.pixels().iter().any(|&[.., alpha]| alpha < u8::MAX));
        self.image.cache().get_or_init(any_translucent).0
    }
}

impl From<&Picture> for Texture {
    fn from(picture: &Picture) -> Self {
        Self::of_image(Asset::new(picture.image.clone()))
    }
}

impl fmt::Debug for Texture {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Texture")
            .field("width", &self.image.width())
            .field("height", &self.image.height())
            .finish_non_exhaustive()
    }
}
