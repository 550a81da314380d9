//! Following build items through their components, to a list of the instances of objects.
//!
//! A model part is parsed when something first refers to it, so the plates that are not shown cost little.

use std::collections::{HashMap, HashSet};

use glam::DAffine3;

use super::mesh::NEGATIVE_VOLUME;
use super::object::Reference;
use super::part::Part;
use super::property::Id;
use super::slicer::Filament;
use super::slicer::settings::{Instance, ObjectSettings, Project, Role, Settings};
use crate::base::error::Error;
use crate::base::files::{Archive, Resolver, normalized};
use crate::base::warnings::Warnings;
use crate::model::source::Source;

/// About the memory that a node takes, from reading to drawing. Components can double the nodes at every level.
const NODE_BYTES: u64 = 2048;
/// Each instance of an object has a copy of its name, so long ones are cut.
const MAX_NAME_CHARS: usize = 256;
/// The index of the start part in [`Build::parts`].
const START_PART: usize = 0;

/// An instance of an object. Its parent comes before it.
pub(super) struct Placement {
    pub name: String,
    pub parent: Option<usize>,
    pub transform: DAffine3,
    /// An index into [`Build::parts`].
    pub part: usize,
    pub object: Id,
    pub filament: Filament,
    /// Whether its mesh is wanted. If not, it may still carry descendants that are.
    pub is_drawn: bool,
}

/// A plate that has something on it.
pub(super) struct LoadedPlate {
    pub name: String,
    /// Indices of build items.
    pub items: Vec<usize>,
}

/// A reference that is waiting to be placed.
struct Pending<'a> {
    reference: Reference,
    /// The part in which the reference stands.
    part: usize,
    /// What the project says of it as a volume of its parent.
    volume: Option<&'a Settings>,
    parent: Option<usize>,
    depth: usize,
}

/// The model parts of a package that have been read so far.
pub(super) struct Build<'a> {
    pub parts: Vec<Part>,
    source: &'a Source<'a>,
    archive: &'a Archive<'a>,
    project: &'a Project,
    /// The path of each of `parts`.
    paths: Vec<String>,
    /// The placements that have been made, in all calls.
    placed: u64,
}

impl<'a> Build<'a> {
    /// Reads the start part, which is at `path`.
    pub fn open(
        source: &'a Source<'a>,
        archive: &'a Archive<'a>,
        project: &'a Project,
        path: &str,
        warnings: &mut Warnings,
    ) -> Result<Self, Error> {
        let mut build = Self { parts: Vec::new(), source, archive, project, paths: Vec::new(), placed: 0 };
        build.load_part(path, warnings)?;
        Ok(build)
    }

    pub fn item_count(&self) -> usize {
        self.parts[START_PART].build_items.len()
    }

    /// The name of a build item's object, as far as the start part and the project give it.
    pub fn item_name(&self, item: usize) -> String {
        let start = &self.parts[START_PART];
        let reference = &start.build_items[item];
        let in_project = self.project.objects.get(&reference.object).map(|settings| &settings.own);
        let in_part = start.objects.get(&reference.object).filter(|_| reference.path.is_none());
        first_name([in_project, in_part.map(|object| &object.settings)])
    }

