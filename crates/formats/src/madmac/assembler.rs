//! Enough of MADMAC to turn a model's or a picture's text into bytes.

use std::collections::HashMap;

use super::blitter::width_code;
use crate::base::error::Error;
use crate::base::error::quoted;
use crate::base::files::Resolver;
use crate::base::limits::Limits;
use crate::base::text;

/// Where text is assembled to, since an address of 0 means none.
pub(crate) const ORIGIN: u32 = 0x1_0000;
/// Symbols that are not defined get addresses from here up.
pub(crate) const EXTERNAL: u32 = 0xE000_0000;
/// Of parentheses, and of symbols that are defined by others.
const DEEPEST: usize = 64;
/// The operators, loosest first.
const OPERATORS: [&[&str]; 5] = [&["|", "^"], &["&"], &["<<", ">>"], &["+", "-"], &["*", "/"]];

/// What a text assembles to.
#[derive(Default)]
pub(crate) struct Program {
    pub bytes: Vec<u8>,
    /// In the order of the text.
    pub labels: Vec<(String, u32)>,
    pub globals: Vec<String>,
    pub externals: Vec<String>,
}

/// A value that is worked out once all labels are known.
struct Pending {
    expression: String,
    /// The ordinary label under which its local ones lie.
    scope: usize,
    at: usize,
    width: usize,
    /// Which of the sources, and where in it.
    origin: (usize, usize),
}

struct Assembler<'a> {
    files: &'a dyn Resolver,
    limits: &'a Limits,
    program: Program,
    sources: Vec<(String, Vec<u8>)>,
    /// By scope, which is 0 for all but local labels.
    symbols: HashMap<(usize, String), i64>,
    scope: usize,
    pending: Vec<Pending>,
    included: u64,
}

pub(crate) fn assemble(name: &str, bytes: &[u8], files: &dyn Resolver, limits: &Limits) -> Result<Program, Error> {
    let (program, sources, symbols, pending) = Default::default();
    let mut assembler = Assembler { files, limits, program, sources, symbols, scope: 1, pending, included: 0 };
    assembler.source(name, bytes, 0)?;
    for Pending { expression, scope, at, width, origin } in std::mem::take(&mut assembler.pending) {
        let value = assembler.evaluate(&expression, scope).and_then(|value| match value >> (8 * width - 1) {
            -1..=1 => Ok(value),
            _ => Err(format!("{} does not fit in {} bits", quoted(&expression), 8 * width)),
        });
        let value = value.map_err(|cause| assembler.fault(origin, cause))?;
        assembler.program.bytes[at..at + width].copy_from_slice(&value.to_be_bytes()[8 - width..]);
    }
    Ok(assembler.program)
}

fn is_in_name(c: char) -> bool {
    c.is_alphanumeric() || "_.$?".contains(c)
}

