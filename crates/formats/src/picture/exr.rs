//! Reading OpenEXR, through the `exr` crate: the display window of the first part that has colour, at full size.
//!
//! Blocks are decoded one by one, so that nothing but the result is held whole. Chromaticities are ignored.

use std::io;

use exr::block::UncompressedBlock;
use exr::block::chunk::CompressedBlock;
use exr::compression::Compression;
use exr::math::Vec2;
use exr::meta::attribute::SampleType;
use exr::meta::header::Header;
use glam::{I64Vec2, Vec4};
use half::f16;

use super::codec::{Decoder, PictureFile, Rgba, Size, UNBOUNDED};
use super::linear::FromLinear;
use crate::base::error::Error;

/// Whether the crate should refuse the small faults that other readers pass over.
const PEDANTIC: bool = false;
const FULL_SIZE_LEVEL: Vec2<usize> = Vec2(0, 0);

type Reader<'a> = exr::block::reader::Reader<io::Cursor<&'a [u8]>>;

pub(super) const DECODER: Decoder = Decoder {
    // The display window may be far larger than the data.
    max_pixels_per_byte: UNBOUNDED,
    size,
    decode: decode::<Rgba>,
};

pub(super) fn sniff(head: &[u8]) -> bool {
    head.starts_with(&[0x76, 0x2F, 0x31, 0x01])
}

/// The channels of one part that make a picture.
struct Layer {
    part: usize,
    /// The index of the channel for each of red, green, blue and alpha.
    channels: [Option<usize>; 4],
}

impl Layer {
    fn find(part: usize, header: &Header) -> Option<Self> {
        let names: Vec<String> = header.channels.list.iter().map(|channel| channel.name.to_string()).collect();
        let prefixes = names.iter().filter_map(|name| name.strip_suffix(['R', 'Y']));
        // Channels without a layer's name are the picture itself. Blender puts it in the layer called Combined.
        let prefix = prefixes
            .filter(|prefix| prefix.is_empty() || prefix.ends_with('.'))
            .min_by_key(|prefix| (!prefix.is_empty(), !prefix.ends_with("Combined.")));
        let named = |suffix| names.iter().position(|name| name.strip_suffix(suffix) == Some(prefix.unwrap_or("")));
        let channels = match (named('R'), named('Y')) {
            (Some(red), _) if names.len() > 1 => [Some(red), named('G'), named('B'), named('A')],
            (_, Some(grey)) => [Some(grey), Some(grey), Some(grey), named('A')],
            _ if names.len() == 1 => [Some(0), Some(0), Some(0), None],
            _ => return None,
        };
        Some(Self { part, channels })
    }

    /// The premultiplied pixels of `block`, row by row.
    fn pixels(&self, block: &UncompressedBlock, header: &Header) -> Vec<Vec4> {
        let mut pixels = vec![Vec4::W; block.index.pixel_size.area()];
        for line in block.lines(&header.channels) {
            let channel = line.location.channel;
            let y = line.location.position.y() - block.index.pixel_position.y();
            let row = &mut pixels[y * block.index.pixel_size.width()..];
            for component in (0..4).filter(|&component| self.channels[component] == Some(channel)) {
                let samples = to_floats(line.value, header.channels.list[channel].sample_type);
                for (pixel, sample) in row.iter_mut().zip(samples) {
                    pixel[component] = sample;
                }
            }
        }
        pixels
    }
}

fn to_floats(bytes: &[u8], sample_type: SampleType) -> Vec<f32> {
    match sample_type {
        SampleType::F16 => bytes.as_chunks().0.iter().map(|&sample| f16::from_ne_bytes(sample).to_f32()).collect(),
        SampleType::F32 => bytes.as_chunks().0.iter().map(|&sample| f32::from_ne_bytes(sample)).collect(),
        SampleType::U32 => bytes.as_chunks().0.iter().map(|&sample| u32::from_ne_bytes(sample) as f32).collect(),
    }
}

fn open<'a>(file: &PictureFile<'a>) -> Result<(Reader<'a>, Layer), Error> {
    let reader = exr::block::read(io::Cursor::new(file.bytes), PEDANTIC).map_err(|error| file.undecodable(error))?;
    let layer = reader.headers().iter().enumerate().find_map(|(part, header)| Layer::find(part, header));
    Ok((reader, layer.ok_or_else(|| file.undecodable("it has no channel of colour or luminance"))?))
}

