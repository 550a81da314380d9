//! Memory whose stores Linux reports a page at a time, with no signal handler to clash with the program's own.
//!
//! A file in memory is mapped twice. A store through the private mapping makes the kernel copy that page, and
//! `/proc/self/pagemap` says which pages are such copies. All other pages show the file as it changes.

#![expect(unsafe_code, reason = "memory maps come from the C library")]

use std::fs::File;
use std::os::fd::FromRawFd;
use std::os::unix::fs::FileExt;
use std::{process, slice};

use memmap2::{MmapOptions, MmapRaw, UncheckedAdvice};
use zerocopy::IntoBytes;

// Bits of an entry in the page map.
const PRESENT: u64 = 1 << 63;
const SWAPPED: u64 = 1 << 62;
const FILE_PAGE: u64 = 1 << 61;

pub struct CopyOnWrite {
    shared: MmapRaw,
    private: MmapRaw,
    page_bytes: usize,
    page_map: File,
    /// The process that `page_map` describes, which a child of `fork` is not.
    process: u32,
    entries: Vec<u64>,
}

impl CopyOnWrite {
    /// At least so many zeroed 16-bit words, unless the system cannot report stores, as in some sandboxes.
    pub fn new(words: usize) -> Option<Self> {
        // SAFETY: `sysconf` has no conditions.
        let page_bytes = usize::try_from(unsafe { libc::sysconf(libc::_SC_PAGESIZE) }).ok()?;
        let bytes = (words * size_of::<u16>()).next_multiple_of(page_bytes);
        let file = file_in_memory()?;
        file.set_len(bytes as u64).ok()?;
        // SAFETY: the file has no name, so nothing else can shorten it. The mapping is used only through pointers.
        let private = unsafe { MmapOptions::new().map_copy(&file) }.ok()?;
        let mut memory = Self {
            shared: MmapRaw::map_raw(&file).ok()?,
            private: private.into(),
            page_bytes,
            page_map: File::open("/proc/self/pagemap").ok()?,
            process: process::id(),
            entries: vec![0; bytes / page_bytes],
        };
        memory.reports_stores().then_some(memory)
    }

    pub fn page_words(&self) -> usize {
        self.page_bytes / size_of::<u16>()
    }

    /// The private mapping and the shared one. A store to the second shows in the first, except in a copied page.
    pub fn mappings(&mut self) -> [&mut [u16]; 2] {
        [&self.private, &self.shared].map(|mapping| {
            // SAFETY: a mapping is aligned to a page and lives as long as `self`, which is borrowed mutably.
            unsafe { slice::from_raw_parts_mut(mapping.as_mut_ptr().cast(), mapping.len() / size_of::<u16>()) }
        })
    }

    /// Says whether each page from `first` on may have been copied.
    pub fn find_copies(&mut self, first: usize, is_copy: &mut [bool]) {
        let entries = &mut self.entries[..is_copy.len()];
        let offset = (self.private.as_ptr().addr() / self.page_bytes + first) * size_of::<u64>();
        let is_known =
            process::id() == self.process && self.page_map.read_exact_at(entries.as_mut_bytes(), offset as u64).is_ok();
        for (is_copy, &entry) in is_copy.iter_mut().zip(&*entries) {
            *is_copy = !is_known || entry & SWAPPED != 0 || entry & (PRESENT | FILE_PAGE) == PRESENT;
        }
    }

    /// Lets a page of the private mapping show the file again. If the system declines, the page stays a copy.
    pub fn discard_copy(&mut self, page: usize) {
        let start = page * self.page_bytes;
        assert!(start < self.private.len());
        // SAFETY: the page is within the mapping, and nothing refers to its contents while `self` is borrowed mutably.
        let _ = unsafe { self.private.unchecked_advise_range(UncheckedAdvice::DontNeed, start, self.page_bytes) };
    }

    /// Tries a page, since an emulated kernel may have a page map that says nothing.
    fn reports_stores(&mut self) -> bool {
        let [private, _] = self.mappings();
        private[0] = 1;
        let mut after_store = [false];
        self.find_copies(0, &mut after_store);

        self.discard_copy(0);
        let mut after_discard = [true];
        self.find_copies(0, &mut after_discard);
        after_store == [true] && after_discard == [false]
    }
}

fn file_in_memory() -> Option<File> {
    // SAFETY: the name ends in a zero.
    let descriptor = unsafe { libc::memfd_create(c"rastrum-glide-lfb".as_ptr(), libc::MFD_CLOEXEC) };
    // SAFETY: the descriptor is new, so nothing else owns it.
    (descriptor >= 0).then(|| unsafe { File::from_raw_fd(descriptor) })
}
