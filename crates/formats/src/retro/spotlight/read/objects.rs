//! The file's trees of objects. Each object is its kind, its cube, its number of children and a body.

use glam::{DAffine3, Vec3};
use rastrum_scene::dungeon::{Bound, StartCell};
use rastrum_scene::retro::spotlight::SpareFlags;
use rastrum_scene::{
    Camera, Content, Cookie, FieldOfView, Inherit, Light, LightKind, Mesh, Node, NodeAnimation, Scene, Smoothing, Spot,
};

use super::fields::{counted, index, point, raw_uv, vertex_index};
use super::materials::{Materials, Surface};
use crate::base::cursor::Cursor;
use crate::base::error::Error;
use crate::model::source::Source;
use crate::retro::spotlight::layout::{CAMERA_NEAR, Counts, Kind, NO_CUBE, mesh_flag};
use crate::retro::spotlight::linking::assign_shadow_groups;
use crate::retro::spotlight::tracks::{ANGLE, POSITION, ROLL, ROTATION, SCALE, to_seconds};

/// The objects as read, before they are linked to each other.
#[derive(Default)]
pub(super) struct Objects {
    /// How many of each kind there are.
    pub counts: Counts,
    /// A node's `target` is still a number among the targets alone.
    nodes: Vec<Node>,
    /// The node of each target.
    targets: Vec<usize>,
    /// The `UNITE_NEXT` flag of each node.
    unites_next: Vec<bool>,
}

impl Objects {
    /// The finished nodes. There must be as many targets as the header promised.
    pub fn into_nodes(mut self) -> Vec<Node> {
        for node in &mut self.nodes {
            node.target = node.target.map(|number| self.targets[number]);
        }
        assign_shadow_groups(&mut self.nodes, &self.unites_next);
        self.nodes
    }
}

/// Reads every object, and adds their meshes and materials to `scene`.
pub(super) fn read(
    file: &mut Cursor,
    source: &Source,
    promised: Counts,
    materials: &mut Materials,
    scene: &mut Scene,
) -> Result<Objects, Error> {
    /// A node some of whose children are still to be read; the roots have no parent.
    struct Level {
        parent: Option<usize>,
        children_left: u32,
    }

    let mut reader = Reader { promised, materials, scene, objects: Objects::default() };
    let mut levels = vec![Level { parent: None, children_left: file.u32()? }];
    while let Some(level) = levels.last_mut() {
        if level.children_left == 0 {
            levels.pop();
            continue;
        }
        level.children_left -= 1;
        let node = reader.objects.nodes.len();
        let child_count = reader.read_object(file, level.parent)?;
        source.options.limits.check_nesting(source.name, levels.len())?;
        levels.push(Level { parent: Some(node), children_left: child_count });
    }
    Ok(reader.objects)
}

struct Reader<'a, 'source> {
    /// The header's counts, which indices are checked against.
    promised: Counts,
    materials: &'a mut Materials<'source>,
    scene: &'a mut Scene,
    objects: Objects,
}

