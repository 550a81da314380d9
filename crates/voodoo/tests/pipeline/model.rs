//! The board as its manual describes it: one pixel at a time, in plain integers.

use rastrum_voodoo::*;

pub const WIDTH: usize = 70;
pub const HEIGHT: usize = 21;
const MATRIX: [[i32; 4]; 4] = [[0, 8, 2, 10], [12, 4, 14, 6], [3, 11, 1, 9], [15, 7, 13, 5]];

type Color = [i32; 4];

pub struct Model {
    /// Rows count from the origin.
    pub color: Vec<u16>,
    pub aux: Vec<u16>,
    /// Both units have these levels, as the host holds them, and this palette.
    pub texels: Vec<u8>,
    pub palette: [[u8; 3]; 256],
    pub fog: [u8; 64],
}

fn snap(at: f32) -> i64 {
    i64::from((at * 16.0) as i64 as i16)
}

fn covers(corners: &[Vertex; 3], x: usize, y: usize) -> bool {
    let at = corners.map(|corner| [snap(corner.x), snap(corner.y)]);
    let side = |from: [i64; 2], to: [i64; 2], point: [i64; 2]| {
        (to[0] - from[0]) * (point[1] - from[1]) - (to[1] - from[1]) * (point[0] - from[0])
    };
    let sign = side(at[0], at[1], at[2]).signum();
    sign != 0
        && (0..3).all(|edge| {
            let (from, to) = (at[edge], at[(edge + 1) % 3]);
            let is_left_or_first = (to[1] - from[1]) * sign < 0 || (to[1] == from[1] && (to[0] - from[0]) * sign > 0);
            side(from, to, [16 * x as i64 + 8, 16 * y as i64 + 8]) * sign + i64::from(is_left_or_first) > 0
        })
}

fn area([a, b, c]: &[Vertex; 3]) -> f32 {
    (b.x - a.x) * (c.y - b.y) - (c.x - b.x) * (b.y - a.y)
}

/// A triangle with its top corner first, at one pixel.
struct Iterated([Vertex; 3], [usize; 2]);

impl Iterated {
    fn slopes(&self, field: impl Fn(&Vertex) -> f32) -> [f32; 2] {
        let ([a, b, c], per_area) = (&self.0, area(&self.0).recip());
        [[c.y - a.y, a.y - b.y], [a.x - c.x, b.x - a.x]]
            .map(|[p, q]| (field(b) - field(a)) * (p * per_area) + (field(c) - field(a)) * (q * per_area))
    }

    fn at(&self, field: impl Fn(&Vertex) -> f32) -> f32 {
        let (top, [across, down]) = (&self.0[0], self.slopes(&field));
        let [x, y] =
            [(self.1[0], top.x), (self.1[1], top.y)].map(|(pixel, at)| pixel as f32 + 0.5 - snap(at) as f32 / 16.0);
        x * across + (y * down + field(top))
    }
}

fn passes(test: Compare, new: i32, stored: i32) -> bool {
    [false, new < stored, new == stored, new <= stored, new > stored, new != stored, new >= stored, true][test as usize]
}

fn w_code(oow: f32) -> i32 {
    let q = (f64::from(oow) * 4_294_967_296.0) as u32;
    match q.leading_zeros() {
        _ if !(0.0..1.0).contains(&oow) => 0,
        16.. => 0xFFFF,
        zeros => (4096 * zeros + (!(q << zeros >> 19) & 0xFFF) + 1).min(0xFFFF) as i32,
    }
}

fn combine(settings: [Combine; 2], local: Color, other: Color, extras: [Color; 2], flipped: bool) -> Color {
    std::array::from_fn(|at| {
        let (Combine { function, factor, invert, .. }, l, o) = (settings[at / 3], local[at], other[at]);
        let a = [0, 0, 0, o, o, o, o - l, o - l, o - l, -l, -l][(function as usize).min(10)];
        let b = [0, l, local[3], 0, l, local[3], 0, l, local[3], l, local[3]][(function as usize).min(10)];
        let f = [0, l, other[3], local[3], extras[0][at], extras[1][at]][factor as usize % 8];
        let f = if (factor as u8 >= 8) != flipped { 255 - f } else { f };
        let result = (((a * (f + 1)) >> 8) + b).clamp(0, 255);
        if invert { 255 - result } else { result }
    })
}

