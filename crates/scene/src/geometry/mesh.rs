//! Indexed meshes. Polygons are kept as the file stored them, since the period engines draw and sort them whole.

use glam::{Vec2, Vec3, Vec4};

use super::polygons::Polygons;
use crate::extension::Extensions;
use crate::material::texture::TextureMap;

/// Polygons, lines and points over shared vertices.
///
/// Each vertex attribute is either empty or as long as `positions`, and every corner is an index into them.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Mesh {
    /// The name in the file; may be empty.
    pub name: String,
    /// Each vertex's position, in the mesh's own space.
    pub positions: Vec<Vec3>,
    /// The file's normals, of any length. Zero marks a vertex that has none.
    pub normals: Vec<Vec3>,
    /// Texture coordinates: (0, 0) is an image's top left corner and (1, 1) its bottom right.
    pub uvs: Vec<Vec2>,
    /// Further sets of texture coordinates, as for a light map. None of them is empty.
    pub extra_uvs: Vec<Vec<Vec2>>,
    /// The file's tangents, along which u rises. The bitangent is the normal cross the tangent, times w.
    pub tangents: Vec<Vec4>,
    /// Vertex colours with alpha, which multiply the material's base colour.
    pub colors: Vec<Vec4>,
    /// What is drawn, in the file's order.
    pub polygons: Polygons,
    /// How normals are generated for vertices that have none.
    pub smoothing: Smoothing,
    /// Engine-specific data.
    pub extensions: Extensions,
}

impl Mesh {
    /// Replaces each polygon's material with `new_indices[material]`.
    pub fn renumber_materials(&mut self, new_indices: &[u32]) {
        self.polygons.renumber_materials(new_indices);
        self.extensions.renumber_materials(new_indices);
    }

    /// The texture coordinates that `map` reads, before its transform. The first set stands in for a missing one.
    pub fn uvs_for(&self, map: Option<TextureMap>) -> &[Vec2] {
        self.uv_sets().nth(map.map_or(0, |map| map.uv_set)).unwrap_or(&self.uvs)
    }

    /// Each set of texture coordinates, `uvs` first.
    pub fn uv_sets(&self) -> impl Iterator<Item = &[Vec2]> {
        std::iter::once(&self.uvs).chain(&self.extra_uvs).map(Vec::as_slice).take_while(|set| !set.is_empty())
    }
}

/// Which neighbouring polygons are shaded as one curved surface.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Smoothing {
    /// Polygons that meet at less than the crease angle of 40 degrees.
    #[default]
    KeepCreases,
    /// None: every polygon is shaded flat.
    Flat,
    /// Polygons whose smoothing groups, a bit mask for each polygon, have a bit in common.
    Groups(Vec<u32>),
}
