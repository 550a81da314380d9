//! REND386's surface maps, which recolour an object as it is loaded by replacing its surface descriptors.

use std::collections::HashMap;

use super::descriptor::{self, MAPPED};
use super::words::{Words, blank_comments};
use crate::base::text;

/// The descriptors that replace others, by *slot*: the replaced descriptor without its [`MAPPED`] bit.
#[derive(Default)]
pub(super) struct SurfaceMap(HashMap<u16, u16>);

impl SurfaceMap {
    /// Parses a figure's map file, which has a descriptor on each line, slot 0 first.
    pub fn parse(bytes: &[u8]) -> Self {
        let text = blank_comments(bytes);
        let mut map = Self::default();
        for (slot, (_, line)) in (0..=u16::MAX).zip(text::lines(&text)) {
            if let Some(descriptor) = Words::new(line).next().and_then(descriptor::parse) {
                map.0.insert(slot, descriptor);
            }
        }
        map
    }

    /// The replacement for `descriptor`, or else itself. As in REND386, it need not be marked as mapped.
    pub fn apply(&self, descriptor: u16) -> u16 {
        self.0.get(&(descriptor & !MAPPED)).copied().unwrap_or(descriptor)
    }
}

/// The descriptors and the surface maps that a world has named.
#[derive(Default)]
pub(super) struct SurfaceLibrary {
    descriptors: HashMap<String, u16>,
    maps: HashMap<String, SurfaceMap>,
    /// The name of the map that `surface` statements fill; empty before the first.
    open_map: String,
    /// The name of the map for objects that name none.
    default_map: String,
}

impl SurfaceLibrary {
    /// The descriptor that `word` stands for: a name from a `surfacedef`, or a descriptor as a PLG writes one.
    pub fn descriptor(&self, word: &str) -> Option<u16> {
        self.descriptors.get(word).copied().or_else(|| descriptor::parse(word.as_bytes()))
    }

    /// The map called `name`, or else the default one.
    pub fn map(&self, name: &str) -> Option<&SurfaceMap> {
        self.maps.get(name).or(self.maps.get(&self.default_map))
    }

    /// `surfacedef name descriptor`
    pub fn define_descriptor(&mut self, mut words: Words) {
        let name = words.name();
        if let Some(descriptor) = self.descriptor(&words.name()) {
            self.descriptors.insert(name, descriptor);
        }
    }

    /// `surfacemap name`
    pub fn begin_map(&mut self, mut words: Words) {
        self.open_map = words.name();
        // A map without a name would be that of every object that names none.
        if !self.open_map.is_empty() {
            self.maps.insert(self.open_map.clone(), SurfaceMap::default());
        }
    }

    /// `surface slot descriptor`
    pub fn fill_slot(&mut self, mut words: Words) {
        let slot = descriptor::parse(words.name().as_bytes());
        let Some(descriptor) = self.descriptor(&words.name()) else { return };
        if let Some(slot) = slot
            && let Some(map) = self.maps.get_mut(&self.open_map)
        {
            map.0.insert(slot & !MAPPED, descriptor);
        }
    }

    /// `usemap name`
    pub fn set_default_map(&mut self, mut words: Words) {
        self.default_map = words.name();
    }
}
