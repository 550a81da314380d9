//! A display list as text, for those who study the ROM.
//!
//! ```text
//! 2018  2000            object, with its vertices at $2000
//! 201B  2014 800F 0001  polygon $2014, colour $0F, jump to $201E  ; no normal; (0,0,0) (30,30,0) (0,90,0)
//! 201E  8000            end
//! ```

use std::collections::BTreeSet;
use std::fmt::{self, Formatter};

use rastrum_scene::retro::irobot::{Condition, DisplayList, Instruction, Memory, Style};

/// [`Display`](fmt::Display) writes every instruction of the list that some view may reach, in order of address.
pub struct Disassembly<'a>(pub &'a DisplayList);

impl fmt::Display for Disassembly<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let list = self.0;
        let memory = &*list.memory;
        let table = memory.word(list.address).unwrap_or_default();
        writeln!(f, "{:04X}  {table:04X}            object, with its vertices at ${table:04X}", list.address)?;

        let mut reachable = BTreeSet::from([list.address.wrapping_add(1)]);
        for instruction in list.instructions().flatten() {
            reachable.extend(instruction.successors());
        }
        for address in reachable {
            write!(f, "{address:04X}  ")?;
            match memory.instruction(address) {
                Ok(Some(instruction)) => {
                    write_words(f, memory, &instruction)?;
                    write_meaning(f, &instruction)?;
                    write_surface(f, memory, table, instruction.surface)?;
                }
                Ok(None) => write!(f, "{:04X}            end", memory.word(address).unwrap_or_default())?,
                Err(_) => write!(f, "                not in known memory")?,
            }
            writeln!(f)?;
        }
        Ok(())
    }
}

/// Writes the instruction's two or three words.
fn write_words(f: &mut Formatter, memory: &Memory, instruction: &Instruction) -> fmt::Result {
    write!(f, "{:04X} {:04X} ", instruction.surface, instruction.control)?;
    match memory.word(instruction.address + 2) {
        Ok(operand) if instruction.branch.is_some() => write!(f, "{operand:04X}  "),
        _ => write!(f, "      "),
    }
}

fn write_meaning(f: &mut Formatter, instruction: &Instruction) -> fmt::Result {
    let verb = match instruction.style() {
        Some(Style::Polygon) => "polygon",
        Some(Style::Lines) => "lines",
        Some(Style::Dots) => "dots",
        None => "test",
    };
    write!(f, "{verb} ${:04X}", instruction.surface)?;
    if instruction.style().is_some() {
        write!(f, ", colour ${:02X}", instruction.color())?;
        if instruction.control & Instruction::SHADE != 0 {
            write!(f, " shaded")?;
        }
    }
    match instruction.branch {
        Some((Condition::Always, target)) => write!(f, ", jump to ${target:04X}"),
        Some((Condition::IfVisible, target)) => write!(f, ", if visible to ${target:04X}"),
        Some((Condition::IfHidden, target)) => write!(f, ", if hidden to ${target:04X}"),
        None => Ok(()),
    }
}

/// Writes the normal and the points of the surface at `address` as a comment. `table` is the vertex table's address.
fn write_surface(f: &mut Formatter, memory: &Memory, table: u16, address: u16) -> fmt::Result {
    let Ok(surface) = memory.surface(address) else { return write!(f, "  ; not in known memory") };
    let vector = |word: u16| match memory.record(table, word) {
        Ok(vector) => format!("({},{},{})", vector.x, vector.y, vector.z),
        Err(_) => "?".to_owned(),
    };
    match surface.normal {
        Some(normal) => write!(f, "  ; normal {};", vector(normal))?,
        None => write!(f, "  ; no normal;")?,
    }
    for &vertex in surface.vertices {
        write!(f, " {}", vector(vertex))?;
    }
    Ok(())
}
