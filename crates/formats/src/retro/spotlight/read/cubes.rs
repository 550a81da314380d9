//! The last section of the file: the dungeon, whose cells it calls cubes.

use rastrum_scene::Scene;
use rastrum_scene::dungeon::{Cell, Side, Wall};

use super::fields::{index, point, raw_uv, region, vertex_index};
use super::materials::{Materials, Surface};
use crate::base::cursor::Cursor;
use crate::base::error::Error;
use crate::retro::spotlight::layout::side_flag;

/// Adds the dungeon to `scene` if it has any cubes, and returns their number.
pub(super) fn read(file: &mut Cursor, materials: &mut Materials, scene: &mut Scene) -> Result<u32, Error> {
    // The vertices are counted in bytes, as the offset of the one after the last.
    let vertex_count = vertex_index(file, usize::MAX)?;
    let vertices = file.list(vertex_count as usize, point)?;
    let cube_count = file.u32()?;
    let cells = file.list(cube_count as usize, |file| {
        let sides = file.several(|file| read_side(file, cube_count, materials, scene))?;
        let corners = file.several(|file| vertex_index(file, vertices.len()))?;
        Ok(Cell { corners, sides })
    })?;
    if cube_count > 0 {
        scene.add_dungeon(vertices, cells);
    }
    Ok(cube_count)
}

fn read_side(file: &mut Cursor, cube_count: u32, materials: &mut Materials, scene: &mut Scene) -> Result<Side, Error> {
    let flags = file.u32()?;
    let has = |flag: u32| flags & flag != 0;
    let mut side = Side { folds_at_first: has(side_flag::TILE), is_planar: has(side_flag::PLANAR), ..Side::default() };
    if has(side_flag::BITMAP) {
        let region_field = *file;
        let region = region(file)?;
        let uvs = file.several(raw_uv)?.map(|uv| uv / region.uv_scale());
        let material = materials.index_of(Surface::Textured(region), region_field, scene)?;
        side.wall = Some(Wall { material, uvs, light: [1.0; 4] });
    }
    if has(side_flag::NEXT_CUBE) {
        side.neighbour = Some(index(file, cube_count, "cube")?);
    }
    Ok(side)
}
