//! Reading 3MF.

use glam::{DVec3, Vec2, Vec4};
use rastrum_formats::{Limits, Loaded, ReadOptions};
use rastrum_scene::{AlphaMode, Bounds, Image, MagFilter, Wrap};

use crate::zips::zipped;
use crate::{assert_says, assert_sound, bounds, encoded, read, read_with, refusal};

/// Object 0.
const ORANGE_TRIANGLE: &str = r##"<basematerials id="9"><base displaycolor="#FF8000"/></basematerials>
    <object id="0" name="a &amp; b" pid="9" pindex="0"><mesh><vertices><vertex x="0" y="0" z="0"/>
    <vertex x="1" y="0" z="0"/><vertex x="0" y="2" z="3"/></vertices>
    <triangles><triangle v1="0" v2="1" v3="2"/></triangles></mesh></object>"##;

const ITEM: &str = r#"<build><item objectid="0"/></build>"#;
const RED: [u8; 4] = [255, 0, 0, 255];
const BLUE: [u8; 4] = [0, 0, 255, 255];

/// A package with one build item, which has these attributes.
fn package(resources: &str, item_attributes: &str) -> Vec<u8> {
    let xml = format!("<model><resources>{resources}</resources><build><item {item_attributes}/></build></model>");
    zipped(&[("3D/3dmodel.model", xml.as_bytes())])
}

