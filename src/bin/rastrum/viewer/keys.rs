//! What the keys do: one table, for acting on them and for the help.

use rastrum_platform::display::Key::{self, Character};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Command {
    Quit,
    Help,
    Overlay,
    Reset,
    Mode,
    Collisions,
    Play,
    Camera,
    Look,
    /// By this many places.
    Shading(isize),
    Native,
    /// By this many places.
    File(isize),
    Screenshot,
}

/// The keys, what the help calls them, their command, and what the help says of it.
const COMMANDS: &[(&[Key], &str, Command, &str)] = &[
    (&[Key::Tab], "Tab", Command::Mode, "orbit, fly or joypad"),
    (&[Key::Enter], "Enter", Command::Reset, "reset the view"),
    (&[Character('c')], "C", Command::Collisions, "obstacles on or off"),
    (&[Character(' ')], "Space", Command::Play, "play or pause"),
    (&[Character('v')], "V", Command::Camera, "follow a camera"),
    (&[Character('l')], "L", Command::Look, "next look"),
    (&[Character('g'), Character('#'), Character('/')], "G # /", Command::Shading(1), "next shading"),
    (&[Character('*')], "*", Command::Shading(-1), "previous shading"),
    (&[Character('n')], "N", Command::Native, "native resolution"),
    (&[Key::PageDown, Character(']'), Character('o')], "] PgDn O", Command::File(1), "next file or object"),
    (&[Key::PageUp, Character('[')], "[ PgUp", Command::File(-1), "previous file"),
    (&[Character('p')], "P", Command::Screenshot, "save a screenshot"),
    (&[Character('i')], "I", Command::Overlay, "overlay on or off"),
    (&[Character('h'), Character('?')], "H", Command::Help, "this help"),
    (&[Key::Escape, Character('q')], "Esc Q", Command::Quit, "quit"),
];

pub const ORBITING: &[(&str, &str)] =
    &[("drag, arrows", "turn"), ("wheel + - W S", "zoom"), ("Shift-drag A D R F", "pan")];

pub const FLYING: &[(&str, &str)] = &[
    ("drag, Left Right", "turn"),
    ("Up, Down", "dive, climb"),
    ("Ctrl +, Shift -", "speed up, slow down"),
    ("W A S D R F", "move"),
    ("wheel", "change pace"),
];

pub const JOYPAD: &[(&str, &str)] = &[
    ("A B C, 7 5 9", "near, nearer, far"),
    ("2 8 4 6", "up down left right"),
    ("arrows, 1 3", "turn"),
    ("0, held", "move the camera"),
];

pub fn command(key: Key) -> Option<Command> {
    COMMANDS.iter().find(|row| row.0.contains(&key)).map(|row| row.2)
}

/// A line for each of `steering`, then for each command.
pub fn help(steering: &[(&str, &str)]) -> Vec<String> {
    let rows = steering
        .iter()
        .copied()
        .chain([(", .", "scrub back, on"), ("U", "music on or off")])
        .chain(COMMANDS.iter().map(|row| (row.1, row.3)));
    rows.map(|(keys, effect)| format!("{keys:<19}{effect:<22}")).collect()
}
