//! TGA2CRY's output: an optional header, the pixels, and an optional palette, as big-endian bytes or as assembly text.

/// A converted picture.
pub(super) struct Bitmap {
    pub width: u32,
    pub height: u32,
    pub bits_per_pixel: u32,
    /// The blitter's flags, if the output has a header.
    pub header_flags: Option<u32>,
    /// The value of each pixel, row by row.
    pub pixels: Vec<u32>,
    /// Empty unless the pixels are indices.
    pub palette: Vec<u16>,
}

/// How bytes are laid out in lines of `dc` directives.
struct DataLayout {
    directive: &'static str,
    value_bytes: usize,
    values_per_line: usize,
}

const LONGS: DataLayout = DataLayout { directive: "dc.l", value_bytes: 4, values_per_line: 8 };
const WORDS: DataLayout = DataLayout { directive: "dc.w", value_bytes: 2, values_per_line: 16 };
const BYTES: DataLayout = DataLayout { directive: "dc.b", value_bytes: 1, values_per_line: 16 };
const SINGLE_BYTES: DataLayout = DataLayout { values_per_line: 1, ..BYTES };

/// A binary file is padded to a whole phrase, the width of the Jaguar's bus.
const PHRASE_BYTES: usize = 8;

impl Bitmap {
    pub fn to_binary(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        if let Some(flags) = self.header_flags {
            bytes.extend((self.width << 16 | self.height).to_be_bytes());
            bytes.extend(flags.to_be_bytes());
        }
        bytes.extend(self.pixel_bytes());
        bytes.resize(bytes.len().next_multiple_of(2), 0);
        if !self.palette.is_empty() {
            bytes.extend(self.palette_bytes());
        }
        bytes.resize(bytes.len().next_multiple_of(PHRASE_BYTES), 0);
        bytes
    }

    /// Assembly text that exports the bitmap as `label`.
    pub fn to_assembly(&self, label: &str, in_data_segment: bool) -> String {
        let Self { width, height, bits_per_pixel, .. } = *self;
        let mut text = format!("\t.globl\t{label}\n");
        if in_data_segment {
            text += "\t.data\n";
        }
        text += &format!("\t.phrase\n{label}:\n");
        if let Some(flags) = self.header_flags {
            text += &format!("\tdc.w\t{width},{height}\n");
            text += &format!("\tdc.l\t${flags:08X}\t;(PITCH1|PIXEL{bits_per_pixel}|WID{width}|XADDINC)\n");
        } else {
            text += &format!(";{width} x {height}\n");
        }

        let layout = match bits_per_pixel {
            32 => LONGS,
            16 => WORDS,
            8 => BYTES,
            _ => SINGLE_BYTES,
        };
        let pixel_bytes = self.pixel_bytes();
        layout.append(&mut text, &pixel_bytes);
        if !pixel_bytes.len().is_multiple_of(2) {
            SINGLE_BYTES.append(&mut text, &[0]);
        }

        if !self.palette.is_empty() {
            let palette_bytes = self.palette_bytes();
            text += "\n;palette data: number of colors, then the palette entries\n";
            WORDS.append(&mut text, &palette_bytes);
            // The original never ends a short last line.
            if !palette_bytes.len().is_multiple_of(WORDS.line_bytes()) {
                text.pop();
            }
        }
        text
    }

    /// The pixels, packed high bits first, with no padding between rows.
    fn pixel_bytes(&self) -> Vec<u8> {
        let bits = self.bits_per_pixel as usize;
        let mut bytes = Vec::new();
        if bits >= 8 {
            for pixel in &self.pixels {
                bytes.extend(&pixel.to_be_bytes()[4 - bits / 8..]);
            }
        } else {
            for pixels in self.pixels.chunks(8 / bits) {
                let mut byte = 0;
                for (index, pixel) in pixels.iter().enumerate() {
                    byte |= pixel << (8 - bits * (index + 1));
                }
                bytes.push(byte as u8);
            }
        }
        bytes
    }

    /// The number of entries in the palette, and then the entries.
    fn palette_bytes(&self) -> Vec<u8> {
        let mut bytes = (self.palette.len() as u16).to_be_bytes().to_vec();
        for entry in &self.palette {
            bytes.extend(entry.to_be_bytes());
        }
        bytes
    }
}

impl DataLayout {
    fn line_bytes(&self) -> usize {
        self.value_bytes * self.values_per_line
    }

    /// Appends the directives that assemble to `bytes`.
    fn append(&self, text: &mut String, bytes: &[u8]) {
        for line in bytes.chunks(self.line_bytes()) {
            let values: Vec<_> = line.chunks(self.value_bytes).map(hexadecimal).collect();
            *text += &format!("\t{}\t{}\n", self.directive, values.join(","));
        }
    }
}

/// A big-endian value in the assembler's notation, with its leading zeros.
fn hexadecimal(bytes: &[u8]) -> String {
    let value = bytes.iter().fold(0, |value, &byte| value << 8 | u32::from(byte));
    format!("${value:0digits$X}", digits = 2 * bytes.len())
}
