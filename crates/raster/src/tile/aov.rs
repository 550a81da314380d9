//! Arbitrary output variables (AOVs): each pixel's depth, id and normal, written in the same pass as its colour.
//!
//! They cannot be averaged, so they are sampled at the pixel's centre. Without MSAA the stamps that are shaded say
//! exactly which centres a triangle has. Under MSAA the centre is a fifth sample, with a depth buffer of its own.

use fearless_simd::{f32x16, i32x16, mask32x16, prelude::*};
use fearless_simd_macros::simd;

use crate::bin::bins::Draw;
use crate::cover::depth_test::{self, SampleBuffer};
use crate::cover::planes::{PacketPlanes, depth_plane_of};
use crate::cover::stamps::Stamp;
use crate::screen::{BLOCK, TILE, TILE_BLOCKS, block_pixels};
use crate::shade::barycentrics::BATCH;
use crate::shade::depth_conversion::DepthConversion;
use crate::simd::lanes::{LANES, Lanes};
use crate::simd::memory::{boxed_array, fill};
use crate::state::AlphaMode;
use crate::tile::rows::copy_rows;
use crate::tile::strips::Rows;

/// By default, the id of a pixel whose centre nothing covers.
pub const NO_DRAW: u32 = u32::MAX;

/// The caller's buffers for what each pixel has besides its colour, row by row. Any may be left out.
///
/// All describe the nearest surface at the pixel's centre, and are the same with MSAA as without. An opaque surface or
/// the solid part of a cut-out counts exactly where it does for colour: it replaces whatever was there. Blended
/// surfaces count too, though they write no depth for colour, and of several the nearest one counts. A draw without the
/// depth test counts wherever it is drawn.
#[derive(Default)]
pub struct Aovs<'a> {
    /// The depth that the depth test uses (under perspective, 1/w), after
    /// [`Shader::depth_conversion`](crate::shade::Shader::depth_conversion).
    pub depths: Option<&'a mut [f32]>,
    /// The `id` given to [`Bins::begin`](crate::bin::Bins::begin), or the `object` given to
    /// [`Bins::begin_object`](crate::bin::Bins::begin_object).
    pub ids: Option<&'a mut [u32]>,
    /// The result of [`Shader::normals`](crate::shade::Shader::normals), or zero where there is no surface.
    pub normals: Option<&'a mut [[f32; 3]]>,
    /// A blended surface does not count where its alpha is below this many 255ths. At zero it always counts.
    pub blend_cutoff: u8,
    /// The depth and the id where there is no surface.
    pub no_surface: NoSurface,
}

/// The AOVs of a pixel whose centre nothing covers. By default they are zero and [`NO_DRAW`].
#[derive(Clone, Copy)]
pub struct NoSurface {
    /// Its value in [`Aovs::depths`].
    pub depth: f32,
    /// Its value in [`Aovs::ids`].
    pub id: u32,
}

impl Default for NoSurface {
    fn default() -> Self {
        Self { depth: 0.0, id: NO_DRAW }
    }
}

/// What the tiles need to know of a pass's [`Aovs`].
#[derive(Clone, Copy)]
pub(crate) struct AovRequest {
    pub has_normals: bool,
    pub blend_cutoff: u8,
    pub no_surface: NoSurface,
}

impl Aovs<'_> {
    /// `None` if there is no buffer.
    pub(crate) fn request(&self) -> Option<AovRequest> {
        let has_any = self.depths.is_some() || self.ids.is_some() || self.normals.is_some();
        has_any.then_some(AovRequest {
            has_normals: self.normals.is_some(),
            blend_cutoff: self.blend_cutoff,
            no_surface: self.no_surface,
        })
    }
}

/// The part of the caller's buffers that a strip of tiles has still to write. Depths and ids are seen as bytes.
pub(crate) struct AovRows<'a> {
    pub depths: Option<Rows<'a, [u8; 4]>>,
    pub ids: Option<Rows<'a, [u8; 4]>>,
    pub normals: Option<Rows<'a, [f32; 3]>>,
    pub no_surface: NoSurface,
}

impl AovRows<'_> {
    /// Takes `tiles` tiles off the left end, and marks them as having no surface.
    pub fn clear_next(&mut self, tiles: usize) {
        if let Some(rows) = &mut self.depths {
            rows.split_off(tiles).fill(self.no_surface.depth.to_le_bytes());
        }
        if let Some(rows) = &mut self.ids {
            rows.split_off(tiles).fill(self.no_surface.id.to_le_bytes());
        }
        if let Some(rows) = &mut self.normals {
            rows.split_off(tiles).fill([0.0; 3]);
        }
    }
}

/// One batch of a draw, as the AOVs record it.
pub(crate) struct RecordedBatch<'a> {
    pub draw: &'a Draw,
    pub depth_conversion: DepthConversion,
    pub stamps: &'a [Stamp],
    /// For each stamp, the pixel centres that have passed every test of colour's.
    pub centres: &'a [u16; BATCH],
    /// The packets that the stamps' triangles are in.
    pub packets: &'a [PacketPlanes],
}

/// The x, y and z of a block's normals.
type BlockNormals = [Lanes<f32>; 3];

/// One thread's AOVs for a tile, by block.
pub(crate) struct AovTile {
    /// The depth of the recorded surface as the depth test has it, for blended surfaces to be tested against.
    nearest: Box<[Lanes<f32>; TILE_BLOCKS]>,
    /// The bits of the converted depths.
    depths: Box<[Lanes<i32>; TILE_BLOCKS]>,
    ids: Box<[Lanes<i32>; TILE_BLOCKS]>,
    normals: Box<[BlockNormals; TILE_BLOCKS]>,
    /// Under MSAA, the depth buffer of the pixel centres. Unlike `nearest`, it is written only as colour's is.
    pub centre_depth: Box<SampleBuffer<f32, 1>>,
    /// The shader's normals for the batch that is recorded next.
    pub batch_normals: [BlockNormals; BATCH],
}

