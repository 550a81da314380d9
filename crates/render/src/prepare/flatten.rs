//! From an edited scene to a plain one, such as a reader gives and a writer takes.

use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::Arc;

use rastrum_scene::dungeon::Dungeon;
use rastrum_scene::{Asset, Extension, Image, Mesh, Node, Scene};

use crate::prepare::bound_mesh::BoundMesh;
use crate::prepare::edit::GAP;
use crate::prepare::materials::MaterialLibrary;
use crate::prepare::scene::PreparedScene;

impl PreparedScene {
    /// The scene with one list of materials, no unused meshes, no gaps, and parents before their children.
    pub fn flattened(&self) -> Cow<'_, Scene> {
        if !self.is_editable() {
            return Cow::Borrowed(&self.scene);
        }
        let Self { mut scene, meshes, .. } = self.snapshot();
        let mut merger = Merger::default();
        for (mesh, bound) in scene.meshes.iter_mut().zip(&meshes) {
            *mesh = merger.rebind(bound, &self.scene);
        }
        if let Some(dungeon) = scene.extensions.get_mut::<Dungeon>()
            && let Some(walls) = meshes.get(dungeon.meshes().start)
        {
            dungeon.renumber_materials(merger.indices_for(walls.library()));
        }
        for image in scene.nodes.iter_mut().filter_map(|node| node.content.cookie_image_mut()) {
            *image = merger.image(&self.scene.images[*image]);
        }
        Cow::Owned(Scene { materials: merger.merged.materials, images: merger.merged.images, ..scene })
    }

    /// A copy with no unused meshes, no gaps, and parents before their children. Its meshes are still bound to their own
    /// libraries, and are shared with this scene.
    pub fn snapshot(&self) -> Self {
        let mut scene = self.scene.clone();
        scene.reorder_nodes(&self.parents_first());

        let mut meshes: Vec<Arc<BoundMesh>> = Vec::new();
        let mut new_indices = HashMap::new();
        for mesh in scene.nodes.iter_mut().flat_map(Node::meshes_mut) {
            *mesh = *new_indices.entry(*mesh).or_insert_with(|| {
                meshes.push(Arc::clone(&self.meshes[*mesh]));
                meshes.len() - 1
            });
        }
        if let Some(dungeon) = scene.extensions.get_mut::<Dungeon>() {
            let walls = &self.meshes[dungeon.meshes()];
            dungeon.set_first_mesh(meshes.len());
            meshes.extend_from_slice(walls);
        }
        scene.meshes = meshes.iter().map(|mesh| mesh.mesh().clone()).collect();
        Self::with_meshes(scene, meshes)
    }

    /// The indices of the nodes in their order, except that a parent is brought before its first child.
    fn parents_first(&self) -> Vec<usize> {
        let nodes = &self.scene.nodes;
        let mut order = Vec::with_capacity(nodes.len());
        let mut is_listed = vec![false; nodes.len()];
        for index in (0..nodes.len()).filter(|&index| self.node_number(index) != GAP) {
            let first_new = order.len();
            let ancestry = std::iter::successors(Some(index), |&node| nodes[node].parent);
            order.extend(ancestry.take_while(|&node| !std::mem::replace(&mut is_listed[node], true)));
            order[first_new..].reverse();
        }
        order
    }
}

/// Gathers the materials that meshes use, from any number of libraries, into one list.
#[derive(Default)]
struct Merger {
    /// Only its materials and images are filled.
    merged: Scene,
    /// For each library's address, where each of its materials has gone, or [`UNUSED`].
    material_indices: HashMap<usize, Vec<u32>>,
    /// For each base colour's bits, the merged materials that have it. Equal materials are merged once.
    materials_by_color: HashMap<[u32; 4], Vec<u32>>,
    /// For each image's address, where it has gone.
    image_indices: HashMap<usize, usize>,
}

const UNUSED: u32 = u32::MAX;

impl Merger {
    /// `bound`'s mesh with indices into the merged materials. It is shared if those are its own.
    fn rebind(&mut self, bound: &BoundMesh, scene: &Scene) -> Asset<Mesh> {
        let library = bound.library();
        let mut indices = std::mem::take(self.indices_for(library));
        let mut is_renumbered = false;
        for polygon in bound.mesh().polygons.iter() {
            let index = &mut indices[polygon.material as usize];
            if *index == UNUSED {
                *index = self.material(library, polygon.material, scene);
            }
            is_renumbered |= *index != polygon.material;
        }
        let mut mesh = bound.mesh().clone();
        if is_renumbered {
            mesh.make_mut().renumber_materials(&indices);
        }
        *self.indices_for(library) = indices;
        mesh
    }

    fn indices_for(&mut self, library: &Arc<MaterialLibrary>) -> &mut Vec<u32> {
        let unused = || vec![UNUSED; library.source().materials.len()];
        self.material_indices.entry(Arc::as_ptr(library).addr()).or_insert_with(unused)
    }

    fn material(&mut self, library: &MaterialLibrary, index: u32, scene: &Scene) -> u32 {
        let mut material = library.source().materials[index as usize].clone();
        for map in material.maps.values_mut().flatten() {
            map.image = self.image(&library.source().images[map.image]);
        }
        if !library.suits_palette(scene.environment.palette()) {
            // Entries of another palette would show the wrong colours.
            material.extensions.retain(Extension::survives_repaint);
        }
        let materials = &mut self.merged.materials;
        let candidates = self.materials_by_color.entry(material.base_color.to_array().map(f32::to_bits)).or_default();
        if let Some(&equal) = candidates.iter().find(|&&known| materials[known as usize] == material) {
            return equal;
        }
        candidates.push(materials.len() as u32);
        materials.push(material);
        materials.len() as u32 - 1
    }

    fn image(&mut self, image: &Asset<Image>) -> usize {
        let address = std::ptr::from_ref::<Image>(image).addr();
        *self.image_indices.entry(address).or_insert_with(|| {
            self.merged.images.push(image.clone());
            self.merged.images.len() - 1
        })
    }
}
