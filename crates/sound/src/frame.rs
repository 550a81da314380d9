//! The output format: 16-bit stereo PCM at one sample rate.

/// The sample rate of everything that is played, in frames a second.
pub const RATE: u32 = 44_100;

/// The left and the right sample of one instant.
pub type Frame = [i16; 2];
