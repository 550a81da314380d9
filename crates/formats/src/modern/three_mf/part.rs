//! One XML part of a 3MF package: its objects, their colours and textures, and what is to be built.

use std::collections::HashMap;

use glam::{DAffine3, DMat3, DVec3, Vec2, Vec4};
use quick_xml::events::{BytesStart, Event};
use rastrum_scene::from_rgba;

use crate::base::error::Error;
use crate::base::error::quoted;
use crate::base::text;

#[derive(Default)]
pub(super) struct Part {
    pub objects: HashMap<usize, Object>,
    pub groups: HashMap<usize, Group>,
    /// The path of each texture.
    pub textures: HashMap<usize, String>,
    pub build: Vec<Reference>,
}

#[derive(Default)]
pub(super) struct Object {
    pub name: String,
    /// With z up.
    pub points: Vec<DVec3>,
    pub triangles: Vec<Triangle>,
    pub components: Vec<Reference>,
    /// The group and the entry for triangles that name none.
    pub paint: Option<(usize, usize)>,
}

pub(super) struct Triangle {
    pub corners: [u32; 3],
    /// A group, and each corner's entry in it.
    pub paint: Option<(u32, [u32; 3])>,
}

#[derive(Clone)]
pub(super) struct Reference {
    /// The part that holds the object, if it is another.
    pub path: Option<String>,
    pub object: usize,
    pub transform: DAffine3,
}

/// Base materials, colours, or places in one texture.
#[derive(Default)]
pub(super) struct Group {
    pub texture: Option<usize>,
    pub entries: Vec<(Vec4, Vec2)>,
}

struct Tag<'a>(Vec<quick_xml::events::attributes::Attribute<'a>>);

impl Tag<'_> {
    fn get(&self, name: &str) -> Option<&[u8]> {
        self.0
            .iter()
            .find(|attribute| attribute.key.local_name().as_ref() == name.as_bytes())
            .map(|attribute| attribute.value.trim_ascii())
    }

    fn text(&self, name: &str) -> Option<String> {
        let raw = text::name(self.get(name)?);
        Some(quick_xml::escape::unescape(&raw).map_or_else(|_| raw.clone(), String::from))
    }

    fn index(&self, name: &str) -> Option<u32> {
        text::integer(self.get(name)?)
    }

    fn id(&self, name: &str) -> Option<usize> {
        Some(self.index(name)? as usize)
    }

    fn number(&self, name: &str) -> Option<f64> {
        text::number(self.get(name)?)
    }

    fn color(&self, name: &str) -> Option<Vec4> {
        let digits = str::from_utf8(self.get(name)?.strip_prefix(b"#")?).ok()?;
        let value = u32::from_str_radix(digits, 16).ok()?;
        Some(from_rgba(if digits.len() == 8 { value } else { value << 8 | 0xFF }.to_be_bytes()))
    }

    fn reference(&self) -> Option<Reference> {
        let mut transform = DAffine3::IDENTITY;
        if let Some(numbers) = self.get("transform") {
            let numbers: Vec<_> = text::words(numbers).map(text::number).collect::<Option<_>>()?;
            let turn = DAffine3::from_mat3(DMat3::from_cols(DVec3::X, DVec3::NEG_Z, DVec3::Y));
            transform = turn * DAffine3::from_cols_array(&numbers.try_into().ok()?) * turn.inverse();
        }
        Some(Reference { path: self.text("path"), object: self.id("objectid")?, transform })
    }
}

impl Part {
    pub fn parse(file: &str, bytes: &[u8]) -> Result<Self, Error> {
        let (text, mut part, mut open) = (text::decode(bytes), Self::default(), 0);
        let mut reader = quick_xml::Reader::from_reader(&*text);
        loop {
            let event = reader.read_event();
            let fault = |cause: String| {
                Error::new(file, cause)
                    .at_line(text::line_number(&text, text.len().min(reader.buffer_position() as usize)))
            };
            match event.map_err(|error| fault(format!("the XML cannot be read: {error}")))? {
                Event::Start(tag) | Event::Empty(tag) => part
                    .add(&tag, &mut open)
                    .ok_or_else(|| fault(format!("an attribute is missing or wrong in {}", quoted(&*tag))))?,
                Event::Eof => return Ok(part),
                _ => {}
            }
        }
    }

    /// `open` is the id of the resource that was last begun.
    fn add(&mut self, start: &BytesStart, open: &mut usize) -> Option<()> {
        let tag = Tag(start.attributes().with_checks(false).collect::<Result<_, _>>().ok()?);
        match start.local_name().as_ref() {
            b"vertex" => self.objects.get_mut(open)?.points.push(DVec3::new(
                tag.number("x")?,
                tag.number("y")?,
                tag.number("z")?,
            )),
            b"triangle" => {
                let (object, corners) =
                    (self.objects.get_mut(open)?, [tag.index("v1")?, tag.index("v2")?, tag.index("v3")?]);
                corners.iter().all(|&corner| (corner as usize) < object.points.len()).then_some(())?;
                let group = tag.index("pid").or(object.paint.map(|paint| paint.0 as u32));
                let first = tag.index("p1").or(object.paint.map(|paint| paint.1 as u32));
                let entries =
                    first.map(|first| [first, tag.index("p2").unwrap_or(first), tag.index("p3").unwrap_or(first)]);
                object.triangles.push(Triangle { corners, paint: group.zip(entries) });
            }
            b"object" => {
                *open = tag.id("id")?;
                let (name, paint) = (
                    tag.text("name").unwrap_or_default(),
                    tag.id("pid").map(|group| (group, tag.id("pindex").unwrap_or(0))),
                );
                self.objects.insert(*open, Object { name, paint, ..Object::default() });
            }
            b"component" => self.objects.get_mut(open)?.components.push(tag.reference()?),
            b"item" => self.build.push(tag.reference()?),
            b"basematerials" | b"colorgroup" | b"texture2dgroup" => {
                *open = tag.id("id")?;
                self.groups.insert(*open, Group { texture: tag.id("texid"), entries: Vec::new() });
            }
            b"base" | b"color" => {
                let color = tag.color("displaycolor").or(tag.color("color"))?;
                self.groups.entry(*open).or_default().entries.push((color, Vec2::ZERO));
            }
            b"tex2coord" => self
                .groups
                .get_mut(open)?
                .entries
                .push((Vec4::ONE, Vec2::new(tag.number("u")? as f32, 1.0 - tag.number("v")? as f32))),
            b"texture2d" => _ = self.textures.insert(tag.id("id")?, tag.text("path")?),
            _ => {}
        }
        Some(())
    }
}
