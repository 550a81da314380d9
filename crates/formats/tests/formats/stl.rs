//! Reading STL.

use std::collections::HashMap;

use glam::{Vec3, Vec4};
use rastrum_formats::{Memory, ReadOptions, read_model, read_model_file};

use crate::{assert_says, bounds, read, refusal};

/// A binary file of one facet, whose last corner is (0, 2, 3).
fn binary(comment: &[u8], count: u32, spare_bits: u16) -> Vec<u8> {
    let normal_and_corners = [[0.0; 3], [0.0; 3], [1.0, 0.0, 0.0], [0.0, 2.0, 3.0_f32]];
    let mut file = comment.to_vec();
    file.resize(80, b' ');
    file.extend(count.to_le_bytes());
    file.extend(normal_and_corners.as_flattened().iter().flat_map(|number| number.to_le_bytes()));
    file.extend(spare_bits.to_le_bytes());
    file
}

#[test]
fn a_binary_file_may_begin_with_solid_and_has_z_up() {
    let loaded = read("-", binary(b"solid x\nfacet", 1, 0));
    assert_eq!(loaded.format, "stl");
    assert_eq!(loaded.scene.triangle_count(), 1);
    assert_eq!(bounds(&loaded.scene).min.z, -2.0);
    assert_eq!(bounds(&loaded.scene).max.y, 3.0);
}

#[test]
fn a_facets_colour_follows_either_convention() {
    let color = |comment: &[u8], spare_bits| {
        let scene = read("a.stl", binary(comment, 1, spare_bits)).scene;
        scene.materials[scene.meshes[0].polygons.get(0).material as usize].base_color
    };
    assert_eq!(color(b"", 0x801F), Vec4::new(0.0, 0.0, 1.0, 1.0));
    assert_eq!(color(b"", 0x001F), Vec4::new(0.8, 0.8, 0.8, 1.0));
    let magics = b"COLOR=\0\xff\0\xff";
    assert_eq!(color(magics, 0x001F), Vec4::new(1.0, 0.0, 0.0, 1.0));
    assert_eq!(color(magics, 0x801F), Vec4::new(0.0, 1.0, 0.0, 1.0));
}

#[test]
fn a_false_count_of_facets_is_refused_unless_it_is_zero() {
    assert_says(&refusal("a.stl", binary(b"", 0x7F00_0001, 0)), &["claims 2130706433 triangles"]);
    let loaded = read("a.stl", binary(b"", 0, 0));
    assert_eq!(loaded.scene.triangle_count(), 1);
    assert_says(&loaded.warnings[0], &["counts no triangles"]);
}

#[test]
fn spare_bits_that_are_all_filler_leave_the_headers_colour() {
    for comment in [&b"x COLOR=\0\xff\0\xff"[..], b"MATERIAL=\0\xff\0\xff"] {
        for filler in [0, 0x2020] {
            let scene = read("a.stl", binary(comment, 1, filler)).scene;
            assert_eq!(scene.materials.len(), 1);
            assert_eq!(scene.materials[0].base_color, Vec4::new(0.0, 1.0, 0.0, 1.0));
        }
    }
}

#[test]
fn a_black_facet_among_coloured_ones_is_black() {
    let file = [&binary(b"COLOR=\0\xff\0\xff", 2, 0x001F)[..], &binary(b"", 1, 0)[84..]].concat();
    let scene = read("a.stl", file).scene;
    assert_eq!(scene.materials[scene.meshes[0].polygons.get(1).material as usize].base_color, Vec4::W);
}

#[test]
fn facets_beyond_the_count_are_read_but_padding_is_not() {
    let one = binary(b"", 1, 0);
    let followed_by = |tail: &[u8]| read("a.stl", [&one, tail].concat());
    let loaded = followed_by(&one[84..].repeat(2));
    assert_eq!(loaded.scene.triangle_count(), 3);
    assert_says(&loaded.warnings[0], &["only 1 of the file's 3"]);
    for padding in [[0; 100], [b' '; 100]] {
        assert_eq!(followed_by(&padding), followed_by(&[]));
    }
    let loaded = followed_by(&one);
    assert_eq!(loaded.scene.triangle_count(), 1);
    assert_says(&loaded.warnings[0], &["left out"]);
}

/// Facets enough for several threads, whose corners recur both near and far in the file.
fn many_facets() -> Vec<[[u16; 3]; 3]> {
    let point = |number: u64| [number % 41, number / 41 % 43, number / (41 * 43)].map(|coordinate| coordinate as u16);
    (0..70_000).map(|facet| [facet / 2, facet / 2 + 1, facet * facet % 50_021].map(point)).collect()
}

#[test]
fn a_large_file_is_welded_in_order_of_first_use_however_it_is_read() {
    let facets = many_facets();
    let mut numbers = HashMap::new();
    let mut positions = Vec::new();
    let mut corners = Vec::new();
    for &point @ [x, y, z] in facets.as_flattened() {
        corners.push(*numbers.entry(point).or_insert_with(|| {
            positions.push(Vec3::new(x.into(), z.into(), -f32::from(y)));
            positions.len() as u32 - 1
        }));
    }

    let mut bytes = binary(b"", facets.len() as u32, 0)[..84].to_vec();
    let mut text = String::from("solid\n");
    for facet in &facets {
        bytes.extend([0; 12]);
        bytes.extend(facet.as_flattened().iter().flat_map(|&coordinate| f32::from(coordinate).to_le_bytes()));
        bytes.extend([0; 2]);
        let vertices = facet.map(|[x, y, z]| format!("vertex {x} {y}.0 {z}.00e+00\n")).concat();
        text += &format!("facet normal 0 0 0\nouter loop\n{vertices}endloop\nendfacet\n");
    }
    text += "endsolid\n";

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.stl");
    for (contents, threads) in [(&bytes[..], 1), (&bytes, 3), (text.as_bytes(), 3)] {
        std::fs::write(&path, contents).unwrap();
        let options = ReadOptions { threads, ..ReadOptions::default() };
        let loaded = read_model_file(&path, &Memory::new(), &options).unwrap();
        assert!(loaded.warnings.is_empty() && loaded.scene.meshes.len() == 1);
        assert!(loaded.scene.meshes[0].positions == positions);
        assert!(loaded.scene.meshes[0].polygons.corners() == corners);
        assert!(loaded == read_model("a.stl", contents, &Memory::new(), &options).unwrap());
    }
}

#[test]
fn a_fault_far_into_a_text_file_has_its_line() {
    let facets = "facet\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 1 0\nendfacet\n".repeat(50_000);
    assert_says(&refusal("a.stl", format!("solid\n{facets}vertex 1 2\n{facets}")), &["250002", "three numbers"]);
}
