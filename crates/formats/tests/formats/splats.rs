//! Reading Gaussian splats from each kind of file, and the discs that they are drawn as.

use std::f32::consts::{FRAC_PI_2, LN_2, PI};
use std::path::Path;

use glam::{DVec3, Quat, Vec3, Vec4};
use rastrum_formats::write_model;
use rastrum_scene::{Mesh, Scene, Splat, Splats};

use crate::real_files::open;
use crate::{assert_says, bounds, read, refusal};

const PROPERTIES: &str = "x y z f_dc_0 f_dc_1 f_dc_2 opacity scale_0 scale_1 scale_2 rot_0 rot_1 rot_2 rot_3";

/// A binary PLY file of one vertex.
fn ply(properties: &str, values: &[f32]) -> Vec<u8> {
    let properties: String = properties.split(' ').map(|name| format!("property float {name}\n")).collect();
    let mut file =
        format!("ply\nformat binary_little_endian 1.0\nelement vertex 1\n{properties}end_header\n").into_bytes();
    file.extend(values.iter().flat_map(|value| value.to_le_bytes()));
    file
}

/// A `.splat` file of one red splat at (1, 2, 3), with a quarter turn about z.
fn splat_file(scale: [f32; 3], alpha: u8) -> Vec<u8> {
    let mut file: Vec<u8> = [1.0, 2.0, 3.0].into_iter().chain(scale).flat_map(f32::to_le_bytes).collect();
    file.extend([255, 0, 0, alpha, 218, 128, 128, 218]);
    file
}

fn splats(scene: &Scene) -> &Splats {
    scene.meshes[0].extensions.get().unwrap()
}

fn discs(scene: &Scene) -> Mesh {
    splats(scene).to_discs(&scene.meshes[0])
}

fn area(mesh: &Mesh) -> f32 {
    let triangles = crate::outlines(mesh).into_iter().filter(|corners| corners.len() == 3);
    triangles.map(|corners| (corners[1] - corners[0]).cross(corners[2] - corners[0]).length() / 2.0).sum()
}

#[track_caller]
fn assert_is_the_red_splat(scene: &Scene) {
    let Splat { rotation, scale, opacity } = splats(scene).0[0];
    assert!(rotation.abs_diff_eq(Quat::from_rotation_z(FRAC_PI_2), 0.01), "{rotation}");
    assert!(scale.abs_diff_eq(Vec3::new(2.0, 1.0, 0.5), 0.01), "{scale}");
    assert!((opacity - 0.5).abs() < 0.01);
    assert_eq!(scene.meshes[0].colors, [Vec4::X + Vec4::W]);
    assert_eq!(bounds(scene).min, DVec3::new(1.0, 2.0, 3.0));
    assert!(scene.materials[0].unlit && scene.polygon_count() == 1);
}

#[test]
fn a_trainers_ply_has_harmonics_logits_and_logarithms() {
    let values = [1.0, 2.0, 3.0, 1.8, -1.8, -1.8, 0.0, LN_2, 0.0, -LN_2, 3.0, 0.0, 0.0, 3.0, 0.1];
    let loaded = read("-", ply(&format!("{PROPERTIES} f_rest_0"), &values));
    assert_is_the_red_splat(&loaded.scene);
    assert_says(&loaded.warnings[0], &["vary with the view"]);
}

#[test]
fn a_splat_with_two_scales_is_flat() {
    let file = ply(&PROPERTIES.replace(" scale_2", ""), &[0.0; 13]);
    assert_eq!(splats(&read("-", file).scene).0[0].scale, Vec3::new(1.0, 1.0, 0.0));
}

#[test]
fn a_compressed_ply_holds_fractions_of_its_chunks_ranges() {
    let ranges = ["x y z", "scale_x scale_y scale_z", "r g b"].map(|names| {
        let properties = |end| names.split(' ').map(move |name| format!("property float {end}_{name}\n"));
        properties("min").chain(properties("max")).collect::<String>()
    });
    let words = ["position", "rotation", "scale", "color"].map(|name| format!("property uint packed_{name}\n"));
    let header = format!("ply\nelement chunk 1\n{}element vertex 1\n{}end_header\n", ranges.concat(), words.concat());
    let chunk = format!("0 2 0 1 9 3  0 0 -{LN_2} {LN_2} 1 1  1 0 0 1 1 1");
    let rotation: u32 = (3 << 30) | (1023 << 20) | (512 << 10) | 512;
    let splat = format!("{} {rotation} {} 128", 0xFFE0_07FF_u32, 0xFFE0_0000_u32);
    assert_is_the_red_splat(&read("-", format!("{header}{chunk}\n{splat}\n")).scene);
    assert_says(&refusal("-", format!("{}{splat}\n", header.replace("chunk 1", "chunk 0"))), &["has no chunk"]);
}

#[test]
fn a_compressed_ply_may_lack_ranges_of_colour() {
    let scene = open(Path::new("../../tests/everyday/splats.compressed.ply")).unwrap().scene;
    assert_eq!(scene.meshes[0].colors, [Vec4::X + Vec4::W; 2]);
    assert_eq!(scene.meshes[0].positions, [Vec3::ZERO, Vec3::new(2.0, 3.0, 4.0)]);
}

#[test]
fn a_splat_file_is_whole_records() {
    let file = splat_file([2.0, 1.0, 0.5], 128);
    assert_is_the_red_splat(&read("a.splat", &file).scene);
    assert_says(&refusal("a.splat", &file[..31]), &["cut short"]);
    assert_says(&refusal("a.splat", splat_file([-1.0; 3], 128)), &["negative size"]);
}

#[test]
fn a_disc_hides_as_much_as_its_splat_and_a_ball_has_three() {
    let drawn_area = |scale, alpha| area(&discs(&read("a.splat", splat_file(scale, alpha)).scene));
    assert!((drawn_area([0.0, 2.0, 1.0], 255) - 4.0 * PI).abs() < 0.001);
    assert!((drawn_area([0.0, 2.0, 1.0], 51) - 0.8 * PI).abs() < 0.001);
    assert!((drawn_area([1.0; 3], 255) - 6.0 * PI).abs() < 0.001);
    assert_eq!(drawn_area([1.0; 3], 5), 0.0);
}

#[test]
fn discs_follow_the_rotation_and_the_scenes_scale_within_their_reach() {
    let mut scene = read("a.splat", splat_file([2.0, 1.0, 0.0], 128)).scene;
    scene.scale(10.0);
    let centre = scene.meshes[0].positions[0];
    let extent = discs(&scene).positions.iter().map(|&corner| (corner - centre).abs()).fold(Vec3::ZERO, Vec3::max);
    assert!(extent.abs_diff_eq(Vec3::new(10.0, 20.0, 0.0), 0.5), "{extent}");
    assert!((splats(&scene).reach() - extent.y).abs() < 0.001);
}

#[test]
fn writing_splats_warns_that_their_sizes_are_lost() {
    let scene = read("a.splat", splat_file([1.0; 3], 255)).scene;
    assert_says(&write_model("a.ply", &scene).unwrap().warnings[0], &["splats", "sizes"]);
}
