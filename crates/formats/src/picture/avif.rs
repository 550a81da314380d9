//! Recognising AVIF, so that it can be refused by name. An AV1 decoder would be the largest part of a build.

/// Whether a file opens with the `ftyp` box of an AVIF picture or sequence.
pub(super) fn sniff(head: &[u8]) -> bool {
    let Some(([_, _, _, length, b'f', b't', b'y', b'p'], rest)) = head.split_first_chunk() else { return false };
    let mut brands = rest.as_chunks::<4>().0.iter().take(usize::from(length.saturating_sub(8)) / 4);
    brands.any(|brand| brand == b"avif" || brand == b"avis")
}
