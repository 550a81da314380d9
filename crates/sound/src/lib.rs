//! Music and effects, as a DOS machine played them. It knows nothing of paths or of sound cards.
//!
//! [`Sound::read`] turns a file's bytes into a [`Tune`], which is MIDI messages, or a [`Clip`], which is PCM samples.
//! A [`Mixer`] plays one tune on an emulated OPL3 with clips over it, and yields stereo [`Frame`]s.
//!
//! This crate is a part of `rastrum`, and promises nothing to other users.

#![forbid(unsafe_code)]
#![cfg_attr(not(test), deny(clippy::disallowed_methods))]

mod clip;
mod formats;
mod frame;
pub mod midi;
mod mixer;
mod synth;
mod tune;

pub use clip::Clip;
pub use formats::Sound;
pub use formats::wav::wav_header;
pub use formats::xmi::Sequence;
pub use frame::{Frame, RATE};
pub use mixer::{Effect, Mixer};
pub use tune::Tune;
