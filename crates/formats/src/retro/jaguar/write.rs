//! Writing any scene as N3D that assembles, free of 3DSCONV's quirks.

use std::ops::Range;

use rastrum_scene::Scene;

use super::cleanup::SeamCheck;
use super::draft::Part;
use super::from_scene::ConvertedScene;
use super::listing::{Listing, Syntax};
use crate::base::error::Error;
use crate::base::files::file_name;
use crate::model::export::{Export, sample_times};
use crate::model::feature::Feature;

/// A model keeps its size if it reaches this far from the origin. Any other is centred and scaled to [`FITTED_RADIUS`].
const USABLE_REACH: Range<f64> = 50.0..16_000.0;
const FITTED_RADIUS: f64 = 1000.0;
/// Counts and coordinates are signed 16-bit words.
const MAX_WORD: usize = i16::MAX as usize;
/// The rate of a scene that does not move, in 256ths of a frame for each 300th of a second. It is 3DSCONV's.
const DEFAULT_RATE: u16 = 2;
/// Texture coordinates this far from the texture's centre are taken to repeat it, rather than to be rounded.
const REPEATING_UV_DISTANCE: f32 = 0.501;

/// Writes the scene as it stands at time 0, as one object.
pub(crate) fn write_still(scene: &Scene, export: &mut Export) -> Result<(), Error> {
    export.warn_of(scene, &[Feature::Animation]);
    write(scene, export, Syntax::N3d)
}

/// Writes an object for each placed mesh, with a matrix for each sample of the animation.
pub(crate) fn write_animated(scene: &Scene, export: &mut Export) -> Result<(), Error> {
    let rate = match sample_times(scene).nth(1) {
        Some(frame_seconds) => (256.0 / 300.0 / frame_seconds).round().max(1.0) as u16,
        None => DEFAULT_RATE,
    };
    write(scene, export, Syntax::Animated { rate })
}

fn write(scene: &Scene, export: &mut Export, syntax: Syntax) -> Result<(), Error> {
    use Feature::{BackFaces, Cameras, Lights, LinesAndPoints, Transparency, VertexColors};
    export.need_faces(scene)?;
    export.warn_of(scene, &[LinesAndPoints, VertexColors, Transparency, BackFaces, Cameras, Lights]);
    let fit = export.fit(scene, USABLE_REACH, FITTED_RADIUS);

    let stem = Syntax::N3d.label(false, file_name(export.name));
    let is_animated = matches!(syntax, Syntax::Animated { .. });
    let ConvertedScene { mut draft, texture_files } =
        ConvertedScene::new(scene, &export.companion_stem(stem.clone()), fit, is_animated);
    for part in &mut draft.parts {
        clean_up(part);
        check_fits_16_bits(part, draft.materials.len()).map_err(|cause| Error::new(export.name, cause))?;
    }
    if !texture_files.is_empty() && has_repeating_uvs(scene) {
        export.warn("textures cannot repeat, so a face shows at most the whole of its own");
    }

    let listing = Listing {
        draft: &draft,
        syntax,
        base_label: &format!("_{stem}"),
        has_c_labels: true,
        has_header: true,
        in_data_segment: true,
    };
    export.bytes = listing.to_string().into_bytes();
    export.companions = texture_files;
    Ok(())
}

/// Unlike 3DSCONV, this drops degenerate faces before they spoil the normals, and keeps texture seams.
fn clean_up(part: &mut Part) {
    part.weld();
    part.faces.retain(|face| face.normal.is_finite() && !face.is_collapsed());
    part.compute_vertex_normals();
    part.pair_triangles(SeamCheck::BothEnds);
}

fn check_fits_16_bits(part: &Part, material_count: usize) -> Result<(), String> {
    let count = part.faces.len().max(part.points.len()).max(part.frames.len()).max(material_count);
    if count > MAX_WORD {
        return Err(format!("an N3D object holds {MAX_WORD} faces or points, and this needs {count}"));
    }
    if part.points.iter().any(|point| point.abs().max_element() > MAX_WORD as f64) {
        return Err("a part of the model lies too far from its origin for 16 bits".to_owned());
    }
    Ok(())
}

fn has_repeating_uvs(scene: &Scene) -> bool {
    let mut uvs = scene.meshes.iter().flat_map(|mesh| &mesh.uvs);
    uvs.any(|&uv| (uv - 0.5).abs().max_element() > REPEATING_UV_DISTANCE)
}