fn to_size(sides: Vec2<usize>) -> Size {
    let side = |length| u32::try_from(length).unwrap_or(u32::MAX);
    Size { width: side(sides.width()), height: side(sides.height()) }
}

fn size(file: &PictureFile) -> Result<Size, Error> {
    let (reader, layer) = open(file)?;
    Ok(to_size(reader.headers()[layer.part].shared_attributes.display_window.size))
}

pub(super) fn decode<P: FromLinear>(file: &PictureFile) -> Result<Vec<P>, Error> {
    let (reader, layer) = open(file)?;
    let meta_data = reader.meta_data().clone();
    let header = &meta_data.headers[layer.part];
    // The data window has a size of its own, and any number of channels.
    let data_size = to_size(header.layer_size);
    file.check_size(data_size, UNBOUNDED)?;
    file.check_expansion(data_size.pixel_count().saturating_mul(header.channels.bytes_per_pixel as u64))?;
    let block_pixel_count = to_size(header.max_block_pixel_size()).pixel_count().min(data_size.pixel_count());
    file.check_expansion(block_pixel_count * size_of::<Vec4>() as u64)?;

    let chunks = reader
        .filter_chunks(PEDANTIC, |_, _, block| block.layer == layer.part && block.level == FULL_SIZE_LEVEL)
        .map_err(|error| file.undecodable(error))?;
    let mut pixels = vec![P::default(); header.shared_attributes.display_window.size.area()];
    for chunk in chunks {
        let chunk = chunk.map_err(|error| file.undecodable(error))?;
        if chunk.layer_index != layer.part {
            return Err(file.undecodable("its table of offsets leads to a block of another part"));
        }
        if matches!(header.compression, Compression::DWAA(_) | Compression::DWAB(_)) {
            check_dwa_counts(&chunk.compressed_block, header).map_err(|error| file.undecodable(error))?;
        }
        let block = UncompressedBlock::decompress_chunk(chunk, &meta_data, PEDANTIC)
            .map_err(|error| file.undecodable(error))?;
        place(&block, &layer, header, &mut pixels);
    }
    Ok(pixels)
}

/// A DWA block opens with counts of its parts, by which the crate allocates without a check.
fn check_dwa_counts(block: &CompressedBlock, header: &Header) -> exr::error::UnitResult {
    const COUNTS: usize = 10;
    /// The cosine transform works on whole squares of this side.
    const DCT_SIDE: usize = 8;

    let bytes = match block {
        CompressedBlock::ScanLine(block) => &block.compressed_pixels_le,
        CompressedBlock::Tile(block) => &block.compressed_pixels_le,
        _ => return Ok(()),
    };
    let size = header.get_absolute_block_pixel_coordinates(header.get_block_data_indices(block)?)?.size;
    let is_stored_raw = bytes.len() == size.area() * header.channels.bytes_per_pixel;
    // Run-length coding can at worst double its input, and no other part is larger than the samples.
    let padded_area = size.width().next_multiple_of(DCT_SIDE) * size.height().next_multiple_of(DCT_SIDE);
    let limit = (2 * padded_area * header.channels.bytes_per_pixel).max(bytes.len()) as u64;
    if is_stored_raw || bytes.as_chunks().0.iter().take(COUNTS).all(|&count| u64::from_le_bytes(count) <= limit) {
        return Ok(());
    }
    Err(exr::error::Error::Invalid("a DWA block claims more data than its pixels can have".into()))
}

/// Copies what lies in the display window of `block` to `window_pixels`.
fn place<P: FromLinear>(block: &UncompressedBlock, layer: &Layer, header: &Header, window_pixels: &mut [P]) {
    let position = |Vec2(x, y): Vec2<i32>| I64Vec2::new(x.into(), y.into());
    let extent = |Vec2(x, y): Vec2<usize>| I64Vec2::new(x as i64, y as i64);
    let window = header.shared_attributes.display_window;
    let window_size = extent(window.size);
    let data_corner = position(header.own_attributes.layer_position) - position(window.position);
    let corner = data_corner + extent(block.index.pixel_position);

    let pixels = layer.pixels(block, header);
    for (y, row) in (corner.y..).zip(pixels.chunks_exact(block.index.pixel_size.width())) {
        for (x, pixel) in (corner.x..).zip(row) {
            if (0..window_size.x).contains(&x) && (0..window_size.y).contains(&y) {
                window_pixels[(y * window_size.x + x) as usize] = P::from_linear(pixel.truncate(), pixel.w);
            }
        }
    }
}
