//! A project's settings for its objects, their volumes, and the plates that they stand on.
//!
//! A volume is a piece of an object with settings of its own. In Bambu Studio it is a component, and in PrusaSlicer a
//! range of the object's triangles. Cura has none, and keeps an object's settings in the model part.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use super::Filament;
use crate::base::error::Error;
use crate::base::files::{Archive, Resolver};
use crate::base::text;
use crate::modern::three_mf::package::has_part;
use crate::modern::three_mf::property::Id;
use crate::modern::three_mf::tag::Tag;
use crate::modern::three_mf::xml::{self, Item};

/// Bambu Studio's file and PrusaSlicer's, which are alike.
const FILES: [&str; 2] = ["metadata/model_settings.config", "metadata/slic3r_pe_model.config"];

/// What a project says of an object or a volume.
#[derive(Clone, Default)]
pub(crate) struct Settings {
    pub name: Option<String>,
    /// `None` for that of the object which holds it.
    pub filament: Option<Filament>,
    pub role: Role,
}

/// What a mesh is for.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Role {
    #[default]
    Printed,
    /// It is cut out of the others as they are sliced.
    Negative,
    /// It marks where settings change, or where supports must or must not go.
    Modifier,
}

impl Role {
    fn parse(word: &[u8]) -> Self {
        match word {
            b"negative_part" | b"NegativeVolume" => Self::Negative,
            b"modifier_part" | b"support_blocker" | b"support_enforcer" => Self::Modifier,
            b"ParameterModifier" | b"SupportBlocker" | b"SupportEnforcer" => Self::Modifier,
            _ => Self::Printed,
        }
    }
}

impl Settings {
    /// Takes in one of Cura's settings, whose key may have a prefix.
    pub fn set_from_cura(&mut self, key: &str, value: &[u8]) {
        match key.strip_prefix("cura:").unwrap_or(key) {
            "anti_overhang_mesh" | "cutting_mesh" | "infill_mesh" | "support_mesh"
                if value.eq_ignore_ascii_case(b"true") =>
            {
                self.role = Role::Modifier;
            }
            "extruder_nr" => self.filament = text::integer::<u8>(value).map(|index| Filament::from(index) + 1),
            _ => {}
        }
    }

    fn set(&mut self, key: &[u8], metadata: &Tag) {
        match key {
            b"name" => self.name = metadata.text("value"),
            b"extruder" => self.filament = metadata.integer("value").filter(|&filament| filament > 0),
            b"volume_type" | b"part_type" => self.role = Role::parse(metadata.raw("value").unwrap_or_default()),
            b"modifier" if metadata.integer("value") == Some(1) && self.role == Role::Printed => {
                self.role = Role::Modifier;
            }
            _ => {}
        }
    }
}

#[derive(Default)]
pub(crate) struct ObjectSettings {
    pub own: Settings,
    /// The volumes that are components, each with the id of its object.
    components: Vec<(Id, Settings)>,
    /// The first place in `components` of each id.
    places: HashMap<Id, usize>,
    /// The volumes that are ranges of triangles, in rising order.
    ranges: Vec<(RangeInclusive<u32>, Settings)>,
}

impl ObjectSettings {
    /// The settings of the component at `place`, which refers to the object `id`. Volumes may share an object.
    pub fn of_component(&self, place: usize, id: Id) -> Option<&Settings> {
        let in_place = self.components.get(place).filter(|(own_id, _)| *own_id == id);
        let (_, settings) = in_place.or_else(|| self.components.get(*self.places.get(&id)?))?;
        Some(settings)
    }

    /// The settings of the volume that holds a triangle.
    pub fn of_triangle(&self, index: u32) -> Option<&Settings> {
        let (range, settings) = self.ranges.get(self.ranges.partition_point(|(range, _)| *range.end() < index))?;
        range.contains(&index).then_some(settings)
    }
}

/// One load of the printer's bed.
pub(crate) struct Plate {
    pub number: u32,
    pub instances: Vec<Instance>,
}

