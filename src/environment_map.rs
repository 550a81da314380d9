//! Pictures of the light that surrounds a scene.

use std::fmt;
use std::path::Path;

use rastrum_pool::ThreadPool;
use rastrum_scene::HdrImage;

use crate::picture::check_pixel_count;
use crate::{Error, Model, Result};

/// The light that arrives from every direction, for [`Settings::environment`](crate::Settings::environment).
///
/// Making one from a picture takes about a tenth of a second, so keep it for all your frames. Clones share it, and
/// only clones are equal.
///
/// A picture is equirectangular, and stands in world space: direction (x, y, z) is at 0.5 + atan2(z, x) / 2π of its
/// width from the left, and 0.5 − asin(y) / π of its height from the top.
///
/// ```
/// use rastrum::{EnvironmentMap, Model, Renderer, Settings};
///
/// let (sky, earth) = ([0.9, 1.2, 1.8], [0.3, 0.2, 0.1]);
/// let outdoors = EnvironmentMap::from_pixels(1, 2, &[sky, earth])?;
/// let settings = Settings::new().size(64, 48).environment(&outdoors).exposure(1.5);
/// Renderer::new()?.render(&Model::open("samples/rastrum.obj")?, &settings)?;
/// # Ok::<(), rastrum::Error>(())
/// ```
#[derive(Clone, PartialEq)]
pub struct EnvironmentMap(rastrum_render::EnvironmentMap);

impl EnvironmentMap {
    /// The built-in studio, which follows the camera and costs nothing to make.
    pub const fn studio() -> Self {
        Self(rastrum_render::EnvironmentMap::studio())
    }

    /// Reads a Radiance HDR or OpenEXR file, or any other that [`Picture::open`](crate::Picture::open) reads, which is
    /// taken as sRGB. [`OpenOptions::open_environment`](crate::OpenOptions::open_environment) can set the limits.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Model::options().open_environment(path)
    }

    /// A map of `width` times `height` pixels of linear red, green and blue, top row first. Under a map that is 1
    /// everywhere, a matt surface shows its own colour.
    ///
    /// # Errors
    /// If a side is not from 1 to 16,384, the count of pixels does not match, or a value is not from 0 to 10¹².
    pub fn from_pixels(width: u32, height: u32, pixels: &[[f32; 3]]) -> Result<Self> {
        check_pixel_count(width, height, pixels.len())?;
        let is_radiance = |value: &f32| (0.0..=HdrImage::MAX_VALUE).contains(value);
        if let Some(index) = pixels.iter().position(|pixel| !pixel.iter().all(is_radiance)) {
            let (pixel, most) = (pixels[index], HdrImage::MAX_VALUE);
            let mistake = format!("pixel {index} of the environment is {pixel:?}; values must be from 0 to {most:e}");
            return Err(Error::usage(mistake));
        }
        Ok(Self::prefiltered(&HdrImage { width, height, pixels: pixels.to_vec() }, 0))
    }

    /// 0 `threads` means one for each core.
    pub(crate) fn prefiltered(image: &HdrImage, threads: usize) -> Self {
        Self(rastrum_render::EnvironmentMap::new(image, &ThreadPool::new(threads)))
    }
}

impl fmt::Debug for EnvironmentMap {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(f)
    }
}

#[doc(hidden)]
impl From<EnvironmentMap> for rastrum_render::EnvironmentMap {
    fn from(map: EnvironmentMap) -> Self {
        map.0
    }
}

#[doc(hidden)]
impl From<&EnvironmentMap> for rastrum_render::EnvironmentMap {
    fn from(map: &EnvironmentMap) -> Self {
        map.0.clone()
    }
}
