//! Dungeons made in code.

use std::collections::HashMap;
use std::sync::Arc;

use glam::Vec3;
use rastrum_render::BoundMesh;
use rastrum_scene::dungeon::{self as inner, Cell, SIDE_CORNERS, Side, Wall};

use crate::assets::material::Material;
use crate::assets::shape::Shape;
use crate::error::{Error, Result};
use crate::scene::graph::Scene;

/// Convex cells of eight corners, which open into each other wherever two share the four vertices of a side. Every other
/// side is a wall, seen from inside.
///
/// From inside, only the cells that can be seen are drawn, with the nodes that reach into them, so a frame's cost does not
/// grow with the dungeon. [`Model::travel`](crate::Model::travel) slides a walker along its walls. It is checked when
/// [`Scene::set_dungeon`] takes it.
///
/// ```
/// use rastrum::{CellSide, Dungeon, Material, Scene};
///
/// let stone = Material::new().color([150, 140, 130, 255]);
/// let earth = Material::new().color([110, 80, 50, 255]);
/// let bend = Dungeon::grid([[0, 0, 0], [1, 0, 0], [1, 0, 1]], [4.0, 3.0, 4.0], &stone).sides(CellSide::Floor, &earth);
/// let mut scene = Scene::new();
/// scene.set_dungeon(Some(&bend))?;
/// assert_eq!((scene.cell_count(), scene.polygon_count()), (3, 14));
/// # Ok::<(), rastrum::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Dungeon {
    vertices: Vec<[f32; 3]>,
    cells: Vec<[u32; 8]>,
    materials: Vec<Material>,
    /// For each [`CellSide`], an index into `materials`.
    side_materials: [u32; SIDES],
    /// The walls that were given one by one, each with an index into `materials`.
    walls: HashMap<(usize, CellSide), u32>,
}

/// A side of a [`Dungeon`]'s cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum CellSide {
    /// Towards -x.
    Left,
    /// Towards +y.
    Ceiling,
    /// Towards +x.
    Right,
    /// Towards -y.
    Floor,
    /// Towards -z.
    Back,
    /// Towards +z.
    Front,
}

const SIDES: usize = SIDE_CORNERS.len();

impl CellSide {
    /// In the order of [`SIDE_CORNERS`].
    const ALL: [Self; SIDES] = [Self::Left, Self::Ceiling, Self::Right, Self::Floor, Self::Back, Self::Front];
}

/// One side of one cell, by their indices.
type SideIndex = (usize, usize);

impl Dungeon {
    /// Cells over shared vertices, with walls of `material`. A cell lists its corners as a box would by counting in binary:
    /// bit 0 of a corner's place in the list is set towards +x, bit 1 towards +y and bit 2 towards +z.
    pub fn new(
        vertices: impl IntoIterator<Item = [f32; 3]>,
        cells: impl IntoIterator<Item = [u32; 8]>,
        material: &Material,
    ) -> Self {
        Self {
            vertices: vertices.into_iter().collect(),
            cells: cells.into_iter().collect(),
            materials: vec![material.clone()],
            side_materials: [0; SIDES],
            walls: HashMap::new(),
        }
    }

    /// Boxes of `cell_size` on a grid. The cell at `[0, 0, 0]` has its least corner at the origin.
    pub fn grid(cells: impl IntoIterator<Item = [i32; 3]>, cell_size: [f32; 3], material: &Material) -> Self {
        let mut vertices = Vec::new();
        let mut vertex_at = HashMap::new();
        let corners_of = |cell: [i32; 3]| {
            std::array::from_fn(|corner| {
                let point = [0, 1, 2].map(|axis| i64::from(cell[axis]) + (corner >> axis & 1) as i64);
                *vertex_at.entry(point).or_insert_with(|| {
                    vertices.push([0, 1, 2].map(|axis| point[axis] as f32 * cell_size[axis]));
                    vertices.len() as u32 - 1
                })
            })
        };
        let cells: Vec<_> = cells.into_iter().map(corners_of).collect();
        Self::new(vertices, cells, material)
    }

    /// Moves every vertex to `position` of where it is, as to shift or bend a grid. The cells must stay convex.
    pub fn moved(mut self, mut position: impl FnMut([f32; 3]) -> [f32; 3]) -> Self {
        for vertex in &mut self.vertices {
            *vertex = position(*vertex);
        }
        self
    }

    /// The material of the walls on this side of every cell, such as all floors.
    pub fn sides(mut self, side: CellSide, material: &Material) -> Self {
        self.side_materials[side as usize] = self.index_of(material);
        self
    }

    /// A wall of `material` on one side of the cell with this index. If that side opened into another cell, it is shut.
    pub fn wall(mut self, cell: usize, side: CellSide, material: &Material) -> Self {
        let material = self.index_of(material);
        self.walls.insert((cell, side), material);
        self
    }

    fn index_of(&mut self, material: &Material) -> u32 {
        let known = self.materials.iter().position(|known| known.ptr_eq(material));
        known.unwrap_or_else(|| {
            self.materials.push(material.clone());
            self.materials.len() - 1
        }) as u32
    }

