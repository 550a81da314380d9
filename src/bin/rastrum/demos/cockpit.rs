//! The flythrough's cockpit: a picture with a hole for the windscreen, which is laid over the scene.
//!
//! Each part is a function that gives its colour at a pixel, or `None` where it is not.

use std::f32::consts::{FRAC_PI_2, PI};

use glam::{UVec2, Vec2};
use libm::sinf;
use rastrum::{Picture, Result};

use super::rend386::Hue;

type Color = [u8; 4];

const WIDTH: u32 = 320;
const HEIGHT: u32 = 240;
/// The line of symmetry, which lies between two columns.
const CENTRE_X: f32 = 159.5;
const TRANSPARENT: Color = [0; 4];

struct Dial {
    centre: Vec2,
    /// Radians counter-clockwise from three o'clock.
    needle: f32,
}

const DIAL_RADIUS: f32 = 16.0;
const DIALS: [Dial; 4] = [
    Dial { centre: Vec2::new(72.0, 218.0), needle: 0.9 },
    Dial { centre: Vec2::new(112.0, 218.0), needle: 2.2 },
    Dial { centre: Vec2::new(207.0, 218.0), needle: 1.3 },
    Dial { centre: Vec2::new(247.0, 218.0), needle: 2.6 },
];

pub fn picture() -> Result<Picture> {
    let front_to_back = [dials, oscilloscope, dashboard, struts, canopy, crosshair];
    let mut picture = Picture::from_fn(WIDTH, HEIGHT, |x, y| {
        front_to_back.iter().find_map(|part| part(UVec2::new(x, y))).unwrap_or(TRANSPARENT)
    })?;
    picture.draw_text("RASTRUM", [139, 232], 1, Hue::Yellow.pixel(14.0));
    Ok(picture)
}

fn dials(pixel: UVec2) -> Option<Color> {
    let dial = DIALS.iter().find(|dial| pixel.as_vec2().distance(dial.centre) < DIAL_RADIUS)?;
    let offset = pixel.as_vec2() - dial.centre;
    let radius = offset.length();
    let needle = Vec2::from_angle(-dial.needle);

    let is_bezel = radius > 14.0;
    let is_needle = radius < 11.0 && offset.dot(needle) > -2.0 && offset.perp_dot(needle).abs() < 0.8;
    let is_tick = radius > 11.0 && (offset.to_angle() + FRAC_PI_2 + 0.1).rem_euclid(PI / 5.0) < 0.2;
    Some(if is_bezel {
        Hue::White.pixel(9.0 - offset.y / 3.0)
    } else if is_needle {
        Hue::Orange.pixel(15.0)
    } else if is_tick {
        Hue::White.pixel(14.0)
    } else {
        Hue::Grey.pixel(0.0)
    })
}

/// A sine wave over a grid, in a frame.
fn oscilloscope(pixel: UVec2) -> Option<Color> {
    const CENTRE: Vec2 = Vec2::new(CENTRE_X, 212.0);
    const HALF_SCREEN: Vec2 = Vec2::new(26.0, 16.0);
    const FRAME: f32 = 2.0;

    let offset = pixel.as_vec2() - CENTRE;
    let beyond_screen = (offset.abs() - HALF_SCREEN).max_element();
    if beyond_screen >= FRAME {
        return None;
    }
    let is_trace = (offset.y - 9.0 * sinf(pixel.x as f32 / 5.0)).abs() < 1.6;
    let is_grid = pixel.x.is_multiple_of(8) || pixel.y % 8 == 4;
    Some(if beyond_screen >= 0.0 {
        Hue::Grey.pixel(3.0)
    } else if is_trace {
        Hue::Green.pixel(15.0)
    } else if is_grid {
        Hue::Green.pixel(4.0)
    } else {
        Hue::Green.pixel(1.0)
    })
}

/// An arched panel with a bright lip, which darkens downwards in dithered steps.
fn dashboard(pixel: UVec2) -> Option<Color> {
    let below_lip = pixel.y as f32 - 186.0 - arch(pixel, 34.0);
    let dither = ((pixel.x + pixel.y) % 2) as f32 * 0.5;
    match below_lip {
        ..0.0 => None,
        ..4.0 => Some(Hue::Grey.pixel(15.0 - below_lip)),
        _ => Some(Hue::Grey.pixel(10.5 - below_lip / 12.0 + dither)),
    }
}

/// A slanting post on each side, lit from within.
fn struts(pixel: UVec2) -> Option<Color> {
    let from_inner_edge = from_centre(pixel) - 118.0 - pixel.y as f32 * 0.17;
    (0.0..9.0).contains(&from_inner_edge).then(|| Hue::Grey.pixel(13.0 - from_inner_edge))
}

/// The rim of the roof.
fn canopy(pixel: UVec2) -> Option<Color> {
    let y = pixel.y as f32;
    (y < 7.0 + arch(pixel, 60.0)).then(|| Hue::Grey.pixel(4.0 + y / 2.0))
}

fn crosshair(pixel: UVec2) -> Option<Color> {
    const CENTRE: UVec2 = UVec2::new(160, 110);
    let is_level_arm = pixel.y == CENTRE.y && (4.0..10.0).contains(&from_centre(pixel));
    let is_upright_arm = pixel.x == CENTRE.x && (4..10).contains(&pixel.y.abs_diff(CENTRE.y));
    (is_level_arm || is_upright_arm).then(|| Hue::Green.pixel(15.0))
}

/// Pixels to the left or right of the line of symmetry.
fn from_centre(pixel: UVec2) -> f32 {
    (pixel.x as f32 - CENTRE_X).abs()
}

/// How far a parabola has dropped in this column, if it drops one pixel in the first `run` from the centre.
fn arch(pixel: UVec2, run: f32) -> f32 {
    let across = from_centre(pixel) / run;
    across * across
}
