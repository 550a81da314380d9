//! UDIM textures: a file for each unit square of texture space, named by a pattern such as `skin.<UDIM>.png`.
//!
//! The scene has one image to a map, so a material with such textures becomes a material for each tile that is used.

use std::collections::HashMap;

use glam::{UVec2, Vec2};
use rastrum_scene::{Mesh, Polygon, Polygons};

use super::library::Used;
use super::map::Map;
use crate::base::error::Error;
use crate::model::source::Source;

/// The number of the tile at the origin. Numbers run along u, a row of [`TILES`] at a time.
const FIRST_TILE: u32 = 1001;
/// How many tiles there are along u and v.
const TILES: UVec2 = UVec2::new(10, 100);
/// What a tile's material counts for against the limit on repeated parts, besides its names. It stands for the search
/// for its files too, and allows some thousands of tiles.
const BYTES_PER_TILE: usize = 1 << 17;

/// Gives each polygon whose material is tiled the material of its own tile, which is added to `materials`.
pub(super) fn split(source: &Source, meshes: &mut [Mesh], materials: &mut Vec<Used>) -> Result<(), Error> {
    let is_tiled: Vec<_> = materials.iter().map(|used| used.maps().any(is_pattern)).collect();
    if !is_tiled.contains(&true) {
        return Ok(());
    }
    let originals = std::mem::take(materials);
    let mut indices = HashMap::new();
    let mut repeated_bytes = 0;
    for mesh in meshes {
        let mut polygons = Polygons::with_room_for_triangles(mesh.polygons.len());
        for Polygon { corners, material } in mesh.polygons.iter() {
            let tile = is_tiled[material as usize].then(|| tile_of(corners, &mesh.uvs));
            let index = *indices.entry((material, tile)).or_insert_with(|| {
                let original = &originals[material as usize];
                repeated_bytes += tile.map_or(0, |_| cost_of_tile(original));
                materials.push(tile.map_or_else(|| original.clone(), |tile| for_tile(original, tile)));
                materials.len() as u32 - 1
            });
            source.options.limits.check_repeats(source.name, repeated_bytes)?;
            polygons.push(corners, index);
        }
        mesh.polygons = polygons;
    }
    Ok(())
}

fn cost_of_tile(original: &Used) -> u64 {
    let path_bytes: usize = original.maps().map(|map| map.path.len()).sum();
    (BYTES_PER_TILE + original.name.len() + path_bytes) as u64
}

fn is_pattern(map: &Map) -> bool {
    path_of_tile(&map.path, UVec2::ZERO) != map.path
}

/// The column and row of the tile that holds a polygon's centroid.
fn tile_of(corners: &[u32], uvs: &[Vec2]) -> UVec2 {
    let sum: Vec2 = corners.iter().map(|&vertex| uvs.get(vertex as usize).unwrap_or(&Vec2::Y)).sum();
    let centroid = sum / corners.len() as f32;
    // Rows count up the file's v, which the scene's runs against.
    Vec2::new(centroid.x, 1.0 - centroid.y).as_uvec2().min(TILES - 1)
}

fn for_tile<'a>(original: &Used<'a>, tile: UVec2) -> Used<'a> {
    let mut used = original.clone();
    let maps = used.definition.iter_mut().flat_map(|definition| definition.maps.values_mut());
    for map in maps.filter(|map| is_pattern(map)) {
        map.path = path_of_tile(&map.path, tile);
        map.placement.offset -= tile.as_vec2();
        // Or filtering would bring in the opposite edge.
        map.placement.is_clamped = true;
    }
    used
}

fn path_of_tile(pattern: &str, tile: UVec2) -> String {
    let number = (FIRST_TILE + tile.x + tile.y * TILES.x).to_string();
    let coordinates = format!("u{}_v{}", tile.x + 1, tile.y + 1);
    let mut path = pattern.to_owned();
    for token in ["<UDIM>", "<udim>", "%(UDIM)d"] {
        path = path.replace(token, &number);
    }
    for token in ["<UVTILE>", "<uvtile>"] {
        path = path.replace(token, &coordinates);
    }
    path
}
