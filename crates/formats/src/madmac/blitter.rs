//! The widths of bitmap that the Jaguar's blitter can address.

const WIDEST: u32 = 3584;

/// The blitter's flags for rows of `width`, if it can take those.
pub fn width_code(width: u32) -> Option<u32> {
    let exponent = width.checked_ilog2()?;
    let quarters = (u64::from(width) * 4) >> exponent;
    let is_legal = width <= WIDEST && width.is_multiple_of(2) && quarters << exponent == u64::from(width) * 4;
    is_legal.then(|| (exponent * 4 + quarters as u32 - 4) << 9)
}

/// The nearest width that the blitter can take.
pub fn nearest_width(width: u32) -> u32 {
    (2..=WIDEST)
        .rev()
        .filter(|&legal| width_code(legal).is_some())
        .min_by_key(|legal| legal.abs_diff(width))
        .unwrap_or(2)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn legal_widths_have_three_significant_bits() {
        assert_eq!(
            (0..25).filter(|&width| width_code(width).is_some()).collect::<Vec<_>>(),
            [2, 4, 6, 8, 10, 12, 14, 16, 20, 24]
        );
        assert_eq!([32, 320, 4096].map(width_code), [Some(0x2800), Some(0x4200), None]);
        assert_eq!([1, 100, 9000].map(nearest_width), [2, 96, 3584]);
    }
}
