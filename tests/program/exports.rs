//! What we write, in other people's programs, and real files of today's formats.

use crate::support::corpus::corpus;
use crate::support::outcome::Outcome;
use crate::support::pictures::decode;
use crate::support::test_dir::TestDir;

const DEMOS: [&str; 6] = ["rastrum", "flythrough", "irobot", "jaguar", "spotlight", "voodoo"];

/// The peak signal-to-noise ratio of two opaque pictures, in decibels.
fn psnr(a: &image::RgbaImage, b: &image::RgbaImage) -> f64 {
    let squared_error: f64 = a.iter().zip(b.iter()).map(|(a, b)| f64::from(a.abs_diff(*b)).powi(2)).sum();
    let color_samples = 0.75 * a.len() as f64;
    10.0 * (255.0 * 255.0 * color_samples / squared_error).log10()
}

fn assert_glb_looks_the_same(model: &str, times: &[f64]) {
    let dir = TestDir::new();
    dir.run(&format!("convert {model} copy.glb")).success();
    for time in times {
        let picture = |file: &str| {
            let flags = "--look modern --light 1,2,3 --shading flat --size 400x250 --background 000000";
            decode(dir.run(&format!("render {file} --time {time} {flags} -o -")).success())
        };
        let decibels = psnr(&picture(model), &picture("copy.glb"));
        assert!(decibels >= 35.0, "{decibels} dB at {time} s");
    }
}

#[test]
fn a_walker_moves_alike_as_glb() {
    assert_glb_looks_the_same("demo:spotlight", &[0.0, 3.21, 11.0]);
}

#[test]
#[ignore = "needs the corpus, at RASTRUM_CORPUS"]
fn the_city_flight_looks_the_same_as_glb() {
    assert_glb_looks_the_same(
        corpus("3ds/CITY.3DS").to_str().unwrap(),
        &[0.0, 5.0, 12.345, 20.0, 33.3, 47.77, 60.0, 70.0],
    );
}

#[test]
#[ignore = "needs npm's gltf-validator, under NODE_PATH"]
fn khronos_finds_no_error() {
    let dir = TestDir::new();
    let script = "const read = name => new Uint8Array(require('fs').readFileSync(name));
        require('gltf-validator')
            .validateBytes(read(process.argv[1]), {externalResourceFunction: async uri => read(uri)})
        .then(report => console.log(JSON.stringify(report.issues.messages.filter(it => it.severity == 0))))";
    for (demo, extension) in DEMOS.into_iter().zip(["gltf", "glb"].into_iter().cycle()) {
        dir.run(&format!("convert demo:{demo} a.{extension}")).success();
        let errors = Outcome::of(dir.tool("node").args(["-e", script, &format!("a.{extension}")])).json();
        assert_eq!(errors, serde_json::json!([]), "{demo}");
    }
    dir.write("choices.gltf", include_bytes!("../gltf/choices.gltf"));
    dir.run("convert choices.gltf a.glb").quiet_success();
    assert_eq!(Outcome::of(dir.tool("node").args(["-e", script, "a.glb"])).json(), serde_json::json!([]));
}

#[test]
#[ignore = "needs Debian's assimp-utils"]
fn assimp_finds_the_same_faces_and_bounds() {
    let dir = TestDir::new();
    let ours = dir.run("info demo:rastrum --json").json();
    for extension in ["glb", "gltf", "obj", "ply", "stl"] {
        let up = if extension == "stl" { "z" } else { "y" };
        dir.run(&format!("convert demo:rastrum a.{extension} --up {up}")).success();
        let outcome = Outcome::of(dir.tool("assimp").args(["info", &format!("a.{extension}"), "-r"]));
        let report = String::from_utf8_lossy(outcome.success());
        let numbers = |label: &str| -> Vec<f64> {
            let line = report.lines().find_map(|line| line.strip_prefix(label)).unwrap();
            line.split([' ', '(', ')']).filter_map(|word| word.parse().ok()).collect()
        };
        let faces = if matches!(extension, "obj" | "ply") { "polygons" } else { "triangles" };
        assert_eq!(numbers("Faces:"), [ours[faces].as_f64().unwrap()], "{extension}");
        for (label, key) in [("Minimum point", "min"), ("Maximum point", "max")] {
            for (axis, theirs) in numbers(label).into_iter().enumerate() {
                let error = theirs - ours["bounds"][key][axis].as_f64().unwrap();
                assert!(error.abs() < 1e-3, "{extension}: {report}");
            }
        }
    }
}

#[test]
#[ignore = "needs Debian's assimp-utils, and the corpus at RASTRUM_CORPUS"]
fn assimp_accepts_aimed_cameras_and_lights_and_a_zoom() {
    let dir = TestDir::new();
    for model in ["demo:spotlight", corpus("3ds/CITY.3DS").to_str().unwrap()] {
        dir.run(&format!("convert {model} a.glb")).success();
        Outcome::of(dir.tool("assimp").args(["info", "a.glb"])).success();
    }
}
