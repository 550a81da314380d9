//! 3D Studio's files.

use std::collections::HashMap;

use glam::{DAffine3, DVec3};
use rastrum_formats::{Memory, ReadOptions, read_model};
use rastrum_scene::{AlphaMode, Content, Image, LightKind, Node, Scene, Track, Vec3Curve};

use crate::real_files::{corpus, open, table};
use crate::{assert_says, assert_sound, encoded, read, refusal};

// The ids of chunks.
const SCENE: u16 = 0x4D4D;
const EDITOR: u16 = 0x3D3D;
const NAMED_OBJECT: u16 = 0x4000;
const MESH: u16 = 0x4100;
const VERTICES: u16 = 0x4110;
const FACES: u16 = 0x4120;
const SMOOTHING_GROUPS: u16 = 0x4150;
const MESH_MATRIX: u16 = 0x4160;
const MATERIAL: u16 = 0xAFFF;
const OPACITY_MAP: u16 = 0xA210;
const MAP_FILE: u16 = 0xA300;
const MAP_TILING: u16 = 0xA351;
const KEYFRAMER: u16 = 0xB000;
const OBJECT_NODE: u16 = 0xB002;
const NODE_HEADER: u16 = 0xB010;
const PIVOT: u16 = 0xB013;
const POSITION_TRACK: u16 = 0xB020;
const HIDE_TRACK: u16 = 0xB029;

const FRAMES_PER_SECOND: f64 = 30.0;
/// From the scene's axes to the file's.
const TO_Z_UP: DAffine3 = DAffine3::from_cols(DVec3::X, DVec3::Z, DVec3::NEG_Y, DVec3::ZERO);

fn chunk_header(id: u16, body_length: usize) -> Vec<u8> {
    [id.to_le_bytes().as_slice(), &(body_length as u32 + 6).to_le_bytes()].concat()
}

fn chunk(id: u16, parts: &[&[u8]]) -> Vec<u8> {
    let body = parts.concat();
    [chunk_header(id, body.len()), body].concat()
}

fn shorts(shorts: &[u16]) -> Vec<u8> {
    shorts.iter().flat_map(|short| short.to_le_bytes()).collect()
}

fn floats(floats: &[f32]) -> Vec<u8> {
    floats.iter().flat_map(|float| float.to_le_bytes()).collect()
}

/// A key without tension, continuity, bias or easing.
fn key(frame: u32, value: &[f32]) -> Vec<u8> {
    [frame.to_le_bytes().as_slice(), &shorts(&[0]), &floats(value)].concat()
}

/// A track that does not loop.
fn track(id: u16, keys: &[Vec<u8>]) -> Vec<u8> {
    chunk(id, &[&[0; 10], &(keys.len() as u32).to_le_bytes(), &keys.concat()])
}

fn object_node(name: &str, parent: u16, parts: &[&[u8]]) -> Vec<u8> {
    let header = chunk(NODE_HEADER, &[name.as_bytes(), b"\0", &shorts(&[0, 0, parent])]);
    chunk(OBJECT_NODE, &[&header, &parts.concat()])
}

/// A file with `nodes`, and a mesh named "fold": two faces at right angles, both in `smoothing_groups`.
pub fn fold(smoothing_groups: u32, nodes: &[&[u8]]) -> Vec<u8> {
    let vertices = chunk(VERTICES, &[&shorts(&[4]), &floats(&[0., 0., 0., 1., 0., 0., 0., 1., 0., 0., 0., 1.])]);
    let smoothing = chunk(SMOOTHING_GROUPS, &[&smoothing_groups.to_le_bytes().repeat(2)]);
    let faces = chunk(FACES, &[&shorts(&[2]), &shorts(&[0, 1, 2, 0]), &shorts(&[0, 3, 1, 0]), &smoothing]);
    let object = chunk(NAMED_OBJECT, &[b"fold\0", &chunk(MESH, &[&vertices, &faces])]);
    chunk(SCENE, &[&chunk(EDITOR, &[&object]), &chunk(KEYFRAMER, nodes)])
}

