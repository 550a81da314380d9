//! Vertices, and the polygons between them as the file stored them.

use std::collections::HashSet;

use glam::{Vec2, Vec3, Vec4};

use crate::Extensions;
use crate::TextureMap;

/// Polygons, lines and points over shared vertices.
///
/// Each vertex attribute is either empty or as long as `positions`, and every corner is an index into them.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Mesh {
    /// The name in the file; may be empty.
    pub name: String,
    /// Where each vertex is.
    pub positions: Vec<Vec3>,
    /// The file's normals, of any length. Zero marks a vertex that has none.
    pub normals: Vec<Vec3>,
    /// Texture coordinates: (0, 0) is an image's top left corner and (1, 1) its bottom right.
    pub uvs: Vec<Vec2>,
    /// Another set, as for a light map.
    pub second_uvs: Vec<Vec2>,
    /// Red, green, blue and opacity, which multiply the material's.
    pub colors: Vec<Vec4>,
    /// What is drawn, in the file's order.
    pub polygons: Polygons,
    /// Where normals come from for vertices that have none.
    pub smoothing: Smoothing,
    /// Engine-specific data.
    pub extensions: Extensions,
}

impl Mesh {
    /// The texture coordinates that `map` reads, before its transform.
    pub fn uvs_for(&self, map: Option<TextureMap>) -> &[Vec2] {
        let is_second = map.is_some_and(|map| map.uv_set > 0) && !self.second_uvs.is_empty();
        if is_second { &self.second_uvs } else { &self.uvs }
    }
}

/// Which neighbouring polygons are shaded as one curved surface.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Smoothing {
    /// Those that meet at a shallow angle.
    #[default]
    KeepCreases,
    /// None.
    Flat,
    /// Those whose masks, one a polygon, share a bit.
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

/// A list of [`Polygon`]s, stored flat.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Polygons {
    corners: Vec<u32>,
    /// Where each polygon's corners end.
    ends: Vec<u32>,
    materials: Vec<u32>,
}

impl Polygons {
    /// An empty list that holds this many triangles without growing.
    pub fn with_room_for_triangles(count: usize) -> Self {
        let [corners, ends, materials] = [3 * count, count, count].map(Vec::with_capacity);
        Self { corners, ends, materials }
    }

    /// Appends a polygon, unless it has no corners.
    #[inline]
    pub fn push(&mut self, corners: &[u32], material: u32) {
        match *corners {
            [] => return,
            // A known length is copied without a call.
            [a, b, c] => self.corners.extend([a, b, c]),
            _ => self.corners.extend_from_slice(corners),
        }
        self.ends.push(self.corners.len() as u32);
        self.materials.push(material);
    }

    /// The same polygons with these in place of their [`corners`](Self::corners).
    pub(crate) fn with_corners(&self, corners: Vec<u32>) -> Self {
        assert_eq!(corners.len(), self.corners.len());
        Self { corners, ends: self.ends.clone(), materials: self.materials.clone() }
    }

    /// The number of polygons, lines and points.
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    /// The polygon at `index`, which must be below [`len`](Self::len).
    #[inline]
    pub fn get(&self, index: usize) -> Polygon<'_> {
        let start = index.checked_sub(1).map_or(0, |previous| self.ends[previous]);
        Polygon { corners: &self.corners[start as usize..self.ends[index] as usize], material: self.materials[index] }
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

    /// How many different materials they have.
    pub fn material_count(&self) -> usize {
        self.materials.chunk_by(u32::eq).map(|run| run[0]).collect::<HashSet<_>>().len()
    }

    /// How many triangles the faces make.
    pub fn triangle_count(&self) -> usize {
        let later = self.ends.windows(2).map(|ends| ends[1] - ends[0]);
        self.ends.first().copied().into_iter().chain(later).map(|corners| corners.saturating_sub(2) as usize).sum()
    }
}
