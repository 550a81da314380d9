//! Flattening layers of colours and textures into one colour or one image, since a material has one base colour map.
//!
//! Layers are blended in linear light, and the lowest is opaque.

use glam::{Affine2, UVec2, Vec2, Vec3, Vec4};
use rastrum_scene::{Image, from_rgba, linear_to_srgb};

use super::property::{Blend, TileStyle, to_linear};

/// A texture whose image has been loaded.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Sampler {
    /// An index into the scene's images.
    pub image: usize,
    pub tile_styles: [TileStyle; 2],
    pub is_nearest: bool,
}

/// What a layer is filled with.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Fill {
    /// sRGB and alpha.
    Color([u8; 4]),
    Texture(Sampler),
}

/// The sRGB colour of layers that are each one sRGB colour, lowest first.
pub(super) fn flatten_colors(layers: impl Iterator<Item = (Vec4, Blend)>) -> Vec4 {
    flatten(layers.map(|(color, blend)| (to_linear(color), blend)))
}

/// The sRGB colour of layers that are in linear light.
fn flatten(mut layers: impl Iterator<Item = (Vec4, Blend)>) -> Vec4 {
    let mut sum = layers.next().map_or(Vec3::ONE, |(lowest, _)| lowest.truncate());
    for (color, blend) in layers {
        sum = match blend {
            Blend::Mix => sum.lerp(color.truncate(), color.w),
            Blend::Multiply => sum * color.truncate(),
        };
    }
    linear_to_srgb(sum).extend(1.0)
}

/// The nearest bytes to a colour's channels.
pub(super) fn to_bytes(color: Vec4) -> [u8; 4] {
    color.to_array().map(|channel| (channel * 255.0 + 0.5) as u8)
}

/// The texels of an image that layers are baked into.
pub(super) struct Canvas {
    /// The size of the largest texture, in texels.
    size: UVec2,
    /// One texel on either side where the tile style is `none`. It holds what lies beyond the edge, and is clamped to.
    border: UVec2,
}

impl Canvas {
    /// A canvas for `layers`, which is tiled as `top` is.
    pub fn new(layers: &[(Fill, Blend)], top: Sampler, images: &[Image]) -> Self {
        let mut size = UVec2::ONE;
        for (fill, _) in layers {
            if let Fill::Texture(sampler) = fill {
                size = size.max(size_of_image(&images[sampler.image]));
            }
        }
        Self { size, border: UVec2::from(top.tile_styles.map(|style| u32::from(style == TileStyle::None))) }
    }

    pub fn texel_count(&self) -> u64 {
        u64::from(self.full_size().x) * u64::from(self.full_size().y)
    }

    /// From the layers' texture coordinates to those of the baked image.
    pub fn transform(&self) -> Affine2 {
        let full_size = self.full_size().as_vec2();
        Affine2::from_translation(self.border.as_vec2() / full_size)
            * Affine2::from_scale(self.size.as_vec2() / full_size)
    }

    /// Flattens layers whose textures share their coordinates.
    pub fn bake(&self, layers: &[(Fill, Blend)], images: &[Image]) -> Image {
        let decoded: [f32; 256] = std::array::from_fn(|byte| to_linear(from_rgba([byte as u8; 4])).x);
        let decode = |[red, green, blue, alpha]: [u8; 4]| {
            Vec3::from([red, green, blue].map(|byte| decoded[usize::from(byte)])).extend(f32::from(alpha) / 255.0)
        };
        Image::from_fn(self.full_size().x, self.full_size().y, |x, y| {
            let uv = (UVec2::new(x, y).as_vec2() - self.border.as_vec2() + 0.5) / self.size.as_vec2();
            let colors = layers.iter().map(|&(fill, blend)| match fill {
                Fill::Color(color) => (decode(color), blend),
                Fill::Texture(sampler) => (decode(nearest_texel(&images[sampler.image], sampler, uv)), blend),
            });
            to_bytes(flatten(colors))
        })
    }

    fn full_size(&self) -> UVec2 {
        self.size + 2 * self.border
    }
}

fn size_of_image(image: &Image) -> UVec2 {
    UVec2::new(image.width(), image.height())
}

/// The texel at `uv`, which is at most just beyond the edge. There, the tile style `none` gives a clear white, which
/// changes nothing whichever way it is blended.
fn nearest_texel(image: &Image, sampler: Sampler, uv: Vec2) -> [u8; 4] {
    let is_beyond = |axis: usize| sampler.tile_styles[axis] == TileStyle::None && !(0.0..1.0).contains(&uv[axis]);
    if is_beyond(0) || is_beyond(1) {
        return [0xFF, 0xFF, 0xFF, 0];
    }
    let size = size_of_image(image);
    let texel = (uv * size.as_vec2()).as_uvec2().min(size - 1);
    image.pixel(texel.x, texel.y)
}
