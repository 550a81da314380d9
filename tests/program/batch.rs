//! Many files in one command, and a scheduler's share of them.

use serde_json::Value;

use crate::support::fixtures::SQUARE;
use crate::support::outcome::Outcome;
use crate::support::pictures::decode;
use crate::support::process::program;
use crate::support::test_dir::TestDir;

/// Each line of JSON as "input status", in order of input.
fn statuses(outcome: &Outcome) -> Vec<String> {
    let mut rows = Vec::new();
    for line in serde_json::Deserializer::from_slice(&outcome.stdout).into_iter::<Value>() {
        let line = line.unwrap();
        rows.push(format!("{} {}", line["input"].as_str().unwrap(), line["status"].as_str().unwrap()));
    }
    rows.sort();
    rows
}

/// A folder whose `in` holds two good models, a bad one and a file that is no model.
fn dir_with_inputs() -> TestDir {
    let dir = TestDir::new();
    dir.write("in/a.obj", SQUARE);
    dir.write("in/bad.obj", "f 1 2 3");
    dir.write("in/more/a.obj", SQUARE);
    dir.write("in/notes.txt", "");
    dir
}

#[test]
fn a_bad_file_is_reported_and_the_rest_go_on() {
    let dir = dir_with_inputs();
    for good in ["done", "skipped"] {
        let outcome = dir.run("render in -o out/{name}.png --size 32x32 --json --skip-existing --max-memory 1K");
        let expected = [format!("in/a.obj {good}"), "in/bad.obj failed".into(), format!("in/more/a.obj {good}")];
        assert_eq!(statuses(&outcome), expected);
        assert_eq!(outcome.status, Some(1));
        outcome.assert_says(&["in/bad.obj", "1 of 3 files failed"]);
    }
    assert_eq!(decode(&dir.read("out/more/a.png")), dir.render("square.obj --size 32x32"));
}

#[test]
fn no_two_inputs_share_an_output_and_none_is_overwritten() {
    let dir = dir_with_inputs();
    dir.run("render in/a.obj square.obj -o a.png").assert_fails(2, &["{name}"]);
    dir.run("convert in/a.obj in/more/a.obj {name}.stl")
        .assert_fails(1, &["in/more/a.obj", "also the output of in/a.obj"]);
    assert_eq!(dir.read("a.stl").len(), 184);
    dir.run("convert in/more in/more/{name}.obj").assert_fails(1, &["is one of the inputs"]);
    dir.run("render in -o {name}.xyz").assert_fails(2, &["extension"]);
}

#[test]
#[ignore = "needs GNU parallel"]
fn gnu_parallel_splits_files_and_frames_as_the_manual_says() {
    let dir = TestDir::new();
    for number in 0..5 {
        dir.write(&format!("models/m {number}.obj"), SQUARE);
    }
    dir.run("convert demo:jaguar city.glb").success();

    let manual = include_str!("../../docs/many-files.md");
    let commands: Vec<_> = manual.lines().filter(|line| line.contains("| parallel ")).collect();
    assert_eq!(commands.len(), 2);
    let path = format!("{}:{}", program().parent().unwrap().display(), std::env::var("PATH").unwrap());
    for command in commands {
        Outcome::of(dir.tool("sh").args(["-c", command]).env("PATH", &path).env("HOME", dir.root())).success();
    }
    assert_eq!(dir.path("thumbs").read_dir().unwrap().count(), 5);
    assert_eq!(dir.path("frames").read_dir().unwrap().count(), 40);
}

#[test]
fn the_desktop_gets_a_thumbnailer_that_works() {
    let dir = TestDir::new();
    dir.run("integrate local").success();
    let text = |name: &str| dir.read_text(&format!("local/share/{name}"));
    assert!(text("man/man1/rastrum-render.1").contains("ortho"));
    assert!(text("bash-completion/completions/rastrum").contains("--ortho"));
    assert!(text("mime/packages/rastrum.xml").contains("*.plg"));
    let entry = text("thumbnailers/rastrum.thumbnailer");
    let (_program, arguments) = entry.lines().find_map(|line| line.split_once("\" ")).unwrap();
    dir.run(&arguments.replace("%i", "square.obj").replace("%o", "thumb.png").replace("%s", "48")).quiet_success();
    assert_eq!(decode(&dir.read("thumb.png")).dimensions(), (48, 48));
}

#[test]
fn no_two_outputs_share_the_files_beside_them() {
    let dir = TestDir::new();
    dir.write("in/my part.obj", SQUARE);
    dir.write("in/my_part.obj", "v 0 0 0\nv 7 0 0\nv 0 7 0\nf 1 2 3\n");
    for format in ["gltf", "obj"] {
        dir.run(&format!("convert in -o {format}/{{name}}.{format}")).success();
        assert_eq!(dir.path(format).read_dir().unwrap().count(), 4);
        dir.run(&format!("render {format} -o {format}-pictures/{{name}}.png --size 8x8")).quiet_success();
    }
}

#[test]
fn an_inputs_name_does_not_number_frames() {
    let dir = TestDir::new();
    dir.write("in/50%d.obj", SQUARE);
    dir.run("render in -o out/{name}.png --size 8x8").quiet_success();
    dir.run("render in -o out/%02d-{name}.png --size 8x8 --frames 3..3").quiet_success();
    assert_eq!(dir.read("out/50%d.png"), dir.read("out/03-50%d.png"));
}

#[test]
fn a_single_input_is_not_overwritten_either() {
    let dir = TestDir::new();
    dir.run("convert square.obj ./square.obj --scale 2").assert_fails(1, &["is one of the inputs"]);
    assert_eq!(dir.read("square.obj"), SQUARE.as_bytes());
}

#[test]
fn files_drawn_side_by_side_are_the_files_drawn_alone() {
    let dir = TestDir::new();
    let demos = ["rastrum", "jaguar", "voodoo"];
    let inputs = demos.map(|demo| format!("demo:{demo}")).join(" ");
    // With more threads than files, each file's jobs nest inside the batch's.
    dir.run(&format!("render {inputs} -o {{name}}.png --size 200x150 --threads 7")).quiet_success();
    for demo in demos {
        let alone = dir.render(&format!("demo:{demo} --size 200x150 --threads 1"));
        assert!(decode(&dir.read(&format!("{demo}.png"))) == alone, "{demo}");
    }
}
