//! What the keys do: one table, for acting on them and for the help.

use rastrum::Side;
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
    ToggleEdges,
    ToggleGrid,
    ToggleAxes,
    ToggleOrthographic,
    ToggleOcclusion,
    ResetView,
    View(Side),
    NextPointSize,
    Next(Choice),
    NextMode,
    NextCamera,
    NextLook,
    /// Moves through the shadings by this offset.
    StepShading(isize),
    /// Moves through the playlist by this offset.
    StepFile(isize),
    Screenshot,
}

/// Something that is chosen as a file is read.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Choice {
    UpAxis,
    Clip,
    Variant,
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

/// The standard views. Front, right, top and isometric have the keys that they have in f3d.
const VIEWS: [(char, Side); 7] = [
    ('1', Side::Front),
    ('2', Side::Back),
    ('3', Side::Right),
    ('4', Side::Left),
    ('7', Side::Top),
    ('8', Side::Bottom),
    ('9', Side::Iso),
];

const BINDINGS: &[Binding] = &[
    bind(&[Character('5')], Command::ToggleOrthographic, row("5", "orthographic")),
    bind(&[Character('z')], Command::Next(Choice::UpAxis), row("Z", "next up axis")),
    bind(&[Character('e')], Command::ToggleEdges, row("E", "edges")),
    bind(&[Character('b')], Command::ToggleGrid, row("B", "grid")),
    bind(&[Character('x')], Command::ToggleAxes, row("X", "axes")),
    bind(&[Character('j')], Command::ToggleOcclusion, row("J", "ambient occlusion")),
    bind(&[Character('t')], Command::NextPointSize, row("T", "next point size")),
    bind(&[Character('k')], Command::Next(Choice::Clip), row("K", "next clip")),
    bind(&[Character('m')], Command::Next(Choice::Variant), row("M", "next variant")),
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

/// The keys that work in every mode and have no [`Binding`].
const COMMON_HELP: &[HelpRow] = &[
    row(", .", "scrub back, on"),
    row("U", "music on or off"),
    row("1 2, 3 4", "front back, sides"),
    row("7 8, 9", "top bottom, iso"),
];

pub fn command_for(key: Key) -> Option<Command> {
    let view = VIEWS.iter().find(|&&(digit, _)| key == Character(digit)).map(|&(_, side)| Command::View(side));
    view.or_else(|| BINDINGS.iter().find(|binding| binding.keys.contains(&key)).map(|binding| binding.command))
}

/// The help in two columns, which fit a terminal of 80x24: the rows of a mode of `steering`, and then those of all modes.
pub fn help(steering: &[HelpRow]) -> Vec<String> {
    let commands = BINDINGS.iter().map(|binding| &binding.help);
    let rows: Vec<_> = steering.iter().chain(COMMON_HELP).chain(commands).collect();
    let (left, right) = rows.split_at(rows.len().div_ceil(2));
    let line = |(index, left): (usize, &&HelpRow)| {
        let (keys, effect) = right.get(index).map_or(("", ""), |right| (right.keys, right.effect));
        format!("{:<19}{:<23}{keys:<10}{effect:<20}", left.keys, left.effect)
    };
    left.iter().enumerate().map(line).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_key_has_two_meanings() {
        for binding in BINDINGS {
            assert!(binding.keys.iter().all(|&key| command_for(key) == Some(binding.command)), "{}", binding.help.keys);
        }
        assert!("wasdrfu,.+-=".chars().all(|held| command_for(Character(held)).is_none()));
    }

    #[test]
    fn the_help_fits_a_small_terminal_under_the_overlay() {
        for lines in [ORBIT_HELP, FLY_HELP, JOYPAD_HELP].map(help) {
            assert!(lines.len() <= 20 && lines.iter().all(|line| line.len() <= 78));
        }
    }
}
