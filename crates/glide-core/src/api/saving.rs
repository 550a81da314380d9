//! The state as a program saves and restores it: bytes that are opaque to it.

use rastrum_voodoo::State;
use zerocopy::{IntoBytes, TryFromBytes};

use crate::error::{Error, Result};
use crate::ffi::types::GrState;
use crate::lfb::format::WriteSettings;
use crate::session::Screen;

/// How many bytes of a [`GrState`] are left for what only one version of Glide has.
pub const SPARE_BYTES: usize = size_of::<GrState>() - size_of::<State>() - size_of::<WriteSettings>();

/// The error for bytes that saving could not have written.
pub const NEVER_SAVED: Error = Error::Invalid("this state was never saved");

/// The bytes of the device's state, then those of the LFB's settings, then `own`, then zeroes.
pub fn save_state(screen: &Screen, own: &[u8]) -> GrState {
    let bytes = [screen.device.state().as_bytes(), screen.lfb_settings.as_bytes(), own].concat();
    let mut saved = [0; size_of::<GrState>()];
    saved[..bytes.len()].copy_from_slice(&bytes);
    saved
}

/// Restores what [`save_state`] saved, and returns the version's own part. On failure nothing has changed.
pub fn restore_state<Own: TryFromBytes>(screen: &mut Screen, saved: &GrState) -> Result<Own> {
    let (state, rest) = State::try_read_from_prefix(saved).or(Err(NEVER_SAVED))?;
    let (lfb_settings, rest) = WriteSettings::try_read_from_prefix(rest).or(Err(NEVER_SAVED))?;
    let (own, _) = Own::try_read_from_prefix(rest).or(Err(NEVER_SAVED))?;
    *screen.device.state_mut() = state;
    screen.lfb_settings = lfb_settings;
    Ok(own)
}
