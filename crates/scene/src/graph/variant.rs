//! Material variants: the other finishes, such as a sofa's fabrics, that a file offers for its meshes.

use std::mem;
use std::ops::Range;

use super::scene::Scene;

/// A named set of materials that can replace those of a scene's polygons.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Variant {
    /// The name in the file; may be empty.
    pub name: String,
    /// What it changes. Other polygons keep their materials.
    pub mappings: Vec<Mapping>,
}

/// The material that a variant gives to a run of polygons.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mapping {
    /// An index into [`Scene::meshes`].
    pub mesh: usize,
    /// Indices into that mesh's polygons.
    pub polygons: Range<usize>,
    /// An index into [`Scene::materials`].
    pub material: u32,
}

impl Scene {
    /// Gives the polygons the materials of one of [`variants`](Self::variants) for good, and drops all the variants.
    pub fn apply_variant(&mut self, variant: usize) {
        let chosen = mem::take(&mut self.variants).into_iter().nth(variant).unwrap_or_default();
        for Mapping { mesh, polygons, material } in chosen.mappings {
            self.meshes[mesh].make_mut().polygons.set_material(polygons, material);
        }
        self.edit_other_scenes(|other| other.apply_variant(variant));
    }
}

/// Has each variant treat the mesh `copy` as it treats `original`.
pub(super) fn copy_mappings(variants: &mut [Variant], original: usize, copy: usize) {
    for Variant { mappings, .. } in variants {
        let of_original = mappings.iter().filter(|mapping| mapping.mesh == original);
        let copies: Vec<_> = of_original.map(|mapping| Mapping { mesh: copy, ..mapping.clone() }).collect();
        mappings.extend(copies);
    }
}
