//! The beam of a lamp that casts shadows: its map of depths, and how much of its light reaches a point.
//!
//! The map holds the nearest depth of all faces, whichever way they face, so that a lone sheet casts a shadow too. A
//! point is lifted off its surface by about a texel before it is looked up, which keeps that surface from shading
//! itself and moves a shadow's edge no further than that.

use fearless_simd::{f32x16, i32x16, mask32x16, prelude::*};
use fearless_simd_macros::simd;
use glam::{Affine3A, DAffine3};
use rastrum_raster::bin::{Topology, VaryingRow};
use rastrum_raster::cover::DEPTH_TAG;
use rastrum_raster::simd::{Grid, prefetch_at};
use rastrum_raster::{DrawState, Viewport};
use rastrum_scene::{AlphaMode, Asset, Cookie, Image, Spot};

use crate::census::{Census, Holder};
use crate::cluster::Cluster;
use crate::draw::{Draw, list_draws};
use crate::frame::{Canvas, Frame};
use crate::geometry::{Geometry, VertexShader};
use crate::stage::Meshes;
use crate::vector::{Vec3x16, saturate};

/// A square map cannot span a half space, so wider beams are cut to this, in radians.
const WIDEST: f64 = 2.9;
/// The share of its depth by which a point must lie behind the map's; well above what the tag's bits take.
const DEPTH_MARGIN: f32 = 1.0 / 4096.0;

#[derive(Default)]
pub(crate) struct Beam {
    /// From view space to the map's texels before division.
    to_map: Affine3A,
    side: u32,
    /// How far a point is lifted, as a share of its distance.
    lift: f32,
    is_soft: bool,
    /// None for a light that fills its square evenly.
    pattern: Option<Cookie>,
    /// The square of the distance from the middle, as a share of half the side, at which a cone starts to fade.
    hotspot: f32,
    depths: Vec<i32>,
}

/// What a beam is made from.
pub(crate) struct Aim {
    /// From the lamp's space to view space.
    pub to_view: DAffine3,
    pub opening: f64,
    pub spot: Option<Spot>,
    /// The cell of the dungeon in which the lamp started.
    pub cell: Option<u32>,
}

/// Working memory for drawing maps.
#[derive(Default)]
pub(crate) struct Caster {
    census: Census,
    draws: Vec<Draw>,
}

impl Caster {
    /// Sets `beam` up, with a map of `side` texels a side.
    pub fn cast(
        &mut self,
        frame: &Frame,
        canvas: &mut Canvas,
        meshes: Meshes,
        aim: &Aim,
        (side, is_soft): (u32, bool),
        beam: &mut Beam,
    ) {
        let slope_of = |opening: f64| (if opening > 1e-4 { opening.min(WIDEST) } else { 1e-4 } / 2.0).tan();
        let slope = slope_of(aim.opening);
        let view = frame.view.of_lamp(&aim.to_view, slope, side, aim.cell);
        beam.to_map =
            (DAffine3::from_mat3(view.to_screen) * view.from_scene * frame.view.from_scene.inverse()).as_affine3a();
        beam.lift = (2.0 * slope / f64::from(side)) as f32 * if is_soft { 2.5 } else { 1.0 };
        (beam.side, beam.is_soft, beam.pattern) = (side, is_soft, aim.spot.map(|spot| spot.cookie));
        beam.hotspot = aim.spot.map_or(0.0, |spot| (slope_of(spot.inner_angle) / slope).powi(2).min(0.97) as f32);

        self.census.take(frame.stage, frame.pose, &view);
        list_draws(frame.stage, meshes, &view, self.census.placed.iter(), &mut self.draws);
        let casts = |draw: &Draw| {
            draw.shape == Topology::Triangle && frame.stage.material(draw.material).alpha_mode != AlphaMode::Blend
        };
        self.draws.retain(casts);
        let viewport = Viewport { width: side, height: side, multisample: false };
        let geometry =
            Geometry { meshes, draws: &self.draws, frustum: view.frustum(), shader: &DepthOnly(&self.draws) };
        canvas.binner.bin(canvas.rasterizer, viewport, &geometry);
        beam.depths.resize((side * side) as usize, 0);
        canvas.rasterizer.draw_depth(viewport, canvas.binner.bins(), &mut beam.depths);
    }
}

