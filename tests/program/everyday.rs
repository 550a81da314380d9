//! The habits of the programs that write everyday files. Each file of `tests/everyday` shows one.

use std::path::{Path, PathBuf};

use image::RgbaImage;

use crate::support::corpus::corpus;
use crate::support::measures::{Info, picture_of};
use crate::support::outcome::Outcome;
use crate::support::pictures::{count_drawn, is_close};
use crate::support::test_dir::TestDir;

const LIT: &str = "--view front --size 64x64 --background 101010";
const CLEAR: &str = "--size 128x128 --background transparent";

const RED: [u8; 4] = [255, 0, 0, 255];
const GREEN: [u8; 4] = [0, 255, 0, 255];
const BLUE: [u8; 4] = [0, 0, 255, 255];
const BACKGROUND: [u8; 4] = [16, 16, 16, 255];

/// Columns of the picture's middle row.
const LEFT: u32 = 22;
const MIDDLE: u32 = 32;
const RIGHT: u32 = 42;

fn case(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/everyday").join(name)
}

fn unlit(name: &str) -> RgbaImage {
    picture_of(&case(name), &format!("{LIT} --shading unlit"))
}

fn is_about(pixel: &image::Rgba<u8>, color: [u8; 4]) -> bool {
    is_close(pixel.0, color, 40)
}

#[track_caller]
fn assert_shows(name: &str, colors: &[(u32, [u8; 4])]) {
    let picture = unlit(name);
    for &(column, color) in colors {
        let pixel = picture.get_pixel(column, 32);
        assert!(is_about(pixel, color), "{name}: {pixel:?} in column {column} is not {color:?}");
    }
}

#[track_caller]
fn assert_extents(info: &Info, expected: [f64; 3]) {
    let extents = info.extents();
    assert!((0..3).all(|axis| (extents[axis] - expected[axis]).abs() < 1e-2), "{extents:?} is not {expected:?}");
}

fn fraction_drawn(model: &Path) -> f64 {
    count_drawn(&picture_of(model, CLEAR)) as f64 / (128.0 * 128.0)
}

#[test]
fn a_slicers_modifiers_cutters_blockers_and_other_plates_are_left_out() {
    for name in ["bambu-modifier.3mf", "prusa-negative.3mf", "cura-eraser.3mf", "two-plates.3mf"] {
        let info = Info::of(&case(name));
        assert_eq!(info.triangles(), 12, "{name}");
        assert_extents(&info, [10.0; 3]);
    }
}

#[test]
fn filaments_paint_and_layers_give_a_print_its_colours() {
    assert_shows("bambu-filaments.3mf", &[(LEFT, RED), (RIGHT, BLUE)]);
    assert_shows("bambu-painted.3mf", &[(MIDDLE, GREEN)]);
    assert_shows("prusa-painted.3mf", &[(MIDDLE, BLUE)]);
    assert_shows("multiproperties.3mf", &[(MIDDLE, GREEN)]);
    assert_shows("alpha-zero.3mf", &[(MIDDLE, RED)]);
}

#[test]
fn a_sliced_plate_gives_its_stored_picture_with_a_warning() {
    let plate = case("plate.gcode.3mf");
    assert!(Info::of(&plate).warnings().contains("sliced"));
    assert!(fraction_drawn(&plate) > 0.5);
}

#[test]
fn a_3mf_in_inches_converts_to_millimetres() {
    let dir = TestDir::new();
    Outcome::of(dir.command("convert").arg(case("inch.3mf")).arg("a.stl")).success();
    assert_extents(&Info::of(&dir.path("a.stl")), [254.0; 3]);
}

#[test]
fn a_beam_lattice_is_drawn() {
    assert!(fraction_drawn(&case("beams.3mf")) > 0.005);
}

#[test]
fn a_clamped_3mf_texture_does_not_repeat() {
    let picture = unlit("clamped.3mf");
    let red_columns: Vec<u32> = (0..64).filter(|&column| is_about(picture.get_pixel(column, 32), RED)).collect();
    assert!(!red_columns.is_empty() && red_columns.iter().all(|&column| column < LEFT), "{red_columns:?}");
}

#[test]
fn an_stl_has_its_headers_colour_and_all_of_its_facets() {
    assert_shows("header-colour.stl", &[(MIDDLE, GREEN)]);
    assert_eq!(Info::of(&case("count-short.stl")).triangles(), 3);
}

#[test]
fn a_ply_has_its_textures_and_colours() {
    assert_shows("ply-two-textures/m.ply", &[(LEFT, RED), (RIGHT, BLUE)]);
    assert_shows("ply-this/m.ply", &[(MIDDLE, RED)]);
    assert_shows("float255.ply", &[(MIDDLE, [200, 100, 20, 255])]);
}

#[test]
fn a_plys_unused_values_are_passed_over() {
    for name in ["int64.ply", "extra-values.ply"] {
        assert_eq!(Info::of(&case(name)).triangles(), 2, "{name}");
    }
}

#[test]
fn gaussian_splats_have_their_colours() {
    for name in ["splats.ply", "splats.compressed.ply"] {
        assert!(unlit(name).pixels().any(|pixel| is_about(pixel, RED)), "{name}");
    }
    let compressed = Info::of(&case("splats.compressed.ply"));
    assert_eq!(compressed.0["polygons"], 2);
    assert_extents(&compressed, [2.0, 3.0, 4.0]);
}

