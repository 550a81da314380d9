//! The rasteriser as the mathematics has it: one sample at a time, in exact integers and `f64`.
//!
//! Wherever rounding could change what is seen, the reference has no answer, and gives `None`.

mod texture;
mod triangle;

use rastrum_raster::AlphaMode;

use crate::picture::{Picture, Primitive};
use triangle::{Point, SUBPIXELS, covers, depth_at, varyings_at};

/// Red, green, blue and alpha from 0 to 255.
pub type Color = [f64; 4];

const MSAA_OFFSETS: [Point; 4] = [[-32, -96], [96, -32], [-96, 32], [32, 96]];
/// Depths that are closer than this may compare either way.
const DEPTH_AMBIGUITY: f64 = 1e-4;

/// The primitive that is seen at a pixel's centre.
#[derive(Clone, Copy, Debug)]
pub struct Surface {
    pub id: u32,
    pub depth: f64,
    pub varyings: [f64; 4],
}

/// Checks that no channel of the rasteriser's picture is more than `tolerance` from the reference's.
pub fn assert_matches(picture: &Picture, tolerance: f64) {
    let drawn: Vec<Color> = picture.draw().into_iter().map(|pixel| pixel.map(f64::from)).collect();
    assert_colors_match(picture, &drawn, tolerance);
}

/// Checks that no channel of `drawn` is more than `tolerance` from the reference's, and that the reference has an
/// answer for most pixels. The picture's background must be opaque.
pub fn assert_colors_match(picture: &Picture, drawn: &[Color], tolerance: f64) {
    let mut answers = 0;
    for (centre, drawn) in pixel_centres(picture).zip(drawn) {
        let Some(expected) = pixel_color(picture, centre) else { continue };
        answers += 1;
        let is_close = (0..4).all(|channel| (drawn[channel] - expected[channel]).abs() <= tolerance);
        assert!(is_close, "pixel {:?} is {drawn:?}, not {expected:?}", centre.map(|value| value / SUBPIXELS));
    }
    assert!(answers * 2 > picture.pixel_count());
}

/// The centre of each pixel, row by row.
pub fn pixel_centres(picture: &Picture) -> impl Iterator<Item = Point> {
    let width = i64::from(picture.viewport.width);
    let centre = |pixel: i64| pixel * SUBPIXELS + SUBPIXELS / 2;
    (0..picture.pixel_count() as i64).map(move |index| [centre(index % width), centre(index / width)])
}

/// What the AOVs describe at a pixel's centre: `Some(None)` if it is the background.
pub fn surface_at(picture: &Picture, centre: Point, blend_cutoff: u8) -> Option<Option<Surface>> {
    let mut surface: Option<Surface> = None;
    let mut depth_buffer = f64::NEG_INFINITY;
    for primitive in picture.primitives.iter().filter(|primitive| covers(primitive, centre)) {
        let state = primitive.state;
        let depth = depth_at(primitive, centre);
        if state.depth_test && !is_nearer(depth, depth_buffer)? {
            continue;
        }
        let [.., alpha] = shade(picture, primitive, centre)?;
        let counts = match state.alpha_mode {
            AlphaMode::Opaque => true,
            AlphaMode::Mask(cutoff) => passes_alpha_test(alpha, cutoff)?,
            AlphaMode::Blend => {
                let nearest = surface.map_or(f64::NEG_INFINITY, |surface| surface.depth);
                passes_alpha_test(alpha, blend_cutoff)? && (!state.depth_test || is_nearer(depth, nearest)?)
            }
        };
        if counts {
            surface = Some(Surface { id: primitive.id, depth, varyings: varyings_at(primitive, centre) });
            if state.depth_test && state.alpha_mode != AlphaMode::Blend {
                depth_buffer = depth;
            }
        }
    }
    Some(surface)
}

fn pixel_color(picture: &Picture, centre: Point) -> Option<Color> {
    let offsets: &[Point] = if picture.viewport.multisample { &MSAA_OFFSETS } else { &[[0, 0]] };
    let mut mean = [0.0; 4];
    for [offset_x, offset_y] in offsets {
        let color = sample_color(picture, centre, [centre[0] + offset_x, centre[1] + offset_y])?;
        for channel in 0..4 {
            mean[channel] += color[channel] / offsets.len() as f64;
        }
    }
    Some(mean)
}

/// Coverage and depth are found at `sample`, and colour at the pixel's `centre`.
fn sample_color(picture: &Picture, centre: Point, sample: Point) -> Option<Color> {
    let mut color = picture.background.map(f64::from);
    let mut depth_buffer = f64::NEG_INFINITY;
    for primitive in picture.primitives.iter().filter(|primitive| covers(primitive, sample)) {
        let state = primitive.state;
        let depth = depth_at(primitive, sample);
        if state.depth_test && !is_nearer(depth, depth_buffer)? {
            continue;
        }
        let shaded @ [.., alpha] = shade(picture, primitive, centre)?;
        let opacity = match state.alpha_mode {
            AlphaMode::Mask(cutoff) if !passes_alpha_test(alpha, cutoff)? => continue,
            AlphaMode::Opaque | AlphaMode::Mask(_) => 1.0,
            AlphaMode::Blend => alpha / 255.0,
        };
        for channel in 0..3 {
            color[channel] += (shaded[channel] - color[channel]) * opacity;
        }
        if state.depth_test && state.alpha_mode != AlphaMode::Blend {
            depth_buffer = depth;
        }
    }
    Some(color)
}

fn is_nearer(depth: f64, other: f64) -> Option<bool> {
    ((depth - other).abs() >= DEPTH_AMBIGUITY).then_some(depth > other)
}

/// The shader rounds alpha to the nearest byte before it is tested.
fn passes_alpha_test(alpha: f64, cutoff: u8) -> Option<bool> {
    let margin = alpha + 0.5 - f64::from(cutoff);
    (margin.abs() >= 0.1).then_some(margin > 0.0)
}

fn shade(picture: &Picture, primitive: &Primitive, centre: Point) -> Option<Color> {
    let first = primitive.vertices[0].varyings;
    let is_flat = primitive.vertices.iter().all(|vertex| vertex.varyings == first);
    if is_flat && picture.texture.is_none() {
        return Some(first.map(f64::from));
    }
    // Beyond an edge, any value from within the triangle will do.
    if !covers(primitive, centre) {
        return None;
    }
    match &picture.texture {
        Some(map) => texture::sample(map, primitive, centre),
        None => Some(varyings_at(primitive, centre)),
    }
}
