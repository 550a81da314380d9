//! A TMU's bytes, in pages that are copied on write, so that a snapshot of a texture costs only a pointer a page.

use std::sync::Arc;

/// The size of each TMU's memory. Addresses wrap round it.
pub const TMU_BYTES: u32 = 4 << 20;

const PAGE_BYTES: usize = 4096;
const PAGE_COUNT: usize = TMU_BYTES as usize / PAGE_BYTES;

type Page = Arc<[u8; PAGE_BYTES]>;

/// All the bytes of one TMU.
pub(super) struct Pages(Vec<Page>);

/// Some ranges of a TMU's bytes as they once were, one after another at addresses of their own.
#[derive(Default)]
pub(super) struct Snapshot {
    pages: Vec<Page>,
    /// Where each of the pages lies in [`Pages`].
    numbers: Vec<usize>,
}

impl Pages {
    pub fn zeroed() -> Self {
        let zeroes = Arc::new([0; PAGE_BYTES]);
        Self(vec![zeroes; PAGE_COUNT])
    }

    pub fn write(&mut self, mut address: usize, mut bytes: &[u8]) {
        while !bytes.is_empty() {
            let page = &mut self.0[address / PAGE_BYTES % PAGE_COUNT];
            let start = address % PAGE_BYTES;
            let (head, rest) = bytes.split_at(bytes.len().min(PAGE_BYTES - start));
            // Programs download textures that are there already, and what was decoded from those stays good.
            if !page[start..].starts_with(head) {
                Arc::make_mut(page)[start..][..head.len()].copy_from_slice(head);
            }
            address += head.len();
            bytes = rest;
        }
    }
}

impl Snapshot {
    /// Adds `length` bytes from `address` on, and returns their address in the snapshot.
    pub fn capture(&mut self, memory: &Pages, address: usize, length: usize) -> usize {
        let captured_at = self.pages.len() * PAGE_BYTES + address % PAGE_BYTES;
        for unwrapped in address / PAGE_BYTES..(address + length).div_ceil(PAGE_BYTES) {
            let number = unwrapped % PAGE_COUNT;
            self.pages.push(Arc::clone(&memory.0[number]));
            self.numbers.push(number);
        }
        captured_at
    }

    /// Whether none of the pages has changed in `memory`.
    pub fn is_current(&self, memory: &Pages) -> bool {
        self.pages.iter().zip(&self.numbers).all(|(page, &number)| Arc::ptr_eq(page, &memory.0[number]))
    }

    #[inline]
    pub fn byte(&self, address: usize) -> u8 {
        self.pages[address / PAGE_BYTES][address % PAGE_BYTES]
    }

    /// Fills `out`, which is no longer than a page, with the bytes from `address` on.
    pub fn read(&self, address: usize, out: &mut [u8]) {
        let page = address / PAGE_BYTES;
        let start = address % PAGE_BYTES;
        let (head, rest) = out.split_at_mut(out.len().min(PAGE_BYTES - start));
        head.copy_from_slice(&self.pages[page][start..][..head.len()]);
        if !rest.is_empty() {
            rest.copy_from_slice(&self.pages[page + 1][..rest.len()]);
        }
    }
}
