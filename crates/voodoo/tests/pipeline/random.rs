//! Random textures, states and triangles, weighted so that pixels get through and the fast paths are reached.

use proptest::prelude::*;
use proptest::test_runner::TestRng;
use rastrum_voodoo::*;
use zerocopy::TryFromBytes;

pub struct Random(pub TestRng);

impl Random {
    pub fn below(&mut self, limit: u32) -> u32 {
        self.0.next_u32() % limit
    }

    pub fn one_in(&mut self, chances: u32) -> bool {
        self.below(chances) == 0
    }

    pub fn bytes<const N: usize>(&mut self) -> [u8; N] {
        std::array::from_fn(|_| self.0.next_u32() as u8)
    }

    pub fn words(&mut self, count: usize) -> Vec<u16> {
        (0..count).map(|_| u16::from_le_bytes(self.bytes())).collect()
    }

    /// Any variant of a one-byte enum, or a `bool`.
    pub fn any<T: TryFromBytes>(&mut self) -> T {
        loop {
            if let Ok(variant) = T::try_read_from_bytes(&[self.below(17) as u8]) {
                return variant;
            }
        }
    }

    /// `usual` two times in three, and otherwise [`any`](Self::any).
    fn mostly<T: TryFromBytes>(&mut self, usual: T) -> T {
        if self.one_in(3) { self.any() } else { usual }
    }

