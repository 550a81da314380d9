//! What lies behind everything (a colour, a horizon or a picture), and the picture that may lie in front.

use glam::DVec3;
use rastrum_scene::{Backdrop, Image};

use crate::camera::view::View;
use crate::frame::snapshot::Frame;
use crate::frame::target::RenderTarget;

/// How many rows a thread paints at a time.
const ROWS_PER_JOB: usize = 32;

/// The alpha below which a foreground's pixel is a hole.
const FOREGROUND_ALPHA_CUTOFF: u8 = 128;

/// The pass that puts the settings' background, or else the scene's, in place of the look's clear colour.
pub(crate) fn draw_background<L>(_: &mut L, frame: &Frame, target: &mut RenderTarget) {
    if let Some(color) = frame.settings.background {
        target.clear_color = Some(color);
        return;
    }
    let environment = frame.environment();
    match environment.backdrop {
        Backdrop::Unset => {
            // What fog hides must not stand out against the background.
            if let Some(fog) = environment.fog {
                target.clear_color = Some(opaque(fog.color));
            }
            return;
        }
        Backdrop::Picture(ref image) => stretch(frame, image, 0, target.pixels),
        Backdrop::Sky { sky, ground } => paint_sky(frame, opaque(sky), opaque(ground), target.pixels),
        Backdrop::Horizon { sky, ground } => {
            let palette = environment.palette();
            paint_sky(frame, palette.pixel(sky), palette.pixel(ground), target.pixels);
        }
    }
    target.clear_color = None;
}

/// The pass that lays the scene's foreground, such as a cockpit, over the picture.
pub(crate) fn draw_foreground<L>(_: &mut L, frame: &Frame, target: &mut RenderTarget) {
    if let Some(image) = &frame.environment().foreground {
        stretch(frame, image, FOREGROUND_ALPHA_CUTOFF, target.pixels);
    }
}

fn opaque([red, green, blue]: [u8; 3]) -> [u8; 4] {
    [red, green, blue, u8::MAX]
}

fn paint_sky(frame: &Frame, sky: [u8; 4], ground: [u8; 4], pixels: &mut [[u8; 4]]) {
    let horizon = Horizon { sky, ground, line: horizon_line(frame.view) };
    for_each_row(frame, pixels, &|y, row| horizon.paint_row(y, row));
}

fn for_each_row(frame: &Frame, pixels: &mut [[u8; 4]], paint: &(dyn Fn(usize, &mut [[u8; 4]]) + Sync)) {
    let width = frame.size()[0] as usize;
    frame.pool.for_each(pixels.chunks_mut(width * ROWS_PER_JOB).enumerate(), |_, (job, rows)| {
        for (y, row) in (job * ROWS_PER_JOB..).zip(rows.chunks_mut(width)) {
            paint(y, row);
        }
    });
}

/// Stretches `image` over the picture by nearest-neighbour sampling, leaving out texels whose alpha is below `min_alpha`.
fn stretch(frame: &Frame, image: &Image, min_alpha: u8, pixels: &mut [[u8; 4]]) {
    const FRACTION_BITS: u32 = 32;
    let [width, height] = frame.size().map(u64::from);
    let step = (u64::from(image.width()) << FRACTION_BITS) / width;
    for_each_row(frame, pixels, &|y, row| {
        let source_y = u64::from(image.height()) * (2 * y as u64 + 1) / (2 * height);
        let texels = &image.pixels()[source_y as usize * image.width() as usize..][..image.width() as usize];
        for (x, pixel) in (0..).zip(row) {
            let [red, green, blue, alpha] = texels[((x * step + step / 2) >> FRACTION_BITS) as usize];
            if alpha >= min_alpha {
                *pixel = [red, green, blue, u8::MAX];
            }
        }
    });
}

/// See [`Horizon::line`]. Parallel rays all climb or all fall, unless they are level: then the sky is above the eye.
fn horizon_line(view: &View) -> DVec3 {
    /// A slope that is only rounding.
    const LEVEL: f64 = 1e-6;

    let up = view.studio_to_view * DVec3::Y;
    let clip_to_view = view.view_to_clip.inverse();
    let line = clip_to_view.matrix3.transpose() * up;
    match view.parallel_ray.map(|ray| ray.dot(up)) {
        None => line,
        Some(slope) if slope.abs() > LEVEL => DVec3::Z * slope,
        Some(_) => line.with_z(up.dot(clip_to_view.translation)),
    }
}

struct Horizon {
    sky: [u8; 4],
    ground: [u8; 4],
    /// `line . (x, y, 1)` is above zero where the ray through that point of the screen climbs.
    line: DVec3,
}

impl Horizon {
    fn paint_row(&self, y: usize, row: &mut [[u8; 4]]) {
        let at_first_pixel = self.line.dot(DVec3::new(0.5, y as f64 + 0.5, 1.0));
        let crossing = -at_first_pixel / self.line.x;
        let split = if crossing >= 0.0 { (crossing.ceil() as usize).min(row.len()) } else { row.len() };
        let starts_in_sky = at_first_pixel > 0.0;
        row[..split].fill(if starts_in_sky { self.sky } else { self.ground });
        row[split..].fill(if starts_in_sky { self.ground } else { self.sky });
    }
}
