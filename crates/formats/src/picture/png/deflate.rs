//! Deflate (RFC 1951) for filtered rows of pixels.
//!
//! Those are small numbers and long runs of zeros, so searching for matches gains little. As in `fpng` and `fdeflate`,
//! the only matches here are runs of zeros. Each block has a Huffman code of its own, and ends on a whole byte, so that
//! blocks from different threads can be joined.

use super::huffman::{Code, MAX_CODE_BITS, canonical_codes, code_lengths};

const END_OF_BLOCK: usize = 256;
/// The literals, the end of a block and the lengths of matches.
const SYMBOLS: usize = 286;
const MIN_MATCH: usize = 3;
const MAX_MATCH: usize = 258;
const MAX_STORED_BYTES: usize = u16::MAX as usize;
/// A stored block's type, its length and the complement of that.
const STORED_HEADER_BYTES: usize = 5;
/// More than a block's header, its end and the empty block after it take.
const MAX_OVERHEAD_BYTES: usize = 256;
/// Runs of zeros are looked for this many bytes at a time.
const WORD_BYTES: usize = 8;

/// An empty block with the fixed code, marked as the last of its stream.
pub(super) const FINAL_BLOCK: [u8; 2] = [0b011, 0];

/// Bytes that are coded one by one, and how many times the last is then repeated.
struct Span<'a> {
    literals: &'a [u8],
    repeats: usize,
}

/// Appends blocks that hold `bytes`, of which there is at least one. None is marked as the last.
pub(super) fn compress(bytes: &[u8], out: &mut Vec<u8>) {
    let spans = find_runs(bytes);
    let counts = count_symbols(&spans);
    let lengths = code_lengths(&counts);
    let codes = canonical_codes(&lengths);

    // A match has up to five extra bits, and one for its distance.
    let max_bits = |symbol: usize| usize::from(lengths[symbol]) + if symbol > END_OF_BLOCK { 6 } else { 0 };
    let total_bits: usize = (0..SYMBOLS).map(|symbol| counts[symbol] as usize * max_bits(symbol)).sum();
    let start = out.len();
    out.resize(start + total_bits / 8 + MAX_OVERHEAD_BYTES, 0);

    let mut writer = BitWriter { bytes: &mut out[start..], position: 0, pending: 0, pending_bits: 0 };
    write_header(&mut writer, &lengths);
    for span in &spans {
        write_span(&mut writer, span, &codes);
    }
    writer.put_code(codes[END_OF_BLOCK]);
    let length = writer.end_on_whole_byte();

    if length < bytes.len() + STORED_HEADER_BYTES {
        out.truncate(start + length);
    } else {
        out.truncate(start);
        store(bytes, out);
    }
}

fn store(bytes: &[u8], out: &mut Vec<u8>) {
    for block in bytes.chunks(MAX_STORED_BYTES) {
        let length = block.len() as u16;
        out.push(0);
        out.extend(length.to_le_bytes());
        out.extend((!length).to_le_bytes());
        out.extend_from_slice(block);
    }
}

fn find_runs(bytes: &[u8]) -> Vec<Span<'_>> {
    let words = bytes.as_chunks::<WORD_BYTES>().0;
    let is_zero = |word: &[u8; WORD_BYTES]| *word == [0; WORD_BYTES];
    let mut spans = Vec::new();
    let mut covered = 0;
    let mut word = 0;
    while let Some(skipped) = words[word..].iter().position(is_zero) {
        let first_word = word + skipped;
        word = first_word + words[first_word..].iter().take_while(|word| is_zero(word)).count();
        let (start, end) = (first_word * WORD_BYTES, word * WORD_BYTES);
        let start = start - bytes[covered..start].iter().rev().take_while(|&&byte| byte == 0).count();
        let end = end + bytes[end..].iter().take_while(|&&byte| byte == 0).count();
        spans.push(Span { literals: &bytes[covered..=start], repeats: end - start - 1 });
        covered = end;
    }
    spans.push(Span { literals: &bytes[covered..], repeats: 0 });
    spans
}

fn count_symbols(spans: &[Span]) -> [u32; SYMBOLS] {
    // Neighbours are often equal, and would wait for each other if they shared a counter.
    let mut tallies = [[0_u32; SYMBOLS]; 4];
    for span in spans {
        let (quads, rest) = span.literals.as_chunks::<4>();
        for quad in quads {
            for (tally, &byte) in tallies.iter_mut().zip(quad) {
                tally[usize::from(byte)] += 1;
            }
        }
        for &byte in rest {
            tallies[0][usize::from(byte)] += 1;
        }
        for length in match_lengths(span.repeats) {
            tallies[0][length_symbol(length).0] += 1;
        }
    }
    tallies[0][END_OF_BLOCK] = 1;
    std::array::from_fn(|symbol| tallies.iter().map(|tally| tally[symbol]).sum())
}

/// The matches that make up `repeats`, which is zero or at least [`MIN_MATCH`].
fn match_lengths(mut repeats: usize) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let length = if repeats <= MAX_MATCH { repeats } else { MAX_MATCH.min(repeats - MIN_MATCH) };
        repeats -= length;
        (length > 0).then_some(length)
    })
}

