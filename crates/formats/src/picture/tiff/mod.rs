//! Reading the first picture of a TIFF or BigTIFF.
//!
//! A picture is cut into chunks, which are strips or tiles, and each is compressed by itself. A chunk holds whole
//! pixels, or in a planar file one sample of each. The `tiff` crate reads no palettes and leaves colour to its caller,
//! and the decompressors are those that PNG, GIF and JPEG already need, so the container is read here.

mod color;
mod compression;
mod directory;
mod samples;

use self::color::{ColorModel, MAX_USED_SAMPLES};
use self::compression::Compression;
use self::directory::{Directory, Tag};
use self::samples::SampleFormat;
use super::codec::{Decoder, PictureFile, Rgba, Size, UNBOUNDED};
use super::orientation::Orientation;
use crate::base::cursor::Cursor;
use crate::base::error::Error;

/// The value of `PlanarConfiguration` for a chunk to each sample.
const PLANAR: u32 = 2;

pub(super) const DECODER: Decoder = Decoder {
    // Any number of chunks may share their bytes.
    max_pixels_per_byte: UNBOUNDED,
    size,
    decode,
};

pub(super) fn sniff(head: &[u8]) -> bool {
    matches!(head, [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..])
}

fn stored_size(directory: &Directory) -> Result<Size, Error> {
    Ok(Size { width: directory.required(Tag::ImageWidth)?, height: directory.required(Tag::ImageLength)? })
}

fn orientation(directory: &Directory) -> Result<Orientation, Error> {
    let code = directory.optional(Tag::Orientation)?.unwrap_or(1);
    Ok(Orientation {
        is_transposed: matches!(code, 5..=8),
        starts_at_right: matches!(code, 2 | 3 | 6 | 7),
        starts_at_bottom: matches!(code, 3 | 4 | 7 | 8),
    })
}

fn size(file: &PictureFile) -> Result<Size, Error> {
    let directory = Directory::read(file)?;
    Ok(orientation(&directory)?.upright_size(stored_size(&directory)?))
}

/// How a picture is cut up.
struct Chunks<'a> {
    /// Of each chunk. Those at the right and the bottom may reach past the picture.
    size: Size,
    columns: usize,
    /// The number of chunks that cover the picture once.
    per_plane: usize,
    /// The samples that a chunk holds of each of its pixels.
    stride: usize,
    /// The planes that are used.
    planes: usize,
    row_bytes: usize,
    /// The bytes of each chunk: plane by plane, and then row by row.
    packed: Vec<Cursor<'a>>,
}

/// What a directory says of its pixels.
struct Layout<'a> {
    size: Size,
    samples_per_pixel: usize,
    compression: Compression<'a>,
    format: SampleFormat,
    color: ColorModel,
}

impl<'a> Layout<'a> {
    fn read(directory: &Directory<'a>) -> Result<Self, Error> {
        let samples_per_pixel = directory.optional(Tag::SamplesPerPixel)?.unwrap_or(1) as usize;
        let compression = Compression::read(directory)?;
        let format = SampleFormat::read(directory, matches!(compression, Compression::Lzw | Compression::Deflate))?;
        let color = ColorModel::read(directory, &format, &compression, samples_per_pixel)?;
        Ok(Self { size: stored_size(directory)?, samples_per_pixel, compression, format, color })
    }

