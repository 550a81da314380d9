//! The hints, the fog mode, and saving the whole state.

use rastrum_glide_core::api::fog;
use rastrum_glide_core::api::saving::{restore_state, save_state};
use rastrum_glide_core::exports;
use rastrum_glide_core::ffi::constants::decode;
use rastrum_glide_core::ffi::pointers::non_null;
use rastrum_glide_core::ffi::types::GrState;

const GR_HINT_STWHINT: u32 = 0;
const GR_HINT_ALLOW_MIPMAP_DITHER: u32 = 3;

const GR_STWHINT_W_DIFF_TMU0: u32 = 2;
const GR_STWHINT_W_DIFF_TMU1: u32 = 8;
const GR_STWHINT_ST_DIFF_TMU1: u32 = 16;

exports! {
    fn grGlideGetState(session, out: Option<&mut GrState>) {
        *non_null(out)? = save_state(session.screen()?, &[]);
    }

    fn grGlideSetState(session, saved: Option<&GrState>) {
        restore_state::<()>(session.screen()?, non_null(saved)?)?;
    }

    fn grFogMode(session, mode: u32) {
        fog::set_mode(session, mode, decode)?;
    }

    /// Only two kinds of hint change the picture.
    fn grHints(session, kind: u32, mask: u32) {
        let state = session.state()?;
        match kind {
            GR_HINT_STWHINT => {
                state.tmus[0].has_own_w = mask & GR_STWHINT_W_DIFF_TMU0 != 0;
                state.tmus[1].has_own_w = mask & GR_STWHINT_W_DIFF_TMU1 != 0;
                state.has_second_coordinates = mask & GR_STWHINT_ST_DIFF_TMU1 != 0;
            }
            GR_HINT_ALLOW_MIPMAP_DITHER => state.allows_mipmap_dither = mask != 0,
            _ => {}
        }
    }
}
