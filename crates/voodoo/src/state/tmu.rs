//! The settings of a texture mapping unit.

use rastrum_texels::{Chain, Format};
use zerocopy::{Immutable, IntoBytes, TryFromBytes};

use crate::state::chroma::ChromaRange;
use crate::state::combine::{Combine, Function};
use crate::state::modes::Mipmap;

/// The state of one texture mapping unit (TMU).
#[derive(Clone, Copy, Debug, PartialEq, Immutable, IntoBytes, TryFromBytes)]
#[repr(C)]
#[non_exhaustive]
pub struct Tmu {
    /// The texture's base address in the TMU's memory.
    pub start: u32,
    /// With [`is_multibase`](Self::is_multibase), the base addresses of the mipmaps of 256 texels, of 128, of 64, and
    /// of 32 and fewer.
    pub bases: [u32; 4],
    /// Whether [`bases`](Self::bases) replace [`start`](Self::start).
    pub is_multibase: bool,
    /// The format and the mipmaps of the texture at the base address.
    pub chain: Chain,
    /// Which of the TMU's two NCC (narrow channel compression) tables the YIQ formats use.
    pub uses_second_ncc_table: bool,
    /// For s and for t: whether the coordinate clamps at the edge, instead of wrapping.
    pub clamps: [bool; 2],
    /// For minification and for magnification: whether the filter is bilinear, instead of point-sampled.
    pub bilinear: [bool; 2],
    /// How a mipmap is chosen.
    pub mipmap: Mipmap,
    /// Whether the combine factor is complemented at odd levels of detail, as trilinear filtering needs.
    pub blends_levels: bool,
    /// Added to the level of detail, in quarters of a level.
    pub lod_bias: i8,
    /// The level of detail at which the detail factor, [`Factor::TextureAlpha`](crate::Factor), falls to 0.
    pub detail_bias: i8,
    /// The detail factor rises by 2 to this power for each level below [`detail_bias`](Self::detail_bias).
    pub detail_scale: u8,
    /// The greatest detail factor.
    pub detail_most: u8,
    /// Whether the TMU divides by its own `oow`. If not, TMU 1 uses TMU 0's, and TMU 0 uses the vertex's.
    pub has_own_w: bool,
    /// How red, green and blue are made from the TMU's texel (local) and the upstream TMU's output (other).
    pub color_combine: Combine,
    /// How alpha is made from the TMU's texel (local) and the upstream TMU's output (other).
    pub alpha_combine: Combine,
    /// For s and for t: whether every second repeat is reflected, where the coordinate does not
    /// [clamp](Self::clamps).
    #[doc(hidden)]
    pub mirrors: [bool; 2],
    /// The low end of the [`chroma_range`](Self::chroma_range).
    #[doc(hidden)]
    pub chroma_key: [u8; 3],
    /// If enabled, texels in this range are transparent black before they are filtered.
    #[doc(hidden)]
    pub chroma_range: ChromaRange,
    /// Fills what would be padding, so that a state can be saved as bytes.
    spare: [u8; 2],
}

impl Default for Tmu {
    fn default() -> Self {
        Self {
            start: 0,
            bases: [0; 4],
            is_multibase: false,
            chain: Chain::nearest(Format::Rgb332, 1, 1),
            uses_second_ncc_table: false,
            clamps: [true; 2],
            bilinear: [false; 2],
            mipmap: Mipmap::Off,
            blends_levels: false,
            lod_bias: 0,
            detail_bias: 0,
            detail_scale: 1,
            detail_most: u8::MAX,
            has_own_w: false,
            color_combine: Combine::new(Function::Zero),
            alpha_combine: Combine::new(Function::Zero),
            mirrors: [false; 2],
            chroma_key: [0; 3],
            chroma_range: ChromaRange::default(),
            spare: [0; _],
        }
    }
}

impl Tmu {
    /// Gives the colour and the alpha combine unit the same setting.
    pub fn set_combine(&mut self, combine: Combine) {
        self.color_combine = combine;
        self.alpha_combine = combine;
    }
}
