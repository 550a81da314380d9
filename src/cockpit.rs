//! Cuts the windows of a cockpit whose picture has no alpha, as no PCX has.

use rastrum_scene::Image;

const BLACK: [u8; 4] = [0, 0, 0, u8::MAX];
/// The renderer leaves out a foreground's pixels whose alpha is below this.
const ALPHA_CUTOFF: u8 = 128;

pub(crate) fn has_holes(image: &Image) -> bool {
    image.pixels().iter().any(|&[.., alpha]| alpha < ALPHA_CUTOFF)
}

/// Clears each black area that reaches the middle or an edge. Those that are enclosed are instruments, and stay.
pub(crate) fn cut_windows(image: &mut Image) {
    let (width, height) = (image.width() as usize, image.height() as usize);
    let mut pending = vec![(width / 2, height / 2)];
    pending.extend((0..width).flat_map(|x| [(x, 0), (x, height - 1)]));
    pending.extend((0..height).flat_map(|y| [(0, y), (width - 1, y)]));

    let pixels = image.pixels_mut();
    while let Some((x, y)) = pending.pop() {
        if x < width && y < height && pixels[y * width + x] == BLACK {
            pixels[y * width + x] = [0; 4];
            pending.extend([(x.wrapping_sub(1), y), (x + 1, y), (x, y.wrapping_sub(1)), (x, y + 1)]);
        }
    }
}
