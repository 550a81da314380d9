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

#[test]
fn a_lost_file_is_looked_for_in_the_usual_folders_and_at_the_end_of_its_path() {
    let (root, folder) = tree("usual");
    assert_eq!(folder.read(r"C:\work\wood.png").unwrap(), b"project/Tex/Wood.png");
    fs::create_dir_all(root.join("project/models/skins/old")).unwrap();
    fs::write(root.join("project/models/skins/old/fur.png"), "fur").unwrap();
    assert_eq!(folder.read("/home/ann/skins/old/fur.png").unwrap(), b"fur");
}

#[test]
#[cfg(unix)]
fn the_usual_folders_are_no_way_out() {
    let (root, folder) = tree("usual-link");
    std::os::unix::fs::symlink(root.join("elsewhere"), root.join("project/models/textures")).unwrap();
    assert_says(&folder.read("far.png").unwrap_err().to_string(), &["no such file"]);
}

#[test]
fn names_in_a_code_page_find_their_own_files() {
    let names: [(&str, &[u8]); 5] = [
        ("红砖", b"\xba\xec\xd7\xa9"),
        // GBK that is valid UTF-8 too.
        ("木头", b"\xc4\xbe\xcd\xb7"),
        // Shift JIS, whose second byte here is a backslash.
        ("表", b"\x95\x5c"),
        ("пол", b"\xef\xee\xeb"),
        ("œuf", b"\x9cuf"),
    ];
    let (root, folder) = tree("code-page");
    for (name, _) in names {
        fs::write(root.join(format!("project/models/{name}.png")), name).unwrap();
    }
    for (name, bytes) in names {
        let as_latin1 = |_| bytes.iter().copied().map(char::from).collect();
        let misread = String::from_utf8(bytes.to_vec()).unwrap_or_else(as_latin1);
        assert_eq!(folder.read(&format!("{misread}.png")).unwrap(), name.as_bytes());
    }
}
