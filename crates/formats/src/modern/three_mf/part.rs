//! One XML part of a 3MF package: its objects, their colours and textures, and what is to be built.
//!
//! Nesting is not tracked. A tag such as `vertex` belongs to the resource that was last begun.

use std::collections::HashMap;

use glam::{DAffine3, DVec3, Vec2, Vec4};
use quick_xml::events::{BytesStart, Event};

use super::tag::Tag;
use crate::base::error::{Error, quoted};
use crate::base::text;

/// Names a resource within its part.
pub(super) type Id = u32;

#[derive(Default)]
pub(super) struct Part {
    pub objects: HashMap<Id, Object>,
    pub property_groups: HashMap<Id, PropertyGroup>,
    /// The path of each texture in the package.
    pub textures: HashMap<Id, String>,
    pub build_items: Vec<Reference>,
    /// The resource that was last begun.
    current: Id,
}

#[derive(Default)]
pub(super) struct Object {
    pub name: String,
    /// With z up.
    pub points: Vec<DVec3>,
    pub triangles: Vec<Triangle>,
    pub components: Vec<Reference>,
    /// The property group for triangles that name none.
    default_group: Option<Id>,
    /// The index in that group for triangles that give none.
    default_index: Option<u32>,
}

pub(super) struct Triangle {
    /// Indices into [`Object::points`], which are known to be in range.
    pub corners: [u32; 3],
    pub properties: Option<CornerProperties>,
}

/// A property group, and each corner's index in it. Neither has been checked.
#[derive(Clone, Copy)]
pub(super) struct CornerProperties {
    pub group: Id,
    pub indices: [u32; 3],
}

/// A build item or a component: an instance of an object.
#[derive(Clone)]
pub(super) struct Reference {
    /// The part that holds the object, if it is another.
    pub path: Option<String>,
    pub object: Id,
    /// In the scene's axes.
    pub transform: DAffine3,
}

/// A list of base materials, of colours, or of coordinates in one texture.
#[derive(Default)]
pub(super) struct PropertyGroup {
    pub texture: Option<Id>,
    pub properties: Vec<Property>,
}

/// What a corner takes from its property group.
#[derive(Clone, Copy)]
pub(super) struct Property {
    pub color: Vec4,
    pub uv: Vec2,
}

impl Default for Property {
    fn default() -> Self {
        Self { color: Vec4::ONE, uv: Vec2::ZERO }
    }
}

impl Part {
    pub fn parse(file: &str, bytes: &[u8]) -> Result<Self, Error> {
        let text = text::decode(bytes);
        let mut reader = quick_xml::Reader::from_reader(&*text);
        let mut part = Self::default();
        let cause = loop {
            match reader.read_event() {
                Ok(Event::Start(tag) | Event::Empty(tag)) => {
                    if part.add_tag(&tag).is_none() {
                        break format!("an attribute is missing or wrong in {}", quoted(&*tag));
                    }
                }
                Ok(Event::Eof) => return Ok(part),
                Ok(_) => {}
                Err(error) => break format!("the XML cannot be read: {error}"),
            }
        };
        let offset = text.len().min(reader.buffer_position() as usize);
        Err(Error::new(file, cause).at_line(text::line_number(&text, offset)))
    }

    /// `None` if the tag is malformed or out of place. Unknown tags are ignored.
    fn add_tag(&mut self, start: &BytesStart) -> Option<()> {
        let tag = &Tag::parse(start)?;
        match start.local_name().as_ref() {
            b"object" => {
                self.current = tag.integer("id")?;
                self.objects.insert(self.current, Object::begin(tag));
            }
            b"vertex" => {
                let point = DVec3::new(tag.number("x")?, tag.number("y")?, tag.number("z")?);
                self.objects.get_mut(&self.current)?.points.push(point);
            }
            b"triangle" => self.objects.get_mut(&self.current)?.add_triangle(tag)?,
            b"component" => self.objects.get_mut(&self.current)?.components.push(Reference::parse(tag)?),
            b"item" => self.build_items.push(Reference::parse(tag)?),
            b"basematerials" | b"colorgroup" | b"texture2dgroup" => {
                self.current = tag.integer("id")?;
                let group = PropertyGroup { texture: tag.integer("texid"), properties: Vec::new() };
                self.property_groups.insert(self.current, group);
            }
            b"base" | b"color" => {
                let color = tag.color("displaycolor").or(tag.color("color"))?;
                let group = self.property_groups.entry(self.current).or_default();
                group.properties.push(Property { color, ..Property::default() });
            }
            b"tex2coord" => {
                // 3MF's v runs up the image, and the scene's down.
                let uv = Vec2::new(tag.number("u")? as f32, 1.0 - tag.number("v")? as f32);
                self.property_groups.get_mut(&self.current)?.properties.push(Property { uv, ..Property::default() });
            }
            b"texture2d" => {
                self.textures.insert(tag.integer("id")?, tag.text("path")?);
            }
            _ => {}
        }
        Some(())
    }
}

impl Object {
    fn begin(tag: &Tag) -> Self {
        let default_group = tag.integer("pid");
        Self {
            name: tag.text("name").unwrap_or_default(),
            default_group,
            default_index: default_group.map(|_| tag.integer("pindex").unwrap_or(0)),
            ..Self::default()
        }
    }

    fn add_triangle(&mut self, tag: &Tag) -> Option<()> {
        let corners = [tag.integer("v1")?, tag.integer("v2")?, tag.integer("v3")?];
        if corners.iter().any(|&corner| corner as usize >= self.points.len()) {
            return None;
        }
        self.triangles.push(Triangle { corners, properties: self.corner_properties(tag) });
        Some(())
    }

    fn corner_properties(&self, triangle: &Tag) -> Option<CornerProperties> {
        let group = triangle.integer("pid").or(self.default_group)?;
        let first = triangle.integer("p1").or(self.default_index)?;
        let indices = [first, triangle.integer("p2").unwrap_or(first), triangle.integer("p3").unwrap_or(first)];
        Some(CornerProperties { group, indices })
    }
}

impl Reference {
    fn parse(tag: &Tag) -> Option<Self> {
        Some(Self { path: tag.text("path"), object: tag.integer("objectid")?, transform: tag.transform()? })
    }
}