/// An object made of two instances of `component`.
fn doubling(id: u32, component: u32) -> String {
    format!(r#"<object id="{id}"><component objectid="{component}"/><component objectid="{component}"/></object>"#)
}

#[test]
fn components_are_placed_and_coloured() {
    let assembly = r#"<object id="1"><components><component objectid="0"/>
        <component objectid="0" transform="1 0 0 0 1 0 0 0 1 0 0 10"/></components></object>"#;
    let turned = r#"objectid="1" transform="0 1 0 -1 0 0 0 0 1 0 0 0""#;
    let loaded = read("-", package(&[ORANGE_TRIANGLE, assembly].concat(), turned));
    assert_eq!(loaded.format, "3mf");
    assert_eq!(loaded.objects, ["a & b"]);
    assert_eq!(loaded.scene.triangle_count(), 2);
    assert_eq!(bounds(&loaded.scene), Bounds { min: DVec3::new(-2.0, 0.0, -1.0), max: DVec3::new(0.0, 13.0, 0.0) });
    assert_eq!(loaded.scene.meshes[0].colors[0], Vec4::new(1.0, 128.0 / 255.0, 0.0, 1.0));
}

#[test]
fn an_object_that_holds_itself_is_refused() {
    assert_says(&refusal("a.3mf", package(&doubling(1, 1), r#"objectid="1""#)), &["--max-nesting"]);
}

#[test]
fn components_that_double_at_every_level_are_refused() {
    let doublings: String = (1..60).map(|id| doubling(id, id - 1)).collect();
    let file = package(&[ORANGE_TRIANGLE, &doublings].concat(), r#"objectid="59""#);
    assert_says(&refusal("a.3mf", file), &["repeated parts"]);
}

/// Reads the orange triangle, in a `model` element that has `attributes` and ends with `rest`.
fn read_orange(attributes: &str, rest: &str) -> Loaded {
    let xml = format!("<model {attributes}><resources>{ORANGE_TRIANGLE}</resources>{rest}</model>");
    read("a.3mf", zipped(&[("3D/3dmodel.model", xml.as_bytes())]))
}

/// Reads a triangle whose corners have the entries 0, 1 and 2 of group 5. `t.png` is a red texel and a clear one.
fn read_with_groups(groups: &str) -> Loaded {
    let object = ORANGE_TRIANGLE.replace(r#"v3="2""#, r#"v3="2" pid="5" p1="0" p2="1" p3="2""#);
    let xml = format!("<model><resources>{groups}{object}</resources>{ITEM}</model>");
    let texture = encoded("png", &Image::new(2, 1, vec![RED, [0; 4]]).unwrap());
    let loaded = read("a.3mf", zipped(&[("3D/3dmodel.model", xml.as_bytes()), ("t.png", &texture)]));
    assert_sound(&loaded.scene);
    loaded
}

fn texture_group(id: u32, attributes: &str) -> String {
    format!(
        r#"<texture2d id="1" path="/t.png" {attributes}/><texture2dgroup id="{id}" texid="1">
        <tex2coord u="0" v="0"/><tex2coord u="2" v="0"/><tex2coord u="0" v="1"/></texture2dgroup>"#
    )
}

/// Object 0: one beam, 10 long, that stands on the origin.
fn lattice(attributes: &str, beam: &str, balls: &str) -> Vec<u8> {
    let object = format!(
        r#"<object id="0"><mesh><vertices><vertex x="0" y="0" z="0"/><vertex x="0" y="0" z="10"/></vertices>
        <beamlattice radius="1" {attributes}><beams><beam v1="0" v2="1" {beam}/></beams>{balls}</beamlattice>
        </mesh></object>"#
    );
    package(&object, r#"objectid="0""#)
}

#[test]
fn lengths_become_millimetres() {
    let moved = r#"<build><item objectid="0" transform="1 0 0 0 1 0 0 0 1 1 0 0"/></build>"#;
    for (unit, size) in [("micron", 0.001), ("centimeter", 10.0), ("inch", 25.4), ("foot", 304.8), ("meter", 1e3)] {
        let reach = bounds(&read_orange(&format!(r#"unit="{unit}""#), moved).scene).max.x;
        assert!((reach / size - 2.0).abs() < 1e-6, "{unit}: {reach}");
    }
    assert_says(&read_orange(r#"unit="cubit""#, ITEM).warnings[0], &["'cubit'"]);
}

#[test]
fn unknown_namespaces_are_ignored_and_known_ones_take_any_prefix() {
    let namespaces = r#"xmlns:v="urn:vendor" xmlns:c="http://schemas.microsoft.com/3dmanufacturing/core/2015/02""#;
    let rest = r#"<v:color/><v:item><item objectid="7"/></v:item><item xmlns="urn:other"/>
        <c:build><c:item objectid="0" v:transform="1 0 0 0 1 0 0 0 1 50 0 0"/></c:build>"#;
    assert_eq!(read_orange(namespaces, rest), read_orange("", ITEM));
}

#[test]
fn extensions_that_are_not_read_are_warned_of() {
    let required = r#"xmlns:v="urn:vendor" requiredextensions="q v"
        xmlns:q="http://schemas.microsoft.com/3dmanufacturing/production/2015/06""#;
    assert_eq!(
        read_orange(required, ITEM).warnings,
        ["a.3mf: 3d/3dmodel.model: the required extension 'urn:vendor' is not supported"]
    );
    let slices = r#"<slicestack xmlns="http://schemas.microsoft.com/3dmanufacturing/slice/2015/07"/>"#;
    assert_says(&read_orange("", &[slices, ITEM].concat()).warnings[0], &["'slice'"]);
}

#[test]
fn the_start_part_is_the_one_that_a_relationship_names() {
    let relationships = br#"<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">
        <Relationship Target="/A/b.xml" Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/>
        </Relationships>"#;
    let xml = format!("<model>{ORANGE_TRIANGLE}{ITEM}</model>");
    let files = [("3D/3dmodel.model", &b"<model/>"[..]), ("_rels/.rels", relationships), ("A/b.xml", xml.as_bytes())];
    assert_eq!(read("a.3mf", zipped(&files)).scene.triangle_count(), 1);
}

#[test]
fn a_stray_model_file_does_not_make_a_zip_a_package() {
    let files = [("tokens.model", &b"words"[..]), ("a.obj", b"v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n")];
    assert_eq!(read("a.zip", zipped(&files)).format, "obj");
}

#[test]
fn a_part_that_is_cut_short_is_refused() {
    let xml = format!("<model>{ORANGE_TRIANGLE}{ITEM}");
    assert_says(&refusal("a.3mf", zipped(&[("3D/3dmodel.model", xml.as_bytes())])), &["line 4", "cut short"]);
}

#[test]
fn alpha_counts_unless_it_is_zero_throughout_its_group() {
    for (last, mode, alpha) in [("00", AlphaMode::Opaque, 1.0), ("80", AlphaMode::Blend, 0.0)] {
        let colors = ["00", "00", last].map(|alpha| format!(r##"<color color="#FF0000{alpha}"/>"##)).concat();
        let scene = read_with_groups(&format!(r#"<colorgroup id="5">{colors}</colorgroup>"#)).scene;
        assert_eq!((scene.materials[0].alpha_mode, scene.meshes[0].colors[0].w), (mode, alpha));
    }
}

#[test]
fn composites_and_layers_mix_in_linear_light() {
    const HALF: f32 = 0.735;
    let bases =
        r##"<basematerials id="3"><base displaycolor="#FF0000"/><base displaycolor="#0000FF"/></basematerials>"##;
    let composites = r#"<compositematerials id="5" matid="3" matindices="0 1">
        <composite values="0.2"/><composite values="0 0"/><composite values="0 1 1"/></compositematerials>"#;
    let layers = r##"<colorgroup id="4"><color color="#0000FF00"/><color color="#0000FF80"/><color color="#0000FF"/>
        </colorgroup><multiproperties id="5" pids="3 4">
        <multi pindices="0"/><multi pindices="0 1"/><multi pindices="0 2"/></multiproperties>"##;
    for groups in [composites, layers] {
        let scene = read_with_groups(&[bases, groups].concat()).scene;
        let expected = [Vec4::new(1.0, 0.0, 0.0, 1.0), Vec4::new(HALF, 0.0, HALF, 1.0), Vec4::new(0.0, 0.0, 1.0, 1.0)];
        for (color, expected) in scene.meshes[0].colors.iter().zip(expected) {
            assert!(color.abs_diff_eq(expected, 0.005), "{color} is not {expected}");
        }
    }
}

#[test]
fn a_texture_over_a_colour_is_baked() {
    let layers = r##"<colorgroup id="3"><color color="#0000FF"/></colorgroup><multiproperties id="5" pids="3 4">
        <multi pindices="0 0"/><multi pindices="0 1"/><multi pindices="0 2"/></multiproperties>"##;
    let Loaded { scene, warnings, .. } = read_with_groups(&(texture_group(4, "") + layers));
    assert_eq!(scene.images[scene.materials[0].base_color_map().unwrap().image].pixels(), [RED, BLUE]);
    assert!(warnings.is_empty());
}

#[test]
fn tile_styles_and_filters_are_kept() {
    let scene = read_with_groups(&texture_group(5, r#"tilestyleu="mirror" tilestylev="clamp" filter="nearest""#)).scene;
    let map = scene.materials[0].base_color_map().unwrap();
    assert_eq!((map.wrap, map.mag_filter), ([Wrap::Mirror, Wrap::Clamp], MagFilter::Nearest));
}

#[test]
fn the_objects_colour_shows_beyond_a_texture_that_is_not_tiled() {
    const ORANGE: [u8; 4] = [255, 128, 0, 255];
    let scene = read_with_groups(&texture_group(5, r#"tilestyleu="none""#)).scene;
    let map = scene.materials[0].base_color_map().unwrap();
    assert_eq!(scene.images[map.image].pixels(), [ORANGE, RED, ORANGE, ORANGE]);
    assert_eq!(map.wrap, [Wrap::Clamp, Wrap::Repeat]);
    assert_eq!(map.transform.transform_point2(Vec2::ONE), Vec2::new(0.75, 1.0));
}

#[test]
fn a_missing_property_is_warned_of() {
    assert_says(&read_with_groups("").warnings[0], &["not there"]);
}

#[test]
fn beams_are_solid_with_their_radii_caps_and_balls() {
    let cases = [
        (lattice("", "", ""), [-1.0, 11.0, 1.0]),
        (lattice(r#"cap="butt""#, r#"r1="2""#, ""), [0.0, 10.0, 2.0]),
        (lattice("", r#"r2="3" cap1="butt""#, ""), [0.0, 13.0, 3.0]),
        (lattice(r#"ballmode="all" ballradius="2""#, "", ""), [-2.0, 12.0, 2.0]),
        (lattice(r#"ballmode="mixed""#, "", r#"<balls><ball vindex="0" r="4"/></balls>"#), [-4.0, 11.0, 4.0]),
    ];
    for (file, expected) in cases {
        let Bounds { min, max } = bounds(&read("a.3mf", file).scene);
        assert!(DVec3::new(min.y, max.y, max.x).abs_diff_eq(expected.into(), 1e-5), "{min} {max}");
    }
}

#[test]
fn a_lattice_with_too_many_triangles_is_drawn_as_lines() {
    let options = ReadOptions { limits: Limits { triangles: 10, ..Limits::default() }, ..ReadOptions::default() };
    let loaded = read_with("a.3mf", lattice("", "", ""), &options).unwrap();
    assert_eq!((loaded.scene.polygon_count(), loaded.scene.triangle_count()), (1, 0));
    assert_says(&loaded.warnings[0], &["lines"]);
}
