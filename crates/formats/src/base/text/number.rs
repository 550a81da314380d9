//! Parsing decimal numbers, which is most of the work of reading a text model.
//!
//! Nearly every number in a model is a few digits round a point. Its digits and the power of ten are then both exact
//! in `f64`, so one division rounds correctly (Clinger's fast path). The standard library takes the rest.

/// The most digits that always fit in the 53 bits of an `f64`'s significand.
const EXACT_DIGITS: usize = 15;
const POWERS_OF_TEN: [f64; EXACT_DIGITS + 1] =
    [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];
const INTEGER_POWERS_OF_TEN: [u64; 8] = [1, 10, 100, 1_000, 10_000, 100_000, 1_000_000, 10_000_000];

/// Parses a word that is wholly a number.
pub(crate) fn number(word: &[u8]) -> Option<f64> {
    let (value, length) = leading_number(word)?;
    (length == word.len()).then_some(value)
}

/// Parses the number that is the first word of `text`, and returns it with its length in bytes.
///
/// A comma between digits is a decimal point. The usual spellings of infinity and NaN are numbers.
#[inline]
pub(crate) fn leading_number(text: &[u8]) -> Option<(f64, usize)> {
    let is_negative = text.first() == Some(&b'-');
    let start = usize::from(is_negative);
    let (mut significand, mut end) = append_digits_singly(0, text, start);
    let whole_digits = end - start;
    let mut decimals = 0;
    if text.get(end) == Some(&b'.') {
        let first_decimal = end + 1;
        (significand, end) = append_digits(significand, text, first_decimal);
        decimals = end - first_decimal;
    }
    let is_exact = (1..=EXACT_DIGITS).contains(&(whole_digits + decimals));
    if let [b'e' | b'E', sign @ (b'+' | b'-'), tens @ b'0'..=b'9', units @ b'0'..=b'9', ..] = text[end..] {
        // This is C's `%e`. An exponent above the number of decimals wraps round, and takes the slow path.
        let exponent = usize::from(10 * (tens - b'0') + (units - b'0'));
        decimals = if sign == b'-' { decimals + exponent } else { decimals.wrapping_sub(exponent) };
        end += 4;
    }
    if is_exact && decimals <= EXACT_DIGITS && text.get(end).is_none_or(u8::is_ascii_whitespace) {
        // The signed conversion is one instruction, and setting the sign bit needs no branch.
        let magnitude = significand as i64 as f64 / POWERS_OF_TEN[decimals];
        let sign_bit = u64::from(is_negative) << 63;
        return Some((f64::from_bits(magnitude.to_bits() | sign_bit), end));
    }
    unusual_number(text)
}

/// Appends the decimal digits at `text[at..]` to `value`, wrapping on overflow. Returns the result and the offset where
/// the digits end.
///
/// Up to seven digits are converted with no branch, as the bytes of one `u64` (SWAR).
#[inline(always)]
pub(crate) fn append_digits(value: u64, text: &[u8], at: usize) -> (u64, usize) {
    const EACH_BYTE: u64 = 0x0101_0101_0101_0101;
    let Some(&bytes) = text[at..].first_chunk() else { return append_digits_singly(value, text, at) };
    let digits = u64::from_le_bytes(bytes) ^ (EACH_BYTE * b'0' as u64);
    // The top bit of each byte that is above nine.
    let non_digits = (digits.wrapping_add(EACH_BYTE * (0x7F - 9)) | digits) & (EACH_BYTE * 0x80);
    if non_digits == 0 {
        return append_digits_singly(value, text, at);
    }
    let count = non_digits.trailing_zeros() as usize / 8;
    // Pad to eight digits with leading zeros, which come in at the low end. Two shifts, since one could be by 64.
    let padded = digits << 8 << (56 - 8 * count);
    // Each product joins neighbours: into pairs, fours and all eight.
    let pairs = (padded.wrapping_mul((10 << 8) | 1) >> 8) & 0x00FF_00FF_00FF_00FF;
    let fours = (pairs.wrapping_mul((100 << 16) | 1) >> 16) & 0x0000_FFFF_0000_FFFF;
    let eight = fours.wrapping_mul((10_000 << 32) | 1) >> 32;
    (value.wrapping_mul(INTEGER_POWERS_OF_TEN[count]).wrapping_add(eight), at + count)
}

