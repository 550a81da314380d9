//! Opens the window or terminal of the viewer and the show.

use rastrum::ErrorKind;
use rastrum::game::Screen;

use crate::failure::Failure;

/// Opens a screen, of the library's default size unless given another. Where there is none, it says what to do instead.
pub fn open(title: &str, size: Option<[u32; 2]>) -> Result<Screen, Failure> {
    let mut options = Screen::options().title(title);
    if let Some([width, height]) = size {
        options = options.size(width, height);
    }
    options.open().map_err(|error| match error.kind() {
        ErrorKind::Output => Failure::Run(format!("{error}; to draw a picture, use `rastrum render FILE -o OUT.png`")),
        _ => error.into(),
    })
}
