//! A mesh's list of polygons.
//!
//! The largest meshes are all triangles or all points, in one material. Such a list stores nothing but its corners.

use std::collections::HashSet;
use std::ops::Range;

/// A face of three or more corners, a line of two, or a point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Polygon<'a> {
    /// Vertex indices, counter-clockwise from the front; never empty.
    pub corners: &'a [u32],
    /// An index into [`Scene::materials`](crate::Scene::materials).
    pub material: u32,
}

/// A list of [`Polygon`]s, in flat arrays.
#[derive(Clone, Debug, Default)]
pub struct Polygons {
    len: usize,
    corners: Vec<u32>,
    /// Where each polygon's corners end. Empty while all have `shared_size` corners.
    ends: Vec<u32>,
    shared_size: usize,
    /// Each polygon's material. Empty while all have `shared_material`.
    materials: Vec<u32>,
    shared_material: u32,
}

impl Polygons {
    /// An empty list that holds `count` triangles of one material without growing.
    pub fn with_room_for_triangles(count: usize) -> Self {
        Self { corners: Vec::with_capacity(3 * count), ..Self::default() }
    }

    /// A polygon in `material` for every `size` of `corners`, whose number must be a multiple of that.
    pub fn uniform(corners: Vec<u32>, size: usize, material: u32) -> Self {
        assert!(size > 0 && corners.len().is_multiple_of(size));
        Self { len: corners.len() / size, corners, shared_size: size, shared_material: material, ..Self::default() }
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
        if self.is_empty() {
            self.shared_size = corners.len();
            self.shared_material = material;
        }
        if corners.len() != self.shared_size || !self.ends.is_empty() {
            self.list_ends();
            self.ends.push(self.corners.len() as u32);
        }
        if material != self.shared_material || !self.materials.is_empty() {
            self.list_materials();
            self.materials.push(material);
        }
        self.len += 1;
    }

    /// Stores each polygon's end, so that sizes can differ.
    #[inline]
    fn list_ends(&mut self) {
        if self.ends.is_empty() {
            self.ends = (1..=self.len).map(|count| (count * self.shared_size) as u32).collect();
        }
    }

    /// Stores each polygon's material, so that they can differ.
    #[inline]
    fn list_materials(&mut self) {
        if self.materials.is_empty() {
            self.materials = vec![self.shared_material; self.len];
        }
    }

    /// Gives `material` to the polygons that have these indices, if the list has them.
    pub fn set_material(&mut self, indices: Range<usize>, material: u32) {
        if indices == (0..self.len) {
            self.materials = Vec::new();
            self.shared_material = material;
        } else if self.shared_material() != Some(material) {
            self.list_materials();
            self.materials.get_mut(indices).unwrap_or_default().fill(material);
        }
    }

    /// Replaces each polygon's material with `new_indices[material]`.
    pub(super) fn renumber_materials(&mut self, new_indices: &[u32]) {
        if let Some(material) = self.shared_material() {
            self.shared_material = new_indices[material as usize];
        }
        for material in &mut self.materials {
            *material = new_indices[*material as usize];
        }
    }

    /// A copy of the list in which `corners` replace its [`corners`](Self::corners), one for one.
    pub fn with_corners(&self, corners: Vec<u32>) -> Self {
        assert_eq!(corners.len(), self.corners.len());
        Self { corners, ends: self.ends.clone(), materials: self.materials.clone(), ..*self }
    }

    /// The number of polygons, lines and points.
    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether the list is empty.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The number of corners that every polygon has. `None` if they differ or there is no polygon.
    #[inline]
    pub fn shared_size(&self) -> Option<usize> {
        (self.ends.is_empty() && !self.is_empty()).then_some(self.shared_size)
    }

    /// The material that every polygon has. `None` if they have ever differed or there is no polygon.
    #[inline]
    pub fn shared_material(&self) -> Option<u32> {
        (self.materials.is_empty() && !self.is_empty()).then_some(self.shared_material)
    }

    /// The polygon at `index`, which must be below [`len`](Self::len).
    #[inline]
    pub fn get(&self, index: usize) -> Polygon<'_> {
        let material = self.materials.get(index).copied().unwrap_or(self.shared_material);
        Polygon { corners: &self.corners[self.corner_range(index)], material }
    }

    /// Where the polygon at `index`, which must be below [`len`](Self::len), lies in [`corners`](Self::corners).
    #[inline]
    pub fn corner_range(&self, index: usize) -> Range<usize> {
        if self.ends.is_empty() {
            return index * self.shared_size..(index + 1) * self.shared_size;
        }
        let start = if index == 0 { 0 } else { self.ends[index - 1] as usize };
        start..self.ends[index] as usize
    }

    /// Each polygon in order.
    #[inline]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Polygon<'_>> + Clone {
        (0..self.len).map(|index| self.get(index))
    }

    /// The corners of all polygons, one polygon after another.
    #[inline]
    pub fn corners(&self) -> &[u32] {
        &self.corners
    }

    /// The number of different materials that the polygons use.
    pub fn material_count(&self) -> usize {
        if self.shared_material().is_some() {
            return 1;
        }
        // Materials come in long runs, so few are hashed.
        let runs = self.materials.chunk_by(u32::eq);
        runs.map(|run| run[0]).collect::<HashSet<_>>().len()
    }

    /// The number of triangles that the faces are cut into.
    pub fn triangle_count(&self) -> usize {
        if let Some(size) = self.shared_size() {
            return self.len * size.saturating_sub(2);
        }
        (0..self.len).map(|index| self.corner_range(index).len().saturating_sub(2)).sum()
    }
}

/// Lists of the same polygons are equal, however they are stored.
impl PartialEq for Polygons {
    fn eq(&self, other: &Self) -> bool {
        self.iter().eq(other.iter())
    }
}

impl Eq for Polygons {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_keeps_its_polygons_when_sizes_and_materials_begin_to_differ() {
        let pushed = [(&[0, 1, 2][..], 7), (&[2, 1, 3], 7), (&[4, 5], 7), (&[0, 2, 4], 1), (&[0, 1, 2, 3], 7)]
            .map(|(corners, material)| Polygon { corners, material });
        let mut polygons = Polygons::default();
        for (index, polygon) in pushed.iter().enumerate() {
            polygons.push(polygon.corners, polygon.material);
            assert_eq!(polygons.iter().collect::<Vec<_>>(), pushed[..=index]);
            assert_eq!(polygons.shared_size(), (index < 2).then_some(3));
            assert_eq!(polygons.shared_material(), (index < 3).then_some(7));
            assert_eq!(polygons.triangle_count(), [1, 2, 2, 3, 5][index]);
            assert_eq!(polygons.material_count(), [1, 1, 1, 2, 2][index]);
        }
    }

    #[test]
    fn equality_does_not_depend_on_how_materials_were_set() {
        let mut polygons = Polygons::uniform(vec![0, 1, 2], 1, 0);
        polygons.set_material(0..1, 1);
        assert_eq!(polygons.iter().map(|polygon| polygon.material).collect::<Vec<_>>(), [1, 0, 0]);
        polygons.set_material(1..3, 1);
        assert_eq!(polygons, Polygons::uniform(vec![0, 1, 2], 1, 1));
        polygons.renumber_materials(&[9, 4]);
        assert_eq!(polygons, Polygons::uniform(vec![0, 1, 2], 1, 4));
    }
}
