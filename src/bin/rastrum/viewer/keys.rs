//! What the keys do: one table, for acting on them and for the help.

use rastrum::game::Key::{self, Character};

/// What a press of a key asks for. Keys that act while they are held are read by the camera, joypad and playback.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Command {
    Quit,
    ToggleHelp,
    ToggleOverlay,
    ToggleCollisions,
    TogglePlayback,
    ToggleNative,
    ResetView,
    NextMode,
    NextCamera,
    NextLook,
    /// Moves through the shadings by this offset.
    StepShading(isize),
    /// Moves through the playlist by this offset.
    StepFile(isize),
    Screenshot,
}

/// A line of the help.
pub struct HelpRow {
    keys: &'static str,
    effect: &'static str,
}

struct Binding {
    keys: &'static [Key],
    command: Command,
    help: HelpRow,
}

const fn row(keys: &'static str, effect: &'static str) -> HelpRow {
    HelpRow { keys, effect }
}

const fn bind(keys: &'static [Key], command: Command, help: HelpRow) -> Binding {
    Binding { keys, command, help }
}

const BINDINGS: &[Binding] = &[
    bind(&[Key::Tab], Command::NextMode, row("Tab", "orbit, fly or joypad")),
    bind(&[Key::Enter], Command::ResetView, row("Enter", "reset the view")),
    bind(&[Character('c')], Command::ToggleCollisions, row("C", "obstacles on or off")),
    bind(&[Character(' ')], Command::TogglePlayback, row("Space", "play or pause")),
    bind(&[Character('v')], Command::NextCamera, row("V", "follow a camera")),
    bind(&[Character('l')], Command::NextLook, row("L", "next look")),
    bind(&[Character('g'), Character('#'), Character('/')], Command::StepShading(1), row("G # /", "next shading")),
    bind(&[Character('*')], Command::StepShading(-1), row("*", "previous shading")),
    bind(&[Character('n')], Command::ToggleNative, row("N", "native resolution")),
    bind(
        &[Key::PageDown, Character(']'), Character('o')],
        Command::StepFile(1),
        row("] PgDn O", "next file or object"),
    ),
    bind(&[Key::PageUp, Character('[')], Command::StepFile(-1), row("[ PgUp", "previous file")),
    bind(&[Character('p')], Command::Screenshot, row("P", "save a screenshot")),
    bind(&[Character('i')], Command::ToggleOverlay, row("I", "overlay on or off")),
    bind(&[Character('h'), Character('?')], Command::ToggleHelp, row("H", "this help")),
    bind(&[Key::Escape, Character('q')], Command::Quit, row("Esc Q", "quit")),
];

pub const ORBIT_HELP: &[HelpRow] =
    &[row("drag, arrows", "turn"), row("wheel + - W S", "zoom"), row("Shift-drag A D R F", "pan")];

pub const FLY_HELP: &[HelpRow] = &[
    row("drag, Left Right", "turn"),
    row("Up, Down", "dive, climb"),
    row("Ctrl +, Shift -", "speed up, slow down"),
    row("W A S D R F", "move"),
    row("wheel", "change pace"),
];

pub const JOYPAD_HELP: &[HelpRow] = &[
    row("A B C, 7 5 9", "near, nearer, far"),
    row("2 8 4 6", "up down left right"),
    row("arrows, 1 3", "turn"),
    row("0, held", "move the camera"),
];

/// The keys that work in every mode and have no [`Command`].
const COMMON_HELP: &[HelpRow] = &[row(", .", "scrub back, on"), row("U", "music on or off")];

pub fn command_for(key: Key) -> Option<Command> {
    BINDINGS.iter().find(|binding| binding.keys.contains(&key)).map(|binding| binding.command)
}

/// The lines of the help: those of a mode of `steering`, and then those of all modes.
pub fn help(steering: &[HelpRow]) -> Vec<String> {
    let commands = BINDINGS.iter().map(|binding| &binding.help);
    let rows = steering.iter().chain(COMMON_HELP).chain(commands);
    rows.map(|HelpRow { keys, effect }| format!("{keys:<19}{effect:<22}")).collect()
}
