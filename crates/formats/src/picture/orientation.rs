//! Turning pixels from the order in which a file stores them to rows from the top left.

use super::codec::Size;

/// How stored pixels differ from rows that start at the top left.
#[derive(Clone, Copy, Default)]
pub(super) struct Orientation {
    /// The stored rows are the picture's columns.
    pub is_transposed: bool,
    pub starts_at_right: bool,
    pub starts_at_bottom: bool,
}

impl Orientation {
    /// The size of the picture whose stored rows and columns have the size `stored`.
    pub fn upright_size(self, stored: Size) -> Size {
        if self.is_transposed { Size { width: stored.height, height: stored.width } } else { stored }
    }

    /// Reorders `pixels`, of which there is at least one.
    pub fn upright<P: Copy>(self, mut pixels: Vec<P>, stored: Size) -> Vec<P> {
        if self.is_transposed {
            let stride = stored.width as usize;
            pixels = (0..stride).flat_map(|column| pixels[column..].iter().step_by(stride)).copied().collect();
        }
        // Reversing the whole picture mirrors it both ways.
        if self.starts_at_bottom {
            pixels.reverse();
        }
        if self.starts_at_bottom != self.starts_at_right {
            for row in pixels.chunks_exact_mut(self.upright_size(stored).width as usize) {
                row.reverse();
            }
        }
        pixels
    }
}
