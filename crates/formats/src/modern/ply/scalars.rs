//! The values of a binary PLY file's numbers.

use super::header::{Encoding, Scalar};

/// The value of the number that `bytes` begin with.
#[inline]
pub(super) fn decode(bytes: &[u8], scalar: Scalar, encoding: Encoding) -> f64 {
    let mut value = 0.0;
    decode_column(std::iter::once((bytes, &mut value)), scalar, encoding);
    value
}

/// Sets each of some values to that of the number that its bytes begin with. The type is looked at once for them all.
#[inline]
pub(super) fn decode_column<'a>(
    fields: impl Iterator<Item = (&'a [u8], &'a mut f64)>,
    scalar: Scalar,
    encoding: Encoding,
) {
    match scalar {
        Scalar::Signed(1) => convert(fields, encoding, |bytes| i8::from_le_bytes(bytes).into()),
        Scalar::Signed(2) => convert(fields, encoding, |bytes| i16::from_le_bytes(bytes).into()),
        Scalar::Signed(4) => convert(fields, encoding, |bytes| i32::from_le_bytes(bytes).into()),
        Scalar::Signed(_) => convert(fields, encoding, |bytes| i64::from_le_bytes(bytes) as f64),
        Scalar::Unsigned(1) => convert(fields, encoding, |bytes| u8::from_le_bytes(bytes).into()),
        Scalar::Unsigned(2) => convert(fields, encoding, |bytes| u16::from_le_bytes(bytes).into()),
        Scalar::Unsigned(4) => convert(fields, encoding, |bytes| u32::from_le_bytes(bytes).into()),
        Scalar::Unsigned(_) => convert(fields, encoding, |bytes| u64::from_le_bytes(bytes) as f64),
        Scalar::Float(4) => convert(fields, encoding, |bytes| f32::from_le_bytes(bytes).into()),
        Scalar::Float(_) => convert(fields, encoding, f64::from_le_bytes),
    }
}

#[inline]
fn convert<'a, const SIZE: usize>(
    fields: impl Iterator<Item = (&'a [u8], &'a mut f64)>,
    encoding: Encoding,
    from_little_endian: impl Fn([u8; SIZE]) -> f64,
) {
    for (bytes, value) in fields {
        let mut number = *bytes.first_chunk().expect("a field is as long as its type");
        if encoding == Encoding::BigEndian {
            number.reverse();
        }
        *value = from_little_endian(number);
    }
}
