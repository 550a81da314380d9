//! The syntax of flags' values. Whether a value makes sense is for the library to say.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use clap::builder::{PathBufValueParser, PossibleValuesParser, TypedValueParser};
use rastrum::Axis;

/// For each optional flag that was given, calls the builder's method of the same name.
macro_rules! apply_given {
    ($builder:expr, $flags:ident: $($name:ident),+) => {{
        let mut builder = $builder;
        $(if let Some(value) = $flags.$name.clone() {
            builder = builder.$name(value);
        })+
        builder
    }};
}
pub(crate) use apply_given;

/// One of the words in `table`, which the help text lists.
pub fn one_of<T: Copy + Send + Sync>(table: &'static [(&'static str, T)]) -> impl TypedValueParser<Value = T> {
    let words = table.iter().map(|&(word, _)| word);
    PossibleValuesParser::new(words).try_map(move |given| {
        let row = table.iter().find(|&&(word, _)| word == given);
        row.map(|&(_, value)| value).ok_or("unknown word")
    })
}

/// One of `values`, given by the `name` that the library has for it.
pub fn named<T: Copy + Send + Sync>(
    values: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(values.iter().copied().map(name))
        .try_map(move |given| values.iter().copied().find(|&value| name(value) == given).ok_or("unknown word"))
}

/// A folder that exists.
pub fn folder() -> impl TypedValueParser<Value = PathBuf> {
    PathBufValueParser::new().try_map(|path| if path.is_dir() { Ok(path) } else { Err("no such folder") })
}

/// A number that is neither infinite nor NaN.
pub fn finite(text: &str) -> Result<f64, &'static str> {
    match text.parse::<f64>() {
        Ok(number) if number.is_finite() => Ok(number),
        _ => Err("expected a finite number"),
    }
}

/// A range of frames: `A..B` or `A..=B` with both ends included, or `A` alone. Its length fits a `u32`.
pub fn frames(text: &str) -> Result<RangeInclusive<u32>, &'static str> {
    let (first, last) = text.split_once("..").unwrap_or((text, text));
    if let Ok(first) = first.parse()
        && let Ok(last) = last.trim_start_matches('=').parse()
        && (first..u32::MAX).contains(&last)
    {
        return Ok(first..=last);
    }
    Err("expected the first and the last frame, such as 0..99")
}

/// A number in decimal, or in hexadecimal after `0x` or `$`.
pub fn address(text: &str) -> Result<u32, &'static str> {
    let number = match ["0x", "0X", "$"].into_iter().find_map(|prefix| text.strip_prefix(prefix)) {
        Some(hex_digits) => u32::from_str_radix(hex_digits, 16),
        None => text.parse(),
    };
    number.map_err(|_| "expected a number such as 65536 or 0x10000")
}

/// A width and a height, as `WxH`, or the one side of a square.
pub fn size(text: &str) -> Result<[u32; 2], &'static str> {
    let (width, height) = text.split_once(['x', 'X']).unwrap_or((text, text));
    match (width.parse(), height.parse()) {
        (Ok(width), Ok(height)) => Ok([width, height]),
        _ => Err("expected a width and a height, such as 1920x1080, or one side, such as 256"),
    }
}

/// An axis in either case, with or without its sign.
pub fn axis(text: &str) -> Result<Axis, &'static str> {
    let name = text.strip_prefix('+').filter(|rest| rest.len() == 1).unwrap_or(text);
    let row = Axis::NAMED.iter().find(|(known, _)| known.eq_ignore_ascii_case(name));
    row.map(|&(_, axis)| axis).ok_or("expected x, y, z, -x, -y or -z")
}

/// A point or a direction, as `x,y,z`.
pub fn vector(text: &str) -> Result<[f64; 3], &'static str> {
    let numbers: Vec<_> = text.split(',').map(|number| number.trim().parse()).collect();
    match numbers[..] {
        [Ok(x), Ok(y), Ok(z)] => Ok([x, y, z]),
        _ => Err("expected three numbers, such as -1,2.5,3"),
    }
}

/// A colour in any of CSS's notations. A `#` may be left out, since it starts a comment in a shell.
pub fn color(text: &str) -> Result<[u8; 4], &'static str> {
    let parsed = color::parse_color(text).or_else(|_| color::parse_color(&format!("#{text}")));
    let parsed = parsed.map_err(|_| "expected a CSS colour, such as white, '#fff', '#rrggbbaa' or transparent")?;
    Ok(parsed.to_alpha_color::<color::Srgb>().to_rgba8().to_u8_array())
}

/// A whole number of bytes, or of `K`, `M`, `G` or `T`: powers of 1,024, with or without `B` or `iB`.
pub fn byte_count(text: &str) -> Result<u64, &'static str> {
    const EXPECTED: &str = "expected a size such as 500000, 64M or 4G";
    let digit_count = text.bytes().take_while(u8::is_ascii_digit).count();
    let (digits, unit) = text.split_at(digit_count);
    let unit_bytes = match unit.to_ascii_uppercase().as_str() {
        "" | "B" => 1,
        "K" | "KB" | "KIB" => 1 << 10,
        "M" | "MB" | "MIB" => 1 << 20,
        "G" | "GB" | "GIB" => 1 << 30,
        "T" | "TB" | "TIB" => 1 << 40,
        _ => return Err(EXPECTED),
    };
    let count: u64 = digits.parse().map_err(|_| EXPECTED)?;
    count.checked_mul(unit_bytes).ok_or(EXPECTED)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_have_one_side_or_two() {
        assert_eq!(size("640x480"), Ok([640, 480]));
        assert_eq!(size("256"), Ok([256, 256]));
        for bad in ["", "640x", "1x2x3", "-1x5", "1.5x2"] {
            assert!(size(bad).is_err(), "{bad}");
        }
    }

    #[test]
    fn axes_take_either_case_and_a_sign() {
        assert_eq!(["z", "Z", "+Z", "-Y"].map(axis), [Axis::Z, Axis::Z, Axis::Z, Axis::MinusY].map(Ok));
        assert!(axis("+-z").is_err() && axis("w").is_err());
    }

    #[test]
    fn vectors_have_three_numbers() {
        assert_eq!(vector("-1, .5,2e3"), Ok([-1.0, 0.5, 2000.0]));
        for bad in ["", "1,2", "1,2,3,4", "1,,3", "x,y,z"] {
            assert!(vector(bad).is_err(), "{bad}");
        }
    }

    #[test]
    fn colors_are_opaque_unless_they_say_otherwise() {
        assert_eq!(color("#10fF80"), Ok([16, 255, 128, 255]));
        assert_eq!(color("10ff8040"), Ok([16, 255, 128, 64]));
        assert_eq!(color("transparent"), Ok([0; 4]));
        assert_eq!(["white", "#fff", "FFF", "rgb(255 255 255)"].map(color), [Ok([255; 4]); 4]);
        for bad in ["", "#ff", "#+12345", "#ééé", "#0123456789", "reddish"] {
            assert!(color(bad).is_err(), "{bad}");
        }
    }

    #[test]
    fn byte_counts_take_binary_units() {
        assert_eq!(["7", "2k", "3MB", "4GiB"].map(byte_count), [Ok(7), Ok(2048), Ok(3 << 20), Ok(4 << 30)]);
        for bad in ["", "G", "1.5G", "3Q", "99999999999T"] {
            assert!(byte_count(bad).is_err(), "{bad}");
        }
    }
}
