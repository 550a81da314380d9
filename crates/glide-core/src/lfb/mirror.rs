//! Memory that is lent to a program, beside a record of what it was shown there. Whatever differs is a store.
//!
//! Where the system reports which pages have been written, only those are compared.

use std::ops::Range;

#[cfg(target_os = "linux")]
use crate::ffi::copy_on_write::CopyOnWrite;

/// How many surveys a copied page may go through without a store before it is given back. Comparing a page so often
/// costs about what the fault does that would copy it again.
const IDLE_SURVEYS: u8 = 24;

pub struct Mirror {
    memory: Box<dyn Memory>,
    page_words: usize,
    /// Whether each page of the lent memory may be a copy of its own. Any other is the record's page.
    is_copy: Vec<bool>,
    /// For each page, the surveys since its last store.
    idle_surveys: Vec<u8>,
}

/// A mirror's two sides, as 16-bit words.
pub struct Sides<'a> {
    pub lent: &'a [u16],
    /// What `lent` holds, apart from the stores that have yet to be accepted.
    pub shown: &'a [u16],
}

impl Mirror {
    pub fn new(words: usize) -> Self {
        #[cfg(target_os = "linux")]
        if let Some(memory) = CopyOnWrite::new(words) {
            return Self::over(memory.page_words(), Box::new(memory));
        }
        Self::unwatched(words)
    }

    fn unwatched(words: usize) -> Self {
        Self::over(words, Box::new(Unwatched([vec![0; words], vec![0; words]])))
    }

    fn over(page_words: usize, mut memory: Box<dyn Memory>) -> Self {
        let [lent, _] = memory.lent_and_shown();
        let pages = lent.len() / page_words;
        Self { memory, page_words, is_copy: vec![true; pages], idle_surveys: vec![0; pages] }
    }

    /// Where the lent memory is, for as long as the mirror lives.
    pub fn address(&mut self) -> usize {
        let [lent, _] = self.memory.lent_and_shown();
        lent.as_mut_ptr().expose_provenance()
    }

    pub fn sides(&mut self) -> Sides<'_> {
        let [lent, shown] = self.memory.lent_and_shown();
        Sides { lent, shown }
    }

    /// Finds the pages that may have stores among some `words`. The methods below rely on this having been done for
    /// their words since the program last ran.
    pub fn survey(&mut self, words: Range<usize>) {
        let pages = self.pages(&words);
        for page in pages.clone() {
            if self.is_copy[page] {
                self.give_back_if_idle(page);
            }
        }
        self.memory.find_copies(pages.start, &mut self.is_copy[pages]);
    }

    #[inline]
    pub fn has_stores(&mut self, words: Range<usize>) -> bool {
        self.is_copy[self.pages(&words)].contains(&true) && self.differs(words)
    }

    /// Takes the stores among some `words` into the record.
    pub fn accept_stores(&mut self, words: Range<usize>) {
        let pages = self.pages(&words);
        self.idle_surveys[pages].fill(0);
        let [lent, shown] = self.memory.lent_and_shown();
        for part in copied_parts(&self.is_copy, self.page_words, words) {
            shown[part.clone()].copy_from_slice(&lent[part]);
        }
    }

    /// Shows the program the `words` that `fill` writes, in place of any stores there.
    pub fn show(&mut self, words: Range<usize>, fill: impl FnOnce(&mut [u16])) {
        let [lent, shown] = self.memory.lent_and_shown();
        fill(&mut shown[words.clone()]);
        for part in copied_parts(&self.is_copy, self.page_words, words) {
            lent[part.clone()].copy_from_slice(&shown[part]);
        }
    }

    fn give_back_if_idle(&mut self, page: usize) {
        self.idle_surveys[page] += 1;
        if self.idle_surveys[page] < IDLE_SURVEYS {
            return;
        }
        self.idle_surveys[page] = 0;
        if !self.differs(page * self.page_words..(page + 1) * self.page_words) {
            self.memory.discard_copy(page);
        }
    }

    fn differs(&mut self, words: Range<usize>) -> bool {
        let Sides { lent, shown } = self.sides();
        lent[words.clone()] != shown[words]
    }

    #[inline]
    fn pages(&self, words: &Range<usize>) -> Range<usize> {
        words.start / self.page_words..words.end.div_ceil(self.page_words)
    }
}

/// The parts of some `words` that lie in copied pages.
fn copied_parts(is_copy: &[bool], page_words: usize, words: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    let pages = words.start / page_words..words.end.div_ceil(page_words);
    let copies = pages.filter(|&page| is_copy[page]);
    copies.map(move |page| words.start.max(page * page_words)..words.end.min((page + 1) * page_words))
}

trait Memory: Send {
    fn lent_and_shown(&mut self) -> [&mut [u16]; 2];
    /// Says whether each page from `first` on may differ from the record's.
    fn find_copies(&mut self, first: usize, is_copy: &mut [bool]);
    fn discard_copy(&mut self, page: usize);
}

#[cfg(target_os = "linux")]
impl Memory for CopyOnWrite {
    fn lent_and_shown(&mut self) -> [&mut [u16]; 2] {
        self.mappings()
    }

    fn find_copies(&mut self, first: usize, is_copy: &mut [bool]) {
        self.find_copies(first, is_copy);
    }

    fn discard_copy(&mut self, page: usize) {
        self.discard_copy(page);
    }
}

/// Ordinary memory, as one page that is always a copy.
struct Unwatched([Vec<u16>; 2]);

impl Memory for Unwatched {
    fn lent_and_shown(&mut self) -> [&mut [u16]; 2] {
        self.0.each_mut().map(Vec::as_mut_slice)
    }

    fn find_copies(&mut self, _first: usize, is_copy: &mut [bool]) {
        is_copy.fill(true);
    }

    fn discard_copy(&mut self, _page: usize) {}
}

#[cfg(test)]
mod tests {
    use super::*;

    const WORDS: usize = 1 << 18;

    fn store(mirror: &mut Mirror, word: usize, value: u16) {
        let [lent, _] = mirror.memory.lent_and_shown();
        lent[word] = value;
    }

    fn idle(mirror: &mut Mirror) {
        for _ in 0..2 * IDLE_SURVEYS {
            mirror.survey(0..WORDS);
        }
    }

    #[test]
    fn a_store_is_found_however_long_it_waits() {
        for mut mirror in [Mirror::new(WORDS), Mirror::unwatched(WORDS)] {
            store(&mut mirror, 70_000, 5);
            idle(&mut mirror);
            assert!(mirror.has_stores(70_000..70_002));
            assert!(!mirror.has_stores(0..70_000));

            mirror.accept_stores(0..WORDS);
            idle(&mut mirror);
            assert!(!mirror.has_stores(0..WORDS));
            assert_eq!(mirror.sides().lent[70_000], 5);
        }
    }

    #[test]
    fn what_is_shown_reaches_written_and_unwritten_pages() {
        for mut mirror in [Mirror::new(WORDS), Mirror::unwatched(WORDS)] {
            store(&mut mirror, 70_000, 5);
            mirror.survey(0..WORDS);
            mirror.show(10..WORDS, |words| words.fill(9));
            let (before, shown) = mirror.sides().lent.split_at(10);
            assert!(before.iter().all(|&word| word == 0) && shown.iter().all(|&word| word == 9));
        }
    }
}