    /// Finds the chunks, and refuses those that would take too much memory or time.
    fn chunks(&self, directory: &Directory<'a>) -> Result<Chunks<'a>, Error> {
        let file = directory.file;
        let (size, offsets, lengths) = if let Some(width) = directory.optional(Tag::TileWidth)? {
            (Size { width, height: directory.required(Tag::TileLength)? }, Tag::TileOffsets, Tag::TileByteCounts)
        } else {
            let height = directory.optional(Tag::RowsPerStrip)?.unwrap_or(u32::MAX).min(self.size.height);
            (Size { height, ..self.size }, Tag::StripOffsets, Tag::StripByteCounts)
        };
        if size.pixel_count() == 0 {
            return Err(file.undecodable("its strips or tiles have no pixels"));
        }
        file.check_size(size, UNBOUNDED)?;
        let columns = self.size.width.div_ceil(size.width) as usize;
        let per_plane = columns * self.size.height.div_ceil(size.height) as usize;
        let is_planar = directory.optional(Tag::PlanarConfiguration)? == Some(PLANAR);
        let (planes, stride) = if is_planar { (self.color.used_samples(), 1) } else { (1, self.samples_per_pixel) };

        let row_bytes = (u64::from(size.width) * self.format.bits as u64).saturating_mul(stride as u64).div_ceil(8);
        file.check_expansion(row_bytes.saturating_mul((columns * planes) as u64 * u64::from(self.size.height)))?;

        let mut packed = Vec::new();
        let mut packed_bytes = 0;
        let spans = directory.values(offsets)?.iter().zip(directory.values(lengths)?.iter());
        for (offset, length) in spans.take(per_plane * planes) {
            packed.push(file.cursor().after(offset as usize)?.part(length as usize)?);
            packed_bytes += length + self.compression.shared_bytes() as u64;
        }
        if packed.len() < per_plane * planes {
            return Err(file.undecodable(format_args!("its {offsets:?} or {lengths:?} are missing or too few")));
        }
        file.check_expansion(packed_bytes)?;
        Ok(Chunks { size, columns, per_plane, stride, planes, row_bytes: row_bytes as usize, packed })
    }

    /// The samples of the first `row_count` rows of chunk `index`, for each plane.
    fn unpack(&self, file: &PictureFile, chunks: &Chunks, index: usize, row_count: usize) -> Result<Planes, Error> {
        let mut planes = Vec::new();
        for plane in 0..chunks.planes {
            let mut rows = vec![0; row_count * chunks.row_bytes];
            self.compression.unpack(file, chunks.packed[plane * chunks.per_plane + index], chunks.size, &mut rows)?;
            for row in rows.chunks_exact_mut(chunks.row_bytes) {
                self.format.undo_prediction(row, chunks.stride);
            }
            planes.push(rows);
        }
        Ok(planes)
    }

    /// Converts as much of row `y` of a chunk as fits in `pixels`.
    fn convert_row(&self, chunks: &Chunks, planes: &Planes, y: usize, pixels: &mut [Rgba]) {
        let used_per_plane = self.color.used_samples() / chunks.planes;
        for (x, pixel) in pixels.iter_mut().take(chunks.size.width as usize).enumerate() {
            let mut samples = [0.0; MAX_USED_SAMPLES];
            for (plane, rows) in planes.iter().enumerate() {
                let row = &rows[y * chunks.row_bytes..];
                for sample in 0..used_per_plane {
                    samples[plane + sample] = self.format.value(row, x * chunks.stride + sample);
                }
            }
            *pixel = self.color.to_rgba(samples);
        }
    }
}

type Planes = Vec<Vec<u8>>;

fn decode(file: &PictureFile) -> Result<Vec<Rgba>, Error> {
    let directory = Directory::read(file)?;
    let layout = Layout::read(&directory)?;
    let chunks = layout.chunks(&directory)?;
    let width = layout.size.width as usize;
    let mut pixels = vec![Rgba::default(); layout.size.pixel_count() as usize];
    for (chunk_row, band) in pixels.chunks_mut(width * chunks.size.height as usize).enumerate() {
        for column in 0..chunks.columns {
            let planes = layout.unpack(file, &chunks, chunk_row * chunks.columns + column, band.len() / width)?;
            let left = column * chunks.size.width as usize;
            for (y, row) in band.chunks_exact_mut(width).enumerate() {
                layout.convert_row(&chunks, &planes, y, &mut row[left..]);
            }
        }
    }
    Ok(orientation(&directory)?.upright(pixels, layout.size))
}