#[test]
fn group_zero_keeps_a_hard_edge() {
    let vertex_count = |groups| read("a", fold(groups, &[])).scene.meshes[0].with_normals().positions.len();
    assert_eq!(vertex_count(0), 6);
    assert_eq!(vertex_count(1), 4);
}

#[test]
fn instances_have_their_own_pivots_later_parents_and_hide_tracks() {
    let no_such_parent = 99;
    let rising = track(POSITION_TRACK, &[key(0, &[0.0; 3]), key(30, &[0.0, 0.0, 6.0])]);
    let child_of_dummy = object_node("fold", 2, &[&rising, &track(HIDE_TRACK, &[key(30, &[])])]);
    let pivoted = object_node("fold", no_such_parent, &[&rising, &chunk(PIVOT, &[&floats(&[5.0, 0.0, 0.0])])]);
    let dummy = object_node("$$$DUMMY", no_such_parent, &[&track(POSITION_TRACK, &[key(0, &[100.0, 0.0, 0.0])])]);
    let scene = read("a.3ds", fold(0, &[&child_of_dummy, &pivoted, &dummy])).scene;
    assert_sound(&scene);

    let origins_at = |time| -> Vec<DVec3> {
        scene.placed_meshes(&scene.pose(time)).map(|(_, to_world)| to_world.translation).collect()
    };
    assert_eq!(origins_at(0.5), [DVec3::new(100.0, 3.0, 0.0), DVec3::new(-5.0, 3.0, 0.0)]);
    assert_eq!(origins_at(1.0).len(), 1);
    assert_eq!(scene.polygon_count(), 2);
}

#[test]
fn a_face_beyond_the_vertices_is_refused_with_its_place() {
    let mut file = fold(0, &[]);
    let first_face = 93;
    file[first_face + 2] = 9;
    assert_says(&refusal("a.3ds", file), &["a.3ds", "byte 93", "no vertex 9"]);
}

fn period_scene(name: &str) -> Scene {
    open(&corpus("3ds").join(name)).unwrap().scene
}

fn numbers<const N: usize>(fields: &[String]) -> [f64; N] {
    std::array::from_fn(|index| fields[index].parse().unwrap())
}

/// A transform from a table's three rows of four numbers.
fn row_major(fields: &[String]) -> DAffine3 {
    let rows: [f64; 12] = numbers(fields);
    DAffine3::from_cols_array(&std::array::from_fn(|index| rows[index % 3 * 4 + index / 3]))
}

/// A node's world transform as 3D Studio has it, with z up on both sides.
fn in_file_axes(world: DAffine3) -> DAffine3 {
    TO_Z_UP * world * TO_Z_UP.inverse()
}

#[test]
#[ignore = "needs RASTRUM_CORPUS to name a folder of period files"]
fn period_files_have_their_recorded_counts() {
    for row in table("3ds/counts.tsv") {
        let file = &row[0];
        let [meshes, vertices, faces, materials, cameras, lights, spots, nodes, frames] = numbers(&row[2..]);
        let assert_count = |found: usize, expected: f64, what: &str| {
            assert_eq!(found as f64, expected, "the {what} of {file}");
        };
        let scene = period_scene(file);
        assert_sound(&scene);

        assert_count(scene.meshes.len(), meshes, "meshes");
        assert_count(scene.meshes.iter().map(|mesh| mesh.positions.len()).sum(), vertices, "vertices");
        assert_count(scene.polygon_count() as usize, faces, "faces");
        let named_materials = scene.materials.iter().filter(|material| !material.name.is_empty());
        assert_count(named_materials.count(), materials, "materials");
        assert_count(scene.nodes.iter().filter_map(|node| node.camera_at(0.0)).count(), cameras, "cameras");
        let found_lights = scene.nodes.iter().filter(|node| matches!(node.content, Content::Light(_)));
        assert_count(found_lights.count(), lights, "lights");
        let light_kinds = scene.nodes.iter().filter_map(|node| Some(node.light_at(0.0)?.kind));
        assert_count(light_kinds.filter(|&kind| kind != LightKind::Point).count(), spots, "spotlights");
        if frames >= 0.0 {
            assert_count(scene.nodes.iter().filter(|node| !node.name.is_empty()).count(), nodes, "nodes");
            assert_count((scene.duration * FRAMES_PER_SECOND).round() as usize, frames, "frames");
        }
    }
}

