//! The 32 bits of flags that describe a bitmap to the Jaguar's blitter, and their names in `jaguar.inc`.
//!
//! | bits | field | names |
//! | --- | --- | --- |
//! | 0-1 | pitch, in phrases of 8 bytes | `PITCH1` to `PITCH4` |
//! | 3-5 | log2 of the bits in a pixel | `PIXEL1` to `PIXEL32` |
//! | 6-8 | phrases from the pixels to their Z values | `ZOFFS0` to `ZOFFS7` |
//! | 9-14 | row width | `WID2` to `WID3584` |
//! | 16-17 | step in x | `XADDPHR`, `XADDPIX`, `XADD0`, `XADDINC` |

const MIN_WIDTH: u32 = 2;
const MAX_WIDTH: u32 = 3584;

const DEPTH_SHIFT: u32 = 3;
const Z_OFFSET_SHIFT: u32 = 6;
const WIDTH_SHIFT: u32 = 9;
const X_STEP_SHIFT: u32 = 16;

/// The blitter flag that steps x by the increment register, as texture mapping does.
pub const XADDINC: u32 = 3 << X_STEP_SHIFT;

/// The depth field of the blitter's flags, for pixels of `bits` bits, a power of two.
pub fn depth_code(bits: u32) -> u32 {
    bits.ilog2() << DEPTH_SHIFT
}

/// The width field of the blitter's flags, if the blitter can address rows of `width` pixels.
///
/// The field is a small float: `width = 2^exponent * (1 + mantissa / 4)`, with a mantissa of two bits.
pub fn width_code(width: u32) -> Option<u32> {
    if !(MIN_WIDTH..=MAX_WIDTH).contains(&width) || !width.is_multiple_of(2) {
        return None;
    }
    let exponent = width.ilog2();
    let significand = (width * 4) >> exponent;
    let is_exact = significand << exponent == width * 4;
    let mantissa = significand - 4;
    is_exact.then_some((exponent * 4 + mantissa) << WIDTH_SHIFT)
}

/// The nearest width that the blitter can address. A tie goes to the wider.
pub fn nearest_width(width: u32) -> u32 {
    let widest_first = (MIN_WIDTH..=MAX_WIDTH).rev().filter(|&legal| width_code(legal).is_some());
    widest_first.min_by_key(|legal| legal.abs_diff(width)).unwrap_or(MIN_WIDTH)
}

/// The value that `jaguar.inc` gives to a blitter flag such as `PIXEL16`.
pub(super) fn flag_named(name: &str) -> Option<u32> {
    let (field, digits) = name.split_at(name.find(|c: char| c.is_ascii_digit()).unwrap_or(name.len()));
    let number: u32 = digits.parse().unwrap_or(0);
    match (field, number) {
        ("PITCH", 1) => Some(0),
        ("PITCH", 2) => Some(1),
        ("PITCH", 4) => Some(2),
        ("PITCH", 3) => Some(3),
        ("PIXEL", 1 | 2 | 4 | 8 | 16 | 32) => Some(depth_code(number)),
        ("ZOFFS", ..8) => Some(number << Z_OFFSET_SHIFT),
        // `jaguar.inc` has no name for an illegal width, but such a bitmap can still be shown.
        ("WID", _) => Some(width_code(number).unwrap_or(0)),
        ("XADDPHR", _) => Some(0),
        ("XADDPIX", _) => Some(1 << X_STEP_SHIFT),
        ("XADD", 0) => Some(2 << X_STEP_SHIFT),
        ("XADDINC", _) => Some(XADDINC),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn legal_widths_have_three_significant_bits() {
        let legal: Vec<_> = (0..25).filter(|&width| width_code(width).is_some()).collect();
        assert_eq!(legal, [2, 4, 6, 8, 10, 12, 14, 16, 20, 24]);
        assert_eq!([32, 320, 4096].map(width_code), [Some(0x2800), Some(0x4200), None]);
        assert_eq!([1, 100, 9000].map(nearest_width), [2, 96, 3584]);
    }

    #[test]
    fn flags_have_the_values_of_the_include_file() {
        let names = ["PITCH3", "PITCH4", "PIXEL16", "ZOFFS2", "WID320", "XADD0", "XADDINC"];
        assert_eq!(names.map(flag_named), [3, 2, 0x20, 0x80, 0x4200, 0x2_0000, 0x3_0000].map(Some));
        assert_eq!(["PITCH5", "PIXEL3", "_wood"].map(flag_named), [None; 3]);
    }
}
