//! The four chips of the mathbox's ROM, however they are packed: in a zip, loose in a folder, or as one flat image.
//!
//! The chips are a byte wide and work in pairs, one for the high byte of each word and one for the low.

use std::path::{Path, PathBuf};

use rastrum_scene::retro::irobot::Memory;

use crate::base::error::Error;
use crate::base::files::{Archive, file_name};
use crate::model::source::Source;

/// Atari's part number for the game, with which the name of each chip's file begins.
const PART_NUMBER: &str = "136029";
/// The size of a flat image of the ROM alone.
const ROM_BYTES: usize = 49_152;
/// The size of a flat image of the whole address space, RAM first.
const ADDRESS_SPACE_BYTES: usize = 65_536;
/// The addresses between this and the ROM mirror the RAM.
const RAM_WORDS: usize = 0x1000;

/// A range of the ROM's words, and the two chips that hold it.
struct Bank {
    words: usize,
    high: Chip,
    low: Chip,
}

struct Chip {
    number: u8,
    /// The CRC-32 of the game's own chip.
    crc: u32,
}

/// In the order of their addresses, which is the reverse of the chips' numbers.
const BANKS: [Bank; 2] = [
    Bank { words: 8192, high: Chip { number: 104, crc: 0x0A6C_DCCA }, low: Chip { number: 103, crc: 0x0C83_296D } },
    Bank { words: 16_384, high: Chip { number: 102, crc: 0x9D58_8F22 }, low: Chip { number: 101, crc: 0x62A3_8C08 } },
];

fn all_chips() -> impl Iterator<Item = &'static Chip> {
    BANKS.iter().flat_map(|bank| [&bank.high, &bank.low])
}

/// Whether `path` has the name of one of the chips.
pub(crate) fn is_chip(path: &str) -> bool {
    all_chips().any(|chip| chip.has_name(path))
}

/// Whether `archive` holds any of the chips, by name or by CRC.
pub(crate) fn is_set(archive: &Archive) -> bool {
    archive.members.iter().any(|member| all_chips().any(|chip| chip.has_name(&member.path) || chip.crc == member.crc))
}

/// Whether `bytes` has the size of a flat image, which is all that marks one.
pub(crate) fn is_flat_image(bytes: &[u8]) -> bool {
    matches!(bytes.len(), ROM_BYTES | ADDRESS_SPACE_BYTES)
}

/// The path of one of the mathbox's chips, if `folder` holds any.
pub fn chip_in(folder: &Path) -> Option<PathBuf> {
    let paths = folder.read_dir().ok()?.flatten().map(|entry| entry.path());
    paths.filter(|path| is_chip(&path.to_string_lossy())).min()
}

/// The mathbox's memory from a zip, from any one chip and those beside it, or from a flat image.
pub(super) fn load(source: &Source) -> Result<Memory, Error> {
    let options = source.options;
    let mut memory = Memory { hues: options.hues, has_open_lines: options.open_lines, ..Memory::default() };
    if Archive::is_one(source.bytes) {
        let archive = Archive::open(source.name, source.bytes, options.limits)?;
        memory.rom = join_chips(source.name, |chip| chip.find_in_archive(&archive))?;
    } else if is_chip(source.name) {
        memory.rom = join_chips(source.name, |chip| Ok(chip.find_beside(source)))?;
    } else {
        let (ram, rom) = source.bytes.split_at(source.bytes.len().saturating_sub(ROM_BYTES));
        memory.ram = big_endian_words(ram);
        memory.rom = big_endian_words(rom);
    }
    if !options.mathbox_ram.is_empty() {
        memory.ram.clone_from(&options.mathbox_ram);
    }
    memory.ram.truncate(RAM_WORDS);
    Ok(memory)
}

/// Interleaves the chips into words. `find` gives a chip's contents, and `file` is named in errors.
fn join_chips(file: &str, find: impl Fn(&Chip) -> Result<Option<Vec<u8>>, Error>) -> Result<Vec<u16>, Error> {
    let mut rom = Vec::new();
    for bank in &BANKS {
        let contents = |chip: &Chip| {
            let name = chip.name();
            let bytes = find(chip)?.ok_or_else(|| Error::new(file, format_args!("chip {name} is missing")))?;
            if bytes.len() != bank.words {
                let cause = format!("chip {name} has {} bytes, and should have {}", bytes.len(), bank.words);
                return Err(Error::new(file, cause));
            }
            Ok(bytes)
        };
        let high_bytes = contents(&bank.high)?;
        let low_bytes = contents(&bank.low)?;
        rom.extend(high_bytes.into_iter().zip(low_bytes).map(|(high, low)| u16::from_be_bytes([high, low])));
    }
    Ok(rom)
}

/// The name and contents of each chip's file, for a whole ROM.
pub(super) fn split_into_files(mut rom: &[u16]) -> Vec<(String, Vec<u8>)> {
    let mut files = Vec::new();
    for bank in &BANKS {
        let (words, rest) = rom.split_at(bank.words);
        files.push((format!("{}.bin", bank.high.name()), words.iter().map(|&word| (word >> 8) as u8).collect()));
        files.push((format!("{}.bin", bank.low.name()), words.iter().map(|&word| word as u8).collect()));
        rom = rest;
    }
    files
}

/// Whether `rom` is the game's own, as opposed to a home-made one.
pub(super) fn is_genuine(rom: &[u16]) -> bool {
    split_into_files(rom).iter().zip(all_chips()).all(|((_, bytes), chip)| crc32fast::hash(bytes) == chip.crc)
}

fn big_endian_words(bytes: &[u8]) -> Vec<u16> {
    let (pairs, _odd_byte) = bytes.as_chunks();
    pairs.iter().map(|&pair| u16::from_be_bytes(pair)).collect()
}

impl Chip {
    fn name(&self) -> String {
        format!("{PART_NUMBER}-{}", self.number)
    }

    /// Whether `path` names this chip: the part number, an optional separator, the chip's number, and any extension.
    fn has_name(&self, path: &str) -> bool {
        let Some(rest) = file_name(path).strip_prefix(PART_NUMBER) else { return false };
        let rest = rest.strip_prefix(['-', '.', '_']).unwrap_or(rest);
        let Some(extension) = rest.strip_prefix(&self.number.to_string()) else { return false };
        extension.is_empty() || extension.starts_with('.')
    }

    /// The member with this chip's name, or else the one with its CRC.
    fn find_in_archive(&self, archive: &Archive) -> Result<Option<Vec<u8>>, Error> {
        let by_name = archive.members.iter().find(|member| self.has_name(&member.path));
        let found = by_name.or_else(|| archive.members.iter().find(|member| member.crc == self.crc));
        found.map(|member| archive.unpack(member)).transpose()
    }

    /// The source itself if it is this chip, or else the first file beside it with one of the usual names.
    fn find_beside(&self, source: &Source) -> Option<Vec<u8>> {
        if self.has_name(source.name) {
            return Some(source.bytes.to_vec());
        }
        for separator in ["-", ".", "_", ""] {
            for extension in [".bin", "", ".rom"] {
                if let Ok(bytes) = source.files.read(&format!("{PART_NUMBER}{separator}{}{extension}", self.number)) {
                    return Some(bytes);
                }
            }
        }
        None
    }
}
