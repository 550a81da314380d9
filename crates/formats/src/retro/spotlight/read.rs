//! Reading world.dat.

use std::collections::HashMap;

use glam::{DAffine3, Vec2, Vec3, Vec4};
use rastrum_scene::dungeon::StartCell;
use rastrum_scene::dungeon::{Cell, Side, Wall};
use rastrum_scene::retro::spotlight::SpareFlags;
use rastrum_scene::{
    Camera, Content, Cookie, Extensions, FieldOfView, Image, Inherit, Light, LightKind, Look, Material, Mesh, Node,
    NodeAnimation, Palette, PerSlot, Scene, Smoothing, Spot, TextureMap,
};

use super::tracks::{self, OPENING, POSITION, ROLL, ROTATION, SCALE};
use super::*;
use crate::base::cursor::Cursor;
use crate::base::error::Error;
use crate::base::warnings::Warnings;
use crate::model::loaded::Model;
use crate::model::source::Source;
use crate::model::z_up;

const KINDS: [&str; 6] = ["mesh", "camera", "light", "target", "bound", "cube"];

/// Where a texture starts among the bitmap bytes, and the mask of its rows and columns.
type Map = [u32; 2];

/// Only reading it to its end can tell for sure; this is whether the counts are believable.
pub(crate) fn sniff(head: &[u8]) -> bool {
    let mut file = Cursor::new("", head);
    let counts = file.several::<_, 6>(Cursor::u32).unwrap_or_default();
    let bitmap_bytes = file.after(768).and_then(|mut file| file.u32());
    counts.iter().all(|&count| count < 1 << 22)
        && counts[0] + counts[5] > 0
        && bitmap_bytes.is_ok_and(|bytes| (1..1 << 28).contains(&bytes))
}

pub(crate) fn read(source: &Source, _: &mut Warnings) -> Result<Model, Error> {
    let mut file = Cursor::new(source.name, source.bytes);
    let (header, promised) = (file, file.several::<_, 6>(Cursor::u32)?);
    let palette = palette(file.bytes(768)?);
    let bitmap = counted(&mut file, Cursor::u8)?;
    let maps = counted(&mut file, |file| file.several(Cursor::u32))?;
    let (scene, materials, found) = Default::default();
    let mut reader = Reader { source, palette, bitmap, maps, scene, materials, texels: 0, found, targets: Vec::new() };
    reader.objects(&mut file, &promised)?;
    reader.dungeon(&mut file)?;

    let Reader { mut scene, palette, found, targets, .. } = reader;
    if let Some(kind) = (0..6).find(|&kind| found[kind] != promised[kind]) {
        let (kind, promised, found) = (KINDS[kind], promised[kind], found[kind]);
        return Err(header.fault(format_args!("the header counts {promised} {kind} records, and there are {found}")));
    } else if !file.rest().is_empty() {
        return Err(file.fault("not a world.dat: more follows its last cube"));
    }
    scene.nodes.iter_mut().for_each(|node| node.target = node.target.map(|number| targets[number]));
    unite(&mut scene.nodes);
    scene.duration = scene.nodes.iter().filter_map(|node| node.animation.as_deref()).map(last_key).fold(0.0, f64::max);
    (scene.environment.look, scene.environment.palette) = (Look::Spotlight, Some(Box::new(palette)));
    scene.environment.is_world |= found[CAMERA as usize] > 0;
    Model::of_nodes(scene, source)
}

fn counted<'a, T>(
    file: &mut Cursor<'a>,
    item: impl FnMut(&mut Cursor<'a>) -> Result<T, Error>,
) -> Result<Vec<T>, Error> {
    let count = file.u32()?;
    file.list(count as usize, item)
}

fn point(file: &mut Cursor) -> Result<Vec3, Error> {
    Ok(z_up::point_in(file.vec3()?.as_dvec3()).as_vec3())
}

fn vertex(file: &mut Cursor, count: usize) -> Result<u32, Error> {
    let (at, offset) = (*file, file.u32()?);
    if offset % VERTEX_BYTES != 0 {
        return Err(
            at.fault(format_args!("a vertex's offset must be a multiple of {VERTEX_BYTES}, and this is {offset}"))
        );
    }
    at.check_index(offset / VERTEX_BYTES, count, "vertex")
}

fn palette(bytes: &[u8]) -> Palette {
    let top = if bytes.iter().all(|&channel| channel <= 63) { 63 } else { 255 };
    Palette(std::array::from_fn(|index| {
        [0, 1, 2].map(|at| ((u32::from(bytes[3 * index + at]) * 255 + top / 2) / top) as u8)
    }))
}

