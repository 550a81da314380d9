//! The library exports every C function that release 0.1.0 did. Names are added to the list, and never removed.

#![cfg(target_os = "linux")]

use std::collections::HashSet;
use std::process::Command;

#[test]
fn every_released_symbol_is_exported() {
    let library = std::env::current_exe().unwrap().with_file_name("libglide2x.so");
    let listing = Command::new("nm").args(["--dynamic", "--defined-only"]).arg(library).output().unwrap();
    assert!(listing.status.success(), "{}", String::from_utf8_lossy(&listing.stderr));

    let listing = String::from_utf8(listing.stdout).unwrap();
    let exported: HashSet<_> = listing.lines().filter_map(|line| line.split_whitespace().last()).collect();
    let released = include_str!("released_symbols.txt").lines();
    let missing: Vec<_> = released.filter(|name| !exported.contains(name)).collect();
    assert!(missing.is_empty(), "{missing:?}");
}
