//! What a terminal sends: keys, the mouse, and answers to questions.

use crate::display::{Button, Event, Key};

const ESCAPE: u8 = 0x1b;

#[derive(Debug, PartialEq)]
pub(super) enum Report {
    Key(Key),
    /// The column and row, from 1, and what else it did.
    Mouse([u32; 2], Option<Event>),
    /// Ctrl-C.
    Interrupt,
    /// It shows kitty graphics.
    Kitty,
    Attributes {
        has_sixel: bool,
    },
    /// Width and height in pixels.
    CellSize([u32; 2]),
    Other,
}

/// The first report in `bytes` and its length. Unless `is_all`, the start of a sequence waits for its rest.
pub(super) fn parse(bytes: &[u8], is_all: bool) -> Option<(Report, usize)> {
    let whole = match bytes {
        [] => return None,
        [ESCAPE] => None,
        [ESCAPE, b'[' | b'O', rest @ ..] => {
            let end = rest.iter().position(|byte| (0x40..0x7f).contains(byte));
            end.map(|end| (sequence(&rest[..end], rest[end]), end + 3))
        }
        [ESCAPE, b'_', rest @ ..] => {
            let end = rest.windows(2).position(|pair| pair == b"\x1b\\");
            end.map(|end| (if rest[..end].ends_with(b";OK") { Report::Kitty } else { Report::Other }, end + 4))
        }
        [byte, ..] => Some((single(*byte), 1)),
    };
    whole.or_else(|| is_all.then(|| (if bytes.len() == 1 { single(ESCAPE) } else { Report::Other }, bytes.len())))
}

fn single(byte: u8) -> Report {
    Report::Key(match byte {
        3 => return Report::Interrupt,
        ESCAPE => Key::Escape,
        b'\r' | b'\n' => Key::Enter,
        b'\t' => Key::Tab,
        b' '..=b'~' => Key::Character(byte.to_ascii_lowercase().into()),
        _ => Key::Unknown,
    })
}

fn sequence(parameters: &[u8], last: u8) -> Report {
    let number = |digits: &str| digits.trim_start_matches(['<', '?']).parse().unwrap_or(0);
    let numbers: Vec<u32> = String::from_utf8_lossy(parameters).split(';').map(number).collect();
    match (last, &numbers[..]) {
        (b'A', _) => Report::Key(Key::Up),
        (b'B', _) => Report::Key(Key::Down),
        (b'C', _) => Report::Key(Key::Right),
        (b'D', _) => Report::Key(Key::Left),
        (b'~', [5, ..]) => Report::Key(Key::PageUp),
        (b'~', [6, ..]) => Report::Key(Key::PageDown),
        (b'c', [_, features @ ..]) => Report::Attributes { has_sixel: features.contains(&4) },
        (b't', &[6, height, width]) => Report::CellSize([width, height]),
        (b'M' | b'm', &[code, column, row]) => {
            // Bit 5 marks a motion and bit 6 the wheel.
            let event = match (code & 0x60, [Button::Left, Button::Middle, Button::Right].get(code as usize & 3)) {
                (0x40, _) => Some(Event::Wheel(if code & 1 == 0 { 1.0 } else { -1.0 })),
                (0, Some(&button)) => Some(Event::Button(button, last == b'M')),
                _ => None,
            };
            Report::Mouse([column, row], event)
        }
        _ => Report::Other,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sequences_are_parsed_whole_and_a_lone_escape_only_when_no_more_comes() {
        let cases: [(&[u8], Report); 6] = [
            (b"W", Report::Key(Key::Character('w'))),
            (b"\x1b[1;2D", Report::Key(Key::Left)),
            (b"\x1b[<1;7;9m", Report::Mouse([7, 9], Some(Event::Button(Button::Middle, false)))),
            (b"\x1b[?62;4;22c", Report::Attributes { has_sixel: true }),
            (b"\x1b[6;20;10t", Report::CellSize([10, 20])),
            (b"\x1b_Gi=1;OK\x1b\\", Report::Kitty),
        ];
        for (bytes, report) in cases {
            assert_eq!(parse(&[bytes, b"x"].concat(), false), Some((report, bytes.len())));
            assert_eq!(parse(&bytes[..bytes.len() - 1], false), None);
        }
        assert_eq!(parse(b"\x1b", true), Some((Report::Key(Key::Escape), 1)));
    }
}
