//! Canonical Huffman codes of bounded length, as deflate wants them (RFC 1951, 3.2.2).

/// The longest code. Deflate allows 15 bits, but four of these fit in 64 along with an unfinished byte.
pub(super) const MAX_CODE_BITS: usize = 14;

/// Bits to be written, the first of them lowest.
#[derive(Clone, Copy, Default)]
pub(super) struct Code {
    pub bits: u16,
    pub length: u16,
}

/// The length of each symbol's code, which is zero if its count is. At least two symbols must occur.
pub(super) fn code_lengths(counts: &[u32]) -> Vec<u8> {
    let mut leaves: Vec<(u32, usize)> = counts.iter().copied().zip(0..).filter(|&(count, _)| count > 0).collect();
    leaves.sort_unstable();
    let mut weights: Vec<u32> = leaves.iter().map(|&(count, _)| count).collect();
    let mut depths = leaf_depths(&weights);
    // Making the rarest symbols less rare shortens their codes, and hardly lengthens any other.
    while depths.iter().any(|&depth| usize::from(depth) > MAX_CODE_BITS) {
        let least = 2 * weights[0];
        weights.iter_mut().for_each(|weight| *weight = least.max(*weight));
        depths = leaf_depths(&weights);
    }

    let mut lengths = vec![0; counts.len()];
    for (&(_, symbol), depth) in leaves.iter().zip(depths) {
        lengths[symbol] = depth;
    }
    lengths
}

/// The depths in a Huffman tree of leaves with these rising weights. Branches are made in rising order too, so the
/// lightest node is always the next leaf or the next branch (van Leeuwen, 1976).
fn leaf_depths(leaves: &[u32]) -> Vec<u8> {
    let node_count = 2 * leaves.len() - 1;
    let mut weights = leaves.to_vec();
    let mut parents = vec![0; node_count];
    let (mut leaf, mut branch) = (0, leaves.len());
    for parent in leaves.len()..node_count {
        let mut weight = 0;
        for _ in 0..2 {
            let is_leaf_lightest = leaf < leaves.len() && (branch == parent || weights[leaf] <= weights[branch]);
            let child = if is_leaf_lightest { &mut leaf } else { &mut branch };
            weight += weights[*child];
            parents[*child] = parent;
            *child += 1;
        }
        weights.push(weight);
    }

    let mut depths = vec![0; node_count];
    for node in (0..node_count - 1).rev() {
        depths[node] = depths[parents[node]] + 1;
    }
    depths.truncate(leaves.len());
    depths
}

/// The codes that have these lengths.
pub(super) fn canonical_codes<const N: usize>(lengths: &[u8]) -> [Code; N] {
    let mut codes = [Code::default(); N];
    let mut next = 0_u16;
    for length in 1..=MAX_CODE_BITS as u16 {
        next <<= 1;
        for (code, _) in codes.iter_mut().zip(lengths).filter(|&(_, &own)| u16::from(own) == length) {
            // Deflate packs a code from its highest bit down.
            *code = Code { bits: next.reverse_bits() >> (16 - length), length };
            next += 1;
        }
    }
    codes
}
