//! The simplest solids, about the origin, with normals and texture coordinates.

use std::f32::consts::{PI, TAU};

use glam::{Vec2, Vec3};

use crate::assets::mesh::Mesh;

/// A texture's corners, counter-clockwise from its top left.
const QUAD_UVS: [Vec2; 4] = [Vec2::ZERO, Vec2::Y, Vec2::ONE, Vec2::X];

impl Mesh {
    /// A level rectangle of this width along x and depth along z, which faces up.
    pub fn plane([width, depth]: [f32; 2]) -> Self {
        let corners = QUAD_UVS.map(|uv| [(uv.x - 0.5) * width, 0.0, (uv.y - 0.5) * depth]);
        Self::new(corners).uvs(QUAD_UVS.map(Into::into)).polygons([[0, 1, 2, 3]]).flat()
    }

    /// A [plane](Self::plane) that is cut into from 1 to 1,024 `cells` along each side. Looks that work out light at the
    /// vertices need one to show a pool of light.
    pub fn grid([width, depth]: [f32; 2], cells: u32) -> Self {
        let cells = cells.clamp(1, 1024);
        let stride = cells + 1;
        let uv = move |vertex: u32| [vertex % stride, vertex / stride].map(|line| line as f32 / cells as f32);
        let uvs = (0..stride * stride).map(uv);
        let positions = uvs.clone().map(|[u, v]| [(u - 0.5) * width, 0.0, (v - 0.5) * depth]);
        let top_lefts = (0..cells * cells).map(|cell| cell / cells * stride + cell % cells);
        let quads = top_lefts.map(|corner| [corner, corner + stride, corner + stride + 1, corner + 1]);
        Self::new(positions).uvs(uvs).polygons(quads)
    }

    /// A box of this size, each of whose faces shows a whole texture.
    pub fn cuboid(size: [f32; 3]) -> Self {
        let mut positions = Vec::new();
        for normal in [Vec3::Z, Vec3::X, Vec3::NEG_Z, Vec3::NEG_X, Vec3::Y, Vec3::NEG_Y] {
            let up = if normal.y == 0.0 { Vec3::Y } else { Vec3::NEG_Z * normal.y };
            let right = up.cross(normal);
            let corner = |uv: Vec2| Vec3::from(size) * (normal / 2.0 + right * (uv.x - 0.5) + up * (0.5 - uv.y));
            positions.extend(QUAD_UVS.map(|uv| corner(uv).to_array()));
        }
        let faces = (0..6).map(|face| [0, 1, 2, 3].map(|corner| 4 * face + corner));
        Self::new(positions).uvs(QUAD_UVS.repeat(6).into_iter().map(Into::into)).polygons(faces).flat()
    }

    /// A sphere with from 4 to 1,024 `segments` around its equator, and half as many from pole to pole. A texture wraps
    /// it as a map of the world does.
    pub fn sphere(radius: f32, segments: u32) -> Self {
        let columns = segments.clamp(4, 1024);
        let rows = columns / 2;
        let mut uvs = Vec::new();
        let mut normals = Vec::new();
        for row in 0..=rows {
            for column in 0..=columns {
                let uv = Vec2::new(column as f32 / columns as f32, row as f32 / rows as f32);
                // The seam and the poles get exactly equal positions, so that no crack opens there.
                let (east, south) = libm::sincosf(TAU * (column % columns) as f32 / columns as f32);
                let ring = if row == rows { 0.0 } else { libm::sinf(PI * uv.y) };
                normals.push(Vec3::new(-east * ring, libm::cosf(PI * uv.y), -south * ring));
                uvs.push(uv.to_array());
            }
        }

        let mut mesh = Self::new(normals.iter().map(|normal| (*normal * radius).to_array()));
        for row in 0..rows {
            for column in 0..columns {
                let top = row * (columns + 1) + column;
                let bottom = top + columns + 1;
                mesh = match row {
                    0 => mesh.polygons([[top, bottom, bottom + 1]]),
                    _ if row + 1 == rows => mesh.polygons([[top, bottom, top + 1]]),
                    _ => mesh.polygons([[top, bottom, bottom + 1, top + 1]]),
                };
            }
        }
        mesh.normals(normals.into_iter().map(Into::into)).uvs(uvs)
    }
}
