//! Solids from formulas. Each is cut from a grid, so a pattern can be painted on it by column and row.

use std::f32::consts::{PI, TAU};

use glam::{Vec2, Vec3};
use libm::{cosf, sinf};
use rastrum::{Material, Mesh, Result, Shape};

use super::math::circle;

/// Positions are rounded to this many steps a unit, so that the two sides of a seam meet exactly.
const WELD_STEPS: f32 = 4096.0;

/// Polygons that can still be painted and joined, on their way to being a [`Shape`].
#[derive(Default)]
pub struct Geometry {
    positions: Vec<Vec3>,
    uvs: Vec<Vec2>,
    polygons: Vec<Polygon>,
    is_flat: bool,
}

struct Polygon {
    corners: Vec<u32>,
    tile: Tile,
    material: Material,
}

/// Where a polygon lies in the grid that it was cut from.
#[derive(Clone, Copy, Default)]
pub struct Tile {
    pub column: usize,
    pub row: usize,
    /// Which of a [block](Geometry::block)'s six faces it is on.
    pub face: usize,
}

impl Tile {
    /// Whether it would be a dark square of a chessboard.
    pub fn is_odd(self) -> bool {
        (self.column + self.row) % 2 == 1
    }
}

/// One circle of a [lathe](Geometry::lathe)'s profile.
#[derive(Clone, Copy)]
pub struct Ring {
    radius: f32,
    height: f32,
}

pub const fn ring(radius: f32, height: f32) -> Ring {
    Ring { radius, height }
}

impl Geometry {
    /// A grid of quads over the unit square, whose corners `position` puts in space. From its front, u runs right and v
    /// down.
    pub fn surface(columns: usize, rows: usize, position: impl Fn(Vec2) -> Vec3) -> Self {
        let mut surface = Self::default();
        for row in 0..=rows {
            for column in 0..=columns {
                let uv = Vec2::new(column as f32 / columns as f32, row as f32 / rows as f32);
                // Adding zero turns -0 into 0.
                surface.positions.push((position(uv) * WELD_STEPS).round() / WELD_STEPS + 0.0);
                surface.uvs.push(uv);
            }
        }

        let unpainted = Material::new();
        for row in 0..rows {
            for column in 0..columns {
                let top = (row * (columns + 1) + column) as u32;
                let bottom = top + columns as u32 + 1;
                let corners = surface.distinct_corners([top, bottom, bottom + 1, top + 1]);
                let tile = Tile { column, row, face: 0 };
                surface.polygons.push(Polygon { corners, tile, material: unpainted.clone() });
            }
        }
        surface
    }

    /// A profile, listed from the top down, turned about y. It has a column for each side, and a row between two rings.
    pub fn lathe(sides: usize, profile: &[Ring]) -> Self {
        let rows = profile.len() - 1;
        Self::surface(sides, rows, |uv| {
            let Ring { radius, height } = profile[(uv.y * rows as f32).round() as usize];
            // Half a side's turn has a side, and not an edge, face +z.
            circle(TAU * uv.x + PI / sides as f32) * radius + Vec3::Y * height
        })
    }

    /// A sphere with `sides` columns around its equator.
    pub fn ball(sides: usize, radius: f32) -> Self {
        Self::surface(sides, sides / 2, |uv| {
            let from_pole = PI * uv.y;
            (circle(TAU * uv.x) * sinf(from_pole) + Vec3::Y * cosf(from_pole)) * radius
        })
    }

    /// An upright torus with its hole along z. Its columns go around the hole, and its rows around the tube.
    pub fn torus(columns: usize, rows: usize, radius: f32, tube_radius: f32) -> Self {
        Self::surface(columns, rows, |uv| {
            let around_tube = TAU * uv.y;
            let from_axis = radius + tube_radius * cosf(around_tube);
            (Vec2::from_angle(TAU * uv.x) * from_axis).extend(-tube_radius * sinf(around_tube))
        })
    }

    /// A box whose faces each show a whole texture, and are each cut into `cuts` by `cuts` quads.
    pub fn block(size: Vec3, centre: Vec3, cuts: usize) -> Self {
        let normals = [Vec3::Z, Vec3::X, Vec3::NEG_Z, Vec3::NEG_X, Vec3::Y, Vec3::NEG_Y];
        let mut block = Self { is_flat: true, ..Self::default() };
        for (face, normal) in normals.into_iter().enumerate() {
            let up = if normal.y == 0.0 { Vec3::Y } else { Vec3::NEG_Z };
            let right = up.cross(normal);
            let position = |uv: Vec2| centre + size * (normal / 2.0 + right * (uv.x - 0.5) + up * (0.5 - uv.y));
            let mut side = Self::surface(cuts, cuts, position);
            for polygon in &mut side.polygons {
                polygon.tile.face = face;
            }
            block.append(side);
        }
        block
    }

    /// A dot at each position. They count as the columns of one row.
    pub fn dots(positions: impl IntoIterator<Item = Vec3>) -> Self {
        let mut dots = Self { positions: positions.into_iter().collect(), ..Self::default() };
        let unpainted = Material::new();
        for column in 0..dots.positions.len() {
            let tile = Tile { column, ..Tile::default() };
            dots.polygons.push(Polygon { corners: vec![column as u32], tile, material: unpainted.clone() });
        }
        dots
    }

    /// A line for each edge of each polygon, in its place.
    pub fn wireframe(self) -> Self {
        let mut lines = Vec::new();
        for Polygon { corners, tile, material } in self.polygons {
            for (index, &from) in corners.iter().enumerate() {
                let to = corners[(index + 1) % corners.len()];
                lines.push(Polygon { corners: vec![from, to], tile, material: material.clone() });
            }
        }
        Self { positions: self.positions, polygons: lines, ..Self::default() }
    }

    /// Gives every polygon `material`.
    pub fn painted(self, material: &Material) -> Self {
        self.patterned(|_| material)
    }

    /// Gives each polygon the material for its tile.
    pub fn patterned<'a>(mut self, material: impl Fn(Tile) -> &'a Material) -> Self {
        for polygon in &mut self.polygons {
            polygon.material = material(polygon.tile).clone();
        }
        self
    }

    /// Takes in `other`'s polygons, to be shaded flat or smooth as these are.
    pub fn append(&mut self, other: Self) {
        let first_vertex = self.positions.len() as u32;
        self.positions.extend(other.positions);
        self.uvs.extend(other.uvs);
        for mut polygon in other.polygons {
            for corner in &mut polygon.corners {
                *corner += first_vertex;
            }
            self.polygons.push(polygon);
        }
    }

    pub fn positions(&self) -> &[Vec3] {
        &self.positions
    }

    pub fn to_mesh(&self) -> Mesh {
        let mut mesh = Mesh::new(self.positions.iter().map(Vec3::to_array)).uvs(self.uvs.iter().map(Vec2::to_array));
        for polygon in &self.polygons {
            mesh = mesh.polygons_in(&polygon.material, [&polygon.corners]);
        }
        if self.is_flat { mesh.flat() } else { mesh }
    }

    pub fn to_shape(&self) -> Result<Shape> {
        Shape::new(self.to_mesh())
    }

    /// `quad` without the corners that lie on their neighbours, so that a quad at a pole is a triangle.
    fn distinct_corners(&self, quad: [u32; 4]) -> Vec<u32> {
        let position = |corner: u32| self.positions[corner as usize];
        let mut corners = quad.to_vec();
        corners.dedup_by_key(|corner| position(*corner));
        corners.pop_if(|last| position(*last) == position(quad[0]));
        corners
    }
}
