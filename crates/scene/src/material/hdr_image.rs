//! Images of high dynamic range, such as the environments that light a scene.

/// Rows of linear red, green and blue, top row first.
#[derive(Clone, Debug, PartialEq)]
pub struct HdrImage {
    /// The number of pixels in a row; at least one.
    pub width: u32,
    /// The number of rows; at least one.
    pub height: u32,
    /// `width` times `height` pixels, whose values are from 0 to [`MAX_VALUE`](Self::MAX_VALUE).
    pub pixels: Vec<[f32; 3]>,
}

impl HdrImage {
    /// Far brighter than the sun in any photograph, yet small enough that a sum over every pixel is finite.
    pub const MAX_VALUE: f32 = 1e12;
}
