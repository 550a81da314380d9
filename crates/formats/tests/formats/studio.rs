//! 3D Studio's files.

use std::collections::HashMap;

use glam::{DAffine3, DVec3};
use rastrum_scene::{Content, LightKind};

use crate::real_files::{corpus, open, table};
use crate::*;

fn chunk(id: u16, parts: &[&[u8]]) -> Vec<u8> {
    let body = parts.concat();
    [&id.to_le_bytes()[..], &(body.len() as u32 + 6).to_le_bytes(), &body].concat()
}

fn floats(numbers: &[f32]) -> Vec<u8> {
    numbers.iter().flat_map(|number| number.to_le_bytes()).collect()
}

fn track(id: u16, keys: &[(u8, &[f32])]) -> Vec<u8> {
    let keys: Vec<_> =
        keys.iter().map(|(frame, value)| [&[*frame, 0, 0, 0, 0, 0][..], &floats(value)].concat()).collect();
    chunk(id, &[&[0; 10], &(keys.len() as u32).to_le_bytes(), &keys.concat()])
}

/// Two faces at right angles, both in smoothing group `group`, and any nodes.
pub fn fold(group: u8, nodes: &[&[u8]]) -> Vec<u8> {
    let vertices = chunk(0x4110, &[&[4, 0], &floats(&[0., 0., 0., 1., 0., 0., 0., 1., 0., 0., 0., 1.])]);
    let groups = chunk(0x4150, &[&[group, 0, 0, 0].repeat(2)]);
    let faces = chunk(0x4120, &[&[2, 0, 0, 0, 1, 0, 2, 0, 0, 0, 0, 0, 3, 0, 1, 0, 0, 0], &groups]);
    let editor = chunk(0x3D3D, &[&chunk(0x4000, &[b"fold\0", &chunk(0x4100, &[&vertices, &faces])])]);
    chunk(0x4D4D, &[&editor, &chunk(0xB000, nodes)])
}

fn node(name: &str, parent: u8, parts: &[&[u8]]) -> Vec<u8> {
    chunk(0xB002, &[&chunk(0xB010, &[name.as_bytes(), &[0, 0, 0, 0, 0, parent, 0]]), &parts.concat()])
}

#[test]
fn group_zero_keeps_a_hard_edge() {
    let vertices = |group| read("a", fold(group, &[])).scene.meshes[0].with_normals().positions.len();
    assert_eq!([vertices(0), vertices(1)], [6, 4]);
}

#[test]
fn instances_have_their_own_pivots_later_parents_and_hide_tracks() {
    let moving = track(0xB020, &[(0, &[0.0; 3]), (30, &[0.0, 0.0, 6.0])]);
    let first = node("fold", 2, &[&moving, &track(0xB029, &[(30, &[])])]);
    let second = node("fold", 99, &[&moving, &chunk(0xB013, &[&floats(&[5.0, 0.0, 0.0])])]);
    let dummy = node("$$$DUMMY", 99, &[&track(0xB020, &[(0, &[100.0, 0.0, 0.0])])]);
    let scene = read("a.3ds", fold(0, &[&first, &second, &dummy])).scene;
    assert_sound(&scene);
    let origins =
        |time| scene.placed_meshes(&scene.pose(time)).map(|(_, to_world)| to_world.translation).collect::<Vec<_>>();
    assert_eq!(origins(0.5), [DVec3::new(100.0, 3.0, 0.0), DVec3::new(-5.0, 3.0, 0.0)]);
    assert_eq!((origins(1.0).len(), scene.polygon_count()), (1, 2));
}

#[test]
fn a_face_beyond_the_vertices_is_refused_with_its_place() {
    let mut file = fold(0, &[]);
    file[95] = 9;
    assert_says(&refusal("a.3ds", file), &["a.3ds", "byte 93", "no vertex 9"]);
}

const TO_Z_UP: DAffine3 = DAffine3::from_cols(DVec3::X, DVec3::Z, DVec3::NEG_Y, DVec3::ZERO);

fn numbers(fields: &[String]) -> Vec<f64> {
    fields.iter().map(|field| field.parse().unwrap()).collect()
}

fn by_rows(fields: &[String]) -> DAffine3 {
    let rows = numbers(fields);
    DAffine3::from_cols_array(&std::array::from_fn(|at| rows[at % 3 * 4 + at / 3]))
}

fn period_scene(name: &str) -> Scene {
    open(&corpus("3ds").join(name)).unwrap().scene
}

#[test]
#[ignore = "needs RASTRUM_CORPUS to name a folder of period files"]
fn period_files_have_their_recorded_counts() {
    for row in table("3ds/counts.tsv") {
        let scene = period_scene(&row[0]);
        assert_sound(&scene);
        let count = |is_kind: fn(&Content) -> bool| scene.nodes.iter().filter(|node| is_kind(&node.content)).count();
        let found = [
            scene.meshes.len(),
            scene.meshes.iter().map(|mesh| mesh.positions.len()).sum(),
            scene.polygon_count() as usize,
            scene.materials.iter().filter(|material| !material.name.is_empty()).count(),
            count(|content| matches!(content, Content::Camera(_))),
            count(|content| matches!(content, Content::Light(_))),
            count(|content| matches!(content, Content::Light(light) if light.kind != LightKind::Point)),
        ];
        let expected = numbers(&row[2..11]);
        assert_eq!(found.map(|count| count as f64), expected[..7], "{}", row[0]);
        let named = scene.nodes.iter().filter(|node| !node.name.is_empty()).count() as f64;
        assert!(
            expected[8] < 0.0 || (named, (scene.duration * 30.0).round()) == (expected[7], expected[8]),
            "{}",
            row[0]
        );
    }
}

