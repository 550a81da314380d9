//! Dungeons laid out on a grid.

use std::collections::HashMap;

use glam::{IVec3, Vec2, Vec3};

use super::{Cell, Side, Wall};
use crate::Scene;

/// The way through each side.
const WAYS: [IVec3; 6] = [IVec3::NEG_X, IVec3::Y, IVec3::X, IVec3::NEG_Y, IVec3::NEG_Z, IVec3::Z];
/// At each side's points, for a picture that stands upright on a wall.
const UVS: [[f32; 2]; 4] = [[0.0, 1.0], [0.0, 0.0], [1.0, 0.0], [1.0, 1.0]];
const FIRST_UV: [usize; 6] = [0, 0, 2, 0, 2, 1];

impl Scene {
    /// Adds a dungeon with a cell at each of `places`, open to the cells beside it. `vertex` says where a point of the
    /// grid is, the least corner of a cell being its place; `material` dresses a cell's side.
    pub fn add_grid_dungeon(
        &mut self,
        places: &[IVec3],
        vertex: impl Fn(IVec3) -> Vec3,
        material: impl Fn(IVec3, usize) -> u32,
    ) {
        let numbers: HashMap<_, _> = places.iter().copied().zip(0..).collect();
        let (mut vertices, mut known) = (Vec::new(), HashMap::new());
        let cell = |&place: &IVec3| {
            let corners = Cell::CUBE.map(|corner| {
                let point = place + Vec3::from(corner).as_ivec3().max(IVec3::ZERO);
                *known.entry(point).or_insert_with(|| {
                    vertices.push(vertex(point));
                    vertices.len() as u32 - 1
                })
            });
            let sides = std::array::from_fn(|side| {
                let neighbour = numbers.get(&(place + WAYS[side])).copied();
                let uvs = std::array::from_fn(|point| Vec2::from(UVS[(point + FIRST_UV[side]) % 4]));
                let wall = neighbour.is_none().then(|| Wall { material: material(place, side), uvs, light: [1.0; 4] });
                Side { neighbour, wall, ..Side::default() }
            });
            let mut cell = Cell { corners, sides };
            cell.fold(&vertices);
            cell
        };
        let cells = places.iter().map(cell).collect();
        self.add_dungeon(vertices, cells);
    }
}

#[cfg(test)]
mod tests {
    use glam::{DVec3, ivec3};

    use super::*;

    /// An L of three cells, ten units each.
    fn corner() -> crate::dungeon::Dungeon {
        let mut scene = Scene::default();
        scene.add_grid_dungeon(&[ivec3(0, 0, 0), ivec3(1, 0, 0), ivec3(1, 0, 1)], |at| at.as_vec3() * 10.0, |_, _| 0);
        assert_eq!(scene.polygon_count(), 14);
        scene.extensions.remove().unwrap()
    }

    #[test]
    fn a_point_is_in_its_own_cell_or_in_none() {
        let found =
            [[5.0, 5.0, 5.0], [15.0, 1.0, 19.0], [5.0, 5.0, 15.0]].map(|at| corner().locate(at.into(), Some(1)));
        assert_eq!(found, [Some(0), Some(2), None]);
        assert_eq!([0, 1].map(|start| corner().locate(DVec3::new(10.0, 5.0, 5.0), Some(start))), [Some(0), Some(1)]);
    }

    #[test]
    fn a_flyer_slides_along_walls_and_through_openings() {
        let end = corner().slide(DVec3::splat(5.0), DVec3::new(45.0, 5.0, -5.0));
        assert!(end.abs_diff_eq(DVec3::new(19.6, 5.0, 0.4), 1e-6), "{end}");
    }
}
