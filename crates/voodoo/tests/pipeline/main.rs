//! Random states and triangles, held bit for bit to a scalar model at every instruction set.

mod model;

use model::{HEIGHT, Model, WIDTH};
use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestRng};
use rastrum_raster::simd::InstructionSet;
use rastrum_voodoo::*;
use zerocopy::TryFromBytes;

struct Dice(TestRng);

impl Dice {
    fn below(&mut self, limit: u32) -> u32 {
        self.0.next_u32() % limit
    }

    fn one_in(&mut self, chances: u32) -> bool {
        self.below(chances) == 0
    }

    fn bytes<const N: usize>(&mut self) -> [u8; N] {
        std::array::from_fn(|_| self.0.next_u32() as u8)
    }

    fn between(&mut self, least: f32, most: f32) -> f32 {
        least + (most - least) * self.below(1 << 16) as f32 / 65536.0
    }

    /// Any variant of an enum, or a `bool`.
    fn any<T: TryFromBytes>(&mut self) -> T {
        std::iter::repeat_with(|| T::try_read_from_bytes(&[self.below(17) as u8]).ok()).flatten().next().unwrap()
    }

    /// Mostly `usual`, so that pixels get through, and the fast paths are tried.
    fn mostly<T: TryFromBytes>(&mut self, usual: T) -> T {
        if self.one_in(3) { self.any() } else { usual }
    }

    fn combine(&mut self) -> Combine {
        let random = Combine {
            function: self.any(),
            factor: self.any(),
            local: self.any(),
            other: self.any(),
            invert: self.one_in(5),
        };
        let pass = Combine { factor: Factor::One, ..Combine::MODULATE };
        [random, random, random, Combine::LOCAL, Combine::MODULATE, pass][self.below(6) as usize]
    }

    fn combines(&mut self) -> (Combine, Combine) {
        let color = self.combine();
        (color, if self.one_in(2) { color } else { self.combine() })
    }

    fn state(&mut self, chain: Chain, origin: Origin) -> State {
        let mut state = State::default();
        for tmu in &mut state.tmus {
            (tmu.chain, tmu.clamps, tmu.bilinear, tmu.mipmap) =
                (chain, [self.any(), self.any()], [self.any(), self.any()], self.any());
            (tmu.blends_levels, tmu.has_own_w, tmu.lod_bias) =
                (self.one_in(4), self.one_in(4), self.below(24) as i8 - 12);
            (tmu.detail_bias, tmu.detail_scale, tmu.detail_most) =
                (self.below(12) as i8 - 2, self.below(8) as u8, self.below(256) as u8);
            (tmu.color_combine, tmu.alpha_combine) = self.combines();
        }
        if self.one_in(4) {
            state.clip = [30, 10, 90, 30].map(|limit| self.below(limit) as u16);
        }
        (state.color_combine, state.alpha_combine) = self.combines();
        (state.constant_color, state.flat_color, state.fog_color) = (self.bytes(), self.bytes(), self.bytes());
        (state.is_flat, state.alpha_picks_local, state.is_keyed) = (self.one_in(8), self.one_in(8), self.one_in(5));
        (state.fog, state.fog_omits_fog_color, state.fog_omits_pixel_color) =
            (self.any(), self.one_in(5), self.one_in(5));
        (state.alpha_test, state.alpha_reference) = (self.mostly(Compare::Always), self.below(256) as u8);
        (state.blend, state.alpha_blend) =
            ([self.mostly(Blend::One), self.mostly(Blend::Zero)], [self.any(), self.any()]);
        (state.depth_mode, state.depth_test) = (self.any(), self.any());
        state.depth_bias = if self.one_in(2) { 0 } else { i16::from_le_bytes(self.bytes()) };
        (state.writes_color, state.writes_aux, state.has_alpha_buffer) =
            (self.mostly(true), self.mostly(true), self.one_in(4));
        (state.dither, state.allows_mipmap_dither, state.cull) = (self.any(), self.any(), self.mostly(Cull::None));
        (state.has_second_coordinates, state.origin) = (self.any(), origin);
        if self.one_in(3) { self.plain(&state) } else { state }
    }

    /// As much of `state` as games commonly use. Chance alone would seldom reach the paths made for that.
    fn plain(&mut self, state: &State) -> State {
        let constant = Combine { local: Local::Constant, ..Combine::LOCAL };
        let mut plain = State::default();
        plain.color_combine = [constant, Combine::LOCAL, Combine::MODULATE, Combine::MODULATE][self.below(4) as usize];
        (plain.constant_color, plain.origin, plain.dither) = (state.constant_color, state.origin, Dither::FourByFour);
        (plain.depth_mode, plain.depth_test, plain.writes_aux) = (state.depth_mode, self.mostly(Compare::Less), true);
        plain.tmus = state.tmus;
        let tmu = &mut plain.tmus[0];
        (tmu.color_combine, tmu.alpha_combine, tmu.has_own_w) = (Combine::LOCAL, Combine::LOCAL, false);
        tmu.bilinear[1] = tmu.bilinear[0];
        plain
    }

