//! OBJ's three lists of vertex attributes, and the indices by which corners refer to them.

use glam::{DVec3, Vec2, Vec3};

use super::polypaint::Polypaint;

/// The values of the `v`, `vt` and `vn` statements, of one chunk or of the whole file.
#[derive(Default)]
pub(super) struct Attributes {
    /// NaN for one that is not finite or cannot be read.
    pub positions: Vec<DVec3>,
    /// For the positions up to the last that has a colour; NaN for those that have none.
    pub colors: Vec<Vec3>,
    /// Colours that are not yet in `colors`.
    pub polypaint: Polypaint,
    /// With v already flipped to run down the image.
    pub uvs: Vec<Vec2>,
    pub normals: Vec<Vec3>,
    /// In order of index. Such a position is an error only if an element uses it.
    pub unreadable: Vec<UnreadablePosition>,
}

/// A `v` statement that does not have three numbers.
pub(super) struct UnreadablePosition {
    /// In [`Attributes::positions`].
    pub index: usize,
    /// Where the statement starts in the file.
    pub offset: usize,
}

/// The lengths of the three lists.
#[derive(Clone, Copy, Default)]
pub(super) struct Counts {
    pub positions: usize,
    pub uvs: usize,
    pub normals: usize,
}

impl Attributes {
    #[inline]
    pub fn counts(&self) -> Counts {
        Counts { positions: self.positions.len(), uvs: self.uvs.len(), normals: self.normals.len() }
    }

    /// Empty lists, with room for those of all of `parts`.
    pub fn with_room_for<'a>(parts: impl Iterator<Item = &'a Self> + Clone) -> Self {
        Self {
            positions: Vec::with_capacity(parts.clone().map(|part| part.positions.len()).sum()),
            uvs: Vec::with_capacity(parts.clone().map(|part| part.uvs.len()).sum()),
            normals: Vec::with_capacity(parts.map(|part| part.normals.len()).sum()),
            ..Self::default()
        }
    }

    /// Appends the attributes of the next chunk.
    pub fn append(&mut self, next: Self) {
        let base = self.positions.len();
        if !next.colors.is_empty() {
            self.colors.resize(base, Vec3::NAN);
            self.colors.extend(next.colors);
        }
        for UnreadablePosition { index, offset } in next.unreadable {
            self.unreadable.push(UnreadablePosition { index: base + index, offset });
        }
        self.polypaint.append(next.polypaint, base);
        self.positions.extend(next.positions);
        self.uvs.extend(next.uvs);
        self.normals.extend(next.normals);
    }

    /// Most programs write colours from 0 to 1, and overshoot a little; some write them from 0 to 255.
    pub fn normalize_colors(&mut self) {
        if self.colors.iter().any(|color| color.is_finite() && color.max_element() > 2.0) {
            for color in &mut self.colors {
                *color /= 255.0;
            }
        }
    }
}

/// A corner of an element: `v/vt/vn`.
#[derive(Clone, Copy)]
pub(super) struct Corner {
    pub position: Index,
    pub uv: Index,
    pub normal: Index,
}

/// An index into one of the lists, as far as a chunk can know it without knowing the chunks before it.
///
/// | bits | meaning |
/// | --- | --- |
/// | zero | No index was given |
/// | top bit clear | An absolute index, counted from 1 in the file |
/// | top bit set | An index from the chunk's first entry, plus a bias since it may lie before that |
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Index(u32);

impl Index {
    pub const NONE: Self = Self(0);
    const RELATIVE: u32 = 1 << 31;
    const BIAS: usize = 1 << 30;
    const OUT_OF_RANGE: Self = Self(Self::RELATIVE - 1);

    /// A positive index, counted from 1.
    #[inline(always)]
    pub fn absolute(from_one: u32) -> Self {
        Self(from_one.min(Self::OUT_OF_RANGE.0))
    }

    /// A negative index, which counts `back` from the end of the `count` entries that its chunk has so far.
    #[inline(always)]
    pub fn relative(back: u32, count: usize) -> Self {
        match back as usize {
            back @ 1..=Self::BIAS => Self(Self::RELATIVE | (count + Self::BIAS - back) as u32),
            _ => Self::OUT_OF_RANGE,
        }
    }

    /// The index from 0 in the file's list, if it is within the `total` entries. Earlier chunks hold `base` of them.
    #[inline]
    pub fn resolve(self, base: usize, total: usize) -> Option<usize> {
        let value = (self.0 & !Self::RELATIVE) as usize;
        // `NONE`, and an index before the start of the file, wrap round and so are out of range.
        let index =
            if self.0 & Self::RELATIVE == 0 { value.wrapping_sub(1) } else { (base + value).wrapping_sub(Self::BIAS) };
        (index < total).then_some(index)
    }
}