impl Default for AovTile {
    fn default() -> Self {
        Self {
            nearest: boxed_array(Lanes::default()),
            depths: boxed_array(Lanes::default()),
            ids: boxed_array(Lanes::default()),
            normals: boxed_array(BlockNormals::default()),
            centre_depth: boxed_array(Default::default()),
            batch_normals: Default::default(),
        }
    }
}

impl AovTile {
    /// Starts a tile with no surface.
    #[inline(never)]
    #[simd]
    pub fn begin<S: Simd>(&mut self, simd: S, request: AovRequest) {
        fill(&mut self.nearest[..], f32x16::splat(simd, f32::NEG_INFINITY));
        fill(&mut self.depths[..], i32x16::splat(simd, request.no_surface.depth.to_bits() as i32));
        fill(&mut self.ids[..], i32x16::splat(simd, request.no_surface.id as i32));
        if request.has_normals {
            fill(self.normals.as_flattened_mut(), f32x16::splat(simd, 0.0));
        }
    }

    /// Under MSAA, the late depth test of those `centres` of a cut-out's stamp that passed the alpha test.
    #[inline(always)]
    pub fn test_centres_late<S: Simd>(
        &mut self,
        simd: S,
        packets: &[PacketPlanes],
        stamp: &Stamp,
        centres: u16,
    ) -> u16 {
        let plane = depth_plane_of(simd, packets, stamp);
        depth_test::test_late(simd, plane, &Stamp { mask: centres.into(), ..*stamp }, &mut self.centre_depth) as u16
    }

    /// Records the triangle of each of a batch's stamps at its centres.
    #[inline(never)]
    #[simd]
    pub fn record<S: Simd>(&mut self, simd: S, request: AovRequest, batch: &RecordedBatch<'_>) {
        let &RecordedBatch { draw, depth_conversion, stamps, centres, packets } = batch;
        // Blended surfaces have not been tested against each other.
        let needs_depth_test = draw.state.alpha_mode == AlphaMode::Blend && draw.state.depth_test;
        let id = i32x16::splat(simd, draw.object as i32);
        for ((stamp, &centres), normals) in stamps.iter().zip(centres).zip(&self.batch_normals) {
            let block = usize::from(stamp.block);
            let depth = depth_plane_of(simd, packets, stamp).at(block_pixels(simd, block));
            let converted: i32x16<S> = depth_conversion.apply(depth).bitcast();
            if centres == u16::MAX && !needs_depth_test {
                self.nearest[block] = depth.into();
                self.depths[block] = converted.into();
                self.ids[block] = id.into();
                if request.has_normals {
                    self.normals[block] = *normals;
                }
                continue;
            }

            let nearest = self.nearest[block].load(simd);
            let mut is_nearest = mask32x16::from_bitmask(simd, centres.into());
            if needs_depth_test {
                is_nearest &= depth.simd_gt(nearest);
            }
            // Read before any store. Otherwise the compiler makes masked stores, which are very slow on AMD's processors.
            let stored_normals = self.normals[block];
            self.nearest[block] = is_nearest.select(depth, nearest).into();
            self.depths[block] = is_nearest.select(converted, self.depths[block].load(simd)).into();
            self.ids[block] = is_nearest.select(id, self.ids[block].load(simd)).into();
            if request.has_normals {
                for axis in 0..3 {
                    let stored = stored_normals[axis].load(simd);
                    self.normals[block][axis] = is_nearest.select(normals[axis].load(simd), stored).into();
                }
            }
        }
    }

    /// Takes one tile off the left end of `strip`, and writes to it.
    #[inline(never)]
    #[simd]
    pub fn resolve<S: Simd>(&self, simd: S, strip: &mut AovRows<'_>) {
        for (blocks, rows) in [(&self.depths, &mut strip.depths), (&self.ids, &mut strip.ids)] {
            let Some(rows) = rows else { continue };
            let mut rows = rows.split_off(1);
            for (rows, blocks) in rows.as_mut_slice().chunks_mut(BLOCK).zip(blocks.as_chunks().0) {
                copy_rows(simd, blocks, rows);
            }
        }
        if let Some(rows) = &mut strip.normals {
            for (y, row) in rows.split_off(1).as_mut_slice().iter_mut().enumerate() {
                self.interleave_normals(y % TILE, row);
            }
        }
    }

    /// Copies the normals of the tile's row `y` to `row`, which may be shorter.
    #[inline(always)]
    fn interleave_normals(&self, y: usize, row: &mut [[f32; 3]]) {
        let blocks = &self.normals.as_chunks::<LANES>().0[y / BLOCK];
        let (whole_blocks, rest) = row.as_chunks_mut::<BLOCK>();
        for (pixels, block) in whole_blocks.iter_mut().zip(blocks) {
            *pixels = block_row(block, y % BLOCK);
        }
        if let Some(block) = blocks.get(whole_blocks.len()) {
            rest.copy_from_slice(&block_row(block, y % BLOCK)[..rest.len()]);
        }
    }
}

/// The normals of one of a block's rows.
#[inline(always)]
fn block_row([x, y, z]: &BlockNormals, row: usize) -> [[f32; 3]; BLOCK] {
    let mut normals = [[0.0; 3]; BLOCK];
    for (column, normal) in normals.iter_mut().enumerate() {
        let pixel = row * BLOCK + column;
        *normal = [x[pixel], y[pixel], z[pixel]];
    }
    normals
}
