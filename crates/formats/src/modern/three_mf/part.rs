//! One model part of a 3MF package: its objects, their colours and textures, and what is to be built.
//!
//! Nesting is hardly tracked. A tag such as `vertex` belongs to the object that is open.

use std::collections::HashMap;

use glam::DVec3;

use super::lattice::Lattice;
use super::object::{Object, Reference};
use super::property::{Id, Properties};
use super::tag::Tag;
use super::xml::{self, Item, Scope};
use crate::base::error::{Error, quoted};
use crate::base::text;
use crate::base::warnings::Warnings;
use crate::model::z_up;

/// What is in the namespace of each of the 3MF Consortium's extensions, before the extension's name.
const EXTENSION_MARK: &str = "/3dmanufacturing/";

#[derive(Default)]
pub(super) struct Part {
    pub objects: HashMap<Id, Object>,
    pub properties: Properties,
    pub build_items: Vec<Reference>,
}

impl Part {
    pub fn parse(file: &str, bytes: &[u8], warnings: &mut Warnings) -> Result<Self, Error> {
        let mut parser =
            Parser { file, warnings, part: Self::default(), millimetres_per_unit: 1.0, open: None, setting: None };
        xml::walk(file, bytes, |item| parser.add(item))?;
        parser.close_object();
        Ok(parser.part)
    }
}

struct Parser<'a> {
    file: &'a str,
    warnings: &'a mut Warnings,
    part: Part,
    millimetres_per_unit: f64,
    /// The object that is being read.
    open: Option<(Id, Object)>,
    /// The key of the open object's setting whose value comes next.
    setting: Option<String>,
}

impl Parser<'_> {
    fn add(&mut self, item: Item) -> Option<()> {
        match item {
            Item::Start(tag, scope) => self.add_tag(tag, scope)?,
            Item::End(b"object") => self.close_object(),
            Item::End(_) => self.setting = None,
            Item::Text(value) => {
                if let (Some(key), Some((_, object))) = (&self.setting, &mut self.open) {
                    object.settings.set_from_cura(key, value);
                }
            }
            // A vendor's own elements add nothing to a picture, but those of the standard extensions may.
            Item::Foreign(namespace) => {
                if let Some((_, rest)) = namespace.split_once(EXTENSION_MARK) {
                    let name = quoted(rest.split('/').next().unwrap_or(rest));
                    self.warn(&format!("the extension {name} is ignored, so meshes may only stand in for the shapes"));
                }
            }
        }
        Some(())
    }

    /// `None` if the tag is malformed or out of place. Unknown tags are ignored.
    fn add_tag(&mut self, tag: &Tag, scope: &Scope) -> Option<()> {
        let unit = self.millimetres_per_unit;
        let object = self.open.as_mut().map(|(_, object)| object);
        match tag.name {
            b"vertex" => {
                let point = DVec3::new(tag.number("x")?, tag.number("y")?, tag.number("z")?);
                object?.points.push(z_up::point_in(point * unit));
            }
            b"triangle" => object?.add_triangle(tag)?,
            b"beam" => {
                let object = object?;
                object.lattice.as_mut()?.add_beam(tag, &object.points)?;
            }
            b"ball" => {
                let object = object?;
                object.lattice.as_mut()?.add_ball(tag, &object.points)?;
            }
            b"beamlattice" => {
                let object = object?;
                object.lattice = Some(Lattice::begin(tag, object.default_properties, unit)?);
                if tag.raw("clippingmode").is_some_and(|mode| mode != b"none") {
                    self.warn("a beam lattice is drawn whole, and not clipped to its mesh");
                }
            }
            b"component" => object?.components.push(Reference::parse(tag, unit)?),
            b"booleanshape" => {
                object?.components.push(Reference::parse(tag, unit)?);
                self.warn("boolean operations are ignored, so only the object that they start from is drawn");
            }
            b"displacementmesh" => self.warn("displacement is ignored, so the mesh is drawn without its relief"),
            b"metadata" | b"setting" => self.setting = tag.text("name").or(tag.text("key")),
            b"object" => {
                self.close_object();
                self.open = Some((tag.integer("id")?, Object::begin(tag)));
            }
            b"item" => self.part.build_items.push(Reference::parse(tag, unit)?),
            b"model" => self.begin_model(tag, scope),
            name if name.ends_with(b"displayproperties") => {
                self.warn("display properties, such as a metallic finish, are ignored");
            }
            _ => self.part.properties.add_tag(tag)?,
        }
        Some(())
    }

    fn begin_model(&mut self, tag: &Tag, scope: &Scope) {
        let unit = tag.raw("unit").unwrap_or(b"millimeter");
        match millimetres_in(unit) {
            Some(millimetres) => self.millimetres_per_unit = millimetres,
            None => self.warn(&format!("the unit {} is not known, and is taken as a millimetre", quoted(unit))),
        }
        for prefix in text::words(tag.raw("requiredextensions").unwrap_or_default()) {
            if let Some(namespace) = scope.unknown_namespace(prefix) {
                self.warn(&format!("the required extension {} is not supported", quoted(namespace)));
            }
        }
    }

    fn close_object(&mut self) {
        self.part.objects.extend(self.open.take());
    }

    fn warn(&mut self, cause: &str) {
        self.warnings.add(self.file, cause);
    }
}

fn millimetres_in(unit: &[u8]) -> Option<f64> {
    match unit.to_ascii_lowercase().as_slice() {
        b"micron" => Some(0.001),
        b"millimeter" => Some(1.0),
        b"centimeter" => Some(10.0),
        b"inch" => Some(25.4),
        b"foot" => Some(304.8),
        b"meter" => Some(1000.0),
        _ => None,
    }
}
