//! PlayCanvas's compressed PLY, in which a Gaussian splat is four 32-bit words.
//!
//! Splats come in chunks. A record of the `chunk` element has the ranges of its splats' positions, scales and colours,
//! and the words hold fractions of those ranges.

use std::f32::consts::SQRT_2;

use glam::{DVec3, Quat, Vec3};
use rastrum_scene::Splat;

use super::body::{Body, Record};
use super::header::Element;
use crate::base::error::Error;
use crate::model::indexed::{IndexedMesh, splat_rotation};

const SPLATS_PER_CHUNK: usize = 256;
const WORD_NAMES: [&str; 4] = ["packed_position", "packed_rotation", "packed_scale", "packed_color"];
const POSITION_NAMES: [&str; 6] = ["min_x", "min_y", "min_z", "max_x", "max_y", "max_z"];
const SCALE_NAMES: [&str; 6] =
    ["min_scale_x", "min_scale_y", "min_scale_z", "max_scale_x", "max_scale_y", "max_scale_z"];
const COLOR_NAMES: [&str; 6] = ["min_r", "min_g", "min_b", "max_r", "max_g", "max_b"];

/// The ranges that a run of splats share.
pub(super) struct Chunk {
    position: Range,
    /// Of natural logarithms.
    scale: Range,
    color: Range,
}

struct Range {
    min: DVec3,
    max: DVec3,
}

impl Range {
    const UNIT: Self = Self { min: DVec3::ZERO, max: DVec3::ONE };

    fn read(record: &Record, properties: [usize; 6]) -> Self {
        let values = properties.map(|property| record[property][0]);
        Self { min: DVec3::from_slice(&values[..3]), max: DVec3::from_slice(&values[3..]) }
    }

    fn at(&self, fractions: Vec3) -> DVec3 {
        self.min + (self.max - self.min) * fractions.as_dvec3()
    }
}

/// Which properties of the vertices are their four words, if they are packed.
pub(super) fn find_words(vertices: &Element) -> Option<[usize; 4]> {
    vertices.find_scalars(WORD_NAMES)
}

pub(super) fn read_chunks(element: &Element, body: &mut Body) -> Result<Vec<Chunk>, Error> {
    let (Some(position), Some(scale)) = (element.find_scalars(POSITION_NAMES), element.find_scalars(SCALE_NAMES))
    else {
        return Err(body.fault("the chunks of compressed splats have no ranges of position and scale"));
    };
    // The first version of the format had no range of colour.
    let color = element.find_scalars(COLOR_NAMES);
    let mut chunks = Vec::new();
    body.read_records(element, |record| {
        chunks.push(Chunk {
            position: Range::read(record, position),
            scale: Range::read(record, scale),
            color: color.map_or(Range::UNIT, |color| Range::read(record, color)),
        });
        Ok(())
    })?;
    Ok(chunks)
}

/// Adds the splats to `mesh`. `words` is from [`find_words`].
pub(super) fn read_splats(
    element: &Element,
    words: [usize; 4],
    chunks: &[Chunk],
    body: &mut Body,
    mesh: &mut IndexedMesh,
) -> Result<(), Error> {
    let mut points = Vec::new();
    body.read_properties(element, &words, |record| {
        let index = points.len();
        let Some(chunk) = chunks.get(index / SPLATS_PER_CHUNK) else {
            return Err(format!("compressed splat {index} has no chunk: there are {}", chunks.len()));
        };
        let [position, rotation, scale, color] = words.map(|property| record[property][0] as i64 as u32);
        let rgb = Vec3::from([24, 16, 8].map(|shift| unorm(color >> shift, 8)));
        points.push(chunk.position.at(unpack_vector(position)));
        mesh.colors.push(chunk.color.at(rgb).as_vec3().clamp(Vec3::ZERO, Vec3::ONE).extend(1.0));
        mesh.splats.push(Splat {
            rotation: unpack_rotation(rotation),
            scale: chunk.scale.at(unpack_vector(scale)).as_vec3().map(libm::expf),
            opacity: unorm(color, 8),
        });
        Ok(())
    })?;
    mesh.set_points(&points);
    Ok(())
}

/// The low `bits` of `word`, as a fraction from 0 to 1.
fn unorm(word: u32, bits: u32) -> f32 {
    let max = (1 << bits) - 1;
    (word & max) as f32 / max as f32
}

/// Fractions of 11, 10 and 11 bits, x highest.
fn unpack_vector(word: u32) -> Vec3 {
    Vec3::new(unorm(word >> 21, 11), unorm(word >> 11, 10), unorm(word, 11))
}

/// The "smallest three" encoding: two bits say which component is the largest, and the others have ten bits each.
fn unpack_rotation(word: u32) -> Quat {
    let [a, b, c] = [20, 10, 0].map(|shift| (unorm(word >> shift, 10) - 0.5) * SQRT_2);
    let largest = (1.0 - Vec3::new(a, b, c).length_squared()).max(0.0).sqrt();
    splat_rotation(match word >> 30 {
        0 => [largest, a, b, c],
        1 => [a, largest, b, c],
        2 => [a, b, largest, c],
        _ => [a, b, c, largest],
    })
}