#[test]
#[ignore = "needs RASTRUM_CORPUS to name a folder of period files"]
fn the_city_camera_flies_as_3d_studio_flew_it() {
    let scene = period_scene("CITY.3DS");
    let camera = scene.nodes.iter().position(|node| node.camera_at(0.0).is_some()).unwrap();
    for row in table("3ds/expected_3dstudio_CITY_camera.tsv").iter().map(|row| numbers(row)) {
        let found = TO_Z_UP * scene.pose(row[0] / 30.0).world[camera];
        assert!(found.translation.abs_diff_eq(DVec3::from_slice(&row[1..]), 0.3), "{row:?}");
        assert!((-found.matrix3.z_axis).abs_diff_eq(DVec3::from_slice(&row[4..]), 0.003), "{row:?}");
    }
}

#[test]
#[ignore = "needs RASTRUM_CORPUS to name a folder of period files"]
fn the_ships_move_as_3d_studio_moved_them() {
    let (scene, file) = (period_scene("U2A.PRJ"), std::fs::read(corpus("3ds/U2A.PRJ")).unwrap());
    let after = |from: usize, marker: &[u8]| {
        from + file[from..].windows(marker.len()).position(|at| at == marker).unwrap() + marker.len()
    };
    let floats_at = |at: usize| {
        file[at..at + 48].as_chunks().0.iter().map(|&bytes| f32::from_le_bytes(bytes).into()).collect::<Vec<f64>>()
    };
    let nodes = file_order(&file);
    for row in table("3ds/expected_3dstudio_U2A_objects.tsv") {
        // The record has W x T(-pivot) x inverse(M), so M and the pivot come straight from the file.
        let object = (0..file.len()).find(|&at| {
            file[at..].starts_with(&[0, 0x40]) && file[at + 6..].starts_with(format!("{}\0", row[2]).as_bytes())
        });
        let matrix = DAffine3::from_cols_slice(&floats_at(after(object.unwrap(), &[0x60, 0x41, 54, 0, 0, 0])));
        let number: usize = row[1].parse().unwrap();
        let pivot = DVec3::from_slice(&floats_at(after(nodes[number], &[0x13, 0xB0, 18, 0, 0, 0])));
        let world = TO_Z_UP * scene.pose(row[0].parse::<f64>().unwrap() / 30.0).world[number] * TO_Z_UP.inverse();
        let (found, expected) = (world * DAffine3::from_translation(-pivot) * matrix.inverse(), by_rows(&row[3..]));
        assert!(found.matrix3.abs_diff_eq(expected.matrix3, 2e-4), "{row:?}");
        assert!(found.translation.abs_diff_eq(expected.translation, 0.11), "{row:?}");
    }
}

/// Where each node's header is, the ambient one aside.
fn file_order(file: &[u8]) -> Vec<usize> {
    let is_header = |at: &usize| matches!(file[*at..], [2..=7, 0xB0, _, _, _, 0, 0x10, 0xB0, ..]);
    (0..file.len()).filter(is_header).collect()
}

#[test]
#[ignore = "needs RASTRUM_CORPUS to name a folder of period files"]
fn nodes_agree_with_lib3ds_where_that_is_right() {
    let mut scenes = HashMap::new();
    for row in table("3ds/expected_lib3ds.tsv").iter().filter(|row| row[22] == "1") {
        let scene = scenes.entry(&row[0]).or_insert_with(|| {
            let mut scene = period_scene(&row[0]);
            // lib3ds does not aim.
            scene.nodes.iter_mut().for_each(|node| node.target = None);
            scene
        });
        let (time, expected, angles) =
            (row[1].parse::<f64>().unwrap() / 30.0, by_rows(&row[6..18]), numbers(&row[18..22]));
        let size = expected.matrix3.abs().to_cols_array().into_iter().fold(1.0, f64::max);
        let agrees = |(node, world): (&rastrum_scene::Node, DAffine3)| {
            let (found, motion) = (TO_Z_UP * world * TO_Z_UP.inverse(), node.animation.as_ref().unwrap());
            let degrees = [&motion.angle, &motion.roll, &motion.inner_angle]
                .map(|it| it.as_ref().map_or(0.0, |it| it.at(time).x.to_degrees()));
            (node.name == row[4] || row[4] == "$$$DUMMY")
                && found.matrix3.abs_diff_eq(expected.matrix3, 1e-3 * size)
                && found
                    .translation
                    .abs_diff_eq(expected.translation, 0.01 + 1e-4 * expected.translation.abs().max_element())
                && DVec3::from(degrees).abs_diff_eq(DVec3::new(angles[0] + angles[3], angles[1], angles[2]), 0.01)
        };
        assert!(
            scene.nodes.iter().zip(scene.pose(time).world).filter(|(node, _)| node.animation.is_some()).any(agrees),
            "{row:?}"
        );
    }
}
