//! A Descent level as its file has it: left-handed, with y up and z ahead.

use glam::{Vec2, Vec3};

use crate::base::cursor::Cursor;
use crate::base::error::Error;

/// What lies beyond a side with no texture and no neighbour: the way out.
const EXIT: i16 = -2;
const PLAYER_START: u8 = 4;

pub(super) struct Level {
    pub vertices: Vec<Vec3>,
    pub segments: Vec<Segment>,
    pub start: Option<Start>,
}

pub(super) struct Segment {
    pub corners: [u32; 8],
    /// A segment's number, -1 for a solid side, or [`EXIT`].
    children: [i16; 6],
    /// Of solid sides, and of doors and the like.
    pub faces: [Option<Face>; 6],
}

#[derive(Clone, Copy)]
pub(super) struct Face {
    pub texture: u16,
    /// The place in the texture and the light, at each point.
    pub points: [(Vec2, f32); 4],
}

pub(super) struct Start {
    pub segment: i16,
    pub position: Vec3,
    pub up: Vec3,
    pub forward: Vec3,
}

impl Segment {
    pub fn neighbour(&self, side: usize) -> Option<u32> {
        self.children[side].try_into().ok()
    }
}

fn vector(cursor: &mut Cursor) -> Result<Vec3, Error> {
    Ok(Vec3::from(cursor.several(Cursor::i32)?.map(|fixed| (f64::from(fixed) / 65536.0) as f32)))
}

impl Level {
    pub fn read(level: Cursor) -> Result<Self, Error> {
        let mut header = level;
        if header.array()? != *b"LVLP" {
            return Err(level.fault("not a Descent level: it does not begin with LVLP"));
        }
        let [version, mine, game] = header.several(Cursor::u32)?;
        if !(1..=27).contains(&version) {
            return Err(level.fault(format_args!("level version {version} is unknown; 1 to 27 can be read")));
        }
        let mut mine = level.after(mine as usize)?.after(1)?;
        let [vertex_count, segment_count] = mine.several(Cursor::u16)?.map(usize::from);
        let vertices = mine.list(vertex_count, vector)?;
        let segments = mine.list(segment_count, |mine| segment(mine, version, vertex_count, segment_count))?;
        // A mine is worth showing without its game.
        Ok(Self { vertices, segments, start: start(level, game as usize).ok().flatten() })
    }
}

fn segment(mine: &mut Cursor, version: u32, vertices: usize, segments: usize) -> Result<Segment, Error> {
    mine.bytes(if version >= 9 { 2 } else { 0 })?;
    let mask = mine.u8()?;
    let special_bytes = if mask & 0x40 == 0 { 0 } else { 4 };
    let read_children = |mine: &mut Cursor| {
        let mut bits = (0..).map(|side| mask >> side & 1 == 1);
        mine.several(|mine| match if bits.next() == Some(true) { mine.i16()? } else { -1 } {
            child @ (-1 | EXIT) => Ok(child),
            child => mine.check_index(child, segments, "segment").map(|_| child),
        })
    };
    let read_corners =
        |mine: &mut Cursor| mine.several(|mine| mine.u16().and_then(|at| mine.check_index(at, vertices, "vertex")));
    let (corners, children): (_, [i16; 6]);
    if version == 5 {
        mine.bytes(special_bytes)?;
        (corners, children) = (read_corners(mine)?, read_children(mine)?);
    } else {
        (children, corners) = (read_children(mine)?, read_corners(mine)?);
    }
    mine.bytes(if version == 1 { special_bytes } else { 0 } + if version <= 5 { 2 } else { 0 })?;

    let (wall_mask, mut has_wall) = (mine.u8()?, [false; 6]);
    for side in (0..6).filter(|side| wall_mask >> side & 1 == 1) {
        has_wall[side] = if version >= 13 { mine.u16()? != 2047 } else { mine.u8()? != 255 };
    }
    let mut faces = [None; 6];
    for side in 0..6 {
        mine.bytes(if version >= 25 { 4 } else { 0 })?;
        if children[side] == -1 || has_wall[side] {
            faces[side] = Some(face(mine)?);
        }
    }
    Ok(Segment { corners, children, faces })
}

fn face(mine: &mut Cursor) -> Result<Face, Error> {
    let texture = mine.u16()?;
    let _overlay = mine.bytes(if texture & 0x8000 == 0 { 0 } else { 2 })?;
    let points = mine.several(|mine| {
        Ok((Vec2::from(mine.several(Cursor::i16)?.map(f32::from)) / 2048.0, f32::from(mine.u16()?) / 32768.0))
    })?;
    Ok(Face { texture: texture & 0x7FFF, points })
}

fn start(level: Cursor, game: usize) -> Result<Option<Start>, Error> {
    let game = level.after(game)?;
    let (version, [offset, count]) = (game.after(2)?.u16()?, game.after(35)?.several(Cursor::u32)?);
    let mut objects = level.after(offset as usize)?;
    for _ in 0..count {
        let [kind, _id, control, movement, render, _flags] = objects.array()?;
        objects.bytes((version > 37).into())?;
        let (segment, [position, _right, up, forward]) = (objects.i16()?, objects.several(vector)?);
        if kind == PLAYER_START {
            return Ok(Some(Start { segment, position, up, forward }));
        }
        let movement = [(1, 64), (3, 12)].into_iter().filter(|row| row.0 == movement);
        let controls = [
            (1, if version <= 25 { 24 } else { 20 }),
            (2, 10),
            (9, 8),
            (13, if version >= 25 { 4 } else { 0 }),
            (14, 4),
        ];
        let render = [(1, 72), (6, 72), (2, 9), (4, 9), (5, 9), (7, 9)].into_iter().filter(|row| row.0 == render);
        let parts = movement.chain(controls.into_iter().filter(|row| row.0 == control)).chain(render);
        objects.bytes(23 + parts.map(|(_, bytes)| bytes).sum::<usize>())?;
    }
    Ok(None)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    #[ignore = "needs RASTRUM_CORPUS to name a folder of period files"]
    fn period_levels_have_their_recorded_exits_textured_sides_and_start() {
        let folder = std::path::PathBuf::from(std::env::var_os("RASTRUM_CORPUS").unwrap()).join("descent");
        let table = std::fs::read_to_string(folder.join("expected.tsv")).unwrap();
        assert!(table.lines().count() > 1);
        for row in table.lines().skip(1).map(|line| line.split('\t').collect::<Vec<_>>()) {
            let bytes = std::fs::read(folder.join(row[0])).unwrap();
            let levels = super::super::levels(Cursor::new(row[0], &bytes)).unwrap();
            let level =
                Level::read(levels.iter().find(|(name, _)| row[1] == "-" || name == row[1]).unwrap().1).unwrap();
            let exits =
                level.segments.iter().flat_map(|segment| segment.children).filter(|&child| child == EXIT).count();
            let textured = level.segments.iter().flat_map(|segment| segment.faces).flatten().count();
            let inverted =
                level.segments.iter().filter(|segment| super::super::is_inside_out(segment, &level.vertices));
            let start = level.start.as_ref().unwrap();
            let found = [exits, textured, inverted.count(), start.segment as usize].map(|count| count.to_string());
            assert_eq!(found, [row[7], row[8], row[11], row[13]], "{row:?}");
            let recorded: Vec<f32> = row[14].split(' ').map(|number| number.parse().unwrap()).collect();
            assert!(start.position.abs_diff_eq(Vec3::from_slice(&recorded), 1e-3));
        }
    }
}
