//! The `.3df` file: a text [`Header`], a colour table if the format needs one, and the mipmaps, largest first.
//!
//! All its numbers are big-endian, even the texels.

use crate::chain::Chain;
use crate::format::{Format, Lookup, NO_LOOKUP, is_cutout};
use crate::header::{Header, header_text};
use crate::ncc::{CHANNEL_MASK, NccTable, ncc_lookup};

/// 256 entries of 32 bits.
const PALETTE_BYTES: usize = 1024;
/// Sixteen greys, and three channels for each of eight offsets, all of 16 bits.
const NCC_TABLE_BYTES: usize = 80;

/// The table in which a format looks up its colours.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Table {
    /// The texels hold their own colours.
    None,
    /// Entries of 0xAARRGGBB, whose alpha is ignored.
    Palette(Box<[u32; 256]>),
    /// The table of a YIQ format.
    Ncc(NccTable),
}

/// A whole `.3df` file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct File {
    /// The texture's format and mipmaps.
    pub chain: Chain,
    /// The colour table.
    pub table: Table,
    /// Every level, largest first, little-endian.
    pub texels: Vec<u8>,
}

impl File {
    /// Reads a file. The error says what is wrong with it.
    pub fn parse(bytes: &[u8]) -> Result<Self, &'static str> {
        let Header { chain, length } = Header::parse(bytes)?;
        let mut rest = &bytes[length..];
        let mut take = |length| rest.split_off(..length).ok_or("the file ends before its last mipmap does");

        let table = if chain.format.has_palette() {
            Table::Palette(parse_palette(take(PALETTE_BYTES)?))
        } else if chain.format.has_ncc_table() {
            Table::Ncc(parse_ncc_table(take(NCC_TABLE_BYTES)?))
        } else {
            Table::None
        };
        let mut texels = take(chain.total_host_bytes())?.to_vec();
        swap_byte_order(&mut texels, chain.format);
        Ok(Self { chain, table, texels })
    }

    /// A 16-bit texture with all its mipmaps, nearest in size to a picture of `width` by `height`.
    ///
    /// `resized` gives the picture's RGBA pixels at each mipmap's width and height, largest first.
    pub fn from_picture(width: u32, height: u32, mut resized: impl FnMut(u32, u32) -> Vec<[u8; 4]>) -> Self {
        let chain = Chain::nearest(Format::Rgb565, width, height);
        let mut pixels = Vec::new();
        for lod in chain.lods() {
            let [width, height] = chain.size(lod);
            pixels.extend(resized(width as u32, height as u32));
        }

        // Shrinking blurs a cutout's alpha, which alone should not cost every level a bit of colour.
        let [width, height] = chain.size(chain.largest);
        if is_cutout(&pixels[..width * height]) {
            for [.., alpha] in &mut pixels {
                *alpha = if *alpha < 128 { 0 } else { u8::MAX };
            }
        }
        let (format, texels) = Format::encode(&pixels);
        Self { chain: Chain { format, ..chain }, table: Table::None, texels }
    }

    /// The file's bytes.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = header_text(self.chain).into_bytes();
        self.table.write(&mut bytes);
        let texels_start = bytes.len();
        bytes.extend(&self.texels);
        swap_byte_order(&mut bytes[texels_start..], self.chain.format);
        bytes
    }

    /// The RGBA pixels of the largest mipmap.
    pub fn pixels(&self) -> Vec<[u8; 4]> {
        let format = self.chain.format;
        let lookup = self.table.lookup();
        let largest = &self.texels[..self.chain.host_bytes(self.chain.largest)];
        largest.chunks(format.bytes()).map(|texel| format.decode(texel, &lookup)).collect()
    }
}

impl Table {
    fn lookup(&self) -> Lookup {
        match self {
            Self::None => *NO_LOOKUP,
            Self::Palette(entries) => entries.map(|entry| {
                let [_alpha, red, green, blue] = entry.to_be_bytes();
                [red, green, blue]
            }),
            Self::Ncc(table) => ncc_lookup(&table.packed()),
        }
    }

    fn write(&self, out: &mut Vec<u8>) {
        match self {
            Self::None => {}
            Self::Palette(entries) => out.extend(entries.iter().flat_map(|entry| entry.to_be_bytes())),
            Self::Ncc(NccTable { y, iq }) => {
                out.extend(y.iter().flat_map(|&grey| u16::from(grey).to_be_bytes()));
                out.extend(iq.as_flattened().iter().flat_map(|channel| channel.to_be_bytes()));
            }
        }
    }
}

/// `bytes` must be [`PALETTE_BYTES`] long.
fn parse_palette(bytes: &[u8]) -> Box<[u32; 256]> {
    let (entries, _) = bytes.as_chunks();
    Box::new(std::array::from_fn(|index| u32::from_be_bytes(entries[index])))
}

/// `bytes` must be [`NCC_TABLE_BYTES`] long.
fn parse_ncc_table(bytes: &[u8]) -> NccTable {
    let mut table = NccTable { y: [0; 16], iq: [[0; 3]; 8] };
    let (words, _) = bytes.as_chunks();
    let (y_words, iq_words) = words.split_at(table.y.len());
    for (grey, &word) in table.y.iter_mut().zip(y_words) {
        *grey = u16::from_be_bytes(word) as u8;
    }
    for (channel, &word) in table.iq.as_flattened_mut().iter_mut().zip(iq_words) {
        *channel = u16::from_be_bytes(word) & CHANNEL_MASK;
    }
    table
}

/// Between the file's big-endian texels and the board's little-endian ones.
fn swap_byte_order(texels: &mut [u8], format: Format) {
    for texel in texels.chunks_mut(format.bytes()) {
        texel.reverse();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_with_each_kind_of_table_reads_back() {
        let palette = Table::Palette(Box::new(std::array::from_fn(|index| index as u32 * 0x01_0203)));
        let ncc = Table::Ncc(NccTable { y: std::array::from_fn(|index| 16 * index as u8), iq: [[1, 0x1FF, 0x100]; 8] });
        for (format, table) in [(Format::Argb4444, Table::None), (Format::Palette8, palette), (Format::Ayiq8422, ncc)] {
            let chain = Chain::nearest(format, 8, 4);
            let texels = (0..chain.total_host_bytes() as u8).collect();
            let file = File { chain, table, texels };
            let bytes = file.to_bytes();
            assert_eq!(File::parse(&bytes), Ok(file));
            assert_eq!(File::parse(&bytes[..bytes.len() - 1]), Err("the file ends before its last mipmap does"));
        }
    }
}
