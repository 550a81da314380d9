//! Formats that are known and cannot be read.

use crate::zips::zipped;
use crate::{TRIANGLE, assert_says, read, refusal};

const STEP: &str = "ISO-10303-21;\nHEADER;\nFILE_SCHEMA(('AUTOMOTIVE_DESIGN'));\nENDSEC;\n";

#[test]
fn a_signature_names_the_format_whatever_the_extension() {
    let files = [
        (STEP, "STEP"),
        (&STEP.replace("AUTOMOTIVE_DESIGN", "IFC4"), "IFC"),
        ("BLENDER-v402REND", "Blender"),
        ("\u{feff}#usda 1.0\n", "USD"),
        ("PXR-USDC\0\0", "USD"),
        ("#VRML V2.0 utf8\n", "VRML"),
        ("  0\r\nSECTION\r\n  2\r\nHEADER\r\n", "DXF"),
        ("LWSC\n3\n\nFirstFrame 1\n", "LightWave"),
        ("LASF\0\0\0\0", "LAS"),
    ];
    for (contents, format) in files {
        for name in ["-", "a.stl", "a.max"] {
            assert_says(&refusal(name, contents), &[name, format, "cannot be read; "]);
        }
    }
}

#[test]
fn an_extension_names_a_format_that_has_no_signature() {
    assert_says(&refusal("Part.SLDPRT", [7; 99]), &["SolidWorks", "STL"]);
    assert_says(&refusal("a.gcode", "G28\nG1 X1 Y1 E1\n"), &["G-code", "sliced from"]);
}

#[test]
fn a_zip_is_named_by_its_own_extension_or_by_what_it_holds() {
    assert_says(&refusal("a.f3d", zipped(&[("manifest.dat", b"1")])), &["this is a Fusion"]);
    assert_says(&refusal("a.usdz", zipped(&[("a.usdc", b"PXR-USDC")])), &["this is a USD"]);
    let zip = zipped(&[("readme.txt", b"hello"), ("cad/part.step", STEP.as_bytes())]);
    assert_says(&refusal("a.zip", zip), &["a.zip", "'part.step'", "STEP"]);
}

#[test]
fn a_model_that_can_be_read_is_read_under_any_name_and_beside_any_file() {
    let obj = format!("{TRIANGLE}f 1 2 3\n");
    assert_eq!(read("a.step", &obj).format, "obj");
    assert_eq!(read("a.zip", zipped(&[("a.step", STEP.as_bytes()), ("b/a.obj", obj.as_bytes())])).format, "obj");
}