/// Turns each flag, which a node's `union` holds until now, into a number that it shares with the next mesh.
fn unite(nodes: &mut [Node]) {
    let (mut unions, mut is_open) = (0, false);
    for node in meshes_as_linked(nodes) {
        let unites_next = nodes[node].shadow_group != 0;
        unions += u32::from(unites_next && !is_open);
        (nodes[node].shadow_group, is_open) = (if unites_next || is_open { unions } else { 0 }, unites_next);
    }
}

/// When the last track that does not loop ends.
fn last_key(motion: &NodeAnimation) -> f64 {
    let paths = [&motion.position, &motion.scale].into_iter().chain(&motion.angle).chain(&motion.roll);
    let ends = paths.map(|track| (track.looped, track.end())).chain([(motion.rotation.looped, motion.rotation.end())]);
    ends.filter(|(looped, _)| !looped).map(|(_, end)| end).fold(0.0, f64::max)
}

struct Reader<'a> {
    source: &'a Source<'a>,
    palette: Palette,
    bitmap: Vec<u8>,
    maps: Vec<Map>,
    scene: Scene,
    /// By texture, and by whether it is mapped.
    materials: HashMap<(Map, bool), u32>,
    /// Textures may overlap, so a small file could stand for any number of these.
    texels: u64,
    /// How many of each of [`KINDS`] have been read.
    found: [u32; 6],
    /// The node of each target.
    targets: Vec<usize>,
}

