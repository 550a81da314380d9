//! A stable counting sort on all threads: the first step of a job that then takes a bucket to a thread.
//!
//! Each block of the input is sorted by itself, in the cache, and stays where it is. A bucket is read as a short run
//! from every block, so no thread writes to memory that another writes to, and nothing is copied a second time.

use std::ops::Range;

use rastrum_pool::ThreadPool;

/// The bounds on how many items a block takes. The entries of the largest are 512 KiB.
const MIN_BLOCK_ITEMS: usize = 1 << 12;
const MAX_BLOCK_ITEMS: usize = 1 << 16;

/// A key that is sorted by, and the index of the item that has it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Keyed {
    /// Its high bits choose a bucket.
    pub key: u32,
    /// The item.
    pub index: u32,
}

/// Entries in buckets, each of which keeps them in the order in which they were listed.
pub struct Buckets {
    blocks: Vec<Block>,
}

impl Buckets {
    /// Puts each entry in bucket `key >> shift`, which must be below `bucket_count`. `list` appends the entries of a
    /// range of the items, of which there are `item_count`; an item may have any number.
    pub fn sort(
        pool: &ThreadPool,
        item_count: usize,
        bucket_count: usize,
        shift: u32,
        list: &(dyn Fn(Range<usize>, &mut Vec<Keyed>) + Sync),
    ) -> Self {
        let block_items = (item_count / (4 * pool.threads())).clamp(MIN_BLOCK_ITEMS, MAX_BLOCK_ITEMS);
        let starts: Vec<usize> = (0..item_count).step_by(block_items).collect();
        let blocks = pool.map(&starts, |&start| {
            let items = start..item_count.min(start + block_items);
            let mut entries = Vec::with_capacity(items.len());
            list(items, &mut entries);
            Block::sort(&entries, bucket_count, shift)
        });
        Self { blocks }
    }

    /// How many entries a bucket has.
    pub fn len_of(&self, bucket: usize) -> usize {
        self.blocks.iter().map(|block| block.bucket(bucket).len()).sum()
    }

    /// A copy of a bucket's entries.
    pub fn entries_of(&self, bucket: usize) -> Vec<Keyed> {
        let mut entries = Vec::with_capacity(self.len_of(bucket));
        for block in &self.blocks {
            entries.extend_from_slice(block.bucket(bucket));
        }
        entries
    }
}

/// Entries that one thread has sorted into buckets.
pub(crate) struct Block {
    entries: Vec<Keyed>,
    /// Where each bucket starts, and then where the last ends.
    starts: Vec<u32>,
}

impl Block {
    /// Puts each of `unsorted` in bucket `key >> shift`, which must be below `bucket_count`.
    pub fn sort(unsorted: &[Keyed], bucket_count: usize, shift: u32) -> Self {
        let mut starts = vec![0; bucket_count + 1];
        // Each bucket's cursor ends up at the start of the next.
        let cursors = &mut starts[1..];
        for entry in unsorted {
            cursors[(entry.key >> shift) as usize] += 1;
        }
        let mut total = 0;
        for cursor in &mut *cursors {
            total += std::mem::replace(cursor, total);
        }
        let mut entries = vec![Keyed::default(); unsorted.len()];
        for &entry in unsorted {
            let cursor = &mut cursors[(entry.key >> shift) as usize];
            entries[*cursor as usize] = entry;
            *cursor += 1;
        }
        Self { entries, starts }
    }

    /// The entries of all buckets, one bucket after another.
    pub fn entries(&self) -> &[Keyed] {
        &self.entries
    }

    fn bucket(&self, bucket: usize) -> &[Keyed] {
        &self.entries[self.starts[bucket] as usize..self.starts[bucket + 1] as usize]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bucket_keeps_the_order_of_its_entries_on_any_number_of_threads() {
        let entry = |index: usize| Keyed { key: (index as u32).wrapping_mul(0x9E37_79B1), index: index as u32 };
        let mut expected: Vec<_> = (0..50_000).map(entry).collect();
        expected.sort_by_key(|entry| entry.key >> 27);
        for threads in [1, 3] {
            let pool = ThreadPool::new(threads);
            let buckets = Buckets::sort(&pool, 50_000, 32, 27, &|items, entries| entries.extend(items.map(entry)));
            assert_eq!((0..32).flat_map(|bucket| buckets.entries_of(bucket)).collect::<Vec<_>>(), expected);
        }
    }
}
