//! An environment as a tree of small lights, over which a GGX lobe is integrated without random samples.
//!
//! As in Barnes and Hut's "A hierarchical O(N log N) force-calculation algorithm" (1986), cells are opened only near the
//! lobe's axis, where it changes quickly. Every cell's light is counted exactly once, and from where it is brightest,
//! so a small sun makes no fireflies.

use std::f32::consts::PI;

use fearless_simd::{f32x16, prelude::*};
use fearless_simd_macros::simd;
use glam::Vec3;
use rastrum_pool::ThreadPool;
use rastrum_raster::simd::{LANES, Lanes, set_bits};
use rastrum_scene::HdrImage;

use crate::environment::equirectangular::{Parallel, heading, resample};
use crate::math::vector::{Vec3x16, one_minus, saturate};

/// A cell's children are a square of this side, and fill one vector.
const BRANCH_SIDE: usize = 4;
/// The rows of cells in each tier, from the coarsest. There are twice as many columns.
const TIER_HEIGHTS: [usize; 3] = [16, 64, 256];
/// A cell is opened within this many of its own heights from the lobe's axis.
const OPENING_DISTANCE: f32 = 3.0;
/// A cell is never opened if its height in radians is below this fraction of the lobe's alpha.
const FINE_ENOUGH: f32 = 0.4;

/// A patch of the sphere, as one directional light.
#[derive(Clone, Copy)]
pub(super) struct Cell {
    /// The unit direction of the centroid of its light.
    pub direction: Vec3,
    /// Its radiance, integrated over its solid angle.
    pub light: Vec3,
    pub solid_angle: f32,
}

impl Cell {
    /// The one light that stands for all of `cells`.
    pub fn merged(cells: impl IntoIterator<Item = Self>) -> Self {
        /// A trace of radiance everywhere, so that a black patch has its middle as its centroid.
        const TRACE: f32 = 1e-9;

        let mut sum = Self { direction: Vec3::ZERO, light: Vec3::ZERO, solid_angle: 0.0 };
        for cell in cells {
            sum.direction += cell.direction * (cell.light.element_sum() + TRACE * cell.solid_angle);
            sum.light += cell.light;
            sum.solid_angle += cell.solid_angle;
        }
        Self { direction: sum.direction.normalize_or_zero(), ..sum }
    }

    /// The mean radiance of the three channels.
    pub fn brightness(&self) -> f32 {
        self.light.element_sum() / (3.0 * self.solid_angle)
    }
}

/// The children of one cell, a lane each.
#[derive(Clone, Copy, Default)]
struct Branch {
    direction: [Lanes<f32>; 3],
    light: [Lanes<f32>; 3],
    solid_angle: Lanes<f32>,
}

impl Branch {
    fn from_fn(mut child: impl FnMut(usize) -> Cell) -> Self {
        let mut branch = Self::default();
        for lane in 0..LANES {
            let cell = child(lane);
            for axis in 0..3 {
                branch.direction[axis][lane] = cell.direction[axis];
                branch.light[axis][lane] = cell.light[axis];
            }
            branch.solid_angle[lane] = cell.solid_angle;
        }
        branch
    }

    fn cell(&self, lane: usize) -> Cell {
        let vector = |[x, y, z]: &[Lanes<f32>; 3]| Vec3::new(x[lane], y[lane], z[lane]);
        Cell { direction: vector(&self.direction), light: vector(&self.light), solid_angle: self.solid_angle[lane] }
    }

    fn cells(&self) -> impl Iterator<Item = Cell> + Clone {
        (0..LANES).map(|lane| self.cell(lane))
    }
}

/// Three tiers of cells. The children of lane `lane` of branch `index` are branch `16 index + lane` of the next tier.
pub(super) struct CellTree {
    tiers: [Vec<Branch>; 3],
}

impl CellTree {
    pub fn new(image: &HdrImage, pool: &ThreadPool) -> Self {
        let leaves = leaves(image, pool);
        let middle = parents(&leaves);
        Self { tiers: [parents(&middle), middle, leaves] }
    }

    /// Cells of about three degrees, which cover the sphere.
    pub fn cells(&self) -> impl Iterator<Item = Cell> + Clone {
        self.tiers[1].iter().flat_map(Branch::cells)
    }

    /// The mean radiance under `lobe` about a unit `axis`.
    #[simd]
    pub fn integrate<S: Simd>(&self, simd: S, lobe: &Lobe, axis: Vec3) -> Vec3 {
        let [roots, middle, leaves] = &self.tiers;
        let mut integral = Integral::new(simd, lobe, axis);
        for (root_index, root) in roots.iter().enumerate() {
            for lane in set_bits(integral.add(root, 0)) {
                let middle_index = root_index * LANES + lane;
                for lane in set_bits(integral.add(&middle[middle_index], 1)) {
                    integral.add(&leaves[middle_index * LANES + lane], 2);
                }
            }
        }
        integral.mean()
    }
}

