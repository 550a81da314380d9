//! Which object, group, material and smoothing group each element belongs to.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use super::chunk::{Change, Chunk};

/// The file's elements, divided up but still in order.
#[derive(Default)]
pub(super) struct Outline<'a> {
    pub parts: Vec<Part<'a>>,
    /// In the order of first use; `None` for elements that come before any `usemtl`.
    pub materials: Vec<Option<&'a str>>,
    pub libraries: Vec<&'a str>,
    /// Whether any element is in a smoothing group.
    pub has_smoothing_groups: bool,
}

/// Consecutive elements of one object and group, which become a mesh.
pub(super) struct Part<'a> {
    pub object: &'a str,
    pub group: &'a str,
    pub runs: Vec<Run<'a>>,
}

/// Consecutive elements of one chunk with no change between them.
pub(super) struct Run<'a> {
    pub chunk: &'a Chunk,
    pub elements: Range<usize>,
    /// An index into [`Outline::materials`].
    pub material: u32,
    pub smoothing_group: u32,
}

/// What the statements so far have set.
#[derive(Default)]
struct State<'a> {
    object: &'a str,
    group: &'a str,
    material: Option<&'a str>,
    smoothing_group: u32,
}

impl<'a> Outline<'a> {
    /// With `only`, keeps just the elements of the object or group of that name.
    pub fn new(chunks: &'a [Chunk], only: Option<&str>) -> Self {
        let (mut outline, mut state, mut material_indices) = (Self::default(), State::default(), HashMap::new());
        for chunk in chunks {
            let changes = chunk.changes.iter().map(|(at, change)| (*at, Some(change)));
            let mut start = 0;
            for (end, change) in changes.chain([(chunk.elements.len(), None)]) {
                if start < end {
                    outline.has_smoothing_groups |= state.smoothing_group != 0;
                }
                if start < end && only.is_none_or(|name| name == state.object || name == state.group) {
                    let material = *material_indices.entry(state.material).or_insert_with(|| {
                        outline.materials.push(state.material);
                        outline.materials.len() as u32 - 1
                    });
                    let smoothing_group = state.smoothing_group;
                    outline.add(&state, Run { chunk, elements: start..end, material, smoothing_group });
                }
                start = end;
                match change {
                    Some(Change::Object(name)) => (state.object, state.group) = (name, ""),
                    Some(Change::Group(name)) => state.group = name,
                    Some(Change::Material(name)) => state.material = Some(name),
                    Some(Change::Library(name)) => outline.libraries.push(name),
                    Some(Change::Smoothing(group)) => state.smoothing_group = *group,
                    None => {}
                }
            }
        }
        outline
    }

    fn add(&mut self, state: &State<'a>, run: Run<'a>) {
        let State { object, group, .. } = *state;
        match self.parts.last_mut() {
            Some(part) if (part.object, part.group) == (object, group) => part.runs.push(run),
            _ => self.parts.push(Part { object, group, runs: vec![run] }),
        }
    }

    /// The names of the objects and groups, each once.
    pub fn names(&self) -> Vec<String> {
        let mut seen = HashSet::from([""]);
        let names = self.parts.iter().flat_map(|part| [part.object, part.group]);
        names.filter(|name| seen.insert(name)).map(str::to_owned).collect()
    }
}

impl Part<'_> {
    pub fn name(&self) -> &str {
        if self.group.is_empty() { self.object } else { self.group }
    }
}
