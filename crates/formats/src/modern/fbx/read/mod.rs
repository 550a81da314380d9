//! Reading FBX: from the document that `ufbx` parses to a scene.
//!
//! An `id` is an index into one of the document's lists, and an `index` one into the scene's. The document's nodes,
//! which have parents first, keep their places in the scene.

mod animation;
mod blend_shapes;
mod budget;
mod convert;
mod document;
mod materials;
mod meshes;
mod nodes;
mod properties;
mod skins;
mod texture_files;
mod textures;

use glam::{DMat3, DVec3};

use crate::base::error::Error;
use crate::base::warnings::Warnings;
use crate::model::file_axes::FileAxes;
use crate::model::loaded::Model;
use crate::model::source::Source;
use budget::Budget;

pub(crate) fn read(source: &Source, warnings: &mut Warnings) -> Result<Model, Error> {
    let document = document::parse(source, warnings)?;
    let mut budget = Budget::new(source);
    let (mut scene, usages) = nodes::read(&document, &mut budget)?;
    // Before any image is decoded.
    source.options.limits.check_triangles(source.name, scene.triangle_count())?;
    materials::read(source, &document, &usages, &mut scene, warnings);
    animation::read(&document, &mut budget, &mut scene)?;
    for omission in omissions(&document) {
        warnings.add(source.name, omission);
    }
    scene.extensions.insert(file_axes(&document.settings.axes));
    Model::of_nodes(scene, source)
}

fn file_axes(axes: &ufbx::CoordinateAxes) -> FileAxes {
    let direction = |axis: ufbx::CoordinateAxis| match axis {
        ufbx::CoordinateAxis::PositiveX => DVec3::X,
        ufbx::CoordinateAxis::NegativeX => DVec3::NEG_X,
        ufbx::CoordinateAxis::PositiveY => DVec3::Y,
        ufbx::CoordinateAxis::NegativeY => DVec3::NEG_Y,
        ufbx::CoordinateAxis::PositiveZ => DVec3::Z,
        ufbx::CoordinateAxis::NegativeZ => DVec3::NEG_Z,
        ufbx::CoordinateAxis::Unknown => DVec3::ZERO,
    };
    let to_scene = DMat3::from_cols(direction(axes.right), direction(axes.up), direction(axes.front)).transpose();
    // ufbx leaves a file with senseless axes as it is.
    FileAxes(if to_scene.determinant() == 0.0 { DMat3::IDENTITY } else { to_scene })
}

/// What the document has and the scene lacks.
fn omissions(document: &ufbx::Scene) -> impl Iterator<Item = &'static str> {
    let has_dual_quaternions = document.skin_deformers.iter().any(|skin| {
        matches!(skin.skinning_method, ufbx::SkinningMethod::DualQuaternion | ufbx::SkinningMethod::BlendedDqLinear)
    });
    // The cameras of an editor's own views belong to no node, or to one that is named for them.
    let has_optics = document
        .nodes
        .iter()
        .any(|node| node.light.is_some() || (node.camera.is_some() && !node.element.name.starts_with("Producer ")));
    let has_curves = !document.nurbs_curves.is_empty() || !document.line_curves.is_empty();
    let has_many_uv_sets = document.meshes.iter().any(|mesh| mesh.uv_sets.len() > meshes::MAX_UV_SETS);
    let has_many_skins = document.meshes.iter().any(|mesh| mesh.skin_deformers.len() > 1);
    let has_many_influences =
        document.skin_deformers.iter().any(|skin| skin.max_weights_per_vertex > skins::MAX_INFLUENCES);
    let omissions = [
        (!document.nurbs_surfaces.is_empty(), "NURBS surfaces are left out; export them as polygons"),
        (has_curves, "curves are left out"),
        (!document.cache_deformers.is_empty(), "geometry caches are not played"),
        (!document.constraints.is_empty(), "constraints are ignored; bake the animation when exporting"),
        (has_dual_quaternions, "dual quaternion skins are blended linearly"),
        (has_many_skins, "only the first of a mesh's skins is applied"),
        (has_many_influences, "a vertex follows only its 16 strongest joints"),
        (has_many_uv_sets, "only the first four UV sets of a mesh are kept"),
        (has_optics, "the file's cameras and lights are left out"),
    ];
    omissions.into_iter().filter_map(|(applies, omission)| applies.then_some(omission))
}
