//! A steady frame allocates nothing. The allocator is the whole process's, so this test is a program of its own.

use std::alloc::System;

use fearless_simd::{f32x16, prelude::*};
use rastrum_raster::bin::{Bins, IndexPacket, ScreenCluster, Topology};
use rastrum_raster::shade::{Batch, Shader};
use rastrum_raster::simd::{InstructionSet, Lanes};
use rastrum_raster::tile::{Aovs, NO_DRAW};
use rastrum_raster::{DrawState, Rasterizer, Viewport, dispatch};
use stats_alloc::{INSTRUMENTED_SYSTEM, Region, StatsAlloc};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

const VIEWPORT: Viewport = Viewport { width: 400, height: 300, multisample: true };
const PIXELS: usize = 400 * 300;
const ID: u32 = 5;

struct White;

impl Shader for White {
    #[inline(always)]
    fn shade<S: Simd>(&self, _simd: S, _batch: &Batch<'_>, colors: &mut [Lanes<i32>]) {
        colors.fill(Lanes([!0; _]));
    }
}

/// Bins a triangle over the picture's top left half.
#[inline(always)]
fn bin_triangle<S: Simd>(simd: S, indices: &[IndexPacket], bins: &mut Bins) {
    let x = f32x16::from_fn(simd, |vertex| if vertex == 1 { VIEWPORT.width as f32 } else { 0.0 });
    let y = f32x16::from_fn(simd, |vertex| if vertex == 2 { VIEWPORT.height as f32 } else { 0.0 });
    let mut cluster = ScreenCluster::default();
    cluster.set_positions(0, x, y, f32x16::splat(simd, 1.0));
    bins.reset(VIEWPORT);
    bins.begin(simd, ID, DrawState::SOLID);
    bins.add(simd, &cluster, Topology::Triangle, indices);
    bins.finish(simd);
}

#[test]
fn a_second_frame_with_every_aov_allocates_nothing() {
    let instructions = InstructionSet::available().next().unwrap();
    let mut rasterizer = Rasterizer::new(2, instructions);
    let mut indices = Vec::new();
    IndexPacket::append(&mut indices, 0, &[0, 1, 2]);
    let mut bins = [Bins::default()];
    let mut pixels = vec![[0; 4]; PIXELS];
    let mut depths = vec![0.0; PIXELS];
    let mut ids = vec![0; PIXELS];
    let mut normals = vec![[1.0; 3]; PIXELS];
    let mut draw_frame = || {
        dispatch!(instructions, simd => bin_triangle(simd, &indices, &mut bins[0]));
        let aovs = Aovs {
            depths: Some(&mut depths),
            ids: Some(&mut ids),
            normals: Some(&mut normals),
            blend_cutoff: 0,
            ..Aovs::default()
        };
        rasterizer.draw_with_aovs(VIEWPORT, Some([0; 4]), &bins, &White, &mut pixels, aovs);
    };

    draw_frame();
    let region = Region::new(ALLOCATOR);
    for _ in 0..20 {
        draw_frame();
    }
    let change = region.change();
    assert_eq!((change.allocations, change.reallocations), (0, 0));
    assert_eq!([ids[0], ids[PIXELS - 1]], [ID, NO_DRAW]);
    assert_eq!(normals[0], [0.0; 3], "a shader's normals are zero by default");
}