struct DepthOnly<'a>(&'a [Draw]);

impl VertexShader for DepthOnly<'_> {
    fn state(&self, draw: usize) -> DrawState {
        // Light that reaches the back of a wall comes from outside the dungeon, or has met the front of another.
        let cull_back = matches!(self.0[draw].holder, Holder::Cell(_));
        DrawState { cull_back, ..DrawState::SOLID }
    }

    fn id(&self, draw: usize) -> u32 {
        self.0[draw].union.into()
    }

    fn varyings<S: Simd>(&self, _: S, _: usize, _: &Cluster, _: &mut [VaryingRow]) {}
}

impl Beam {
    /// The share of the lamp's light, from 0 to 1, that reaches points of a surface in `union`; none if none does.
    #[inline(never)]
    #[simd]
    pub fn reach<S: Simd>(
        &self,
        _simd: S,
        [position, normal]: [Vec3x16<S>; 2],
        union: u8,
        images: &[Asset<Image>],
    ) -> Option<f32x16<S>> {
        Some(self.read(&self.probe(self.on_map([position, normal]), images)?, union))
    }

    /// Where points of a surface, once lifted, lie on the map before division.
    #[inline(always)]
    pub fn on_map<S: Simd>(&self, [position, normal]: [Vec3x16<S>; 2]) -> Vec3x16<S> {
        let on_surface = position.transformed(&self.to_map);
        on_surface + normal.rotated(&self.to_map.matrix3) * (on_surface.0[2] * self.lift)
    }

    /// Which triangles, whose corners are [on the map](Self::on_map), lie wholly beyond one side of the beam.
    #[inline(always)]
    pub fn misses<S: Simd>(&self, [a, b, c]: [Vec3x16<S>; 3]) -> mask32x16<S> {
        let ([a, b, c], side) = ([a.0, b.0, c.0], self.side as f32);
        let mut misses = mask32x16::splat(a[0].simd, false);
        for axis in 0..2 {
            misses |= a[axis].simd_lt(0.0) & b[axis].simd_lt(0.0) & c[axis].simd_lt(0.0);
            misses |= a[axis].simd_gt(a[2] * side) & b[axis].simd_gt(b[2] * side) & c[axis].simd_gt(c[2] * side);
        }
        misses
    }

    /// The first half of [`reach`](Self::reach), for points that are already on the map.
    #[inline(always)]
    pub fn probe<S: Simd>(&self, Vec3x16([x, y, w]): Vec3x16<S>, images: &[Asset<Image>]) -> Option<Probe<S>> {
        let (side, zero) = (self.side as f32, f32x16::splat(w.simd, 0.0));
        let is_inside = x.simd_gt(0.0) & y.simd_gt(0.0) & x.simd_lt(w * side) & y.simd_lt(w * side);
        if !is_inside.any_true() {
            return None;
        }
        let depth = f32x16::splat(w.simd, 1.0) / w;
        let (x, y) = (within(x * depth, side), within(y * depth, side));
        let strength = is_inside.select(self.pattern(x * (2.0 / side) - 1.0, y * (2.0 / side) - 1.0, images), zero);
        Some(Probe { x, y, depth, strength })
    }

    /// Has the part of the map under `probe` brought into the cache.
    #[inline(always)]
    pub fn fetch<S: Simd>(&self, &Probe { x, y, .. }: &Probe<S>) {
        let (column, row): (i32x16<S>, i32x16<S>) = (x.to_int(), y.to_int());
        let first = self.depths.as_ptr().wrapping_add(column[0] as usize + row[0] as usize * self.side as usize);
        for row in -1..3 {
            prefetch_at(x.simd, first.wrapping_offset(row * self.side as isize));
        }
    }

