//! Objects as I, Robot's mathbox held them: display lists, whose branches order their surfaces for each view.
//!
//! x is right, y down and z away. Every address counts words of 16 bits.

mod palette;

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use glam::I64Vec3;

pub use palette::Hues;

/// The addresses of the four chips. Below is RAM, twice over.
pub const ROM: Range<u16> = 0x2000..0x8000;
/// Ends a list, and marks a surface's last vertex.
pub const LAST: u16 = 0x8000;
/// A surface's header, if it has no normal.
pub const NO_NORMAL: u16 = 0x4000;
/// The bits of a surface's word that say how far into the vertex table its record is.
pub const OFFSET: u16 = 0x3FFF;
/// The way in which the light travels, in camera space. The game's own is not known.
pub const LIGHT: I64Vec3 = I64Vec3::new(4681, 7022, 14_043);
/// More vertices than this are not a surface.
const MOST_VERTICES: usize = 1024;

/// The mathbox's memory, and how its game showed it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Memory {
    /// From address 0; it may be short or empty.
    pub ram: Vec<u16>,
    /// From the start of [`ROM`].
    pub rom: Vec<u16>,
    /// The palette.
    pub hues: Hues,
    /// Whether a chain of three or more line vertices is left open. The sources disagree.
    pub has_open_lines: bool,
}

/// An object, beside the plain mesh that stands for it.
#[derive(Clone, Debug, PartialEq)]
pub struct DisplayList {
    /// Where it lies.
    pub memory: Arc<Memory>,
    /// Of the word that says where its vertex table is. Its instructions follow.
    pub address: u16,
    /// The length in the mesh of one of its units.
    pub scale: f64,
}

/// What a surface's vertices are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[expect(missing_docs, reason = "the names say it all")]
pub enum Style {
    Polygon,
    Lines,
    Dots,
}

/// When an instruction branches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "the names say it all")]
pub enum Condition {
    Always,
    IfVisible,
    IfHidden,
}

/// A step of a display list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Instruction {
    /// Where it is.
    pub address: u16,
    /// Where its surface is.
    pub surface: u16,
    /// Its second word.
    pub control: u16,
    /// When it branches, and where to.
    pub branch: Option<(Condition, u16)>,
}

impl Instruction {
    /// In `control`: an operand follows.
    pub const BRANCH: u16 = 0x8000;
    /// In `control`: the surface is only tested.
    pub const IF_VISIBLE: u16 = 0x1000;
    /// Likewise.
    pub const IF_HIDDEN: u16 = 0x2000;
    /// In `control`: light is added to the colour.
    pub const SHADE: u16 = 0x0040;
    const ABSOLUTE: u16 = 0x4000;

    /// How it draws its surface, if it does.
    pub fn style(&self) -> Option<Style> {
        let is_test = self.control & (Self::IF_VISIBLE | Self::IF_HIDDEN) != 0;
        [Style::Polygon, Style::Lines, Style::Dots]
            .get(usize::from(self.control >> 8 & 3))
            .copied()
            .filter(|_| !is_test)
    }

    /// Its entry of the palette, before any light.
    pub fn color(&self) -> u8 {
        self.control as u8 & 63
    }

    /// The address after it.
    pub fn end(&self) -> u16 {
        self.address + 2 + u16::from(self.branch.is_some())
    }

    /// Where the list may go on, from some view.
    pub fn successors(&self) -> impl Iterator<Item = u16> + use<> {
        let is_jump = self.branch.is_some_and(|(condition, _)| condition == Condition::Always)
            && self.control & Self::IF_VISIBLE == 0;
        self.branch.map(|(_, target)| target).into_iter().chain((!is_jump).then_some(self.end()))
    }
}

/// A surface's words.
#[derive(Clone, Copy, Debug)]
pub struct Surface<'a> {
    /// The offset of its normal, which points into the solid.
    pub normal: Option<u16>,
    /// At least one; see [`OFFSET`].
    pub vertices: &'a [u16],
}

/// Why a walk ended early.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// It came back to the instruction at this address.
    Loop(u16),
    /// It needed the word at this address.
    Unknown(u16),
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Loop(address) => write!(f, "the display list loops at ${address:04X}, and was ended there"),
            Self::Unknown(address) => {
                write!(f, "the display list leaves known memory at ${address:04X}, and was ended there")
            }
        }
    }
}

impl Memory {
    /// The words from `address` to the end of the RAM or the ROM.
    pub fn words_from(&self, address: u16) -> &[u16] {
        let words = address
            .checked_sub(ROM.start)
            .map_or(self.ram.get(usize::from(address & 0xFFF)..), |at| self.rom.get(at.into()..));
        words.unwrap_or_default()
    }

    /// The word at `address`.
    pub fn word(&self, address: u16) -> Result<u16, Fault> {
        self.words_from(address).first().copied().ok_or(Fault::Unknown(address))
    }

    /// The instruction at `address`, unless the list ends there.
    pub fn instruction(&self, address: u16) -> Result<Option<Instruction>, Fault> {
        let surface = self.word(address)?;
        if surface & LAST != 0 {
            return Ok(None);
        }
        let control = self.word(address + 1)?;
        let condition =
            [Condition::Always, Condition::IfVisible, Condition::IfHidden][usize::from(control >> 12 & 3) % 3];
        let base = if control & Instruction::ABSOLUTE == 0 { address + 2 } else { 0 };
        let operand = (control & Instruction::BRANCH != 0).then(|| self.word(address + 2)).transpose()?;
        Ok(Some(Instruction {
            address,
            surface,
            control,
            branch: operand.map(|operand| (condition, base.wrapping_add(operand))),
        }))
    }

