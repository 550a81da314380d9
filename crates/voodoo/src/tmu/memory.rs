//! A TMU's memory and colour tables, and a cache of the textures decoded from them.
//!
//! The board has no texture objects: a download stores bytes, and a state reinterprets whatever is at its address.
//! A queued draw holds its decoded texture, so a download need not wait for it.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Range;
use std::sync::Arc;

use rastrum_texels::{Chain, Format, Lookup, SMALLEST_LOD};

use crate::state::modes::Mipmap;
use crate::state::tmu::Tmu;
use crate::tmu::texture::Texture;

/// The size of each TMU's memory. Addresses wrap round it.
pub const TMU_BYTES: u32 = 4 << 20;
const MEMORY_BYTES: usize = TMU_BYTES as usize;

/// The cache is emptied once this many texels, 64 MiB of them, have been decoded into it.
const MAX_CACHED_TEXELS: usize = 1 << 24;

/// The level of detail from which all smaller mipmaps share the last of a TMU's four base addresses.
const LAST_BASE_LOD: u8 = 3;

pub(crate) struct TmuMemory {
    bytes: Vec<u8>,
    palette: ColorTable,
    palette_format: Format,
    pub ncc_tables: [ColorTable; 2],
    cache: HashMap<CacheKey, CacheEntry>,
    /// How many texels have ever been decoded.
    texels_decoded: usize,
    /// What `texels_decoded` was when the cache was last emptied.
    texels_evicted: usize,
}

/// A palette or an expanded NCC table.
#[derive(Clone)]
pub(crate) struct ColorTable {
    colors: Lookup,
    /// Textures are cached under the table's content, since games swap among a few tables all the time.
    hash: u64,
}

#[derive(PartialEq, Eq, Hash)]
struct CacheKey {
    chain: Chain,
    start: u32,
    bases: Option<[u32; 4]>,
    /// Zero for a format that has no table.
    table_hash: u64,
}

struct CacheEntry {
    texture: Arc<Texture>,
    /// The addresses that the texture was decoded from. A download to any of them evicts it.
    source: Extent,
}

impl TmuMemory {
    pub fn new() -> Self {
        let black = ColorTable { colors: [[0; 3]; 256], hash: 0 };
        Self {
            bytes: vec![0; MEMORY_BYTES],
            palette: black.clone(),
            palette_format: Format::Palette8,
            ncc_tables: [black.clone(), black],
            cache: HashMap::new(),
            texels_decoded: 0,
            texels_evicted: 0,
        }
    }

    /// How many texels have ever been decoded.
    pub fn texels_decoded(&self) -> usize {
        self.texels_decoded
    }

    /// Stores whole `rows`, from `first_row` on, of one mipmap of the chain at `start`.
    pub fn store(&mut self, start: u32, chain: Chain, lod: u8, first_row: usize, rows: &[u8]) {
        let [width, height] = chain.size(lod);
        let level_start = start as usize + chain.offset(lod);
        let stride = chain.stride(lod);
        let mut written = Extent::default();
        for (y, row) in (first_row..height).zip(rows.chunks_exact(width * chain.format.bytes())) {
            let span = Span::new(level_start + y * stride, row.len());
            span.write(&mut self.bytes, row);
            written.include(span);
        }
        self.cache.retain(|_, entry| !entry.source.overlaps(&written));
    }

    /// Sets the palette's entries from `first` on, and the format that [`Format::Palette8`] stands for.
    pub fn set_palette(&mut self, first: u8, entries: impl Iterator<Item = [u8; 3]>, format: Format) {
        self.palette_format = format;
        self.palette.edit(|palette| {
            for (stored, entry) in palette[first.into()..].iter_mut().zip(entries) {
                *stored = entry;
            }
        });
    }

