//! Parses what a terminal sends: keys, the mouse, and answers to queries, all mixed in one stream of bytes.

use super::keyboard::{Action, Keystroke};
use crate::display::input::{Button, Event, Key};

const CONTROL_C: u8 = 0x03;
const ESCAPE: u8 = 0x1b;
const STRING_TERMINATOR: &[u8] = b"\x1b\\";
/// The escape byte, and the one after it that says which kind of sequence follows.
const INTRODUCER_BYTES: usize = 2;

/// The device attribute that stands for sixel graphics.
const SIXEL_ATTRIBUTE: u32 = 4;
/// The item of xterm's XTSMGRAPHICS that is the size of a sixel picture, and the status of a good answer.
const SIXEL_GEOMETRY: u32 = 2;
const SUCCESS: u32 = 0;

// Kitty's keyboard protocol: a flag of its answer, and the modifiers of a key.
const RELEASES_FLAG: u32 = 0x02;
const SHIFT_BIT: u32 = 0x01;
const ALT_BIT: u32 = 0x02;
const CONTROL_BIT: u32 = 0x04;
/// What the number pad types, in order of its codes. The second run is that without Num Lock: Left, Right, Up, Down,
/// Page Up, Page Down, Home, End, Insert, Delete and Begin. It gives digits too, as in a window.
const NUMBER_PAD: &[u8; 29] = b"0123456789./*-+\r=,468293710.5";
const FIRST_NUMBER_PAD_CODE: u32 = 57399;

// The fields of a mouse report's first parameter.
const MOUSE_BUTTON_MASK: u32 = 0x03;
const MOUSE_MOTION_BIT: u32 = 0x20;
const MOUSE_WHEEL_BIT: u32 = 0x40;
const SIDEWAYS_WHEEL_BIT: u32 = 0x02;

#[derive(Debug, PartialEq)]
pub enum Report {
    Key(Keystroke),
    FocusLost,
    /// The mouse is over this cell, counted from 1. `action` is what a button or the wheel did there.
    Mouse {
        column: u32,
        row: u32,
        action: Option<Event>,
    },
    /// Ctrl-C, which raw mode delivers as a byte and not as a signal.
    Interrupt,
    /// The terminal speaks kitty's graphics protocol.
    KittyGraphics,
    /// The terminal speaks kitty's keyboard protocol.
    KittyKeyboard {
        reports_releases: bool,
    },
    DeviceAttributes {
        has_sixel: bool,
    },
    /// A cell's width and height in pixels.
    CellSize([u32; 2]),
    /// The width and height of the largest sixel picture that the terminal shows.
    MaxSixelSize([u32; 2]),
    /// A sequence that we have no use for.
    Other,
}

/// The first report in `bytes`, and how many bytes it takes.
///
/// An unfinished escape sequence gives `None`, so that the caller waits for its rest. Once that wait `has_timed_out`,
/// a lone escape byte is the Escape key, and any longer fragment is dropped.
pub fn parse(bytes: &[u8], has_timed_out: bool) -> Option<(Report, usize)> {
    match bytes {
        [] => None,
        [ESCAPE] if !has_timed_out => None,
        [ESCAPE, introducer @ (b'[' | b'O' | b'_'), body @ ..] => {
            let parsed =
                if *introducer == b'_' { parse_application_command(body) } else { parse_control_sequence(body) };
            match parsed {
                Some((report, length)) => Some((report, INTRODUCER_BYTES + length)),
                None if has_timed_out => Some((Report::Other, bytes.len())),
                None => None,
            }
        }
        // This is how Alt with a key is sent.
        [ESCAPE, b' '..=b'~', ..] => Some((Report::Other, 2)),
        [byte, ..] => Some((parse_byte(*byte), 1)),
    }
}

fn parse_byte(byte: u8) -> Report {
    match byte {
        CONTROL_C => Report::Interrupt,
        _ if byte.is_ascii() => press(char::from(byte).into()),
        _ => press(Key::Unknown),
    }
}

