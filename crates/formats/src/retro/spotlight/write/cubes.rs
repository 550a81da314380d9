//! The last section of the file: the dungeon, whose cells it calls cubes.

use rastrum_scene::dungeon::{Dungeon, Side};

use super::atlas::Atlas;
use super::output::Output;
use crate::retro::spotlight::layout::{VERTEX_BYTES, side_flag};

/// Writes the section, which is there even without a dungeon, and returns the number of cubes.
pub(super) fn write(dungeon: Option<&Dungeon>, atlas: &Atlas, out: &mut Output) -> u32 {
    let vertices = dungeon.map(Dungeon::vertices).unwrap_or_default();
    let cells = dungeon.map(Dungeon::cells).unwrap_or_default();
    out.word(vertices.len() as u32 * VERTEX_BYTES);
    out.points(vertices);
    out.count(cells.len());
    for cell in cells {
        for side in &cell.sides {
            write_side(side, atlas, out);
        }
        out.vertex_indices(cell.corners);
    }
    cells.len() as u32
}

fn write_side(side: &Side, atlas: &Atlas, out: &mut Output) {
    let flag_if = |condition: bool, flag: u32| if condition { flag } else { 0 };
    out.word(
        flag_if(side.folds_at_first, side_flag::TILE)
            | flag_if(side.is_planar, side_flag::PLANAR)
            | flag_if(side.wall.is_some(), side_flag::BITMAP)
            | flag_if(side.neighbour.is_some(), side_flag::NEXT_CUBE),
    );
    if let Some(wall) = side.wall {
        out.region(atlas.region(wall.material));
        for uv in wall.uvs {
            out.raw_uv(atlas.raw_uv(wall.material, uv));
        }
    }
    if let Some(neighbour) = side.neighbour {
        out.word(neighbour);
    }
}
