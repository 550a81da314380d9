//! A document's buffers, and the numbers that its accessors pick out of them.

use std::borrow::Cow;
use std::cell::{Cell, OnceCell};
use std::fmt::Display;

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;

use super::schema::{Accessor, Document};
use crate::base::error::Error;
use crate::model::source::Source;

pub(super) struct Data<'a> {
    pub source: &'a Source<'a>,
    pub document: &'a Document,
    /// A GLB's own buffer.
    binary: Option<&'a [u8]>,
    buffers: Vec<OnceCell<Cow<'a, [u8]>>>,
    /// The bytes that have been made, less a generous multiple of those that were read to make them from.
    excess: Cell<i64>,
}

impl<'a> Data<'a> {
    pub fn new(source: &'a Source<'a>, document: &'a Document, binary: Option<&'a [u8]>) -> Self {
        Self { source, document, binary, buffers: vec![OnceCell::new(); document.buffers.len()], excess: Cell::new(0) }
    }

    pub fn fault(&self, cause: impl Display) -> Error {
        Error::new(self.source.name, cause)
    }

    pub fn item<'b, T>(&self, list: &'b [T], index: usize, what: &str) -> Result<&'b T, Error> {
        list.get(index).ok_or_else(|| {
            self.fault(format_args!("there is no {what} {index}: there are {}, counted from 0", list.len()))
        })
    }

    /// Counts memory that is about to be taken. A small file can use one accessor any number of times.
    pub fn spend(&self, bytes: usize) -> Result<(), Error> {
        self.excess.set(self.excess.get().saturating_add(bytes.try_into().unwrap_or(i64::MAX)));
        self.source.options.limits.check_repeats(self.source.name, self.excess.get().max(0) as u64)
    }

    /// What a URI holds or names.
    pub fn fetch(&self, uri: &str) -> Result<Vec<u8>, Error> {
        if let Some((_, text)) = uri.strip_prefix("data:").and_then(|rest| rest.split_once(";base64,")) {
            return STANDARD_NO_PAD
                .decode(text.trim_end_matches('='))
                .map_err(|error| self.fault(format_args!("a data URI cannot be decoded: {error}")));
        }
        let mut parts = uri.split('%');
        let mut name = parts.next().unwrap_or_default().as_bytes().to_vec();
        for part in parts {
            let escaped = part.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok());
            name.push(escaped.unwrap_or(b'%'));
            name.extend(&part.as_bytes()[if escaped.is_some() { 2 } else { 0 }..]);
        }
        self.source.files.read(&crate::base::text::name(&name))
    }

    /// A buffer view's bytes, and its stride or 0.
    pub fn view(&self, index: usize) -> Result<(&[u8], usize), Error> {
        let view = self.item(&self.document.buffer_views, index, "buffer view")?;
        let (buffer, slot) = (self.item(&self.document.buffers, view.buffer, "buffer")?, &self.buffers[view.buffer]);
        let bytes = match slot.get() {
            Some(bytes) => bytes,
            None => {
                let bytes = match &buffer.uri {
                    Some(uri) => {
                        Cow::Owned(self.fetch(uri).map_err(|error| self.fault(format_args!("buffer {error}")))?)
                    }
                    None => Cow::Borrowed(self.binary.ok_or_else(|| self.fault("a buffer has no data"))?),
                };
                // Many buffers may name one file, so only the first earns its multiple.
                match self.buffers.iter().any(|buffer| buffer.get().is_some()) {
                    false => self.excess.set(self.excess.get() - 32 * bytes.len() as i64),
                    true => self.spend(bytes.len())?,
                }
                slot.get_or_init(|| bytes)
            }
        };
        let part = bytes.get(view.byte_offset..).and_then(|rest| rest.get(..view.byte_length));
        Ok((
            part.ok_or_else(|| self.fault(format_args!("buffer view {index} reaches beyond its buffer")))?,
            view.byte_stride,
        ))
    }

    /// An accessor's items as `N` floats each. Those that it lacks are 1, as an alpha is.
    pub fn floats<const N: usize>(&self, index: usize) -> Result<Vec<[f32; N]>, Error> {
        self.read(index, 1.0, |value| value as f32)
    }

    pub fn indices(&self, index: usize) -> Result<Vec<u32>, Error> {
        Ok(self.read::<_, 1>(index, 0, |value| value as u32)?.into_flattened())
    }

    fn read<T: Copy, const N: usize>(
        &self,
        index: usize,
        spare: T,
        convert: impl Fn(f64) -> T,
    ) -> Result<Vec<[T; N]>, Error> {
        let accessor = self.item(&self.document.accessors, index, "accessor")?;
        let fault = |cause: &str| self.fault(format_args!("accessor {index} {cause}"));
        let kinds = [("SCALAR", 1), ("VEC2", 2), ("VEC3", 3), ("VEC4", 4), ("MAT4", 16)];
        let (_, width) = kinds
            .into_iter()
            .find(|&(kind, width)| kind == accessor.kind && (width == N || (width, N) == (3, 4)))
            .ok_or_else(|| fault("has the wrong type for its use"))?;
        let component = Component::of(accessor).ok_or_else(|| fault("has an unknown component type"))?;
        let item = |bytes: &[u8]| {
            std::array::from_fn(|at| {
                if at < width { convert(component.value(&bytes[at * component.size..])) } else { spare }
            })
        };
        let items = |place: &Accessor, count: usize, size: usize| {
            let (bytes, stride) = self.view(place.buffer_view.ok_or_else(|| fault("names no buffer view"))?)?;
            let (bytes, stride) =
                (bytes.get(place.byte_offset..).unwrap_or_default(), if stride == 0 { size } else { stride });
            let fits = count == 0
                || (count - 1)
                    .checked_mul(stride)
                    .and_then(|last| last.checked_add(size))
                    .is_some_and(|end| end <= bytes.len());
            fits.then(|| (0..count).map(move |at| &bytes[at * stride..]))
                .ok_or_else(|| fault("reaches beyond its buffer view"))
        };

        let stored =
            accessor.buffer_view.map(|_| items(accessor, accessor.count, width * component.size)).transpose()?;
        // Each number is held about four times over before it is drawn.
        self.spend(accessor.count.saturating_mul(16 * N))?;
        let mut values: Vec<_> =
            stored.map_or_else(|| vec![item(&[0; 64]); accessor.count], |stored| stored.map(item).collect());
        if let Some(sparse) = &accessor.sparse {
            let place = Component::of(&sparse.indices).ok_or_else(|| fault("has sparse indices of an unknown type"))?;
            self.spend(sparse.count)?;
            for (at, value) in items(&sparse.indices, sparse.count, place.size)?.zip(items(
                &sparse.values,
                sparse.count,
                width * component.size,
            )?) {
                *values
                    .get_mut(place.value(at) as usize)
                    .ok_or_else(|| fault("has a sparse index beyond its count"))? = item(value);
            }
        }
        Ok(values)
    }
}

struct Component {
    code: u32,
    size: usize,
    /// What stands for 1, if it is normalised.
    full: Option<f64>,
}

impl Component {
    fn of(accessor: &Accessor) -> Option<Self> {
        let known = [
            (5120, 1, 127.0),
            (5121, 1, 255.0),
            (5122, 2, 32_767.0),
            (5123, 2, 65_535.0),
            (5125, 4, 1.0),
            (5126, 4, 1.0),
        ];
        let (code, size, full) = known.into_iter().find(|row| row.0 == accessor.component_type)?;
        Some(Self { code, size, full: (accessor.normalized && size < 4).then_some(full) })
    }

    #[inline]
    fn value(&self, bytes: &[u8]) -> f64 {
        let value = match self.code {
            5120 => (bytes[0] as i8).into(),
            5121 => bytes[0].into(),
            5122 => i16::from_le_bytes([bytes[0], bytes[1]]).into(),
            5123 => u16::from_le_bytes([bytes[0], bytes[1]]).into(),
            5125 => u32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]).into(),
            _ => f32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]).into(),
        };
        self.full.map_or(value, |full| f64::max(value / full, -1.0))
    }
}
