//! Finding the objects in a ROM, which has no directory of them, by trying every address.
//!
//! An address passes as an object if everything that its display list can reach lies in the ROM, the list can end, and
//! it draws something. An address inside the instructions of another that passes is then dropped.

use rastrum_scene::retro::irobot::{Instruction, LAST, Memory, OFFSET, ROM};

/// The addresses in the game's own ROM that pass every test, and yet are no objects.
const FALSE_POSITIVES: [u16; 2] = [0x40DC, 0x4344];

/// The addresses of the objects in the ROM, in order. `is_genuine` says that it is the game's own.
pub(super) fn find_objects(memory: &Memory, is_genuine: bool) -> Vec<u16> {
    let mut scanner = Scanner {
        memory,
        largest_offsets: ROM.map(|address| largest_offset(memory, address)).collect(),
        last_visitors: vec![0; ROM.len()],
        instructions: Vec::new(),
    };
    let mut objects = Vec::new();
    let mut is_instruction = vec![false; ROM.end.into()];
    for address in ROM {
        if scanner.is_object(address) {
            objects.push(address);
            for instruction in &scanner.instructions {
                is_instruction[instruction.address.into()..instruction.end().into()].fill(true);
            }
        }
    }
    objects.retain(|&address| !is_instruction[usize::from(address)]);
    if is_genuine {
        objects.retain(|address| !FALSE_POSITIVES.contains(address));
    }
    objects
}

/// The largest offset into a vertex table that the surface at `address` uses; `None` if no surface can be there.
fn largest_offset(memory: &Memory, address: u16) -> Option<u16> {
    let header = memory.word(address).ok()?;
    if header & LAST != 0 {
        return None;
    }
    let surface = memory.surface(address).ok()?;
    surface.vertices.iter().map(|word| word & OFFSET).chain(surface.normal).max()
}

/// The index in the ROM of `address`, if it lies there.
fn rom_index(address: u16) -> Option<usize> {
    ROM.contains(&address).then(|| usize::from(address - ROM.start))
}

struct Scanner<'a> {
    memory: &'a Memory,
    /// The [`largest_offset`] of each address in the ROM, worked out once since many walks meet the same surface.
    largest_offsets: Vec<Option<u16>>,
    /// For each address in the ROM, the last object whose walk came there: a visited set that needs no clearing.
    last_visitors: Vec<u16>,
    /// The instructions that the latest walk reached.
    instructions: Vec<Instruction>,
}

impl Scanner<'_> {
    /// Walks both ways from every branch of the display list that an object at `object` would have.
    fn is_object(&mut self, object: u16) -> bool {
        self.instructions.clear();
        let Some(table) = self.memory.word(object).ok().filter(|table| ROM.contains(table)) else { return false };
        let mut can_end = false;
        let mut stack = vec![object + 1];
        while let Some(address) = stack.pop() {
            let Some(index) = rom_index(address) else { return false };
            if self.last_visitors[index] == object {
                continue;
            }
            self.last_visitors[index] = object;
            match self.memory.instruction(address) {
                Ok(Some(instruction)) if self.is_surface_in_rom(instruction.surface, table) => {
                    stack.extend(instruction.successors());
                    self.instructions.push(instruction);
                }
                // The mathbox stops at any word with its top bit set, but real lists end with that bit alone.
                Ok(None) if self.memory.word(address) == Ok(LAST) => can_end = true,
                _ => return false,
            }
        }
        let draws =
            |instruction: &Instruction| instruction.control & (Instruction::IF_VISIBLE | Instruction::IF_HIDDEN) == 0;
        can_end && self.instructions.iter().any(draws)
    }

    /// Whether there is a surface at `surface` whose x, y and z words, in the table at `table`, all lie in the ROM.
    fn is_surface_in_rom(&self, surface: u16, table: u16) -> bool {
        let largest_offset = rom_index(surface).and_then(|index| self.largest_offsets[index]);
        largest_offset.is_some_and(|offset| ROM.contains(&(table + offset + 2)))
    }
}
