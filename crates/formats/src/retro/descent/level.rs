//! A level file: a header that points to the mine and to the game data.

use glam::Vec3;

use super::fixed::vector;
use super::player::PlayerStart;
use super::segment::{MineHeader, Segment};
use crate::base::cursor::Cursor;
use crate::base::error::Error;

pub(super) const SIGNATURE: &[u8] = b"LVLP";

/// A level, in the file's own axes.
pub(super) struct Level {
    pub vertices: Vec<Vec3>,
    pub segments: Vec<Segment>,
    pub start: Option<PlayerStart>,
}

impl Level {
    pub fn read(level: Cursor) -> Result<Self, Error> {
        let mut header = level;
        if header.bytes(SIGNATURE.len())? != SIGNATURE {
            return Err(level.fault("not a Descent level: it does not begin with LVLP"));
        }
        let [version, mine_offset, game_offset] = header.several(Cursor::u32)?;
        if !(1..=27).contains(&version) {
            return Err(level.fault(format_args!("level version {version} is unknown; 1 to 27 can be read")));
        }

        let mut mine = level.after(mine_offset as usize)?;
        let _mine_version = mine.u8()?;
        let [vertex_count, segment_count] = mine.several(Cursor::u16)?.map(usize::from);
        let mine_header = MineHeader { version, vertex_count, segment_count };
        let vertices = mine.list(vertex_count, vector)?;
        let segments = mine.list(segment_count, |mine| Segment::read(mine, mine_header))?;

        // A mine is worth showing even if its game data is damaged.
        let start = PlayerStart::find(level, game_offset as usize).unwrap_or(None);
        Ok(Self { vertices, segments, start })
    }
}
