//! The combiner settings that have names.

use rastrum_voodoo::Combine;

use crate::boundary::{Fault, Outcome, exports};
use crate::codes::code;
use crate::modes::combine;

/// The codes of the function, the factor, the local input and the other one, and whether it is inverted.
type Preset = [u8; 5];

const COLOR: &[Preset] = &[
    [0, 0, 1, 2, 0], // ZERO
    [1, 0, 1, 2, 0], // CCRGB
    [1, 0, 0, 2, 0], // ITRGB
    [1, 0, 0, 2, 0], // ITRGB_DELTA0
    [3, 8, 1, 1, 0], // DECAL_TEXTURE
    [3, 1, 1, 1, 0], // TEXTURE_TIMES_CCRGB
    [3, 1, 0, 1, 0], // TEXTURE_TIMES_ITRGB
    [3, 1, 0, 1, 0], // TEXTURE_TIMES_ITRGB_DELTA0
    [5, 1, 0, 1, 0], // TEXTURE_TIMES_ITRGB_ADD_ALPHA
    [3, 3, 1, 1, 0], // TEXTURE_TIMES_ALPHA
    [4, 3, 0, 1, 0], // TEXTURE_TIMES_ALPHA_ADD_ITRGB
    [4, 8, 0, 1, 0], // TEXTURE_ADD_ITRGB
    [6, 8, 0, 1, 0], // TEXTURE_SUB_ITRGB
    [7, 4, 1, 0, 0], // CCRGB_BLEND_ITRGB_ON_TEXALPHA
    [4, 3, 0, 1, 0], // DIFF_SPEC_A
    [5, 1, 0, 1, 0], // DIFF_SPEC_B
    [0, 0, 1, 2, 1], // ONE
];

const ALPHA: &[Preset] = &[
    [1, 0, 1, 2, 0], // CC_ALPHA
    [1, 0, 0, 2, 0], // ITERATED_ALPHA
    [3, 8, 1, 1, 0], // TEXTURE_ALPHA
    [3, 1, 0, 1, 0], // TEXTURE_ALPHA_TIMES_ITERATED_ALPHA
];

const TEXTURE: &[Preset] = &[
    [0, 0, 0, 0, 0],  // ZERO
    [1, 0, 0, 0, 0],  // DECAL
    [3, 8, 0, 0, 0],  // OTHER
    [4, 8, 0, 0, 0],  // ADD
    [3, 1, 0, 0, 0],  // MULTIPLY
    [6, 8, 0, 0, 0],  // SUBTRACT
    [7, 12, 0, 0, 0], // DETAIL
    [7, 4, 0, 0, 0],  // DETAIL_OTHER
    [7, 13, 0, 0, 0], // TRILINEAR_ODD
    [7, 5, 0, 0, 0],  // TRILINEAR_EVEN
    [0, 0, 0, 0, 1],  // ONE
];

fn preset(table: &[Preset], number: u32) -> Outcome<Combine> {
    let [function, factor, local, other, invert] =
        table.get(number as usize).ok_or(Fault::Wrong("there is no such preset"))?.map(u32::from);
    combine(function, factor, code(local)?, code(other)?, invert as i32)
}

exports! {
    fn guColorCombineFunction(session, number: u32) {
        let state = session.state()?;
        (state.color_combine, state.is_flat) = (preset(COLOR, number)?, matches!(number, 3 | 7));
    }
    fn guAlphaSource(session, number: u32) {
        session.state()?.alpha_combine = preset(ALPHA, number)?;
    }
    fn guTexCombineFunction(session, tmu: u32, number: u32) {
        session.tmu(tmu)?.set_combine(preset(TEXTURE, number)?);
    }
    fn grTexCombineFunction(session, tmu: u32, number: u32) {
        session.tmu(tmu)?.set_combine(preset(TEXTURE, number)?);
    }
}