impl Reader<'_, '_> {
    /// Adds a node for the next object, and returns its number of children.
    fn read_object(&mut self, file: &mut Cursor, parent: Option<usize>) -> Result<u32, Error> {
        let start = *file;
        let [kind, cube, child_count] = file.several(Cursor::i32)?;
        let kind = Kind::ALL[start.check_index(kind, Kind::ALL.len(), "kind of object")? as usize];

        let mut node = Node::new(format!("{} {}", kind.name(), self.objects.counts[kind]), Content::Empty);
        node.parent = parent;
        node.inherits = if kind == Kind::Mesh { Inherit::All } else { Inherit::Position };
        if cube != NO_CUBE && self.promised.cubes > 0 {
            node.extensions.insert(StartCell(start.check_index(cube, self.promised.cubes as usize, "cube")?));
        }

        // In the engine, hiding a root hides its whole tree.
        let mut animation = NodeAnimation::at_rest(DAffine3::IDENTITY);
        animation.hides_children = parent.is_none();
        let mut unites_next = false;
        match kind {
            Kind::Mesh => {
                let flags = file.u32()?;
                unites_next = flags & mesh_flag::UNITE_NEXT != 0;
                node.extensions.insert(SpareFlags(flags & !(mesh_flag::MAPPING | mesh_flag::UNITE_NEXT)));
                node.content = self.read_mesh(file, flags & mesh_flag::MAPPING != 0)?;
                animation.position = POSITION.read(file)?;
                animation.rotation = ROTATION.read(file)?;
                animation.scale = SCALE.read(file)?;
                animation.toggles = read_toggles(file)?;
            }
            Kind::Camera => {
                let angle = self.read_aim(file, &mut node, &mut animation)?;
                let camera = Camera { near: Some(CAMERA_NEAR), ..Camera::new(FieldOfView::Horizontal(angle)) };
                node.content = Content::Camera(Box::new(camera));
            }
            Kind::Light => {
                let outer_angle = self.read_aim(file, &mut node, &mut animation)?;
                animation.toggles = read_toggles(file)?;
                let cookie = if file.u32()? == 0 { Cookie::Round } else { Cookie::Fourfold };
                let spot = Spot { outer_angle, inner_angle: 0.0, cookie };
                node.content = Content::Light(Box::new(Light::new(LightKind::Spot(spot), Vec3::ONE)));
            }
            Kind::Target => {
                self.objects.targets.push(self.objects.nodes.len());
                animation.position = POSITION.read(file)?;
            }
            Kind::Bound => {
                node.extensions.insert(Bound);
                animation = NodeAnimation::at_rest(DAffine3::from_translation(point(file)?.as_dvec3()));
            }
        }
        node.transform = animation.transform_at(0.0);
        node.animation = Some(Box::new(animation));

        self.objects.counts[kind] += 1;
        self.objects.nodes.push(node);
        self.objects.unites_next.push(unites_next);
        Ok(child_count as u32)
    }

    /// Reads what a camera and a light have in common, and returns its full angle at time zero.
    fn read_aim(&self, file: &mut Cursor, node: &mut Node, animation: &mut NodeAnimation) -> Result<f64, Error> {
        node.target = Some(index(file, self.promised[Kind::Target], "target")? as usize);
        animation.position = POSITION.read(file)?;
        let angle = animation.angle.insert(ANGLE.read(file)?).at(0.0).x;
        animation.roll = Some(ROLL.read(file)?);
        Ok(angle)
    }

    /// Adds a mesh to the scene, unless it has no faces.
    fn read_mesh(&mut self, file: &mut Cursor, has_uvs: bool) -> Result<Content, Error> {
        let material_field = *file;
        let material_number = file.i32()?;
        let positions = counted(file, point)?;
        let raw_uvs = if has_uvs { file.list(positions.len(), raw_uv)? } else { Vec::new() };
        let triangles = counted(file, |file| file.several(|file| vertex_index(file, positions.len())))?;
        if triangles.is_empty() {
            return Ok(Content::Empty);
        }

        let table = &self.materials.table;
        let region = table[material_field.check_index(material_number, table.len(), "material")? as usize];
        let surface = if has_uvs { Surface::Textured(region) } else { Surface::Plain(region) };
        let material = self.materials.index_of(surface, material_field, self.scene)?;

        let uv_scale = region.uv_scale();
        let uvs = raw_uvs.into_iter().map(|uv| uv / uv_scale).collect();
        let mut mesh = Mesh { positions, uvs, smoothing: Smoothing::Flat, ..Mesh::default() };
        // The file's triangles run clockwise.
        for [a, b, c] in triangles {
            mesh.polygons.push(&[a, c, b], material);
        }
        self.scene.meshes.push(mesh.into());
        Ok(Content::Mesh(self.scene.meshes.len() - 1))
    }
}

/// The times at which an object is hidden or shown.
fn read_toggles(file: &mut Cursor) -> Result<Vec<f64>, Error> {
    counted(file, |file| file.i32().map(to_seconds))
}