#[test]
fn a_far_outlier_does_not_shrink_a_point_cloud() {
    assert!(fraction_drawn(&case("outlier.ply")) > 0.02);
}

#[test]
fn an_obj_is_red_however_its_exporter_says_so() {
    let folders = ["kd-zero", "tr-one", "map-ka", "webp", "tiff", "dds", "exr", "gbk-name", "textures-folder", "udim"];
    for folder in folders {
        assert_shows(&format!("{folder}/m.obj"), &[(MIDDLE, RED)]);
    }
    assert_shows("mrgb.obj", &[(MIDDLE, RED)]);
}

#[test]
fn an_mtls_normal_and_emissive_maps_are_drawn() {
    let bumpy = picture_of(&case("normal-map/m.obj"), LIT);
    assert!(bumpy.get_pixel(LEFT, 32)[0].abs_diff(bumpy.get_pixel(RIGHT, 32)[0]) > 15);
    let glowing = picture_of(&case("emissive-map/m.obj"), LIT);
    assert!(is_about(glowing.get_pixel(MIDDLE, 32), RED), "{:?}", glowing.get_pixel(MIDDLE, 32));
}

#[test]
fn an_emissive_map_that_is_not_sampled_leaves_its_mean() {
    let looks = ["voodoo", "spotlight", "jaguar", "flythrough", "irobot"].map(|look| format!("--look {look}"));
    for flags in ["--shading gouraud", "--shading flat"].into_iter().chain(looks.iter().map(String::as_str)) {
        let [red, green, blue, _] = picture_of(&case("emissive-map/m.obj"), &format!("{LIT} {flags}"))[(MIDDLE, 32)].0;
        assert!(red > 100 && green < red / 2 && blue < red / 2, "{flags}: {red} {green} {blue}");
    }
}

#[test]
fn a_3ds_opacity_map_cuts_holes() {
    assert_shows("3ds-opacity-map/m.3ds", &[(LEFT, RED), (RIGHT, BACKGROUND)]);
}

#[test]
fn models_are_found_in_their_containers() {
    assert_eq!(Info::of(&case("m.obj.gz")).triangles(), 2);
    assert_eq!(Info::of(&case("nested.zip")).triangles(), 2);
    assert_shows("nested.zip", &[(MIDDLE, RED)]);
    let kit = Info::of(&case("parts.zip"));
    assert!(kit.triangles() == 3 || kit.warnings().matches(".stl").count() >= 2, "{}", kit.0);
}

#[test]
#[ignore = "needs the corpus that RASTRUM_CORPUS names"]
fn real_files_with_those_habits_are_drawn() {
    let real = |name: &str| corpus(&format!("everyday/real/{name}"));
    for name in [
        "mikedh+trimesh/featuretype.3MF",
        "mikedh+trimesh/fuze_ascii.ply",
        "mikedh+trimesh/fuze.zip",
        "3MFConsortium+3mf-samples/multiprop-opaque.3mf",
        "3MFConsortium+3mf-samples/pyramid.3mf",
        "estampo+bambu-3mf/reference.gcode.3mf",
        "SamiSalah221+3mf-to-glb/kuwait.3mf",
        "Clonephaze+3MF-Blender-Add-on---Maintained/CubesWithAll5Modifiers.3mf",
        "bulletphysics+bullet3/pod_lowres.stl",
        "cnr-isti-vclab+meshlab/TextureDouble.ply",
        "playcanvas+engine/test.ply",
    ] {
        assert!(fraction_drawn(&real(name)) > 0.02, "{name}");
    }
    assert_eq!(Info::of(&real("mikedh+trimesh/fuze_ascii.ply")).triangles(), 1000);
    assert_eq!(Info::of(&real("hmbusch+3d-printing/diamine-30ml-rising-stand-tier-3.3mf")).triangles(), 2172);
    assert!(Info::of(&real("3MFConsortium+3mf-samples/sphere_sliced.3mf")).warnings().contains("slice"));
}

#[test]
fn naming_the_up_axis_that_a_file_declares_changes_nothing() {
    let dir = TestDir::new();
    let triangle = r##"<COLLADA><asset><up_axis>Z_UP</up_axis></asset>
        <library_geometries><geometry id="g"><mesh>
          <source id="p"><float_array id="a" count="9">0 0 0 1 0 0 0 0 5</float_array>
            <technique_common><accessor source="#a" count="3" stride="3">
              <param name="X"/><param name="Y"/><param name="Z"/>
            </accessor></technique_common></source>
          <vertices id="v"><input semantic="POSITION" source="#p"/></vertices>
          <triangles count="1"><input semantic="VERTEX" source="#v" offset="0"/><p>0 1 2</p></triangles>
        </mesh></geometry></library_geometries>
        <library_visual_scenes><visual_scene id="s"><node><instance_geometry url="#g"/></node></visual_scene>
        </library_visual_scenes><scene><instance_visual_scene url="#s"/></scene></COLLADA>"##;
    dir.write("a.dae", triangle);
    let height = |flags: &str| dir.run(&format!("info a.dae --json {flags}")).json()["bounds"]["max"][1].as_f64();
    assert_eq!([height(""), height("--up z"), height("--up y")], [Some(5.0), Some(5.0), Some(0.0)]);
}
