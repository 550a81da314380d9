//! ZSoft PCX: run-length coded rows of one to four planes. The period engines use a picture's palette indices, so the
//! reader keeps them beside its pixels.

use std::io::{self, Write};

use rastrum_scene::{Image, Palette};

use super::codec::{OPAQUE, packed_sample};
use crate::base::error::Error;
use crate::base::limits::Limits;
use crate::base::weld::Welder;

// The offsets of the header's fields.
const VERSION: usize = 1;
const ENCODING: usize = 2;
const SAMPLE_BITS: usize = 3;
const X_MIN: usize = 4;
const Y_MIN: usize = 6;
const X_MAX: usize = 8;
const Y_MAX: usize = 10;
const X_DPI: usize = 12;
const Y_DPI: usize = 14;
const EGA_PALETTE: usize = 16;
const PLANES: usize = 65;
const STRIDE: usize = 66;
const PALETTE_KIND: usize = 68;
const HEADER_BYTES: usize = 128;

const SIGNATURE: u8 = 0x0A;
const RUN_LENGTH_CODED: u8 = 1;
/// A byte from here up counts repeats of the next byte, in its low six bits.
const RUN: u8 = 0xC0;
const MAX_RUN: usize = 63;
/// Comes before the 256 colours that end a file of 8-bit indices.
const PALETTE_MARK: u8 = 0x0C;

/// A picture's own palette, and each pixel's entry in it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Indexed {
    /// The colours; black beyond those that the file has.
    pub palette: Palette,
    /// Row by row, top row first.
    pub indices: Vec<u8>,
}

pub(super) fn sniff(head: &[u8]) -> bool {
    // The signature, version, encoding and bits in a sample.
    matches!(head, [SIGNATURE, 0 | 2..=5, 0 | 1, 1 | 2 | 4 | 8, ..])
}

/// How the unpacked data is arranged: each row holds one plane after another.
struct Layout {
    width: usize,
    height: usize,
    sample_bits: usize,
    planes: usize,
    /// Bytes in one plane of one row.
    stride: usize,
}

impl Layout {
    fn read(name: &str, header: &[u8; HEADER_BYTES], limits: &Limits) -> Result<Self, Error> {
        let word = |at: usize| usize::from(u16::from_le_bytes([header[at], header[at + 1]]));
        let width = (word(X_MAX) + 1).saturating_sub(word(X_MIN));
        let height = (word(Y_MAX) + 1).saturating_sub(word(Y_MIN));
        let sample_bits = usize::from(header[SAMPLE_BITS]);
        let planes = usize::from(header[PLANES]);
        let stride = word(STRIDE);

        limits.check_image(name, width as u32, height as u32)?;
        if width == 0 || height == 0 {
            return Err(Error::new(name, "the picture has no pixels").at_byte(X_MIN));
        }
        if !matches!((sample_bits, planes), (8, 1 | 3 | 4) | (1, 1..=4) | (2 | 4, 1)) {
            let cause = format_args!("{planes} planes of {sample_bits} bits are not a PCX layout");
            return Err(Error::new(name, cause).at_byte(PLANES));
        }
        if stride * 8 < width * sample_bits {
            let cause = format_args!("rows of {stride} bytes cannot hold {width} pixels");
            return Err(Error::new(name, cause).at_byte(STRIDE));
        }
        Ok(Self { width, height, sample_bits, planes, stride })
    }

    fn sample(&self, data: &[u8], x: usize, y: usize, plane: usize) -> u8 {
        packed_sample(&data[(y * self.planes + plane) * self.stride..], x, self.sample_bits)
    }

    /// The picture whose planes are red, green, blue and perhaps alpha.
    fn true_color(&self, data: &[u8]) -> Image {
        Image::from_fn(self.width as u32, self.height as u32, |x, y| {
            let mut pixel = [OPAQUE; 4];
            for (plane, channel) in pixel[..self.planes].iter_mut().enumerate() {
                *channel = self.sample(data, x as usize, y as usize, plane);
            }
            pixel
        })
    }

    /// Each pixel's palette index. Where there are several planes, each gives one bit of it.
    fn indices(&self, data: &[u8]) -> Vec<u8> {
        let mut indices = Vec::with_capacity(self.width * self.height);
        for y in 0..self.height {
            for x in 0..self.width {
                indices.push((0..self.planes).map(|plane| self.sample(data, x, y, plane) << plane).sum());
            }
        }
        indices
    }
}

