//! Enough of MADMAC to turn a model's or a picture's text into bytes: data directives, labels, equates and includes.
//!
//! The first pass reads the text, defines symbols and reserves room for each value. The second evaluates the values,
//! which may refer to later labels, and stores them big-endian.

use super::expression::{evaluate, is_word_char};
use super::symbols::{Scope, SymbolTable};
use crate::base::error::{Error, quoted};
use crate::base::files::Resolver;
use crate::base::limits::Limits;
use crate::base::text;

/// The address of the first assembled byte. It is not 0, since a pointer of 0 is null.
pub(crate) const ORIGIN: u32 = 0x1_0000;

/// An include counts against the limit on repeats as this many bytes more than it has, so an empty one is not free.
const INCLUDE_OVERHEAD: u64 = 256;
/// About the memory that assembling a byte of text can take, in bytes.
const TEXT_BYTE_COST: u64 = 32;

/// What a text assembles to.
#[derive(Default)]
pub(crate) struct Program {
    /// The data, from [`ORIGIN`] on.
    pub bytes: Vec<u8>,
    /// In the order of the text, and so by address.
    pub labels: Vec<Label>,
    /// The names that are exported, by `.globl` or by a double colon.
    pub globals: Vec<String>,
    /// The symbols that are used but not defined, in the order of the addresses that they were given.
    pub externals: Vec<String>,
}

pub(crate) struct Label {
    pub name: String,
    pub address: u32,
}

/// Assembles the file called `name`. `files` finds what it includes.
pub(crate) fn assemble(name: &str, bytes: &[u8], files: &dyn Resolver, limits: &Limits) -> Result<Program, Error> {
    let mut assembler = Assembler {
        files,
        limits,
        program: Program::default(),
        sources: Vec::new(),
        symbols: SymbolTable::default(),
        fixups: Vec::new(),
        include_cost: 0,
    };
    assembler.read_source(name, bytes, 0)?;
    for fixup in std::mem::take(&mut assembler.fixups) {
        assembler.apply(&fixup).map_err(|cause| assembler.error_at(fixup.location, cause))?;
    }
    Ok(Program { externals: assembler.symbols.externals, ..assembler.program })
}

/// A file's text, kept so that the second pass can name a line.
struct SourceFile {
    name: String,
    text: Vec<u8>,
}

/// The start of a line of text.
#[derive(Clone, Copy)]
struct Location {
    /// An index into [`Assembler::sources`].
    source: usize,
    offset: usize,
}

/// A value that is stored once all labels are known.
struct Fixup {
    expression: String,
    local_scope: Scope,
    /// Where the value goes in [`Program::bytes`].
    offset: usize,
    /// The value's size in bytes.
    size: usize,
    location: Location,
}

/// What follows a line's label.
struct Statement<'a> {
    /// A directive, or the symbol that an equate defines.
    word: &'a str,
    operands: &'a str,
}

struct Assembler<'a> {
    files: &'a dyn Resolver,
    limits: &'a Limits,
    program: Program,
    sources: Vec<SourceFile>,
    symbols: SymbolTable,
    fixups: Vec<Fixup>,
    /// The memory that includes have cost, in bytes. A few small files can include each other many times over.
    include_cost: u64,
}

