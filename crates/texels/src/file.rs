//! The `.3df` file: four lines of text, then a table and the mipmaps, big-endian.

use zerocopy::TryFromBytes;

use crate::{Aspect, Chain, Format, Levels, Lookup, SMALLEST_LOD, ncc_lookup};

const NAMES: [(&str, Format); 13] = [
    ("rgb332", Format::Rgb332),
    ("yiq", Format::Yiq422),
    ("a8", Format::Alpha8),
    ("i8", Format::Intensity8),
    ("ai44", Format::AlphaIntensity44),
    ("p8", Format::Palette8),
    ("argb8332", Format::Argb8332),
    ("ayiq8422", Format::Ayiq8422),
    ("rgb565", Format::Rgb565),
    ("argb1555", Format::Argb1555),
    ("argb4444", Format::Argb4444),
    ("ai88", Format::AlphaIntensity88),
    ("ap88", Format::AlphaPalette88),
];

/// What the text says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Header {
    /// The texture's shape.
    pub chain: Chain,
    length: usize,
}

/// The table behind the two YIQ formats.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NccTable {
    /// Brightnesses.
    pub y: [u8; 16],
    /// Four of I, then four of Q: the low nine bits of signed red, green and blue.
    pub iq: [[u16; 3]; 8],
}

/// What a format looks its colours up in.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Table {
    /// Nothing.
    None,
    /// Entries of 0xAARRGGBB, whose alpha is ignored.
    Palette(Box<[u32; 256]>),
    /// An NCC table.
    Ncc(NccTable),
}

/// A whole file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct File {
    /// The texture's shape.
    pub chain: Chain,
    /// Its colours.
    pub table: Table,
    /// Every level, largest first, little-endian.
    pub texels: Vec<u8>,
}

impl Header {
    /// Reads the start of a file.
    pub fn parse(bytes: &[u8]) -> Result<Self, &'static str> {
        let mut lines = bytes[..bytes.len().min(256)].split_inclusive(|&byte| byte == b'\n');
        let mut length = 0;
        let [version, format, range, ratio] = [(); 4].map(|()| {
            let line = lines.next().unwrap_or_default();
            length += line.len();
            String::from_utf8_lossy(line).trim().to_lowercase()
        });
        if !version.starts_with("3df v") {
            return Err("not a .3df texture");
        }
        let (_, format) =
            NAMES.into_iter().find(|row| row.0 == format).ok_or("the texel format is not one of Glide 2's")?;
        let [small, large] = powers_of_two(&range, "lod range:")
            .filter(|&[small, large]| small <= large && large <= SMALLEST_LOD)
            .ok_or("the lod range must be two powers of two up to 256, the smaller first")?;
        let aspect = powers_of_two(&ratio, "aspect ratio:")
            .filter(|sides| sides.contains(&0))
            .and_then(|[wide, tall]| Aspect::try_read_from_bytes(&[(3 + tall).checked_sub(wide)?]).ok())
            .ok_or("the aspect ratio must be 1 to 1, 2, 4 or 8, either way round")?;
        let (largest, smallest) = (SMALLEST_LOD - large, SMALLEST_LOD - small);
        Ok(Self { chain: Chain { format, aspect, largest, smallest, levels: Levels::Both }, length })
    }

    /// The bytes of all levels.
    pub fn texel_bytes(&self) -> usize {
        self.chain.lods().map(|lod| self.chain.host_bytes(lod)).sum()
    }
}

/// The logarithms of the two numbers after `label`.
fn powers_of_two(line: &str, label: &str) -> Option<[u8; 2]> {
    let mut words = line.strip_prefix(label)?.split_whitespace();
    let mut next = || Some(words.next()?.parse::<u16>().ok().filter(|side| side.is_power_of_two())?.ilog2() as u8);
    Some([next()?, next()?])
}

