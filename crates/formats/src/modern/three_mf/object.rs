//! An object as its part describes it: a mesh, a beam lattice, or an assembly of other objects.

use std::ops::Range;

use glam::{DAffine3, DVec3};

use super::lattice::Lattice;
use super::property::{CornerProperties, Id};
use super::slicer::paint::Dialect;
use super::slicer::settings::Settings;
use super::tag::Tag;

#[derive(Default)]
pub(super) struct Object {
    /// Its name, and what Cura says of it.
    pub settings: Settings,
    /// In millimetres and the scene's axes.
    pub points: Vec<DVec3>,
    pub triangles: Vec<Triangle>,
    pub lattice: Option<Lattice>,
    pub components: Vec<Reference>,
    /// For triangles that name none.
    pub default_properties: Option<CornerProperties>,
    /// The paint codes of all the triangles, one after another.
    pub paint: Vec<u8>,
    pub paint_dialect: Dialect,
}

pub(super) struct Triangle {
    /// Indices into [`Object::points`], which are known to be in range.
    pub corners: [u32; 3],
    pub properties: Option<CornerProperties>,
    /// Its code in [`Object::paint`]; empty if it is not painted.
    pub paint: Range<usize>,
}

/// A build item or a component: an instance of an object.
#[derive(Clone)]
pub(super) struct Reference {
    /// The part that holds the object, if it is another.
    pub path: Option<String>,
    pub object: Id,
    /// In millimetres and the scene's axes.
    pub transform: DAffine3,
}

impl Object {
    pub fn begin(tag: &Tag) -> Self {
        Self {
            settings: Settings { name: tag.text("name"), ..Settings::default() },
            default_properties: CornerProperties::parse(tag, ["pindex"; 3], None),
            ..Self::default()
        }
    }

    pub fn has_geometry(&self) -> bool {
        !self.triangles.is_empty() || self.lattice.is_some()
    }

    /// The number of its points, triangles and beams together.
    pub fn size(&self) -> usize {
        self.points.len() + self.triangles.len() + self.lattice.as_ref().map_or(0, Lattice::beam_count)
    }

    /// `None` if the tag is malformed.
    pub fn add_triangle(&mut self, tag: &Tag) -> Option<()> {
        let corners = [tag.integer("v1")?, tag.integer("v2")?, tag.integer("v3")?];
        if corners.iter().any(|&corner| corner as usize >= self.points.len()) {
            return None;
        }
        let start = self.paint.len();
        let mut properties = self.default_properties;
        // Most triangles have nothing but their corners.
        if tag.attributes.len() > corners.len() {
            properties = CornerProperties::parse(tag, ["p1", "p2", "p3"], properties);
            if let Some(code) = tag.raw("paint_color") {
                self.paint.extend_from_slice(code);
            } else if let Some(code) = tag.raw("mmu_segmentation") {
                self.paint.extend_from_slice(code);
                self.paint_dialect = Dialect::Prusa;
            }
        }
        self.triangles.push(Triangle { corners, properties, paint: start..self.paint.len() });
        Some(())
    }
}

impl Reference {
    pub fn parse(tag: &Tag, millimetres_per_unit: f64) -> Option<Self> {
        let transform = tag.transform(millimetres_per_unit)?;
        Some(Self { path: tag.text("path"), object: tag.integer("objectid")?, transform })
    }
}
