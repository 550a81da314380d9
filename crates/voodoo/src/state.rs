//! Everything that decides what a primitive does to the pixels that it covers.

use zerocopy::{Immutable, IntoBytes, TryFromBytes};

use crate::{Buffer, Chain, Combine, Format, Function, Local, Other};

/// Defines enums whose discriminants are Glide's codes.
macro_rules! codes {
    ($($(#[$doc:meta])+ $name:ident { $($variants:tt)+ })+) => {$(
        $(#[$doc])+
        #[derive(Clone, Copy, Debug, PartialEq, Eq, zerocopy::Immutable, zerocopy::IntoBytes, zerocopy::TryFromBytes)]
        #[repr(u8)]
        #[expect(missing_docs, reason = "the names are Glide's")]
        pub enum $name { $($variants)+ }
    )+};
}
pub(crate) use codes;

codes! {
    /// A test of a new value against a stored one.
    Compare { Never, Less, Equal, LessOrEqual, Greater, NotEqual, GreaterOrEqual, Always }
    /// The sign of the area of the triangles that are dropped. Positive is clockwise under an upper-left origin.
    Cull { None, Negative, Positive }
    /// What the depth buffer holds: `ooz`, or a 16-bit float of w. The last two test the bias instead of the pixel.
    DepthMode { Off, Z, W, ZAgainstBias, WAgainstBias }
    /// How colours are reduced to 565.
    Dither { Off, TwoByTwo, FourByFour }
    /// Where the amount of fog comes from.
    Fog { Off, IteratedAlpha, Table, IteratedZ }
    /// Where y is 0.
    Origin { UpperLeft, LowerLeft }
    /// How a mipmap is chosen.
    Mipmap { Off, Nearest, NearestDithered }
    /// What one side of a blend is multiplied by. `Special` is the saturated alpha for the source, and the colour
    /// before fog for the destination.
    Blend {
        Zero, SourceAlpha, OtherSide, DestinationAlpha,
        One, OneMinusSourceAlpha, OneMinusOtherSide, OneMinusDestinationAlpha,
        Special = 15,
    }
}

/// The drawing state. Its default is Glide's after opening a screen. Colours are red, green, blue and alpha.
#[derive(Clone, Copy, Debug, PartialEq, Immutable, IntoBytes, TryFromBytes)]
#[repr(C)]
#[non_exhaustive]
pub struct State {
    /// The texture units. Unit 1 feeds unit 0, whose output is the texture.
    pub tmus: [Tmu; 2],
    /// The left, first row, right and last row of the scissor; the second two are outside it.
    pub clip: [u16; 4],
    /// Added to each depth.
    pub depth_bias: i16,
    /// The combiners' constant.
    pub constant_color: [u8; 4],
    /// With [`is_flat`](Self::is_flat), what replaces the iterated red, green and blue.
    pub flat_color: [u8; 3],
    /// Whether it does.
    pub is_flat: bool,
    /// The colour of fog.
    pub fog_color: [u8; 3],
    /// Where its amount comes from.
    pub fog: Fog,
    /// Whether the fog's own colour is left out, for a pass that is added.
    pub fog_omits_fog_color: bool,
    /// Whether the pixel's own colour is left out, for a pass that multiplies.
    pub fog_omits_pixel_color: bool,
    /// With [`is_keyed`](Self::is_keyed), pixels whose other input is this colour are dropped.
    pub chroma_key: [u8; 3],
    /// Whether they are.
    pub is_keyed: bool,
    /// How red, green and blue are made.
    pub color_combine: Combine,
    /// How alpha is made.
    pub alpha_combine: Combine,
    /// Whether the top bit of the texture's alpha picks the local colour: constant if set, iterated if clear.
    pub alpha_picks_local: bool,
    /// What a pixel's alpha must be to [`alpha_reference`](Self::alpha_reference).
    pub alpha_test: Compare,
    /// The right-hand side of that test.
    pub alpha_reference: u8,
    /// The factors of the source's and the destination's colour.
    pub blend: [Blend; 2],
    /// Whether the source's and the destination's alpha are added into an alpha buffer.
    pub alpha_blend: [bool; 2],
    /// What the depth buffer holds.
    pub depth_mode: DepthMode,
    /// What a pixel's depth must be to the stored one.
    pub depth_test: Compare,
    /// Whether colour is written.
    pub writes_color: bool,
    /// Whether depth, or alpha, is written.
    pub writes_aux: bool,
    /// Whether the aux buffer holds alpha while there is no depth buffering.
    pub has_alpha_buffer: bool,
    /// How colours are reduced.
    pub dither: Dither,
    /// Whether [`Mipmap::NearestDithered`] dithers.
    pub allows_mipmap_dither: bool,
    /// Which triangles are dropped.
    pub cull: Cull,
    /// Where y is 0.
    pub origin: Origin,
    /// The buffer that is drawn into: the front one, or else the back.
    pub target: Buffer,
    /// Whether unit 1 takes its own `sow` and `tow`, and not unit 0's.
    pub has_second_coordinates: bool,
    /// Fills what would be padding, so that a state can be saved as bytes.
    spare: [u8; 4],
}

/// The state of one texture unit.
#[derive(Clone, Copy, Debug, PartialEq, Immutable, IntoBytes, TryFromBytes)]
#[repr(C)]
#[non_exhaustive]
pub struct Tmu {
    /// Where the texture starts in the unit's memory.
    pub start: u32,
    /// With [`is_multibase`](Self::is_multibase), where the mipmaps of 256, of 128, of 64, and of 32 and fewer start.
    pub bases: [u32; 4],
    /// Whether those replace [`start`](Self::start).
    pub is_multibase: bool,
    /// How the memory there is read.
    pub chain: Chain,
    /// Which of the unit's two NCC tables is used.
    pub uses_second_ncc_table: bool,
    /// Whether s and t stop at the edge, instead of wrapping.
    pub clamps: [bool; 2],
    /// Whether the filter is bilinear where the texture is minified, and where it is magnified.
    pub bilinear: [bool; 2],
    /// How a mipmap is chosen.
    pub mipmap: Mipmap,
    /// Whether the combiner's factor is complemented at odd levels, as trilinear filtering needs.
    pub blends_levels: bool,
    /// Added to the level of detail, in quarters.
    pub lod_bias: i8,
    /// The level of detail at which [`Factor::TextureAlpha`](crate::Factor), here the detail factor, falls to 0.
    pub detail_bias: i8,
    /// It rises by 2 to this power for each level below that.
    pub detail_scale: u8,
    /// And stops at this.
    pub detail_most: u8,
    /// Whether it divides by its own `oow`, and not by that of the unit before it or the vertex.
    pub has_own_w: bool,
    /// How red, green and blue are made from its texel (local) and the next unit's output (other).
    pub color_combine: Combine,
    /// How alpha is.
    pub alpha_combine: Combine,
}

impl Default for State {
    fn default() -> Self {
        let scale_other = Combine { factor: crate::Factor::One, ..Combine::new(Function::ScaleOther) };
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
            color_combine: Combine { local: Local::Iterated, other: Other::Iterated, ..scale_other },
            alpha_combine: Combine { local: Local::Constant, other: Other::Constant, ..scale_other },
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
            spare: [0; _],
        }
    }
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
        }
    }
}

impl Tmu {
    /// Gives colour and alpha the same combiner.
    pub fn set_combine(&mut self, combine: Combine) {
        (self.color_combine, self.alpha_combine) = (combine, combine);
    }
}

/// The w at which an entry of the fog table lies: 1 for the first, and 52,428.8 for the last.
pub fn fog_distance(entry: usize) -> f32 {
    (8_u32 << (entry % 64 / 4)) as f32 / (8 - entry % 4) as f32
}

/// The fog table that has, at each w, this share of fog.
pub fn fog_table(share_at: impl Fn(f32) -> f32) -> [u8; 64] {
    std::array::from_fn(|entry| (255.0 * share_at(fog_distance(entry))) as u8)
}
