//! Downloads, as Glide calls the copying of textures and colour tables to a TMU.

use rastrum_texels::{Chain, Format, ncc_lookup, pack_6666};

use crate::device::board::Device;

impl Device {
    /// Stores a whole chain at address `start` of TMU `tmu`, which must be 0 or 1. `texels` holds every level, largest
    /// first, even those that the chain leaves out.
    pub fn download(&mut self, tmu: usize, start: u32, chain: Chain, texels: &[u8]) {
        let mut remaining = texels;
        for lod in chain.lods() {
            let (level, smaller) = remaining.split_at(chain.host_bytes(lod).min(remaining.len()));
            self.download_rows(tmu, start, chain, lod, 0, level);
            remaining = smaller;
        }
    }

    /// Stores some rows of one level, from `first_row` on, unless the chain leaves that level out.
    pub fn download_rows(&mut self, tmu: usize, start: u32, chain: Chain, lod: u8, first_row: usize, rows: &[u8]) {
        if chain.holds(lod) {
            self.tmu_memory_mut(tmu).store(start, chain, lod, first_row, rows);
        }
    }

    /// Sets the entries of a TMU's palette from `first` on.
    pub fn set_palette(&mut self, tmu: usize, first: u8, colors: &[[u8; 3]]) {
        self.tmu_memory_mut(tmu).set_palette(first, colors.iter().copied(), Format::Palette8);
    }

    /// Sets the entries of a TMU's palette from `first` on, to the top six bits of red, green, blue and alpha. Until
    /// the next [`set_palette`](Self::set_palette), [`Format::Palette8`] is read as [`Format::Palette6666`].
    #[doc(hidden)]
    pub fn set_palette_6666(&mut self, tmu: usize, first: u8, colors: &[[u8; 4]]) {
        self.tmu_memory_mut(tmu).set_palette(first, colors.iter().copied().map(pack_6666), Format::Palette6666);
    }

    /// Sets a TMU's first or second NCC table, from Glide's packed form.
    pub fn set_ncc_table(&mut self, tmu: usize, is_second: bool, packed: &[u32; 12]) {
        self.tmu_memory_mut(tmu).ncc_tables[usize::from(is_second)].edit(|table| *table = ncc_lookup(packed));
    }
}
