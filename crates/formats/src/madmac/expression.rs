//! Integer expressions, evaluated by recursive descent: numbers, symbols, parentheses, and C's operators.

use crate::base::error::quoted;

/// The binary operators by precedence, lowest first.
const PRECEDENCE: [&[&str]; 5] = [&["|", "^"], &["&"], &["<<", ">>"], &["+", "-"], &["*", "/"]];
/// Bounds the recursion through parentheses and unary operators.
const MAX_DEPTH: usize = 64;

/// Whether `c` may be part of a symbol, a directive or a number.
pub(super) fn is_word_char(c: char) -> bool {
    c.is_alphanumeric() || "_.$?".contains(c)
}

/// The value of the whole of `text`. `resolve` gives the values of symbols. Overflow is an error.
pub(super) fn evaluate(text: &str, resolve: impl FnMut(&str) -> Option<i64>) -> Result<i64, String> {
    let mut parser = Parser { rest: text, resolve };
    match parser.binary(0, 0) {
        Some(value) if parser.rest.trim().is_empty() => Ok(value),
        _ => Err(format!("{} is not a number, a label that is defined, or a sum of those", quoted(text))),
    }
}

struct Parser<'a, Resolve> {
    rest: &'a str,
    resolve: Resolve,
}

impl<'a, Resolve: FnMut(&str) -> Option<i64>> Parser<'a, Resolve> {
    /// Parses operands joined by the operators of `PRECEDENCE[level]` and above.
    fn binary(&mut self, level: usize, depth: usize) -> Option<i64> {
        let Some(operators) = PRECEDENCE.get(level) else { return self.operand(depth + 1) };
        let mut left = self.binary(level + 1, depth)?;
        while let Some(operator) = operators.iter().find(|operator| self.accept(operator)) {
            let right = self.binary(level + 1, depth)?;
            left = apply(operator, left, right)?;
        }
        Some(left)
    }

    fn operand(&mut self, depth: usize) -> Option<i64> {
        if depth >= MAX_DEPTH {
            None
        } else if self.accept("-") {
            self.operand(depth + 1)?.checked_neg()
        } else if self.accept("~") {
            Some(!self.operand(depth + 1)?)
        } else if self.accept("(") {
            let value = self.binary(0, depth)?;
            self.accept(")").then_some(value)
        } else {
            self.number_or_symbol()
        }
    }

    fn number_or_symbol(&mut self) -> Option<i64> {
        let word = self.take_word();
        if let Some(digits) = word.strip_prefix('$') {
            i64::from_str_radix(digits, 16).ok()
        } else if let Some(digits) = word.strip_prefix('%') {
            i64::from_str_radix(digits, 2).ok()
        } else if word.starts_with(|c: char| c.is_alphabetic() || c == '_' || c == '.') {
            (self.resolve)(word)
        } else {
            word.parse().ok()
        }
    }

    fn take_word(&mut self) -> &'a str {
        let text = self.rest.trim_start();
        let length = text.find(|c| !is_word_char(c) && c != '%').unwrap_or(text.len());
        self.rest = &text[length..];
        &text[..length]
    }

    /// Takes `token` if it comes next.
    fn accept(&mut self, token: &str) -> bool {
        let Some(rest) = self.rest.trim_start().strip_prefix(token) else { return false };
        self.rest = rest;
        true
    }
}

fn apply(operator: &str, left: i64, right: i64) -> Option<i64> {
    match operator {
        "|" => Some(left | right),
        "^" => Some(left ^ right),
        "&" => Some(left & right),
        "<<" => left.checked_shl(right.try_into().ok()?),
        ">>" => left.checked_shr(right.try_into().ok()?),
        "+" => left.checked_add(right),
        "-" => left.checked_sub(right),
        "*" => left.checked_mul(right),
        "/" => left.checked_div(right),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn value(text: &str) -> Option<i64> {
        evaluate(text, |name| (name == ".ten").then_some(10)).ok()
    }

    #[test]
    fn operators_bind_as_in_c() {
        assert_eq!(value("1 + 2*3"), Some(7));
        assert_eq!(value("1<<2+1 | $10"), Some(24));
        assert_eq!(value("-(.ten - %11) / 2"), Some(-3));
        assert_eq!(value("~0 & 6"), Some(6));
    }

    #[test]
    fn bad_syntax_overflow_and_deep_nesting_have_no_value() {
        for text in ["", "(2", "1 2", "+1", "1/0", "$7FFFFFFFFFFFFFFF+1", "unknown", &("-".repeat(100) + "1")] {
            assert_eq!(value(text), None, "{text}");
        }
    }
}
