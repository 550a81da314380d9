//! The four chips of the mathbox's ROM, however they are packed.

use std::path::{Path, PathBuf};

use rastrum_scene::retro::irobot::Memory;

use crate::base::error::Error;
use crate::base::files::{Archive, file_name};
use crate::model::source::Source;

pub(super) struct Chip {
    pub number: u8,
    pub bytes: usize,
    /// Of the game's own.
    crc: u32,
}

/// The high and the low bytes of the first words, and then of the rest.
pub(super) const CHIPS: [Chip; 4] = [
    Chip { number: 104, bytes: 8192, crc: 0x0A6C_DCCA },
    Chip { number: 103, bytes: 8192, crc: 0x0C83_296D },
    Chip { number: 102, bytes: 16_384, crc: 0x9D58_8F22 },
    Chip { number: 101, bytes: 16_384, crc: 0x62A3_8C08 },
];
const ROM_BYTES: usize = 49_152;
const WHOLE_BYTES: usize = 65_536;
const RAM_WORDS: usize = 0x1000;

impl Chip {
    fn has_name(&self, path: &str) -> bool {
        let rest =
            file_name(path).strip_prefix("136029").map(|rest| rest.strip_prefix(['-', '.', '_']).unwrap_or(rest));
        rest.and_then(|rest| rest.strip_prefix(&self.number.to_string()))
            .is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
    }

    fn find(&self, source: &Source, archive: Option<&Archive>) -> Result<Vec<u8>, Error> {
        let number = self.number;
        let found = match archive {
            Some(archive) => {
                let named = archive.members.iter().find(|member| self.has_name(&member.path));
                named
                    .or(archive.members.iter().find(|member| member.crc == self.crc))
                    .map(|member| archive.unpack(member))
                    .transpose()?
            }
            None if self.has_name(source.name) => Some(source.bytes.to_vec()),
            None => {
                let mut names = ["-", ".", "_", ""]
                    .into_iter()
                    .flat_map(|mark| [".bin", "", ".rom"].map(|end| format!("136029{mark}{number}{end}")));
                names.find_map(|name| source.files.read(&name).ok())
            }
        };
        match found {
            Some(bytes) if bytes.len() == self.bytes => Ok(bytes),
            Some(bytes) => Err(Error::new(
                source.name,
                format_args!("chip 136029-{number} has {} bytes, and should have {}", bytes.len(), self.bytes),
            )),
            None => Err(Error::new(source.name, format_args!("chip 136029-{number} is missing"))),
        }
    }
}

pub(crate) fn is_chip(path: &str) -> bool {
    CHIPS.iter().any(|chip| chip.has_name(path))
}

pub(crate) fn is_set(archive: &Archive) -> bool {
    archive.members.iter().any(|member| is_chip(&member.path) || CHIPS.iter().any(|chip| chip.crc == member.crc))
}

pub(crate) fn is_flat_image(bytes: &[u8]) -> bool {
    matches!(bytes.len(), ROM_BYTES | WHOLE_BYTES)
}

/// One of the mathbox's chips, if `folder` holds any.
pub fn chip_in(folder: &Path) -> Option<PathBuf> {
    folder.read_dir().ok()?.flatten().map(|entry| entry.path()).filter(|path| is_chip(&path.to_string_lossy())).min()
}

pub(super) fn load(source: &Source) -> Result<Memory, Error> {
    let archive = Archive::is_one(source.bytes)
        .then(|| Archive::open(source.name, source.bytes, source.options.limits))
        .transpose()?;
    let mut memory =
        Memory { hues: source.options.hues, has_open_lines: source.options.open_lines, ..Memory::default() };
    if archive.is_none() && !is_chip(source.name) {
        let words = |bytes: &[u8]| bytes.as_chunks().0.iter().map(|&pair| u16::from_be_bytes(pair)).collect();
        let (ram, rom) = source.bytes.split_at(source.bytes.len().saturating_sub(ROM_BYTES));
        (memory.ram, memory.rom) = (words(ram), words(rom));
    } else {
        for [high, low] in CHIPS.as_chunks().0 {
            let (high, low) = (high.find(source, archive.as_ref())?, low.find(source, archive.as_ref())?);
            memory.rom.extend(high.into_iter().zip(low).map(|(high, low)| u16::from_be_bytes([high, low])));
        }
    }
    if !source.options.mathbox_ram.is_empty() {
        memory.ram.clone_from(&source.options.mathbox_ram);
    }
    memory.ram.truncate(RAM_WORDS);
    Ok(memory)
}

/// Each of [`CHIPS`] for a whole ROM.
pub(super) fn split(rom: &[u16]) -> [Vec<u8>; 4] {
    let (first, rest) = rom.split_at(CHIPS[0].bytes);
    [(first, 0), (first, 1), (rest, 0), (rest, 1)]
        .map(|(words, byte)| words.iter().map(|word| word.to_be_bytes()[byte]).collect())
}

/// Whether this is the game's own ROM.
pub(super) fn is_genuine(rom: &[u16]) -> bool {
    split(rom).iter().zip(CHIPS).all(|(bytes, chip)| crc32fast::hash(bytes) == chip.crc)
}
