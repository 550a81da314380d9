//! Adding a dungeon to a scene, with the meshes of its walls.

use glam::Vec3;

use super::cell::{Cell, Wall};
use super::level::Dungeon;
use crate::asset::Asset;
use crate::geometry::mesh::{Mesh, Smoothing};
use crate::graph::scene::Scene;

impl Scene {
    /// Gives the scene a [`Dungeon`], and a mesh for each cell's walls. The cells' indices must be in range.
    pub fn add_dungeon(&mut self, vertices: Vec<Vec3>, cells: Vec<Cell>) {
        let first_mesh = self.meshes.len();
        self.meshes.extend(cells.iter().map(|cell| Asset::new(wall_mesh(&vertices, cell))));
        self.extensions.insert(Dungeon::new(vertices, cells, first_mesh));
        self.environment.is_world = true;
    }
}

/// A quad for each wall of `cell`. Baked light, if there is any, becomes vertex colours.
fn wall_mesh(vertices: &[Vec3], cell: &Cell) -> Mesh {
    let has_baked_light = cell.sides.iter().filter_map(|side| side.wall).any(|wall| wall.light != Wall::FULL_LIGHT);
    let mut mesh = Mesh { smoothing: Smoothing::Flat, ..Mesh::default() };
    for (index, side) in cell.sides.iter().enumerate() {
        let Some(wall) = side.wall else { continue };
        let first_vertex = mesh.positions.len() as u32;
        mesh.positions.extend(cell.points(vertices, index).map(|point| point.as_vec3()));
        mesh.uvs.extend(wall.uvs);
        if has_baked_light {
            mesh.colors.extend(wall.light.map(|level| Vec3::splat(level).extend(1.0)));
        }
        // Reversed to run counter-clockwise, and starting on the fold, since a quad is cut from its first corner.
        let points = if side.folds_at_first { [0, 3, 2, 1] } else { [1, 0, 3, 2] };
        mesh.polygons.push(&points.map(|point| first_vertex + point), wall.material);
    }
    mesh
}
