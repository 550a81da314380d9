//! Files that ask for too much are refused in words, within 2 GiB and five seconds of processor time.

use serde_json::json;

use crate::support::fixtures::SQUARE;
use crate::support::outcome::Outcome;
use crate::support::process::program;
use crate::support::test_dir::TestDir;

/// 2 GiB of address space.
const MEMORY_LIMIT: &str = "ulimit -v 2097152";

/// Runs the program under the shell's `limits`.
fn run_limited(dir: &TestDir, limits: &str, arguments: &str) -> Outcome {
    let script = format!("trap '' XFSZ; {limits}; exec \"$0\" {arguments} --threads 2");
    Outcome::of(dir.tool("sh").args(["-c", &script]).arg(program()))
}

#[track_caller]
fn assert_refused(dir: &TestDir, name: &str, words: &str) {
    let arguments = if name.ends_with("png") {
        format!("convert {name} a.bmp")
    } else if name.ends_with("mid") {
        format!("convert {name} a.wav")
    } else {
        format!("render {name} -o a.png")
    };
    run_limited(dir, &format!("{MEMORY_LIMIT}; ulimit -t 5"), &arguments).assert_fails(1, &[name, words]);
}

/// The start of a square picture, up to its data.
fn png_header(side: u32) -> Vec<u8> {
    let mut picture =
        [b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", &side.to_be_bytes()[..], &side.to_be_bytes(), b"\x08\x06\0\0\0"].concat();
    picture.extend(crc32fast::hash(&picture[12..]).to_be_bytes().iter().chain(b"\0\0\0\0IDAT"));
    picture
}

#[test]
fn a_file_that_overclaims() {
    let dir = TestDir::new();
    let picture = png_header(32_768);
    let files: [(&str, &[u8], &str); 6] = [
        ("a.stl", &[0xFF; 200], "claims"),
        (
            "a.ply",
            b"ply\nformat binary_big_endian 1.0\nelement vertex 9999999999\nproperty int x\nproperty int y\n\
            property int z\nend_header\n",
            "ends",
        ),
        ("a.plg", b"a 4000000000 4000000000\n0 0 0\n", ""),
        ("a.glb", b"glTF\x02\0\0\0\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFFJSON{}", "ends early"),
        ("big.png", &picture, ""),
        ("a.mid", b"MThd\0\0\0\x06\0\0\0\x01\0\x01MTrk\0\0\0\x07\xFF\xFF\xFF\x7F\xFF\x2F\0", "--max-file-size"),
    ];
    for (name, bytes, words) in files {
        dir.write(name, bytes);
        assert_refused(&dir, name, words);
    }
    std::fs::File::create(dir.path("huge.obj")).unwrap().set_len(3 << 30).unwrap();
    assert_refused(&dir, "huge.obj", "--max-file-size");
}

#[test]
fn a_file_that_nests_includes_itself_or_instances_without_end() {
    let dir = TestDir::new();
    dir.write("self.wld", "polyobj 1 1 0,0,0\ninclude self.wld\ninclude self.wld\n");
    assert_refused(&dir, "self.wld", "--max-includes");
    dir.write("deep.fig", "{ name = a;\n".repeat(100_000));
    assert_refused(&dir, "deep.fig", "--max-nesting");
    dir.write("deep.gltf", format!(r#"{{"asset": {{"version": {}"#, "[".repeat(100_000)));
    assert_refused(&dir, "deep.gltf", "recursion limit");
    let crowd = json!({
        "asset": {},
        "accessors": [{"componentType": 5126, "count": 90_000, "type": "VEC3"}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}],
        "nodes": vec![json!({"mesh": 0}); 10_000],
    });
    dir.write("crowd.gltf", crowd.to_string());
    assert_refused(&dir, "crowd.gltf", "--max-triangles");
}

#[test]
fn a_zip_that_unpacks_without_end() {
    let dir = TestDir::new();
    dir.run("convert square.obj a.zip --scale 200").success();
    let mut zip = dir.read("a.zip");
    // Each entry of the central directory holds its member's unpacked size at offset 24.
    for at in 0..zip.len() - 28 {
        if zip[at..].starts_with(b"PK\x01\x02") {
            zip[at + 24..at + 28].copy_from_slice(&0xF000_0000_u32.to_le_bytes());
        }
    }
    dir.write("a.zip", zip);
    assert_refused(&dir, "a.zip", "--max-file-size");
}

#[test]
fn a_full_disk_leaves_the_old_files_whole() {
    let dir = TestDir::new();
    let names = ["a.gif", "a.mtl", "a.obj", "a.png"];
    for name in names {
        dir.write(name, "old");
    }
    for command in
        ["convert demo:rastrum a.obj", "render demo:rastrum -o a.png", "render demo:rastrum --turntable -o a.gif"]
    {
        run_limited(&dir, "ulimit -f 64", command).assert_fails(1, &["cannot be written"]);
    }
    for name in names {
        assert_eq!(dir.read(name), b"old", "{name}");
    }
    assert_eq!(dir.listing().len(), 5);
}

/// A model whose `nodes` all hold one mesh, which has a triangle in each of its `materials`.
fn instances(nodes: usize, materials: usize) -> String {
    let primitives: Vec<_> = (0..materials).map(|at| json!({"attributes": {"POSITION": 0}, "material": at})).collect();
    json!({
        "asset": {},
        "accessors": [{"componentType": 5126, "count": 3, "type": "VEC3"}],
        "materials": vec![json!({}); materials],
        "meshes": [{"primitives": primitives}],
        "nodes": vec![json!({"mesh": 0}); nodes],
    })
    .to_string()
}

#[test]
fn work_within_the_limits_that_memory_cannot_hold() {
    let dir = TestDir::new();
    dir.write("parts.gltf", instances(5000, 5000));
    assert_refused(&dir, "parts.gltf", "placed parts");
    run_limited(&dir, MEMORY_LIMIT, "render square.obj --size 16384x16384 -o a.png")
        .assert_fails(1, &["MiB of memory"]);

    // 180 million triangles, each of which covers pixels.
    dir.write("b.plg", format!("b 3 30000\n0 0 0\n0 90 0\n90 0 0\n{}", "0x11FF 3 0 1 2\n".repeat(30_000)));
    dir.run("convert b.plg b.gltf").success();
    let mut crowd: serde_json::Value = serde_json::from_slice(&dir.read("b.gltf")).unwrap();
    crowd["nodes"] = json!(vec![json!({"mesh": 0}); 6000]);
    crowd["scenes"] = json!([{"nodes": Vec::from_iter(0..6000)}]);
    dir.write("crowd.gltf", crowd.to_string());
    run_limited(&dir, MEMORY_LIMIT, "convert crowd.gltf a.stl").assert_fails(1, &["MiB of memory"]);

    // Occlusion culling keeps opaque triangles out of the bins, but not cut-outs.
    let render = "render crowd.gltf --cull none --size 8x8 -o a.png";
    run_limited(&dir, MEMORY_LIMIT, render).success();
    crowd["materials"][0]["alphaMode"] = json!("MASK");
    dir.write("crowd.gltf", crowd.to_string());
    run_limited(&dir, MEMORY_LIMIT, render).assert_fails(1, &["crowd.gltf", "more memory"]);
}

#[test]
fn textures_that_memory_cannot_hold_are_left_out() {
    let dir = TestDir::new();
    dir.write("vast.png", png_header(16_384).into_iter().chain([0; 40_000]).collect::<Vec<_>>());
    dir.write("a.mtl", "newmtl a\nmap_Kd vast.png\n");
    dir.write("a.obj", format!("mtllib a.mtl\nusemtl a\n{SQUARE}"));
    let outcome = run_limited(&dir, MEMORY_LIMIT, "render a.obj -o a.png");
    outcome.assert_says(&["vast.png", "MiB of memory"]);
    outcome.success();
}