    /// The surface at `address`.
    pub fn surface(&self, address: u16) -> Result<Surface<'_>, Fault> {
        let (header, words) = (self.word(address)?, self.words_from(address + 1));
        let last = words.iter().take(MOST_VERTICES).position(|word| word & LAST != 0).ok_or(Fault::Unknown(address))?;
        Ok(Surface { normal: (header & NO_NORMAL == 0).then_some(header & OFFSET), vertices: &words[..=last] })
    }

    /// The point or the normal that a surface's `word` names in the table at `table`.
    pub fn record(&self, table: u16, word: u16) -> Result<I64Vec3, Fault> {
        let address = table.wrapping_add(word & OFFSET);
        let words = self.words_from(address).first_chunk().ok_or(Fault::Unknown(address))?;
        Ok(words.map(|word| i64::from(word.cast_signed())).into())
    }
}

/// How an object lies before the camera.
#[derive(Clone, Copy, Debug)]
pub struct View {
    /// By rows, with 16,384 for 1.
    pub rotation: [I64Vec3; 3],
    /// In whole units.
    pub position: I64Vec3,
    /// The way in which the light travels, with 16,384 for 1.
    pub light: I64Vec3,
}

/// A surface that a walk draws.
#[derive(Clone, Copy, Debug)]
pub struct Stroke<'a> {
    /// What its points are.
    pub style: Style,
    /// Its entry of the palette, light included.
    pub color: u8,
    /// Whether that took light.
    pub is_shaded: bool,
    /// In the object's space.
    pub points: &'a [I64Vec3],
}

impl View {
    /// A point of the object in camera space.
    pub fn place(&self, point: I64Vec3) -> I64Vec3 {
        self.rotate(point) + self.position
    }

    fn rotate(&self, vector: I64Vec3) -> I64Vec3 {
        self.rotation.map(|row| row.dot(vector) >> 14).into()
    }
}

impl DisplayList {
    /// Hands `draw` what the mathbox would draw, in its order. `points` is working memory.
    ///
    /// # Errors
    /// A walk has no state but its place, so one that comes back to an instruction would never end.
    pub fn walk(&self, view: &View, points: &mut Vec<I64Vec3>, mut draw: impl FnMut(Stroke)) -> Result<(), Fault> {
        let (memory, mut visited) = (&*self.memory, [0_u64; ROM.end as usize / 64]);
        let (table, mut address) = (memory.word(self.address)?, self.address + 1);
        while let Some(instruction) = memory.instruction(address)? {
            let (bits, bit) = (&mut visited[usize::from(address) / 64], 1 << (address % 64));
            if std::mem::replace(bits, *bits | bit) & bit != 0 {
                return Err(Fault::Loop(address));
            }
            let surface = memory.surface(instruction.surface)?;
            let normal = surface
                .normal
                .map(|normal| memory.record(table, normal))
                .transpose()?
                .map(|normal| view.rotate(normal));
            let first = view.place(memory.record(table, surface.vertices[0])?);
            let is_visible = normal.is_none_or(|normal| normal.dot(first) > 0);
            if let Some(style) = instruction.style().filter(|_| is_visible) {
                points.clear();
                surface
                    .vertices
                    .iter()
                    .try_for_each(|&word| memory.record(table, word).map(|point| points.push(point)))?;
                let shade = normal
                    .filter(|_| instruction.control & Instruction::SHADE != 0)
                    .map(|normal| (normal.dot(view.light) >> 25).clamp(0, 7));
                draw(Stroke {
                    style,
                    color: (instruction.color() + shade.unwrap_or(0) as u8) & 63,
                    is_shaded: shade.is_some(),
                    points,
                });
            }
            address = match instruction.branch {
                Some((Condition::IfVisible, _)) if !is_visible => instruction.end(),
                Some((Condition::IfHidden, _)) if is_visible => instruction.end(),
                Some((_, target)) => target,
                None => instruction.end(),
            };
        }
        Ok(())
    }

    /// Each instruction that some view may reach, once, going straight on before branching; and faults on the way.
    pub fn instructions(&self) -> impl Iterator<Item = Result<Instruction, Fault>> {
        let (mut waiting, mut seen) = (vec![self.address.wrapping_add(1)], std::collections::HashSet::new());
        let next = move || {
            let address = std::iter::from_fn(|| waiting.pop()).find(|&address| seen.insert(address))?;
            let found = self.memory.instruction(address).transpose();
            waiting.extend(found.iter().flatten().flat_map(Instruction::successors));
            Some(found)
        };
        std::iter::from_fn(next).flatten()
    }
}

impl Stroke<'_> {
    /// Its polygon, or each of its lines or dots, as places in `points`. `is_open` leaves a chain of lines unclosed.
    pub fn pieces(
        &self,
        is_open: bool,
    ) -> impl Iterator<Item = impl ExactSizeIterator<Item = usize> + Clone + use<>> + use<> {
        let count = self.points.len();
        let (pieces, size) = match self.style {
            Style::Dots => (count, 1),
            Style::Lines if count > 2 => (count - usize::from(is_open), 2),
            _ => (1, count),
        };
        (0..pieces).map(move |first| (first..first + size).map(move |at| at % count))
    }
}
