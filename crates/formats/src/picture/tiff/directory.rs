//! The first image file directory of a TIFF or BigTIFF: a table of tags, each with a list of values.

use crate::base::cursor::Cursor;
use crate::base::error::Error;
use crate::picture::codec::PictureFile;

const BIG_TIFF_VERSION: u64 = 43;

/// The tags that are read, under the specification's names.
#[derive(Clone, Copy, Debug)]
pub(super) enum Tag {
    ImageWidth = 256,
    ImageLength = 257,
    BitsPerSample = 258,
    Compression = 259,
    PhotometricInterpretation = 262,
    FillOrder = 266,
    StripOffsets = 273,
    Orientation = 274,
    SamplesPerPixel = 277,
    RowsPerStrip = 278,
    StripByteCounts = 279,
    PlanarConfiguration = 284,
    Predictor = 317,
    ColorMap = 320,
    TileWidth = 322,
    TileLength = 323,
    TileOffsets = 324,
    TileByteCounts = 325,
    ExtraSamples = 338,
    SampleFormat = 339,
    JpegTables = 347,
}

#[derive(Clone, Copy)]
pub(super) enum ByteOrder {
    LittleEndian,
    BigEndian,
}

impl ByteOrder {
    /// The unsigned number in up to eight `bytes`.
    pub fn read(self, bytes: &[u8]) -> u64 {
        let append = |number: u64, &byte: &u8| number << 8 | u64::from(byte);
        match self {
            Self::LittleEndian => bytes.iter().rfold(0, append),
            Self::BigEndian => bytes.iter().fold(0, append),
        }
    }

    /// Stores the low bytes of `number`.
    pub fn write(self, number: u64, bytes: &mut [u8]) {
        let length = bytes.len();
        bytes.copy_from_slice(&number.to_le_bytes()[..length]);
        if let Self::BigEndian = self {
            bytes.reverse();
        }
    }

    fn take(self, cursor: &mut Cursor, length: usize) -> Result<usize, Error> {
        Ok(self.read(cursor.bytes(length)?).try_into().unwrap_or(usize::MAX))
    }
}

/// The values of a tag.
#[derive(Clone, Copy)]
pub(super) struct Values<'a> {
    pub bytes: &'a [u8],
    value_bytes: usize,
    order: ByteOrder,
}

impl Values<'_> {
    pub fn iter(self) -> impl ExactSizeIterator<Item = u64> {
        self.bytes.chunks_exact(self.value_bytes).map(move |value| self.order.read(value))
    }
}

pub(super) struct Directory<'a> {
    pub file: &'a PictureFile<'a>,
    pub order: ByteOrder,
    /// The length of an offset or a count: four bytes, or eight in a BigTIFF.
    word_bytes: usize,
    entries: Cursor<'a>,
}

impl<'a> Directory<'a> {
    pub fn read(file: &'a PictureFile<'a>) -> Result<Self, Error> {
        let mut header = file.cursor();
        let order = if header.bytes(2)? == b"II" { ByteOrder::LittleEndian } else { ByteOrder::BigEndian };
        let is_big_tiff = order.read(header.bytes(2)?) == BIG_TIFF_VERSION;
        let word_bytes = if is_big_tiff { 8 } else { 4 };
        let offset = order.take(&mut file.cursor().after(word_bytes)?, word_bytes)?;

        let mut table = file.cursor().after(offset)?;
        let count = order.take(&mut table, if is_big_tiff { 8 } else { 2 })?;
        let entries = table.part(count.saturating_mul(4 + 2 * word_bytes))?;
        Ok(Self { file, order, word_bytes, entries })
    }

    /// The values of `tag`, which must be unsigned integers; none if it is absent.
    pub fn values(&self, tag: Tag) -> Result<Values<'a>, Error> {
        let order = self.order;
        let mut entries = self.entries;
        while !entries.rest().is_empty() {
            let id = order.take(&mut entries, 2)?;
            let field_type = order.take(&mut entries, 2)?;
            let count = order.take(&mut entries, self.word_bytes)?;
            let mut field = entries.part(self.word_bytes)?;
            if id != tag as usize {
                continue;
            }
            // BYTE or UNDEFINED, SHORT, LONG and LONG8.
            let value_bytes = match field_type {
                1 | 7 => 1,
                3 => 2,
                4 => 4,
                16 => 8,
                _ => return Err(field.fault(format_args!("{tag:?} is not an unsigned integer"))),
            };
            // Values that do not fit in the entry are at the offset that it holds instead.
            let length = count.saturating_mul(value_bytes);
            if length > self.word_bytes {
                field = self.file.cursor().after(order.take(&mut field, self.word_bytes)?)?;
            }
            return Ok(Values { bytes: field.bytes(length)?, value_bytes, order });
        }
        Ok(Values { bytes: &[], value_bytes: 1, order })
    }

    /// The first value of `tag`, if it is there. One that is too large saturates.
    pub fn optional(&self, tag: Tag) -> Result<Option<u32>, Error> {
        Ok(self.values(tag)?.iter().next().map(|value| value.try_into().unwrap_or(u32::MAX)))
    }

    pub fn required(&self, tag: Tag) -> Result<u32, Error> {
        self.optional(tag)?.ok_or_else(|| self.file.undecodable(format_args!("it has no {tag:?}")))
    }

    /// The error for a `value` of `tag` that is wrong, or is not read.
    pub fn unread(&self, tag: Tag, value: u32) -> Error {
        self.file.undecodable(format_args!("a TIFF whose {tag:?} is {value} is not read"))
    }
}
