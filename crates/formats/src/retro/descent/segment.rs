//! The segments of a mine: deformed cubes, whose record differs from one level version to the next.

use glam::{DVec3, Vec2, Vec3};

use crate::base::cursor::Cursor;
use crate::base::error::Error;

/// The segment's corners at each side, in the order of a [`Face`]'s points.
pub(super) const FACE_CORNERS: [[usize; 4]; 6] =
    [[7, 6, 2, 3], [0, 4, 7, 3], [0, 1, 5, 4], [2, 6, 5, 1], [4, 5, 6, 7], [3, 2, 1, 0]];

/// In a segment's first byte, above a bit for each linked side: it has a special purpose, such as refuelling.
const IS_SPECIAL: u8 = 0x40;
/// In a face's texture number: the number of an overlay follows.
const HAS_OVERLAY: u16 = 0x8000;

/// What reading a segment needs to know of its level.
#[derive(Clone, Copy)]
pub(super) struct MineHeader {
    pub version: u32,
    pub vertex_count: usize,
    pub segment_count: usize,
}

pub(super) struct Segment {
    /// Indices into the level's vertices.
    pub corners: [u32; 8],
    pub links: [Link; 6],
    /// Each side's surface, if it is solid or has a door or the like.
    pub faces: [Option<Face>; 6],
}

/// What lies beyond a side.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Link {
    Solid,
    /// The way out of the mine.
    Exit,
    Segment(u32),
}

#[derive(Clone, Copy)]
pub(super) struct Face {
    pub texture: u16,
    pub points: [FacePoint; 4],
}

#[derive(Clone, Copy, Default)]
pub(super) struct FacePoint {
    pub uv: Vec2,
    /// Baked light; 1 is full, and it may be more.
    pub light: f32,
}

impl Segment {
    pub fn read(mine: &mut Cursor, header: MineHeader) -> Result<Self, Error> {
        let version = header.version;
        if version >= 9 {
            mine.bytes(2)?;
        }
        let flags = mine.u8()?;
        let special_bytes = if flags & IS_SPECIAL == 0 { 0 } else { 4 };

        let corners;
        let links;
        if version == 5 {
            mine.bytes(special_bytes)?;
            corners = read_corners(mine, header.vertex_count)?;
            links = read_links(mine, flags, header.segment_count)?;
        } else {
            links = read_links(mine, flags, header.segment_count)?;
            corners = read_corners(mine, header.vertex_count)?;
        }
        let late_special_bytes = if version == 1 { special_bytes } else { 0 };
        let static_light_bytes = if version <= 5 { 2 } else { 0 };
        mine.bytes(late_special_bytes + static_light_bytes)?;

        let has_door = read_doors(mine, version)?;
        let mut faces = [None; 6];
        for (side, face) in faces.iter_mut().enumerate() {
            if version >= 25 {
                mine.bytes(4)?;
            }
            if links[side] == Link::Solid || has_door[side] {
                *face = Some(read_face(mine)?);
            }
        }
        Ok(Self { corners, links, faces })
    }

    /// Whether its corners are in mirrored order. It is true too if it has no volume, and so no inside to lose.
    pub fn is_inside_out(&self, vertices: &[Vec3]) -> bool {
        let corners = self.corners.map(|corner| vertices[corner as usize].as_dvec3());
        let centre = corners.iter().sum::<DVec3>() / 8.0;
        let signed_volume = |face: &[usize; 4]| {
            let [a, b, c, d] = face.map(|corner| corners[corner]);
            let normal = (c - a).cross(d - b);
            normal.dot(centre - (a + b + c + d) / 4.0)
        };
        FACE_CORNERS.iter().map(signed_volume).sum::<f64>() <= 0.0
    }
}

/// The sides whose bits are set in `mask`.
fn sides_in(mask: u8) -> impl Iterator<Item = usize> {
    (0..6).filter(move |side| mask >> side & 1 == 1)
}

fn read_corners(mine: &mut Cursor, vertex_count: usize) -> Result<[u32; 8], Error> {
    mine.several(|mine| {
        let vertex = mine.u16()?;
        mine.check_index(vertex, vertex_count, "vertex")
    })
}

/// Only the sides in `mask` have a link in the file; the others are solid.
fn read_links(mine: &mut Cursor, mask: u8, segment_count: usize) -> Result<[Link; 6], Error> {
    let mut links = [Link::Solid; 6];
    for side in sides_in(mask) {
        links[side] = match mine.i16()? {
            -1 => Link::Solid,
            -2 => Link::Exit,
            segment => Link::Segment(mine.check_index(segment, segment_count, "segment")?),
        };
    }
    Ok(links)
}

/// Which sides have what the game calls a wall: a door, a grating or the like. The greatest wall number means none.
fn read_doors(mine: &mut Cursor, version: u32) -> Result<[bool; 6], Error> {
    let mut has_door = [false; 6];
    for side in sides_in(mine.u8()?) {
        has_door[side] = if version >= 13 { mine.u16()? != 2047 } else { mine.u8()? != 255 };
    }
    Ok(has_door)
}

fn read_face(mine: &mut Cursor) -> Result<Face, Error> {
    let texture = mine.u16()?;
    if texture & HAS_OVERLAY != 0 {
        let _overlay = mine.u16()?;
    }
    let points = mine.several(|mine| {
        let uv = Vec2::from(mine.several(Cursor::i16)?.map(f32::from)) / 2048.0;
        let light = f32::from(mine.u16()?) / 32768.0;
        Ok(FacePoint { uv, light })
    })?;
    Ok(Face { texture: texture & !HAS_OVERLAY, points })
}