impl Assembler<'_> {
    fn fault(&self, (source, offset): (usize, usize), cause: String) -> Error {
        let (name, text) = &self.sources[source];
        Error::new(name, cause).at_line(text::line_number(text, offset))
    }

    fn source(&mut self, name: &str, bytes: &[u8], depth: usize) -> Result<(), Error> {
        let (text, source) = (text::decode(bytes), self.sources.len());
        self.sources.push((name.to_owned(), text.to_vec()));
        for (offset, line) in text::lines(&text).filter(|(_, line)| !line.starts_with(b"*")) {
            let line = text::name(line.split(|&byte| byte == b';').next().unwrap_or_default());
            let (word, rest) = self.after_label(line.trim()).map_err(|cause| self.fault((source, offset), cause))?;
            match &*word.trim_start_matches('.').to_ascii_lowercase() {
                directive @ ("include" | "incbin") => {
                    self.include(rest.trim_matches(['"', '\'']), directive == "incbin", depth + 1)?
                }
                "end" => break,
                directive => self
                    .statement(directive, word, rest, (source, offset))
                    .map_err(|cause| self.fault((source, offset), cause))?,
            }
        }
        Ok(())
    }

    /// Defines a line's label if it has one, and gives the next word and what follows that.
    fn after_label<'a>(&mut self, line: &'a str) -> Result<(&'a str, &'a str), String> {
        let split = |text: &'a str| text.split_at(text.find(|c| !is_in_name(c)).unwrap_or(text.len()));
        let (mut word, mut rest) = split(line);
        if rest.starts_with(':') {
            self.scope += usize::from(!word.starts_with('.'));
            let address = ORIGIN + self.program.bytes.len() as u32;
            self.define(word, address.into())?;
            self.program.labels.push((word.to_owned(), address));
            self.program.globals.extend(rest.starts_with("::").then(|| word.to_owned()));
            (word, rest) = split(rest.trim_start_matches(':').trim_start());
        }
        Ok((word, rest.trim()))
    }

    fn define(&mut self, name: &str, value: i64) -> Result<(), String> {
        let earlier = self.symbols.insert((if name.starts_with('.') { self.scope } else { 0 }, name.to_owned()), value);
        // 3DSCONV repeats a bitmap for each material that shows it.
        earlier
            .filter(|_| !name.ends_with("_bitmap"))
            .map_or(Ok(()), |_| Err(format!("{} is defined twice", quoted(name))))
    }

    fn include(&mut self, name: &str, is_binary: bool, depth: usize) -> Result<(), Error> {
        // Its names are built in.
        if name.to_ascii_lowercase().ends_with("jaguar.inc") {
            return Ok(());
        }
        self.limits.check_includes(name, depth)?;
        let bytes = self.files.read(name)?;
        self.included += (bytes.len() as u64 + 256) * if is_binary { 1 } else { 32 };
        self.limits.check_repeats(name, self.included)?;
        if is_binary {
            self.program.bytes.extend(bytes)
        } else {
            self.source(name, &bytes, depth)?
        }
        Ok(())
    }

    fn statement(&mut self, directive: &str, word: &str, rest: &str, origin: (usize, usize)) -> Result<(), String> {
        let bytes = &mut self.program.bytes;
        match directive {
            "dc.b" | "dc.w" | "dc" | "dc.l" => {
                let width = if directive == "dc.b" { 1 } else { 2 + 2 * usize::from(directive == "dc.l") };
                for expression in rest.split(',').map(|expression| expression.trim().to_owned()) {
                    self.pending.push(Pending { expression, scope: self.scope, at: bytes.len(), width, origin });
                    bytes.resize(bytes.len() + width, 0);
                }
            }
            "even" | "long" | "phrase" | "dphrase" | "qphrase" => {
                let step =
                    ["even", "long", "phrase", "dphrase"].iter().position(|&name| name == directive).unwrap_or(4);
                bytes.resize(bytes.len().next_multiple_of(2 << step), 0);
            }
            "globl" => self.program.globals.extend(rest.split(',').map(|name| name.trim().to_owned())),
            "" if rest.is_empty() => {}
            "data" | "text" | "extern" | "68000" => {}
            _ => {
                let (keyword, value) =
                    rest.split_at(rest.find(|c: char| !c.is_ascii_alphabetic() && !".=".contains(c)).unwrap_or(0));
                if !matches!(&*keyword.trim_start_matches('.').to_ascii_lowercase(), "equ" | "=" | "==") {
                    return Err(format!(
                        "{} is not a data directive such as dc.w",
                        quoted(format!("{word} {rest}").trim())
                    ));
                }
                let value = self.evaluate(value, self.scope)?;
                self.define(word, value)?;
            }
        }
        Ok(())
    }

    fn evaluate(&mut self, mut text: &str, scope: usize) -> Result<i64, String> {
        let whole = text;
        let value = self.binary(&mut text, scope, (0, 0)).filter(|_| text.trim().is_empty());
        value.ok_or_else(|| format!("{} is not a number, a label that is defined, or a sum of those", quoted(whole)))
    }

    fn binary(&mut self, text: &mut &str, scope: usize, (level, depth): (usize, usize)) -> Option<i64> {
        let Some(operators) = OPERATORS.get(level) else { return self.operand(text, scope, depth + 1) };
        let mut left = self.binary(text, scope, (level + 1, depth))?;
        while let Some((&operator, rest)) =
            operators.iter().find_map(|it| Some((it, text.trim_start().strip_prefix(it)?)))
        {
            *text = rest;
            let right = self.binary(text, scope, (level + 1, depth))?;
            left = match operator {
                "|" => left | right,
                "^" => left ^ right,
                "&" => left & right,
                "<<" => left.checked_shl(right.try_into().ok()?)?,
                ">>" => left.checked_shr(right.try_into().ok()?)?,
                "+" => left.checked_add(right)?,
                "-" => left.checked_sub(right)?,
                "*" => left.checked_mul(right)?,
                _ => left.checked_div(right)?,
            };
        }
        Some(left)
    }

    fn operand(&mut self, text: &mut &str, scope: usize, depth: usize) -> Option<i64> {
        let rest = Some(text.trim_start()).filter(|_| depth < DEEPEST)?;
        let word;
        (word, *text) =
            rest.split_at_checked(rest.find(|c| !is_in_name(c) && c != '%').unwrap_or(rest.len()).max(1))?;
        match word.split_at_checked(1) {
            Some(("-", _)) => self.operand(text, scope, depth + 1)?.checked_neg(),
            Some(("~", _)) => Some(!self.operand(text, scope, depth + 1)?),
            Some(("(", _)) => {
                let inner = self.binary(text, scope, (0, depth));
                *text = text.trim_start().strip_prefix(')')?;
                inner
            }
            Some(("$", digits)) => i64::from_str_radix(digits, 16).ok(),
            Some(("%", digits)) => i64::from_str_radix(digits, 2).ok(),
            Some((".", _)) => self.symbols.get(&(scope, word.to_owned())).copied(),
            _ if word.starts_with(|c: char| c.is_alphabetic() || c == '_') => self.symbol(word),
            _ => word.parse().ok(),
        }
    }

    fn symbol(&mut self, name: &str) -> Option<i64> {
        if let Some(value) = self.symbols.get(&(0, name.to_owned())).copied().or_else(|| blitter_flag(name)) {
            return Some(value);
        }
        let address = i64::from(EXTERNAL) + self.program.externals.len() as i64;
        self.program.externals.push(name.to_owned());
        self.define(name, address).ok().map(|()| address)
    }
}

/// The names from `jaguar.inc` that describe a bitmap.
fn blitter_flag(name: &str) -> Option<i64> {
    let (kind, digits) = name.split_at(name.find(|c: char| c.is_ascii_digit()).unwrap_or(name.len()));
    Some(i64::from(match (kind, digits.parse().unwrap_or(0)) {
        ("PITCH", pitch @ 1..=4) => [0, 1, 3, 2][pitch as usize - 1],
        ("PIXEL", bits @ (1 | 2 | 4 | 8 | 16 | 32_u32)) => bits.ilog2() << 3,
        ("ZOFFS", phrases @ ..8) => phrases << 6,
        // An illegal width is shown all the same.
        ("WID", width) => width_code(width).unwrap_or(0),
        ("XADDPHR", _) => 0,
        ("XADDPIX", _) => 1 << 16,
        ("XADD", 0) => 2 << 16,
        ("XADDINC", _) => 3 << 16,
        _ => return None,
    }))
}
