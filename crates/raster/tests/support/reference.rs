//! The rasteriser as the mathematics has it: one sample at a time, in exact integers and `f64`.

use rastrum_raster::AlphaMode;
use rastrum_raster::texture::{Filter, Wrap};

use super::{Picture, Primitive, Sampler, Vertex};

type Point = [i64; 2];
type Color = [f64; 4];

/// The picture, over an opaque background. A pixel is `None` where rounding could change what is seen there.
pub fn draw(picture: &Picture) -> Vec<Option<Color>> {
    let (width, height) = (i64::from(picture.viewport.width), i64::from(picture.viewport.height));
    (0..width * height).map(|at| pixel(picture, [at % width * 256 + 128, at / width * 256 + 128])).collect()
}

fn pixel(picture: &Picture, centre: Point) -> Option<Color> {
    let offsets: &[Point] = match picture.viewport.multisample {
        true => &[[-32, -96], [96, -32], [-96, 32], [32, 96]],
        false => &[[0, 0]],
    };
    let mut mean = [0.0; 4];
    for offset in offsets {
        let color = sample(picture, centre, [centre[0] + offset[0], centre[1] + offset[1]])?;
        mean = std::array::from_fn(|channel| mean[channel] + color[channel] / offsets.len() as f64);
    }
    Some(mean)
}

fn sample(picture: &Picture, centre: Point, at: Point) -> Option<Color> {
    let (mut color, mut nearest) = (picture.background.map(f64::from), f64::NEG_INFINITY);
    for primitive @ Primitive { corners, state } in picture.primitives.iter().filter(|it| covers(it, at)) {
        let depth: f64 =
            weights(corners, at).iter().zip(corners).map(|(weight, it)| weight * f64::from(it.depth)).sum();
        if state.depth_test && (depth - nearest).abs() < 1e-4 {
            return None;
        }
        if state.depth_test && depth < nearest {
            continue;
        }
        let shaded = shade(primitive, picture.sampler.as_ref(), centre)?;
        let share = match state.alpha_mode {
            AlphaMode::Mask(least) if (shaded[3] + 0.5 - f64::from(least)).abs() < 0.1 => return None,
            AlphaMode::Mask(least) if shaded[3] + 0.5 < f64::from(least) => continue,
            AlphaMode::Blend => shaded[3] / 255.0,
            _ => 1.0,
        };
        (0..3).for_each(|channel| color[channel] += (shaded[channel] - color[channel]) * share);
        if state.depth_test && state.alpha_mode != AlphaMode::Blend {
            nearest = depth;
        }
    }
    Some(color)
}

fn snapped(vertex: &Vertex) -> Point {
    [vertex.x, vertex.y].map(|value| (value * 256.0).round_ties_even() as i64)
}

