//! How an image is mapped onto a surface.

use glam::Affine2;

/// An image, with the sampler state and texture coordinates that it is read by.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TextureMap {
    /// An index into [`Scene::images`](crate::Scene::images).
    pub image: usize,
    /// The wrap modes along u and along v.
    pub wrap: [Wrap; 2],
    /// Applied to the mesh's texture coordinates.
    pub transform: Affine2,
    /// Which of the mesh's texture coordinates it reads: 0 for `uvs`, and from 1 on `extra_uvs`.
    pub uv_set: usize,
    /// The magnification filter that the file asks for.
    pub mag_filter: MagFilter,
    /// The minification filter, if the file asks for one.
    pub min_filter: Option<MinFilter>,
}

impl TextureMap {
    /// A repeating, linearly filtered map that reads the first texture coordinates as they are.
    pub fn new(image: usize) -> Self {
        Self {
            image,
            wrap: [Wrap::Repeat; 2],
            transform: Affine2::IDENTITY,
            uv_set: 0,
            mag_filter: MagFilter::Linear,
            min_filter: None,
        }
    }
}

/// What lies beyond the edge of a texture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wrap {
    /// The image again.
    Repeat,
    /// Its outermost texels.
    Clamp,
    /// The image again, mirrored each time.
    Mirror,
}

/// How a texture is sampled where a texel covers several pixels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum MagFilter {
    /// Bilinear interpolation.
    #[default]
    Linear,
    /// The nearest texel, which keeps edges sharp.
    Nearest,
}

/// How a texture is sampled where a pixel covers several texels. The names are OpenGL's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MinFilter {
    /// The nearest texel, without mipmaps.
    Nearest,
    /// Bilinear interpolation, without mipmaps.
    Linear,
    /// The nearest texel of the nearest mipmap.
    NearestMipmapNearest,
    /// Bilinear interpolation in the nearest mipmap.
    LinearMipmapNearest,
    /// The nearest texels of two mipmaps, blended.
    NearestMipmapLinear,
    /// Trilinear interpolation.
    LinearMipmapLinear,
}
