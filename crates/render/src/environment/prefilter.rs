//! From an equirectangular picture to what shaders look up. Each texel is worked out by itself, so the result does
//! not depend on the threads.

use glam::{Vec2, Vec3};
use rastrum_pool::ThreadPool;
use rastrum_raster::dispatch;
use rastrum_raster::simd::{InstructionSet, Simd};
use rastrum_scene::HdrImage;

use crate::environment::cells::{Cell, CellTree, Lobe};
use crate::environment::equirectangular::{resample, sample};
use crate::environment::irradiance::Irradiance;
use crate::environment::radiance::{LEVEL_COUNT, Layout, Place, Radiance, roughness_of};
use crate::environment::{octahedral, rgb9e5};

/// The least radiance that a texel of 1 may stand for. It keeps a black map from dividing by zero.
const MIN_SCALE: f32 = 1e-12;

/// An environment's diffuse and specular light.
pub(super) struct Prefiltered {
    pub irradiance: Irradiance,
    pub radiance: Radiance,
}

pub(super) fn prefilter(image: &HdrImage, layout: Layout, pool: &ThreadPool) -> Prefiltered {
    let tree = CellTree::new(image, pool);
    let scale = Cell::merged(tree.cells()).brightness().max(MIN_SCALE);
    let mut radiance = Radiance { layout, texels: vec![0; layout.width * layout.height].into(), scale };

    // Detail that is finer than the mirror's texels would alias.
    let side = layout.place(0).side;
    let reduced = resample(image, (2 * side).min(image.width as usize), side.min(image.height as usize), pool);
    fill_level(&mut radiance, 0, pool, &|direction| sample(&reduced, direction));

    let set = InstructionSet::new(Simd::Auto).expect("every processor has its architecture's baseline");
    for level in 1..LEVEL_COUNT {
        let lobe = Lobe::new(roughness_of(level));
        fill_level(&mut radiance, level, pool, &|axis| dispatch!(set, simd => tree.integrate(simd, &lobe, axis)));
    }
    Prefiltered { irradiance: Irradiance::new(&tree), radiance }
}

/// Sets each texel of a level to the `light` for its unit direction.
fn fill_level(radiance: &mut Radiance, level: usize, pool: &ThreadPool, light: &(dyn Fn(Vec3) -> Vec3 + Sync)) {
    let Place { left, top, side } = radiance.layout.place(level);
    let scale = radiance.scale;
    // Exactly opposite for texels that mirror each other, so that twins across a fold are equal.
    let coordinate = |index: usize| (2.0 * index as f32 - side as f32) / side as f32;

    let rows = radiance.texels.to_mut().chunks_mut(radiance.layout.width).skip(top).take(side + 1);
    pool.for_each(rows.enumerate(), |_, (row, texels)| {
        for (column, texel) in texels[left..=left + side].iter_mut().enumerate() {
            let direction = octahedral::direction_at(Vec2::new(coordinate(column), coordinate(row)));
            // Adding zero makes -0 positive.
            *texel = rgb9e5::encode(light(direction + 0.0) / scale);
        }
    });
}
