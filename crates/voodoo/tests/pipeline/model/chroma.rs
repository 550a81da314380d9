//! The chroma range test, which the FBI and the TMUs share.

use rastrum_voodoo::ChromaRange;

use super::combine::Color;

pub fn is_in_range(color: Color, low: [u8; 3], range: ChromaRange) -> bool {
    let matches = |channel: usize| {
        let is_inside = (low[channel].into()..=range.high[channel].into()).contains(&color[channel]);
        let is_reversed = range.mode & (4 >> channel) != 0;
        is_inside != is_reversed
    };
    if range.mode & 8 == 0 { (0..3).all(matches) } else { (0..3).any(matches) }
}