/// The finest tier, in the tree's order.
fn leaves(image: &HdrImage, pool: &ThreadPool) -> Vec<Branch> {
    let height = TIER_HEIGHTS[2];
    let width = 2 * height;
    let image = resample(image, width, height, pool);
    let headings: Vec<_> = (0..width).map(|column| heading(column, width)).collect();
    let parallels: Vec<_> = (0..height).map(|row| Parallel::new(row, height)).collect();

    let leaf = |index: usize| {
        let [column, row] = leaf_position(index);
        let solid_angle = parallels[row].solid_angle / width as f32;
        let light = Vec3::from(image.pixels[row * width + column]) * solid_angle;
        Cell { direction: parallels[row].direction(headings[column]), light, solid_angle }
    };
    (0..width * height / LANES).map(|branch| Branch::from_fn(|lane| leaf(branch * LANES + lane))).collect()
}

/// The column and the row of a leaf. Its index is that of a root branch, followed by a lane for each tier.
fn leaf_position(index: usize) -> [usize; 2] {
    let roots_in_row = 2 * TIER_HEIGHTS[0] / BRANCH_SIDE;
    let root = index / (LANES * LANES * LANES);
    let mut column = root % roots_in_row;
    let mut row = root / roots_in_row;
    for place in [LANES * LANES, LANES, 1] {
        let lane = index / place % LANES;
        column = column * BRANCH_SIDE + lane % BRANCH_SIDE;
        row = row * BRANCH_SIDE + lane / BRANCH_SIDE;
    }
    [column, row]
}

/// The tier above `branches`.
fn parents(branches: &[Branch]) -> Vec<Branch> {
    branches.chunks(LANES).map(|siblings| Branch::from_fn(|lane| Cell::merged(siblings[lane].cells()))).collect()
}

/// Karis's filter: GGX's distribution times the cosine, for a viewer who looks along the normal.
pub(super) struct Lobe {
    alpha_squared: f32,
    /// For each tier, the cosine from the axis above which a cell is opened.
    opening_cosines: [f32; 3],
}

impl Lobe {
    /// The lobe of a perceptual `roughness` above 0.
    pub fn new(roughness: f32) -> Self {
        let alpha = roughness * roughness;
        let opening_cosine = |tier_height: usize| {
            let cell_height = PI / tier_height as f32;
            let can_open = tier_height < TIER_HEIGHTS[2] && cell_height > FINE_ENOUGH * alpha;
            if can_open { libm::cosf(OPENING_DISTANCE * cell_height) } else { f32::INFINITY }
        };
        Self { alpha_squared: alpha * alpha, opening_cosines: TIER_HEIGHTS.map(opening_cosine) }
    }
}

/// The sums, lane by lane, of cells' light and solid angle, each weighted by a lobe.
struct Integral<'a, S: Simd> {
    lobe: &'a Lobe,
    axis: Vec3x16<S>,
    light: Vec3x16<S>,
    solid_angle: f32x16<S>,
}

impl<'a, S: Simd> Integral<'a, S> {
    #[inline(always)]
    fn new(simd: S, lobe: &'a Lobe, axis: Vec3) -> Self {
        let zero = f32x16::splat(simd, 0.0);
        Self { lobe, axis: Vec3x16::splat(simd, axis), light: Vec3x16::grey(zero), solid_angle: zero }
    }

    /// Adds the cells of a branch of this `tier`, except those that must be opened, whose lanes it returns as bits.
    #[inline(always)]
    fn add(&mut self, branch: &Branch, tier: usize) -> u64 {
        let simd = self.axis.simd();
        let alpha_squared = self.lobe.alpha_squared;
        let cosine = load(simd, &branch.direction).dot(self.axis);
        // The half vector's squared sine is (1 - cosine) / 2. The distribution's constant factor cancels in the mean.
        let spread = one_minus(cosine) * (0.5 - 0.5 * alpha_squared) + alpha_squared;
        let must_open = cosine.simd_gt(self.lobe.opening_cosines[tier]);
        let weight = must_open.select(f32x16::splat(simd, 0.0), saturate(cosine) / (spread * spread));

        self.light = self.light + load(simd, &branch.light) * weight;
        self.solid_angle += branch.solid_angle.load(simd) * weight;
        must_open.to_bitmask()
    }

    #[inline(always)]
    fn mean(&self) -> Vec3 {
        Vec3::new(total(self.light.x), total(self.light.y), total(self.light.z)) / total(self.solid_angle)
    }
}

#[inline(always)]
fn load<S: Simd>(simd: S, [x, y, z]: &[Lanes<f32>; 3]) -> Vec3x16<S> {
    Vec3x16 { x: x.load(simd), y: y.load(simd), z: z.load(simd) }
}

/// The sum of the lanes in their order, which is the same with every instruction set.
#[inline(always)]
fn total<S: Simd>(values: f32x16<S>) -> f32 {
    values.to_array().iter().sum()
}
