//! The `guTex` textures, which have handles, and the `guMP` drawing of two of them in two passes.

use rastrum_voodoo::{Blend, Chain, Combine, Compare, Factor, Fog, Function, Other, Vertex};

use crate::boundary::{Array, Fault, Outcome, exports, need};
use crate::codes::{chain, code, lod};
use crate::files::GuNccTable;
use crate::session::{Session, tmu_bytes};
use crate::textures::quarters;

const NO_HANDLE: u32 = u32::MAX;
const MOST_HANDLES: usize = 1024;
/// The first board could not hold a texture across this address.
const BOUNDARY: u32 = 2 << 20;
const MULTIPLY: u32 = 1;

#[derive(Clone, Copy, Default)]
#[repr(C)]
struct GrMipMapInfo {
    board: u32,
    is_valid: u32,
    width: u32,
    height: u32,
    aspect: u32,
    data: usize,
    format: u32,
    mipmap: u32,
    magnify: u32,
    minify: u32,
    clamps: [u32; 2],
    /// The values of two of the board's registers, which mean nothing here.
    registers: [u32; 2],
    lod_bias: u32,
    small: u32,
    large: u32,
    tmu: u32,
    levels: u32,
    start: u32,
    blends_levels: u32,
    ncc_table: GuNccTable,
}

impl GrMipMapInfo {
    fn chain(&self) -> Outcome<Chain> {
        chain([self.small, self.large, self.aspect, self.format], self.levels)
    }
}

pub struct Handles {
    /// Never grown beyond its first capacity, so that each record stays at its address.
    records: Vec<GrMipMapInfo>,
    /// For each unit.
    used: [u32; 2],
    current: [u32; 2],
    /// For each pass.
    passes: [u32; 2],
    pass_function: u32,
}

impl Default for Handles {
    fn default() -> Self {
        let (records, none) = (Vec::with_capacity(MOST_HANDLES), [NO_HANDLE; 2]);
        Self { records, used: [0; 2], current: none, passes: none, pass_function: 0 }
    }
}

impl Session {
    fn record(&mut self, handle: u32) -> Outcome<&mut GrMipMapInfo> {
        self.screen()?.handles.records.get_mut(handle as usize).ok_or(Fault::Wrong("there is no such texture"))
    }

    fn select(&mut self, handle: u32) -> Outcome {
        let record = *self.record(handle)?;
        let (unit, chain, tmu) = (self.unit(record.tmu)?, record.chain()?, self.tmu(record.tmu)?);
        (tmu.start, tmu.chain, tmu.lod_bias) = (record.start, chain, (record.lod_bias as i8) << 2 >> 2);
        (tmu.mipmap, tmu.blends_levels) = (code(record.mipmap)?, record.blends_levels != 0);
        tmu.clamps = [code(record.clamps[0])?, code(record.clamps[1])?];
        tmu.bilinear = [code(record.minify)?, code(record.magnify)?];
        if chain.format.has_ncc_table() {
            let which = tmu.uses_second_ncc_table;
            self.device()?.set_ncc_table(unit, which, &record.ncc_table.packed);
        }
        self.screen()?.handles.current[unit] = handle;
        Ok(())
    }

    fn draw_pass(&mut self, pass: usize, [a, b, c]: [&Vertex; 3]) -> Outcome {
        let Handles { passes, pass_function, .. } = self.screen()?.handles;
        self.select(passes[pass])?;
        // The detail and the trilinear functions weigh one pass by their factor and the other by its complement.
        let factors = [
            [Factor::OneMinusTextureAlpha, Factor::TextureAlpha],
            [Factor::TextureColor, Factor::OneMinusTextureColor],
        ];
        let state = self.state()?;
        state.tmus[0].set_combine(pass_function.checked_sub(2).map_or(Combine::LOCAL, |function| Combine {
            factor: factors[function as usize / 2][(function as usize + pass) % 2],
            ..Combine::new(Function::ScaleMinusLocalAddLocal)
        }));
        if pass == 1 {
            if std::mem::take(&mut state.writes_aux) {
                state.depth_test = Compare::Equal;
            }
            (state.blend, state.fog_omits_fog_color) = ([Blend::One; 2], true);
            if pass_function == MULTIPLY {
                (state.blend, state.fog) = ([Blend::OtherSide, Blend::Zero], Fog::Off);
                state.color_combine = Combine { factor: Factor::One, other: Other::Texture, ..Combine::MODULATE };
            }
        }
        self.canvas()?.triangle(a, b, c);
        Ok(())
    }
}

