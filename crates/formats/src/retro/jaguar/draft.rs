//! A model on its way to becoming N3D text: in the Jaguar's axes, but not yet rounded to integers.

use glam::{DAffine3, DVec2, DVec3};

/// A whole model.
#[derive(Clone, Debug, Default)]
pub struct Draft {
    /// The one table of materials, which all parts share.
    pub materials: Vec<DraftMaterial>,
    /// The model's objects.
    pub parts: Vec<Part>,
    /// The index of the first part at the top of the hierarchy. The others there are its siblings.
    pub root: usize,
}

/// A colour, and perhaps a texture.
#[derive(Clone, Debug)]
pub struct DraftMaterial {
    /// Appears only in the listing's comments.
    pub name: String,
    /// Red, green and blue in sRGB. With a texture, its mean colour.
    pub color: [u8; 3],
    /// The texture, if the material has one.
    pub texture: Option<DraftTexture>,
}

/// A texture whose pixels are linked in from another file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DraftTexture {
    /// The name of the file, from which the label of the pixels is made.
    pub file: String,
    /// The width in texels.
    pub width: u32,
    /// The height in texels.
    pub height: u32,
}

/// An object: a mesh, its links in the hierarchy, and its animation.
#[derive(Clone, Debug, Default)]
pub struct Part {
    /// The name from which the part's labels are made.
    pub name: String,
    /// The positions of the vertices.
    pub points: Vec<DVec3>,
    /// A normal for each point; empty until [`Part::compute_vertex_normals`].
    pub normals: Vec<DVec3>,
    /// The polygons, in the order in which they are drawn.
    pub faces: Vec<DraftFace>,
    /// The index of the next part with the same parent.
    pub next_sibling: Option<usize>,
    /// The index of the first part below this one.
    pub first_child: Option<usize>,
    /// The transform to the parent's space in each frame of the animation.
    pub frames: Vec<DAffine3>,
}

/// A polygon.
#[derive(Clone, Debug)]
pub struct DraftFace {
    /// Clockwise from the front.
    pub corners: Vec<Corner>,
    /// The outward normal; NaN if the face has no area.
    pub normal: DVec3,
    /// An index into [`Draft::materials`].
    pub material: usize,
}

/// A corner of a face.
#[derive(Clone, Copy, Debug)]
pub struct Corner {
    /// An index into [`Part::points`].
    pub point: usize,
    /// Texture coordinates from 0 to 1, with v down.
    pub uv: DVec2,
}

/// An edge of a face, as indices into its corners.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub from: usize,
    pub to: usize,
}

impl Draft {
    /// Puts `child` at the head of `parent`'s children.
    pub fn add_child(&mut self, parent: usize, child: usize) {
        self.parts[child].next_sibling = self.parts[parent].first_child.replace(child);
    }

    /// Makes the first of `roots` the root, and inserts each of the others as its next sibling.
    pub fn set_roots(&mut self, mut roots: impl Iterator<Item = usize>) {
        self.root = roots.next().unwrap_or(0);
        for part in roots {
            self.parts[part].next_sibling = self.parts[self.root].next_sibling.replace(part);
        }
    }

    /// The texture of each material that has one. A texture that materials share comes once for each.
    pub fn textures(&self) -> impl Iterator<Item = &DraftTexture> {
        self.materials.iter().filter_map(|material| material.texture.as_ref())
    }
}

impl DraftMaterial {
    /// The mid grey that 3DSCONV gives to a material of unknown colour.
    pub fn grey(name: String) -> Self {
        Self { name, color: [128; 3], texture: None }
    }
}

impl Part {
    /// A part with no geometry.
    pub fn named(name: String) -> Self {
        Self { name, ..Self::default() }
    }

    /// Adds a face between points that the part already has, with its normal by Newell's method.
    pub fn add_face(&mut self, corners: Vec<Corner>, material: usize) {
        let mut face = DraftFace { corners, normal: DVec3::ZERO, material };
        for edge in face.edges() {
            let p = self.points[face.corners[edge.from].point];
            let q = self.points[face.corners[edge.to].point];
            face.normal += DVec3::new((q.y - p.y) * (q.z + p.z), (q.z - p.z) * (q.x + p.x), (q.x - p.x) * (q.y + p.y));
        }
        face.normal /= face.normal.length();
        self.faces.push(face);
    }
}

impl DraftFace {
    /// The edges in 3DSCONV's order, which starts with the one from the last corner to the first.
    pub(super) fn edges(&self) -> impl Iterator<Item = Edge> + use<> {
        let count = self.corners.len();
        (0..count).map(move |to| Edge { from: (to + count - 1) % count, to })
    }

    /// Whether the face has fewer than three different points, as welding can leave it.
    pub fn is_collapsed(&self) -> bool {
        let mut points: Vec<_> = self.corners.iter().map(|corner| corner.point).collect();
        points.sort_unstable();
        points.dedup();
        points.len() < 3
    }
}
