//! Descent's levels (.rdl, .rl2) and the archives that hold them (.hog).

mod level;
mod textures;

use std::collections::HashMap;

use glam::{DAffine3, DVec3, Vec3, Vec4};
use rastrum_scene::dungeon::{Cell, Dungeon, SIDE_CORNERS, Side, StartCell, Wall};
use rastrum_scene::{
    Camera, Content, Extensions, FieldOfView, Material, Node, PerSlot, Scene, TextureMap, camera_basis,
};

use crate::base::cursor::Cursor;
use crate::base::error::Error;
use crate::base::text;
use crate::base::warnings::Warnings;
use crate::model::loaded::Model;
use crate::model::source::Source;
use level::{Level, Segment};

/// The corners of each side, in the order of its points in the file.
const FILE_CORNERS: [[usize; 4]; 6] =
    [[7, 6, 2, 3], [0, 4, 7, 3], [0, 1, 5, 4], [2, 6, 5, 1], [4, 5, 6, 7], [3, 2, 1, 0]];
/// What each corner and each side becomes when left and right change places.
const MIRRORED_CORNERS: [usize; 8] = [3, 2, 1, 0, 7, 6, 5, 4];
const MIRRORED_SIDES: [usize; 6] = [2, 1, 0, 3, 4, 5];
/// The game's headlight and shots lit its darkest places. Without them, those get this much.
const LEAST_LIGHT: f32 = 0.25;
/// More textures than the games have are not worth their memory.
const MOST_TEXTURES: u16 = 1024;

pub(crate) fn sniff(head: &[u8]) -> bool {
    [&b"LVLP"[..], b"DHF", b"D2X"].iter().any(|signature| head.starts_with(signature))
        && head.iter().take(20).any(|&byte| byte == 0)
}

pub(crate) fn read(source: &Source, warnings: &mut Warnings) -> Result<Model, Error> {
    let levels = levels(Cursor::new(source.name, source.bytes))?;
    let objects: Vec<_> = levels.iter().map(|(name, _)| name.clone()).filter(|name| !name.is_empty()).collect();
    let is_wanted = |name: &str| source.options.object.as_ref().is_none_or(|wanted| wanted.eq_ignore_ascii_case(name));
    let Some(&(_, level)) = levels.iter().find(|(name, _)| is_wanted(name)) else {
        source.check_object(&objects)?;
        return Err(Error::new(source.name, "no geometry: the archive holds no level"));
    };
    let level = Level::read(level)?;
    if level.start.is_none() {
        warnings.add(source.name, "the player's start is missing or damaged, so the view is from the first segment");
    }
    Ok(Model { scene: scene(&level), dialect: None, objects })
}

/// The levels of an archive by name, or a lone level with none.
fn levels(file: Cursor<'_>) -> Result<Vec<(String, Cursor<'_>)>, Error> {
    let mut archive = file;
    if !matches!(&archive.array()?, b"DHF" | b"D2X") {
        return Ok(vec![(String::new(), file)]);
    }
    let mut levels = Vec::new();
    while !archive.rest().is_empty() {
        let (short_name, length) = (archive.bytes(13)?, archive.i32()?);
        let name = if length < 0 { archive.bytes(256)? } else { short_name };
        let member = archive.part(length.unsigned_abs() as usize)?;
        if member.rest().starts_with(b"LVLP") {
            levels.push((text::name(name.split(|&byte| byte == 0).next().unwrap_or_default()), member));
        }
    }
    Ok(levels)
}

fn right_handed(at: Vec3) -> Vec3 {
    at.with_z(0.0 - at.z)
}

/// True too for a segment with no volume, which has no inside to lose.
fn is_inside_out(segment: &Segment, vertices: &[Vec3]) -> bool {
    let corners = segment.corners.map(|corner| vertices[corner as usize].as_dvec3());
    let centre = corners.iter().sum::<DVec3>() / 8.0;
    let inwardness = |side: &[usize; 4]| {
        let [a, b, c, d] = side.map(|corner| corners[corner]);
        (c - a).cross(d - b).dot(centre - (a + b + c + d) / 4.0)
    };
    FILE_CORNERS.iter().map(inwardness).sum::<f64>() <= 0.0
}

fn scene(level: &Level) -> Scene {
    let (mut scene, mut materials) = (Scene::default(), HashMap::new());
    let mut material = |texture: u16| {
        *materials.entry(texture % MOST_TEXTURES).or_insert_with(|| {
            let (name, map) = (format!("texture {texture}"), Some(TextureMap::new(scene.images.len())));
            scene.images.push(textures::make(texture).into());
            let plain = Material { name, base_color: Vec4::ONE, specular: Vec3::ZERO, ..Material::default() };
            scene.materials.push(Material {
                maps: PerSlot::base_color(map),
                double_sided: false,
                unlit: true,
                ..plain
            });
            scene.materials.len() as u32 - 1
        })
    };
    let vertices: Vec<_> = level.vertices.iter().copied().map(right_handed).collect();
    let cell = |segment: &Segment| {
        let is_mirrored = is_inside_out(segment, &level.vertices);
        let old_corner = |corner: usize| if is_mirrored { MIRRORED_CORNERS[corner] } else { corner };
        let sides = std::array::from_fn(|side| {
            let old = if is_mirrored { MIRRORED_SIDES[side] } else { side };
            let neighbour = segment.neighbour(old);
            // Doors stand open.
            let wall = segment.faces[old].filter(|_| neighbour.is_none()).map(|face| {
                let place = |corner| FILE_CORNERS[old].iter().position(|&old| old == old_corner(corner));
                let points = SIDE_CORNERS[side].map(|corner| face.points[place(corner).unwrap_or_default()]);
                let light = points.map(|(_, light)| LEAST_LIGHT + (1.0 - LEAST_LIGHT) * light.min(1.0));
                Wall { material: material(face.texture), uvs: points.map(|(uv, _)| uv), light }
            });
            Side { neighbour, wall, ..Side::default() }
        });
        let mut cell = Cell { corners: std::array::from_fn(|corner| segment.corners[old_corner(corner)]), sides };
        cell.fold(&vertices);
        cell
    };
    let cells = level.segments.iter().map(cell).collect();
    scene.add_dungeon(vertices, cells);
    scene.nodes.extend(start(level, &scene));
    scene
}

/// A camera at the player's start, or in the middle of its segment if that is outside the mine.
fn start(level: &Level, scene: &Scene) -> Option<Node> {
    let (dungeon, start) = (Dungeon::of(scene)?, level.start.as_ref());
    let named = start
        .and_then(|start| u32::try_from(start.segment).ok())
        .filter(|&cell| (cell as usize) < level.segments.len());
    let corners = dungeon.cells().get(named.unwrap_or(0) as usize)?.corners;
    let middle = corners.iter().map(|&corner| dungeon.vertices()[corner as usize] / 8.0).sum::<Vec3>().as_dvec3();
    let [position, up, forward] = start.map_or([middle, DVec3::Y, DVec3::NEG_Z], |start| {
        [start.position, start.up, start.forward].map(|vector| right_handed(vector).as_dvec3())
    });
    let cell = dungeon.locate(position, named);
    let axes = camera_basis(-forward.normalize_or(DVec3::NEG_Z), up);
    let transform = DAffine3::from_mat3_translation(axes, if cell.is_some() { position } else { middle });
    let camera = Camera::new(FieldOfView::Horizontal(80_f64.to_radians()));
    Some(Node {
        transform,
        extensions: cell.or(named).map(StartCell).map(Extensions::of).unwrap_or_default(),
        ..Node::new("start", Content::Camera(camera))
    })
}
