//! What a surface is made of.

use glam::{Affine2, Vec3, Vec4};

use crate::{Image, Ink, Scene};

/// The colour and finish of a surface.
#[derive(Clone, Debug, PartialEq)]
pub struct Material {
    /// The name in the file; may be empty.
    pub name: String,
    /// Red, green, blue and opacity. Vertex colours and the texture multiply it.
    pub color: Vec4,
    /// The picture on the surface.
    pub texture: Option<TextureMap>,
    /// The colour of highlights; zero for a matt surface.
    pub specular: Vec3,
    /// The Blinn-Phong exponent: higher gives smaller highlights.
    pub shininess: f32,
    /// Light that the surface gives off.
    pub emissive: Vec3,
    /// What opacity does.
    pub alpha: Alpha,
    /// Whether the back of a polygon is drawn, and lit as a front.
    pub double_sided: bool,
    /// Whether the colour is shown as it is, whatever the lights.
    pub unlit: bool,
    /// Its entries in the scene's palette, if the file named those instead of a colour.
    pub ink: Option<Ink>,
    /// Above 0 for a detail that lies on the polygon before it, and must show over those of lower layers.
    pub layer: u8,
    /// The metallic-roughness model, which then stands for `specular` and `shininess` where it can be drawn.
    pub physical: Option<Box<Physical>>,
}

impl Default for Material {
    /// Light grey satin, for models that name no material.
    fn default() -> Self {
        Self {
            name: String::new(),
            color: Vec4::new(0.8, 0.8, 0.8, 1.0),
            texture: None,
            specular: Vec3::splat(0.5),
            shininess: 48.0,
            emissive: Vec3::ZERO,
            alpha: Alpha::Opaque,
            double_sided: true,
            unlit: false,
            ink: None,
            layer: 0,
            physical: None,
        }
    }
}

impl Material {
    /// One of its physical maps.
    pub fn map(&self, detail: Detail) -> Option<TextureMap> {
        self.physical.as_ref()?.maps[detail as usize]
    }

    /// Materials with equal keys have the same [`image`](Self::image).
    pub fn image_key(&self) -> (Option<usize>, [u32; 4]) {
        (self.texture.map(|map| map.image), self.color.to_array().map(f32::to_bits))
    }

    /// Its texture times its colour, or one pixel of its colour.
    pub fn image(&self, scene: &Scene) -> Image {
        let mut image = self
            .texture
            .map_or_else(|| Image::from_fn(1, 1, |_, _| [u8::MAX; 4]), |map| scene.images[map.image].clone());
        for pixel in image.pixels_mut() {
            *pixel = (Vec4::from(pixel.map(f32::from)) * self.color + 0.5).to_array().map(|channel| channel as u8);
        }
        image
    }
}

/// A material as glTF describes it.
#[derive(Clone, Debug, PartialEq)]
pub struct Physical {
    /// From 0 for paint or plastic to 1 for metal.
    pub metallic: f32,
    /// From 0 for a mirror to 1 for chalk.
    pub roughness: f32,
    /// How far the normal map tilts the surface.
    pub relief: f32,
    /// How much the occlusion map darkens it, from 0 to 1.
    pub occlusion: f32,
    /// For each [`Detail`].
    pub maps: [Option<TextureMap>; 4],
}

impl Default for Physical {
    fn default() -> Self {
        Self { metallic: 0.0, roughness: 1.0, relief: 1.0, occlusion: 1.0, maps: [None; 4] }
    }
}

/// What one of a physical material's maps holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detail {
    /// Factors of roughness in green, and of metal in blue.
    Finish,
    /// The normal, with red along u and green against v.
    Normal,
    /// In red, the share of ambient light that arrives. The Voodoo takes it for a light map.
    Occlusion,
    /// A factor of the emissive colour.
    Emission,
}

/// What a material's opacity does.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Alpha {
    /// Nothing: the surface is solid.
    Opaque,
    /// The surface has holes where opacity is below this, and is solid elsewhere.
    Cutout(f32),
    /// What lies behind shows through.
    Blend,
}

/// How an image is laid on a surface.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TextureMap {
    /// An index into [`Scene::images`](crate::Scene::images).
    pub image: usize,
    /// What lies beyond the image, across and down.
    pub wrap: [Wrap; 2],
    /// Applied to the mesh's texture coordinates.
    pub transform: Affine2,
    /// Whether those are the mesh's second ones.
    pub uses_second_uvs: bool,
    /// Whether the file asks for sharp-edged texels.
    pub is_sharp: bool,
}

impl TextureMap {
    /// The image repeated, with the mesh's coordinates as they are.
    pub fn new(image: usize) -> Self {
        Self { image, wrap: [Wrap::Repeat; 2], transform: Affine2::IDENTITY, uses_second_uvs: false, is_sharp: false }
    }
}

/// What lies beyond the edge of a texture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wrap {
    /// The image again.
    Repeat,
    /// Its outermost pixels.
    Clamp,
    /// The image again, mirrored each time.
    Mirror,
}