impl Model {
    pub fn triangle(&mut self, state: &State, mut corners: [Vertex; 3]) {
        if area(&corners) == 0.0 || state.cull == if area(&corners) > 0.0 { Cull::Positive } else { Cull::Negative } {
            return;
        }
        corners.sort_by(|a, b| (a.y, a.x).partial_cmp(&(b.y, b.x)).unwrap());
        let [left, top, right, bottom] = state.clip.map(usize::from);
        for (x, y) in (top..bottom.min(HEIGHT)).flat_map(|y| (left..right.min(WIDTH)).map(move |x| (x, y))) {
            if covers(&corners, x, y) {
                self.pixel(state, &Iterated(corners, [x, y]));
            }
        }
    }

    fn unit(&self, state: &State, number: usize, other: Color, it: &Iterated) -> Color {
        let (tmu, first) = (&state.tmus[number], &state.tmus[0]);
        let passes_on = [first.color_combine, first.alpha_combine]
            .iter()
            .all(|it| (it.function, it.factor, it.invert) == (Function::ScaleOther, Factor::One, false));
        let set = usize::from(number == 1 && (state.has_second_coordinates || passes_on));
        let oow = it.at(|corner| {
            (0..=number).rfind(|&unit| state.tmus[unit].has_own_w).map_or(corner.oow, |unit| corner.tmus[unit].oow)
        });
        let w = 1.0 / oow.abs().max(1e-30);
        let [s, t] = [it.at(|corner| corner.tmus[set].sow), it.at(|corner| corner.tmus[set].tow)]
            .map(|over_w| if oow > 0.0 { (over_w * (w * 16.0)).clamp(-1e9, 1e9).floor() as i32 } else { 0 });

        let (ds, dt) = (it.slopes(|corner| corner.tmus[set].sow), it.slopes(|corner| corner.tmus[set].tow));
        let texels = w * (ds[0] * ds[0] + dt[0] * dt[0]).max(ds[1] * ds[1] + dt[1] * dt[1]).sqrt();
        let straight = (texels.to_bits() >> 15) as i32 - 127 * 256;
        let mut lod = straight + (((straight & 255) * (256 - (straight & 255)) * 89) >> 16);
        assert!(!texels.is_normal() || (lod as f32 / 256.0 - texels.log2()).abs() < 0.02);
        lod += i32::from(tmu.lod_bias) * 64;
        if tmu.mipmap == Mipmap::NearestDithered && state.allows_mipmap_dither {
            lod += MATRIX[it.1[1] % 4][it.1[0] % 4] * 16;
        }
        let (chain, largest) = (tmu.chain, i32::from(tmu.chain.largest) * 256);
        lod = lod.clamp(largest, if tmu.mipmap == Mipmap::Off { largest } else { i32::from(chain.smallest) * 256 });

        let level = (lod >> 8) as u8 + u8::from(!chain.holds((lod >> 8) as u8));
        let texel = |x: i32, y: i32| {
            let [x, y] = [(0, x), (1, y)].map(|(axis, at)| {
                let side = chain.size(level)[axis] as i32;
                (if tmu.clamps[axis] { at.clamp(0, side - 1) } else { at.rem_euclid(side) }) as usize
            });
            let before: usize = (chain.largest..level).map(|lod| chain.host_bytes(lod)).sum();
            chain
                .format
                .decode(&self.texels[before + (y * chain.size(level)[0] + x) * chain.format.bytes()..], &self.palette)
                .map(i32::from)
        };
        let (u, v) = (s >> level, t >> level);
        let local = if tmu.bilinear[usize::from(lod == largest)] {
            let weights = |at: i32| [((at - 8) >> 4, 16 - ((at - 8) & 15)), (((at - 8) >> 4) + 1, (at - 8) & 15)];
            std::array::from_fn(|at| {
                weights(u)
                    .iter()
                    .flat_map(|&(x, across)| weights(v).map(|(y, down)| texel(x, y)[at] * across * down))
                    .sum::<i32>()
                    >> 8
            })
        } else {
            texel(u >> 4, v >> 4)
        };
        let detail =
            (((i32::from(tmu.detail_bias) * 256 - lod).max(0) << tmu.detail_scale) >> 8).min(tmu.detail_most.into());
        combine(
            [tmu.color_combine, tmu.alpha_combine],
            local,
            other,
            [[detail; 4], [lod & 255; 4]],
            tmu.blends_levels && (lod >> 8) % 2 == 1,
        )
    }

