//! Writing a model in the format that a file name asks for.

use std::borrow::Cow;

use rastrum_scene::{Scene, Splats};

use super::formats::{FORMATS, writable_model_extensions};
use crate::base::error::Error;
use crate::base::files::extension;
use crate::base::limits::check_memory;
use crate::model::export::{Export, Written};
use crate::model::feature::Feature;
use crate::model::format::{Format, Writer};

/// About the least memory that a writer takes for each triangle, when it expands instances.
const BYTES_PER_TRIANGLE: u64 = 100;

/// Encodes `scene` in the format of `name`'s extension.
pub fn write_model(name: &str, scene: &Scene) -> Result<Written, Error> {
    let Some((format, write)) = find_writer(&extension(name)) else {
        let known = writable_model_extensions().join(", ");
        return Err(Error::new(name, format_args!("a model's extension must be one of {known}")));
    };
    if !format.keeps_instances {
        check_memory(name, scene.triangle_count().saturating_mul(BYTES_PER_TRIANGLE))?;
    }
    let mut export = Export::new(name);
    let mut scene = Cow::Borrowed(scene);
    if !format.keeps_clips {
        export.warn_of(&scene, &[Feature::OtherClips, Feature::Variants, Feature::OtherScenes]);
        if scene.has_deformers() {
            export.warn("skins and morph targets are not written; their meshes keep the shape that they start with");
            scene = Cow::Owned(scene.deformed(0.0).into_owned());
        }
    }
    if scene.meshes.iter().any(|mesh| mesh.extensions.contains::<Splats>()) {
        export.warn("Gaussian splats become plain points, without their sizes and opacities");
    }
    if !format.keeps_pbr && scene.materials.iter().any(|material| material.pbr.is_some()) {
        let Scene { materials, images, .. } = scene.to_mut();
        for material in materials {
            *material = material.simplified(images).into_owned();
        }
    }
    write(&scene, &mut export)?;
    Ok(export.finish())
}

fn find_writer(extension: &str) -> Option<(&'static Format, Writer)> {
    FORMATS.iter().find_map(|format| {
        let &(_, writer) = format.writers.iter().find(|&&(known, _)| known == extension)?;
        Some((format, writer))
    })
}
