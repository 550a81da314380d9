//! Encoding one object as the words of a whole ROM.
//!
//! | section | holds |
//! | --- | --- |
//! | vertex table | Records of four words, `x y z tag`, for points and normals alike |
//! | surfaces | Each is the offset of a normal in the table, then those of its points |
//! | object | The table's address, the instructions, and a word that ends them |
//! | padding | Zeros, which a scan never takes for an object |

use std::collections::HashMap;

use glam::{DVec3, I64Vec3};
use rastrum_scene::retro::irobot::bsp::Piece;
use rastrum_scene::retro::irobot::{Instruction, LAST, NO_NORMAL, ROM};

use super::schedule::{Label, Step};

const RECORD_WORDS: usize = 4;
/// An offset into the vertex table has 14 bits.
const MAX_TABLE_WORDS: usize = 1 << 14;
/// The words of an object other than its instructions: the table's address, and the end.
const OBJECT_OVERHEAD_WORDS: usize = 2;
/// Normals are stored in Q1.14, pointing into the solid.
const NORMAL_SCALE: f64 = -16_384.0;
const NORMAL_TAG: u16 = 0;
const POINT_TAG: u16 = 1;

/// The ROM whose one object takes `steps`, or why they do not fit. A piece's `source` is its control word.
pub(super) fn encode(steps: &[Step]) -> Result<Vec<u16>, String> {
    let mut encoder = Encoder::default();
    for step in steps {
        match *step {
            Step::Draw(piece) => encoder.add_instruction(piece, piece.source as u16),
            Step::DrawAndJump(piece, target) => encoder.add_branch(piece, piece.source as u16, target),
            Step::JumpIfVisible(piece, target) => encoder.add_branch(piece, Instruction::IF_VISIBLE, target),
            Step::JumpIfHidden(piece, target) => encoder.add_branch(piece, Instruction::IF_HIDDEN, target),
            Step::Label(label) => {
                encoder.label_offsets.insert(label, encoder.code.len());
            }
        }
    }
    encoder.check_size()?;
    Ok(encoder.link())
}

/// An entry of the vertex table.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Record {
    vector: I64Vec3,
    tag: u16,
}

/// A word of the display list, before addresses are known.
enum CodeWord {
    Control(u16),
    /// The address of the surface that starts at this index of [`Encoder::surface_words`].
    SurfaceAddress(usize),
    /// The distance from this word to a label.
    BranchOffset(Label),
}

/// The sections of the ROM as they grow. Equal records, and equal surfaces, are stored once.
#[derive(Default)]
struct Encoder {
    records: Vec<Record>,
    record_indices: HashMap<Record, usize>,
    surface_words: Vec<u16>,
    /// Indices into `surface_words`, by the words of the surface there.
    surface_offsets: HashMap<Vec<u16>, usize>,
    code: Vec<CodeWord>,
    /// Indices into `code`.
    label_offsets: HashMap<Label, usize>,
}

impl Encoder {
    fn add_instruction(&mut self, piece: &Piece, control: u16) {
        let surface = self.surface_offset(piece);
        self.code.push(CodeWord::SurfaceAddress(surface));
        self.code.push(CodeWord::Control(control));
    }

    fn add_branch(&mut self, piece: &Piece, control: u16, target: Label) {
        self.add_instruction(piece, Instruction::BRANCH | control);
        self.code.push(CodeWord::BranchOffset(target));
    }

    /// Where the piece's surface starts in `surface_words`, to which it is added if it is new.
    fn surface_offset(&mut self, piece: &Piece) -> usize {
        let header = match piece.plane {
            Some(plane) => self.record_offset(plane.truncate() * NORMAL_SCALE, NORMAL_TAG),
            None => NO_NORMAL,
        };
        let mut words = vec![header];
        for &point in &piece.points {
            words.push(self.record_offset(point, POINT_TAG));
        }
        mark_last(&mut words);

        *self.surface_offsets.entry(words).or_insert_with_key(|words| {
            let offset = self.surface_words.len();
            self.surface_words.extend(words);
            offset
        })
    }

    /// Where a vector's record starts in the table, to which it is added if it is new.
    ///
    /// The offset wraps if the table is too large, which [`Self::check_size`] reports once its full size is known.
    fn record_offset(&mut self, vector: DVec3, tag: u16) -> u16 {
        let record = Record { vector: vector.round().as_i64vec3(), tag };
        let index = *self.record_indices.entry(record).or_insert_with(|| {
            self.records.push(record);
            self.records.len() - 1
        });
        (index * RECORD_WORDS % MAX_TABLE_WORDS) as u16
    }

    fn check_size(&self) -> Result<(), String> {
        let table_words = self.records.len() * RECORD_WORDS;
        let total_words = table_words + self.surface_words.len() + self.code.len() + OBJECT_OVERHEAD_WORDS;
        if total_words > ROM.len() {
            return Err(format!("the model needs {total_words} words, and {} are available; simplify it", ROM.len()));
        }
        if table_words > MAX_TABLE_WORDS {
            return Err(format!(
                "the model needs {table_words} words for its points and normals, and {MAX_TABLE_WORDS} are available; \
                 simplify it"
            ));
        }
        Ok(())
    }

    /// Joins the sections and resolves their addresses.
    fn link(&self) -> Vec<u16> {
        let mut rom = Vec::with_capacity(ROM.len());
        let table_address = ROM.start;
        for &Record { vector, tag } in &self.records {
            rom.extend([vector.x as u16, vector.y as u16, vector.z as u16, tag]);
        }
        mark_last(&mut rom);

        let surfaces_address = usize::from(ROM.start) + rom.len();
        rom.extend(&self.surface_words);

        rom.push(table_address);
        for (offset, word) in self.code.iter().enumerate() {
            rom.push(match word {
                CodeWord::Control(control) => *control,
                CodeWord::SurfaceAddress(surface) => (surfaces_address + surface) as u16,
                CodeWord::BranchOffset(label) => self.label_offsets[label].wrapping_sub(offset) as u16,
            });
        }
        rom.push(LAST);

        rom.resize(ROM.len(), 0);
        rom
    }
}

/// Sets the bit that ends a surface or the vertex table.
fn mark_last(words: &mut [u16]) {
    if let Some(last) = words.last_mut() {
        *last |= LAST;
    }
}