exports! {
    fn guTexAllocateMemory(
        session, tmu: u32, levels: u32, width: u32, height: u32, format: u32, mipmap: u32, small: u32, large: u32,
        aspect: u32, clamp_s: u32, clamp_t: u32, minify: u32, magnify: u32, lod_bias: f32, blends_levels: u32,
    ) -> u32 {
        let mut record = GrMipMapInfo {
            is_valid: 1, width, height, aspect, format, mipmap, magnify, minify, small, large, tmu, blends_levels,
            clamps: [clamp_s, clamp_t],
            lod_bias: quarters(lod_bias) as u32 & 0x3F,
            levels: levels & 0xFF,
            ..GrMipMapInfo::default()
        };
        let (Ok(unit), Ok(chain)) = (session.unit(tmu), record.chain()) else { return Ok(NO_HANDLE) };
        let (Handles { records, used, .. }, bytes) = (&mut session.screen()?.handles, chain.tmu_bytes() as u32);
        record.start = if used[unit] < BOUNDARY && used[unit] + bytes > BOUNDARY { BOUNDARY } else { used[unit] };
        if record.start + bytes > tmu_bytes() || records.len() == MOST_HANDLES {
            return Ok(NO_HANDLE);
        }
        used[unit] = record.start + bytes;
        records.push(record);
        records.len() as u32 - 1
    }
    fn guTexChangeAttributes(
        session, handle: u32, width: u32, height: u32, format: u32, mipmap: u32, small: u32, large: u32, aspect: u32,
        clamp_s: u32, clamp_t: u32, minify: u32, magnify: u32,
    ) -> i32 {
        let Ok(record) = session.record(handle) else { return Ok(0) };
        let [s, t] = &mut record.clamps;
        let changes = [
            (&mut record.width, width), (&mut record.height, height), (&mut record.format, format),
            (&mut record.mipmap, mipmap), (&mut record.small, small), (&mut record.large, large),
            (&mut record.aspect, aspect), (s, clamp_s), (t, clamp_t),
            (&mut record.minify, minify), (&mut record.magnify, magnify),
        ];
        changes.into_iter().filter(|(_, value)| *value != u32::MAX).for_each(|(field, value)| *field = value);
        1
    }
    fn guTexDownloadMipMap(session, handle: u32, data: Array<u8>, table: Option<&GuNccTable>) {
        let record = session.record(handle)?;
        let (chain, tmu, start) = (record.chain()?, record.tmu, record.start);
        if chain.format.has_ncc_table() {
            record.ncc_table = *need(table)?;
        }
        let (unit, texels) = (session.unit(tmu)?, data.get(chain.lods().map(|lod| chain.host_bytes(lod)).sum())?);
        session.device()?.download(unit, start, chain, texels);
    }
    fn guTexDownloadMipMapLevel(session, handle: u32, level: u32, data: Option<&mut Array<u8>>) {
        let (record, lod, data) = (*session.record(handle)?, lod(level)?, need(data)?);
        let (unit, chain) = (session.unit(record.tmu)?, record.chain()?);
        session.device()?.download_rows(unit, record.start, chain, lod, 0, data.get(chain.host_bytes(lod))?);
        *data = data.skip(chain.host_bytes(lod) as isize)?;
    }
    fn guTexSource(session, handle: u32) {
        if handle != NO_HANDLE {
            session.select(handle)?;
        }
    }
    fn guTexGetCurrentMipMap(session, tmu: u32) -> u32 {
        let Ok(unit) = session.unit(tmu) else { return Ok(NO_HANDLE) };
        session.screen()?.handles.current[unit]
    }
    fn guTexGetMipMapInfo(session, handle: u32) -> usize {
        std::ptr::from_mut(session.record(handle)?).expose_provenance()
    }
    fn guTexMemQueryAvail(session, tmu: u32) -> u32 {
        let unit = session.unit(tmu)?;
        tmu_bytes().saturating_sub(session.screen()?.handles.used[unit])
    }
    fn guTexMemReset(session) {
        let handles = &mut session.screen()?.handles;
        handles.records.clear();
        (handles.used, handles.current) = ([0; 2], [NO_HANDLE; 2]);
    }

    fn guMPInit(session) {
        let handles = &mut session.screen()?.handles;
        (handles.passes, handles.pass_function) = ([NO_HANDLE; 2], 0);
    }
    fn guMPTexCombineFunction(session, function: u32) {
        let function = Some(function).filter(|it| *it < 6).ok_or(Fault::Wrong("the function is unsupported"));
        session.screen()?.handles.pass_function = function?;
    }
    fn guMPTexSource(session, pass: u32, handle: u32) {
        session.screen()?.handles.passes[usize::from(code::<bool>(pass)?)] = handle;
    }
    fn guMPDrawTriangle(session, a: Option<&Vertex>, b: Option<&Vertex>, c: Option<&Vertex>) {
        let corners = [need(a)?, need(b)?, need(c)?];
        let (saved, current) = (*session.state()?, session.screen()?.handles.current);
        if saved.blend != [Blend::One, Blend::Zero] || saved.alpha_test != Compare::Always || saved.is_keyed {
            return Err(Fault::Wrong("blending, the alpha test and the chroma key must be off"));
        }
        let outcome = (0..2).try_for_each(|pass| session.draw_pass(pass, corners));
        (*session.state()?, session.screen()?.handles.current) = (saved, current);
        outcome?;
    }
}