/// Reads a PCX picture, with its indices unless it is in true colour.
pub fn read_pcx(name: &str, bytes: &[u8], limits: &Limits) -> Result<(Image, Option<Indexed>), Error> {
    let Some((header, mut body)) = bytes.split_first_chunk().filter(|_| sniff(bytes)) else {
        return Err(Error::new(name, "not a PCX picture: it lacks the header"));
    };
    let layout = Layout::read(name, header, limits)?;
    let Layout { width, height, sample_bits, planes, stride } = layout;
    let Some(data) = unpack(&mut body, header[ENCODING] == RUN_LENGTH_CODED, stride * planes * height) else {
        return Err(Error::new(name, format_args!("the file is too short for its {width}x{height} pixels")));
    };
    if sample_bits == 8 && planes > 1 {
        return Ok((layout.true_color(&data), None));
    }
    let indices = layout.indices(&data);
    let palette = find_palette(header, sample_bits * planes, body);
    let pixel = |x: u32, y: u32| palette.pixel(indices[y as usize * width + x as usize]);
    Ok((Image::from_fn(width as u32, height as u32, pixel), Some(Indexed { palette, indices })))
}

/// Takes from `body` what unpacks to `length` bytes. It is read as one stream, since runs may cross rows.
fn unpack(body: &mut &[u8], has_runs: bool, length: usize) -> Option<Vec<u8>> {
    let mut data = Vec::new();
    while data.len() < length {
        let byte = *body.split_off_first()?;
        if has_runs && byte >= RUN {
            let end = length.min(data.len() + usize::from(byte - RUN));
            data.resize(end, *body.split_off_first()?);
        } else {
            data.push(byte);
        }
    }
    Some(data)
}

fn find_palette(header: &[u8; HEADER_BYTES], index_bits: usize, after_pixels: &[u8]) -> Palette {
    let colors: &[[u8; 3]] = match (index_bits, after_pixels.last_chunk::<{ 1 + 3 * 256 }>()) {
        (8, Some([PALETTE_MARK, colors @ ..])) => colors.as_chunks().0,
        (8, _) => return Palette(std::array::from_fn(|grey| [grey as u8; 3])),
        (1, _) => &[[0; 3], [u8::MAX; 3]],
        // These versions have no palette, and show the EGA's colours.
        _ if matches!(header[VERSION], 0 | 3) => &Palette::LAMOTHE.0[..16],
        _ => header[EGA_PALETTE..][..3 * 16].as_chunks().0,
    };
    Palette(std::array::from_fn(|index| colors.get(index).copied().unwrap_or_default()))
}

/// Writes one plane and a palette if there are at most 256 colours, and three planes otherwise. Alpha is dropped.
pub(super) fn write(image: &Image, out: &mut dyn Write) -> io::Result<()> {
    let width = image.width() as usize;
    let height = image.height() as usize;
    let indexed = index_colors(image);
    let planes = if indexed.is_some() { 1 } else { 3 };
    let layout = Layout { width, height, sample_bits: 8, planes, stride: width.next_multiple_of(2) };

    let mut file = write_header(&layout).to_vec();
    let mut row = Vec::new();
    for y in 0..height {
        let span = y * width..(y + 1) * width;
        for plane in 0..planes {
            row.clear();
            match &indexed {
                Some(indexed) => row.extend(&indexed.indices[span.clone()]),
                None => row.extend(image.pixels()[span.clone()].iter().map(|pixel| pixel[plane])),
            }
            row.resize(layout.stride, row[width - 1]);
            pack(&row, &mut file);
        }
    }
    if let Some(indexed) = indexed {
        file.push(PALETTE_MARK);
        file.extend(indexed.palette.0.as_flattened());
    }
    out.write_all(&file)
}

/// The picture's colours in the order of their first use, or `None` if they do not fit in a palette.
fn index_colors(image: &Image) -> Option<Indexed> {
    let mut welder = Welder::default();
    let mut palette = Palette([[0; 3]; 256]);
    let mut indices = Vec::new();
    for color in image.colors() {
        let index = u8::try_from(welder.index(color, || {})).ok()?;
        palette.0[usize::from(index)] = color;
        indices.push(index);
    }
    Some(Indexed { palette, indices })
}

fn write_header(layout: &Layout) -> [u8; HEADER_BYTES] {
    const LATEST_VERSION: u8 = 5;
    const COLOR_PALETTE: usize = 1;
    let mut header = [0; HEADER_BYTES];
    header[0] = SIGNATURE;
    header[VERSION] = LATEST_VERSION;
    header[ENCODING] = RUN_LENGTH_CODED;
    header[SAMPLE_BITS] = layout.sample_bits as u8;
    header[PLANES] = layout.planes as u8;
    let mut set_word = |at: usize, value: usize| header[at..at + 2].copy_from_slice(&(value as u16).to_le_bytes());
    set_word(X_MAX, layout.width - 1);
    set_word(Y_MAX, layout.height - 1);
    set_word(X_DPI, 72);
    set_word(Y_DPI, 72);
    set_word(STRIDE, layout.stride);
    set_word(PALETTE_KIND, COLOR_PALETTE);
    header
}

fn pack(row: &[u8], file: &mut Vec<u8>) {
    for run in row.chunk_by(|a, b| a == b).flat_map(|run| run.chunks(MAX_RUN)) {
        let value = run[0];
        // A single byte needs a count if it would be taken for one.
        if run.len() > 1 || value >= RUN {
            file.push(RUN | run.len() as u8);
        }
        file.push(value);
    }
}
