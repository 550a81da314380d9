//! A display list as a plain mesh: every surface that any view may draw, once.
//!
//! The mathbox has no depth buffer, so a detail such as a visor lies in the plane of its face and shows only because it
//! is drawn later. Those *decals* are found here and given layers, so that they do not z-fight in a depth buffer.

use std::collections::{HashMap, HashSet};

use glam::{I64Vec3, Vec3};
use rastrum_scene::retro::irobot::{DisplayList, Fault, Instruction, Stroke};
use rastrum_scene::{Extensions, Material, Mesh, Smoothing, from_rgb, polygon_normal};

/// The bits of a control word that hold the colour index and the shade flag.
const COLOR_AND_SHADE: u16 = 0x7F;
/// Full light adds this to a shaded surface's colour index.
const FULL_SHADE: u8 = 7;
/// How many of the primitives before it a decal's base is looked for among.
const DECAL_SEARCH_WINDOW: usize = 256;
/// A decal's corners are at most this far from its base's plane, in the mathbox's whole units.
const DECAL_TOLERANCE: f32 = 1.0;
const MAX_DECAL_LAYER: u8 = 8;

/// All that tells one of a ROM's materials from another.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct MaterialKey {
    color: [u8; 3],
    is_shaded: bool,
    double_sided: bool,
    decal_layer: u8,
}

/// The materials of all of a scene's objects, each once.
#[derive(Default)]
pub(super) struct MaterialTable {
    materials: Vec<Material>,
    indices: HashMap<MaterialKey, u32>,
}

impl MaterialTable {
    pub fn into_materials(self) -> Vec<Material> {
        self.materials
    }

    fn index_of(&mut self, key: MaterialKey) -> u32 {
        *self.indices.entry(key).or_insert_with(|| {
            let [red, green, blue] = key.color;
            self.materials.push(Material {
                name: format!("{red:02x}{green:02x}{blue:02x}"),
                base_color: from_rgb(key.color).extend(1.0),
                specular: Vec3::ZERO,
                unlit: !key.is_shaded,
                double_sided: key.double_sided,
                decal_layer: key.decal_layer,
                ..Material::default()
            });
            self.materials.len() as u32 - 1
        })
    }
}

/// The mesh, which keeps `list` as an extension, and the first fault that was met. Faulty surfaces are left out.
pub(super) fn build(list: DisplayList, materials: &mut MaterialTable) -> (Mesh, Option<Fault>) {
    let mut builder = MeshBuilder::default();
    let mut drawn = HashSet::new();
    let mut first_fault = None;
    for instruction in list.instructions() {
        let outcome = instruction.and_then(|instruction| {
            let is_new =
                drawn.insert((instruction.surface, instruction.style(), instruction.control & COLOR_AND_SHADE));
            if is_new { builder.add_surface(&list, instruction) } else { Ok(()) }
        });
        first_fault = first_fault.or(outcome.err());
    }

    let MeshBuilder { positions, mut primitives, .. } = builder;
    let mut mesh = Mesh { positions, smoothing: Smoothing::Flat, extensions: Extensions::of(list), ..Mesh::default() };
    // The sort is stable, so it puts each decal after its base, in the order in which they were drawn.
    primitives.sort_by_key(|primitive| primitive.base);
    for primitive in &primitives {
        mesh.polygons.push(&primitive.corners, materials.index_of(primitive.material));
    }
    (mesh, first_fault)
}

/// A polygon, a line or a dot.
struct Primitive {
    corners: Vec<u32>,
    /// Outward; zero if the primitive has no area.
    normal: Vec3,
    material: MaterialKey,
    /// The index of the primitive at the bottom of its stack of decals, which is its own if it is no decal.
    base: usize,
}

#[derive(Default)]
struct MeshBuilder {
    positions: Vec<Vec3>,
    /// Indices into `positions`, by the mathbox's coordinates.
    vertex_indices: HashMap<I64Vec3, u32>,
    primitives: Vec<Primitive>,
}

