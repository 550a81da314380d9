//! A TMU's memory and colour tables, and a cache of the textures made from them.
//!
//! The board has no texture objects: a download stores bytes, and a state reinterprets whatever is at its address.
//! A queued draw holds a snapshot of its bytes and of its table, so a download need not wait for it.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use rastrum_texels::{Chain, Format, Lookup, SMALLEST_LOD};

use crate::color::chroma::ChromaTest;
use crate::state::modes::Mipmap;
use crate::state::tmu::Tmu;
use crate::tmu::decoder::{BLACK, Decoder};
use crate::tmu::encoded::Encoded;
use crate::tmu::pages::Pages;
use crate::tmu::texture::Texture;

/// The cache is swept each time that textures of this many texels, 64 MiB once decoded, have been made.
const TEXELS_BETWEEN_SWEEPS: usize = 1 << 24;
/// The most decoded texels that a sweep leaves in the cache.
const MAX_SWEPT_TEXELS: usize = 1 << 23;
/// A texture counts as at least this many texels, since it may keep a page and a decoder alive.
const MIN_COUNTED_TEXELS: usize = 2048;

/// The level of detail from which all smaller mipmaps share the last of a TMU's four base addresses.
const LAST_BASE_LOD: u8 = 3;

pub(crate) struct TmuMemory {
    bytes: Pages,
    palette: ColorTable,
    /// The format that [`Format::Palette8`] stands for, which the last download of the palette decides.
    palette_format: Format,
    pub ncc_tables: [ColorTable; 2],
    /// A download leaves these alone. Each is checked against the memory when it is asked for.
    textures: HashMap<TextureKey, Arc<Texture>>,
    /// By the format and the hash of its table.
    decoders: HashMap<(Format, u64), Arc<Decoder>>,
    /// The texels of all textures that have ever been made.
    texels_made: usize,
    /// What `texels_made` was at the last sweep.
    texels_swept: usize,
}

/// A palette or an expanded NCC table.
#[derive(Clone)]
pub(crate) struct ColorTable {
    colors: Lookup,
    /// Textures are cached under the table's content, since games swap among a few tables all the time.
    hash: u64,
}

#[derive(PartialEq, Eq, Hash)]
struct TextureKey {
    chain: Chain,
    start: u32,
    bases: Option<[u32; 4]>,
    /// Zero for a format that has no table.
    table_hash: u64,
    chroma: Option<ChromaTest>,
}

impl TmuMemory {
    pub fn new() -> Self {
        let black = ColorTable { colors: BLACK, hash: 0 };
        Self {
            bytes: Pages::zeroed(),
            palette: black.clone(),
            palette_format: Format::Palette8,
            ncc_tables: [black.clone(), black],
            textures: HashMap::new(),
            decoders: HashMap::new(),
            texels_made: 0,
            texels_swept: 0,
        }
    }

    /// The texels of all textures that have ever been made, which bounds the memory that they take.
    pub fn texels_made(&self) -> usize {
        self.texels_made
    }

    /// Stores whole `rows`, from `first_row` on, of one mipmap of the chain at `start`.
    pub fn store(&mut self, start: u32, chain: Chain, lod: u8, first_row: usize, rows: &[u8]) {
        let [width, height] = chain.size(lod);
        let level_start = start as usize + chain.offset(lod);
        let stride = chain.stride(lod);
        for (y, row) in (first_row..height).zip(rows.chunks_exact(width * chain.format.bytes())) {
            self.bytes.write(level_start + y * stride, row);
        }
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

    /// The texture that `tmu` selects, as the memory and the tables have it at present.
    pub fn texture(&mut self, tmu: &Tmu) -> Arc<Texture> {
        if self.texels_made - self.texels_swept > TEXELS_BETWEEN_SWEEPS {
            self.sweep();
        }

        let mut chain = sampled_chain(tmu);
        if chain.format == Format::Palette8 {
            chain.format = self.palette_format;
        }
        let format = chain.format;
        let table =
            if format.has_palette() { &self.palette } else { &self.ncc_tables[usize::from(tmu.uses_second_ncc_table)] };
        let key = TextureKey {
            chain,
            start: tmu.start,
            bases: tmu.is_multibase.then_some(tmu.bases),
            table_hash: if format.has_palette() || format.has_ncc_table() { table.hash } else { 0 },
            chroma: ChromaTest::range(tmu.chroma_key, tmu.chroma_range),
        };
        if let Some(texture) = self.textures.get(&key).filter(|texture| texture.is_current(&self.bytes)) {
            return Arc::clone(texture);
        }

        let new_decoder = || Arc::new(Decoder::new(format, &table.colors));
        let decoder = Arc::clone(self.decoders.entry((format, key.table_hash)).or_insert_with(new_decoder));
        let encoded = Encoded::capture(&self.bytes, chain, |lod| level_address(tmu, chain, lod), decoder, key.chroma);
        let texture = Arc::new(Texture::new(chain, encoded));
        self.texels_made += counted_texels(&texture);
        self.textures.insert(key, Arc::clone(&texture));
        texture
    }

    /// Forgets what is stale or cheap to make again, and everything if too much is left.
    fn sweep(&mut self) {
        self.textures.retain(|_, texture| texture.is_decoded() && texture.is_current(&self.bytes));
        if self.textures.values().map(|texture| counted_texels(texture)).sum::<usize>() > MAX_SWEPT_TEXELS {
            self.textures.clear();
        }
        self.decoders.clear();
        self.texels_swept = self.texels_made;
    }
}

fn counted_texels(texture: &Texture) -> usize {
    texture.layout.texel_count.max(MIN_COUNTED_TEXELS)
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
