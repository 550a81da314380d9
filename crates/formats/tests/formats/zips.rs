//! Models inside zips and gzip streams.

use std::io::{Cursor, Write};

use flate2::Compression;
use flate2::write::GzEncoder;
use rastrum_formats::{Memory, ReadOptions, is_likely_model_name, read_model};
use rastrum_scene::Image;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::{TRIANGLE, assert_says, encoded, only, read, read_with, refusal};

/// A zip of these names and contents.
pub fn zipped(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for &(name, bytes) in files {
        zip.start_file(name, SimpleFileOptions::default()).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

#[test]
fn a_model_finds_its_textures_in_the_zip() {
    let obj = format!("mtllib a.mtl\nusemtl a\n{TRIANGLE}vt 0 0\nf 1/1 2/1 3/1");
    let png = encoded("png", &Image::from_fn(2, 2, |_, _| [9; 4]));
    let zip =
        zipped(&[("m/a.obj", obj.as_bytes()), ("m/a.mtl", b"newmtl a\nmap_Kd Tex\\A.png"), ("m/tex/a.png", &png)]);
    assert_eq!(read("-", zip).scene.images.len(), 1);
}

#[test]
fn the_limit_on_a_file_binds_what_is_unpacked() {
    let mut options = ReadOptions::default();
    options.limits.file_bytes = 100_000;
    let zip = zipped(&[("a.obj", &vec![b'#'; 1 << 20])]);
    let streams = gzipped(&[b'#'; 60_000]).repeat(2);
    for packed in [zip, streams] {
        assert_says(&read_with("-", packed, &options).unwrap_err().to_string(), &["--max-file-size"]);
    }
}

fn gzipped(bytes: &[u8]) -> Vec<u8> {
    let mut stream = GzEncoder::new(Vec::new(), Compression::default());
    stream.write_all(bytes).unwrap();
    stream.finish().unwrap()
}

/// An OBJ file of `count` triangles.
fn triangles(count: usize) -> Vec<u8> {
    format!("{TRIANGLE}{}", "f 1 2 3\n".repeat(count)).into_bytes()
}

/// An OBJ file whose material is in `a.mtl`.
fn painted() -> Vec<u8> {
    format!("mtllib a.mtl\nusemtl a\n{TRIANGLE}vt 0 0\nf 1/1 2/1 3/1").into_bytes()
}

fn png() -> Vec<u8> {
    encoded("png", &Image::from_fn(1, 1, |_, _| [255; 4]))
}

/// `bytes` with each `old` overwritten by `new`, which is as long.
fn patched(mut bytes: Vec<u8>, old: &[u8], new: &[u8]) -> Vec<u8> {
    while let Some(at) = bytes.windows(old.len()).position(|window| window == old) {
        bytes[at..][..new.len()].copy_from_slice(new);
    }
    bytes
}

#[test]
fn a_gzipped_model_is_known_by_its_signature_and_finds_its_companions() {
    let files = Memory::new().with("a.mtl", "newmtl a\nmap_Kd t.png").with("t.png", png());
    for name in ["a.obj.gz", "a.objz", "-"] {
        let loaded = read_model(name, &gzipped(&painted()), &files, &ReadOptions::default()).unwrap();
        assert_eq!(loaded.scene.images.len(), 1);
    }
}

#[test]
fn gzip_streams_are_joined_and_their_padding_is_ignored() {
    let file = [gzipped(&triangles(1)), gzipped(b"f 3 2 1\n"), vec![0; 9]].concat();
    assert_eq!(read("a.obj.gz", file).scene.triangle_count(), 2);
}

#[test]
fn a_gzip_stream_that_is_cut_short_or_holds_a_tar_is_refused() {
    let whole = gzipped(&triangles(1));
    assert_says(&refusal("a.obj.gz", &whole[..whole.len() - 9]), &["a.obj.gz", "gzip stream"]);
    let tar = [&[0; 257][..], b"ustar\n", &triangles(1)].concat();
    assert_says(&refusal("a.tar.gz", gzipped(&tar)), &["tar archive"]);
}

#[test]
fn compressed_models_are_found_in_folders() {
    assert!(["a.STL.gz", "a.stlz", "a.zae", "a.zip", "a.obj"].into_iter().all(is_likely_model_name));
    assert!(!["a.gz", "a.tar.gz", "a.dat.gz", "a.png"].into_iter().any(is_likely_model_name));
}

#[test]
fn a_small_file_may_not_unpack_to_gigabytes() {
    let size = 0x1_2345_u32;
    let zip = zipped(&[("a.obj", &vec![b'#'; size as usize])]);
    let boastful = patched(zip, &size.to_le_bytes(), &1_500_000_000_u32.to_le_bytes());
    assert_says(&refusal("a.zip", boastful), &["268435456 bytes", "--max-file-size"]);
}

#[test]
fn a_nested_zip_finds_textures_in_the_outer_one() {
    let inner = zipped(&[("a.obj", &painted()), ("a.mtl", b"newmtl a\nmap_Kd C:\\t.png")]);
    let loaded = read("a.zip", zipped(&[("source/a.zip", &inner), ("textures/t.png", &png())]));
    assert_eq!(loaded.scene.images.len(), 1);
    assert_eq!(loaded.warnings, [""; 0]);
}

#[test]
fn nested_containers_are_bounded_in_depth_and_share_one_limit() {
    let nested = |depth| (0..depth).fold(zipped(&[("a.obj", &triangles(1))]), |zip, _| zipped(&[("a.zip", &zip)]));
    assert_eq!(read("a.zip", nested(3)).scene.triangle_count(), 1);
    assert_says(&refusal("a.zip", nested(4)), &["nested over 4 deep"]);

    let mut options = ReadOptions::default();
    options.limits.file_bytes = 100_000;
    let padding = vec![b' '; 60_000];
    let inner = zipped(&[("a.obj", &[&padding[..], &painted()].concat())]);
    let loaded = read_with("a.zip", zipped(&[("b.zip", &inner), ("a.mtl", &padding)]), &options).unwrap();
    assert_says(&loaded.warnings[0], &["a.mtl", "--max-file-size"]);
}

#[test]
fn stray_members_are_passed_over_in_silence() {
    for stray in ["settings.dat", "boot.s", "data.bin", "._a.obj", "x/__MACOSX/a.obj"] {
        let loaded = read("a.zip", zipped(&[(stray, b"\0\x05\x16\x07"), ("source/deep/a.obj", &triangles(1))]));
        assert_eq!(loaded.warnings, [""; 0], "{stray}");
    }
    assert_says(&refusal("a.zip", zipped(&[("notes.txt", b"")])), &["holds no model", "'notes.txt'"]);
}

#[test]
fn a_damaged_model_gives_way_to_the_next_with_a_warning() {
    let loaded = read("a.zip", zipped(&[("a.glb", b"glTF"), ("a.obj.gz", &gzipped(&triangles(2)))]));
    assert_eq!(loaded.scene.triangle_count(), 2);
    assert_says(&loaded.warnings[0], &["a.glb", "another model"]);
}

#[test]
fn the_other_models_of_a_zip_are_named_and_can_be_chosen() {
    let two_objects = format!("{TRIANGLE}o lid\nf 1 2 3\no box\nf 1 2 3\nf 1 2 3");
    let kit = zipped(&[("Kit/A.obj", &triangles(4)), ("Kit/B.obj", two_objects.as_bytes())]);
    let loaded = read("kit.zip", &kit);
    assert_eq!(loaded.objects, ["Kit/A.obj", "Kit/B.obj"]);
    assert_says(&loaded.warnings[0], &["'Kit/A.obj' is shown", "'Kit/B.obj'", "--object"]);
    for (object, count) in [("Kit/A.obj", 4), ("Kit/B.obj", 3), ("b.obj", 3), ("Kit/B.obj/box", 2), ("lid", 1)] {
        let chosen = read_with("kit.zip", &kit, &only(object)).unwrap();
        assert_eq!(chosen.scene.triangle_count(), count, "{object}");
        assert_eq!(chosen.warnings, [""; 0]);
    }
}

#[test]
fn a_manifest_names_the_model() {
    let manifest = b"<?xml version='1.0'?>\n<dae_root>\n./in/my%20model.obj#scene</dae_root>";
    let zip = zipped(&[("a.obj", &triangles(1)), ("manifest.xml", manifest), ("in/my model.obj", &triangles(2))]);
    assert_eq!(read("a.zae", zip).scene.triangle_count(), 2);
}

#[test]
fn names_in_a_zip_may_be_in_a_code_page() {
    // As the zip spells it, and as the MTL does.
    let names: [(&[u8], &[u8]); 4] = [
        (b"gr\x81n", "grün".as_bytes()),
        (b"gr\x81n", b"gr\xfcn"),
        (b"\xba\xec\xd7\xa9", "红砖".as_bytes()),
        (b"\xaf\xae\xab\xeb", b"\xef\xee\xeb\xfb"),
    ];
    for (stored, written) in names {
        let library = [b"newmtl a\nmap_Kd ", written, b".png"].concat();
        let zip = zipped(&[("a.obj", &painted()), ("a.mtl", &library), ("????.png", &png())]);
        assert_eq!(read("a.zip", patched(zip, b"????", stored)).scene.images.len(), 1, "{stored:?}");
    }
}
