//! One convex cell of eight corners, and its six sides.

use glam::{DVec3, Vec2, Vec3};

/// The cell's corners at each side's four points, clockwise from inside. Sides 0 to 5 of an upright cube face -x, +y,
/// +x, -y, -z and +z.
pub const SIDE_CORNERS: [[usize; 4]; 6] =
    [[2, 3, 7, 6], [0, 4, 7, 3], [0, 1, 5, 4], [1, 2, 6, 5], [4, 5, 6, 7], [0, 3, 2, 1]];

/// A side is planar if its fourth point is this near to the plane of the other three.
const PLANAR_TOLERANCE: f64 = 0.004;

/// A convex space of eight corners.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Cell {
    /// Indices into the dungeon's vertices.
    pub corners: [u32; 8],
    /// The sides, in the order of [`SIDE_CORNERS`].
    pub sides: [Side; 6],
}

/// A side of a cell. It may be a wall, a portal, both or neither.
///
/// Its four points need not lie in a plane, so it is two triangles, folded along a diagonal.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Side {
    /// The cell beyond it, if it is a portal.
    pub neighbour: Option<u32>,
    /// What is drawn there, seen from inside.
    pub wall: Option<Wall>,
    /// Whether the fold runs between points 0 and 2, as opposed to 1 and 3.
    pub folds_at_first: bool,
    /// Whether its two triangles lie in one plane.
    pub is_planar: bool,
}

/// The surface of a side.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Wall {
    /// An index into [`Scene::materials`](crate::Scene::materials).
    pub material: u32,
    /// The texture coordinates of each point.
    pub uvs: [Vec2; 4],
    /// The baked light at each point; 1 is full.
    pub light: [f32; 4],
}

impl Wall {
    /// The `light` of a wall that has none baked.
    pub(super) const FULL_LIGHT: [f32; 4] = [1.0; 4];
}

/// The plane of one of a side's triangles.
#[derive(Clone, Copy, Debug)]
pub struct Plane {
    /// The unit normal, which points into the cell; zero for a triangle without area.
    pub normal: DVec3,
    offset: f64,
}

impl Plane {
    /// The plane of a triangle that is clockwise from inside.
    fn through([a, b, c]: [DVec3; 3]) -> Self {
        let normal = (c - a).cross(b - a).normalize_or_zero();
        Self { normal, offset: normal.dot(a) }
    }

    /// The distance of `point` from the plane: positive on the cell's side.
    pub fn signed_distance(&self, point: DVec3) -> f64 {
        self.normal.dot(point) - self.offset
    }
}

impl Cell {
    /// The corners of an upright cube of side 2 about the origin.
    pub const CUBE: [[f32; 3]; 8] = [
        [1.0, 1.0, 1.0],
        [1.0, -1.0, 1.0],
        [-1.0, -1.0, 1.0],
        [-1.0, 1.0, 1.0],
        [1.0, 1.0, -1.0],
        [1.0, -1.0, -1.0],
        [-1.0, -1.0, -1.0],
        [-1.0, 1.0, -1.0],
    ];

    /// The four points of a side.
    pub fn points(&self, vertices: &[Vec3], side: usize) -> [DVec3; 4] {
        SIDE_CORNERS[side].map(|corner| vertices[self.corners[corner] as usize].as_dvec3())
    }

    /// The planes of a side's two triangles.
    pub fn planes(&self, vertices: &[Vec3], side: usize) -> [Plane; 2] {
        let [a, b, c, d] = self.points(vertices, side);
        let triangles = if self.sides[side].folds_at_first { [[a, c, d], [a, b, c]] } else { [[b, c, d], [a, b, d]] };
        triangles.map(Plane::through)
    }

    /// Folds each side along the diagonal that keeps the cell convex.
    pub fn fold(&mut self, vertices: &[Vec3]) {
        for side in 0..self.sides.len() {
            let [a, b, c, d] = self.points(vertices, side);
            let distance = Plane::through([a, b, c]).signed_distance(d);
            self.sides[side].folds_at_first = distance > 0.0;
            self.sides[side].is_planar = distance.abs() <= PLANAR_TOLERANCE;
        }
    }
}