impl Reader<'_> {
    fn objects(&mut self, file: &mut Cursor, promised: &[u32; 6]) -> Result<(), Error> {
        // Each open family's parent, and how many children it still has to come.
        let mut open = vec![(None, file.u32()?)];
        while let Some((parent, to_come)) = open.pop() {
            if to_come > 0 {
                let (node, children) = self.object(file, parent, promised)?;
                open.extend([(parent, to_come - 1), (Some(self.scene.nodes.len()), children)]);
                self.source.options.limits.check_nesting(self.source.name, open.len() - 1)?;
                self.scene.nodes.push(node);
            }
        }
        Ok(())
    }

    /// A node, whose `target` is a target's number, and how many children it has.
    fn object(&mut self, file: &mut Cursor, parent: Option<usize>, promised: &[u32; 6]) -> Result<(Node, u32), Error> {
        let (at, [kind, cube, children]) = (*file, file.several(Cursor::i32)?);
        let kind = at.check_index(kind, 5, "kind of object")?;
        let cell =
            (cube != -1 && promised[5] > 0).then(|| at.check_index(cube, promised[5] as usize, "cube")).transpose()?;
        let name = format!("{} {}", KINDS[kind as usize], self.found[kind as usize]);
        self.found[kind as usize] += 1;
        let mut node = Node {
            parent,
            inherits: if kind == MESH { Inherit::All } else { Inherit::Position },
            extensions: cell.map(StartCell).map(Extensions::of).unwrap_or_default(),
            ..Node::new(name, Content::Empty)
        };
        let mut motion =
            NodeAnimation { hides_children: parent.is_none(), ..NodeAnimation::at_rest(DAffine3::IDENTITY) };
        let toggles = |file: &mut Cursor| counted(file, |file| file.i32().map(tracks::seconds));
        match kind {
            MESH => {
                let flags = file.u32()?;
                node.shadow_group = flags & UNITE_NEXT;
                node.extensions.insert(SpareFlags(flags & !(MAPPING | UNITE_NEXT)));
                node.content = self.mesh(file, flags & MAPPING != 0)?;
                (motion.position, motion.rotation) = (POSITION.read(file)?, ROTATION.read(file)?);
                (motion.scale, motion.toggles) = (SCALE.read(file)?, toggles(file)?);
            }
            CAMERA | LIGHT => {
                let (at, target) = (*file, file.i32()?);
                node.target = Some(at.check_index(target, promised[TARGET as usize] as usize, "target")? as usize);
                motion.position = POSITION.read(file)?;
                let opening = motion.angle.insert(OPENING.read(file)?).at(0.0).x;
                motion.roll = Some(ROLL.read(file)?);
                node.content = Content::Camera(Camera {
                    fov: FieldOfView::Horizontal(opening),
                    near: Some(1.0),
                    far: None,
                    ortho_height: None,
                });
                if kind == LIGHT {
                    motion.toggles = toggles(file)?;
                    let pattern = if file.u32()? == 0 { Cookie::Round } else { Cookie::Fourfold };
                    let kind = LightKind::Spot(Spot { outer_angle: opening, inner_angle: 0.0, cookie: pattern });
                    node.content = Content::Light(Light::new(kind, Vec3::ONE));
                }
            }
            TARGET => {
                self.targets.push(self.scene.nodes.len());
                motion.position = POSITION.read(file)?;
            }
            _ => {
                node.extensions.insert(rastrum_scene::dungeon::Bound);
                motion = NodeAnimation::at_rest(DAffine3::from_translation(point(file)?.as_dvec3()));
            }
        }
        Ok((Node { transform: motion.transform_at(0.0), animation: Some(Box::new(motion)), ..node }, children as u32))
    }

    fn mesh(&mut self, file: &mut Cursor, is_mapped: bool) -> Result<Content, Error> {
        let (at, number) = (*file, file.i32()?);
        let mut mesh = Mesh { positions: counted(file, point)?, smoothing: Smoothing::Flat, ..Mesh::default() };
        let uvs = file.list(if is_mapped { mesh.positions.len() } else { 0 }, |file| file.several(Cursor::f32))?;
        let faces = counted(file, |file| file.several(|file| vertex(file, mesh.positions.len())))?;
        if faces.is_empty() {
            return Ok(Content::Empty);
        }
        let map = self.maps[at.check_index(number, self.maps.len(), "material")? as usize];
        let material = self.material(&at, map, is_mapped)?;
        mesh.uvs = uvs.into_iter().map(|uv| unit_uv(uv, map)).collect();
        faces.into_iter().for_each(|[a, b, c]| mesh.polygons.push(&[a, c, b], material));
        self.scene.meshes.push(mesh.into());
        Ok(Content::Mesh(self.scene.meshes.len() - 1))
    }

    fn material(&mut self, at: &Cursor, map @ [start, mask]: Map, is_mapped: bool) -> Result<u32, Error> {
        if let Some(&known) = self.materials.get(&(map, is_mapped)) {
            return Ok(known);
        }
        let mask = if is_mapped { mask & 0xFFFF } else { 0 };
        let texels = self.bitmap.get(start as usize..=start as usize + mask as usize);
        let texels = texels.ok_or_else(|| at.fault("this texture reaches past the end of the bitmap data"))?;
        let plain =
            Material { base_color: Vec4::ONE, specular: Vec3::ZERO, double_sided: false, ..Material::default() };
        self.scene.materials.push(if is_mapped {
            let [width, height] = size(map);
            self.texels += u64::from(width * height);
            self.source.options.limits.check_repeats(self.source.name, 4 * self.texels)?;
            self.scene.images.push(
                Image::from_fn(width, height, |x, y| self.palette.pixel(texels[((y << 8 | x) & mask) as usize])).into(),
            );
            Material { maps: PerSlot::base_color(Some(TextureMap::new(self.scene.images.len() - 1))), ..plain }
        } else {
            Material { base_color: self.palette.color(texels[0]).extend(1.0), ..plain }
        });
        Ok(*self.materials.entry((map, is_mapped)).or_insert(self.scene.materials.len() as u32 - 1))
    }

    fn dungeon(&mut self, file: &mut Cursor) -> Result<(), Error> {
        let count = vertex(file, usize::MAX)?;
        let vertices = file.list(count as usize, point)?;
        let cubes = file.u32()?;
        let cells = file.list(cubes as usize, |file| {
            let sides = file.several(|file| self.side(file, cubes as usize))?;
            Ok(Cell { sides, corners: file.several(|file| vertex(file, vertices.len()))? })
        })?;
        self.found[5] = cubes;
        if cubes > 0 {
            self.scene.add_dungeon(vertices, cells);
        }
        Ok(())
    }

    fn side(&mut self, file: &mut Cursor, cubes: usize) -> Result<Side, Error> {
        let flags = file.u32()?;
        let mut side = Side { folds_at_first: flags & TILE != 0, is_planar: flags & PLANAR != 0, ..Side::default() };
        if flags & BITMAP != 0 {
            let (at, map) = (*file, file.several(Cursor::u32)?);
            let uvs = file.several(|file| Ok(unit_uv(file.several(Cursor::f32)?, map)))?;
            side.wall = Some(Wall { material: self.material(&at, map, true)?, uvs, light: [1.0; 4] });
        }
        if flags & NEXT_CUBE != 0 {
            let (at, neighbour) = (*file, file.i32()?);
            side.neighbour = Some(at.check_index(neighbour, cubes, "cube")?);
        }
        Ok(side)
    }
}

fn size([_, mask]: Map) -> [u32; 2] {
    [mask, mask >> 8].map(|bits| ((bits & 0xFF) + 1).next_power_of_two())
}

fn unit_uv(uv: [f32; 2], map: Map) -> Vec2 {
    Vec2::from(uv) / Vec2::from(size(map).map(|side| (side as usize * ROW) as f32))
}
