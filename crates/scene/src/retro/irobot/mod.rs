//! Objects as I, Robot's mathbox held them: display lists, whose branches order their surfaces for each view.
//!
//! x is right, y down and z away. Every address counts words of 16 bits.

pub mod bsp;
mod palette;
mod pieces;
mod walk;

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use glam::I64Vec3;

pub use palette::Hues;
pub use walk::{Stroke, View};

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

impl crate::Extension for DisplayList {
    fn scale(&mut self, factor: f64) {
        self.scale *= factor;
    }

    fn survives_repaint(&self) -> bool {
        false
    }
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
