//! Running a display list, as the mathbox did for one view.

use std::collections::HashSet;
use std::sync::Arc;

use glam::I64Vec3;

use super::instruction::{Instruction, Style};
use super::memory::{Fault, Memory, ROM};
use crate::extension::Extension;

/// The direction in which light travels, in camera space and Q1.14. The game's own is not known.
pub const LIGHT: I64Vec3 = I64Vec3::new(4681, 7022, 14_043);

/// The fraction bits of rotations, normals and the light's direction.
const FRACTION_BITS: u32 = 14;
/// Light adds from 0 to 7 to a palette index.
const SHADE_BITS: u32 = 3;

/// A mesh's extension: the mathbox object that the mesh stands for.
#[derive(Clone, Debug, PartialEq)]
pub struct DisplayList {
    /// The memory that holds the object.
    pub memory: Arc<Memory>,
    /// The address of the object's first word, which points to its vertex table. Its instructions follow.
    pub address: u16,
    /// The length in the mesh of one of the object's units.
    pub scale: f64,
}

impl Extension for DisplayList {
    fn scale(&mut self, factor: f64) {
        self.scale *= factor;
    }

    fn survives_repaint(&self) -> bool {
        false
    }
}

impl DisplayList {
    /// Calls `draw` with what the mathbox would draw, in its order. `points` is scratch memory.
    ///
    /// # Errors
    /// The walk ends if it leaves known memory, or comes back to an instruction: it has no state but its address, so it
    /// would loop for ever.
    pub fn walk(&self, view: &View, points: &mut Vec<I64Vec3>, mut draw: impl FnMut(Stroke)) -> Result<(), Fault> {
        let memory = &*self.memory;
        let table = memory.word(self.address)?;
        let mut visited = AddressSet::new();
        let mut address = self.address + 1;
        while let Some(instruction) = memory.instruction(address)? {
            if !visited.insert(address) {
                return Err(Fault::Loop(address));
            }
            let surface = memory.surface(instruction.surface)?;
            let normal = match surface.normal {
                Some(offset) => Some(view.rotate(memory.record(table, offset)?)),
                None => None,
            };
            let first_point = view.place(memory.record(table, surface.vertices[0])?);
            let is_visible = normal.is_none_or(|normal| normal.dot(first_point) > 0);
            if is_visible && let Some(style) = instruction.style() {
                points.clear();
                for &word in surface.vertices {
                    points.push(memory.record(table, word)?);
                }
                let takes_light = instruction.control & Instruction::SHADE != 0;
                let shade = normal.filter(|_| takes_light).map(|normal| view.shade(normal));
                let color = (instruction.color() + shade.unwrap_or(0)) & 63;
                draw(Stroke { style, color, is_shaded: shade.is_some(), points });
            }
            address = instruction.next(is_visible);
        }
        Ok(())
    }

    /// Each instruction that some view may reach, once, with the faults on the way. The search is depth first, and goes
    /// straight on before it branches.
    pub fn instructions(&self) -> impl Iterator<Item = Result<Instruction, Fault>> {
        let mut stack = vec![self.address.wrapping_add(1)];
        let mut visited = HashSet::new();
        std::iter::from_fn(move || {
            while let Some(address) = stack.pop() {
                if !visited.insert(address) {
                    continue;
                }
                match self.memory.instruction(address) {
                    Ok(None) => {}
                    Ok(Some(instruction)) => {
                        stack.extend(instruction.successors());
                        return Some(Ok(instruction));
                    }
                    Err(fault) => return Some(Err(fault)),
                }
            }
            None
        })
    }
}

/// A bit for each address, so that a walk allocates nothing.
struct AddressSet([u64; ROM.end as usize / 64]);

impl AddressSet {
    fn new() -> Self {
        Self([0; _])
    }

    /// Adds `address`, and returns whether it was new.
    fn insert(&mut self, address: u16) -> bool {
        let word = &mut self.0[usize::from(address) / 64];
        let bit = 1 << (address % 64);
        let is_new = *word & bit == 0;
        *word |= bit;
        is_new
    }
}

/// How an object lies before the camera.
#[derive(Clone, Copy, Debug)]
pub struct View {
    /// The rows of the rotation from the object's space to camera space, in Q1.14.
    pub rotation: [I64Vec3; 3],
    /// The object's origin in camera space, in whole units.
    pub position: I64Vec3,
    /// The direction in which light travels, in camera space and Q1.14.
    pub light: I64Vec3,
}

impl View {
    /// Transforms a point of the object to camera space.
    pub fn place(&self, point: I64Vec3) -> I64Vec3 {
        self.rotate(point) + self.position
    }

    fn rotate(&self, vector: I64Vec3) -> I64Vec3 {
        self.rotation.map(|row| row.dot(vector) >> FRACTION_BITS).into()
    }

    /// Lambert's cosine for an inward `normal` in camera space, as a step up a ramp of the palette.
    fn shade(&self, normal: I64Vec3) -> u8 {
        let steps = normal.dot(self.light) >> (2 * FRACTION_BITS - SHADE_BITS);
        steps.clamp(0, (1 << SHADE_BITS) - 1) as u8
    }
}

/// A surface that a walk draws.
#[derive(Clone, Copy, Debug)]
pub struct Stroke<'a> {
    /// How its points are drawn.
    pub style: Style,
    /// Its palette index, light included.
    pub color: u8,
    /// Whether light went into `color`.
    pub is_shaded: bool,
    /// Its vertices, in the object's space.
    pub points: &'a [I64Vec3],
}

impl Stroke<'_> {
    /// Its polygon, or each of its lines or dots, as indices into `points`. `is_open` leaves a chain of lines unclosed.
    pub fn pieces(
        &self,
        is_open: bool,
    ) -> impl Iterator<Item = impl ExactSizeIterator<Item = usize> + Clone + use<>> + use<> {
        let point_count = self.points.len();
        let (piece_count, points_per_piece) = match self.style {
            Style::Dots => (point_count, 1),
            Style::Lines if point_count > 2 => (point_count - usize::from(is_open), 2),
            Style::Lines | Style::Polygon => (1, point_count),
        };
        (0..piece_count).map(move |first| (first..first + points_per_piece).map(move |index| index % point_count))
    }
}
