//! From an object to a mesh: its triangles without the modifiers, split where they are painted, and its lattice.

use std::borrow::Cow;

use glam::{DVec3, Vec2, Vec3, Vec4};
use rastrum_scene::Mesh;

use super::appearance::{Appearance, Appearances};
use super::lattice::Tessellation;
use super::object::Object;
use super::property::{CornerProperties, Id, Properties};
use super::slicer::Filament;
use super::slicer::filaments::Filaments;
use super::slicer::paint::{self, Piece};
use super::slicer::settings::{ObjectSettings, Role};
use crate::base::weld::Welder;
use crate::model::origin::localized;

pub(super) const NEGATIVE_VOLUME: &str = "negative parts are left out, and not cut from the rest";
const BAD_PAINT: &str = "some triangles' paint cannot be read, and is left out";
const COLORLESS_PAINT: &str = "some paint is of a filament whose colour the file does not give, and is left out";
const LATTICE_AS_LINES: &str = "a beam lattice is too large to draw solid, so its beams are drawn as lines";

/// An object, with all that decides how it is drawn.
pub(super) struct Subject<'a> {
    pub object: &'a Object,
    /// The property groups of the model part that holds the object.
    pub properties: &'a Properties,
    pub settings: Option<&'a ObjectSettings>,
    /// For triangles that have no other colour.
    pub filament: Filament,
    pub filaments: &'a Filaments,
}

/// Makes an object's mesh, and returns it with the origin that has been subtracted from its positions.
///
/// `lattice_triangles` is how many triangles lattices may still be given; those of this one are taken off.
pub(super) fn make_mesh(
    subject: &Subject,
    appearances: &mut Appearances,
    lattice_triangles: &mut u64,
) -> (Mesh, DVec3) {
    let object = subject.object;
    let mut points = Cow::Borrowed(&object.points);
    let mut lattice = Tessellation::default();
    if let Some(beams) = &object.lattice {
        lattice = beams.tessellate(points.to_mut(), *lattice_triangles);
        *lattice_triangles -= lattice.triangles.len() as u64;
    }
    let (points, origin) = localized(&points);

    appearances.begin_object();
    let mut builder = Builder {
        subject,
        appearances,
        mesh: Mesh::default(),
        first_midpoint: points.len() as u32,
        points,
        midpoints: Welder::default(),
        plain_vertices: Vec::new(),
        vertices: Default::default(),
        last_filament: None,
    };
    builder.add_triangles();
    for (corners, properties) in lattice.triangles {
        builder.add_polygon(corners, properties, subject.filament);
    }
    for (ends, properties) in lattice.lines {
        builder.appearances.losses.insert(LATTICE_AS_LINES);
        builder.add_polygon(ends, properties, subject.filament);
    }
    (builder.mesh, origin)
}

struct Builder<'a, 'b> {
    subject: &'a Subject<'a>,
    appearances: &'a mut Appearances<'b>,
    mesh: Mesh,
    /// The object's points, then its lattice's, and last the midpoints of painted triangles. A point becomes a vertex
    /// only if a polygon uses it, and once for each property that it has.
    points: Vec<Vec3>,
    first_midpoint: u32,
    /// Numbers the midpoints by the ends of their sides.
    midpoints: Welder<(u32, u32)>,
    /// The vertex of each point where it has no properties.
    plain_vertices: Vec<Option<u32>>,
    /// The vertex for a point, a property group, an index in that, and a material.
    vertices: foldhash::HashMap<(u32, Id, u32, u32), u32>,
    /// The filament that was last used, and its material.
    last_filament: Option<(Filament, u32)>,
}

