//! Plain materials, and textures that are given by a formula.

use glam::{Vec2, Vec3, Vec4};
use rastrum::{Material, Result, Texture};

pub const WHITE: [u8; 3] = [255; 3];

/// How tight the highlights are, unless a demo says otherwise.
const SHININESS: f32 = 48.0;

/// An opaque colour with a faint highlight, for the outside of a solid.
pub fn paint([red, green, blue]: [u8; 3]) -> Material {
    Material::new().color([red, green, blue, 255]).specular([51; 3], SHININESS).double_sided(false)
}

/// A square texture of `side` texels. `color` gives red, green, blue and alpha from 0 to 1 for a texel's centre.
pub fn texture(side: u32, color: impl Fn(Vec2) -> Vec4) -> Result<Texture> {
    Texture::from_fn(side, side, |x, y| {
        let uv = (Vec2::new(x as f32, y as f32) + 0.5) / side as f32;
        (color(uv) * 255.0).to_array().map(|channel| channel as u8)
    })
}

/// An opaque [`texture`] in shades of grey.
pub fn grey_texture(side: u32, brightness: impl Fn(Vec2) -> f32) -> Result<Texture> {
    texture(side, |uv| Vec3::splat(brightness(uv)).extend(1.0))
}

/// [`paint`] that shows an opaque [`texture`].
pub fn textured(side: u32, color: impl Fn(Vec2) -> Vec3) -> Result<Material> {
    Ok(paint(WHITE).texture(&texture(side, |uv| color(uv).extend(1.0))?))
}
