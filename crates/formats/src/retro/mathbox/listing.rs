//! A display list in words, for those who study the ROM.

use std::fmt::{self, Formatter};

use rastrum_scene::retro::irobot::{Condition, DisplayList, Instruction, Style};

/// Every instruction that some view may reach, by address, which [`Display`](fmt::Display) writes.
pub struct Disassembly<'a>(pub &'a DisplayList);

impl fmt::Display for Disassembly<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let DisplayList { memory, address, .. } = self.0;
        let (table, mut instructions) =
            (memory.word(*address).unwrap_or_default(), Vec::from_iter(self.0.instructions().flatten()));
        instructions.sort_by_key(|instruction| instruction.address);
        let mut places: Vec<_> =
            instructions.iter().flat_map(Instruction::successors).chain([address.wrapping_add(1)]).collect();
        places.sort_unstable();
        places.dedup();

        writeln!(f, "{address:04X}  {table:04X}            object, with its vertices at ${table:04X}")?;
        for place in places {
            match memory.instruction(place) {
                Ok(Some(instruction)) => self.write(f, table, &instruction)?,
                Ok(None) => writeln!(f, "{place:04X}  {:04X}            end", memory.word(place).unwrap_or_default())?,
                Err(_) => writeln!(f, "{place:04X}                  not in known memory")?,
            }
        }
        Ok(())
    }
}

impl Disassembly<'_> {
    fn write(&self, f: &mut Formatter, table: u16, instruction: &Instruction) -> fmt::Result {
        let (memory, Instruction { address, surface, control, branch }) = (&self.0.memory, *instruction);
        let operand = branch.and(memory.word(address + 2).ok()).map_or(String::new(), |word| format!("{word:04X}"));
        let verb = instruction.style().map_or("test", |style| match style {
            Style::Polygon => "polygon",
            Style::Lines => "lines",
            Style::Dots => "dots",
        });
        write!(f, "{address:04X}  {surface:04X} {control:04X} {operand:4}  {verb} ${surface:04X}")?;
        if instruction.style().is_some() {
            write!(
                f,
                ", colour ${:02X}{}",
                instruction.color(),
                if control & Instruction::SHADE == 0 { "" } else { " shaded" }
            )?;
        }
        match branch {
            Some((Condition::Always, target)) => write!(f, ", jump to ${target:04X}")?,
            Some((Condition::IfVisible, target)) => write!(f, ", if visible to ${target:04X}")?,
            Some((Condition::IfHidden, target)) => write!(f, ", if hidden to ${target:04X}")?,
            None => {}
        }
        let record =
            |word: u16| memory.record(table, word).map_or("?".to_owned(), |at| format!("({},{},{})", at.x, at.y, at.z));
        let Ok(surface) = memory.surface(surface) else { return writeln!(f, "  ; not in known memory") };
        write!(
            f,
            "  ; {};",
            surface.normal.map_or("no normal".to_owned(), |normal| format!("normal {}", record(normal)))
        )?;
        surface.vertices.iter().try_for_each(|&word| write!(f, " {}", record(word)))?;
        writeln!(f)
    }
}