    /// Half are like a game's, where texels are about the size of pixels and so are read a window at a time.
    fn triangle(&mut self, bias: f32) -> [Vertex; 3] {
        let mut corners = [(); 3].map(|()| self.vertex(bias));
        if self.one_in(2) {
            let [a, b, c, d] = [(); 4].map(|()| self.between(-6.0, 6.0));
            let oow = corners[0].oow;
            for corner in &mut corners {
                let (x, y) = (corner.x - bias, corner.y - bias);
                corner.oow = oow * self.between(0.8, 1.2);
                for tmu in &mut corner.tmus {
                    (tmu.sow, tmu.tow) = ((a * x + b * y) * corner.oow, (c * x + d * y) * corner.oow);
                }
            }
        }
        corners
    }

    fn vertex(&mut self, bias: f32) -> Vertex {
        // Whole and half pixels put centres on edges.
        let grid = [2.0, 16.0, 1000.0][self.below(3) as usize];
        let [x, y] = [90.0, 30.0].map(|most| (self.between(-10.0, most) * grid).round() / grid + bias);
        let [r, g, b, a] = [(); 4].map(|()| self.between(-20.0, 280.0));
        let oow = self.between(-14.0, 1.0).exp2();
        let tmus = [(); 2].map(|()| TmuVertex {
            sow: self.between(-300.0, 600.0) * oow,
            tow: self.between(-300.0, 600.0) * oow,
            oow: self.between(-0.1, 1.0),
        });
        Vertex { x, y, z: f32::NAN, r, g, b, a, ooz: self.between(-500.0, 66000.0), oow, tmus }
    }
}

fn check(mut dice: Dice) {
    let formats = [
        Format::Rgb565,
        Format::Argb4444,
        Format::Argb1555,
        Format::Palette8,
        Format::Rgb332,
        Format::AlphaIntensity88,
    ];
    let (format, levels, origin) = (formats[dice.below(6) as usize], dice.mostly(Levels::Both), dice.any());
    let chain = Chain {
        format,
        aspect: dice.any(),
        largest: 2 + dice.below(4) as u8,
        smallest: if levels == Levels::Odd { 7 } else { 8 },
        levels,
    };
    let mut random = |count| -> Vec<u16> { (0..count).map(|_| u16::from_le_bytes(dice.bytes())).collect() };
    // A third of the texels are zero, which is the chroma key.
    let texels =
        random(6000).into_iter().flat_map(|texel| if texel % 3 == 0 { [0; 2] } else { texel.to_le_bytes() }).collect();
    let (color, aux) = (random(WIDTH * HEIGHT), random(WIDTH * HEIGHT));
    let mut model = Model { color, aux, texels, palette: std::array::from_fn(|_| dice.bytes()), fog: dice.bytes() };
    let row = |y: usize| if origin == Origin::UpperLeft { y } else { HEIGHT - 1 - y } as u32;

    let device = |set: InstructionSet| {
        let mut device = Device::on_processor(WIDTH as u32, HEIGHT as u32, 2, set.simd()).unwrap();
        for tmu in 0..2 {
            device.download(tmu, 0, chain, &model.texels);
            device.set_palette(tmu, 0, &model.palette);
        }
        device.set_fog_table(model.fog);
        for (buffer, values) in [(Buffer::Back, &model.color), (Buffer::Aux, &model.aux)] {
            values.chunks(WIDTH).enumerate().for_each(|(y, values)| device.write_row(buffer, row(y), values));
        }
        device
    };
    let mut devices: Vec<_> = InstructionSet::available().map(device).collect();
    for _ in 0..4 {
        let (state, bias) = (dice.state(chain, origin), if dice.one_in(4) { 786_432.0 } else { 0.0 });
        devices.iter_mut().for_each(|device| *device.state_mut() = state);
        for _ in 0..=dice.below(4) {
            let [a, b, c] = dice.triangle(bias);
            model.triangle(&state, [a, b, c]);
            devices.iter_mut().for_each(|device| device.triangle(&a, &b, &c));
        }
    }
    for (device, set) in devices.iter_mut().zip(InstructionSet::available()) {
        for (buffer, expected) in [(Buffer::Aux, &model.aux), (Buffer::Back, &model.color)] {
            for (y, expected) in expected.chunks(WIDTH).enumerate() {
                let mut found = [0; WIDTH];
                device.read_row(buffer, row(y), &mut found);
                assert_eq!(found, expected, "{:?}, {buffer:?}, row {y}", set.simd());
            }
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1996), ..ProptestConfig::with_cases(600) })]

    #[test]
    fn the_device_draws_what_the_model_does(rng in Just(()).prop_perturb(|(), rng| rng)) {
        check(Dice(rng));
    }
}

#[test]
fn the_camera_projects_the_worked_example() {
    let camera = Camera::default().looking_at([6.0, 2.0, 3.0], [1.0, 2.0, 3.0], [0.0, 1.0, 0.0]).unwrap();
    let seen = camera.project(&Vertex { x: 1.0, y: 3.0, z: 3.0, ..Vertex::default() }, [800, 600]).unwrap();
    assert_eq!([seen.x, seen.y, seen.ooz].map(f32::round), [400.0, 380.0, 13107.0]);
    assert_eq!(camera.project(&Vertex { x: 5.5, y: 2.0, z: 3.0, ..Vertex::default() }, [800, 600]), None);
}