impl File {
    /// Reads a file.
    pub fn parse(bytes: &[u8]) -> Result<Self, &'static str> {
        let header @ Header { chain, length } = Header::parse(bytes)?;
        let mut rest = &bytes[length..];
        let mut take = |length| rest.split_off(..length).ok_or("the file ends before its last mipmap does");
        let table = if chain.format.has_palette() {
            let entries = take(1024)?.as_chunks().0;
            Table::Palette(Box::new(std::array::from_fn(|index| u32::from_be_bytes(entries[index]))))
        } else if chain.format.has_ncc_table() {
            let words = take(80)?.as_chunks().0;
            let chroma =
                |row: usize| [0, 1, 2].map(|channel| u16::from_be_bytes(words[16 + 3 * row + channel]) & 0x1FF);
            Table::Ncc(NccTable { y: std::array::from_fn(|index| words[index][1]), iq: std::array::from_fn(chroma) })
        } else {
            Table::None
        };
        let mut texels = take(header.texel_bytes())?.to_vec();
        texels.chunks_mut(chain.format.bytes()).for_each(<[u8]>::reverse);
        Ok(Self { chain, table, texels })
    }

    /// A 16-bit texture of a picture's shape. `resized` gives the picture at each mipmap's width and height.
    pub fn from_picture(width: u32, height: u32, mut resized: impl FnMut(u32, u32) -> Vec<[u8; 4]>) -> Self {
        let chain = Chain::nearest(Format::Rgb565, width, height);
        let sizes = chain.lods().map(|lod| chain.size(lod));
        let mut pixels: Vec<_> = sizes.flat_map(|[width, height]| resized(width as u32, height as u32)).collect();
        // Shrinking blurs a cutout's alpha, which alone should not cost every level a bit of colour.
        if pixels[..chain.host_bytes(chain.largest) / 2].iter().all(|pixel| matches!(pixel[3], 0 | u8::MAX)) {
            pixels.iter_mut().for_each(|pixel| pixel[3] = if pixel[3] < 128 { 0 } else { u8::MAX });
        }
        let (format, texels) = Format::encode(&pixels);
        Self { chain: Chain { format, ..chain }, table: Table::None, texels }
    }

    /// The file's bytes.
    pub fn to_bytes(&self) -> Vec<u8> {
        let Chain { format, largest, smallest, .. } = self.chain;
        let name = NAMES.into_iter().find(|row| row.1 == format).map_or("", |row| row.0);
        let [wide, tall] = self.chain.size(0);
        let (unit, small, large) = (wide.min(tall), 256 >> smallest, 256 >> largest);
        let text =
            format!("3df v1.1\n{name}\nlod range: {small} {large}\naspect ratio: {} {}\n", wide / unit, tall / unit);
        let mut bytes = text.into_bytes();
        match &self.table {
            Table::None => {}
            Table::Palette(entries) => bytes.extend(entries.iter().flat_map(|entry| entry.to_be_bytes())),
            Table::Ncc(NccTable { y, iq }) => {
                bytes.extend(y.map(u16::from).iter().chain(iq.as_flattened()).flat_map(|word| word.to_be_bytes()))
            }
        }
        bytes.extend(self.texels.chunks(format.bytes()).flat_map(|texel| texel.iter().rev()));
        bytes
    }

    /// The pixels of the largest mipmap.
    pub fn pixels(&self) -> Vec<[u8; 4]> {
        let lookup: Lookup = match &self.table {
            Table::None => [[0; 3]; 256],
            Table::Palette(entries) => entries.map(|entry| [16, 8, 0].map(|shift| (entry >> shift) as u8)),
            Table::Ncc(table) => ncc_lookup(&table.packed()),
        };
        let (format, largest) = (self.chain.format, &self.texels[..self.chain.host_bytes(self.chain.largest)]);
        largest.chunks(format.bytes()).map(|texel| format.decode(texel, &lookup)).collect()
    }
}

impl NccTable {
    /// As the board takes it.
    pub fn packed(&self) -> [u32; 12] {
        std::array::from_fn(|word| match word.checked_sub(4) {
            None => u32::from_le_bytes(self.y.as_chunks().0[word]),
            Some(row) => self.iq[row].iter().fold(0, |packed, &value| packed << 9 | u32::from(value)),
        })
    }
}
