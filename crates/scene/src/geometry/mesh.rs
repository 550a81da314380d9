//! Indexed meshes. Polygons are kept as the file stored them, since the period engines draw and sort them whole.

use std::collections::HashSet;
use std::ops::Range;

use glam::{Vec2, Vec3, Vec4};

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
        for material in &mut self.polygons.materials {
            *material = new_indices[*material as usize];
        }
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

/// A face of three or more corners, a line of two, or a point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Polygon<'a> {
    /// Vertex indices, counter-clockwise from the front; never empty.
    pub corners: &'a [u32],
    /// An index into [`Scene::materials`](crate::Scene::materials).
    pub material: u32,
}

/// A list of [`Polygon`]s, in three flat arrays.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Polygons {
    corners: Vec<u32>,
    /// Where each polygon's corners end.
    ends: Vec<u32>,
    materials: Vec<u32>,
}

impl Polygons {
    /// An empty list that holds `count` triangles without growing.
    pub fn with_room_for_triangles(count: usize) -> Self {
        Self {
            corners: Vec::with_capacity(3 * count),
            ends: Vec::with_capacity(count),
            materials: Vec::with_capacity(count),
        }
    }

    /// Appends a polygon, unless it has no corners.
    #[inline]
    pub fn push(&mut self, corners: &[u32], material: u32) {
        match *corners {
            [] => return,
            // A known length is copied without a call to `memcpy`.
            [a, b, c] => self.corners.extend([a, b, c]),
            _ => self.corners.extend_from_slice(corners),
        }
        self.ends.push(self.corners.len() as u32);
        self.materials.push(material);
    }

    /// Gives `material` to the polygons that have these indices, if the list has them.
    pub fn set_material(&mut self, indices: Range<usize>, material: u32) {
        self.materials.get_mut(indices).unwrap_or_default().fill(material);
    }

    /// A copy of the list in which `corners` replace its [`corners`](Self::corners), one for one.
    pub(crate) fn with_corners(&self, corners: Vec<u32>) -> Self {
        assert_eq!(corners.len(), self.corners.len());
        Self { corners, ends: self.ends.clone(), materials: self.materials.clone() }
    }

    /// The number of polygons, lines and points.
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Whether the list is empty.
    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    /// The polygon at `index`, which must be below [`len`](Self::len).
    #[inline]
    pub fn get(&self, index: usize) -> Polygon<'_> {
        let start = if index == 0 { 0 } else { self.ends[index - 1] as usize };
        let end = self.ends[index] as usize;
        Polygon { corners: &self.corners[start..end], material: self.materials[index] }
    }

    /// Each polygon in order.
    #[inline]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Polygon<'_>> + Clone {
        (0..self.len()).map(|index| self.get(index))
    }

    /// The corners of all polygons, one polygon after another.
    pub fn corners(&self) -> &[u32] {
        &self.corners
    }

    /// The number of different materials that the polygons use.
    pub fn material_count(&self) -> usize {
        // Materials come in long runs, so few are hashed.
        let runs = self.materials.chunk_by(u32::eq);
        runs.map(|run| run[0]).collect::<HashSet<_>>().len()
    }

    /// The number of triangles that the faces are cut into.
    pub fn triangle_count(&self) -> usize {
        let mut count = 0;
        let mut start = 0;
        for &end in &self.ends {
            count += (end - start).saturating_sub(2) as usize;
            start = end;
        }
        count
    }
}
