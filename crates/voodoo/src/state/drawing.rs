//! The whole drawing state.

use zerocopy::{Immutable, IntoBytes, TryFromBytes};

use crate::state::chroma::ChromaRange;
use crate::state::combine::{Combine, Factor, Function, Local, Other};
use crate::state::modes::{Blend, Buffer, Compare, Cull, DepthMode, Dither, Fog, Origin, Stipple};
use crate::state::tmu::Tmu;

/// The drawing state. Its default is Glide's after opening a screen. Colours are red, green, blue and alpha.
#[derive(Clone, Copy, Debug, PartialEq, Immutable, IntoBytes, TryFromBytes)]
#[repr(C)]
#[non_exhaustive]
pub struct State {
    /// The texture mapping units. TMU 1 feeds TMU 0, whose output is the texture colour.
    pub tmus: [Tmu; 2],
    /// The clip window as least x, least y, greatest x and greatest y. The two greatest are outside it.
    pub clip: [u16; 4],
    /// Added to each pixel's depth.
    pub depth_bias: i16,
    /// The constant input of the combine units.
    pub constant_color: [u8; 4],
    /// With [`is_flat`](Self::is_flat), what replaces the iterated red, green and blue.
    pub flat_color: [u8; 3],
    /// Whether [`flat_color`](Self::flat_color) replaces the iterated colour.
    pub is_flat: bool,
    /// The colour of fog.
    pub fog_color: [u8; 3],
    /// Where the amount of fog comes from.
    pub fog: Fog,
    /// Whether fog fades to black in place of its colour, for a pass that is added to an earlier one.
    pub fog_omits_fog_color: bool,
    /// Whether fog fades from black in place of the pixel's colour, for a pass that multiplies.
    pub fog_omits_pixel_color: bool,
    /// With [`is_keyed`](Self::is_keyed), pixels are discarded whose other colour input is this.
    pub chroma_key: [u8; 3],
    /// Whether the [`chroma_key`](Self::chroma_key) is tested.
    pub is_keyed: bool,
    /// How red, green and blue are made.
    pub color_combine: Combine,
    /// How alpha is made.
    pub alpha_combine: Combine,
    /// Whether the top bit of the texture's alpha picks the local colour: constant if set, iterated if clear.
    pub alpha_picks_local: bool,
    /// How a pixel's alpha must compare with [`alpha_reference`](Self::alpha_reference).
    pub alpha_test: Compare,
    /// The right-hand side of the [`alpha_test`](Self::alpha_test).
    pub alpha_reference: u8,
    /// The blend factors of the source colour and of the destination colour.
    pub blend: [Blend; 2],
    /// For the source alpha and the destination alpha: whether it is added into an alpha buffer.
    pub alpha_blend: [bool; 2],
    /// What the depth buffer holds.
    pub depth_mode: DepthMode,
    /// How a pixel's depth must compare with the stored depth.
    pub depth_test: Compare,
    /// Whether the colour buffer is written.
    pub writes_color: bool,
    /// Whether the aux buffer, of depth or alpha, is written.
    pub writes_aux: bool,
    /// Whether the aux buffer holds alpha while there is no depth buffering.
    pub has_alpha_buffer: bool,
    /// How colours are reduced to RGB 565.
    pub dither: Dither,
    /// Whether [`Mipmap::NearestDithered`](crate::Mipmap::NearestDithered) dithers.
    pub allows_mipmap_dither: bool,
    /// Which triangles are culled.
    pub cull: Cull,
    /// The corner of the screen at which x and y are 0.
    pub origin: Origin,
    /// The colour buffer that is drawn into. Anything but the front buffer means the back buffer.
    pub target: Buffer,
    /// Whether TMU 1 takes its own `sow` and `tow`, and not TMU 0's.
    pub has_second_coordinates: bool,
    /// If enabled, pixels are discarded whose other colour input lies in this range, which starts at the
    /// [`chroma_key`](Self::chroma_key). [`is_keyed`](Self::is_keyed) then makes no difference.
    #[doc(hidden)]
    pub chroma_range: ChromaRange,
    /// Whether the fog table is indexed by a vertex's `z`, which holds 1/distance, and not by its `oow`.
    #[doc(hidden)]
    pub has_fog_coordinate: bool,
    /// How the [`stipple_pattern`](Self::stipple_pattern) masks pixels.
    #[doc(hidden)]
    pub stipple: Stipple,
    /// The 32 bits of the stipple pattern, lowest byte first.
    #[doc(hidden)]
    pub stipple_pattern: [u8; 4],
    /// Fills what would be padding, so that a state can be saved as bytes.
    spare: [u8; 1],
}

impl Default for State {
    fn default() -> Self {
        let pass_other = Combine { factor: Factor::One, ..Combine::new(Function::ScaleOther) };
        Self {
            tmus: [Tmu::default(); 2],
            clip: [0, 0, u16::MAX, u16::MAX],
            depth_bias: 0,
            constant_color: [u8::MAX; 4],
            flat_color: [0; 3],
            is_flat: false,
            fog_color: [0; 3],
            fog: Fog::Off,
            fog_omits_fog_color: false,
            fog_omits_pixel_color: false,
            chroma_key: [0; 3],
            is_keyed: false,
            color_combine: Combine { local: Local::Iterated, other: Other::Iterated, ..pass_other },
            alpha_combine: Combine { local: Local::Constant, other: Other::Constant, ..pass_other },
            alpha_picks_local: false,
            alpha_test: Compare::Always,
            alpha_reference: 0,
            blend: [Blend::One, Blend::Zero],
            alpha_blend: [true, false],
            depth_mode: DepthMode::Off,
            depth_test: Compare::Less,
            writes_color: true,
            writes_aux: false,
            has_alpha_buffer: false,
            dither: Dither::FourByFour,
            allows_mipmap_dither: false,
            cull: Cull::None,
            origin: Origin::UpperLeft,
            target: Buffer::Back,
            has_second_coordinates: false,
            chroma_range: ChromaRange::default(),
            has_fog_coordinate: false,
            stipple: Stipple::Off,
            stipple_pattern: [u8::MAX; 4],
            spare: [0; _],
        }
    }
}