impl Assembler<'_> {
    /// Runs the first pass over a file that is `depth` includes deep.
    fn read_source(&mut self, name: &str, bytes: &[u8], depth: usize) -> Result<(), Error> {
        let text = text::decode(bytes);
        let source = self.sources.len();
        self.sources.push(SourceFile { name: name.to_owned(), text: text.to_vec() });

        for (offset, line) in text::lines(&text) {
            let location = Location { source, offset };
            let line = text::name(without_comment(line));
            let statement = self.take_label(line.trim()).map_err(|cause| self.error_at(location, cause))?;
            let directive = keyword(statement.word);
            match directive.as_str() {
                "end" => break,
                "include" | "incbin" => {
                    let file = statement.operands.trim_matches(['"', '\'']);
                    self.include(file, directive == "incbin", depth + 1)?;
                }
                _ => self.execute(&directive, &statement, location).map_err(|cause| self.error_at(location, cause))?,
            }
        }
        Ok(())
    }

    /// Defines the line's label, if it has one, and returns the rest of the line.
    fn take_label<'line>(&mut self, line: &'line str) -> Result<Statement<'line>, String> {
        let (mut word, mut rest) = split_word(line);
        if rest.starts_with(':') {
            let address = ORIGIN + self.program.bytes.len() as u32;
            self.symbols.define_label(word, address)?;
            self.program.labels.push(Label { name: word.to_owned(), address });
            if rest.starts_with("::") {
                self.program.globals.push(word.to_owned());
            }
            (word, rest) = split_word(rest.trim_start_matches(':').trim_start());
        }
        Ok(Statement { word, operands: rest.trim() })
    }

    fn include(&mut self, name: &str, is_binary: bool, depth: usize) -> Result<(), Error> {
        // The names that data files need from this one are built in.
        if name.to_ascii_lowercase().ends_with("jaguar.inc") {
            return Ok(());
        }
        self.limits.check_includes(name, depth)?;
        let bytes = self.files.read(name)?;
        let byte_cost = if is_binary { 1 } else { TEXT_BYTE_COST };
        self.include_cost += (bytes.len() as u64 + INCLUDE_OVERHEAD) * byte_cost;
        self.limits.check_repeats(name, self.include_cost)?;
        if is_binary {
            self.program.bytes.extend(bytes);
            Ok(())
        } else {
            self.read_source(name, &bytes, depth)
        }
    }

    fn execute(&mut self, directive: &str, statement: &Statement, location: Location) -> Result<(), String> {
        let operands = statement.operands;
        match directive {
            "dc.b" => self.reserve_values(operands, 1, location),
            "dc.w" | "dc" => self.reserve_values(operands, 2, location),
            "dc.l" => self.reserve_values(operands, 4, location),
            "even" => self.align(2),
            "long" => self.align(4),
            "phrase" => self.align(8),
            "dphrase" => self.align(16),
            "qphrase" => self.align(32),
            "globl" => self.program.globals.extend(operands.split(',').map(|name| name.trim().to_owned())),
            "data" | "text" | "extern" | "68000" => {}
            "" if operands.is_empty() => {}
            _ => self.equate(statement)?,
        }
        Ok(())
    }

    /// Reserves `size` bytes for each expression in a list.
    fn reserve_values(&mut self, expressions: &str, size: usize, location: Location) {
        let local_scope = self.symbols.local_scope();
        for expression in expressions.split(',') {
            let offset = self.program.bytes.len();
            self.program.bytes.resize(offset + size, 0);
            self.fixups.push(Fixup { expression: expression.trim().to_owned(), local_scope, offset, size, location });
        }
    }

    fn align(&mut self, alignment: usize) {
        let bytes = &mut self.program.bytes;
        bytes.resize(bytes.len().next_multiple_of(alignment), 0);
    }

    /// Executes `name equ value` or `name = value`. The value can use only the symbols before it.
    fn equate(&mut self, statement: &Statement) -> Result<(), String> {
        let Statement { word: name, operands } = *statement;
        let operator_length = operands.find(|c: char| !c.is_ascii_alphabetic() && !".=".contains(c)).unwrap_or(0);
        let (operator, expression) = operands.split_at(operator_length);
        if !matches!(keyword(operator).as_str(), "equ" | "=" | "==") {
            let line = format!("{name} {operands}");
            return Err(format!("{} is not a data directive such as dc.w", quoted(line.trim())));
        }
        let local_scope = self.symbols.local_scope();
        let value = evaluate(expression, |symbol| self.symbols.resolve(symbol, local_scope))?;
        self.symbols.define(name, value)
    }

    /// Evaluates and stores a value, which may be signed or unsigned.
    fn apply(&mut self, fixup: &Fixup) -> Result<(), String> {
        let value = evaluate(&fixup.expression, |symbol| self.symbols.resolve(symbol, fixup.local_scope))?;
        let bits = 8 * fixup.size;
        if !(-(1 << (bits - 1))..1 << bits).contains(&value) {
            return Err(format!("{} does not fit in {bits} bits", quoted(&fixup.expression)));
        }
        let bytes = value.to_be_bytes();
        self.program.bytes[fixup.offset..][..fixup.size].copy_from_slice(&bytes[bytes.len() - fixup.size..]);
        Ok(())
    }

    fn error_at(&self, location: Location, cause: String) -> Error {
        let source = &self.sources[location.source];
        Error::new(&source.name, cause).at_line(text::line_number(&source.text, location.offset))
    }
}

/// A comment runs from a `;`, or from a `*` at the start of the line.
fn without_comment(line: &[u8]) -> &[u8] {
    if line.starts_with(b"*") {
        return &[];
    }
    line.split(|&byte| byte == b';').next().unwrap_or_default()
}

/// Splits `text` after its leading word, which may be empty.
fn split_word(text: &str) -> (&str, &str) {
    text.split_at(text.find(|c| !is_word_char(c)).unwrap_or(text.len()))
}

/// A directive's one spelling: it may be written in any case, with or without a leading dot.
fn keyword(word: &str) -> String {
    word.trim_start_matches('.').to_ascii_lowercase()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::files::Memory;

    fn assembled(text: &str) -> Result<Program, Error> {
        assemble("a.s", text.as_bytes(), &Memory::new(), &Limits::default())
    }

    #[test]
    fn local_labels_belong_to_the_ordinary_label_before_them() {
        let program = assembled("a: dc.b .x-a\n.x: .long\nb:: dc.w .x-b, -1 ; remark\n.x:").unwrap();
        assert_eq!(program.bytes, [1, 0, 0, 0, 0, 4, 0xFF, 0xFF]);
        assert_eq!(program.globals, ["b"]);
    }

    #[test]
    fn undefined_symbols_are_externals() {
        let program = assembled("n equ 2\n dc.l _wood, _brick, _wood+n").unwrap();
        assert_eq!(program.externals, ["_wood", "_brick"]);
        assert_eq!(program.bytes, [0xE0, 0, 0, 0, 0xE0, 0, 0, 1, 0xE0, 0, 0, 2]);
    }

    #[test]
    fn a_value_must_fit_as_signed_or_as_unsigned() {
        assert_eq!(assembled("dc.b -128, 255").unwrap().bytes, [0x80, 0xFF]);
        for value in [-129, 256] {
            let message = assembled(&format!("* title\ndc.b {value}")).err().unwrap().to_string();
            assert_eq!(message, format!("a.s: line 2: '{value}' does not fit in 8 bits"));
        }
    }
}