/// The symbol for a match of this length, and the extra bits that follow it (3.2.5).
fn length_symbol(length: usize) -> (usize, Code) {
    if length == MAX_MATCH {
        return (SYMBOLS - 1, Code::default());
    }
    // Four symbols share each number of extra bits.
    let excess = length - MIN_MATCH;
    let extra_bits = (excess | 0b100).ilog2() as usize - 2;
    let extra = Code { bits: (excess % (1 << extra_bits)) as u16, length: extra_bits as u16 };
    (END_OF_BLOCK + 1 + 4 * extra_bits + (excess >> extra_bits), extra)
}

/// Starts a block with a dynamic code (3.2.7). The lengths are themselves coded in four bits each.
fn write_header(writer: &mut BitWriter, lengths: &[u8]) {
    const DYNAMIC_BLOCK: u64 = 0b100;
    const ORDER: [usize; 19] = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];
    const MANY_ZEROS: usize = 18;
    const MIN_ZEROS: usize = 11;
    const MAX_ZEROS: usize = 138;

    let header_lengths: [u8; 19] =
        std::array::from_fn(|symbol| if symbol <= MAX_CODE_BITS || symbol == MANY_ZEROS { 4 } else { 0 });
    let header_codes: [Code; 19] = canonical_codes(&header_lengths);
    writer.put(DYNAMIC_BLOCK, 3);
    writer.put(SYMBOLS as u64 - 257, 5);
    // There is one code of distances.
    writer.put(0, 5);
    writer.put(ORDER.len() as u64 - 4, 4);
    for symbol in ORDER {
        writer.put(header_lengths[symbol].into(), 3);
    }

    for run in lengths.chunk_by(|a, b| a == b).flat_map(|run| run.chunks(MAX_ZEROS)) {
        if run[0] == 0 && run.len() >= MIN_ZEROS {
            writer.put_code(header_codes[MANY_ZEROS]);
            writer.put((run.len() - MIN_ZEROS) as u64, 7);
        } else {
            run.iter().for_each(|&length| writer.put_code(header_codes[usize::from(length)]));
        }
    }
    // The distance of 1 takes a bit.
    writer.put_code(header_codes[1]);
}

#[inline(always)]
fn write_span(writer: &mut BitWriter, span: &Span, codes: &[Code; SYMBOLS]) {
    let (quads, rest) = span.literals.as_chunks::<4>();
    for quad in quads {
        let (mut bits, mut length) = (0, 0);
        for &byte in quad {
            let code = codes[usize::from(byte)];
            bits |= u64::from(code.bits) << length;
            length += u32::from(code.length);
        }
        writer.put(bits, length);
    }
    for &byte in rest {
        writer.put_code(codes[usize::from(byte)]);
    }
    for length in match_lengths(span.repeats) {
        let (symbol, extra) = length_symbol(length);
        writer.put_code(codes[symbol]);
        // The distance's code is a zero.
        writer.put_code(Code { length: extra.length + 1, ..extra });
    }
}

/// Packs bits from the lowest of each byte up, into a slice that has eight bytes to spare.
struct BitWriter<'a> {
    bytes: &'a mut [u8],
    position: usize,
    /// The unfinished byte at `position`.
    pending: u64,
    pending_bits: u32,
}

impl BitWriter<'_> {
    /// Writes up to 56 bits. Storing eight bytes every time is quicker than deciding whether to.
    #[inline(always)]
    fn put(&mut self, bits: u64, length: u32) {
        let bits = self.pending | bits << self.pending_bits;
        let length = self.pending_bits + length;
        self.bytes[self.position..][..8].copy_from_slice(&bits.to_le_bytes());
        self.position += length as usize / 8;
        self.pending = bits >> (length / 8 * 8);
        self.pending_bits = length % 8;
    }

    #[inline(always)]
    fn put_code(&mut self, code: Code) {
        self.put(code.bits.into(), code.length.into());
    }

    /// Writes an empty stored block, as zlib's sync flush does, and returns the number of bytes in all.
    fn end_on_whole_byte(mut self) -> usize {
        self.put(0, 3);
        self.put(0, (8 - self.pending_bits) % 8);
        self.put(0xFFFF_0000, 32);
        self.position
    }
}

#[cfg(test)]
mod tests {
    use std::io::Read;

    use super::*;

    fn assert_round_trip(bytes: &[u8]) {
        let mut stream = Vec::new();
        compress(bytes, &mut stream);
        assert!(stream.len() <= bytes.len() + STORED_HEADER_BYTES * bytes.len().div_ceil(MAX_STORED_BYTES));
        stream.extend(FINAL_BLOCK);
        let mut inflated = Vec::new();
        flate2::read::DeflateDecoder::new(&stream[..]).read_to_end(&mut inflated).unwrap();
        assert!(inflated == bytes);
    }

    #[test]
    fn runs_of_every_length_and_alignment_inflate() {
        let mut bytes = Vec::new();
        for length in 0..800 {
            bytes.resize(bytes.len() + length, 0);
            assert_round_trip(&vec![0; length + 1]);
            bytes.resize(bytes.len() + 1 + length % 7, 9);
        }
        assert_round_trip(&bytes);
    }

    #[test]
    fn counts_that_would_make_a_deep_tree_inflate() {
        let bytes: Vec<u8> = (1..1_u32 << 18).map(|index| 1 + index.trailing_zeros() as u8).collect();
        assert_round_trip(&bytes);
    }

    #[test]
    fn what_does_not_shrink_is_stored() {
        assert_round_trip(&(0..=255).cycle().take(150_000).collect::<Vec<u8>>());
    }
}