#[test]
#[ignore = "needs RASTRUM_CORPUS to name a folder of period files"]
fn the_city_camera_flies_as_3d_studio_flew_it() {
    let scene = period_scene("CITY.3DS");
    let camera = scene.nodes.iter().position(|node| node.camera_at(0.0).is_some()).unwrap();
    for row in table("3ds/expected_3dstudio_CITY_camera.tsv") {
        let [frame] = numbers(&row);
        let position = DVec3::from_array(numbers(&row[1..]));
        let direction = DVec3::from_array(numbers(&row[4..]));
        let found = TO_Z_UP * scene.pose(frame / FRAMES_PER_SECOND).world[camera];
        assert!(found.translation.abs_diff_eq(position, 0.3), "{row:?}");
        assert!((-found.matrix3.z_axis).abs_diff_eq(direction, 0.003), "{row:?}");
    }
}

/// The floats of the first chunk with this id and `N` floats in `bytes`, found without our reader.
fn floats_of_chunk<const N: usize>(bytes: &[u8], id: u16) -> [f64; N] {
    let header = chunk_header(id, 4 * N);
    let start = bytes.windows(header.len()).position(|window| window == header).unwrap() + header.len();
    let (floats, _) = bytes[start..].as_chunks();
    std::array::from_fn(|index| f32::from_le_bytes(floats[index]).into())
}

/// The bytes of `file` from the chunk of the object called `name` on.
fn from_object<'a>(file: &'a [u8], name: &str) -> &'a [u8] {
    let name = format!("{name}\0");
    let is_object =
        |rest: &&[u8]| rest.starts_with(&NAMED_OBJECT.to_le_bytes()) && rest[6..].starts_with(name.as_bytes());
    (0..file.len()).map(|offset| &file[offset..]).find(is_object).unwrap()
}

/// The bytes of `file` from each node's chunk on, the ambient node aside.
fn from_each_node(file: &[u8]) -> Vec<&[u8]> {
    // A node's id, from 0xB002 to 0xB007, a length below 16 MB, and the id of its header.
    let is_node = |rest: &&[u8]| matches!(rest, [2..=7, 0xB0, _, _, _, 0, 0x10, 0xB0, ..]);
    (0..file.len()).map(|offset| &file[offset..]).filter(is_node).collect()
}

#[test]
#[ignore = "needs RASTRUM_CORPUS to name a folder of period files"]
fn the_ships_move_as_3d_studio_moved_them() {
    let scene = period_scene("U2A.PRJ");
    let file = std::fs::read(corpus("3ds/U2A.PRJ")).unwrap();
    let nodes = from_each_node(&file);
    for row in table("3ds/expected_3dstudio_U2A_objects.tsv") {
        let [frame] = numbers(&row);
        let node: usize = row[1].parse().unwrap();
        let expected = row_major(&row[3..]);

        // The table has world x translate(-pivot) x inverse(matrix), so those two come straight from the file.
        let matrix = DAffine3::from_cols_array(&floats_of_chunk(from_object(&file, &row[2]), MESH_MATRIX));
        let pivot = DVec3::from_array(floats_of_chunk(nodes[node], PIVOT));
        let world = in_file_axes(scene.pose(frame / FRAMES_PER_SECOND).world[node]);
        let found = world * DAffine3::from_translation(-pivot) * matrix.inverse();
        assert!(found.matrix3.abs_diff_eq(expected.matrix3, 2e-4), "{row:?}");
        assert!(found.translation.abs_diff_eq(expected.translation, 0.11), "{row:?}");
    }
}

