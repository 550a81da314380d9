//! The contact shadow's opacity over the floor, from the model's height above it.
//!
//! What is higher hides the sky from more of the floor, and less of it from each point. So the shadow is a few layers:
//! each takes in more of the model than the last, and is blurred more widely. Lengths are in *footprints*: half of the
//! longer side of the model's plan.

use rastrum_pool::ThreadPool;

/// Texels along a side of the floor.
pub(super) const SIDE: usize = 256;
/// How far the floor reaches beyond the model's plan. The widest blur ends within it.
pub(super) const MARGIN: f32 = 0.6;
/// An opacity of 1. It leaves room in 32 bits for a blur's sums and their weights.
pub(super) const OPAQUE: i32 = 1 << 14;

/// Three box filters in a row are close to a Gaussian.
const BOX_FILTERS: usize = 3;

struct Layer {
    /// The height at which the model has faded out of the layer.
    height: f32,
    /// How many texels each box filter reaches to either side.
    radius: usize,
    /// Under the middle of a wide base that touches the floor.
    opacity: f32,
}

const LAYERS: [Layer; 3] = [
    Layer { height: 0.08, radius: 1, opacity: 0.6 },
    Layer { height: 0.4, radius: 5, opacity: 0.5 },
    Layer { height: 2.0, radius: 15, opacity: 0.45 },
];

/// The shadow, and the memory to make it with.
#[derive(Default)]
pub(super) struct ContactShadow {
    layers: [LayerImage; LAYERS.len()],
    opacities: Vec<i32>,
}

#[derive(Default)]
struct LayerImage {
    /// How much of each texel the model covers, up to [`OPAQUE`].
    coverage: Vec<i32>,
    scratch: Vec<i32>,
}

impl ContactShadow {
    /// Makes the shadow from each texel's depth, which is minus the model's height above it.
    pub fn update(&mut self, depths: &[f32], pool: &ThreadPool) {
        pool.for_each(self.layers.iter_mut().zip(&LAYERS), |_, (image, layer)| image.draw(layer, depths));
        self.opacities.clear();
        self.opacities.resize(SIDE * SIDE, 0);
        for (image, layer) in self.layers.iter().zip(&LAYERS) {
            let layer_opacity = (layer.opacity * OPAQUE as f32) as i32;
            for (opacity, coverage) in self.opacities.iter_mut().zip(&image.coverage) {
                *opacity += (OPAQUE - *opacity) * (coverage * layer_opacity / OPAQUE) / OPAQUE;
            }
        }
    }

    /// For each texel, row by row, from 0 to [`OPAQUE`].
    pub fn opacities(&self) -> &[i32] {
        &self.opacities
    }
}

impl LayerImage {
    fn draw(&mut self, layer: &Layer, depths: &[f32]) {
        let coverage = |depth: &f32| {
            let nearness = (1.0 + depth / layer.height).clamp(0.0, 1.0);
            (nearness * nearness * OPAQUE as f32) as i32
        };
        self.coverage.clear();
        self.coverage.extend(depths.iter().map(coverage));
        self.scratch.resize(SIDE * SIDE, 0);
        for _axis in 0..2 {
            for _ in 0..BOX_FILTERS {
                box_filter_columns(&self.coverage, layer.radius, &mut self.scratch);
                std::mem::swap(&mut self.coverage, &mut self.scratch);
            }
            transpose(&self.coverage, &mut self.scratch);
            std::mem::swap(&mut self.coverage, &mut self.scratch);
        }
    }
}

/// Sets each texel of `filtered` to the mean of those of `source` within `radius` rows, by a running sum. Integers
/// leave no residue in it, so the floor is exactly clear beyond the shadow.
fn box_filter_columns(source: &[i32], radius: usize, filtered: &mut [i32]) {
    const WEIGHT_BITS: u32 = 16;
    let weight = (1 << WEIGHT_BITS) / (2 * radius as i32 + 1);
    let source = source.as_chunks::<SIDE>().0;
    let filtered = filtered.as_chunks_mut::<SIDE>().0;
    let row = |y: Option<usize>| y.and_then(|y| source.get(y)).unwrap_or(&[0; SIDE]);

    let mut sums = [0; SIDE];
    for y in 0..SIDE + radius {
        let entering = row(Some(y));
        let leaving = row(y.checked_sub(2 * radius + 1));
        for ((sum, entering), leaving) in sums.iter_mut().zip(entering).zip(leaving) {
            *sum += entering - leaving;
        }
        if let Some(middle) = y.checked_sub(radius) {
            filtered[middle] = sums.map(|sum| (sum * weight) >> WEIGHT_BITS);
        }
    }
}

fn transpose(source: &[i32], transposed: &mut [i32]) {
    /// So many rows are read together, to fill a cache line at a time.
    const BAND: usize = 16;
    for (band, rows) in source.as_chunks::<SIDE>().0.as_chunks::<BAND>().0.iter().enumerate() {
        for (x, column) in transposed.as_chunks_mut::<SIDE>().0.iter_mut().enumerate() {
            column.as_chunks_mut().0[band] = rows.each_ref().map(|row| row[x]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The first column that the model's plan may cover: 128 x 0.6 / 1.6.
    const PLAN_START: usize = 48;

    /// The opacities along the middle row, under a square slab that fills the plan at `height`.
    fn under_slab(height: f32) -> Vec<f32> {
        let plan = PLAN_START..SIDE - PLAN_START;
        let is_covered = |texel: usize| plan.contains(&(texel % SIDE)) && plan.contains(&(texel / SIDE));
        let depth = |texel| if is_covered(texel) { -height } else { f32::NEG_INFINITY };
        let depths: Vec<f32> = (0..SIDE * SIDE).map(depth).collect();
        let mut shadow = ContactShadow::default();
        shadow.update(&depths, &ThreadPool::new(1));
        shadow.opacities()[SIDE * SIDE / 2..][..SIDE].iter().map(|&opacity| opacity as f32 / OPAQUE as f32).collect()
    }

    #[test]
    fn a_base_on_the_floor_has_every_layer_beneath_it_and_half_of_each_at_its_edge() {
        let row = under_slab(0.0);
        assert!((row[SIDE / 2] - (1.0 - 0.4 * 0.5 * 0.55)).abs() < 0.005);
        let at_edge = (row[PLAN_START - 1] + row[PLAN_START]) / 2.0;
        assert!((at_edge - (1.0 - 0.7 * 0.75 * 0.775)).abs() < 0.01);
        assert!(row[..SIDE / 2].is_sorted());
        assert_eq!([row[0], row[1], row[SIDE - 2], row[SIDE - 1]], [0.0; 4]);
    }

    #[test]
    fn what_is_high_casts_only_the_widest_layer() {
        let row = under_slab(1.0);
        assert!((row[SIDE / 2] - 0.45 * 0.5 * 0.5).abs() < 0.005);
        assert!(row[PLAN_START - 20] > 0.0);
        assert!(under_slab(2.0).iter().all(|&opacity| opacity == 0.0));
    }
}