/// [`append_digits`] a digit at a time.
#[inline]
fn append_digits_singly(mut value: u64, text: &[u8], mut at: usize) -> (u64, usize) {
    while let Some(digit @ b'0'..=b'9') = text.get(at) {
        value = value.wrapping_mul(10).wrapping_add(u64::from(digit - b'0'));
        at += 1;
    }
    (value, at)
}

/// The slow path of [`leading_number`]: other exponents, long numbers, decimal commas, infinities and NaNs.
fn unusual_number(text: &[u8]) -> Option<(f64, usize)> {
    let word_before = |is_end: fn(&u8) -> bool| &text[..text.iter().position(is_end).unwrap_or(text.len())];
    // Microsoft's C library prints 1.#QNAN and -1.#IND.
    let unsigned = text.strip_prefix(b"-").unwrap_or(text);
    if matches!(unsigned, [b'1', b'.', b'#', b'I' | b'Q' | b'S', ..]) {
        return Some((f64::NAN, word_before(u8::is_ascii_whitespace).len()));
    }
    // A comment or a line continuation may follow without a blank.
    let word = word_before(|byte| byte.is_ascii_whitespace() || matches!(byte, b'#' | b'\\'));
    Some((parse_spelling(str::from_utf8(word).ok()?)?, word.len()))
}

fn parse_spelling(spelling: &str) -> Option<f64> {
    if let Ok(value) = spelling.parse() {
        return Some(value);
    }
    if let Some((whole, decimals)) = spelling.split_once(',')
        && decimals.starts_with(|first: char| first.is_ascii_digit())
    {
        return format!("{whole}.{decimals}").parse().ok();
    }
    // Later versions of Microsoft's library print -nan(ind).
    spelling.trim_start_matches('-').starts_with("nan(").then_some(f64::NAN)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_rounded_as_the_standard_library_rounds_them() {
        for i in 1..20_000_u64 {
            let value = (i.wrapping_mul(0x9e37_79b9_7f4a_7c15) as i64) as f64 / 10f64.powi((i % 25) as i32);
            let as_c_prints = format!("{:.6}e{:+03}", value % 10.0, (i % 41) as i32 - 20);
            for spelling in [format!("{value:.*}", (i % 19) as usize), format!("{value:+e}"), as_c_prints] {
                assert_eq!(number(spelling.as_bytes()), spelling.parse().ok(), "{spelling}");
            }
        }
    }

    #[test]
    fn digits_end_at_any_other_byte() {
        for (count, after) in (0..12).flat_map(|count| (0..=u8::MAX).map(move |after| (count, after))) {
            let text = [&b"x90817263549"[..=count], &[after], b"7 1234567"].concat();
            assert_eq!(append_digits(3, &text, 1), append_digits_singly(3, &text, 1));
        }
    }

    #[test]
    fn a_comma_is_a_decimal_point_or_a_fault() {
        assert_eq!(number(b"-1,5"), Some(-1.5));
        for word in ["1,", "1,2,3", "1.0,2.0", "", "-", ".", "1e", "1.5x", "3.1+e2"] {
            assert_eq!(number(word.as_bytes()), None, "{word}");
        }
    }

    #[test]
    fn microsofts_spellings_of_nan_are_not_misread_as_one() {
        for word in ["1.#QNAN0", "-1.#IND00", "-nan(ind)", "NaN"] {
            assert!(number(word.as_bytes()).is_some_and(f64::is_nan), "{word}");
        }
    }
}