    /// A scene that holds only this dungeon, without its materials.
    fn build(&self) -> Result<rastrum_scene::Scene> {
        let vertices: Vec<Vec3> = self.vertices.iter().copied().map(Vec3::from).collect();
        if self.cells.is_empty() || !vertices.iter().all(|vertex| vertex.is_finite()) {
            return Err(Error::usage("a dungeon needs one or more cells, and finite vertices"));
        }
        if let Some(cell) = self.walls.keys().map(|&(cell, _)| cell).filter(|&cell| cell >= self.cells.len()).min() {
            return Err(Error::usage(format_args!("the dungeon has no cell {cell} to put a wall in")));
        }
        let mut cells = Vec::with_capacity(self.cells.len());
        for (index, corners) in self.cells.iter().enumerate() {
            cells.push(self.walled_cell(index, corners, &vertices)?);
        }
        self.open_shared_sides(&mut cells)?;

        let mut scene = rastrum_scene::Scene::default();
        scene.add_dungeon(vertices, cells);
        Ok(scene)
    }

    /// The cell with a wall on every side.
    fn walled_cell(&self, index: usize, corners: &[u32; 8], vertices: &[Vec3]) -> Result<Cell> {
        if corners.iter().any(|&corner| corner as usize >= vertices.len()) {
            return Err(Error::usage(format_args!(
                "cell {index} has a corner that is none of the {} vertices",
                vertices.len()
            )));
        }
        let binary_place = |corner: [f32; 3]| (0..3).map(|axis| usize::from(corner[axis] > 0.0) << axis).sum::<usize>();
        let sides = CellSide::ALL.map(|side| {
            let material = self.walls.get(&(index, side)).copied().unwrap_or(self.side_materials[side as usize]);
            Side { wall: Some(Wall::upright(side as usize, material)), ..Side::default() }
        });
        let mut cell = Cell { corners: Cell::CUBE.map(|corner| corners[binary_place(corner)]), sides };
        cell.fold(vertices);

        let centre = corners.iter().map(|&corner| vertices[corner as usize].as_dvec3()).sum::<glam::DVec3>() / 8.0;
        if (0..SIDES).flat_map(|side| cell.planes(vertices, side)).any(|plane| plane.signed_distance(centre) < 0.0) {
            return Err(Error::usage(format_args!("cell {index} is inside out: its corners are in the wrong order")));
        }
        Ok(cell)
    }

    fn open_shared_sides(&self, cells: &mut [Cell]) -> Result<()> {
        let mut sides_by_vertices: HashMap<[u32; 4], Vec<SideIndex>> = HashMap::new();
        for (index, cell) in cells.iter().enumerate() {
            for (side, corners) in SIDE_CORNERS.iter().enumerate() {
                let mut vertices = corners.map(|corner| cell.corners[corner]);
                vertices.sort_unstable();
                let sharers = sides_by_vertices.entry(vertices).or_default();
                sharers.push((index, side));
                if sharers.len() > 2 || (sharers.len() == 2 && cells[sharers[0].0].corners == cell.corners) {
                    return Err(Error::usage(format_args!("cell {index} lies where cell {} does", sharers[0].0)));
                }
            }
        }
        let is_shut = |(cell, side): SideIndex| self.walls.contains_key(&(cell, CellSide::ALL[side]));
        for sharers in sides_by_vertices.values() {
            if let [first, second] = sharers[..]
                && !is_shut(first)
                && !is_shut(second)
            {
                for ((cell, side), (neighbour, _)) in [(first, second), (second, first)] {
                    let side = &mut cells[cell].sides[side];
                    side.neighbour = Some(neighbour as u32);
                    side.wall = None;
                }
            }
        }
        Ok(())
    }
}

impl Scene {
    /// Gives the scene its one dungeon, which lies in world space and has no node, or with `None` takes it away.
    pub fn set_dungeon(&mut self, dungeon: Option<&Dungeon>) -> Result<()> {
        let Some(dungeon) = dungeon else {
            self.remove_dungeon();
            return Ok(());
        };
        let library = Material::library(&dungeon.materials, &[])?;
        let built = dungeon.build()?;
        let bind = |mesh: &rastrum_scene::Asset<rastrum_scene::Mesh>| {
            Shape(Arc::new(BoundMesh::new(mesh.clone(), Arc::clone(&library))))
        };
        self.remove_dungeon();
        if let Some(cells) = inner::Dungeon::of(&built) {
            self.insert_dungeon(cells.clone(), built.meshes.iter().map(bind));
        }
        Ok(())
    }

    /// `walls` are those of each of `dungeon`'s cells in turn, and must all be new to the scene.
    pub(super) fn insert_dungeon(&mut self, mut dungeon: inner::Dungeon, walls: impl Iterator<Item = Shape>) {
        dungeon.set_first_mesh(self.graph().meshes.len());
        for shape in walls {
            self.meshes.append(&mut self.model.prepared, &shape);
        }
        self.extensions_mut().insert(dungeon);
    }

    fn remove_dungeon(&mut self) {
        if let Some(dungeon) = self.extensions_mut().remove::<inner::Dungeon>() {
            for mesh in dungeon.meshes() {
                self.meshes.release(&mut self.model.prepared, mesh);
            }
        }
    }
}
