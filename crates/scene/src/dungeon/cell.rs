//! One convex cell of eight corners, and its six sides.

use glam::{DVec3, Vec2, Vec3};

/// The corners at each side's four points, clockwise from inside. Sides 0 to 5 of an upright cube face -x, +y, +x, -y,
/// -z and +z.
pub const SIDE_CORNERS: [[usize; 4]; 6] =
    [[2, 3, 7, 6], [0, 4, 7, 3], [0, 1, 5, 4], [1, 2, 6, 5], [4, 5, 6, 7], [0, 3, 2, 1]];

/// A side whose fourth point is this near to the plane of the others is planar.
const FLATNESS: f64 = 0.004;

/// A convex space of eight corners.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Cell {
    /// Indices into the dungeon's vertices.
    pub corners: [u32; 8],
    /// As [`SIDE_CORNERS`] has them.
    pub sides: [Side; 6],
}

/// A side of a cell. It may be a wall, an opening, both or neither.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Side {
    /// The cell beyond it.
    pub neighbour: Option<u32>,
    /// What is drawn there, seen from inside.
    pub wall: Option<Wall>,
    /// Whether it folds between points 0 and 2, and not 1 and 3.
    pub folds_at_first: bool,
    /// Whether it does not fold.
    pub is_planar: bool,
}

/// The surface of a side.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Wall {
    /// An index into [`Scene::materials`](crate::Scene::materials).
    pub material: u32,
    /// At each point.
    pub uvs: [Vec2; 4],
    /// At each point, light that was worked out beforehand; 1 is full.
    pub light: [f32; 4],
}

/// Points x with `normal . x >= offset` are on its inner side.
#[derive(Clone, Copy, Debug)]
pub struct Plane {
    /// Of length one, or zero for a triangle without area.
    pub normal: DVec3,
    offset: f64,
}

impl Plane {
    fn through([a, b, c]: [DVec3; 3]) -> Self {
        let normal = (c - a).cross(b - a).normalize_or_zero();
        Self { normal, offset: normal.dot(a) }
    }

    /// How far `point` is on the inner side.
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
        if self.sides[side].folds_at_first { [[a, c, d], [a, b, c]] } else { [[b, c, d], [a, b, d]] }
            .map(Plane::through)
    }

    /// Folds each side the way that keeps the cell convex.
    pub fn fold(&mut self, vertices: &[Vec3]) {
        for side in 0..6 {
            let [a, b, c, d] = self.points(vertices, side);
            let height = Plane::through([a, b, c]).signed_distance(d);
            (self.sides[side].folds_at_first, self.sides[side].is_planar) = (height > 0.0, height.abs() <= FLATNESS);
        }
    }
}
