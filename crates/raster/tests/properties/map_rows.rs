//! Several maps sampled into a batch's rows, against each one sampled by itself, block by block.

use fearless_simd::{f32x16, prelude::*};
use proptest::collection::vec;
use proptest::prelude::*;
use rastrum_raster::shade::{BATCH, Batch, Shader};
use rastrum_raster::simd::Lanes;
use rastrum_raster::texture::{LinearTexels, MapTexture, RowMap, Sampler, sample_maps};

use crate::picture::{PLAIN, Picture, Primitive, TestShader, TextureMap, on_every_rasterizer};
use crate::strategies::{HEIGHT, WIDTH, config};
use crate::textures::{texture, textured_picture};

const WHITE: [u8; 4] = [255; 4];
const RED: [u8; 4] = [255, 0, 0, 255];

/// Shows white where the two ways agree on every map, and red where they do not.
struct Comparison(Vec<(TestShader, usize)>);

impl Comparison {
    fn maps(&self) -> impl Iterator<Item = RowMap<'_>> {
        self.0.iter().enumerate().map(|(index, &(ref shader, u_row))| {
            let (texture, sampler) = match shader {
                TestShader::Textured(texture, sampler) => (MapTexture::Data(texture), *sampler),
                TestShader::LinearTextured(texture, sampler) => (MapTexture::Color(texture), *sampler),
                TestShader::Varyings => unreachable!("each has a texture"),
            };
            RowMap { texture, u_row, sampler, first_row: 2 * index }
        })
    }
}

impl Shader for Comparison {
    #[inline(always)]
    fn shade<S: Simd>(&self, simd: S, batch: &Batch<'_>, colors: &mut [Lanes<i32>]) {
        let rows = &mut batch.pixel_rows();
        sample_maps(simd.level(), batch, &mut self.maps(), rows);
        colors.fill(Lanes([i32::from_le_bytes(WHITE); _]));

        for map in self.maps() {
            for (block, expected) in sample_alone(simd, batch, &map, colors.len()).iter().enumerate() {
                for (row, expected) in expected.iter().enumerate() {
                    let [found]: [f32x16<S>; 1] = rows.load_block(simd, map.first_row + row, block);
                    for ((color, &expected), found) in colors[block].iter_mut().zip(expected.iter()).zip(*found) {
                        if found.to_bits() as i32 != expected {
                            *color = i32::from_le_bytes(RED);
                        }
                    }
                }
            }
        }
    }
}

/// For each of the `blocks`, the bits of each of the map's rows.
fn sample_alone<S: Simd>(simd: S, batch: &Batch<'_>, map: &RowMap<'_>, blocks: usize) -> Vec<Vec<Lanes<i32>>> {
    match map.texture {
        MapTexture::Color(texture) => {
            let colors = &mut [LinearTexels::default(); BATCH][..blocks];
            texture.sample(simd, batch, map.u_row, map.sampler, colors);
            colors.iter().map(|rows| rows.to_vec()).collect()
        }
        MapTexture::Data(texture) => {
            let colors = &mut [Lanes::default(); BATCH][..blocks];
            texture.sample(simd, batch, map.u_row, map.sampler, colors);
            colors.iter().map(|&row| vec![row]).collect()
        }
    }
}

/// Triangles up to `size` pixels across, with two pairs of texture coordinates that are magnified in some pictures and
/// minified in others.
fn triangles(size: f32) -> impl Strategy<Value = Vec<Primitive>> {
    let corner = ([0.0..size, 0.0..size], proptest::array::uniform4(-1.0_f32..1.0));
    let triangle = ([0.0..WIDTH as f32, 0.0..HEIGHT as f32], proptest::array::uniform3(corner));
    (vec(triangle, 60), 0.1_f32..1.5).prop_map(|(triangles, scale)| {
        let primitives = triangles.into_iter().map(|([left, top], corners)| {
            let positions = corners.map(|([x, y], _)| [left + x, top + y]);
            let varyings = corners.map(|(_, uvs)| uvs.map(|coordinate| coordinate * scale * scale));
            Primitive::triangle(positions, [1.0; 3], varyings, PLAIN)
        });
        primitives.collect()
    })
}

/// A texture and the row of its u. Few sizes and samplers make it likely that neighbours share their taps.
fn maps() -> impl Strategy<Value = Vec<(TextureMap, usize)>> {
    let map = (texture(&[16, 16, 16, 21]), any::<bool>(), proptest::bool::weighted(0.2), proptest::bool::weighted(0.2));
    vec(map, 5).prop_map(|maps| {
        let shared_wrap = maps[0].0.sampler.wrap;
        let maps = maps.into_iter().map(|(map, magnifies_nearest, has_own_wrap, has_own_uvs)| {
            let wrap = if has_own_wrap { map.sampler.wrap } else { shared_wrap };
            let sampler = Sampler { magnifies_nearest, wrap, ..map.sampler };
            (TextureMap { sampler, ..map }, if has_own_uvs { 2 } else { 0 })
        });
        maps.collect()
    })
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn rows_hold_what_each_texture_gives_by_itself(triangles in prop_oneof![triangles(9.0), triangles(60.0)], maps in maps()) {
        let picture = Picture::new(WIDTH, HEIGHT, true, triangles);
        let shaders = maps.into_iter().map(|(map, u_row)| (textured_picture(Vec::new(), map).shader(), u_row));
        let comparison = Comparison(shaders.collect());
        let pixels = on_every_rasterizer(|rasterizer| {
            let mut pixels = vec![RED; picture.pixel_count()];
            rasterizer.draw(picture.viewport, Some(picture.background), &picture.bin(rasterizer), &comparison, &mut pixels);
            pixels
        });
        prop_assert!(pixels.iter().any(|&[red, ..]| red > 0));
        prop_assert!(pixels.iter().all(|&[red, green, ..]| red == green));
    }
}
