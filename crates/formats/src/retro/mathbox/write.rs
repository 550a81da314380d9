//! Writing any scene as a zip of ROM chips that hold one object, whose branches walk a BSP tree.

use std::ops::Range;

use rastrum_scene::Scene;
use rastrum_scene::retro::irobot::{FLIP, ROM, bsp};

use super::{chips, pieces, rom, schedule};
use crate::base::error::Error;
use crate::base::files::pack;
use crate::model::export::Export;
use crate::model::feature::Feature;

/// A model keeps its size if it reaches this far from the origin. Any other is centred and scaled to [`FITTED_RADIUS`].
const USABLE_REACH: Range<f64> = 100.0..8000.0;
const FITTED_RADIUS: f64 = 500.0;
/// A corner this near to a splitting plane counts as in it. Rounding to whole units moves it nearly as far.
const PLANE_THICKNESS: f64 = 0.25;
/// Bounds the work of building the tree, in tests of a corner. No tree that fits in the ROM takes nearly as many.
const MAX_BSP_EFFORT: usize = 1 << 28;
/// The words of a triangle's surface and of its instruction.
const WORDS_PER_TRIANGLE: usize = 6;

pub(crate) fn write(scene: &Scene, export: &mut Export) -> Result<(), Error> {
    use Feature::{Animation, Cameras, Lights, Normals, Textures, Transparency};
    export.warn_of(scene, &[Textures, Transparency, Normals, Animation, Cameras, Lights]);
    // The mathbox has the same axes as the Jaguar.
    let world_to_mathbox = FLIP * export.fit(scene, USABLE_REACH, FITTED_RADIUS);
    let pose = scene.pose(0.0);

    // A model that is far too large is refused before any time is spent on its tree.
    let polygon_count: usize = scene.placed_meshes(&pose).map(|(mesh, _)| scene.meshes[mesh].polygons.len()).sum();
    let min_words = polygon_count * WORDS_PER_TRIANGLE;
    let too_large = || {
        let available = ROM.len();
        let cause = format!("the model needs at least {min_words} words, and {available} are available; simplify it");
        Error::new(export.name, cause)
    };
    if min_words > 2 * ROM.len() {
        return Err(too_large());
    }

    let mut all_pieces = Vec::new();
    for (mesh, to_world) in scene.placed_meshes(&pose) {
        all_pieces.extend(pieces::cut(scene, &scene.meshes[mesh], world_to_mathbox * to_world));
    }
    let tree = bsp::build(all_pieces, PLANE_THICKNESS, MAX_BSP_EFFORT).ok_or_else(too_large)?;
    let words = rom::encode(&schedule::back_to_front(&tree)).map_err(|cause| Error::new(export.name, cause))?;
    export.bytes = pack(&chips::split_into_files(&words)).map_err(|error| Error::new(export.name, error))?;
    Ok(())
}
