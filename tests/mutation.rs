//! The fuzz targets' seeds and findings, as they are and damaged in seeded ways. None may panic.

#[path = "../fuzz/src/files.rs"]
mod files;

use std::fs;
use std::panic::catch_unwind;
use std::path::Path;

const MUTANTS: usize = 150;
const WORDS: [&[u8]; 8] = [b"-1", b"0", b"4294967295", b"1e38", b"nan", b"\n", &[0xFF; 4], &[0, 0, 0x80, 0x7F]];

/// A xorshift generator.
struct Dice(u64);

impl Dice {
    fn below(&mut self, limit: usize) -> usize {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 7;
        self.0 ^= self.0 << 17;
        (self.0 % limit.max(1) as u64) as usize
    }
}

fn damage(bytes: &mut Vec<u8>, dice: &mut Dice) {
    let start = dice.below(bytes.len());
    let word = WORDS[dice.below(WORDS.len())];
    let until = |length: usize| (start + length).min(bytes.len());
    let (range, replacement) = match dice.below(6) {
        0 => (start..bytes.len(), Vec::new()),
        1 => (start..until(dice.below(16)), Vec::new()),
        2 => (start..until(word.len()), word.to_vec()),
        3 => (start..until(1), word.to_vec()),
        4 => (start..start, bytes[start..until(dice.below(64))].to_vec()),
        _ => (start..until(1), vec![dice.below(256) as u8]),
    };
    bytes.splice(range, replacement);
}

#[test]
fn no_damaged_file_causes_a_panic() {
    let listed = |folder: &Path| fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let mut seeds = 0;
    for folder in
        listed(Path::new("fuzz/seeds")).filter(|folder| !folder.ends_with("glide") && !folder.ends_with("glide3"))
    {
        let target = folder.file_name().unwrap().to_str().unwrap();
        for path in listed(&folder) {
            let (seed, mut dice) = (fs::read(&path).unwrap(), Dice(0x9E37_79B9_7F4A_7C15));
            for mutant in 0..MUTANTS {
                let mut bytes = seed.clone();
                (0..mutant.min(1 + mutant % 3)).for_each(|_| damage(&mut bytes, &mut dice));
                assert!(catch_unwind(|| files::try_as(target, &bytes)).is_ok(), "mutant {mutant} of {path:?}");
            }
            seeds += 1;
        }
    }
    assert!(seeds > 20);
}
