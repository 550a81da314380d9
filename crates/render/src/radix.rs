//! A stable sort by 32-bit keys. The standard library's is slower for a mesh's many polygons, and allocates.

/// Three passes of this many bits sort a key.
const DIGIT_BITS: u32 = 11;
/// Below this, clearing the counts takes longer than comparing would.
const LEAST_ITEMS: usize = 256;

/// `spare` is working memory.
pub(crate) fn sort_by_key<T: Copy + Default>(items: &mut Vec<T>, spare: &mut Vec<T>, key: impl Fn(&T) -> u32) {
    if items.len() < LEAST_ITEMS {
        // So few fit in its buffer on the stack.
        return items.sort_by_key(key);
    }
    spare.resize(items.len(), T::default());
    for shift in (0..u32::BITS).step_by(DIGIT_BITS as usize) {
        let digit = |item: &T| (key(item) >> shift) as usize % (1 << DIGIT_BITS);
        let mut places = [0_u32; 1 << DIGIT_BITS];
        items.iter().for_each(|item| places[digit(item)] += 1);
        places.iter_mut().fold(0, |total, place| total + std::mem::replace(place, total));
        for item in &*items {
            spare[places[digit(item)] as usize] = *item;
            places[digit(item)] += 1;
        }
        std::mem::swap(items, spare);
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn equal_keys_keep_their_order() {
        let mut items: Vec<_> = (0..5000_u32).map(|at| ((at % 997).wrapping_mul(0x9E37_79B1), at)).collect();
        let mut expected = items.clone();
        expected.sort_unstable();
        super::sort_by_key(&mut items, &mut Vec::new(), |item| item.0);
        assert_eq!(items, expected);
    }
}
