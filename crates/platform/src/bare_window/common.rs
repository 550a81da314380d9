//! What the windows of all systems share.

use std::error::Error;

pub(super) type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// What has happened to a window since it was last asked.
#[derive(Clone, Copy, Default)]
pub struct News {
    /// The picture must be shown again.
    pub is_exposed: bool,
    /// The user wants the window closed.
    pub is_dismissed: bool,
}

/// The largest size in a `window` that has the shape of a picture's, rounded up to whole pixels.
pub(super) fn fitted([width, height]: [usize; 2], window: [usize; 2]) -> [usize; 2] {
    let [window_width, window_height] = window;
    [
        window_width.min((window_height * width).div_ceil(height)),
        window_height.min((window_width * height).div_ceil(width)),
    ]
}
