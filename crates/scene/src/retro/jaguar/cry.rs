//! CRY colour: a byte of chroma, which picks a fully bright colour, and a byte of intensity.

use std::sync::OnceLock;

/// The video chip's table of red, by the chroma's high nibble and then its low one. Blue has these rows reversed.
#[rustfmt::skip]
const RED: [[u8; 16]; 16] = [
    [  0,   0,   0,   0,   0,   0,   0,   0,   0,   0,   0,   0,   0,   0,   0,   0],
    [ 34,  34,  34,  34,  34,  34,  34,  34,  34,  34,  34,  34,  34,  34,  19,   0],
    [ 68,  68,  68,  68,  68,  68,  68,  68,  68,  68,  68,  68,  64,  43,  21,   0],
    [102, 102, 102, 102, 102, 102, 102, 102, 102, 102, 102,  95,  71,  47,  23,   0],
    [135, 135, 135, 135, 135, 135, 135, 135, 135, 135, 130, 104,  78,  52,  26,   0],
    [169, 169, 169, 169, 169, 169, 169, 169, 169, 170, 141, 113,  85,  56,  28,   0],
    [203, 203, 203, 203, 203, 203, 203, 203, 203, 183, 153, 122,  91,  61,  30,   0],
    [237, 237, 237, 237, 237, 237, 237, 237, 230, 197, 164, 131,  98,  65,  32,   0],
    [255, 255, 255, 255, 255, 255, 255, 255, 247, 214, 181, 148, 115,  82,  49,  17],
    [255, 255, 255, 255, 255, 255, 255, 255, 255, 235, 204, 173, 143, 112,  81,  51],
    [255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 227, 198, 170, 141, 113,  85],
    [255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 249, 223, 197, 171, 145, 119],
    [255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 248, 224, 200, 177, 153],
    [255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 252, 230, 208, 187],
    [255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 240, 221],
    [255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255],
];

/// The first eight rows of the table of green; the other eight mirror them.
#[rustfmt::skip]
const GREEN: [[u8; 16]; 8] = [
    [0, 17, 34, 51,  68,  85, 102, 119, 136, 153, 170, 187, 204, 221, 238, 255],
    [0, 19, 38, 57,  77,  96, 115, 134, 154, 173, 192, 211, 231, 250, 255, 255],
    [0, 21, 43, 64,  86, 107, 129, 150, 172, 193, 215, 236, 255, 255, 255, 255],
    [0, 23, 47, 71,  95, 119, 142, 166, 190, 214, 238, 255, 255, 255, 255, 255],
    [0, 26, 52, 78, 104, 130, 156, 182, 208, 234, 255, 255, 255, 255, 255, 255],
    [0, 28, 56, 85, 113, 141, 170, 198, 226, 255, 255, 255, 255, 255, 255, 255],
    [0, 30, 61, 91, 122, 153, 183, 214, 244, 255, 255, 255, 255, 255, 255, 255],
    [0, 32, 65, 98, 131, 164, 197, 230, 255, 255, 255, 255, 255, 255, 255, 255],
];

/// A relative pixel holds its intensity as an offset from 128, and differs from a plain one by this bit.
pub const RELATIVE: u16 = 0x80;

/// The red, green and blue of a chroma at full intensity.
pub fn chroma(byte: u8) -> [u8; 3] {
    let row = usize::from(byte >> 4);
    let column = usize::from(byte & 15);
    [RED[row][column], GREEN[row.min(15 - row)][column], RED[15 - row][column]]
}

/// The opaque red, green and blue pixel that a CRY pixel shows.
pub fn decode(pixel: u16) -> [u8; 4] {
    let [chroma_byte, intensity] = pixel.to_be_bytes();
    let dim = |channel: u8| ((u16::from(channel) * u16::from(intensity)) >> 8) as u8;
    let [red, green, blue] = chroma(chroma_byte).map(dim);
    [red, green, blue, u8::MAX]
}

/// The CRY pixel for red, green and blue, as Atari's tools chose it.
pub fn encode(color: [u8; 3]) -> u16 {
    /// The chroma for each fully bright colour of five bits a channel, found when it is first needed.
    static CHROMAS: [OnceLock<u8>; 1 << 15] = [const { OnceLock::new() }; 1 << 15];

    let intensity = color.into_iter().max().map_or(0, u16::from);
    if intensity == 0 {
        return 0;
    }
    let levels = color.map(|channel| (u16::from(channel) * 255 / intensity) >> 3);
    let [red, green, blue] = levels;
    let chroma_byte = CHROMAS[usize::from(red << 10 | green << 5 | blue)].get_or_init(|| nearest_chroma(levels));
    u16::from(*chroma_byte) << 8 | intensity
}

/// The chroma nearest, by Manhattan distance, to a colour of five bits a channel.
fn nearest_chroma(levels: [u16; 3]) -> u8 {
    let wanted = levels.map(|level| level * 255 / 31);
    let distance = |&byte: &u8| -> u16 {
        chroma(byte).into_iter().zip(wanted).map(|(channel, wanted)| wanted.abs_diff(channel.into())).sum()
    };
    (0..=u8::MAX).min_by_key(distance).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_primaries_have_their_known_codes() {
        assert_eq!(
            [[255; 3], [255, 0, 0], [0, 255, 0], [0, 0, 255], [0; 3]].map(encode),
            [0x78FF, 0xF0FF, 0x7FFF, 0x00FF, 0]
        );
        assert_eq!(decode(0x27A0), [42, 93, 159, 255]);
    }
}
