//! Working out which object, group, material and smoothing group each of an OBJ file's elements belongs to.
//!
//! This is the one step that must go through the chunks in order. It looks only at their changes of state, never at
//! single elements, so it is quick.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use super::chunk::{Chunk, Setting};

/// The file's elements, divided up but still in order.
#[derive(Default)]
pub(super) struct Outline<'a> {
    pub parts: Vec<Part<'a>>,
    /// The names of the materials in the order of first use; `None` for elements that come before any `usemtl`.
    pub materials: Vec<Option<&'a str>>,
    /// The argument of each `mtllib`.
    pub libraries: Vec<&'a str>,
    /// Whether any element of the file is in a smoothing group.
    pub has_smoothing_groups: bool,
}

/// Consecutive elements of one object and group, which become a mesh.
pub(super) struct Part<'a> {
    pub object: &'a str,
    pub group: &'a str,
    pub runs: Vec<Run<'a>>,
}

/// Consecutive elements of one chunk, with no change of state between them.
pub(super) struct Run<'a> {
    pub chunk: &'a Chunk,
    pub elements: Range<usize>,
    /// An index into [`Outline::materials`].
    pub material: u32,
    /// Zero for none.
    pub smoothing_group: u32,
}

impl<'a> Outline<'a> {
    /// With `only`, keeps just the elements of the object or group of that name.
    pub fn new(chunks: &'a [Chunk], only: Option<&'a str>) -> Self {
        let mut builder = Builder { only, ..Builder::default() };
        for chunk in chunks {
            let mut start = 0;
            for change in &chunk.changes {
                builder.add_run(chunk, start..change.elements_before);
                builder.apply(&change.setting);
                start = change.elements_before;
            }
            builder.add_run(chunk, start..chunk.elements.len());
        }
        builder.outline
    }

    /// The names of the objects and groups, each once.
    pub fn names(&self) -> Vec<String> {
        let mut seen = HashSet::new();
        let names = self.parts.iter().flat_map(|part| [part.object, part.group]);
        names.filter(|name| !name.is_empty() && seen.insert(*name)).map(str::to_owned).collect()
    }
}

impl Part<'_> {
    /// The group's name, or else the object's.
    pub fn name(&self) -> &str {
        if self.group.is_empty() { self.object } else { self.group }
    }
}

/// An outline as it grows, with the state that the statements so far have set.
#[derive(Default)]
struct Builder<'a> {
    outline: Outline<'a>,
    only: Option<&'a str>,
    /// The inverse of [`Outline::materials`].
    material_indices: HashMap<Option<&'a str>, u32>,
    object: &'a str,
    group: &'a str,
    material: Option<&'a str>,
    smoothing_group: u32,
}

impl<'a> Builder<'a> {
    fn apply(&mut self, setting: &'a Setting) {
        match setting {
            Setting::Object(name) => {
                self.object = name;
                self.group = "";
            }
            Setting::Group(name) => self.group = name,
            Setting::Material(name) => self.material = Some(name),
            Setting::Library(name) => self.outline.libraries.push(name),
            Setting::SmoothingGroup(group) => self.smoothing_group = *group,
        }
    }

    fn add_run(&mut self, chunk: &'a Chunk, elements: Range<usize>) {
        if elements.is_empty() {
            return;
        }
        let Self { object, group, smoothing_group, .. } = *self;
        // Before the choice of object, so that an object is shaded alike whether or not it is drawn alone.
        self.outline.has_smoothing_groups |= smoothing_group != 0;
        if self.only.is_some_and(|name| name != object && name != group) {
            return;
        }
        let material = *self.material_indices.entry(self.material).or_insert_with(|| {
            self.outline.materials.push(self.material);
            self.outline.materials.len() as u32 - 1
        });
        let run = Run { chunk, elements, material, smoothing_group };
        match self.outline.parts.last_mut() {
            Some(part) if part.object == object && part.group == group => part.runs.push(run),
            _ => self.outline.parts.push(Part { object, group, runs: vec![run] }),
        }
    }
}
