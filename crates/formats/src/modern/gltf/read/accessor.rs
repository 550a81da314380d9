//! Reading the numbers that an accessor picks out of a buffer: interleaved, quantised or sparse.

use super::data::Data;
use crate::base::error::Error;
use crate::modern::gltf::constants::component_type;
use crate::modern::gltf::schema::Accessor;

/// What is charged for each number, since it is held about four times over before it is drawn.
pub(super) const BYTES_PER_NUMBER: usize = 4 * size_of::<f32>();

/// The elements of accessor `index` as `N` floats each. A `VEC3` may be read as four, with an alpha of 1.
pub(super) fn floats<const N: usize>(data: &Data, index: usize) -> Result<Vec<[f32; N]>, Error> {
    Reader::open(data, index, N)?.read(1.0, |value| value as f32)
}

/// The elements of a `SCALAR` accessor as vertex indices.
pub(super) fn indices(data: &Data, index: usize) -> Result<Vec<u32>, Error> {
    let elements: Vec<[u32; 1]> = Reader::open(data, index, 1)?.read(0, |value| value as u32)?;
    Ok(elements.into_flattened())
}

/// An accessor whose types have been checked.
struct Reader<'a> {
    data: &'a Data<'a>,
    index: usize,
    accessor: &'a Accessor,
    /// Components in an element.
    width: usize,
    component: Component,
}

/// Elements that are known to lie within their buffer view.
struct Elements<'a> {
    bytes: &'a [u8],
    stride: usize,
    count: usize,
}

impl<'a> Elements<'a> {
    /// The bytes from the start of each element on.
    fn iter(&self) -> impl Iterator<Item = &'a [u8]> {
        (0..self.count).map(|element| &self.bytes[element * self.stride..])
    }
}

impl<'a> Reader<'a> {
    fn open(data: &'a Data<'a>, index: usize, wanted_width: usize) -> Result<Self, Error> {
        let accessor = data.item(&data.document.accessors, index, "accessor")?;
        let width = match (accessor.kind.as_str(), wanted_width) {
            ("SCALAR", 1) | ("VEC2", 2) | ("VEC4", 4) | ("MAT4", 16) => wanted_width,
            ("VEC3", 3 | 4) => 3,
            _ => return Err(fault(data, index, "has the wrong type for its use")),
        };
        let component = Component::of(accessor).ok_or_else(|| fault(data, index, "has an unknown component type"))?;
        Ok(Self { data, index, accessor, width, component })
    }

    /// `padding` fills the components beyond the accessor's own.
    fn read<T: Copy, const N: usize>(&self, padding: T, convert: impl Fn(f64) -> T) -> Result<Vec<[T; N]>, Error> {
        let Self { accessor, width, component, .. } = *self;
        let element_size = width * component.size;
        let decode = |bytes: &[u8]| {
            std::array::from_fn(|at| {
                if at < width { convert(component.value(&bytes[at * component.size..])) } else { padding }
            })
        };

        // An accessor with no buffer view is all zeros.
        let stored = accessor.buffer_view.map(|_| self.locate(accessor, accessor.count, element_size)).transpose()?;
        self.data.charge(accessor.count.saturating_mul(N * BYTES_PER_NUMBER))?;
        let mut elements: Vec<[T; N]> = match stored {
            Some(stored) => stored.iter().map(decode).collect(),
            None => vec![decode(&[0; size_of::<[f32; 16]>()]); accessor.count],
        };

        if let Some(sparse) = &accessor.sparse {
            let index_type =
                Component::of(&sparse.indices).ok_or_else(|| self.fault("has sparse indices of an unknown type"))?;
            self.data.charge(sparse.count)?;
            let indices = self.locate(&sparse.indices, sparse.count, index_type.size)?;
            let values = self.locate(&sparse.values, sparse.count, element_size)?;
            for (index, value) in indices.iter().zip(values.iter()) {
                let Some(element) = elements.get_mut(index_type.value(index) as usize) else {
                    return Err(self.fault("has a sparse index beyond its count"));
                };
                *element = decode(value);
            }
        }
        Ok(elements)
    }

    /// Finds `count` elements of `size` bytes, at the buffer view and offset that `location` gives.
    fn locate(&self, location: &Accessor, count: usize, size: usize) -> Result<Elements<'a>, Error> {
        let view = self.data.view(location.buffer_view.ok_or_else(|| self.fault("names no buffer view"))?)?;
        let bytes = view.bytes.get(location.byte_offset..).unwrap_or_default();
        let stride = if view.stride == 0 { size } else { view.stride };
        if count > 0 && (count - 1).saturating_mul(stride).saturating_add(size) > bytes.len() {
            return Err(self.fault("reaches beyond its buffer view"));
        }
        Ok(Elements { bytes, stride, count })
    }

    fn fault(&self, cause: &str) -> Error {
        fault(self.data, self.index, cause)
    }
}

fn fault(data: &Data, index: usize, cause: &str) -> Error {
    data.fault(format_args!("accessor {index} {cause}"))
}

/// How one number is stored.
#[derive(Clone, Copy)]
struct Component {
    /// The accessor's `componentType`.
    code: u32,
    /// In bytes.
    size: usize,
    /// If the accessor is normalised, the integer that stands for 1.
    full_scale: Option<f64>,
}

impl Component {
    fn of(accessor: &Accessor) -> Option<Self> {
        let code = accessor.component_type;
        let (size, full_scale) = match code {
            component_type::BYTE => (1, Some(i8::MAX.into())),
            component_type::UNSIGNED_BYTE => (1, Some(u8::MAX.into())),
            component_type::SHORT => (2, Some(i16::MAX.into())),
            component_type::UNSIGNED_SHORT => (2, Some(u16::MAX.into())),
            component_type::UNSIGNED_INT | component_type::FLOAT => (4, None),
            _ => return None,
        };
        Some(Self { code, size, full_scale: full_scale.filter(|_| accessor.normalized) })
    }

    /// The number at the start of `bytes`.
    #[inline]
    fn value(self, bytes: &[u8]) -> f64 {
        let value: f64 = match self.code {
            component_type::BYTE => (bytes[0] as i8).into(),
            component_type::UNSIGNED_BYTE => bytes[0].into(),
            component_type::SHORT => i16::from_le_bytes([bytes[0], bytes[1]]).into(),
            component_type::UNSIGNED_SHORT => u16::from_le_bytes([bytes[0], bytes[1]]).into(),
            component_type::UNSIGNED_INT => u32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]).into(),
            _ => f32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]).into(),
        };
        // The lowest signed integer would otherwise be just below -1.
        self.full_scale.map_or(value, |full_scale| (value / full_scale).max(-1.0))
    }
}
