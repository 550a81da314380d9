//! A texture as a TMU's memory held it at one time, with the colour table of that time.

use std::sync::Arc;

use fearless_simd::{i32x16, prelude::*};
use rastrum_raster::simd::{LANES, Lanes, set_bits};
use rastrum_texels::Chain;

use crate::color::chroma::ChromaTest;
use crate::tmu::decoder::Decoder;
use crate::tmu::layout::{LOD_COUNT, Layout, Level, mipmaps};
use crate::tmu::pages::{Pages, Snapshot};

/// A chain's bytes, and what turns them into colours.
pub(super) struct Encoded {
    pub bytes: Snapshot,
    /// For each mipmap, by its level of detail: its address in the snapshot.
    addresses: [usize; LOD_COUNT],
    /// For each mipmap: the bytes from one row to the next, a power of two.
    strides: [usize; LOD_COUNT],
    texel_bytes: usize,
    decoder: Arc<Decoder>,
    /// The colours that become transparent black.
    chroma: Option<ChromaTest>,
}

impl Encoded {
    /// Takes a snapshot of `chain`. `address_of` gives a mipmap's address in `memory`, from its level of detail.
    pub fn capture(
        memory: &Pages,
        chain: Chain,
        address_of: impl Fn(u8) -> usize,
        decoder: Arc<Decoder>,
        chroma: Option<ChromaTest>,
    ) -> Self {
        let mut bytes = Snapshot::default();
        let mut addresses = [0; LOD_COUNT];
        let strides = std::array::from_fn(|lod| chain.stride(lod as u8));
        for lod in mipmaps(chain) {
            let [_, height] = chain.size(lod);
            addresses[usize::from(lod)] = bytes.capture(memory, address_of(lod), height * chain.stride(lod));
        }
        Self { bytes, addresses, strides, texel_bytes: chain.format.bytes(), decoder, chroma }
    }

    /// Every texel as a packed colour, where `layout` puts it.
    #[inline(always)]
    pub fn decode<S: Simd>(&self, simd: S, layout: &Layout) -> Vec<i32> {
        let mut texels = self.decode_unkeyed(layout);
        if self.chroma.is_some() {
            for colors in texels.as_chunks_mut::<LANES>().0 {
                *colors = *self.keyed(i32x16::load_array_ref(simd, colors));
            }
        }
        texels
    }

    /// The packed colour at each (x, y) of `level`, in the lanes that are set in `pixels`.
    #[inline(always)]
    pub fn at<S: Simd>(&self, level: &Level, x: i32x16<S>, y: i32x16<S>, pixels: u64) -> i32x16<S> {
        let [colors] = self.read(level, &[self.offsets(level, x, y)], pixels);
        self.keyed(colors.load(x.simd))
    }

    /// The 2x2 packed colours from each (x, y) of `level`, row by row, in the lanes that are set in `pixels`.
    #[inline(always)]
    pub fn squares<S: Simd>(&self, level: &Level, x: i32x16<S>, y: i32x16<S>, pixels: u64) -> [i32x16<S>; 4] {
        let offsets = [
            self.offsets(level, x, y),
            self.offsets(level, x + 1, y),
            self.offsets(level, x, y + 1),
            self.offsets(level, x + 1, y + 1),
        ];
        let mut squares = [x; 4];
        for (tap, colors) in squares.iter_mut().zip(&self.read(level, &offsets, pixels)) {
            *tap = self.keyed(colors.load(x.simd));
        }
        squares
    }

    /// The bytes from the start of `level` to the texel at each (x, y), which wrap.
    #[inline(always)]
    fn offsets<S: Simd>(&self, level: &Level, x: i32x16<S>, y: i32x16<S>) -> Lanes<i32> {
        let [width, height] = level.size;
        let row_shift = self.strides[level.lod as usize].trailing_zeros();
        let column_shift = self.texel_bytes.trailing_zeros();
        (((y & (height - 1)) << row_shift) + ((x & (width - 1)) << column_shift)).into()
    }

    /// The colours at `N` [`offsets`](Self::offsets) for each lane that is set in `pixels`.
    #[inline(never)]
    fn read<const N: usize>(&self, level: &Level, offsets: &[Lanes<i32>; N], pixels: u64) -> [Lanes<i32>; N] {
        let start = self.addresses[level.lod as usize];
        let mut colors = [Lanes::default(); N];
        for lane in set_bits(pixels) {
            for (colors, offsets) in colors.iter_mut().zip(offsets) {
                let address = start + offsets[lane % LANES] as usize;
                colors[lane % LANES] = self.decoder.texel(|index| self.bytes.byte(address + index));
            }
        }
        colors
    }

    #[inline(never)]
    fn decode_unkeyed(&self, layout: &Layout) -> Vec<i32> {
        layout.decode(&self.decoder, |lod, y, row| {
            self.bytes.read(self.addresses[usize::from(lod)] + y * self.strides[usize::from(lod)], row);
        })
    }

    #[inline(always)]
    fn keyed<S: Simd>(&self, colors: i32x16<S>) -> i32x16<S> {
        match self.chroma {
            Some(chroma) => chroma.matches(colors).select(i32x16::splat(colors.simd, 0), colors),
            None => colors,
        }
    }
}
