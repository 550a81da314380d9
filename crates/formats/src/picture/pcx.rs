//! PCX: run-length coded rows of one to four planes.

use rastrum_scene::{Image, Palette};

use crate::base::error::Error;
use crate::base::limits::Limits;

const HEADER_BYTES: usize = 128;
/// A byte from here up counts repeats of the next, in its low six bits.
const RUN: u8 = 0xC0;
/// Comes before the 256 colours that end a file.
const PALETTE_MARK: u8 = 0x0C;

/// A picture's own palette, and each pixel's entry in it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Indexed {
    /// The colours; black beyond those that the file has.
    pub palette: Palette,
    /// Row by row, top row first.
    pub indices: Vec<u8>,
}

pub(super) fn sniff(bytes: &[u8]) -> bool {
    matches!(bytes, [0x0A, 0 | 2..=5, 0 | 1, 1 | 2 | 4 | 8, ..])
}

/// Reads a PCX picture, with its indices unless it is in true colour.
pub fn read_pcx(name: &str, bytes: &[u8], limits: &Limits) -> Result<(Image, Option<Indexed>), Error> {
    let fault = |cause: &str| Error::new(name, cause);
    let (header, body) = bytes
        .split_first_chunk::<HEADER_BYTES>()
        .filter(|_| sniff(bytes))
        .ok_or_else(|| fault("not a PCX picture: it lacks the header"))?;
    let word = |at: usize| usize::from(u16::from_le_bytes([header[at], header[at + 1]]));
    let (width, height) = ((word(8) + 1).saturating_sub(word(4)), (word(10) + 1).saturating_sub(word(6)));
    let (bits, planes, stride) = (usize::from(header[3]), usize::from(header[65]), word(66));
    limits.check_image(name, (width as u32, height as u32))?;
    if width == 0 || height == 0 {
        return Err(fault("byte 4: the picture has no pixels"));
    } else if !matches!((bits, planes), (8, 1 | 3 | 4) | (1, 1..=4) | (2 | 4, 1)) {
        return Err(fault(&format!("byte 65: {planes} planes of {bits} bits are not a PCX layout")));
    } else if stride * 8 < width * bits {
        return Err(fault(&format!("byte 66: rows of {stride} bytes cannot hold {width} pixels")));
    }
    let (data, rest) = unpack(body, header[2] == 1, stride * planes * height)
        .ok_or_else(|| fault(&format!("the file is too short for its {width}x{height} pixels")))?;

    // The leftmost pixel is in a byte's high bits.
    let sample = |x: usize, y: usize, plane: usize| {
        data[(y * planes + plane) * stride + x * bits / 8] >> (8 - bits - x * bits % 8) & u8::MAX >> (8 - bits)
    };
    if bits == 8 && planes > 1 {
        let channel = |x, y, plane| if plane < planes { sample(x as usize, y as usize, plane) } else { u8::MAX };
        return Ok((Image::from_fn(width as u32, height as u32, |x, y| [0, 1, 2, 3].map(|c| channel(x, y, c))), None));
    }
    let index = |at: usize| (0..planes).fold(0, |index, plane| index | sample(at % width, at / width, plane) << plane);
    let indices: Vec<u8> = (0..width * height).map(index).collect();
    let palette = palette(header, bits * planes, rest);
    let pixel = |x: u32, y: u32| palette.pixel(indices[y as usize * width + x as usize]);
    Ok((Image::from_fn(width as u32, height as u32, pixel), Some(Indexed { palette, indices })))
}

/// The first `length` bytes that `body` codes, as one stream since runs cross rows, and what follows them.
fn unpack(mut body: &[u8], has_runs: bool, length: usize) -> Option<(Vec<u8>, &[u8])> {
    let mut data = Vec::new();
    while data.len() < length {
        let byte = *body.split_off_first()?;
        if has_runs && byte >= RUN {
            data.resize(length.min(data.len() + usize::from(byte - RUN)), *body.split_off_first()?);
        } else {
            data.push(byte);
        }
    }
    Some((data, body))
}

fn palette(header: &[u8; HEADER_BYTES], depth: usize, after_pixels: &[u8]) -> Palette {
    let greys: Vec<_> = (0..=u8::MAX).map(|level| [level; 3]).collect();
    let colors: &[[u8; 3]] = match (depth, after_pixels.last_chunk::<769>()) {
        (8, Some([PALETTE_MARK, colors @ ..])) => colors.as_chunks().0,
        (8, _) => &greys,
        (1, _) => &[[0; 3], [u8::MAX; 3]],
        // These versions have no palette, and show the EGA's colours.
        _ if matches!(header[1], 0 | 3) => &Palette::LAMOTHE.0[..16],
        _ => header[16..64].as_chunks().0,
    };
    Palette(std::array::from_fn(|index| colors.get(index).copied().unwrap_or_default()))
}

/// Writes one plane and a palette if there are few enough colours, and three planes if not.
pub(super) fn write(image: &Image, out: &mut dyn std::io::Write) -> std::io::Result<()> {
    let (mut welder, mut palette) = (crate::base::weld::Welder::default(), Vec::new());
    let indices: Option<Vec<u8>> =
        image.colors().map(|color| welder.index(color, || palette.push(color)).try_into().ok()).collect();
    let (width, height) = (image.width() as usize, image.height() as usize);
    let mut file = vec![10, 5, 1, 8];
    file.extend([0, 0, width - 1, height - 1, 72, 72].into_iter().flat_map(|field| (field as u16).to_le_bytes()));
    file.resize(65, 0);
    let (planes, stride) = (if indices.is_some() { 1 } else { 3 }, width.next_multiple_of(2));
    file.extend([planes as u8, stride as u8, (stride >> 8) as u8, 1]);
    file.resize(128, 0);
    for (y, plane) in (0..height).flat_map(|y| (0..planes).map(move |plane| (y, plane))) {
        let places = (0..stride).map(|x| y * width + x.min(width - 1));
        let row: Vec<_> =
            places.map(|at| indices.as_ref().map_or(image.pixels()[at][plane], |indices| indices[at])).collect();
        for run in row.chunk_by(|a, b| a == b).flat_map(|run| run.chunks(63)) {
            file.extend(
                (run.len() > 1 || run[0] >= 0xC0).then_some(0xC0 | run.len() as u8).into_iter().chain([run[0]]),
            );
        }
    }
    if indices.is_some() {
        palette.resize(256, [0; 3]);
        file.extend([12].iter().chain(palette.as_flattened()));
    }
    out.write_all(&file)
}
