//! Which files a model may reach.

use std::fs;
use std::path::{Path, PathBuf};

use rastrum_formats::{Folder, Limits, Resolver, read_file, read_stream};

use crate::*;

/// A fresh tree in which each file holds its own path, and a resolver for a model in its `project/models`.
fn tree(test: &str) -> (PathBuf, Folder) {
    let root = Path::new(env!("CARGO_TARGET_TMPDIR")).join(test);
    if root.exists() {
        fs::remove_dir_all(&root).unwrap();
    }
    for path in ["project/models/near.png", "project/Tex/Wood.png", "elsewhere/far.png"] {
        fs::create_dir_all(root.join(path).parent().unwrap()).unwrap();
        fs::write(root.join(path), path).unwrap();
    }
    let folder = Folder::new(&root.join("project/models/a.obj"), Limits::default());
    (root, folder)
}

#[test]
fn names_are_matched_without_case_and_with_backslashes() {
    assert_eq!(tree("case").1.read(r"..\tex\WOOD.PNG").unwrap(), b"project/Tex/Wood.png");
}

#[test]
fn a_path_from_another_machine_falls_back_on_its_file_name() {
    let (_, folder) = tree("absolute");
    for name in [r"C:\Users\Ann\Near.png", "/home/ann/near.png"] {
        assert_eq!(folder.read(name).unwrap(), b"project/models/near.png");
    }
}

#[test]
fn files_beyond_the_parent_folder_need_allowing() {
    let (root, folder) = tree("outside");
    assert_says(&folder.read("../../elsewhere/far.png").unwrap_err().to_string(), &["--allow-dir"]);
    assert_eq!(folder.allow(root.join("elsewhere")).read("../../elsewhere/far.png").unwrap(), b"elsewhere/far.png");
}

#[test]
#[cfg(unix)]
fn a_link_is_judged_by_where_it_leads() {
    let (root, folder) = tree("link");
    std::os::unix::fs::symlink(root.join("elsewhere/far.png"), root.join("project/models/link.png")).unwrap();
    assert_says(&folder.read("link.png").unwrap_err().to_string(), &["--allow-dir"]);
}

#[test]
fn only_regular_files_are_read() {
    assert_says(&tree("regular").1.read("../Tex").unwrap_err().to_string(), &["not a regular file"]);
}

#[test]
fn files_and_endless_streams_stop_at_the_limit() {
    let limits = Limits { file_bytes: 4, ..Limits::default() };
    let file = read_file(&tree("limit").0.join("elsewhere/far.png"), &limits);
    for refused in [file, read_stream("-", std::io::repeat(0), &limits)] {
        assert_says(&refused.unwrap_err().to_string(), &["--max-file-size"]);
    }
    assert_eq!(read_stream("-", &b"four"[..], &limits).unwrap(), b"four");
}