/// Positive when `a`, `b`, `c` run clockwise on screen.
fn area(a: Point, b: Point, c: Point) -> i64 {
    (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
}

fn covers(Primitive { corners, state }: &Primitive, at: Point) -> bool {
    let [a, b, c] = [0, 1, 2].map(|corner| snapped(&corners[corner]));
    let clockwise = area(a, b, c) > 0;
    if area(a, b, c) == 0 || (state.cull_back && clockwise != state.mirrored) {
        return false;
    }
    let edges = if clockwise { [(a, b), (b, c), (c, a)] } else { [(b, a), (c, b), (a, c)] };
    edges.into_iter().all(|(from, to)| {
        let (is_left, is_top) = (to[1] < from[1], to[1] == from[1] && to[0] > from[0]);
        area(from, to, at) > 0 || (area(from, to, at) == 0 && (is_left || is_top))
    })
}

fn weights(corners: &[Vertex], at: Point) -> [f64; 3] {
    let [a, b, c] = [0, 1, 2].map(|corner| snapped(&corners[corner]));
    [area(b, c, at), area(c, a, at), area(a, b, at)].map(|part| part as f64 / area(a, b, c) as f64)
}

fn values(Primitive { corners, state }: &Primitive, at: Point) -> Color {
    let mut weights = weights(corners, at);
    if state.perspective {
        weights = std::array::from_fn(|corner| weights[corner] * f64::from(corners[corner].depth));
        weights = weights.map(|weight| weight / weights.iter().sum::<f64>());
    }
    std::array::from_fn(|value| {
        corners.iter().zip(weights).map(|(it, weight)| f64::from(it.values[value]) * weight).sum()
    })
}

fn shade(primitive: &Primitive, sampler: Option<&Sampler>, centre: Point) -> Option<Color> {
    let is_flat = primitive.corners.iter().all(|corner| corner.values == primitive.corners[0].values);
    if is_flat && sampler.is_none() {
        return Some(primitive.corners[0].values.map(f64::from));
    }
    // Beyond an edge, any value from within the triangle will do.
    let here = covers(primitive, centre).then(|| values(primitive, centre))?;
    let Some(sampler) = sampler else { return Some(here) };

    // The level of detail comes from the middle of the 4x4 block.
    let size = [sampler.width as f64, (sampler.pixels.len() / sampler.width) as f64];
    let [x, y] = centre.map(|value| value / 1024 * 1024 + 512);
    let step = |[right, down]: [i64; 2]| {
        let (from, to) = (values(primitive, [x - right, y - down]), values(primitive, [x + right, y + down]));
        ((to[0] - from[0]) * size[0]).hypot((to[1] - from[1]) * size[1])
    };
    let detail = step([128, 0]).max(step([0, 128])).log2().max(0.0);
    let [u, v] = [here[0], here[1]];
    match sampler.filter {
        Filter::Nearest => {
            let [x, y] = [u * size[0], v * size[1]];
            let on_a_border = [x, y].iter().any(|value| (value - value.round()).abs() < 0.01);
            (!on_a_border).then(|| texel(sampler, 0, [x.floor(), y.floor()]))
        }
        Filter::Bilinear => {
            ((detail.fract() - 0.5).abs() > 0.01).then(|| bilinear(sampler, detail.round() as u32, u, v))
        }
        Filter::Trilinear => {
            let [sharp, blurred] = [0, 1].map(|next| bilinear(sampler, detail as u32 + next, u, v));
            Some(mix(sharp, blurred, detail.fract()))
        }
    }
}

fn mipmap_size(sampler: &Sampler, level: u32) -> [usize; 2] {
    [sampler.width, sampler.pixels.len() / sampler.width].map(|side| side.checked_shr(level).unwrap_or(0).max(1))
}

fn bilinear(sampler: &Sampler, level: u32, u: f64, v: f64) -> Color {
    let [width, height] = mipmap_size(sampler, level);
    let [x, y] = [u * width as f64 - 0.5, v * height as f64 - 0.5];
    let row = |down: f64| {
        let [left, right] = [0.0, 1.0].map(|across| texel(sampler, level, [x.floor() + across, y.floor() + down]));
        mix(left, right, x - x.floor())
    };
    mix(row(0.0), row(1.0), y - y.floor())
}

/// The mean of the pixels under a texel. Beyond level 0 this holds for sides that are powers of two.
fn texel(sampler: &Sampler, level: u32, at: [f64; 2]) -> Color {
    let (size, full) = (mipmap_size(sampler, level), mipmap_size(sampler, 0));
    let [columns, rows] = [0, 1].map(|axis| {
        let (side, span) = (size[axis] as f64, full[axis] / size[axis]);
        let at = match sampler.wrap[axis] {
            Wrap::Repeat => at[axis].rem_euclid(side),
            Wrap::Clamp => at[axis].clamp(0.0, side - 1.0),
            Wrap::Mirror => at[axis].rem_euclid(2.0 * side).min((-1.0 - at[axis]).rem_euclid(2.0 * side)),
        };
        at as usize * span..(at as usize + 1) * span
    });
    let under: Vec<_> = rows.flat_map(|y| &sampler.pixels[y * sampler.width..][columns.clone()]).collect();
    std::array::from_fn(|channel| under.iter().map(|pixel| f64::from(pixel[channel])).sum::<f64>() / under.len() as f64)
}

fn mix(from: Color, to: Color, share: f64) -> Color {
    std::array::from_fn(|channel| from[channel] + (to[channel] - from[channel]) * share)
}
