//! The meshes that a scene's nodes use, counted so that each is held once and let go with its last node.

use std::collections::HashMap;
use std::sync::Arc;

use rastrum_render::{BoundMesh, MaterialLibrary, PreparedScene};
use rastrum_scene::{AlphaMode, Extension, from_rgba};

use crate::assets::shape::Shape;

/// A shape in a colour. The address stays the shape's own, because its slot keeps it alive.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key {
    shape_address: usize,
    color: Option<[u8; 4]>,
}

struct MeshSlot {
    /// As it was given, before any recolouring.
    shape: Shape,
    color: Option<[u8; 4]>,
    users: usize,
}

/// One slot for each of a scene's meshes.
#[derive(Default)]
pub(super) struct MeshSlots {
    slots: Vec<Option<MeshSlot>>,
    free: Vec<usize>,
    by_key: HashMap<Key, usize>,
}

impl Key {
    fn new(shape: &Shape, color: Option<[u8; 4]>) -> Self {
        Self { shape_address: Arc::as_ptr(&shape.0).addr(), color }
    }
}

impl MeshSlots {
    /// The index of `shape` in `color` among `scene`'s meshes, where it is put if it is new. The caller is one more user.
    pub fn acquire(&mut self, scene: &mut PreparedScene, shape: &Shape, color: Option<[u8; 4]>) -> usize {
        let index = match self.by_key.get(&Key::new(shape, color)) {
            Some(&index) => index,
            None => {
                let index = self.free.pop().unwrap_or(self.slots.len());
                self.fill(scene, index, shape, color);
                index
            }
        };
        self.slot_mut(index).users += 1;
        index
    }

    /// Puts `shape`, which must be new, after all of `scene`'s meshes, with the caller as its user.
    pub fn append(&mut self, scene: &mut PreparedScene, shape: &Shape) -> usize {
        let index = self.slots.len();
        self.fill(scene, index, shape, None);
        self.slot_mut(index).users += 1;
        index
    }

    /// The mesh at `index` has one user fewer.
    pub fn release(&mut self, scene: &mut PreparedScene, index: usize) {
        let slot = self.slot_mut(index);
        slot.users -= 1;
        if slot.users == 0 {
            let key = Key::new(&slot.shape, slot.color);
            self.by_key.remove(&key);
            self.slots[index] = None;
            self.free.push(index);
            scene.clear_mesh(index);
        }
    }

    /// The shape at `index`, in its own colours.
    pub fn shape(&self, index: usize) -> &Shape {
        &self.slots[index].as_ref().expect("a mesh that is in use has a slot").shape
    }

    fn slot_mut(&mut self, index: usize) -> &mut MeshSlot {
        self.slots[index].as_mut().expect("a mesh that is in use has a slot")
    }

    fn fill(&mut self, scene: &mut PreparedScene, index: usize, shape: &Shape, color: Option<[u8; 4]>) {
        scene.set_mesh(index, color.map_or_else(|| Arc::clone(&shape.0), |color| recolored(shape, color)));
        self.by_key.insert(Key::new(shape, color), index);
        self.slots.resize_with(self.slots.len().max(index + 1), || None);
        self.slots[index] = Some(MeshSlot { shape: shape.clone(), color, users: 0 });
    }
}

/// `shape`'s mesh, bound to copies of its materials that all have `color`.
fn recolored(shape: &Shape, color: [u8; 4]) -> Arc<BoundMesh> {
    let color = from_rgba(color);
    let mut source = shape.0.library().source().clone();
    for material in &mut source.materials {
        material.base_color = color;
        if color.w < 1.0 {
            material.alpha_mode = AlphaMode::Blend;
        }
        material.extensions.retain(Extension::survives_repaint);
    }
    Arc::new(BoundMesh::new(shape.repaintable_mesh(), Arc::new(MaterialLibrary::new(source))))
}
