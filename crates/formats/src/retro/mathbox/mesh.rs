//! A display list as a plain mesh: every surface that any view may draw, once.

use std::collections::{HashMap, HashSet};

use glam::Vec3;
use rastrum_scene::retro::irobot::{DisplayList, Fault, Instruction, Stroke};
use rastrum_scene::{Extensions, Material, Mesh, Smoothing, from_rgb, polygon_normal};

/// How many of the surfaces before it a detail is looked for on.
const LOOK_BACK: usize = 256;

/// A polygon, a line or a dot.
struct Item {
    corners: Vec<u32>,
    /// Outwards; zero if it has no area.
    normal: Vec3,
    look: Look,
    /// The item that it lies on, or its own number.
    base: usize,
}

/// The colour, and whether it is shaded and whether two-sided; then the layer.
type Look = ([u8; 3], [bool; 2], u8);

/// A scene's materials, by how they look.
#[derive(Default)]
pub(super) struct Materials {
    pub list: Vec<Material>,
    known: HashMap<Look, u32>,
}

impl Materials {
    fn index(&mut self, look @ (color, [is_shaded, double_sided], layer): Look) -> u32 {
        *self.known.entry(look).or_insert_with(|| {
            let name = format!("{:02x}{:02x}{:02x}", color[0], color[1], color[2]);
            let color = from_rgb(color).extend(1.0);
            self.list.push(Material {
                name,
                base_color: color,
                specular: Vec3::ZERO,
                unlit: !is_shaded,
                double_sided,
                decal_layer: layer,
                ..Material::default()
            });
            self.list.len() as u32 - 1
        })
    }
}

/// The mesh, and the first fault that was met.
pub(super) fn build(list: DisplayList, materials: &mut Materials) -> (Mesh, Option<Fault>) {
    let (mut builder, mut seen, mut fault) = (Builder::default(), HashSet::new(), None);
    for instruction in list.instructions() {
        let added = instruction.and_then(|it| match seen.insert((it.surface, it.style(), it.control & 0x7F)) {
            true => builder.add(&list, it),
            false => Ok(()),
        });
        fault = fault.or(added.err());
    }
    let Builder { positions, mut items, .. } = builder;
    let mut mesh = Mesh { positions, smoothing: Smoothing::Flat, extensions: Extensions::of(list), ..Mesh::default() };
    items.sort_by_key(|item| item.base);
    items.iter().for_each(|item| mesh.polygons.push(&item.corners, materials.index(item.look)));
    (mesh, fault)
}

#[derive(Default)]
struct Builder {
    positions: Vec<Vec3>,
    places: HashMap<[i64; 3], u32>,
    items: Vec<Item>,
}

impl Builder {
    fn add(&mut self, list: &DisplayList, instruction: Instruction) -> Result<(), Fault> {
        let (memory, Some(style)) = (&list.memory, instruction.style()) else { return Ok(()) };
        let (table, surface) = (memory.word(list.address)?, memory.surface(instruction.surface)?);
        let points = surface.vertices.iter().map(|&word| memory.record(table, word)).collect::<Result<Vec<_>, _>>()?;
        let inwards = surface.normal.map(|normal| memory.record(table, normal)).transpose()?;
        let is_shaded = inwards.is_some() && instruction.control & Instruction::SHADE != 0;
        let color = if is_shaded {
            memory.hues.color(instruction.color() + 7)
        } else {
            memory.hues.plain_color(instruction.color())
        };

        let to_scene = |at: glam::I64Vec3| (at * glam::I64Vec3::new(1, -1, -1)).as_vec3();
        for piece in (Stroke { style, color: 0, is_shaded, points: &points }).pieces(memory.has_open_lines) {
            let place = |at: usize| {
                *self.places.entry(points[at].into()).or_insert_with(|| {
                    self.positions.push(to_scene(points[at]));
                    self.positions.len() as u32 - 1
                })
            };
            let mut corners: Vec<_> = piece.map(place).collect();
            let mut normal = polygon_normal(&self.positions, &corners);
            // Winding played no part in what showed.
            if inwards.is_some_and(|inwards| normal.dot(to_scene(inwards)) > 0.0) {
                corners.reverse();
                normal = -normal;
            }
            let under = self.items.iter().rev().take(LOOK_BACK).find(|item| self.lies_on(&corners, normal, item));
            let (base, layer) =
                under.map_or((self.items.len(), 0), |under| (under.base, under.look.2.saturating_add(1).min(8)));
            self.items.push(Item { corners, normal, look: (color, [is_shaded, inwards.is_none()], layer), base });
        }
        Ok(())
    }

    /// Whether a polygon is in the plane of `under`, with its middle inside that.
    fn lies_on(&self, corners: &[u32], normal: Vec3, under: &Item) -> bool {
        let point = |corner: &u32| self.positions[*corner as usize];
        let (first, is_seen_with_it) = (point(&under.corners[0]), normal.dot(under.normal) > -0.5 || under.look.1[1]);
        if under.normal == Vec3::ZERO
            || !is_seen_with_it
            || corners.iter().any(|at| (point(at) - first).dot(under.normal).abs() > 1.0)
        {
            return false;
        }
        let middle = corners.iter().map(point).sum::<Vec3>() / corners.len() as f32;
        let mut edges = under.corners.iter().map(point).zip(under.corners.iter().cycle().skip(1).map(point));
        edges.all(|(from, to)| (to - from).cross(middle - from).dot(under.normal) >= 0.0)
    }
}