    fn one_of<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len() as u32) as usize]
    }

    fn between(&mut self, min: f32, max: f32) -> f32 {
        min + (max - min) * self.below(1 << 16) as f32 / 65536.0
    }

    /// A chain whose largest mipmap has from 8 to 64 texels a side.
    pub fn chain(&mut self) -> Chain {
        use Format::*;
        let format = self.one_of(&[Rgb565, Argb4444, Argb1555, Palette8, Rgb332, AlphaIntensity88]);
        let format = self.mostly(format);
        let levels = self.mostly(Levels::Both);
        Chain {
            format,
            aspect: self.any(),
            largest: 2 + self.below(4) as u8,
            smallest: if levels == Levels::Odd { 7 } else { 8 },
            levels,
        }
    }

    /// Enough bytes for any [`chain`](Self::chain). A third of the texels are zero, which is the chroma key.
    pub fn texels(&mut self) -> Vec<u8> {
        let texels = self.words(6000).into_iter().map(|texel| if texel % 3 == 0 { 0 } else { texel });
        texels.flat_map(u16::to_le_bytes).collect()
    }

    pub fn state(&mut self, chain: Chain, origin: Origin) -> State {
        let mut state = State::default();
        state.origin = origin;
        state.tmus = [self.tmu(chain), self.tmu(chain)];
        state.has_second_coordinates = self.any();
        state.allows_mipmap_dither = self.any();
        state.cull = self.mostly(Cull::None);
        if self.one_in(4) {
            state.clip = [30, 10, 90, 30].map(|limit| self.below(limit) as u16);
        }

        [state.color_combine, state.alpha_combine] = self.combines();
        state.constant_color = self.bytes();
        state.flat_color = self.bytes();
        state.is_flat = self.one_in(8);
        state.alpha_picks_local = self.one_in(8);

        state.is_keyed = self.one_in(5);
        if self.one_in(8) {
            (state.chroma_key, state.chroma_range) = self.chroma_range();
        }
        state.stipple = if self.one_in(4) { self.any() } else { Stipple::Off };
        state.stipple_pattern = self.bytes();
        state.alpha_test = self.mostly(Compare::Always);
        state.alpha_reference = self.below(256) as u8;
        state.depth_mode = self.any();
        state.depth_test = self.any();
        state.depth_bias = if self.one_in(2) { 0 } else { i16::from_le_bytes(self.bytes()) };

        state.fog = self.any();
        state.has_fog_coordinate = self.one_in(3);
        state.fog_color = self.bytes();
        state.fog_omits_fog_color = self.one_in(5);
        state.fog_omits_pixel_color = self.one_in(5);

        state.blend = [self.mostly(Blend::One), self.mostly(Blend::Zero)];
        state.alpha_blend = [self.any(), self.any()];
        state.has_alpha_buffer = self.one_in(4);
        state.dither = self.any();
        state.writes_color = self.mostly(true);
        state.writes_aux = self.mostly(true);
        if self.one_in(3) { self.common_state(&state) } else { state }
    }

    /// As much of `wild` as games commonly use. Chance alone would seldom reach the paths made for that.
    fn common_state(&mut self, wild: &State) -> State {
        let constant = Combine { local: Local::Constant, ..Combine::LOCAL };
        let mut state = State::default();
        state.origin = wild.origin;
        state.color_combine = self.one_of(&[constant, Combine::LOCAL, Combine::MODULATE, Combine::MODULATE]);
        state.constant_color = wild.constant_color;
        state.dither = Dither::FourByFour;
        state.depth_mode = wild.depth_mode;
        state.depth_test = self.mostly(Compare::Less);
        state.writes_aux = true;
        state.stipple = wild.stipple;
        state.stipple_pattern = wild.stipple_pattern;
        if self.one_in(2) {
            self.add_common_effects(&mut state, wild);
        }

        state.tmus = wild.tmus;
        let tmu = &mut state.tmus[0];
        tmu.set_combine(Combine::LOCAL);
        tmu.has_own_w = false;
        tmu.bilinear[1] = tmu.bilinear[0];
        state
    }

    /// Adds the fog of `wild`, and blending by a simple alpha.
    fn add_common_effects(&mut self, state: &mut State, wild: &State) {
        for combine in [&mut state.color_combine, &mut state.alpha_combine] {
            let pass_other = Combine { factor: Factor::One, other: self.any(), ..Combine::MODULATE };
            let local = self.mostly(Local::Iterated);
            *combine = Combine { local, ..self.one_of(&[Combine::LOCAL, Combine::MODULATE, pass_other]) };
        }
        state.is_flat = wild.is_flat;
        state.flat_color = wild.flat_color;
        state.fog = wild.fog;
        state.fog_color = wild.fog_color;
        state.has_fog_coordinate = wild.has_fog_coordinate;
        state.fog_omits_fog_color = wild.fog_omits_fog_color;
        state.fog_omits_pixel_color = wild.fog_omits_pixel_color;
        let factors = [Blend::Zero, Blend::One, Blend::SourceAlpha, Blend::OneMinusSourceAlpha];
        state.blend = [self.one_of(&factors), self.one_of(&factors)];
    }

    /// The low end and the rest of a range. Most channels have about half of all values in it, and a few have none.
    fn chroma_range(&mut self) -> ([u8; 3], ChromaRange) {
        let low = [(); 3].map(|()| self.below(160).saturating_sub(32) as u8);
        let high = [(); 3].map(|()| (96 + self.below(192)).min(255) as u8);
        (low, ChromaRange { is_enabled: true, high, mode: self.below(16) as u8 })
    }

    fn tmu(&mut self, chain: Chain) -> Tmu {
        let mut tmu = Tmu::default();
        tmu.chain = chain;
        tmu.has_own_w = self.one_in(4);
        tmu.clamps = [self.any(), self.any()];
        tmu.mirrors = [self.one_in(4), self.one_in(4)];
        if self.one_in(5) {
            (tmu.chroma_key, tmu.chroma_range) = self.chroma_range();
        }
        tmu.bilinear = [self.any(), self.any()];
        tmu.mipmap = self.any();
        tmu.blends_levels = self.one_in(4);
        tmu.lod_bias = self.below(24) as i8 - 12;
        tmu.detail_bias = self.below(12) as i8 - 2;
        tmu.detail_scale = self.below(8) as u8;
        tmu.detail_most = self.below(256) as u8;
        [tmu.color_combine, tmu.alpha_combine] = self.combines();
        tmu
    }

    /// The settings of a colour and an alpha unit, which are the same half of the time.
    fn combines(&mut self) -> [Combine; 2] {
        let color = self.combine();
        let alpha = if self.one_in(2) { color } else { self.combine() };
        [color, alpha]
    }

    fn combine(&mut self) -> Combine {
        if self.one_in(2) {
            let pass_texture = Combine { factor: Factor::One, ..Combine::MODULATE };
            return self.one_of(&[Combine::LOCAL, Combine::MODULATE, pass_texture]);
        }
        Combine {
            function: self.any(),
            factor: self.any(),
            local: self.any(),
            other: self.any(),
            invert: self.one_in(5),
        }
    }

    /// A triangle that has `snap_bias` added to its x and y.
    ///
    /// Half are like a game's, where texels are about the size of pixels and so are read a window at a time.
    pub fn triangle(&mut self, snap_bias: f32) -> [Vertex; 3] {
        let mut corners = [(); 3].map(|()| self.vertex(snap_bias));
        if self.one_in(2) {
            let [ds_dx, ds_dy, dt_dx, dt_dy] = [(); 4].map(|()| self.between(-6.0, 6.0));
            let oow = corners[0].oow;
            for corner in &mut corners {
                let x = corner.x - snap_bias;
                let y = corner.y - snap_bias;
                corner.oow = oow * self.between(0.8, 1.2);
                for tmu in &mut corner.tmus {
                    tmu.sow = (ds_dx * x + ds_dy * y) * corner.oow;
                    tmu.tow = (dt_dx * x + dt_dy * y) * corner.oow;
                }
            }
        }
        corners
    }

    /// A vertex whose parameters overshoot their ranges a little.
    fn vertex(&mut self, snap_bias: f32) -> Vertex {
        // Whole and half pixels put centres on edges.
        let grid = self.one_of(&[2.0, 16.0, 1000.0]);
        let [x, y] = [90.0, 30.0].map(|max| (self.between(-10.0, max) * grid).round() / grid + snap_bias);
        let [r, g, b, a] = [(); 4].map(|()| self.between(-20.0, 280.0));
        let [oow, fog_coordinate] = [(); 2].map(|()| self.between(-14.0, 1.0).exp2());
        let tmus = [(); 2].map(|()| TmuVertex {
            sow: self.between(-300.0, 600.0) * oow,
            tow: self.between(-300.0, 600.0) * oow,
            oow: self.between(-0.1, 1.0),
        });
        Vertex { x, y, z: fog_coordinate, r, g, b, a, ooz: self.between(-500.0, 66000.0), oow, tmus }
    }
}
