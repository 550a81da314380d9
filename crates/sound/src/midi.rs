//! MIDI's channel messages, which the file formats produce and the synthesiser consumes.

/// A status byte and two data bytes of seven bits. A message with one data byte is padded with a zero.
///
/// The status byte's high nibble is the command, and its low nibble the channel.
pub type Message = [u8; 3];

/// How many channels there are, each with an instrument and controllers of its own.
pub const CHANNEL_COUNT: usize = 16;
/// General MIDI's channel 10, on which each key is a drum.
pub const PERCUSSION_CHANNEL: usize = 9;
/// The controller that moves a channel from the left, at 0, to the right, at 127.
pub const PAN: u8 = 10;

/// Data: the key, and a release velocity.
pub const NOTE_OFF: u8 = 0x80;
/// Data: the key, and its velocity. A velocity of 0 is a note-off.
pub const NOTE_ON: u8 = 0x90;
/// Data: the controller, and its value.
pub const CONTROL_CHANGE: u8 = 0xB0;
/// Data: the General MIDI program.
pub const PROGRAM_CHANGE: u8 = 0xC0;
/// Data: the pressure.
pub const CHANNEL_PRESSURE: u8 = 0xD0;
/// Data: the low and the high seven bits of the bend.
pub const PITCH_BEND: u8 = 0xE0;

/// The command in a status byte, without its channel.
pub fn command(status: u8) -> u8 {
    status & 0xF0
}

/// The channel in a status byte, counted from 0.
pub fn channel(status: u8) -> u8 {
    status & 0x0F
}

/// Whether a channel message with this status has one data byte rather than two.
pub fn has_one_data_byte(status: u8) -> bool {
    matches!(command(status), PROGRAM_CHANGE | CHANNEL_PRESSURE)
}
