//! Adler-32, zlib's checksum (RFC 1950), in a form that lets threads sum their own shares of a stream.

const MODULUS: u64 = 65_521;
/// How many bytes are summed side by side.
const LANES: usize = 32;
/// The most vectors of bytes whose sums of sums fit in 16 bits.
const MAX_VECTORS: usize = 22;

/// The sums over a stretch of a stream, without the 1 that Adler-32 starts from.
#[derive(Clone, Copy, Default)]
pub(super) struct Adler {
    length: u64,
    sum: u64,
    /// The total of `sum` as it stood after each byte.
    sum_of_sums: u64,
}

impl Adler {
    pub fn of(bytes: &[u8]) -> Self {
        let (vectors, rest) = bytes.as_chunks();
        let blocks = vectors.chunks(MAX_VECTORS).map(Self::of_vectors);
        let singles = rest.iter().map(|&byte| Self { length: 1, sum: byte.into(), sum_of_sums: byte.into() });
        blocks.chain(singles).fold(Self::default(), Self::followed_by)
    }

    fn of_vectors(vectors: &[[u8; LANES]]) -> Self {
        let mut sums = [0_u16; LANES];
        let mut sums_of_sums = [0_u16; LANES];
        for vector in vectors {
            for lane in 0..LANES {
                sums[lane] += u16::from(vector[lane]);
                sums_of_sums[lane] += sums[lane];
            }
        }
        let (mut sum, mut sum_of_sums) = (0, 0);
        for lane in 0..LANES {
            sum += u32::from(sums[lane]);
            sum_of_sums += LANES as u32 * u32::from(sums_of_sums[lane]) - lane as u32 * u32::from(sums[lane]);
        }
        Self { length: (vectors.len() * LANES) as u64, sum: sum.into(), sum_of_sums: sum_of_sums.into() }
    }

    pub fn followed_by(self, next: Self) -> Self {
        Self {
            length: (self.length + next.length) % MODULUS,
            sum: (self.sum + next.sum) % MODULUS,
            sum_of_sums: (self.sum_of_sums + self.sum * next.length + next.sum_of_sums) % MODULUS,
        }
    }

    /// The checksum of a whole stream.
    pub fn checksum(self) -> u32 {
        let low = (1 + self.sum) % MODULUS;
        let high = (self.length + self.sum_of_sums) % MODULUS;
        (high << 16 | low) as u32
    }
}