impl Builder<'_, '_> {
    fn add_triangles(&mut self) {
        let Subject { object, settings, filaments, .. } = *self.subject;
        for (index, triangle) in object.triangles.iter().enumerate() {
            let volume = settings.and_then(|settings| settings.of_triangle(index as u32));
            match volume.map_or(Role::Printed, |volume| volume.role) {
                Role::Printed => {}
                Role::Modifier => continue,
                Role::Negative => {
                    self.appearances.losses.insert(NEGATIVE_VOLUME);
                    continue;
                }
            }
            let filament = volume.and_then(|volume| volume.filament).unwrap_or(self.subject.filament);
            let Some(pieces) = self.painted_pieces(triangle.corners, &object.paint[triangle.paint.clone()]) else {
                self.add_polygon(triangle.corners, triangle.properties, filament);
                continue;
            };
            // A piece is too small a part of its triangle to take more than one colour from it.
            let unpainted = triangle.properties.map(|used| CornerProperties { indices: [used.indices[0]; 3], ..used });
            for piece in pieces {
                match piece.filament {
                    Some(paint) if filaments.color(paint).is_some() => self.add_polygon(piece.corners, None, paint),
                    Some(_) => {
                        self.appearances.losses.insert(COLORLESS_PAINT);
                        self.add_polygon(piece.corners, unpainted, filament);
                    }
                    None => self.add_polygon(piece.corners, unpainted, filament),
                }
            }
        }
    }

    /// The pieces of a triangle, unless its paint `code` is empty or malformed.
    fn painted_pieces(&mut self, corners: [u32; 3], code: &[u8]) -> Option<Vec<Piece>> {
        if code.is_empty() {
            return None;
        }
        let first_midpoint = self.first_midpoint;
        let pieces = paint::split(corners, code, self.subject.object.paint_dialect, |a, b| {
            let add = || self.points.push(self.points[a as usize].midpoint(self.points[b as usize]));
            first_midpoint + self.midpoints.index((a.min(b), a.max(b)), add)
        });
        if pieces.is_none() {
            self.appearances.losses.insert(BAD_PAINT);
        }
        pieces
    }

    /// Adds a triangle or a line, which has the colour of `filament` unless it has properties.
    fn add_polygon<const N: usize>(&mut self, points: [u32; N], used: Option<CornerProperties>, filament: Filament) {
        let Subject { object, properties, .. } = *self.subject;
        if let Some(used) = used
            && let Some(appearance) = self.appearances.of_triangle(properties, used, object.default_properties)
        {
            let corners: [u32; N] =
                std::array::from_fn(|corner| self.vertex(points[corner], corner, used, &appearance));
            self.mesh.polygons.push(&corners, appearance.material);
        } else {
            let corners = points.map(|point| self.plain_vertex(point));
            let material = self.filament_material(filament);
            self.mesh.polygons.push(&corners, material);
        }
    }

    fn filament_material(&mut self, filament: Filament) -> u32 {
        if let Some((last, material)) = self.last_filament
            && last == filament
        {
            return material;
        }
        // Slicers print with the first filament in place of one that is not there.
        let filaments = self.subject.filaments;
        let material = self.appearances.plain(filaments.color(filament).or(filaments.color(1)));
        self.last_filament = Some((filament, material));
        material
    }

    fn plain_vertex(&mut self, point: u32) -> u32 {
        self.plain_vertices.resize(self.points.len(), None);
        if let Some(vertex) = self.plain_vertices[point as usize] {
            return vertex;
        }
        let vertex = self.add_vertex(point, Vec4::ONE, Vec2::ZERO);
        self.plain_vertices[point as usize] = Some(vertex);
        vertex
    }

    fn vertex(&mut self, point: u32, corner: usize, used: CornerProperties, appearance: &Appearance) -> u32 {
        let key = (point, used.group, used.indices[corner], appearance.material);
        if let Some(&vertex) = self.vertices.get(&key) {
            return vertex;
        }
        let vertex = self.add_vertex(point, appearance.colors[corner], appearance.uvs[corner]);
        self.vertices.insert(key, vertex);
        vertex
    }

    fn add_vertex(&mut self, point: u32, color: Vec4, uv: Vec2) -> u32 {
        let properties = self.subject.properties;
        self.mesh.positions.push(self.points[point as usize]);
        self.mesh.colors.extend((!properties.groups.is_empty()).then_some(color));
        self.mesh.uvs.extend((!properties.textures.is_empty()).then_some(uv));
        self.mesh.positions.len() as u32 - 1
    }
}
