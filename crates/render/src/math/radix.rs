//! A stable radix sort by 32-bit keys. The standard library's sort is slower for a mesh's many polygons, and allocates.

/// Three passes of this many bits sort a key.
const DIGIT_BITS: u32 = 11;
const BUCKETS: usize = 1 << DIGIT_BITS;

/// Below this many items, clearing the histogram takes longer than comparing would.
const MIN_ITEMS: usize = 256;

/// Sorts `items`, least significant digit first. `scratch` is working memory.
pub(crate) fn sort_by_key<T: Copy + Default>(items: &mut Vec<T>, scratch: &mut Vec<T>, key: impl Fn(&T) -> u32) {
    sort_by_low_bits(items, scratch, u32::BITS, key);
}

/// [`sort_by_key`], for keys that differ only in their lowest `bits`.
pub(crate) fn sort_by_low_bits<T: Copy + Default>(
    items: &mut Vec<T>,
    scratch: &mut Vec<T>,
    bits: u32,
    key: impl Fn(&T) -> u32,
) {
    if items.len() < MIN_ITEMS {
        // So few items fit the standard sort's buffer on the stack.
        items.sort_by_key(key);
        return;
    }
    scratch.resize(items.len(), T::default());
    for shift in (0..bits).step_by(DIGIT_BITS as usize) {
        let bucket = |item: &T| (key(item) >> shift) as usize % BUCKETS;

        let mut offsets = [0_u32; BUCKETS];
        for item in &*items {
            offsets[bucket(item)] += 1;
        }
        let mut total = 0;
        for offset in &mut offsets {
            total += std::mem::replace(offset, total);
        }

        for item in &*items {
            let offset = &mut offsets[bucket(item)];
            scratch[*offset as usize] = *item;
            *offset += 1;
        }
        std::mem::swap(items, scratch);
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn equal_keys_keep_their_order() {
        let mut items: Vec<_> = (0..5000_u32).map(|index| ((index % 997).wrapping_mul(0x9E37_79B1), index)).collect();
        let mut expected = items.clone();
        expected.sort_unstable();
        super::sort_by_key(&mut items, &mut Vec::new(), |item| item.0);
        assert_eq!(items, expected);
    }
}
