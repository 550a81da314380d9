//! The settings of the combine units that Glide 2 has names for.

use rastrum_glide_core::error::{Error, Result};
use rastrum_glide_core::exports;
use rastrum_voodoo::{Combine, Factor, Function, Local, Other};

/// The two colour presets that use the colour of `grConstantColorValue4` in place of the iterated one.
const GR_COLORCOMBINE_ITRGB_DELTA0: u32 = 3;
const GR_COLORCOMBINE_TEXTURE_TIMES_ITRGB_DELTA0: u32 = 7;

const ZERO: Combine = Combine { local: Local::Constant, ..Combine::new(Function::Zero) };
const CONSTANT: Combine = Combine { local: Local::Constant, ..Combine::LOCAL };
const ITERATED: Combine = Combine::LOCAL;
const TEXTURE: Combine = textured(Function::ScaleOther, Factor::One, Local::Constant);
const BLEND_ON_TEXTURE_ALPHA: Combine =
    Combine { other: Other::Iterated, ..textured(Function::Blend, Factor::TextureAlpha, Local::Constant) };

/// For each `GrColorCombineFnc_t`.
const COLOR_PRESETS: &[Combine] = &[
    ZERO,                                                                        // ZERO
    CONSTANT,                                                                    // CCRGB
    ITERATED,                                                                    // ITRGB
    ITERATED,                                                                    // ITRGB_DELTA0
    TEXTURE,                                                                     // DECAL_TEXTURE
    textured(Function::ScaleOther, Factor::Local, Local::Constant),              // TEXTURE_TIMES_CCRGB
    Combine::MODULATE,                                                           // TEXTURE_TIMES_ITRGB
    Combine::MODULATE,                                                           // TEXTURE_TIMES_ITRGB_DELTA0
    textured(Function::ScaleOtherAddLocalAlpha, Factor::Local, Local::Iterated), // TEXTURE_TIMES_ITRGB_ADD_ALPHA
    textured(Function::ScaleOther, Factor::LocalAlpha, Local::Constant),         // TEXTURE_TIMES_ALPHA
    textured(Function::ScaleOtherAddLocal, Factor::LocalAlpha, Local::Iterated), // TEXTURE_TIMES_ALPHA_ADD_ITRGB
    textured(Function::ScaleOtherAddLocal, Factor::One, Local::Iterated),        // TEXTURE_ADD_ITRGB
    textured(Function::ScaleOtherMinusLocal, Factor::One, Local::Iterated),      // TEXTURE_SUB_ITRGB
    BLEND_ON_TEXTURE_ALPHA,                                                      // CCRGB_BLEND_ITRGB_ON_TEXALPHA
    textured(Function::ScaleOtherAddLocal, Factor::LocalAlpha, Local::Iterated), // DIFF_SPEC_A
    textured(Function::ScaleOtherAddLocalAlpha, Factor::Local, Local::Iterated), // DIFF_SPEC_B
    inverted(ZERO),                                                              // ONE
];

/// For each `GrAlphaSource_t`.
const ALPHA_PRESETS: &[Combine] = &[
    CONSTANT,          // CC_ALPHA
    ITERATED,          // ITERATED_ALPHA
    TEXTURE,           // TEXTURE_ALPHA
    Combine::MODULATE, // TEXTURE_ALPHA_TIMES_ITERATED_ALPHA
];

/// For each `GrTextureCombineFnc_t`. In a TMU, the texture's alpha and colour are the detail factor and LOD fraction.
const TMU_PRESETS: &[Combine] = &[
    in_tmu(Function::Zero, Factor::Zero),                  // ZERO
    in_tmu(Function::Local, Factor::Zero),                 // DECAL
    in_tmu(Function::ScaleOther, Factor::One),             // OTHER
    in_tmu(Function::ScaleOtherAddLocal, Factor::One),     // ADD
    in_tmu(Function::ScaleOther, Factor::Local),           // MULTIPLY
    in_tmu(Function::ScaleOtherMinusLocal, Factor::One),   // SUBTRACT
    in_tmu(Function::Blend, Factor::OneMinusTextureAlpha), // DETAIL
    in_tmu(Function::Blend, Factor::TextureAlpha),         // DETAIL_OTHER
    in_tmu(Function::Blend, Factor::OneMinusTextureColor), // TRILINEAR_ODD
    in_tmu(Function::Blend, Factor::TextureColor),         // TRILINEAR_EVEN
    inverted(in_tmu(Function::Zero, Factor::Zero)),        // ONE
];

exports! {
    /// Despite its name, this sets the colour of the two `DELTA0` presets, and not the constant colour.
    fn grConstantColorValue4(session, _alpha: f32, red: f32, green: f32, blue: f32) {
        session.state()?.flat_color = [red as u8, green as u8, blue as u8];
    }

    fn guColorCombineFunction(session, number: u32) {
        let state = session.state()?;
        state.color_combine = preset(COLOR_PRESETS, number)?;
        state.is_flat = matches!(number, GR_COLORCOMBINE_ITRGB_DELTA0 | GR_COLORCOMBINE_TEXTURE_TIMES_ITRGB_DELTA0);
    }

    fn guAlphaSource(session, number: u32) {
        session.state()?.alpha_combine = preset(ALPHA_PRESETS, number)?;
    }

    fn guTexCombineFunction(session, tmu: u32, number: u32) {
        session.tmu(tmu)?.set_combine(preset(TMU_PRESETS, number)?);
    }

    fn grTexCombineFunction(session, tmu: u32, number: u32) {
        session.tmu(tmu)?.set_combine(preset(TMU_PRESETS, number)?);
    }
}

fn preset(presets: &[Combine], number: u32) -> Result<Combine> {
    presets.get(number as usize).copied().ok_or(Error::Invalid("there is no such preset"))
}

/// A setting whose other input is the texture.
const fn textured(function: Function, factor: Factor, local: Local) -> Combine {
    Combine { function, factor, local, other: Other::Texture, invert: false }
}

/// A setting for a TMU, which ignores the choice of inputs.
const fn in_tmu(function: Function, factor: Factor) -> Combine {
    Combine { function, factor, local: Local::Iterated, other: Other::Iterated, invert: false }
}

const fn inverted(combine: Combine) -> Combine {
    Combine { invert: true, ..combine }
}
