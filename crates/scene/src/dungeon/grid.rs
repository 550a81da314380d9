//! Dungeons laid out on a grid, for demos, tests and benchmarks.

use std::collections::HashMap;

use glam::{IVec3, Vec2, Vec3};

use super::cell::{Cell, Side, Wall};
use crate::graph::scene::Scene;

/// The step through each side to the next cell.
const SIDE_STEPS: [IVec3; 6] = [IVec3::NEG_X, IVec3::Y, IVec3::X, IVec3::NEG_Y, IVec3::NEG_Z, IVec3::Z];
/// The corners of a texture, clockwise from its bottom left.
const UVS: [Vec2; 4] = [Vec2::Y, Vec2::ZERO, Vec2::X, Vec2::ONE];
/// For each side, which of [`UVS`] its first point takes, so that textures stand upright on walls.
const FIRST_UV: [usize; 6] = [0, 0, 2, 0, 2, 1];

impl Scene {
    /// Adds a dungeon with a cell at each of `coordinates`, open to the cells beside it.
    ///
    /// A cell's coordinates are the grid point at its least corner. `position` says where a grid point is in the world,
    /// and `material` chooses the material of a wall, given its cell's coordinates and its side.
    pub fn add_grid_dungeon(
        &mut self,
        coordinates: &[IVec3],
        position: impl Fn(IVec3) -> Vec3,
        material: impl Fn(IVec3, usize) -> u32,
    ) {
        let cell_at: HashMap<IVec3, u32> = coordinates.iter().copied().zip(0..).collect();
        let mut vertex_at: HashMap<IVec3, u32> = HashMap::new();
        let mut vertices = Vec::new();
        let mut cells = Vec::with_capacity(coordinates.len());
        for &origin in coordinates {
            let corners = Cell::CUBE.map(|corner| {
                let point = origin + Vec3::from(corner).as_ivec3().max(IVec3::ZERO);
                *vertex_at.entry(point).or_insert_with(|| {
                    vertices.push(position(point));
                    vertices.len() as u32 - 1
                })
            });
            let sides = std::array::from_fn(|side| match cell_at.get(&(origin + SIDE_STEPS[side])) {
                Some(&neighbour) => Side { neighbour: Some(neighbour), ..Side::default() },
                None => Side { wall: Some(Wall::upright(side, material(origin, side))), ..Side::default() },
            });
            let mut cell = Cell { corners, sides };
            cell.fold(&vertices);
            cells.push(cell);
        }
        self.add_dungeon(vertices, cells);
    }
}

impl Wall {
    /// A fully lit wall for one side of a cell, on which a whole texture stands upright.
    pub fn upright(side: usize, material: u32) -> Self {
        let mut uvs = UVS;
        uvs.rotate_left(FIRST_UV[side]);
        Self { material, uvs, light: Wall::FULL_LIGHT }
    }
}

#[cfg(test)]
mod tests {
    use glam::{DVec3, dvec3, ivec3};

    use super::*;
    use crate::dungeon::level::Dungeon;

    /// An L of three cells, ten units each.
    fn corner() -> Scene {
        let mut scene = Scene::default();
        let cells = [ivec3(0, 0, 0), ivec3(1, 0, 0), ivec3(1, 0, 1)];
        scene.add_grid_dungeon(&cells, |point| point.as_vec3() * 10.0, |_, _| 0);
        scene
    }

    #[test]
    fn only_closed_sides_are_walls() {
        assert_eq!(corner().polygon_count(), 14);
    }

    #[test]
    fn a_point_is_in_its_own_cell_or_in_none() {
        let scene = corner();
        let dungeon = Dungeon::of(&scene).unwrap();
        assert_eq!(dungeon.locate(dvec3(5.0, 5.0, 5.0), Some(1)), Some(0));
        assert_eq!(dungeon.locate(dvec3(15.0, 1.0, 19.0), Some(1)), Some(2));
        assert_eq!(dungeon.locate(dvec3(5.0, 5.0, 15.0), Some(1)), None);
    }

    #[test]
    fn a_point_on_a_portal_stays_in_the_cell_that_it_starts_in() {
        let scene = corner();
        for start in [Some(0), Some(1)] {
            assert_eq!(Dungeon::of(&scene).unwrap().locate(dvec3(10.0, 5.0, 5.0), start), start);
        }
    }

    #[test]
    fn a_viewer_slides_along_walls_and_through_portals() {
        let end = Dungeon::of(&corner()).unwrap().slide(DVec3::splat(5.0), dvec3(45.0, 5.0, -5.0));
        assert!(end.abs_diff_eq(dvec3(19.6, 5.0, 0.4), 1e-6), "{end}");
    }

    #[test]
    fn the_scene_measures_and_scales_its_dungeon() {
        let mut scene = corner();
        scene.scale(2.0);
        assert_eq!(scene.world_meshes(), 0..3);
        assert_eq!(scene.bounds(&scene.pose(0.0)).unwrap().max, dvec3(40.0, 20.0, 40.0));
        assert_eq!(Dungeon::of(&scene).unwrap().cell_size(), 20.0);
    }
}