/// A build item, as a plate names it.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct Instance {
    pub object: Id,
    /// The number of items before it that have the same object.
    pub ordinal: u32,
}

#[derive(Default)]
pub(crate) struct Project {
    /// By their ids in the start part.
    pub objects: HashMap<Id, ObjectSettings>,
    pub plates: Vec<Plate>,
}

/// The element that a `metadata` tag describes.
#[derive(Clone, Copy)]
enum Subject {
    Nothing,
    Object(Id),
    Component(Id),
    Range(Id),
    Plate,
    Instance,
}

impl Project {
    /// Reads the settings in the package called `name`. They are empty unless a slicer wrote it.
    pub fn read(name: &str, archive: &Archive) -> Result<Self, Error> {
        let mut project = Self::default();
        let Some(path) = FILES.into_iter().find(|path| has_part(archive, path)) else { return Ok(project) };
        let mut subject = Subject::Nothing;
        xml::walk(&format!("{name}: {path}"), &archive.read(path)?, |item| {
            match (item, subject) {
                (Item::Start(tag, _), _) if tag.name == b"metadata" => project.describe(subject, tag)?,
                (Item::Start(tag, _), _) => subject = project.begin(subject, tag)?,
                (Item::End(b"part" | b"volume"), Subject::Component(id) | Subject::Range(id)) => {
                    subject = Subject::Object(id);
                }
                (Item::End(b"model_instance"), Subject::Instance) => subject = Subject::Plate,
                (Item::End(b"object" | b"plate"), _) => subject = Subject::Nothing,
                _ => {}
            }
            Some(())
        })?;
        for object in project.objects.values_mut() {
            object.ranges.sort_by_key(|(range, _)| *range.start());
        }
        Ok(project)
    }

    /// Takes in a tag other than `metadata`, and returns the subject from there on.
    fn begin(&mut self, subject: Subject, tag: &Tag) -> Option<Subject> {
        match (tag.name, subject) {
            (b"object", _) => {
                let id = tag.integer("id")?;
                self.objects.insert(id, ObjectSettings::default());
                Some(Subject::Object(id))
            }
            (b"part" | b"volume", Subject::Object(id) | Subject::Component(id) | Subject::Range(id)) => {
                let object = self.objects.get_mut(&id)?;
                let role = Role::parse(tag.raw("subtype").unwrap_or_default());
                let settings = Settings { role, ..Settings::default() };
                if let Some(first) = tag.integer("firstid") {
                    object.ranges.push((first..=tag.integer("lastid")?, settings));
                    return Some(Subject::Range(id));
                }
                let component = tag.integer("id")?;
                object.places.entry(component).or_insert(object.components.len());
                object.components.push((component, settings));
                Some(Subject::Component(id))
            }
            (b"plate", _) => {
                self.plates.push(Plate { number: self.plates.len() as u32 + 1, instances: Vec::new() });
                Some(Subject::Plate)
            }
            (b"model_instance", Subject::Plate | Subject::Instance) => {
                self.plates.last_mut()?.instances.push(Instance::default());
                Some(Subject::Instance)
            }
            _ => Some(subject),
        }
    }

    fn describe(&mut self, subject: Subject, metadata: &Tag) -> Option<()> {
        let key = metadata.raw("key").unwrap_or_default();
        let integer = metadata.integer("value");
        match (subject, key) {
            (Subject::Object(id), _) => self.objects.get_mut(&id)?.own.set(key, metadata),
            (Subject::Component(id), _) => self.objects.get_mut(&id)?.components.last_mut()?.1.set(key, metadata),
            (Subject::Range(id), _) => self.objects.get_mut(&id)?.ranges.last_mut()?.1.set(key, metadata),
            (Subject::Plate, b"plater_id") => self.plates.last_mut()?.number = integer?,
            (Subject::Instance, b"object_id") => self.plates.last_mut()?.instances.last_mut()?.object = integer?,
            (Subject::Instance, b"instance_id") => self.plates.last_mut()?.instances.last_mut()?.ordinal = integer?,
            _ => {}
        }
        Some(())
    }
}
