//! From a mine's segments to a dungeon's cells and materials.

use std::collections::HashMap;

use glam::{Vec3, Vec4};
use rastrum_scene::dungeon::{Cell, SIDE_CORNERS, Side, Wall};
use rastrum_scene::{Material, PerSlot, Scene, TextureMap};

use super::fixed::right_handed;
use super::level::Level;
use super::segment::{FACE_CORNERS, Face, Link, Segment};
use super::textures;

/// The game's headlight and shots lit its darkest corners. Without them, those get this much light.
const MIN_LIGHT: f32 = 0.25;
/// Texture numbers wrap here: more textures than the games have are not worth their memory.
const MAX_TEXTURES: u16 = 1024;

/// Which of a segment's corners and sides each of a cell's is.
struct Numbering {
    corners: [usize; 8],
    sides: [usize; 6],
}

impl Numbering {
    const SAME: Self = Self { corners: [0, 1, 2, 3, 4, 5, 6, 7], sides: [0, 1, 2, 3, 4, 5] };
    /// Swaps left and right, which turns an inside-out segment the right way.
    const MIRRORED: Self = Self { corners: [3, 2, 1, 0, 7, 6, 5, 4], sides: [2, 1, 0, 3, 4, 5] };
}

/// Adds the mine of `level` to `scene`, with a material for each texture that shows.
pub(super) fn add_dungeon(scene: &mut Scene, level: &Level) {
    let vertices: Vec<Vec3> = level.vertices.iter().copied().map(right_handed).collect();
    let mut materials = HashMap::new();
    let mut material_for =
        |texture: u16| *materials.entry(texture % MAX_TEXTURES).or_insert_with(|| add_material(scene, texture));

    let mut cells = Vec::with_capacity(level.segments.len());
    for segment in &level.segments {
        let numbering = if segment.is_inside_out(&level.vertices) { &Numbering::MIRRORED } else { &Numbering::SAME };
        let mut cell = Cell {
            corners: numbering.corners.map(|corner| segment.corners[corner]),
            sides: std::array::from_fn(|index| side(segment, numbering, index, &mut material_for)),
        };
        cell.fold(&vertices);
        cells.push(cell);
    }
    scene.add_dungeon(vertices, cells);
}

fn side(segment: &Segment, numbering: &Numbering, index: usize, material_for: impl FnOnce(u16) -> u32) -> Side {
    let file_side = numbering.sides[index];
    if let Link::Segment(neighbour) = segment.links[file_side] {
        // A face here is a door, and doors stand open.
        return Side { neighbour: Some(neighbour), ..Side::default() };
    }
    let wall = segment.faces[file_side].map(|Face { texture, points }| {
        // The cell goes round a side's corners from another start than the file does.
        let points = SIDE_CORNERS[index].map(|corner| {
            let file_point = FACE_CORNERS[file_side].iter().position(|&other| other == numbering.corners[corner]);
            points[file_point.unwrap_or_default()]
        });
        Wall {
            material: material_for(texture),
            uvs: points.map(|point| point.uv),
            light: points.map(|point| MIN_LIGHT + (1.0 - MIN_LIGHT) * point.light.min(1.0)),
        }
    });
    Side { wall, ..Side::default() }
}

/// Adds a material that is unlit, since the walls' light is baked.
fn add_material(scene: &mut Scene, texture: u16) -> u32 {
    let map = TextureMap::new(scene.images.len());
    scene.images.push(textures::generate(texture).into());
    scene.materials.push(Material {
        name: format!("texture {texture}"),
        base_color: Vec4::ONE,
        specular: Vec3::ZERO,
        maps: PerSlot::base_color(Some(map)),
        double_sided: false,
        unlit: true,
        ..Material::default()
    });
    scene.materials.len() as u32 - 1
}
