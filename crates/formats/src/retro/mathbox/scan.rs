//! Finding objects, of which the ROM has no directory, by trying every address.

use rastrum_scene::retro::irobot::{Instruction, LAST, Memory, OFFSET, ROM};

/// What passes every test in the game's ROM, and is no object.
const FALSE_HITS: [u16; 2] = [0x40DC, 0x4344];

/// The addresses of the objects in ROM, in order.
pub(super) fn objects(memory: &Memory, is_genuine: bool) -> Vec<u16> {
    let farthest_record = |address| {
        let surface =
            memory.surface(address).ok().filter(|_| memory.word(address).is_ok_and(|header| header & LAST == 0))?;
        surface.vertices.iter().map(|word| word & OFFSET).chain(surface.normal).max()
    };
    let mut scan =
        Scan { memory, reaches: ROM.map(farthest_record).collect(), walked: vec![0; ROM.len()], found: Vec::new() };
    let mut is_covered = vec![false; ROM.end.into()];
    let mut is_hit = |&address: &u16| {
        let is_hit = scan.walk(address) == Some(true);
        scan.found.iter().filter(|_| is_hit).for_each(|it| is_covered[it.address.into()..it.end().into()].fill(true));
        is_hit
    };
    let mut hits: Vec<_> = ROM.filter(&mut is_hit).collect();
    hits.retain(|address| !(is_covered[usize::from(*address)] || is_genuine && FALSE_HITS.contains(address)));
    hits
}

struct Scan<'a> {
    memory: &'a Memory,
    /// For each address in ROM that may be a surface, the greatest offset that it names.
    reaches: Vec<Option<u16>>,
    /// For each address in ROM, the last object whose walk came there.
    walked: Vec<u16>,
    /// The instructions of the last walk.
    found: Vec<Instruction>,
}

impl Scan<'_> {
    /// Whether the list at `object` draws and can end; none if any of it lies outside the ROM.
    fn walk(&mut self, object: u16) -> Option<bool> {
        let in_rom = |address: u16| ROM.contains(&address).then(|| usize::from(address - ROM.start));
        self.found.clear();
        let table = self.memory.word(object).ok().filter(|table| ROM.contains(table))?;
        let (mut waiting, mut ends) = (vec![object + 1], false);
        while let Some(address) = waiting.pop() {
            if std::mem::replace(&mut self.walked[in_rom(address)?], object) == object {
                continue;
            }
            let Some(instruction) = self.memory.instruction(address).ok()? else {
                ends = (self.memory.word(address) == Ok(LAST)).then_some(true)?;
                continue;
            };
            in_rom(table + self.reaches[in_rom(instruction.surface)?]? + 2)?;
            waiting.extend(instruction.successors());
            self.found.push(instruction);
        }
        Some(ends && self.found.iter().any(|it| it.control & (Instruction::IF_VISIBLE | Instruction::IF_HIDDEN) == 0))
    }
}