fn press(key: Key) -> Report {
    Report::Key(Keystroke::new(key, Action::Press))
}

/// Parses what follows `ESC _` (APC), in which kitty answers. Returns `None` if it is unfinished.
fn parse_application_command(body: &[u8]) -> Option<(Report, usize)> {
    let end = body.windows(STRING_TERMINATOR.len()).position(|window| window == STRING_TERMINATOR)?;
    let report = if body[..end].ends_with(b";OK") { Report::KittyGraphics } else { Report::Other };
    Some((report, end + STRING_TERMINATOR.len()))
}

/// Parses what follows `ESC [` (CSI) or `ESC O` (SS3): numbers between semicolons, then a final byte that says what
/// they mean. Returns `None` if it is unfinished.
fn parse_control_sequence(body: &[u8]) -> Option<(Report, usize)> {
    let end = body.iter().position(|byte| (b'@'..=b'~').contains(byte))?;
    let text = String::from_utf8_lossy(&body[..end]);
    let parameters: Vec<u32> = (0..text.split(';').count()).map(|index| field(&text, index, 0).unwrap_or(0)).collect();
    let action = match field(&text, 1, 1) {
        Some(2) => Action::Repeat,
        Some(3) => Action::Release,
        _ => Action::Press,
    };
    let stroke = |key| Report::Key(Keystroke::new(key, action));
    let final_byte = body[end];
    let report = match (final_byte, &parameters[..]) {
        (b'A', _) => stroke(Key::Up),
        (b'B', _) => stroke(Key::Down),
        (b'C', _) => stroke(Key::Right),
        (b'D', _) => stroke(Key::Left),
        (b'~', [5, ..]) => stroke(Key::PageUp),
        (b'~', [6, ..]) => stroke(Key::PageDown),
        (b'u', [flags]) if text.starts_with('?') => {
            Report::KittyKeyboard { reports_releases: flags & RELEASES_FLAG != 0 }
        }
        (b'u', &[code, ..]) => parse_kitty_key(code, &text, action),
        (b'O', _) => Report::FocusLost,
        (b'c', [_class, attributes @ ..]) => {
            Report::DeviceAttributes { has_sixel: attributes.contains(&SIXEL_ATTRIBUTE) }
        }
        (b't', &[6, height, width]) => Report::CellSize([width, height]),
        (b'S', &[SIXEL_GEOMETRY, SUCCESS, width @ 1..=u32::MAX, height @ 1..=u32::MAX]) => {
            Report::MaxSixelSize([width, height])
        }
        (b'M' | b'm', &[code, column, row]) => {
            let is_press = final_byte == b'M';
            Report::Mouse { column, row, action: mouse_action(code, is_press) }
        }
        _ => Report::Other,
    };
    Some((report, end + 1))
}

/// The number in one of a sequence's `parameters`, which are parted by semicolons and have parts between colons.
fn field(parameters: &str, index: usize, part: usize) -> Option<u32> {
    parameters.split(';').nth(index)?.split(':').nth(part)?.trim_start_matches(['<', '?']).parse().ok()
}

/// Parses a key of kitty's protocol, whose `parameters` are `code:shifted;modifiers:action`.
fn parse_kitty_key(code: u32, parameters: &str, action: Action) -> Report {
    // The modifiers' bits are sent plus one.
    let modifiers = field(parameters, 1, 0).unwrap_or(1).saturating_sub(1);
    let unshifted = kitty_key(code);
    if unshifted == Key::Character('c') && modifiers & CONTROL_BIT != 0 && action == Action::Press {
        return Report::Interrupt;
    }
    if modifiers & ALT_BIT != 0 && action == Action::Press {
        return Report::Other;
    }
    let shifted = field(parameters, 0, 1).filter(|_| modifiers & SHIFT_BIT != 0);
    Report::Key(Keystroke { key: shifted.map_or(unshifted, kitty_key), unshifted, action })
}

