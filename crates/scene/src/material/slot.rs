//! The roles that a texture can have in a material, and tables with a row for each.

use std::ops::{Index, IndexMut};

/// What a texture map contributes to a material. The channels are glTF's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TextureSlot {
    /// Multiplies the base colour and its alpha.
    BaseColor,
    /// Green multiplies the roughness, and blue the metallic factor.
    MetallicRoughness,
    /// A tangent-space normal, with red along u and green against v.
    Normal,
    /// Red is the fraction of ambient light that arrives. It also serves as a light map.
    Occlusion,
    /// Multiplies the emissive colour.
    Emissive,
    /// Alpha multiplies the specular factor.
    Specular,
    /// Multiplies the specular colour.
    SpecularColor,
    /// Red multiplies the transmission.
    Transmission,
    /// Green multiplies the volume's thickness.
    Thickness,
    /// Red multiplies the clearcoat factor.
    Clearcoat,
    /// Green multiplies the clearcoat's roughness.
    ClearcoatRoughness,
    /// The clearcoat's own tangent-space normal.
    ClearcoatNormal,
    /// Multiplies the sheen's colour.
    SheenColor,
    /// Alpha multiplies the sheen's roughness.
    SheenRoughness,
    /// Red multiplies the iridescence.
    Iridescence,
    /// Green runs from the film's least thickness to its greatest.
    IridescenceThickness,
    /// Red and green are a direction in tangent space, and blue multiplies the anisotropy.
    Anisotropy,
    /// In the specular-glossiness workflow, colour multiplies the specular colour and alpha the glossiness.
    SpecularGlossiness,
}

impl TextureSlot {
    /// Every slot, in the order of declaration.
    pub const ALL: [Self; Self::COUNT] = [
        Self::BaseColor,
        Self::MetallicRoughness,
        Self::Normal,
        Self::Occlusion,
        Self::Emissive,
        Self::Specular,
        Self::SpecularColor,
        Self::Transmission,
        Self::Thickness,
        Self::Clearcoat,
        Self::ClearcoatRoughness,
        Self::ClearcoatNormal,
        Self::SheenColor,
        Self::SheenRoughness,
        Self::Iridescence,
        Self::IridescenceThickness,
        Self::Anisotropy,
        Self::SpecularGlossiness,
    ];

    /// The number of slots.
    pub const COUNT: usize = Self::SpecularGlossiness as usize + 1;

    /// The number of slots that [hold colour](Self::is_color).
    pub const COLOR_COUNT: usize = 5;

    /// Whether its red, green and blue are sRGB-encoded colour, as opposed to plain numbers.
    #[inline(always)]
    pub fn is_color(self) -> bool {
        matches!(
            self,
            Self::BaseColor | Self::Emissive | Self::SpecularColor | Self::SheenColor | Self::SpecularGlossiness
        )
    }

    /// Whether it holds directions in tangent space.
    pub fn is_in_tangent_space(self) -> bool {
        matches!(self, Self::Normal | Self::ClearcoatNormal | Self::Anisotropy)
    }
}

/// One `T` for each [`TextureSlot`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PerSlot<T>([T; TextureSlot::COUNT]);

impl<T> PerSlot<T> {
    /// Calls `value` for each slot, in the order of [`TextureSlot::ALL`].
    #[inline(always)]
    pub fn from_fn(value: impl FnMut(TextureSlot) -> T) -> Self {
        Self(TextureSlot::ALL.map(value))
    }

    /// Has `value` in every slot.
    #[inline(always)]
    pub const fn splat(value: T) -> Self
    where
        T: Copy,
    {
        Self([value; TextureSlot::COUNT])
    }

    /// Each slot with its value.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = (TextureSlot, &T)> + Clone {
        TextureSlot::ALL.into_iter().zip(&self.0)
    }

    /// The values, in the order of [`TextureSlot::ALL`].
    #[inline]
    pub fn values(&self) -> std::slice::Iter<'_, T> {
        self.0.iter()
    }

    /// The values for editing, in the order of [`TextureSlot::ALL`].
    #[inline]
    pub fn values_mut(&mut self) -> std::slice::IterMut<'_, T> {
        self.0.iter_mut()
    }
}

impl<T: Default> PerSlot<T> {
    /// Has `value` in [`TextureSlot::BaseColor`], and the default in every other slot.
    pub fn base_color(value: T) -> Self {
        let mut table = Self::default();
        table[TextureSlot::BaseColor] = value;
        table
    }
}

impl<T: Default> Default for PerSlot<T> {
    fn default() -> Self {
        Self::from_fn(|_| T::default())
    }
}

impl<T> Index<TextureSlot> for PerSlot<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, slot: TextureSlot) -> &T {
        &self.0[slot as usize]
    }
}

impl<T> IndexMut<TextureSlot> for PerSlot<T> {
    #[inline(always)]
    fn index_mut(&mut self, slot: TextureSlot) -> &mut T {
        &mut self.0[slot as usize]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_count_of_colour_slots_is_right() {
        assert_eq!(TextureSlot::ALL.into_iter().filter(|slot| slot.is_color()).count(), TextureSlot::COLOR_COUNT);
    }

    #[test]
    fn every_slot_indexes_its_own_row() {
        let table = PerSlot::from_fn(|slot| slot);
        for slot in TextureSlot::ALL {
            assert_eq!(table[slot], slot);
        }
    }
}
