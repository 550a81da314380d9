//! A texture mapping unit.

use rastrum_voodoo::{Combine, Factor, Format, Function, Mipmap, State, Tmu, Vertex};

use super::chroma::is_in_range;
use super::combine::{Color, Inputs, combine};
use super::raster::Pixel;

pub struct TextureMemory {
    /// Every level, as a program holds them.
    pub texels: Vec<u8>,
    pub palette: [[u8; 4]; 256],
    /// Whether the palette was downloaded as 6666. If not, its alpha is ignored.
    pub is_palette_6666: bool,
    /// The colours of the first NCC table.
    pub ncc_table: [[u8; 3]; 256],
}

impl TextureMemory {
    /// The output of TMU `number`, given that of the TMU upstream.
    pub fn run_tmu(&self, state: &State, number: usize, upstream: Color, pixel: &Pixel) -> Color {
        let tmu = &state.tmus[number];
        let set = usize::from(number == 1 && (state.has_second_coordinates || passes_upstream(&state.tmus[0])));
        let sow = |corner: &Vertex| corner.tmus[set].sow;
        let tow = |corner: &Vertex| corner.tmus[set].tow;
        let oow = match (0..=number).rfind(|&unit| state.tmus[unit].has_own_w) {
            Some(unit) => pixel.iterate(|corner| corner.tmus[unit].oow),
            None => pixel.iterate(|corner| corner.oow),
        };
        let w = 1.0 / oow.abs().max(1e-30);

        let [ds_dx, ds_dy] = pixel.gradient(sow);
        let [dt_dx, dt_dy] = pixel.gradient(tow);
        let footprint = w * (ds_dx * ds_dx + dt_dx * dt_dx).max(ds_dy * ds_dy + dt_dy * dt_dy).sqrt();
        let lod = level_of_detail(state, tmu, pixel, footprint);

        let to_sixteenths = |over_w: f32| match oow > 0.0 {
            true => (over_w * (w * 16.0)).clamp(-1e9, 1e9).floor() as i32,
            false => 0,
        };
        let texel = self.sample(tmu, lod, to_sixteenths(pixel.iterate(sow)), to_sixteenths(pixel.iterate(tow)));

        let detail = ((i32::from(tmu.detail_bias) * 256 - lod).max(0) << tmu.detail_scale) >> 8;
        let inputs = Inputs {
            local: texel,
            other: upstream,
            texture_alpha: detail.min(tmu.detail_most.into()),
            texture_color: [lod & 0xFF; 4],
            reverse_blend: tmu.blends_levels && (lod >> 8) % 2 == 1,
        };
        combine(tmu.color_combine, tmu.alpha_combine, &inputs)
    }

    /// The filtered texel at an `s` and a `t` in sixteenths of level 0's texels.
    fn sample(&self, tmu: &Tmu, lod: i32, s: i32, t: i32) -> Color {
        let wanted = (lod >> 8) as u8;
        let level = if tmu.chain.holds(wanted) { wanted } else { wanted + 1 };
        let s = s >> level;
        let t = t >> level;
        let is_magnified = lod == i32::from(tmu.chain.largest) * 256;
        if !tmu.bilinear[usize::from(is_magnified)] {
            return self.texel(tmu, level, s >> 4, t >> 4);
        }

        let mut sum = [0; 4];
        for (y, y_weight) in bilinear_taps(t) {
            for (x, x_weight) in bilinear_taps(s) {
                for (sum, channel) in sum.iter_mut().zip(self.texel(tmu, level, x, y)) {
                    *sum += channel * x_weight * y_weight;
                }
            }
        }
        sum.map(|sum| sum >> 8)
    }

    fn texel(&self, tmu: &Tmu, level: u8, x: i32, y: i32) -> Color {
        let chain = tmu.chain;
        let [width, height] = chain.size(level);
        let x = address(x, width, tmu.clamps[0], tmu.mirrors[0]);
        let y = address(y, height, tmu.clamps[1], tmu.mirrors[1]);
        let level_start: usize = (chain.largest..level).map(|lod| chain.host_bytes(lod)).sum();
        let bytes = &self.texels[level_start + (y * width + x) * chain.format.bytes()..];
        let color = self.decode(chain.format, bytes).map(i32::from);
        let is_keyed_out = tmu.chroma_range.is_enabled && is_in_range(color, tmu.chroma_key, tmu.chroma_range);
        if is_keyed_out { [0; 4] } else { color }
    }

    fn decode(&self, format: Format, bytes: &[u8]) -> [u8; 4] {
        let entry = self.palette[usize::from(bytes[0])];
        let [red, green, blue, _] = entry;
        match format {
            Format::Palette8 | Format::Palette6666 if self.is_palette_6666 => entry.map(|byte| byte & 0xFC | byte >> 6),
            Format::Palette8 => [red, green, blue, 255],
            Format::AlphaPalette88 => [red, green, blue, bytes[1]],
            _ => format.decode(bytes, &self.ncc_table),
        }
    }
}

fn passes_upstream(tmu: &Tmu) -> bool {
    let passes = |unit: Combine| unit.function == Function::ScaleOther && unit.factor == Factor::One && !unit.invert;
    passes(tmu.color_combine) && passes(tmu.alpha_combine)
}

/// The level of detail, in 256ths, of a pixel that spans `footprint` texels of level 0.
fn level_of_detail(state: &State, tmu: &Tmu, pixel: &Pixel, footprint: f32) -> i32 {
    let linear = (footprint.to_bits() >> 15) as i32 - 127 * 256;
    let fraction = linear & 0xFF;
    let log2 = linear + ((fraction * (256 - fraction) * 89) >> 16);
    assert!(!footprint.is_normal() || (log2 as f32 / 256.0 - footprint.log2()).abs() < 0.02);

    let mut lod = log2 + i32::from(tmu.lod_bias) * 64;
    if tmu.mipmap == Mipmap::NearestDithered && state.allows_mipmap_dither {
        lod += pixel.dither_threshold() * 16;
    }
    let smallest = if tmu.mipmap == Mipmap::Off { tmu.chain.largest } else { tmu.chain.smallest };
    lod.clamp(i32::from(tmu.chain.largest) * 256, i32::from(smallest) * 256)
}

/// The two texels around a position in sixteenths, each with its weight in sixteenths.
fn bilinear_taps(position: i32) -> [(i32, i32); 2] {
    let first = (position - 8) >> 4;
    let fraction = (position - 8) & 15;
    [(first, 16 - fraction), (first + 1, fraction)]
}

fn address(texel: i32, size: usize, clamps: bool, mirrors: bool) -> usize {
    if clamps {
        return texel.clamp(0, size as i32 - 1) as usize;
    }
    let in_two_repeats = texel.rem_euclid(2 * size as i32) as usize;
    if mirrors && in_two_repeats >= size { 2 * size - 1 - in_two_repeats } else { in_two_repeats % size }
}