/// The key with this code, which is its character, or a number in Unicode's private use area if it has none.
fn kitty_key(code: u32) -> Key {
    if let Some(&typed) = code.checked_sub(FIRST_NUMBER_PAD_CODE).and_then(|index| NUMBER_PAD.get(index as usize)) {
        return char::from(typed).into();
    }
    match code {
        57441 => Key::LeftShift,
        57442 => Key::LeftControl,
        57447 => Key::RightShift,
        57448 => Key::RightControl,
        0xE000..=0xF8FF => Key::Unknown,
        _ => char::from_u32(code).map_or(Key::Unknown, Key::from),
    }
}

/// What a button or the wheel did, from the first parameter of an SGR mouse report. Mere motion gives `None`.
fn mouse_action(code: u32, is_press: bool) -> Option<Event> {
    if code & MOUSE_MOTION_BIT != 0 {
        return None;
    }
    if code & MOUSE_WHEEL_BIT != 0 {
        let is_away_from_user = code & 1 == 0;
        return (code & SIDEWAYS_WHEEL_BIT == 0).then_some(Event::Wheel(if is_away_from_user { 1.0 } else { -1.0 }));
    }
    let button = match code & MOUSE_BUTTON_MASK {
        0 => Button::Left,
        1 => Button::Middle,
        2 => Button::Right,
        _ => return None,
    };
    Some(Event::Button(button, is_press))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_report_is_parsed_only_when_it_is_whole() {
        let mouse = |action| Report::Mouse { column: 7, row: 9, action };
        let cases: [(&[u8], Report); 21] = [
            (b"\x1bq", Report::Other),
            (b"\x1b[113;3u", Report::Other),
            (b"\x1b[<66;7;9M", mouse(None)),
            (b"\x1b[?2;0;1000;900S", Report::MaxSixelSize([1000, 900])),
            (b"W", press(Key::Character('w'))),
            (b"\x1b[1;2D", press(Key::Left)),
            (b"\x1b[1;1:3A", Report::Key(Keystroke::new(Key::Up, Action::Release))),
            (b"\x1b[119;1:2u", Report::Key(Keystroke::new('w'.into(), Action::Repeat))),
            (
                b"\x1b[61:43;2u",
                Report::Key(Keystroke { key: '+'.into(), unshifted: '='.into(), action: Action::Press }),
            ),
            (b"\x1b[27u", press(Key::Escape)),
            (b"\x1b[57442;5u", press(Key::LeftControl)),
            (b"\x1b[57419u", press('8'.into())),
            (b"\x1b[99;5u", Report::Interrupt),
            (b"\x1b[?15u", Report::KittyKeyboard { reports_releases: true }),
            (b"\x1b[O", Report::FocusLost),
            (b"\x1b[<1;7;9m", mouse(Some(Event::Button(Button::Middle, false)))),
            (b"\x1b[<32;7;9M", mouse(None)),
            (b"\x1b[<65;7;9M", mouse(Some(Event::Wheel(-1.0)))),
            (b"\x1b[?62;4;22c", Report::DeviceAttributes { has_sixel: true }),
            (b"\x1b[6;20;10t", Report::CellSize([10, 20])),
            (b"\x1b_Gi=1;OK\x1b\\", Report::KittyGraphics),
        ];
        for (bytes, report) in cases {
            assert_eq!(parse(&[bytes, b"x"].concat(), false), Some((report, bytes.len())));
            assert_eq!(parse(&bytes[..bytes.len() - 1], false), None);
        }
    }

    #[test]
    fn after_the_timeout_a_lone_escape_is_the_key_and_a_fragment_is_dropped() {
        assert_eq!(parse(b"\x1b", false), None);
        assert_eq!(parse(b"\x1b", true), Some((press(Key::Escape), 1)));
        assert_eq!(parse(b"\x1b[1;", true), Some((Report::Other, 4)));
    }
}
