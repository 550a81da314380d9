//! A model on its way to being listed, and 3DSCONV's steps for tidying it. The axes are the Jaguar's.

use std::collections::HashMap;

use glam::{DAffine3, DVec2, DVec3, I64Vec3};

/// A whole model, not yet rounded.
#[derive(Clone, Debug, Default)]
pub struct Draft {
    /// Shared by all parts.
    pub materials: Vec<DraftMaterial>,
    /// The objects.
    pub parts: Vec<Part>,
    /// The part at the top of the hierarchy.
    pub root: usize,
}

/// A colour, and perhaps a texture.
#[derive(Clone, Debug, Default)]
pub struct DraftMaterial {
    /// For comments.
    pub name: String,
    /// Red, green and blue.
    pub color: [u8; 3],
    /// Its texture.
    pub map: Option<Map>,
}

/// A texture that is linked in from elsewhere.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Map {
    /// The file that its label is made from.
    pub file: String,
    /// Its width and height.
    pub size: [u32; 2],
}

/// An object.
#[derive(Clone, Debug, Default)]
pub struct Part {
    /// What its labels are made from.
    pub name: String,
    /// Where its vertices are.
    pub points: Vec<DVec3>,
    /// One for each point, once it is tidied.
    pub normals: Vec<DVec3>,
    /// Its polygons.
    pub faces: Vec<DraftFace>,
    /// The next part with the same parent.
    pub sibling: Option<usize>,
    /// The first part below it.
    pub child: Option<usize>,
    /// Its way to its parent's space in each frame.
    pub frames: Vec<DAffine3>,
}

/// A polygon.
#[derive(Clone, Debug)]
pub struct DraftFace {
    /// Clockwise from the front: a point's number, and a place in the texture from 0 to 1.
    pub corners: Vec<(usize, DVec2)>,
    /// Not a number if it has no area.
    pub normal: DVec3,
    /// An index into [`Draft::materials`].
    pub material: usize,
}

impl DraftFace {
    fn edges(&self) -> impl Iterator<Item = [usize; 2]> + use<> {
        let count = self.corners.len();
        (0..count).map(move |to| [(to + count - 1) % count, to])
    }
}

impl Part {
    /// Adds a face between points that it already has.
    pub fn add_face(&mut self, corners: Vec<(usize, DVec2)>, material: usize) {
        let mut face = DraftFace { corners, normal: DVec3::ZERO, material };
        for [p, q] in face.edges().map(|edge| edge.map(|corner| self.points[face.corners[corner].0])) {
            face.normal += DVec3::new((q.y - p.y) * (q.z + p.z), (q.z - p.z) * (q.x + p.x), (q.x - p.x) * (q.y + p.y));
        }
        face.normal /= face.normal.length();
        self.faces.push(face);
    }

    /// Makes each point the first kept one that is less than a unit away, summed over the axes.
    pub fn weld(&mut self) {
        let (mut kept, mut grid) = (Vec::<DVec3>::new(), HashMap::<I64Vec3, Vec<usize>>::new());
        let mut place = |point: DVec3| {
            let cell = point.floor().as_i64vec3();
            let around =
                (0..27).filter_map(|at| grid.get(&cell.wrapping_add(I64Vec3::new(at % 3, at / 3 % 3, at / 9) - 1)));
            let first =
                around.flatten().copied().filter(|&other| (kept[other] - point).abs().element_sum() < 1.0).min();
            first.unwrap_or_else(|| {
                grid.entry(cell).or_default().extend((point.abs().element_sum() < 1e15).then_some(kept.len()));
                kept.push(point);
                kept.len() - 1
            })
        };
        let places: Vec<_> = self.points.iter().copied().map(&mut place).collect();
        self.faces.iter_mut().flat_map(|face| &mut face.corners).for_each(|(point, _)| *point = places[*point]);
        self.points = kept;
    }

    /// Gives each point the mean direction of the faces around it.
    pub fn smooth(&mut self) {
        self.normals = vec![DVec3::ZERO; self.points.len()];
        for face in &self.faces {
            face.corners.iter().for_each(|&(point, _)| self.normals[point] += face.normal);
        }
        self.normals.iter_mut().filter(|normal| normal.length() > 0.0).for_each(|normal| *normal /= normal.length());
    }

    /// Joins each triangle with the next where they make a flat, convex quad. 3DSCONV compares their places in the
    /// texture at one end of the edge between them; `is_careful` compares both.
    pub fn pair_triangles(&mut self, is_careful: bool) {
        let mut faces = std::mem::take(&mut self.faces).into_iter().peekable();
        while let Some(face) = faces.next() {
            let quad = faces.peek().and_then(|next| self.quad(&face, next, is_careful));
            faces.next_if(|_| quad.is_some());
            self.faces.push(quad.unwrap_or(face));
        }
    }

    fn quad(&self, a: &DraftFace, b: &DraftFace, is_careful: bool) -> Option<DraftFace> {
        if a.material != b.material
            || a.corners.len() != 3
            || b.corners.len() != 3
            || (a.normal - b.normal).abs().element_sum() > 0.01
        {
            return None;
        }
        let ([start, end], [b_end, b_start]) = a.edges().find_map(|edge @ [start, end]| {
            let is_same = |&[b_end, b_start]: &[usize; 2]| {
                (b.corners[b_start].0, b.corners[b_end].0) == (a.corners[start].0, a.corners[end].0)
            };
            Some((edge, b.edges().find(is_same)?))
        })?;
        if a.corners[start].1 != b.corners[b_start].1 || (is_careful && a.corners[end].1 != b.corners[b_end].1) {
            return None;
        }
        let mut quad = DraftFace { normal: (a.normal + b.normal) / 2.0, ..a.clone() };
        // A corner that has welded to the shared edge's end is not added, and its triangle vanishes.
        let third = b.corners[3 - b_start - b_end];
        if third.0 != a.corners[end].0 {
            quad.corners.insert(start + 1, third);
        }
        let point = |corner: usize| self.points[quad.corners[corner % quad.corners.len()].0];
        let is_dented =
            (0..4).any(|at| (point(at) - point(at + 1)).cross(point(at + 2) - point(at + 1)).dot(quad.normal) < 0.1);
        (!is_dented).then_some(quad)
    }
}

impl Draft {
    /// Puts `child` at the head of `parent`'s children.
    pub fn adopt(&mut self, parent: usize, child: usize) {
        self.parts[child].sibling = self.parts[parent].child.replace(child);
    }

    /// Makes the first of `orphans` the root, and puts each of the others directly after it.
    pub fn set_roots(&mut self, mut orphans: impl Iterator<Item = usize>) {
        self.root = orphans.next().unwrap_or(0);
        orphans.for_each(|orphan| self.parts[orphan].sibling = self.parts[self.root].sibling.replace(orphan));
    }
}
