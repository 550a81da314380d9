//! The `guTex` utilities, whose textures have handles, and the `guMP` drawing of two such textures in two passes.

use rastrum_glide_core::error::{Error, Result};
use rastrum_glide_core::exports;
use rastrum_glide_core::ffi::constants::{decode, decode_lod, lod_bias_in_quarters, sign_extend_6_bits};
use rastrum_glide_core::ffi::pointers::{CArray, non_null};
use rastrum_glide_core::ffi::types::{GrMipMapInfo, GuNccTable};
use rastrum_glide_core::session::Session;
use rastrum_voodoo::{Blend, Combine, Compare, Factor, Fog, Function, State, Vertex};

use crate::handles::{Multipass, MultipassFunction, NULL_HANDLE, handles};

/// An argument of `guTexChangeAttributes` that leaves its attribute as it is: C's -1.
const UNCHANGED: u32 = u32::MAX;

exports! {
    fn guTexAllocateMemory(
        session, tmu: u32, even_odd: u32, width: u32, height: u32, format: u32, mipmap_mode: u32, small_lod: u32,
        large_lod: u32, aspect: u32, clamp_s: u32, clamp_t: u32, min_filter: u32, mag_filter: u32, lod_bias: f32,
        is_trilinear: u32,
    ) -> u32 {
        let record = GrMipMapInfo {
            is_valid: 1,
            width,
            height,
            aspect,
            format,
            mipmap_mode,
            mag_filter,
            min_filter,
            clamp_s,
            clamp_t,
            lod_bias: lod_bias_in_quarters(lod_bias) as u32 & 0x3F,
            small_lod,
            large_lod,
            tmu,
            even_odd: even_odd & 0xFF,
            is_trilinear,
            ..GrMipMapInfo::default()
        };
        let (Ok(tmu), Ok(chain)) = (session.tmu_index(tmu), record.chain()) else { return Ok(NULL_HANDLE) };
        handles(session)?.allocate(tmu, chain.tmu_bytes() as u32, record).unwrap_or(NULL_HANDLE)
    }

    fn guTexChangeAttributes(
        session, handle: u32, width: u32, height: u32, format: u32, mipmap_mode: u32, small_lod: u32, large_lod: u32,
        aspect: u32, clamp_s: u32, clamp_t: u32, min_filter: u32, mag_filter: u32,
    ) -> i32 {
        let Ok(record) = handles(session)?.record(handle) else { return Ok(0) };
        change(&mut record.width, width);
        change(&mut record.height, height);
        change(&mut record.format, format);
        change(&mut record.mipmap_mode, mipmap_mode);
        change(&mut record.small_lod, small_lod);
        change(&mut record.large_lod, large_lod);
        change(&mut record.aspect, aspect);
        change(&mut record.clamp_s, clamp_s);
        change(&mut record.clamp_t, clamp_t);
        change(&mut record.min_filter, min_filter);
        change(&mut record.mag_filter, mag_filter);
        1
    }

    /// The NCC table is kept in the record, and downloaded whenever the texture becomes a source.
    fn guTexDownloadMipMap(session, handle: u32, data: CArray<u8>, ncc_table: Option<&GuNccTable>) {
        let record = handles(session)?.record(handle)?;
        let chain = record.chain()?;
        if chain.format.has_ncc_table() {
            record.ncc_table = *non_null(ncc_table)?;
        }
        let GrMipMapInfo { tmu, base_address, .. } = *record;
        let tmu = session.tmu_index(tmu)?;
        let texels = data.slice(chain.total_host_bytes())?;
        session.device()?.download(tmu, base_address, chain, texels);
    }

    /// Moves the program's pointer on to the next level.
    fn guTexDownloadMipMapLevel(session, handle: u32, lod: u32, data: Option<&mut CArray<u8>>) {
        let record = *handles(session)?.record(handle)?;
        let lod = decode_lod(lod)?;
        let data = non_null(data)?;
        let tmu = session.tmu_index(record.tmu)?;
        let chain = record.chain()?;
        let texels = data.slice(chain.host_bytes(lod))?;
        session.device()?.download_rows(tmu, record.base_address, chain, lod, 0, texels);
        *data = data.offset(texels.len() as isize)?;
    }

    fn guTexSource(session, handle: u32) {
        if handle != NULL_HANDLE {
            set_source(session, handle)?;
        }
    }

    fn guTexGetCurrentMipMap(session, tmu: u32) -> u32 {
        let Ok(tmu) = session.tmu_index(tmu) else { return Ok(NULL_HANDLE) };
        handles(session)?.current[tmu]
    }

    fn guTexGetMipMapInfo(session, handle: u32) -> usize {
        std::ptr::from_mut(handles(session)?.record(handle)?).expose_provenance()
    }

    fn guTexMemQueryAvail(session, tmu: u32) -> u32 {
        let tmu = session.tmu_index(tmu)?;
        handles(session)?.free_bytes(tmu)
    }

    fn guTexMemReset(session) {
        handles(session)?.free_all();
    }

    fn guMPInit(session) {
        handles(session)?.multipass = Multipass::default();
    }

    fn guMPTexCombineFunction(session, function: u32) {
        let function = decode(function).or(Err(Error::Invalid("the function is unsupported")))?;
        handles(session)?.multipass.function = function;
    }

    fn guMPTexSource(session, pass: u32, handle: u32) {
        let multipass = &mut handles(session)?.multipass;
        let is_second_pass: bool = decode(pass)?;
        multipass.textures[usize::from(is_second_pass)] = handle;
    }

    fn guMPDrawTriangle(session, a: Option<&Vertex>, b: Option<&Vertex>, c: Option<&Vertex>) {
        let triangle = [non_null(a)?, non_null(b)?, non_null(c)?];
        let state = *session.state()?;
        if state.blend != [Blend::One, Blend::Zero] || state.alpha_test != Compare::Always || state.is_keyed {
            return Err(Error::Invalid("blending, the alpha test and the chroma key must be off"));
        }
        let sources = handles(session)?.current;
        let result = draw_both_passes(session, triangle);
        *session.state()? = state;
        handles(session)?.current = sources;
        result?;
    }
}

