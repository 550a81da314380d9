//! Parses what a terminal sends: keys, the mouse, and answers to queries, all mixed in one stream of bytes.

use crate::display::input::{Button, Event, Key};

const CONTROL_C: u8 = 0x03;
const ESCAPE: u8 = 0x1b;
const STRING_TERMINATOR: &[u8] = b"\x1b\\";
/// The escape byte, and the one after it that says which kind of sequence follows.
const INTRODUCER_BYTES: usize = 2;

/// The device attribute that stands for sixel graphics.
const SIXEL_ATTRIBUTE: u32 = 4;

// The fields of a mouse report's first parameter.
const MOUSE_BUTTON_MASK: u32 = 0x03;
const MOUSE_MOTION_BIT: u32 = 0x20;
const MOUSE_WHEEL_BIT: u32 = 0x40;

#[derive(Debug, PartialEq)]
pub enum Report {
    Key(Key),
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
    DeviceAttributes {
        has_sixel: bool,
    },
    /// A cell's width and height in pixels.
    CellSize([u32; 2]),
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
        [byte, ..] => Some((parse_byte(*byte), 1)),
    }
}

fn parse_byte(byte: u8) -> Report {
    match byte {
        CONTROL_C => Report::Interrupt,
        ESCAPE => Report::Key(Key::Escape),
        b'\r' | b'\n' => Report::Key(Key::Enter),
        b'\t' => Report::Key(Key::Tab),
        b' '..=b'~' => Report::Key(Key::Character(byte.to_ascii_lowercase().into())),
        _ => Report::Key(Key::Unknown),
    }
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
    let number = |digits: &str| digits.trim_start_matches(['<', '?']).parse().unwrap_or(0);
    let parameters: Vec<u32> = String::from_utf8_lossy(&body[..end]).split(';').map(number).collect();
    let final_byte = body[end];
    let report = match (final_byte, &parameters[..]) {
        (b'A', _) => Report::Key(Key::Up),
        (b'B', _) => Report::Key(Key::Down),
        (b'C', _) => Report::Key(Key::Right),
        (b'D', _) => Report::Key(Key::Left),
        (b'~', [5, ..]) => Report::Key(Key::PageUp),
        (b'~', [6, ..]) => Report::Key(Key::PageDown),
        (b'c', [_class, attributes @ ..]) => {
            Report::DeviceAttributes { has_sixel: attributes.contains(&SIXEL_ATTRIBUTE) }
        }
        (b't', &[6, height, width]) => Report::CellSize([width, height]),
        (b'M' | b'm', &[code, column, row]) => {
            let is_press = final_byte == b'M';
            Report::Mouse { column, row, action: mouse_action(code, is_press) }
        }
        _ => Report::Other,
    };
    Some((report, end + 1))
}

/// What a button or the wheel did, from the first parameter of an SGR mouse report. Mere motion gives `None`.
fn mouse_action(code: u32, is_press: bool) -> Option<Event> {
    if code & MOUSE_MOTION_BIT != 0 {
        return None;
    }
    if code & MOUSE_WHEEL_BIT != 0 {
        let is_away_from_user = code & 1 == 0;
        return Some(Event::Wheel(if is_away_from_user { 1.0 } else { -1.0 }));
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
        let cases: [(&[u8], Report); 8] = [
            (b"W", Report::Key(Key::Character('w'))),
            (b"\x1b[1;2D", Report::Key(Key::Left)),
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
        assert_eq!(parse(b"\x1b", true), Some((Report::Key(Key::Escape), 1)));
        assert_eq!(parse(b"\x1b[1;", true), Some((Report::Other, 4)));
    }
}