/// Whether a node, with its `world` transform at `time`, is the one that a row of lib3ds's table describes.
fn matches_lib3ds(node: &Node, world: DAffine3, time: f64, row: &[String]) -> bool {
    let Some(animation) = &node.animation else { return false };
    let name = &row[4];
    let expected = row_major(&row[6..]);
    let [fov, roll, hotspot, falloff] = numbers(&row[18..]);

    let found = in_file_axes(world);
    let magnitude = expected.matrix3.abs().to_cols_array().into_iter().fold(1.0, f64::max);
    let has_angle = |track: &Option<Track<Vec3Curve>>, degrees: f64| {
        let found = track.as_ref().map_or(0.0, |track| track.at(time).x.to_degrees());
        (found - degrees).abs() <= 0.01
    };
    (node.name == *name || name == "$$$DUMMY")
        && found.matrix3.abs_diff_eq(expected.matrix3, 1e-3 * magnitude)
        && found.translation.abs_diff_eq(expected.translation, 0.01 + 1e-4 * expected.translation.abs().max_element())
        && has_angle(&animation.angle, fov + falloff)
        && has_angle(&animation.roll, roll)
        && has_angle(&animation.inner_angle, hotspot)
}

#[test]
#[ignore = "needs RASTRUM_CORPUS to name a folder of period files"]
fn nodes_agree_with_lib3ds_where_that_is_right() {
    const IS_RIGHT: usize = 22;
    let mut scenes = HashMap::new();
    for row in table("3ds/expected_lib3ds.tsv").iter().filter(|row| row[IS_RIGHT] == "1") {
        let file = &row[0];
        let scene = scenes.entry(file).or_insert_with(|| {
            let mut scene = period_scene(file);
            // lib3ds does not aim.
            for node in &mut scene.nodes {
                node.target = None;
            }
            scene
        });
        let [frame] = numbers(&row[1..]);
        let time = frame / FRAMES_PER_SECOND;
        let mut nodes = scene.nodes.iter().zip(scene.pose(time).world);
        assert!(nodes.any(|(node, world)| matches_lib3ds(node, world, time, row)), "{row:?}");
    }
}

#[test]
fn an_opacity_map_cuts_holes_where_it_is_black_or_if_negative_white() {
    let mask = Image::from_fn(2, 1, |x, _| if x == 0 { [255; 4] } else { [0, 0, 0, 255] });
    let files = Memory::new().with("o.png", encoded("png", &mask));
    let vertices = chunk(VERTICES, &[&shorts(&[3]), &floats(&[0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0])]);
    let mesh = chunk(MESH, &[&vertices, &chunk(FACES, &[&shorts(&[1, 0, 1, 2, 0])])]);
    for (flags, alphas) in [(0, [255, 0]), (8, [0, 255])] {
        let map = chunk(OPACITY_MAP, &[&chunk(MAP_FILE, &[b"o.png\0"]), &chunk(MAP_TILING, &[&shorts(&[flags])])]);
        let editor = chunk(EDITOR, &[&chunk(MATERIAL, &[&map]), &chunk(NAMED_OBJECT, &[b"a\0", &mesh])]);
        let scene = read_model("a.3ds", &chunk(SCENE, &[&editor]), &files, &ReadOptions::default()).unwrap().scene;
        let image = &scene.images[scene.materials[0].base_color_map().unwrap().image];
        assert_eq!(image.pixels(), alphas.map(|alpha| [255, 255, 255, alpha]));
        assert_eq!(scene.materials[0].alpha_mode, AlphaMode::Mask(0.5));
    }
}
