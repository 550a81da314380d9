//! Which meshes a view may show.

use glam::{DAffine3, DVec3};
use rastrum_scene::dungeon::Dungeon;
use rastrum_scene::{Content, Pose};

use crate::Stage;
use crate::portals::Portals;
use crate::view::View;

/// A mesh in a view.
#[derive(Clone, Copy)]
pub(crate) struct Placed {
    /// At the detail that its size on screen calls for.
    pub mesh: usize,
    pub to_view: DAffine3,
    pub holder: Holder,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Holder {
    Node(usize),
    /// A cell, this many openings from the viewer's.
    Cell(u32),
    /// The look's own floor.
    Floor,
}

#[derive(Default)]
pub(crate) struct Census {
    /// Nodes in the scene's order, then cells in theirs.
    pub placed: Vec<Placed>,
    portals: Portals,
    /// For each node, the root of its tree.
    roots: Vec<usize>,
    /// For each root, whether its tree reaches into a cell that is seen.
    is_seen: Vec<bool>,
}

impl Census {
    pub fn take(&mut self, stage: &Stage, pose: &Pose, view: &View) {
        let scene = stage.scene();
        let enclosing = Dungeon::of(scene).filter(|dungeon| self.portals.search(dungeon, view));
        if let Some(dungeon) = enclosing {
            self.find_trees(stage, pose, dungeon);
        }
        self.placed.clear();
        for (index, node) in scene.nodes.iter().enumerate() {
            let is_seen = !pose.is_hidden(index) && (enclosing.is_none() || self.is_seen[self.roots[index]]);
            let Some(finest) = node.mesh_at(pose.time).filter(|_| is_seen) else { continue };
            let to_view = view.from_scene * pose.world[index];
            let mesh = match node.content {
                Content::Lod(_) => {
                    let (centre, radius) = stage.sphere(finest).placed(&to_view);
                    let pixels_across = 2.0 * radius / centre.length() * view.to_screen.x_axis.x;
                    node.content.mesh_for_size(pixels_across as f32).unwrap_or(finest)
                }
                _ => finest,
            };
            self.placed.push(Placed { mesh, to_view, holder: Holder::Node(index) });
        }
        let walls = scene.world_meshes();
        let cell =
            |(cell, level)| Placed { mesh: walls.start + cell, to_view: view.from_scene, holder: Holder::Cell(level) };
        match enclosing {
            Some(_) => self.placed.extend(self.portals.seen().map(cell)),
            None => self.placed.extend((0..walls.len()).map(|number| cell((number, 0)))),
        }
    }

    fn find_trees(&mut self, stage: &Stage, pose: &Pose, dungeon: &Dungeon) {
        let nodes = &stage.scene().nodes;
        self.roots.clear();
        self.is_seen.clear();
        self.is_seen.resize(nodes.len(), false);
        for (index, (node, to_world)) in nodes.iter().zip(&pose.world).enumerate() {
            let root = node.parent.map_or(index, |parent| self.roots[parent]);
            self.roots.push(root);
            let (centre, radius): (DVec3, _) = match node.mesh_at(pose.time) {
                Some(mesh) => stage.sphere(mesh).placed(to_world),
                None if node.extensions.contains::<rastrum_scene::dungeon::Bound>() => (to_world.translation, 0.0),
                None => continue,
            };
            self.is_seen[root] = self.is_seen[root] || dungeon.any_near(centre, radius, |cell| self.portals.sees(cell));
        }
    }
}
