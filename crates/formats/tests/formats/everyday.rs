//! STL, PLY, 3MF and zips, and writing models.

use std::io::Write;

use glam::{DVec3, Vec4};
use rastrum_formats::{writable_model_extensions, write_model};

use crate::*;

const CORNERS: [f32; 9] = [0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 2.0, 3.0];

fn zip(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, bytes) in files {
        zip.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn package(resources: &str, item: &str) -> Vec<u8> {
    let xml = format!("<model><resources>{resources}</resources><build><item {item}/></build></model>");
    zip(&[("3D/3dmodel.model", xml.as_bytes())])
}

const OBJECT: &str = r##"<basematerials id="9"><base displaycolor="#FF8000"/></basematerials>
    <object id="0" name="a &amp; b" pid="9" pindex="0"><mesh><vertices><vertex x="0" y="0" z="0"/>
    <vertex x="1" y="0" z="0"/><vertex x="0" y="2" z="3"/></vertices>
    <triangles><triangle v1="0" v2="1" v3="2"/></triangles></mesh></object>"##;

#[test]
fn a_binary_stl_may_begin_with_solid_and_has_z_up() {
    let mut file = format!("{:80}\x01\0\0\0{}", "solid x\nfacet", "\0".repeat(12)).into_bytes();
    file.extend(CORNERS.iter().flat_map(|number| number.to_le_bytes()).chain([0x1F, 0x80]));
    let Loaded { scene, format, .. } = read("-", &file);
    assert_eq!((file.len(), format, scene.triangle_count()), (134, "stl", 1));
    assert_eq!((bounds(&scene).min.z, bounds(&scene).max.y), (-2.0, 3.0));
    assert_eq!(scene.materials[1].base_color, Vec4::new(0.0, 0.0, 1.0, 1.0));
    file[..5].fill(b' ');
    file[83] = 0x7F;
    assert_says(&refusal("a.stl", file), &["claims 2130706433 triangles"]);
}

#[test]
fn a_ply_is_the_same_in_every_encoding_and_with_either_line_end() {
    let header = |format: &str| {
        let vertex = "property uchar red\nproperty uchar green\nproperty uchar blue\nproperty float x\n\
            property float y\nproperty float z";
        format!(
            "ply\nformat {format} 1.0\nelement vertex 3\n{vertex}\nelement face 1\n\
                property list uchar int vertex_indices\nend_header\n"
        )
    };
    let expected = read("-", header("ascii") + "10 13 26 0 0 0\n10 13 26 1 0 0\n10 13 26 0 2 3\n3 0 1 2\n");
    assert_eq!(expected.scene.meshes[0].colors[2], Vec4::new(10.0, 13.0, 26.0, 255.0) / 255.0);
    let orders =
        [("binary_little_endian", u32::to_le_bytes as fn(u32) -> [u8; 4]), ("binary_big_endian", u32::to_be_bytes)];
    for ((format, bytes), end) in orders.into_iter().flat_map(|order| ["\n", "\r\n", "\r"].map(|end| (order, end))) {
        // The data begins with a line feed.
        let vertices = CORNERS
            .chunks(3)
            .flat_map(|at| [10, 13, 26].into_iter().chain(at.iter().flat_map(|at| bytes(at.to_bits()))));
        let body = vertices.chain([3]).chain([0, 1, 2].into_iter().flat_map(bytes));
        assert_eq!(read("-", header(format).replace('\n', end).bytes().chain(body).collect::<Vec<_>>()), expected);
    }
}

#[test]
fn a_ply_without_faces_is_points_and_a_face_may_have_its_own_colour() {
    let start = "ply\nformat ascii 1.0\nelement vertex 3\nproperty double x\nproperty double y\nproperty double z\n";
    let points = read("-", format!("{start}end_header\n0 0 0 1 0 0 0 1 0")).scene;
    assert_eq!((points.polygon_count(), points.triangle_count()), (3, 0));
    let faces =
        "element face 2\nproperty list uint8 int32 vertex_index\nproperty float r\nproperty float g\nproperty float b";
    let file = format!("{start}{faces}\nend_header\n0 0 0 1 0 0 0 1 0\n3 0 1 2 1 0 0\n3 2 1 0 0 1 0\n");
    assert_eq!(read("-", &file).scene.meshes[0].colors[2..4], [Vec4::X + Vec4::W, Vec4::Y + Vec4::W]);
    assert_eq!(read("-", file.replace("vertex_index", "vertex_index\0")), read("-", &file));
    assert_says(&refusal("a.ply", file.replace("vertex_index", "corners")), &["'face' no `vertex_indices`"]);
    assert_says(&refusal("a.ply", file.replace("3 2 1", "3 7 1")), &["line 15", "no vertex 7"]);
    assert_says(&refusal("a.ply", file.replace("vertex 3", "vertex 4000000000")), &["ends before"]);
}

#[test]
fn a_3mf_places_coloured_components() {
    let group = r#"<object id="1"><components><component objectid="0"/>
        <component objectid="0" transform="1 0 0 0 1 0 0 0 1 0 0 10"/></components></object>"#;
    let loaded = read("-", package(&[OBJECT, group].concat(), r#"objectid="1" transform="0 1 0 -1 0 0 0 0 1 0 0 0""#));
    assert_eq!(
        (loaded.format, &loaded.objects[..], loaded.scene.triangle_count()),
        ("3mf", &["a & b".to_owned()][..], 2)
    );
    assert_eq!(bounds(&loaded.scene), Bounds { min: DVec3::new(-2.0, 0.0, -1.0), max: DVec3::new(0.0, 13.0, 0.0) });
    assert_eq!(loaded.scene.meshes[0].colors[0], Vec4::new(1.0, 128.0 / 255.0, 0.0, 1.0));
}

#[test]
fn a_3mf_without_end_is_refused() {
    let pair = |id: u32, part: u32| {
        format!(r#"<object id="{id}"><component objectid="{part}"/><component objectid="{part}"/></object>"#)
    };
    assert_says(&refusal("a.3mf", package(&pair(1, 1), r#"objectid="1""#)), &["--max-nesting"]);
    let doublings: String = (1..60).map(|id| pair(id, id - 1)).collect();
    assert_says(&refusal("a.3mf", package(&[OBJECT, &doublings].concat(), r#"objectid="59""#)), &["repeated parts"]);
}

#[test]
fn a_zip_holds_a_model_with_its_textures_within_the_limit() {
    let (obj, png) = (
        format!("mtllib a.mtl\nusemtl a\n{TRIANGLE}vt 0 0\nf 1/1 2/1 3/1"),
        encoded("png", &Image::from_fn(2, 2, |_, _| [9; 4])),
    );
    let file = zip(&[("m/a.obj", obj.as_bytes()), ("m/a.mtl", b"newmtl a\nmap_Kd Tex\\A.png"), ("m/tex/a.png", &png)]);
    assert_eq!(read("-", file).scene.images.len(), 1);
    let mut options = ReadOptions::default();
    options.limits.file_bytes = 100_000;
    assert_says(
        &read_with("a.zip", zip(&[("a.obj", &vec![b'#'; 1 << 20])]), &options).unwrap_err().to_string(),
        &["--max-file-size"],
    );
}

#[test]
fn what_is_written_reads_back_with_its_triangles_and_bounds() {
    let obj = "o a\"b\x1b\nv 0 0 0\nv 400 0 0\nv 400 300 0\nv 200 100 0\nv 0 300 0\nv 0 0 -250\nf 1 2 3 4 5\nf 1 5 6";
    let mut scene = read("a.obj", obj).scene;
    // A mirror with a shear, under a name that would start a line of its own.
    scene.add_root(glam::DAffine3::from_cols_array(&[-1.0, 0.0, 0.0, 0.5, 1.0, 0.0, 0.0, 0.0, 2.0, 10.0, 20.0, 30.0]));
    scene.nodes[1].name += "\nf 1 1 1";
    for extension in writable_model_extensions() {
        let name = format!("my b\u{e9}.{extension}");
        let written = write_model(&name, &scene).unwrap();
        let files = written.companions.iter().fold(Memory::new(), |files, (name, bytes)| files.with(name, &bytes[..]));
        let again = read_model(&name, &written.bytes, &files, &ReadOptions::default()).unwrap();
        let (old, new) = (bounds(&scene), bounds(&again.scene));
        assert!(again.warnings.is_empty(), "{name}: {:?}", again.warnings);
        if ["glb", "gltf", "obj", "stl", "ply", "plg"].contains(&extension) {
            assert_eq!(again.scene.triangle_count(), 4, "{name}");
            assert!(old.min.abs_diff_eq(new.min, 1e-3) && old.max.abs_diff_eq(new.max, 1e-3), "{name}: {new:?}");
        }
    }
}

#[test]
fn pictures_survive_every_exact_format() {
    for side in [4, 64] {
        let image = Image::from_fn(side + 1, side, |x, y| [x as u8 * 3, 0xC0 + y as u8, (x / 3) as u8, 255]);
        for extension in ["png", "bmp", "tga", "pcx", "gif"].into_iter().filter(|&it| side == 4 || it != "gif") {
            let read = rastrum_formats::read_image(
                &format!("a.{extension}"),
                &encoded(extension, &image),
                &Default::default(),
            );
            assert_eq!(read.unwrap(), image, "{extension}");
        }
    }
    let wide = Image::from_fn(8, 2, |x, _| [255, 0, 255, if x < 4 { 0 } else { 255 }]);
    assert_eq!(rastrum_formats::read_image("-", &encoded("3df", &wide), &Default::default()).unwrap(), wide);
}

#[test]
#[ignore = "needs the corpus, at RASTRUM_CORPUS"]
fn real_3df_textures_have_their_checksums() {
    let folder = std::path::Path::new(&std::env::var_os("RASTRUM_CORPUS").unwrap()).join("glide");
    let notes = std::fs::read_to_string(folder.join("SOURCES.md")).unwrap();
    let rows: Vec<Vec<_>> = notes
        .lines()
        .map(|line| line.split('|').map(str::trim).collect())
        .filter(|row: &Vec<_>| row.len() == 13 && row[1].ends_with(".3df"))
        .collect();
    assert_eq!(rows.len(), 13);
    for row in rows {
        let image =
            rastrum_formats::read_image(row[1], &std::fs::read(folder.join(row[1])).unwrap(), &Default::default())
                .unwrap();
        assert_eq!(format!("{:08x}", crc32fast::hash(image.pixels().as_flattened())), row[11], "{}", row[1]);
    }
}
