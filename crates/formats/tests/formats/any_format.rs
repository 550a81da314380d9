//! Rules that hold whatever the format.

use glam::DVec3;
use rastrum_formats::Limits;

use crate::*;

const OBJ: &str = "# A corner\no café\nv 0 0 0\nv 1.5 0 0\nv 0 1 0\nvt 0 0\nvn 0 0 1\ns 1\nf 1/1/1 -2 \\\n 3\nl 1 2\n";
const PLG: &str = "##MULTI\ncafé 3 2\n0 0 0\n1.5 0 0 # east\n0 1 0\n0x11FF 3 0 1 2\nglass_1_9 2 0 1\n";
const STL: &str = "solid café\nfacet normal 0 0 0\nouter loop\nvertex 0 0 0\nvertex 1.5 0 0\nvertex 0 1 0\nendloop\n\
    endfacet\nendsolid\n";
const SAMPLES: [(&str, &str); 3] = [("a.obj", OBJ), ("a.plg", PLG), ("a.stl", STL)];

#[test]
fn text_reads_the_same_however_it_was_saved() {
    for (name, clean) in SAMPLES {
        let utf16 = |mark: &str, bytes: fn(u16) -> [u8; 2]| {
            format!("{mark}{clean}").encode_utf16().flat_map(bytes).collect::<Vec<_>>()
        };
        let variants = [
            format!("\u{feff}{clean}").into_bytes(),
            utf16("\u{feff}", u16::to_le_bytes),
            utf16("\u{feff}", u16::to_be_bytes),
            utf16("", u16::to_le_bytes),
            clean.chars().map(|latin1| latin1 as u8).collect(),
            clean.replace('\n', "\r\n").into_bytes(),
            clean.replace('\n', "\r").into_bytes(),
            clean.replace('\n', " \n  ").into_bytes(),
            clean.replace(' ', "\t").into_bytes(),
            clean.replace('.', ",").into_bytes(),
            clean.trim_end().into(),
            format!("{clean}\x1apadding").into_bytes(),
        ];
        let expected = read(name, clean);
        assert_eq!(expected.objects, ["café"]);
        assert!(expected.warnings.is_empty());
        for (number, variant) in variants.iter().enumerate() {
            assert_eq!(read(&name.to_uppercase(), variant), expected, "{name}, variant {number}");
        }
    }
}

#[test]
fn content_decides_when_the_extension_is_absent_or_wrong() {
    assert_eq!([read("-", OBJ).format, read("a.plg", OBJ).format], ["obj"; 2]);
    assert_eq!([read("-", PLG).format, read("a.obj", PLG).format], ["plg"; 2]);
    assert_says(&refusal("notes.txt", "Dear diary"), &["notes.txt", "obj"]);
}

#[test]
fn a_model_keeps_its_size_at_any_scale_and_distance() {
    for (size, at) in [(0.001, 0.0), (1e6, 0.0), (0.01, 1e5), (0.01, -1e9)] {
        let end = at + size;
        let obj = format!("v {at} {at} 0\nv {end} {at} 0\nv {at} {end} 0\nf 1 2 3");
        let plg = format!("t 3 1\n{at} {at} 0\n{end} {at} 0\n{at} {end} 0\n1 3 0 1 2");
        for scene in [obj, plg].map(|text| read("-", text).scene) {
            let Bounds { min, max } = bounds(&scene);
            assert!(min.abs_diff_eq(DVec3::new(at, at, 0.0), size * 1e-4), "{min}");
            assert!(max.abs_diff_eq(DVec3::new(end, end, 0.0), size * 1e-4), "{max}");
            assert_eq!(scene.nodes[0].transform.translation == DVec3::ZERO, at == 0.0);
        }
    }
}

#[test]
fn a_file_without_geometry_is_an_error() {
    assert_says(&refusal("a.obj", ""), &["empty"]);
    for (name, text) in [("a.obj", "# only this"), ("a.obj", "v nan 0 0\np 1"), ("a.plg", "bare 1 0\n0 0 0")] {
        assert_says(&refusal(name, text), &[name, "no geometry"]);
    }
}

#[test]
fn a_refusal_names_the_flag_that_lifts_it() {
    let refused = |limits| read_with("a.obj", OBJ, &ReadOptions { limits, ..ReadOptions::default() }).unwrap_err();
    assert_says(&refused(Limits { file_bytes: 9, ..Limits::default() }).to_string(), &["--max-file-size"]);
    assert_says(&refused(Limits { triangles: 0, ..Limits::default() }).to_string(), &["--max-triangles"]);
}

#[test]
fn an_unknown_object_is_refused_with_the_choices() {
    for (name, text) in SAMPLES {
        assert_says(&read_with(name, text, &only("tea")).unwrap_err().to_string(), &["'tea'", "'café'"]);
    }
}

#[test]
fn messages_cannot_steer_a_terminal() {
    let loaded = read("a\n.obj", format!("{TRIANGLE}usemtl red\x1b[2J\nf 1 2 3"));
    assert_eq!(loaded.warnings, [r"a\n.obj: material 'red\u{1b}[2J' is not defined"]);
}

#[test]
fn damaged_files_give_an_error_or_a_sound_scene() {
    let splices: [&[u8]; 12] =
        [b"", b"\n", b"\\", b"-", b"/", b"0", b"99999999999", b"\0", b"\xff", b"e999", b" ", b"#"];
    for (name, clean) in SAMPLES.map(|(name, text)| (name, text.as_bytes())) {
        for (at, splice) in (0..clean.len()).flat_map(|at| splices.map(|splice| (at, splice))) {
            for rest in [&clean[at..], &clean[at + 1..], &[]] {
                match read_with(name, [&clean[..at], splice, rest].concat(), &ReadOptions::default()) {
                    Ok(loaded) => assert_sound(&loaded.scene),
                    Err(error) => assert!(error.to_string().starts_with(name)),
                }
            }
        }
    }
}
