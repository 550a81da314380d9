//! Dungeons: convex cells, linked by their sides.

mod cell;
mod grid;
mod index;
mod markers;

use std::ops::Range;

use glam::{DVec3, Vec3};

use crate::{Bounds, Mesh, Scene, Smoothing};
pub use cell::{Cell, Plane, SIDE_CORNERS, Side, Wall};
use index::Index;
pub use markers::{Bound, StartCell};

/// How near a flyer comes to a wall, as a share of a usual cell's size.
const CLEARANCE: f64 = 0.04;
/// How far outside a cell a point still counts as inside, likewise.
const SLACK: f64 = 1e-5;
/// A flight is followed in at most this many steps.
const MOST_STEPS: f64 = 400.0;

/// Cells in world space.
#[derive(Clone, Debug, PartialEq)]
pub struct Dungeon {
    vertices: Vec<Vec3>,
    cells: Vec<Cell>,
    first_mesh: usize,
    index: Index,
    cell_size: f64,
}

impl Scene {
    /// Gives the scene a dungeon, and a mesh for each cell's walls. The cells' indices must be in range.
    pub fn add_dungeon(&mut self, vertices: Vec<Vec3>, cells: Vec<Cell>) {
        let first_mesh = self.meshes.len();
        self.meshes.extend(cells.iter().map(|cell| walls(&vertices, cell).into()));
        let mut dungeon = Dungeon { vertices, cells, first_mesh, index: Index::default(), cell_size: 0.0 };
        dungeon.measure();
        self.extensions.insert(dungeon);
        self.environment.is_world = true;
    }
}

fn walls(vertices: &[Vec3], cell: &Cell) -> Mesh {
    let mut mesh = Mesh { smoothing: Smoothing::Flat, ..Mesh::default() };
    let is_prelit = cell.sides.iter().filter_map(|side| side.wall).any(|wall| wall.light != [1.0; 4]);
    for (number, side) in cell.sides.iter().enumerate() {
        let (Some(wall), first) = (side.wall, mesh.positions.len() as u32) else { continue };
        mesh.positions.extend(cell.points(vertices, number).map(|point| point.as_vec3()));
        mesh.uvs.extend(wall.uvs);
        mesh.colors.extend(wall.light.iter().filter(|_| is_prelit).map(|&level| Vec3::splat(level).extend(1.0)));
        // A quad is cut from its first corner.
        let corners = if side.folds_at_first { [0, 3, 2, 1] } else { [1, 0, 3, 2] };
        mesh.polygons.push(&corners.map(|corner| first + corner), wall.material);
    }
    mesh
}

impl crate::Extension for Dungeon {
    fn scale(&mut self, factor: f64) {
        self.vertices.iter_mut().for_each(|vertex| *vertex *= factor as f32);
        self.measure();
    }

    fn bounds(&self) -> Option<Bounds> {
        Dungeon::bounds(self)
    }

    fn world_meshes(&self) -> Option<Range<usize>> {
        Some(self.meshes())
    }
}

impl Dungeon {
    /// The dungeon of `scene`, if it has one.
    pub fn of(scene: &Scene) -> Option<&Self> {
        scene.extensions.get()
    }

    /// What the cells' corners refer to.
    pub fn vertices(&self) -> &[Vec3] {
        &self.vertices
    }

    /// The cells.
    pub fn cells(&self) -> &[Cell] {
        &self.cells
    }

    /// The scene's meshes that hold each cell's walls.
    pub fn meshes(&self) -> Range<usize> {
        self.first_mesh..self.first_mesh + self.cells.len()
    }

    /// The longest side of the median cell's box.
    pub fn cell_size(&self) -> f64 {
        self.cell_size
    }

    /// The box around all cells.
    pub fn bounds(&self) -> Option<Bounds> {
        Bounds::around(self.index.whole()?.map(|corner| corner.as_dvec3()))
    }

    /// Whether `test` holds for any cell whose box comes within `radius` of `centre`.
    pub fn any_near(&self, centre: DVec3, radius: f64, test: impl FnMut(u32) -> bool) -> bool {
        let reach = radius + self.cell_size * SLACK;
        self.index.any([centre - reach, centre + reach].map(|corner| corner.as_vec3()), test)
    }

    /// The cell that holds `point`. Where cells overlap, it is the one reached by tracing from `start` through
    /// openings, or else the first.
    pub fn locate(&self, point: DVec3, start: Option<u32>) -> Option<u32> {
        let (mut first, mut count) = (None::<u32>, 0);
        self.any_near(point, 0.0, |cell| {
            if self.contains(cell, point) {
                (first, count) = (Some(first.map_or(cell, |first| first.min(cell))), count + 1);
            }
            false
        });
        let traced = || start.map(|start| self.trace(start, point)).filter(|&cell| self.contains(cell, point));
        if count > 1 { traced().or(first) } else { first }
    }

    /// Where a flyer who sets out from `from` for `to` ends up, sliding along walls. Outside, nothing stops it.
    pub fn slide(&self, from: DVec3, to: DVec3) -> DVec3 {
        let Some(mut cell) = self.locate(from, None) else { return to };
        let clearance = self.cell_size * CLEARANCE;
        let steps = (from.distance(to) / clearance).ceil().min(MOST_STEPS);
        let (mut at, step) = (from, ((to - from) / steps).clamp_length_max(clearance));
        for _ in 0..steps as usize {
            let mut next = at + step;
            let entered = self.trace(cell, next);
            let Cell { sides, .. } = &self.cells[entered as usize];
            for side in (0..6).filter(|&side| sides[side].neighbour.is_none()) {
                for plane in self.cells[entered as usize].planes(&self.vertices, side) {
                    next += plane.normal * (clearance - plane.signed_distance(next)).max(0.0);
                }
            }
            if let Some(reached) = self.locate(next, Some(entered)) {
                (cell, at) = (reached, next);
            }
        }
        at
    }

    fn measure(&mut self) {
        let extents = self.cells.iter().map(|cell| {
            let corners = cell.corners.iter().map(|&corner| self.vertices[corner as usize]);
            corners.fold([Vec3::MAX, Vec3::MIN], |[min, max], corner| [min.min(corner), max.max(corner)])
        });
        let mut sizes: Vec<_> = extents.clone().map(|[min, max]| (max - min).max_element()).collect();
        sizes.sort_unstable_by(f32::total_cmp);
        self.cell_size = sizes.get(sizes.len() / 2).map_or(0.0, |&size| size.into());
        self.index = Index::new(extents);
    }

    fn is_beyond(&self, cell: u32, side: usize, point: DVec3) -> bool {
        let planes = self.cells[cell as usize].planes(&self.vertices, side);
        planes.iter().any(|plane| plane.signed_distance(point) < -self.cell_size * SLACK)
    }

    fn contains(&self, cell: u32, point: DVec3) -> bool {
        !(0..6).any(|side| self.is_beyond(cell, side, point))
    }

    /// Goes through the first opening that `point` lies beyond, again and again.
    fn trace(&self, start: u32, point: DVec3) -> u32 {
        let onward = |&cell: &u32| {
            let sides = &self.cells[cell as usize].sides;
            (0..6).find_map(|side| sides[side].neighbour.filter(|_| self.is_beyond(cell, side, point)))
        };
        // A walk can go round in circles.
        std::iter::successors(Some(start), onward).take(self.cells.len().min(1000)).last().unwrap_or(start)
    }
}
