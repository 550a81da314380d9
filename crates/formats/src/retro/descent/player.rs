//! Finding the player's start among a level's objects.
//!
//! An object's record does not say how long it is, so each one before the player's must be measured by its types of
//! movement, control and rendering.

use glam::Vec3;

use super::fixed::vector;
use crate::base::cursor::Cursor;
use crate::base::error::Error;

/// Offsets into the game data: its version, and then the offset and count of its objects.
const VERSION_OFFSET: usize = 2;
const OBJECTS_OFFSET: usize = 35;
/// The kind of object that marks where the player starts.
const PLAYER: u8 = 4;
/// What every object has after its orientation: a size, shields, a last position and contents.
const COMMON_TAIL_BYTES: usize = 23;

/// Where the player's ship starts, in the file's own axes.
pub(super) struct PlayerStart {
    /// The segment that the file puts it in, which may not exist.
    pub segment: i16,
    pub position: Vec3,
    pub up: Vec3,
    pub forward: Vec3,
}

impl PlayerStart {
    /// The first start in the game data at `game_offset` of `level`.
    pub fn find(level: Cursor, game_offset: usize) -> Result<Option<Self>, Error> {
        let game = level.after(game_offset)?;
        let version = game.after(VERSION_OFFSET)?.u16()?;
        let [offset, count] = game.after(OBJECTS_OFFSET)?.several(Cursor::u32)?;
        let mut objects = level.after(offset as usize)?;
        for _ in 0..count {
            let [kind, _id, control, movement, rendering, _flags] = objects.array()?;
            if version > 37 {
                objects.bytes(1)?;
            }
            let segment = objects.i16()?;
            let [position, _right, up, forward] = objects.several(vector)?;
            if kind == PLAYER {
                return Ok(Some(Self { segment, position, up, forward }));
            }
            let variable_bytes =
                movement_bytes(movement) + control_bytes(control, version) + rendering_bytes(rendering);
            objects.bytes(COMMON_TAIL_BYTES + variable_bytes)?;
        }
        Ok(None)
    }
}

fn movement_bytes(movement: u8) -> usize {
    const PHYSICS: u8 = 1;
    const SPINNING: u8 = 3;
    match movement {
        PHYSICS => 64,
        SPINNING => 12,
        _ => 0,
    }
}

fn control_bytes(control: u8, game_version: u16) -> usize {
    const AI: u8 = 1;
    const EXPLOSION: u8 = 2;
    const WEAPON: u8 = 9;
    const POWER_UP: u8 = 13;
    const LIGHT: u8 = 14;
    match control {
        AI if game_version <= 25 => 24,
        AI => 20,
        EXPLOSION => 10,
        WEAPON => 8,
        POWER_UP if game_version >= 25 => 4,
        LIGHT => 4,
        _ => 0,
    }
}

fn rendering_bytes(rendering: u8) -> usize {
    const POLYGON_MODELS: [u8; 2] = [1, 6];
    const SPRITES: [u8; 4] = [2, 4, 5, 7];
    if POLYGON_MODELS.contains(&rendering) {
        72
    } else if SPRITES.contains(&rendering) {
        9
    } else {
        0
    }
}
