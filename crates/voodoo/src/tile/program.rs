//! A drawing state, compiled into the settings of each stage.

use std::sync::Arc;

use rastrum_raster::bin::Bins;
use rastrum_raster::cover::Triangle;

use crate::fbi::blend::AlphaBlend;
use crate::fbi::color_combine::ColorCombine;
use crate::fbi::depth::{DepthFormat, DepthTest};
use crate::fbi::discard::{AlphaTest, ChromaKey};
use crate::fbi::fog::FogUnit;
use crate::fbi::stipple::StippleMask;
use crate::setup::planes::Planes;
use crate::state::drawing::State;
use crate::state::modes::{Blend, Compare, DepthMode, Dither};
use crate::tile::fast_path::FastPath;
use crate::tile::planar_path::PlanarPath;
use crate::tmu::texture::Texture;
use crate::tmu::unit::TextureUnits;

/// The binned triangles of some draws, and how to draw them.
pub struct Source<'a> {
    /// The triangles, in drawing order.
    pub bins: &'a [Bins],
    /// Indexed by the id of a draw.
    pub programs: &'a [Program],
    /// Given the id of a draw and one of its triangles, sets that triangle's planes.
    pub planes: &'a (dyn Fn(usize, &Triangle<'_>, &mut Planes) + Sync),
}

/// How one draw's pixels are made: a [`State`], with its textures and its fog table.
#[derive(Clone)]
pub struct Program {
    /// The [clip window](State::clip).
    pub(super) clip: [u16; 4],
    pub(super) stipple: Option<StippleMask>,
    pub(super) tmus: TextureUnits,
    pub(super) color_combine: ColorCombine,
    pub(super) chroma_key: ChromaKey,
    pub(super) alpha_test: AlphaTest,
    pub(super) depth_test: DepthTest,
    pub(super) has_depth_buffer: bool,
    pub(super) fog: FogUnit,
    /// None if a pixel replaces what the frame buffer holds.
    pub(super) blend: Option<AlphaBlend>,
    pub(super) has_alpha_buffer: bool,
    pub(super) dither: Dither,
    pub(super) writes_color: bool,
    pub(super) writes_aux: bool,
    /// Whether the tests wait for the pixel's colour, and the aux buffer is touched only then.
    pub(super) is_late_z: bool,
    pub(super) fast_path: Option<FastPath>,
    /// For a state that has no fast path, the next best.
    pub(super) planar_path: Option<PlanarPath>,
    /// Whether the statistics count its pixels as cleared, and not as covered.
    pub(super) is_clear: bool,
}

impl Program {
    /// Compiles `state`. `texture` is asked for the texture of each TMU, by number, that turns out to be needed.
    pub fn new(state: &State, fog_table: &[u8; 64], mut texture: impl FnMut(usize) -> Arc<Texture>) -> Self {
        Self::compile(state, fog_table, &mut texture)
    }

    /// Not generic, so that other crates do not compile it again.
    fn compile(state: &State, fog_table: &[u8; 64], texture: &mut dyn FnMut(usize) -> Arc<Texture>) -> Self {
        let color_combine = ColorCombine::new(state);
        let chroma_key = ChromaKey::new(state);
        let is_textured = color_combine.reads_texture(chroma_key.is_enabled());
        let has_depth_buffer = state.depth_mode != DepthMode::Off;
        let has_alpha_buffer = state.has_alpha_buffer && !has_depth_buffer;
        let blends = state.blend != [Blend::One, Blend::Zero] || has_alpha_buffer;
        let mut program = Self {
            clip: state.clip,
            stipple: StippleMask::new(state),
            tmus: if is_textured { TextureUnits::new(state, texture) } else { TextureUnits::default() },
            color_combine,
            chroma_key,
            alpha_test: AlphaTest::new(state),
            depth_test: DepthTest::new(state),
            has_depth_buffer,
            fog: FogUnit::new(state, fog_table),
            blend: blends.then(|| AlphaBlend::new(state)),
            has_alpha_buffer,
            dither: state.dither,
            writes_color: state.writes_color,
            writes_aux: state.writes_aux,
            is_late_z: chroma_key.is_enabled() || state.alpha_test != Compare::Always || has_alpha_buffer,
            fast_path: None,
            planar_path: None,
            is_clear: false,
        };
        if program.is_opaque() {
            program.fast_path = FastPath::for_opaque(state);
        }
        if !program.is_late_z {
            program.planar_path = PlanarPath::for_early_z(state);
        }
        program
    }

    /// The program with its pixels counted as cleared.
    pub(crate) fn for_clear(self) -> Self {
        Self { is_clear: true, ..self }
    }

    /// The program for pixels that are written directly. Nothing covers them first, so all their tests are late.
    pub(crate) fn for_lfb_writes(self) -> Self {
        Self { is_late_z: true, ..self }
    }

    /// Whether depth is tested as triangles are covered.
    pub(super) fn is_early_z(&self) -> bool {
        self.has_depth_buffer && !self.is_late_z
    }

    /// The depth format, if the test is early and [plain](DepthTest::plain_format).
    pub(super) fn plain_early_z(&self) -> Option<DepthFormat> {
        if self.is_early_z() { self.depth_test.plain_format() } else { None }
    }

    /// Whether every pixel that passes the early depth test hides all that was drawn there before.
    pub(super) fn is_opaque(&self) -> bool {
        !self.is_late_z && self.blend.is_none() && self.writes_color
    }
}
