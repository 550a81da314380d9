//! Other people's files, which are kept outside the repository in the folder that `RASTRUM_CORPUS` names.

use std::path::PathBuf;

/// The absolute path of a file or folder of the corpus.
pub fn corpus(path: &str) -> PathBuf {
    let root = std::env::var_os("RASTRUM_CORPUS").expect("RASTRUM_CORPUS is not set");
    PathBuf::from(root).join(path).canonicalize().unwrap()
}

/// The first `N` columns of each row of one of the corpus's tab-separated tables, without its heading.
pub fn corpus_table<const N: usize>(path: &str) -> Vec<[String; N]> {
    let text = std::fs::read_to_string(corpus(path)).unwrap();
    let mut rows = Vec::new();
    for line in text.lines().skip(1) {
        let mut cells = line.split('\t');
        rows.push(std::array::from_fn(|_| cells.next().unwrap().to_owned()));
    }
    assert!(!rows.is_empty());
    rows
}
