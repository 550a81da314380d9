//! A texture for sampling, which is decoded only once that is worth it.
//!
//! Games change a palette or a few rows hundreds of times a frame, and each change makes a new texture, of which they
//! draw a little. A texture is therefore sampled from its bytes until that has cost about as much as decoding it
//! would. The colours are the same either way.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use fearless_simd::Simd;
use rastrum_texels::{Chain, File};

use crate::tmu::decoder::{BLACK, Decoder};
use crate::tmu::encoded::Encoded;
use crate::tmu::layout::Layout;
use crate::tmu::pages::Pages;

/// Sampling a block from bytes costs about as much more as decoding this many texels.
const TEXELS_PER_BLOCK: usize = 64;

/// A chain's mipmaps.
pub struct Texture {
    pub(super) layout: Layout,
    /// Packed colours, where the layout puts them.
    decoded: OnceLock<Vec<i32>>,
    /// None only for a texture that was decoded from the start.
    encoded: Option<Encoded>,
    /// How many blocks have been sampled from the bytes.
    blocks_sampled: AtomicUsize,
}

/// What to sample a [`Texture`] from.
#[derive(Clone, Copy)]
pub(super) enum Texels<'a> {
    Decoded(&'a [i32]),
    Encoded(&'a Encoded),
}

impl Texture {
    pub(super) fn new(chain: Chain, encoded: Encoded) -> Self {
        let layout = Layout::new(chain);
        Self { layout, decoded: OnceLock::new(), encoded: Some(encoded), blocks_sampled: AtomicUsize::new(0) }
    }

    /// The texture in a file whose format needs no palette or NCC table.
    pub fn of(file: &File) -> Self {
        let chain = file.chain;
        let layout = Layout::new(chain);
        let texels = layout.decode(&Decoder::new(chain.format, &BLACK), |lod, y, row| {
            let level_start: usize = (chain.largest..lod).map(|larger| chain.host_bytes(larger)).sum();
            row.copy_from_slice(&file.texels[level_start + y * row.len()..][..row.len()]);
        });
        Self { layout, decoded: texels.into(), encoded: None, blocks_sampled: AtomicUsize::new(0) }
    }

    /// The texture's format and mipmaps.
    pub fn chain(&self) -> Chain {
        self.layout.chain
    }

    pub(super) fn is_decoded(&self) -> bool {
        self.decoded.get().is_some()
    }

    /// Whether `memory` still holds the bytes that the texture was made from.
    pub(super) fn is_current(&self, memory: &Pages) -> bool {
        self.encoded.as_ref().is_some_and(|encoded| encoded.bytes.is_current(memory))
    }

    /// What to sample some more `blocks` from. This may decode the texture, or wait for a thread that does.
    #[inline(always)]
    pub(super) fn texels_for<S: Simd>(&self, simd: S, blocks: usize) -> Texels<'_> {
        if let Some(texels) = self.decoded.get() {
            return Texels::Decoded(texels);
        }
        let encoded = self.encoded.as_ref().expect("a texture has its colours or its bytes");
        let blocks_sampled = self.blocks_sampled.fetch_add(blocks, Ordering::Relaxed);
        if blocks_sampled < self.layout.texel_count / TEXELS_PER_BLOCK {
            return Texels::Encoded(encoded);
        }
        Texels::Decoded(self.decoded.get_or_init(|| {
            simd.vectorize(
                #[inline(always)]
                || encoded.decode(simd, &self.layout),
            )
        }))
    }
}
