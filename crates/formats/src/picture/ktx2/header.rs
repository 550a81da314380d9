//! The KTX2 container: its header, its index of levels, its data format descriptor (DFD) and its keys and values.

use crate::base::cursor::Cursor;
use crate::base::error::Error;
use crate::picture::codec::Size;
use crate::picture::orientation::Orientation;

pub(super) const SIGNATURE: &[u8] = b"\xABKTX 20\xBB\r\n\x1A\n";

/// Offsets in a DFD.
const COLOR_MODEL_OFFSET: usize = 12;
const SAMPLES_OFFSET: usize = 28;
const SAMPLE_BYTES: usize = 16;

pub(super) struct Header<'a> {
    /// A `VkFormat`, which is zero for Basis Universal.
    pub vk_format: u32,
    pub size: Size,
    /// Whether it is one image, and not a volume, an array or a cube map.
    pub is_single_image: bool,
    /// The images of all levels, layers and faces.
    pub image_count: usize,
    pub supercompression: u32,
    /// What the supercompression shares among the images, unless it lies outside the file.
    pub global_data: Option<Cursor<'a>>,
    pub color_model: u8,
    /// The channel of each of the DFD's samples. What they mean depends on the colour model.
    pub channel_ids: Vec<u8>,
    /// The largest mipmap level, as it is stored.
    pub level: Cursor<'a>,
    /// The length of `level` without Zstandard's or zlib's supercompression.
    pub unpacked_level_bytes: usize,
    pub orientation: Orientation,
    /// For each of red, green, blue and alpha, its source: one of `rgba01`.
    pub swizzle: Option<[u8; 4]>,
}

impl<'a> Header<'a> {
    pub fn read(file: Cursor<'a>) -> Result<Self, Error> {
        let span = |offset: usize, length: usize| file.after(offset)?.part(length);
        let mut cursor = file.after(SIGNATURE.len())?;
        let [vk_format, _type_size, width, height, depth] = cursor.several(Cursor::u32)?;
        let [layer_count, face_count, level_count, supercompression] = cursor.several(Cursor::u32)?;
        let descriptor = span(cursor.u32()? as usize, cursor.u32()? as usize)?;
        let key_values = span(cursor.u32()? as usize, cursor.u32()? as usize)?;
        let [global_data_offset, global_data_bytes] = cursor.several(take_length)?;
        let [level_offset, level_bytes, unpacked_level_bytes] = cursor.several(take_length)?;

        let samples = descriptor.after(SAMPLES_OFFSET)?.rest().as_chunks::<SAMPLE_BYTES>().0;
        let directions = find_value(key_values, b"KTXorientation").unwrap_or_default();
        Ok(Self {
            vk_format,
            // A one-dimensional texture has a height of zero.
            size: Size { width, height: height.max(1) },
            is_single_image: depth == 0 && layer_count == 0 && face_count == 1,
            image_count: [level_count, layer_count, face_count]
                .iter()
                .fold(1, |product: usize, &count| product.saturating_mul(count.max(1) as usize)),
            supercompression,
            global_data: span(global_data_offset, global_data_bytes).ok(),
            color_model: descriptor.after(COLOR_MODEL_OFFSET)?.u8()?,
            channel_ids: samples.iter().map(|[_, _, _, channel_type, ..]| channel_type & 0xF).collect(),
            level: span(level_offset, level_bytes)?,
            unpacked_level_bytes,
            orientation: Orientation {
                is_transposed: false,
                starts_at_right: directions.first() == Some(&b'l'),
                starts_at_bottom: directions.get(1) == Some(&b'u'),
            },
            swizzle: find_value(key_values, b"KTXswizzle").and_then(<[u8]>::first_chunk).copied(),
        })
    }
}

/// Takes a 64-bit length or offset.
fn take_length(cursor: &mut Cursor) -> Result<usize, Error> {
    Ok(u64::from_le_bytes(cursor.array()?).try_into().unwrap_or(usize::MAX))
}

/// Each entry is a length, a key, a NUL and a value, padded to four bytes.
fn find_value<'a>(mut entries: Cursor<'a>, key: &[u8]) -> Option<&'a [u8]> {
    loop {
        let length = entries.u32().ok()? as usize;
        if let Some([0, value @ ..]) = entries.bytes(length).ok()?.strip_prefix(key) {
            return Some(value);
        }
        entries.bytes(length.next_multiple_of(4) - length).ok()?;
    }
}
