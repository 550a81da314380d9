//! Materials reduced for the engines and formats that cannot combine a colour, vertex colours and a texture.

use glam::{UVec2, Vec2, Vec4};

use super::scene::Scene;
use crate::color::srgb::{from_rgba, linear_to_srgb};
use crate::geometry::mesh::Mesh;
use crate::geometry::polygons::Polygon;
use crate::material::image::Image;
use crate::material::surface::Material;
use crate::material::texture::TextureMap;

/// Where a polygon's texture is sampled, as fractions of the distance from its centre to each corner. No common tiling
/// divides these evenly, so the samples do not all land on the same part of a pattern.
const SAMPLE_FRACTIONS: [f32; 3] = [0.17, 0.43, 0.71];

impl Scene {
    /// The one colour that stands for a polygon: its material's, times the mean of its vertex colours and, if
    /// `textured`, the mean of some texels. Without texture coordinates, those are from all over the image.
    pub fn polygon_color(&self, mesh: &Mesh, polygon: Polygon, textured: bool) -> Vec4 {
        let material = &self.materials[polygon.material as usize];
        let mut color = material.base_color;
        if !mesh.colors.is_empty() {
            let sum: Vec4 = polygon.corners.iter().map(|&vertex| mesh.colors[vertex as usize]).sum();
            color *= sum / polygon.corners.len() as f32;
        }
        if let Some(map) = material.base_color_map()
            && textured
        {
            let image = &self.images[map.image];
            color *= if mesh.uvs.is_empty() {
                linear_to_srgb(image.mean(true).truncate()).extend(1.0)
            } else {
                mean_texel(image, &map, &mesh.uvs, polygon.corners)
            };
        }
        color
    }
}

fn mean_texel(image: &Image, map: &TextureMap, uvs: &[Vec2], corners: &[u32]) -> Vec4 {
    let corner_uvs = corners.iter().map(|&vertex| uvs[vertex as usize]);
    let corner_count = corners.len() as f32;
    let centre = corner_uvs.clone().sum::<Vec2>() / corner_count;
    let mut sum = Vec4::ZERO;
    for corner in corner_uvs {
        for fraction in SAMPLE_FRACTIONS {
            sum += nearest_texel(image, map.transform.transform_point2(centre.lerp(corner, fraction)));
        }
    }
    sum / (SAMPLE_FRACTIONS.len() as f32 * corner_count)
}

/// The texel at `uv` of a repeating image.
fn nearest_texel(image: &Image, uv: Vec2) -> Vec4 {
    let size = UVec2::new(image.width(), image.height());
    let texel = (uv.fract_gl() * size.as_vec2()).as_uvec2().min(size - 1);
    from_rgba(image.pixel(texel.x, texel.y))
}

impl Material {
    /// The base colour map multiplied by the base colour, or one pixel of that colour if there is no map.
    pub fn image(&self, scene: &Scene) -> Image {
        let mut image = match self.base_color_map() {
            Some(map) => Image::clone(&scene.images[map.image]),
            None => Image::from_fn(1, 1, |_, _| [u8::MAX; 4]),
        };
        for pixel in image.pixels_mut() {
            let tinted = Vec4::from(pixel.map(f32::from)) * self.base_color;
            *pixel = (tinted + 0.5).to_array().map(|channel| channel as u8);
        }
        image
    }

    /// A key for hash maps: materials with equal keys have the same [`image`](Self::image).
    pub fn image_key(&self) -> (Option<usize>, [u32; 4]) {
        let image = self.base_color_map().map(|map| map.image);
        (image, self.base_color.to_array().map(f32::to_bits))
    }
}
