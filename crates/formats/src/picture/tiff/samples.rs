//! The numbers in a TIFF's rows: their type, and the predictors that store them as differences.

use half::f16;

use super::directory::{ByteOrder, Directory, Tag};
use crate::base::error::Error;
use crate::picture::codec::packed_sample;

/// Values of `SampleFormat`.
const UNSIGNED: u32 = 1;
const FLOAT: u32 = 3;

#[derive(Clone, Copy)]
enum Predictor {
    None,
    /// Each sample is its difference from that of the pixel to its left.
    Horizontal,
    /// A row's bytes are grouped by significance, the highest first, and then stored as differences.
    FloatingPoint,
}

pub(super) struct SampleFormat {
    pub bits: usize,
    pub is_float: bool,
    order: ByteOrder,
    predictor: Predictor,
}

impl SampleFormat {
    /// `is_predictable` says whether the file's compression is one that a predictor goes with.
    pub fn read(directory: &Directory, is_predictable: bool) -> Result<Self, Error> {
        let bits = directory.optional(Tag::BitsPerSample)?.unwrap_or(1);
        if let Some(other) = directory.values(Tag::BitsPerSample)?.iter().find(|&other| other != u64::from(bits)) {
            return Err(directory.unread(Tag::BitsPerSample, other as u32));
        }
        let is_float = match (directory.optional(Tag::SampleFormat)?.unwrap_or(UNSIGNED), bits) {
            (UNSIGNED, 1 | 2 | 4 | 8 | 16 | 32) => false,
            (FLOAT, 16 | 32 | 64) => true,
            (UNSIGNED | FLOAT, _) => return Err(directory.unread(Tag::BitsPerSample, bits)),
            (format, _) => return Err(directory.unread(Tag::SampleFormat, format)),
        };
        let predictor = match directory.optional(Tag::Predictor)?.filter(|_| is_predictable) {
            None | Some(1) => Predictor::None,
            Some(2) if bits >= 8 => Predictor::Horizontal,
            Some(3) if is_float => Predictor::FloatingPoint,
            Some(predictor) => return Err(directory.unread(Tag::Predictor, predictor)),
        };
        Ok(Self { bits: bits as usize, is_float, order: directory.order, predictor })
    }

    /// Turns a `row` of pixels of `stride` samples from differences into values.
    pub fn undo_prediction(&self, row: &mut [u8], stride: usize) {
        let sample_bytes = self.bits / 8;
        match self.predictor {
            Predictor::None => {}
            Predictor::Horizontal => accumulate(row, stride, sample_bytes, self.order),
            Predictor::FloatingPoint => {
                accumulate(row, stride, 1, self.order);
                let grouped = row.to_vec();
                let count = row.len() / sample_bytes;
                for (index, sample) in row.chunks_exact_mut(sample_bytes).enumerate() {
                    let bytes = grouped[index..].iter().step_by(count);
                    self.order.write(bytes.fold(0, |bits, &byte| bits << 8 | u64::from(byte)), sample);
                }
            }
        }
    }

    /// The largest value of an integer sample.
    fn max_integer(&self) -> f32 {
        (u64::MAX >> (64 - self.bits)) as f32
    }

    /// The `index`th sample of `row`. An integer is scaled to 0..=1.
    pub fn value(&self, row: &[u8], index: usize) -> f32 {
        let length = self.bits / 8;
        let stored = match self.bits {
            ..=8 => packed_sample(row, index, self.bits).into(),
            _ => self.order.read(&row[index * length..][..length]),
        };
        match (self.is_float, self.bits) {
            (false, _) => stored as f32 / self.max_integer(),
            (true, 16) => f16::from_bits(stored as u16).to_f32(),
            (true, 32) => f32::from_bits(stored as u32),
            (true, _) => f64::from_bits(stored) as f32,
        }
    }
}

/// Adds to each number of `length` bytes the one that is `stride` numbers before it.
fn accumulate(row: &mut [u8], stride: usize, length: usize, order: ByteOrder) {
    let distance = stride * length;
    for start in (distance..row.len()).step_by(length) {
        let left = order.read(&row[start - distance..][..length]);
        let number = &mut row[start..][..length];
        order.write(order.read(number).wrapping_add(left), number);
    }
}