    fn pixel(&mut self, state: &State, it: &Iterated) {
        let ([x, y], bias) = (it.1, i32::from(state.depth_bias));
        let (z, w, place) =
            (it.at(|corner| corner.ooz).clamp(0.0, 65535.0) as i32, w_code(it.at(|corner| corner.oow)), y * WIDTH + x);
        let (tested, depth) = match state.depth_mode {
            DepthMode::Off | DepthMode::Z => ((z + bias).clamp(0, 0xFFFF), (z + bias).clamp(0, 0xFFFF)),
            DepthMode::W => ((w + bias).clamp(0, 0xFFFF), (w + bias).clamp(0, 0xFFFF)),
            DepthMode::ZAgainstBias => (bias & 0xFFFF, z),
            DepthMode::WAgainstBias => (bias & 0xFFFF, w),
        };
        if state.depth_mode != DepthMode::Off && !passes(state.depth_test, tested, self.aux[place].into()) {
            return;
        }

        let texture = self.unit(state, 0, self.unit(state, 1, [0; 4], it), it);
        let mut iterated = [it.at(|v| v.r), it.at(|v| v.g), it.at(|v| v.b), it.at(|v| v.a)]
            .map(|value| value.clamp(0.0, 255.0) as i32);
        if state.is_flat {
            iterated[..3].copy_from_slice(&state.flat_color.map(i32::from));
        }
        let (constant, settings) = (state.constant_color.map(i32::from), [state.color_combine, state.alpha_combine]);
        let other: Color = std::array::from_fn(|at| [iterated, texture, constant][settings[at / 3].other as usize][at]);
        let local = std::array::from_fn(|at| match (at, settings[at / 3].local) {
            (0..3, _) if state.alpha_picks_local => [iterated, constant][texture[3] as usize / 128][at],
            (3, Local::Depth) => z >> 8,
            (_, Local::Iterated) => iterated[at],
            _ => constant[at],
        });
        let unfogged =
            combine(settings, local, other, [[texture[3]; 4], [texture[0], texture[1], texture[2], 0]], false);
        let is_keyed = state.is_keyed && other[..3] == state.chroma_key.map(i32::from);
        if is_keyed || !passes(state.alpha_test, unfogged[3], state.alpha_reference.into()) {
            return;
        }

        let (entry, mut source) = (w as usize >> 10, unfogged);
        let rise =
            self.fog.get(entry + 1).map_or(0, |&next| (4 * (i32::from(next) - i32::from(self.fog[entry]))) & 255);
        let amount = [0, iterated[3], (i32::from(self.fog[entry]) + ((rise * (w >> 2 & 255)) >> 10)).min(255), z >> 8]
            [state.fog as usize];
        for (channel, fog) in source.iter_mut().zip(state.fog_color).filter(|_| state.fog != Fog::Off) {
            let own = if state.fog_omits_pixel_color { 0 } else { *channel };
            *channel = own + (((if state.fog_omits_fog_color { 0 } else { i32::from(fog) } - own) * (amount + 1)) >> 8);
        }

        let (stored, m) = (i32::from(self.color[place]), MATRIX[y % 4][x % 4]);
        let has_alpha = state.has_alpha_buffer && state.depth_mode == DepthMode::Off;
        let widen = |value: i32, bits: i32| {
            value << (8 - bits)
                | if state.dither == Dither::FourByFour { (15 - m) >> (bits - 4) } else { value >> (2 * bits - 8) }
        };
        let under = [
            widen(stored >> 11, 5),
            widen(stored >> 5 & 63, 6),
            widen(stored & 31, 5),
            if has_alpha { i32::from(self.aux[place] & 255) } else { 255 },
        ];
        let [red, green, blue, alpha]: Color = std::array::from_fn(|at| {
            let factor = |side: usize, opposite: i32| match (state.blend[side], side) {
                _ if at == 3 => 256 * i32::from(state.alpha_blend[side]),
                (Blend::Special, 0) => (source[3] + 1).min(256 - under[3]),
                (Blend::Special, _) => unfogged[at] + 1,
                (code, _) => {
                    [0, source[3] + 1, opposite + 1, under[3] + 1, 256, 256 - source[3], 256 - opposite, 256 - under[3]]
                        [code as usize]
                }
            };
            ((source[at] * factor(0, under[at]) + under[at] * factor(1, source[at])) >> 8).min(255)
        });

        let m = if state.dither == Dither::TwoByTwo { [[2, 10], [14, 6]][y % 2][x % 2] } else { m };
        let narrow = |c: i32, bits: i32| {
            if state.dither == Dither::Off {
                c >> (8 - bits)
            } else {
                ((c << (bits - 4)) - (c >> 4) + (c >> (12 - bits)) + m) >> 4
            }
        };
        if state.writes_color {
            self.color[place] = (narrow(red, 5) << 11 | narrow(green, 6) << 5 | narrow(blue, 5)) as u16;
        }
        if state.writes_aux && (has_alpha || state.depth_mode != DepthMode::Off) {
            self.aux[place] = if has_alpha { alpha } else { depth } as u16;
        }
    }
}