    /// What the project says of an object.
    pub fn settings(&self, part: usize, object: Id) -> Option<&'a ObjectSettings> {
        self.project.objects.get(&object).filter(|_| part == START_PART)
    }

    pub fn plates(&self) -> Vec<LoadedPlate> {
        let mut items_by_instance = HashMap::new();
        let mut counts: HashMap<Id, u32> = HashMap::new();
        for (index, item) in self.parts[START_PART].build_items.iter().enumerate() {
            let count = counts.entry(item.object).or_default();
            items_by_instance.insert(Instance { object: item.object, ordinal: *count }, index);
            *count += 1;
        }
        let mut plates = Vec::new();
        for plate in &self.project.plates {
            let mut items: Vec<_> = plate.instances.iter().filter_map(|on| items_by_instance.remove(on)).collect();
            items.sort_unstable();
            if !items.is_empty() {
                plates.push(LoadedPlate { name: plate_name(plate.number), items });
            }
        }
        plates
    }

    /// Places `items` and all their components, but for those that are not printed.
    pub fn place(&mut self, items: &[usize], warnings: &mut Warnings) -> Result<Vec<Placement>, Error> {
        let Source { name: file, options, .. } = *self.source;
        let mut placements: Vec<Placement> = Vec::new();
        let mut has_negative_volume = false;
        // A depth-first walk. References are pushed in reverse, so that they are placed in the file's order.
        let mut stack = Vec::new();
        for &item in items.iter().rev() {
            let reference = self.parts[START_PART].build_items[item].clone();
            stack.push(Pending { reference, part: START_PART, volume: None, parent: None, depth: 1 });
        }
        while let Some(Pending { reference, part, volume, parent, depth }) = stack.pop() {
            self.placed += 1;
            options.limits.check_nesting(file, depth)?;
            options.limits.check_repeats(file, (self.placed + stack.len() as u64) * NODE_BYTES)?;

            let part = reference.path.map_or(Ok(part), |path| self.load_part(&path, warnings))?;
            let id = reference.object;
            let Some(object) = self.parts[part].objects.get(&id) else {
                return Err(Error::new(file, format_args!("{} has no object {id}", self.paths[part])));
            };
            let settings = self.settings(part, id);
            // An object that is a mesh is its own only volume.
            let own_volume = settings.filter(|_| object.has_geometry()).and_then(|own| own.of_component(0, id));
            let by_precedence = [volume, settings.map(|settings| &settings.own), Some(&object.settings)];
            let all_settings = || own_volume.into_iter().chain(by_precedence.into_iter().flatten());
            if let Some(unprinted) = all_settings().find(|settings| settings.role != Role::Printed) {
                has_negative_volume |= unprinted.role == Role::Negative;
                continue;
            }
            let inherited = parent.map_or(1, |parent| placements[parent].filament);
            let filament = all_settings().find_map(|settings| settings.filament).unwrap_or(inherited);

            for (place, component) in object.components.iter().enumerate().rev() {
                stack.push(Pending {
                    reference: component.clone(),
                    part,
                    volume: settings.and_then(|settings| settings.of_component(place, component.object)),
                    parent: Some(placements.len()),
                    depth: depth + 1,
                });
            }
            let name = first_name(by_precedence);
            let transform = reference.transform;
            placements.push(Placement { name, parent, transform, part, object: id, filament, is_drawn: true });
        }
        if has_negative_volume {
            warnings.add(file, NEGATIVE_VOLUME);
        }
        Ok(placements)
    }

    /// The index in `parts` of the part at `path`, which is parsed if it is new.
    fn load_part(&mut self, path: &str, warnings: &mut Warnings) -> Result<usize, Error> {
        let path = normalized(path);
        if let Some(index) = self.paths.iter().position(|known| *known == path) {
            return Ok(index);
        }
        let file = format!("{}: {path}", self.source.name);
        self.parts.push(Part::parse(&file, &self.archive.read(&path)?, warnings)?);
        self.paths.push(path);
        Ok(self.parts.len() - 1)
    }
}

/// The name by which a caller chooses a plate.
pub(super) fn plate_name(number: u32) -> String {
    format!("plate {number}")
}

/// The names that are not empty, once each and in order.
pub(super) fn distinct_names(names: impl Iterator<Item = String>) -> Vec<String> {
    let mut seen = HashSet::new();
    names.filter(|name| !name.is_empty() && seen.insert(name.clone())).collect()
}

fn first_name<const N: usize>(by_precedence: [Option<&Settings>; N]) -> String {
    let name = by_precedence.into_iter().flatten().find_map(|settings| settings.name.as_deref());
    name.unwrap_or_default().chars().take(MAX_NAME_CHARS).collect()
}