    /// The texture that `tmu` selects, decoded now unless it is cached.
    pub fn texture(&mut self, tmu: &Tmu) -> Arc<Texture> {
        if self.texels_decoded - self.texels_evicted > MAX_CACHED_TEXELS {
            self.cache.clear();
            self.texels_evicted = self.texels_decoded;
        }

        let mut chain = sampled_chain(tmu);
        if chain.format == Format::Palette8 {
            chain.format = self.palette_format;
        }
        let format = chain.format;
        let table =
            if format.has_palette() { &self.palette } else { &self.ncc_tables[usize::from(tmu.uses_second_ncc_table)] };
        let key = CacheKey {
            chain,
            start: tmu.start,
            bases: tmu.is_multibase.then_some(tmu.bases),
            table_hash: if format.has_palette() || format.has_ncc_table() { table.hash } else { 0 },
        };
        let entry = self.cache.entry(key).or_insert_with(|| {
            let mut source = Extent::default();
            let texture = Texture::decode(chain, &table.colors, |lod, y, row| {
                let span = Span::new(level_address(tmu, chain, lod) + y * chain.stride(lod), row.len());
                span.read(&self.bytes, row);
                source.include(span);
            });
            self.texels_decoded += texture.texels.len();
            CacheEntry { texture: Arc::new(texture), source }
        });
        Arc::clone(&entry.texture)
    }
}

impl ColorTable {
    pub fn edit(&mut self, edit: impl FnOnce(&mut Lookup)) {
        edit(&mut self.colors);
        let mut hasher = DefaultHasher::new();
        self.colors.hash(&mut hasher);
        self.hash = hasher.finish();
    }
}

/// The mipmaps that `tmu` can sample: a valid range, whatever its state holds, and only one without mipmapping.
fn sampled_chain(tmu: &Tmu) -> Chain {
    let largest = tmu.chain.largest.min(SMALLEST_LOD);
    let smallest = if tmu.mipmap == Mipmap::Off { largest } else { tmu.chain.smallest.clamp(largest, SMALLEST_LOD) };
    Chain { largest, smallest, ..tmu.chain }
}

/// The address of one mipmap, before wrapping.
fn level_address(tmu: &Tmu, chain: Chain, lod: u8) -> usize {
    if !tmu.is_multibase {
        return tmu.start as usize + chain.offset(lod);
    }
    let base_lod = lod.min(LAST_BASE_LOD);
    let chain_at_base = Chain { largest: chain.largest.max(base_lod), ..chain };
    tmu.bases[usize::from(base_lod)] as usize + chain_at_base.offset(lod)
}

/// Consecutive bytes that start within the memory. If they run past its end, they go on at address 0.
#[derive(Clone, Copy)]
struct Span {
    start: usize,
    end: usize,
}

impl Span {
    fn new(address: usize, length: usize) -> Self {
        let start = address % MEMORY_BYTES;
        Self { start, end: start + length }
    }

    /// The addresses up to the end of memory.
    fn head(self) -> Range<usize> {
        self.start..self.end.min(MEMORY_BYTES)
    }

    fn read(self, memory: &[u8], out: &mut [u8]) {
        let (head, wrapped) = out.split_at_mut(self.head().len());
        head.copy_from_slice(&memory[self.head()]);
        wrapped.copy_from_slice(&memory[..wrapped.len()]);
    }

    fn write(self, memory: &mut [u8], bytes: &[u8]) {
        let (head, wrapped) = bytes.split_at(self.head().len());
        memory[self.head()].copy_from_slice(head);
        memory[..wrapped.len()].copy_from_slice(wrapped);
    }
}

/// The smallest range of addresses that holds some [`Span`]s.
#[derive(Default)]
struct Extent(Option<Range<usize>>);

impl Extent {
    fn include(&mut self, span: Span) {
        let wraps = span.end > MEMORY_BYTES;
        let start = if wraps { 0 } else { span.start };
        self.0 = Some(match &self.0 {
            Some(range) => range.start.min(start)..range.end.max(span.end),
            None => start..span.end,
        });
    }

    fn overlaps(&self, other: &Self) -> bool {
        match (&self.0, &other.0) {
            (Some(a), Some(b)) => a.start < b.end && b.start < a.end,
            _ => false,
        }
    }
}
