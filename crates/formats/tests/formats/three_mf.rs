//! Reading 3MF.

use glam::{DVec3, Vec4};
use rastrum_scene::Bounds;

use crate::zips::zipped;
use crate::{assert_says, bounds, read, refusal};

/// Object 0.
const ORANGE_TRIANGLE: &str = r##"<basematerials id="9"><base displaycolor="#FF8000"/></basematerials>
    <object id="0" name="a &amp; b" pid="9" pindex="0"><mesh><vertices><vertex x="0" y="0" z="0"/>
    <vertex x="1" y="0" z="0"/><vertex x="0" y="2" z="3"/></vertices>
    <triangles><triangle v1="0" v2="1" v3="2"/></triangles></mesh></object>"##;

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