impl MeshBuilder {
    /// Adds what `instruction` draws, if anything.
    fn add_surface(&mut self, list: &DisplayList, instruction: Instruction) -> Result<(), Fault> {
        let Some(style) = instruction.style() else { return Ok(()) };
        let memory = &list.memory;
        let table = memory.word(list.address)?;
        let surface = memory.surface(instruction.surface)?;
        let points: Vec<_> =
            surface.vertices.iter().map(|&word| memory.record(table, word)).collect::<Result<_, _>>()?;
        let inward_normal = surface.normal.map(|word| memory.record(table, word)).transpose()?.map(to_scene_axes);

        // A surface without a normal is neither culled nor shaded.
        let is_shaded = inward_normal.is_some() && instruction.control & Instruction::SHADE != 0;
        let color = if is_shaded {
            memory.hues.color(instruction.color() + FULL_SHADE)
        } else {
            memory.hues.plain_color(instruction.color())
        };
        let material = MaterialKey { color, is_shaded, double_sided: inward_normal.is_none(), decal_layer: 0 };

        let stroke = Stroke { style, color: 0, is_shaded, points: &points };
        for piece in stroke.pieces(memory.has_open_lines) {
            let corners = piece.map(|index| self.vertex_index(points[index])).collect();
            self.add_primitive(corners, inward_normal, material);
        }
        Ok(())
    }

    fn vertex_index(&mut self, point: I64Vec3) -> u32 {
        *self.vertex_indices.entry(point).or_insert_with(|| {
            self.positions.push(to_scene_axes(point));
            self.positions.len() as u32 - 1
        })
    }

    fn add_primitive(&mut self, mut corners: Vec<u32>, inward_normal: Option<Vec3>, material: MaterialKey) {
        let mut normal = polygon_normal(&self.positions, &corners);
        // The mathbox culls by the stored normal alone, so the winding may disagree with it.
        if inward_normal.is_some_and(|inward| normal.dot(inward) > 0.0) {
            corners.reverse();
            normal = -normal;
        }
        let mut primitive = Primitive { corners, normal, material, base: self.primitives.len() };

        let mut recent = self.primitives.iter().rev().take(DECAL_SEARCH_WINDOW);
        if let Some(below) = recent.find(|below| self.is_decal_on(&primitive, below)) {
            primitive.base = below.base;
            primitive.material.decal_layer = (below.material.decal_layer + 1).min(MAX_DECAL_LAYER);
        }
        self.primitives.push(primitive);
    }

    /// Whether `decal` lies in the plane of the convex polygon `below`, has its centre inside it, and is seen with it.
    fn is_decal_on(&self, decal: &Primitive, below: &Primitive) -> bool {
        let is_seen_with_it = decal.normal.dot(below.normal) > -0.5 || below.material.double_sided;
        if below.normal == Vec3::ZERO || !is_seen_with_it {
            return false;
        }
        let on_plane = self.positions[below.corners[0] as usize];
        if self.outline(decal).any(|point| (point - on_plane).dot(below.normal).abs() > DECAL_TOLERANCE) {
            return false;
        }
        let centre = self.outline(decal).sum::<Vec3>() / decal.corners.len() as f32;
        let mut edges = self.outline(below).zip(self.outline(below).cycle().skip(1));
        edges.all(|(from, to)| (to - from).cross(centre - from).dot(below.normal) >= 0.0)
    }

    fn outline(&self, primitive: &Primitive) -> impl Iterator<Item = Vec3> + Clone {
        primitive.corners.iter().map(|&vertex| self.positions[vertex as usize])
    }
}

/// The mathbox has y down and z away.
fn to_scene_axes(vector: I64Vec3) -> Vec3 {
    I64Vec3::new(vector.x, -vector.y, -vector.z).as_vec3()
}
