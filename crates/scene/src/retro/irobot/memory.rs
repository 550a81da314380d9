//! The mathbox's address space, and reading the records in it. A file may hold anything, so every read can fail.

use std::fmt;
use std::ops::Range;

use glam::I64Vec3;

use super::instruction::Instruction;
use super::palette::Hues;

/// The addresses of the four ROM chips. The RAM lies below them, twice over.
pub const ROM: Range<u16> = 0x2000..0x8000;
/// The bit that ends a display list, and that marks a surface's last vertex.
pub const LAST: u16 = 0x8000;
/// The bit of a surface's header that says it has no normal.
pub const NO_NORMAL: u16 = 0x4000;
/// The bits of a surface's word that hold the offset of a record in the vertex table.
pub const OFFSET: u16 = 0x3FFF;

const RAM_WORDS: u16 = 0x1000;
/// Words that run on for longer than this without a last vertex are not a surface.
const MAX_VERTICES: usize = 1024;

/// The mathbox's memory, and how its game showed it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Memory {
    /// The words from address 0; it may be short or empty.
    pub ram: Vec<u16>,
    /// The words from the start of [`ROM`].
    pub rom: Vec<u16>,
    /// The palette.
    pub hues: Hues,
    /// Whether a chain of three or more line vertices is left open. The sources disagree.
    pub has_open_lines: bool,
}

/// A polygon, a chain of lines or some dots, as offsets into an object's vertex table.
#[derive(Clone, Copy, Debug)]
pub struct Surface<'a> {
    /// The offset of its normal, which points into the solid.
    pub normal: Option<u16>,
    /// A word for each vertex, of which there is at least one; see [`OFFSET`].
    pub vertices: &'a [u16],
}

/// Why a display list was ended early.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// It came back to the instruction at this address.
    Loop(u16),
    /// It needed the word at this address, which the file does not hold.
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
        let words = if address < ROM.start {
            self.ram.get(usize::from(address % RAM_WORDS)..)
        } else {
            self.rom.get(usize::from(address - ROM.start)..)
        };
        words.unwrap_or_default()
    }

    /// The word at `address`.
    pub fn word(&self, address: u16) -> Result<u16, Fault> {
        self.words_from(address).first().copied().ok_or(Fault::Unknown(address))
    }

    /// The instruction at `address`, or `None` if the list ends there.
    pub fn instruction(&self, address: u16) -> Result<Option<Instruction>, Fault> {
        let surface = self.word(address)?;
        if surface & LAST != 0 {
            return Ok(None);
        }
        let control = self.word(address + 1)?;
        let operand = if control & Instruction::BRANCH == 0 { None } else { Some(self.word(address + 2)?) };
        Ok(Some(Instruction::decode(address, surface, control, operand)))
    }

    /// The surface at `address`.
    pub fn surface(&self, address: u16) -> Result<Surface<'_>, Fault> {
        let header = self.word(address)?;
        let words = self.words_from(address + 1);
        let last = words.iter().take(MAX_VERTICES).position(|word| word & LAST != 0).ok_or(Fault::Unknown(address))?;
        let normal = (header & NO_NORMAL == 0).then_some(header & OFFSET);
        Ok(Surface { normal, vertices: &words[..=last] })
    }

    /// The point or normal that a surface's `word` names in the vertex table at `table`.
    pub fn record(&self, table: u16, word: u16) -> Result<I64Vec3, Fault> {
        let address = table.wrapping_add(word & OFFSET);
        let words = self.words_from(address).first_chunk().ok_or(Fault::Unknown(address))?;
        Ok(words.map(|word| i64::from(word.cast_signed())).into())
    }
}
