//! Many files in one command, and a scheduler's share of them.

use std::process::Command;

use serde_json::Value;

use crate::workshop::*;

fn statuses(outcome: &Outcome) -> Vec<(String, String)> {
    let lines = serde_json::Deserializer::from_slice(&outcome.0.stdout).into_iter::<Value>().map(Result::unwrap);
    let mut rows: Vec<_> =
        lines.map(|line| ["input", "status"].map(|key| line[key].as_str().unwrap().to_owned()).into()).collect();
    rows.sort();
    rows
}

fn workshop() -> Workshop {
    let workshop = Workshop::new();
    for (name, contents) in
        [("in/a.obj", SQUARE), ("in/bad.obj", "f 1 2 3"), ("in/more/a.obj", SQUARE), ("in/notes.txt", "")]
    {
        workshop.write(name, contents);
    }
    workshop
}

#[test]
fn a_bad_file_is_reported_and_the_rest_go_on() {
    let (workshop, command) =
        (workshop(), "render in -o out/{name}.png --size 32x32 --json --skip-existing --max-memory 1K");
    for good in ["done", "skipped"] {
        let outcome = workshop.run(command);
        let expected = [("in/a.obj", good), ("in/bad.obj", "failed"), ("in/more/a.obj", good)]
            .map(|(file, status)| (file.into(), status.into()));
        assert_eq!((statuses(&outcome), outcome.0.status.code()), (expected.into(), Some(1)));
        outcome.assert_says(&["in/bad.obj", "1 of 3 files failed"]);
    }
    assert_eq!(decode(&workshop.read("out/more/a.png")), workshop.render("square.obj --size 32x32"));
}

#[test]
fn no_two_inputs_share_an_output_and_none_is_overwritten() {
    let workshop = workshop();
    workshop.run("render in/a.obj square.obj -o a.png").assert_fails(2, &["{name}"]);
    workshop
        .run("convert in/a.obj in/more/a.obj {name}.stl")
        .assert_fails(1, &["in/more/a.obj", "also the output of in/a.obj"]);
    assert_eq!(workshop.read("a.stl").len(), 184);
    workshop.run("convert in/more in/more/{name}.obj").assert_fails(1, &["is one of the inputs"]);
    workshop.run("render in -o {name}.xyz").assert_fails(2, &["extension"]);
}

#[test]
#[ignore = "needs GNU parallel"]
fn gnu_parallel_splits_files_and_frames_as_the_manual_says() {
    let (workshop, program) = (Workshop::new(), program());
    (0..5).for_each(|number| workshop.write(&format!("models/m {number}.obj"), SQUARE));
    workshop.run("convert demo:jaguar city.glb").success();
    let manual = include_str!("../../docs/many-files.md");
    let commands: Vec<_> = manual.lines().filter(|line| line.contains("| parallel ")).collect();
    assert_eq!(commands.len(), 2);
    for command in commands {
        let path = format!("{}:{}", program.parent().unwrap().display(), std::env::var("PATH").unwrap());
        Outcome::of(
            Command::new("sh")
                .args(["-c", command])
                .env("PATH", path)
                .env("HOME", workshop.path(""))
                .current_dir(workshop.path("")),
        )
        .success();
    }
    assert_eq!(["thumbs", "frames"].map(|folder| workshop.path(folder).read_dir().unwrap().count()), [5, 40]);
}

#[test]
fn the_desktop_gets_a_thumbnailer_that_works() {
    let workshop = Workshop::new();
    workshop.run("integrate local").success();
    let text = |name: &str| String::from_utf8(workshop.read(&format!("local/share/{name}"))).unwrap();
    assert!(
        text("man/man1/rastrum-render.1").contains("ortho")
            && text("bash-completion/completions/rastrum").contains("--ortho")
    );
    assert!(text("mime/packages/rastrum.xml").contains("*.plg"));
    let entry = text("thumbnailers/rastrum.thumbnailer");
    let arguments = entry.lines().find_map(|line| line.split_once("\" ")).unwrap().1;
    workshop.run(&arguments.replace("%i", "square.obj").replace("%o", "thumb.png").replace("%s", "48")).quiet_success();
    assert_eq!(decode(&workshop.read("thumb.png")).dimensions(), (48, 48));
}

#[test]
fn no_two_outputs_share_the_files_beside_them() {
    let workshop = Workshop::new();
    workshop.write("in/my part.obj", SQUARE);
    workshop.write("in/my_part.obj", "v 0 0 0\nv 7 0 0\nv 0 7 0\nf 1 2 3\n");
    for format in ["gltf", "obj"] {
        workshop.run(&format!("convert in -o {format}/{{name}}.{format}")).success();
        assert_eq!(workshop.path(format).read_dir().unwrap().count(), 4);
        workshop.run(&format!("render {format} -o {format}-pictures/{{name}}.png --size 8x8")).quiet_success();
    }
}

#[test]
fn an_inputs_name_does_not_number_frames() {
    let workshop = Workshop::new();
    workshop.write("in/50%d.obj", SQUARE);
    workshop.run("render in -o out/{name}.png --size 8x8").quiet_success();
    workshop.run("render in -o out/%02d-{name}.png --size 8x8 --frames 3..3").quiet_success();
    assert_eq!(workshop.read("out/50%d.png"), workshop.read("out/03-50%d.png"));
}

#[test]
fn a_single_input_is_not_overwritten_either() {
    let workshop = Workshop::new();
    workshop.run("convert square.obj ./square.obj --scale 2").assert_fails(1, &["is one of the inputs"]);
    assert_eq!(workshop.read("square.obj"), SQUARE.as_bytes());
}
