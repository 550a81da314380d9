//! A texture unit's bytes and tables, and the textures that have been decoded from them.
//!
//! There are no texture objects: a download stores bytes, and a source reinterprets whatever is there. A waiting draw
//! holds its decoded texture, so a download need not wait for it.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Range;
use std::sync::Arc;

use rastrum_texels::{Chain, Lookup, SMALLEST_LOD};

use crate::Tmu;
use crate::texture::Texture;

/// The memory of each texture unit. Addresses wrap round it.
pub const TMU_BYTES: u32 = 4 << 20;
const BYTES: usize = TMU_BYTES as usize;

/// With more decoded texels than this, 64 MiB of them, all are forgotten.
const MOST_TEXELS: usize = 1 << 24;

pub(crate) struct TmuMemory {
    bytes: Vec<u8>,
    /// The two NCC tables and the palette, each with a hash of its content: games swap among a few all the time.
    tables: [(Lookup, u64); 3],
    decoded: HashMap<Key, Decoded>,
    /// How many texels have ever been decoded, and how many had been when all were last forgotten.
    pub texels_decoded: usize,
    texels_forgotten: usize,
}

pub(crate) const PALETTE: usize = 2;

#[derive(PartialEq, Eq, Hash)]
struct Key {
    chain: Chain,
    start: u32,
    bases: Option<[u32; 4]>,
    table: u64,
}

struct Decoded {
    texture: Arc<Texture>,
    /// All that it was made from lies within these addresses.
    read: Range<usize>,
}

impl TmuMemory {
    pub fn new() -> Self {
        Self {
            bytes: vec![0; BYTES],
            tables: [([[0; 3]; 256], 0); 3],
            decoded: HashMap::new(),
            texels_decoded: 0,
            texels_forgotten: 0,
        }
    }

    /// Stores whole `rows` of a level, from `first_row` on.
    pub fn store(&mut self, start: u32, chain: Chain, lod: u8, first_row: usize, rows: &[u8]) {
        let ([width, height], stride, mut written) = (chain.size(lod), chain.stride(lod), Extent::default());
        let level = start as usize + chain.offset(lod);
        for (y, row) in (first_row..height).zip(rows.chunks_exact(width * chain.format.bytes())) {
            let (before, after) = written.add(level + y * stride, row.len());
            self.bytes[before.clone()].copy_from_slice(&row[..before.len()]);
            self.bytes[after].copy_from_slice(&row[before.len()..]);
        }
        let written = written.0.unwrap_or_default();
        self.decoded.retain(|_, Decoded { read, .. }| read.end <= written.start || written.end <= read.start);
    }

    pub fn change_table(&mut self, which: usize, change: impl FnOnce(&mut Lookup)) {
        let ((table, hash), mut hasher) = (&mut self.tables[which], DefaultHasher::new());
        change(table);
        table.hash(&mut hasher);
        *hash = hasher.finish();
    }

    /// The texture that `tmu` selects.
    pub fn texture(&mut self, tmu: &Tmu) -> Arc<Texture> {
        let largest = tmu.chain.largest.min(SMALLEST_LOD);
        let smallest =
            if tmu.mipmap == crate::Mipmap::Off { largest } else { tmu.chain.smallest.clamp(largest, SMALLEST_LOD) };
        let (chain, format) = (Chain { largest, smallest, ..tmu.chain }, tmu.chain.format);
        let (lookup, hash) =
            &self.tables[if format.has_palette() { PALETTE } else { tmu.uses_second_ncc_table.into() }];
        let table = if format.has_palette() || format.has_ncc_table() { *hash } else { 0 };
        if self.texels_decoded - self.texels_forgotten > MOST_TEXELS {
            self.decoded.clear();
            self.texels_forgotten = self.texels_decoded;
        }

        let key = Key { chain, start: tmu.start, bases: tmu.is_multibase.then_some(tmu.bases), table };
        let decoded = self.decoded.entry(key).or_insert_with(|| {
            let mut read = Extent::default();
            let texture = Texture::new(chain, lookup, |lod, y, row| {
                let (before, after) = read.add(address(tmu, chain, lod) + y * chain.stride(lod), row.len());
                row[..before.len()].copy_from_slice(&self.bytes[before.clone()]);
                row[before.len()..].copy_from_slice(&self.bytes[after]);
            });
            self.texels_decoded += texture.texel_count();
            Decoded { texture: Arc::new(texture), read: read.0.unwrap_or_default() }
        });
        Arc::clone(&decoded.texture)
    }
}

fn address(tmu: &Tmu, chain: Chain, lod: u8) -> usize {
    if !tmu.is_multibase {
        return tmu.start as usize + chain.offset(lod);
    }
    let range = lod.min(3);
    tmu.bases[usize::from(range)] as usize + Chain { largest: chain.largest.max(range), ..chain }.offset(lod)
}

/// The least range of addresses that holds all that were added.
#[derive(Default)]
struct Extent(Option<Range<usize>>);

impl Extent {
    /// Adds `length` bytes at `address`, and gives their parts before and after the end of memory.
    fn add(&mut self, address: usize, length: usize) -> (Range<usize>, Range<usize>) {
        let (start, end) = (address % BYTES, address % BYTES + length);
        let (old, least) = (self.0.take().unwrap_or(start..end), if end > BYTES { 0 } else { start });
        self.0 = Some(old.start.min(least)..old.end.max(end));
        (start..end.min(BYTES), 0..end.saturating_sub(BYTES))
    }
}
