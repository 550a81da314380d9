//! A whole dungeon, and finding one's way through it.

use std::ops::Range;

use glam::{DVec3, Vec3};

use super::bvh::{Aabb, Bvh};
use super::cell::Cell;
use crate::bounds::Bounds;
use crate::extension::Extension;
use crate::graph::scene::Scene;

/// How near a moving viewer comes to a wall, as a fraction of the cell size.
const CLEARANCE: f64 = 0.04;
/// How far outside a cell a point still counts as inside, as a fraction of the cell size.
const TOLERANCE: f64 = 1e-5;
/// A move is followed in at most this many steps.
const MAX_SLIDE_STEPS: f64 = 400.0;
/// A trace visits at most this many cells, since portals can lead round in circles.
const MAX_TRACE_CELLS: usize = 1000;

/// A scene's extension: linked cells in world space. [`Scene::add_dungeon`] makes one.
#[derive(Clone, Debug, PartialEq)]
pub struct Dungeon {
    vertices: Vec<Vec3>,
    cells: Vec<Cell>,
    /// The scene's mesh that holds the first cell's walls.
    first_mesh: usize,
    bvh: Bvh,
    cell_size: f64,
}

impl Dungeon {
    pub(super) fn new(vertices: Vec<Vec3>, cells: Vec<Cell>, first_mesh: usize) -> Self {
        let mut dungeon = Self { vertices, cells, first_mesh, bvh: Bvh::default(), cell_size: 0.0 };
        dungeon.measure();
        dungeon
    }

    /// The dungeon of `scene`, if it has one.
    pub fn of(scene: &Scene) -> Option<&Self> {
        scene.extensions.get()
    }

    /// Tells it that its cells' walls are now the scene's meshes from `first_mesh` on.
    pub fn set_first_mesh(&mut self, first_mesh: usize) {
        self.first_mesh = first_mesh;
    }

    /// The positions that the cells' corners index.
    pub fn vertices(&self) -> &[Vec3] {
        &self.vertices
    }

    /// The cells.
    pub fn cells(&self) -> &[Cell] {
        &self.cells
    }

    /// The scene's meshes that hold the walls, one for each cell.
    pub fn meshes(&self) -> Range<usize> {
        self.first_mesh..self.first_mesh + self.cells.len()
    }

    /// The size of a typical cell: the median of the longest sides of their boxes.
    pub fn cell_size(&self) -> f64 {
        self.cell_size
    }

    /// The box around all cells.
    pub fn bounds(&self) -> Option<Bounds> {
        let Aabb { min, max } = self.bvh.bounds()?;
        Bounds::around([min.as_dvec3(), max.as_dvec3()])
    }

    /// Whether `test` holds for any cell whose box comes within `radius` of `centre`.
    pub fn any_near(&self, centre: DVec3, radius: f64, test: impl FnMut(u32) -> bool) -> bool {
        let reach = radius + self.cell_size * TOLERANCE;
        self.bvh.any(Aabb { min: (centre - reach).as_vec3(), max: (centre + reach).as_vec3() }, test)
    }

    /// The cell that contains `point`. Where cells overlap, it is the one reached from `start` through portals, or
    /// else the one with the lowest index.
    pub fn locate(&self, point: DVec3, start: Option<u32>) -> Option<u32> {
        let mut lowest = u32::MAX;
        let mut count = 0;
        self.any_near(point, 0.0, |cell| {
            if self.contains(cell, point) {
                lowest = lowest.min(cell);
                count += 1;
            }
            false
        });
        if count > 1
            && let Some(start) = start
        {
            let traced = self.trace(start, point);
            if self.contains(traced, point) {
                return Some(traced);
            }
        }
        (count > 0).then_some(lowest)
    }

    /// Where a viewer who moves from `from` towards `to` ends up, sliding along walls. Outside, nothing stops it.
    pub fn slide(&self, from: DVec3, to: DVec3) -> DVec3 {
        let Some(mut cell) = self.locate(from, None) else { return to };
        // No step is longer than the clearance, so none can pass through a wall.
        let clearance = self.cell_size * CLEARANCE;
        let step_count = (from.distance(to) / clearance).ceil().min(MAX_SLIDE_STEPS);
        let step = ((to - from) / step_count).clamp_length_max(clearance);
        let mut position = from;
        for _ in 0..step_count as usize {
            let entered = self.trace(cell, position + step);
            let next = self.push_from_walls(entered, position + step, clearance);
            if let Some(reached) = self.locate(next, Some(entered)) {
                cell = reached;
                position = next;
            }
        }
        position
    }

    /// Moves `point` to at least `clearance` from each side of `cell` that is not a portal.
    fn push_from_walls(&self, cell: u32, mut point: DVec3, clearance: f64) -> DVec3 {
        let cell = &self.cells[cell as usize];
        for (index, side) in cell.sides.iter().enumerate() {
            if side.neighbour.is_none() {
                for plane in cell.planes(&self.vertices, index) {
                    point += plane.normal * (clearance - plane.signed_distance(point)).max(0.0);
                }
            }
        }
        point
    }

    /// The cell reached from `start` by going, again and again, through the first portal that `point` lies beyond.
    fn trace(&self, start: u32, point: DVec3) -> u32 {
        let mut cell = start;
        for _ in 1..self.cells.len().min(MAX_TRACE_CELLS) {
            let Some(neighbour) = self.neighbour_towards(cell, point) else { break };
            cell = neighbour;
        }
        cell
    }

    fn neighbour_towards(&self, cell: u32, point: DVec3) -> Option<u32> {
        let mut sides = self.cells[cell as usize].sides.iter().enumerate();
        sides.find_map(|(index, side)| side.neighbour.filter(|_| self.is_beyond(cell, index, point)))
    }

    fn contains(&self, cell: u32, point: DVec3) -> bool {
        let mut sides = 0..self.cells[cell as usize].sides.len();
        !sides.any(|side| self.is_beyond(cell, side, point))
    }

    fn is_beyond(&self, cell: u32, side: usize, point: DVec3) -> bool {
        let planes = self.cells[cell as usize].planes(&self.vertices, side);
        planes.iter().any(|plane| plane.signed_distance(point) < -self.cell_size * TOLERANCE)
    }

    /// Recomputes what follows from the vertices.
    fn measure(&mut self) {
        let box_of = |cell: &Cell| {
            let corners = cell.corners.iter().map(|&corner| Aabb::point(self.vertices[corner as usize]));
            corners.fold(Aabb::EMPTY, Aabb::union)
        };
        let boxes: Vec<Aabb> = self.cells.iter().map(box_of).collect();
        let mut sizes: Vec<f32> = boxes.iter().map(|aabb| aabb.size().max_element()).collect();
        sizes.sort_unstable_by(f32::total_cmp);
        self.cell_size = sizes.get(sizes.len() / 2).map_or(0.0, |&median| median.into());
        self.bvh = Bvh::new(&boxes);
    }
}

impl Extension for Dungeon {
    fn scale(&mut self, factor: f64) {
        for vertex in &mut self.vertices {
            *vertex *= factor as f32;
        }
        self.measure();
    }

    fn renumber_materials(&mut self, new_indices: &[u32]) {
        let sides = self.cells.iter_mut().flat_map(|cell| &mut cell.sides);
        for wall in sides.filter_map(|side| side.wall.as_mut()) {
            wall.material = new_indices[wall.material as usize];
        }
    }

    fn bounds(&self) -> Option<Bounds> {
        Dungeon::bounds(self)
    }

    fn world_meshes(&self) -> Option<Range<usize>> {
        Some(self.meshes())
    }
}