    /// The second half.
    #[inline(always)]
    pub fn read<S: Simd>(&self, &Probe { x, y, depth, strength }: &Probe<S>, union: u8) -> f32x16<S> {
        let (grid, side) = (Grid { cells: &self.depths, stride: self.side }, self.side as f32);
        let map = Map { grid, limit: (depth * (1.0 + DEPTH_MARGIN)).bitcast(), union };
        if !self.is_soft {
            return map.is_lit(map.grid.at(x.min(side - 1.0).to_int(), y.min(side - 1.0).to_int())) * strength;
        }
        // Four blended squares, a texel and a half apart.
        let mut lit = f32x16::splat(x.simd, 0.0);
        for [right, down] in [[-1.25, -1.25], [0.25, -1.25], [-1.25, 0.25], [0.25, 0.25]] {
            lit += map.blended(within(x + right, side - 1.01), within(y + down, side - 1.01));
        }
        lit * 0.25 * strength
    }

    /// The beam's strength at places from -1 to 1 across it and down it.
    #[inline(always)]
    fn pattern<S: Simd>(&self, x: f32x16<S>, y: f32x16<S>, images: &[Asset<Image>]) -> f32x16<S> {
        match self.pattern {
            None => f32x16::splat(x.simd, 1.0),
            Some(Cookie::Cone) => {
                let share = saturate((-(x * x + y * y) + 1.0) * (1.0 / (1.0 - self.hotspot)));
                share * share * (share * -2.0 + 3.0)
            }
            Some(Cookie::Round) => arch(x) * arch(y),
            Some(Cookie::Fourfold) => arch(x.abs() * 2.0 - 1.0) * arch(y.abs() * 2.0 - 1.0),
            Some(Cookie::Image(image)) => {
                let (pixels, [width, height]) =
                    (images[image].pixels(), [images[image].width(), images[image].height()].map(|side| side as f32));
                let (column, row): (i32x16<S>, i32x16<S>) = (
                    within((x + 1.0) * (width / 2.0), width - 1.0).to_int(),
                    within((y + 1.0) * (height / 2.0), height - 1.0).to_int(),
                );
                let places = (row * width as i32 + column).to_array();
                f32x16::from_fn(x.simd, |lane| {
                    pixels[places[lane] as usize][..3].iter().map(|&channel| f32::from(channel)).sum()
                }) * (1.0 / 765.0)
            }
        }
    }
}

/// Sixteen points in a beam, whose shadow is not known yet.
#[derive(Clone, Copy)]
pub(crate) struct Probe<S: Simd> {
    /// In texels.
    x: f32x16<S>,
    y: f32x16<S>,
    depth: f32x16<S>,
    pub strength: f32x16<S>,
}

/// A beam's depths, as sixteen points see them.
struct Map<'a, S: Simd> {
    grid: Grid<'a>,
    /// The bits of the depth above which something is in the way.
    limit: i32x16<S>,
    union: u8,
}

impl<S: Simd> Map<'_, S> {
    /// 1 or 0.
    #[inline(always)]
    fn is_lit(&self, stored: i32x16<S>) -> f32x16<S> {
        let own = if self.union == 0 { -1 } else { i32::from(self.union) };
        let is_lit = stored.simd_le(self.limit) | (stored & DEPTH_TAG).simd_eq(own);
        is_lit.select(f32x16::splat(stored.simd, 1.0), f32x16::splat(stored.simd, 0.0))
    }

    /// For places measured from the first texel's centre.
    #[inline(always)]
    fn blended(&self, x: f32x16<S>, y: f32x16<S>) -> f32x16<S> {
        let [a, b, c, d] = self.grid.squares(x.to_int(), y.to_int());
        let (a, b, c, d) = (self.is_lit(a), self.is_lit(b), self.is_lit(c), self.is_lit(d));
        let (top, bottom) = (a + (b - a) * (x - x.floor()), c + (d - c) * (x - x.floor()));
        top + (bottom - top) * (y - y.floor())
    }
}

/// `value` within 0 and `most`, NaN becoming 0.
#[inline(always)]
fn within<S: Simd>(value: f32x16<S>, most: f32) -> f32x16<S> {
    value.simd_gt(0.0).select(value, f32x16::splat(value.simd, 0.0)).min(most)
}

/// The cosine of `x` quarter turns, for `x` from -1 to 1, within 0.0002.
#[inline(always)]
fn arch<S: Simd>(x: f32x16<S>) -> f32x16<S> {
    let square = x * x;
    (-square + 1.0) * ((square * 0.018_9 - 0.233_5) * square + 1.0)
}
