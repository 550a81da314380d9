//! What lies behind everything: a colour, a horizon or a picture; and what lies in front.

use glam::DVec3;
use rastrum_pool::ThreadPool;
use rastrum_scene::{Backdrop, Image};

use crate::frame::Frame;

/// How many rows a thread takes at a time.
const BAND: usize = 32;

/// Gives the background's colour if it is plain; otherwise paints it into `pixels`. `own` is the look's colour.
pub(crate) fn prepare(frame: &Frame, own: [u8; 4], pool: &ThreadPool, pixels: &mut [[u8; 4]]) -> Option<[u8; 4]> {
    let surroundings = &frame.scene().environment;
    let [width, height] = frame.size().map(|side| side as usize);
    let mut paint = |paint_row: &(dyn Fn(usize, &mut [[u8; 4]]) + Sync)| {
        pool.for_each(pixels.chunks_mut(width * BAND).enumerate(), |_, (band, rows)| {
            rows.chunks_mut(width).enumerate().for_each(|(y, row)| paint_row(band * BAND + y, row));
        });
    };
    match (frame.settings.background, &surroundings.backdrop) {
        (Some(color), _) => return Some(color),
        (None, Backdrop::Unset) => return Some(own),
        (None, Backdrop::Picture(image)) => paint(&|y, row| stretch(image, (2 * y + 1, 2 * height), 0, row)),
        (None, &Backdrop::Horizon { sky, ground }) => {
            let colors = [ground, sky].map(|index| surroundings.palette().pixel(index));
            let rise = frame.view.to_screen.inverse().transpose() * (frame.view.from_studio * DVec3::Y);
            paint(&|y, row| horizon(rise, colors, y, row));
        }
    }
    None
}

/// Lays the scene's foreground over a finished picture.
pub(crate) fn cover(frame: &Frame, pixels: &mut [[u8; 4]]) {
    let (surroundings, [width, height]) = (&frame.scene().environment, frame.size().map(|side| side as usize));
    if let Some(image) =
        surroundings.foreground.as_ref().filter(|_| frame.stage.look(frame.settings) == surroundings.look)
    {
        pixels.chunks_mut(width).enumerate().for_each(|(y, row)| stretch(image, (2 * y + 1, 2 * height), 128, row));
    }
}

/// `rise . (x, y, 1)` is above zero where the ray through that point of the screen climbs.
fn horizon(rise: DVec3, [ground, sky]: [[u8; 4]; 2], y: usize, row: &mut [[u8; 4]]) {
    let at_first_pixel = rise.dot(DVec3::new(0.5, y as f64 + 0.5, 1.0));
    let crossing = Some(-at_first_pixel / rise.x).filter(|x| *x >= 0.0).map_or(usize::MAX, |x| x.ceil() as usize);
    let (left, right) = row.split_at_mut(crossing.min(row.len()));
    let (first, second) = if at_first_pixel > 0.0 { (sky, ground) } else { (ground, sky) };
    left.fill(first);
    right.fill(second);
}

/// Fills `row` from the row of `image` that is `above / of` of the way down, except for its holes.
fn stretch(image: &Image, (above, of): (usize, usize), least_alpha: u8, row: &mut [[u8; 4]]) {
    let width = image.width() as usize;
    let source = &image.pixels()[image.height() as usize * above / of * width..][..width];
    // With 32 fraction bits.
    let step = ((width as u64) << 32) / row.len() as u64;
    for (x, pixel) in row.iter_mut().enumerate() {
        let [red, green, blue, alpha] = source[((x as u64 * step + step / 2) >> 32) as usize];
        if alpha >= least_alpha {
            *pixel = [red, green, blue, u8::MAX];
        }
    }
}
