//! Editing a prepared scene. Each edit drops only what was derived from the whole scene: a mesh keeps its clusters.

use std::sync::{Arc, LazyLock};

use rastrum_scene::{Asset, Environment, Extensions, Framing, Image, Mesh, Node, Scene};

use crate::prepare::bound_mesh::BoundMesh;
use crate::prepare::materials::MaterialLibrary;
use crate::prepare::scene::{Mutability, NodeIndex, PreparedScene};

/// The number of a gap that a removed node has left.
pub(super) const GAP: u32 = 0;

impl PreparedScene {
    /// An empty scene for the methods of this module.
    ///
    /// Its [`scene`](Self::scene) has no materials of its own, since each mesh is bound to a library; its images are its
    /// lights' cookies; its list of nodes may have gaps; and a parent may follow its child. [`flattened`](Self::flattened)
    /// gives one without those liberties.
    pub fn editable() -> Self {
        let environment = Environment { framing: Framing::OwnMoment, ..Environment::default() };
        Self { mutability: Mutability::Editable, ..Self::new(Scene { environment, ..Scene::default() }) }
    }

    /// Adds a node at the end, whose pixels have `number`, which is not 0, in a picture of ids.
    pub fn push_node(&mut self, node: Node, number: u32) {
        self.invalidate();
        self.index.insert(self.scene.nodes.len(), &node);
        self.scene.nodes.push(node);
        self.numbers.push(number);
        self.max_number = self.max_number.max(number);
    }

    /// A node, for edits that leave the kind of its content, and whether it has a deformer, as they are.
    #[inline]
    pub fn node_mut(&mut self, index: usize) -> &mut Node {
        self.invalidate();
        &mut self.scene.nodes[index]
    }

    /// Lets `edit` change anything about a node.
    pub fn edit_content(&mut self, index: usize, edit: impl FnOnce(&mut Node)) {
        self.invalidate();
        let node = &mut self.scene.nodes[index];
        self.index.remove(index, node);
        edit(node);
        self.index.insert(index, node);
    }

    /// Takes a node out, and leaves a gap. No other node may refer to it.
    pub fn remove_node(&mut self, index: usize) -> Node {
        let mut removed = Node::default();
        self.edit_content(index, |node| std::mem::swap(node, &mut removed));
        self.numbers[index] = GAP;
        removed
    }

    /// Closes the gaps in the list of nodes, keeping their order.
    pub fn close_gaps(&mut self) {
        let kept: Vec<usize> = (0..self.numbers.len()).filter(|&index| self.numbers[index] != GAP).collect();
        self.invalidate();
        self.scene.reorder_nodes(&kept);
        self.numbers.retain(|&number| number != GAP);
        self.index = NodeIndex::of(&self.scene.nodes);
    }

    /// Puts `mesh` at `index`, which may be one past the last.
    pub fn set_mesh(&mut self, index: usize, mesh: Arc<BoundMesh>) {
        self.invalidate();
        if index == self.meshes.len() {
            self.scene.meshes.push(mesh.mesh().clone());
            self.meshes.push(mesh);
        } else {
            self.scene.meshes[index] = mesh.mesh().clone();
            self.meshes[index] = mesh;
        }
    }

    /// Lets go of a mesh that nothing uses any more.
    pub fn clear_mesh(&mut self, index: usize) {
        static EMPTY: LazyLock<Arc<BoundMesh>> = LazyLock::new(|| {
            Arc::new(BoundMesh::new(Asset::new(Mesh::default()), Arc::new(MaterialLibrary::new(Scene::default()))))
        });
        self.set_mesh(index, Arc::clone(&EMPTY));
    }

    /// The index of `image` among the scene's images. A new one takes the place of one that no light uses any more.
    pub fn add_cookie(&mut self, image: &Asset<Image>) -> usize {
        let Scene { images, nodes, .. } = &mut self.scene;
        if let Some(known) = images.iter().position(|known| known.ptr_eq(image)) {
            return known;
        }
        let in_use: Vec<usize> =
            self.index.lights.iter().filter_map(|&light| nodes[light].content.cookie_image()).collect();
        match (0..images.len()).find(|index| !in_use.contains(index)) {
            Some(unused) => {
                images[unused] = image.clone();
                unused
            }
            None => {
                images.push(image.clone());
                images.len() - 1
            }
        }
    }

    /// The backdrop, the fog and the like.
    pub fn environment_mut(&mut self) -> &mut Environment {
        self.invalidate();
        &mut self.scene.environment
    }

    /// The scene's own extensions, such as its dungeon.
    pub fn extensions_mut(&mut self) -> &mut Extensions {
        self.invalidate();
        &mut self.scene.extensions
    }

    /// Sets the seconds of animation.
    pub fn set_duration(&mut self, seconds: f64) {
        self.invalidate();
        self.scene.duration = seconds;
    }
}
