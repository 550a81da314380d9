//! The program still takes every flag and value that the release took, and prints every JSON key that it printed.

use std::process::Output;

use serde_json::Value;

use crate::program;

/// A `[heading]` in a list, and the lines under it.
struct Section<'a> {
    heading: &'a str,
    lines: Vec<&'a str>,
}

fn sections(list: &str) -> Vec<Section<'_>> {
    let mut sections = Vec::new();
    for line in program::entries(list) {
        match line.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) {
            Some(heading) => sections.push(Section { heading, lines: Vec::new() }),
            None => sections.last_mut().expect("a list opens with a heading").lines.push(line),
        }
    }
    assert!(!sections.is_empty());
    sections
}

/// Has a subcommand parse `flag`, which may include a value.
///
/// Arguments are parsed in order, so a final `--help` succeeds only if those before it are accepted, and opens no
/// window. The Jaguar's tools have no `--help`, and convert a small file.
fn try_flag(subcommand: &str, flag: &str) -> Output {
    let folder = tempfile::tempdir().unwrap();
    let mut command = program::command(subcommand);
    command.current_dir(&folder);
    let flag = flag.split(' ');
    match subcommand {
        "3dsconv" => command.args(["-o", "out"]).args(flag).arg(program::path("scenes/toy.gltf")),
        // `-maxcolors` needs a format with a palette.
        "tga2cry" => command.args(["-o", "out", "-f", "cry8"]).args(flag).arg(program::path("scenes/checks.png")),
        _ => command.args(flag).arg("--help"),
    };
    command.output().unwrap()
}

/// The flag on a line of `flags.txt` with each of its values in turn, or alone if it has none.
fn spellings(line: &str) -> Vec<String> {
    match line.split_once(' ') {
        Some((flag, values)) => values.split(' ').map(|value| format!("{flag} {value}")).collect(),
        None => vec![line.to_owned()],
    }
}

#[test]
fn every_flag_and_value_is_accepted() {
    for section in sections(include_str!("promised/flags.txt")) {
        for flag in section.lines.into_iter().flat_map(spellings) {
            for subcommand in section.heading.split(' ') {
                let output = try_flag(subcommand, &flag);
                assert!(output.status.success(), "{subcommand} {flag}: {}", String::from_utf8_lossy(&output.stderr));
            }
        }
    }
}

#[test]
fn a_flag_or_value_that_is_not_accepted_is_noticed() {
    for flag in ["--absent", "--look absent", "--size 640x", "--fog absent"] {
        assert!(!try_flag("render", flag).status.success(), "{flag}");
    }
    for tool in ["3dsconv", "tga2cry"] {
        assert!(!try_flag(tool, "-f absent").status.success(), "{tool}");
    }
}

#[test]
fn the_program_alone_takes_help_and_version() {
    for arguments in ["-h", "--help", "help", "help render", "-V", "--version"] {
        assert!(!program::quiet_output(&mut program::command(arguments)).is_empty(), "{arguments}");
    }
}

fn type_name(value: &Value) -> &'static str {
    match value {
        Value::Null => "null",
        Value::Bool(_) => "boolean",
        Value::Number(_) => "number",
        Value::String(_) => "string",
        Value::Array(_) => "array",
        Value::Object(_) => "object",
    }
}

#[test]
fn every_json_key_is_printed_with_its_type() {
    for section in sections(include_str!("promised/json.txt")) {
        let folder = tempfile::tempdir().unwrap();
        let arguments = section.heading.split(' ').map(|word| word.replace("$OUT", folder.path().to_str().unwrap()));
        let output = program::command("").args(arguments).output().unwrap();
        let json: Value = serde_json::from_slice(&output.stdout).expect(section.heading);
        for line in section.lines {
            let (pointer, expected) = line.split_once(' ').unwrap();
            assert_eq!(json.pointer(pointer).map(type_name), Some(expected), "{pointer} of {}", section.heading);
        }
    }
}
