//! Models inside zips.

use std::io::{Cursor, Write};

use rastrum_formats::ReadOptions;
use rastrum_scene::Image;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::{TRIANGLE, assert_says, encoded, read, read_with};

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
    assert_says(&read_with("a.zip", zip, &options).unwrap_err().to_string(), &["--max-file-size"]);
}
