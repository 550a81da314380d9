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
    Shading,
    Native,
    /// By this many places.
    File(isize),
    Screenshot,
}

/// The keys, what the help calls them, their command, and what the help says of it.
const COMMANDS: &[(&[Key], &str, Command, &str)] = &[
    (&[Key::Tab], "Tab", Command::Mode, "orbit or fly"),
    (&[Key::Enter], "Enter", Command::Reset, "reset the view"),
    (&[Character('c')], "C", Command::Collisions, "obstacles on or off"),
    (&[Character(' ')], "Space", Command::Play, "play or pause"),
    (&[Character('v')], "V", Command::Camera, "follow a camera"),
    (&[Character('l')], "L", Command::Look, "next look"),
    (&[Character('g')], "G", Command::Shading, "next shading"),
    (&[Character('n')], "N", Command::Native, "native resolution"),
    (&[Key::PageDown, Character(']')], "] PgDn", Command::File(1), "next file"),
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

pub fn command(key: Key) -> Option<Command> {
    COMMANDS.iter().find(|row| row.0.contains(&key)).map(|row| row.2)
}

/// A line for each of `steering`, then for each command.
pub fn help(steering: &[(&str, &str)]) -> Vec<String> {
    let rows =
        steering.iter().copied().chain([(", .", "scrub back, on")]).chain(COMMANDS.iter().map(|row| (row.1, row.3)));
    rows.map(|(keys, effect)| format!("{keys:<19}{effect:<22}")).collect()
}