fn change(attribute: &mut u32, value: u32) {
    if value != UNCHANGED {
        *attribute = value;
    }
}

/// Sets up a texture's TMU from its record. If an attribute is invalid, those before it have been set.
fn set_source(session: &mut Session, handle: u32) -> Result {
    let record = *handles(session)?.record(handle)?;
    let index = session.tmu_index(record.tmu)?;
    let chain = record.chain()?;

    let tmu = &mut session.state()?.tmus[index];
    tmu.start = record.base_address;
    tmu.chain = chain;
    tmu.lod_bias = sign_extend_6_bits(record.lod_bias);
    tmu.mipmap = decode(record.mipmap_mode)?;
    tmu.blends_levels = record.is_trilinear != 0;
    tmu.clamps = [decode(record.clamp_s)?, decode(record.clamp_t)?];
    tmu.bilinear = [decode(record.min_filter)?, decode(record.mag_filter)?];
    if chain.format.has_ncc_table() {
        let is_second = tmu.uses_second_ncc_table;
        session.device()?.set_ncc_table(index, is_second, &record.ncc_table.packed);
    }
    handles(session)?.current[index] = handle;
    Ok(())
}

/// Draws a triangle once with each of the two textures. The caller restores the state.
fn draw_both_passes(session: &mut Session, [a, b, c]: [&Vertex; 3]) -> Result {
    let Multipass { textures: [first_texture, second_texture], function } = handles(session)?.multipass;
    let [first_combine, second_combine] = tmu_combines(function);

    set_source(session, first_texture)?;
    session.state()?.tmus[0].set_combine(first_combine);
    session.device_for_drawing()?.triangle(a, b, c);

    set_source(session, second_texture)?;
    let state = session.state()?;
    state.tmus[0].set_combine(second_combine);
    blend_onto_first_pass(state, function);
    session.device_for_drawing()?.triangle(a, b, c);
    Ok(())
}

/// TMU 0's setting in each pass. The detail and the trilinear functions weigh one pass by the detail factor or the LOD
/// fraction, and the other by its complement.
fn tmu_combines(function: MultipassFunction) -> [Combine; 2] {
    let factors = match function {
        MultipassFunction::Add | MultipassFunction::Multiply => return [Combine::LOCAL; 2],
        MultipassFunction::Detail0 => [Factor::OneMinusTextureAlpha, Factor::TextureAlpha],
        MultipassFunction::Detail1 => [Factor::TextureAlpha, Factor::OneMinusTextureAlpha],
        MultipassFunction::Trilinear0 => [Factor::TextureColor, Factor::OneMinusTextureColor],
        MultipassFunction::Trilinear1 => [Factor::OneMinusTextureColor, Factor::TextureColor],
    };
    factors.map(|factor| Combine { factor, ..Combine::new(Function::ScaleMinusLocalAddLocal) })
}

/// Changes the first pass's state into one that is added to its pixels, or multiplies them.
fn blend_onto_first_pass(state: &mut State, function: MultipassFunction) {
    if state.writes_aux {
        state.writes_aux = false;
        state.depth_test = Compare::Equal;
    }
    // The first pass has already added the fog's colour.
    state.fog_omits_fog_color = true;
    if function == MultipassFunction::Multiply {
        // It has applied the lighting and the fog too, so this pass is the bare texture.
        state.blend = [Blend::OtherSide, Blend::Zero];
        state.fog = Fog::Off;
        state.color_combine = Combine { factor: Factor::One, ..Combine::MODULATE };
    } else {
        state.blend = [Blend::One; 2];
    }
}
