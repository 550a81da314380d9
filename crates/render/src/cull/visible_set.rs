//! Which instances a view may show: hiding, portal culling, the choice of level of detail, and frustum culling.

use rastrum_pool::ThreadPool;
use rastrum_scene::Content;
use rastrum_scene::dungeon::{Bound, Dungeon};

use crate::camera::view::View;
use crate::cull::planes::FrustumPlanes;
use crate::cull::portals::PortalSearch;
use crate::math::sphere::DSphere;
use crate::prepare::posed::{Instance, InstanceSource, MeshId, PosedScene};

/// How many nodes a thread culls at a time. Fewer are not worth waking it for.
const NODES_PER_JOB: usize = 1024;

/// The instances of one view, and the memory to find them with. Both lists hold nodes in the scene's order, and then
/// cells in theirs.
#[derive(Default)]
pub(crate) struct VisibleSet {
    /// The instances that are neither hidden nor behind the walls of a dungeon.
    pub shown: Vec<Instance>,
    /// The [`shown`](Self::shown) instances whose bounding spheres reach into the frustum.
    pub in_frustum: Vec<Instance>,
    /// One for each node.
    verdicts: Vec<Option<Verdict>>,
    portals: PortalSearch,
    trees: Trees,
}

#[derive(Clone, Copy)]
struct Verdict {
    instance: Instance,
    is_in_frustum: bool,
}

/// Portal culling keeps or drops each tree of nodes whole.
#[derive(Default)]
struct Trees {
    /// For each node, the root of its tree.
    roots: Vec<usize>,
    /// For each root, whether its tree reaches into a visible cell.
    is_visible: Vec<bool>,
}

impl VisibleSet {
    pub fn collect(&mut self, scene: &PosedScene, view: &View, pool: &ThreadPool) {
        let mut is_enclosed = false;
        if let Some(dungeon) = scene.dungeon()
            && self.portals.search(dungeon, view)
        {
            self.trees.find_visible(scene, dungeon, &self.portals);
            is_enclosed = true;
        }

        let planes = FrustumPlanes::new(view, &view.world_to_clip());
        let verdict = |instance: Instance| {
            let sphere = scene.mesh(instance.mesh).sphere().transformed_conservatively(scene.mesh_to_world(instance));
            Verdict { instance, is_in_frustum: !planes.exclude(sphere) }
        };

        let trees = &self.trees;
        self.verdicts.resize(scene.graph().nodes.len(), None);
        pool.for_each(self.verdicts.chunks_mut(NODES_PER_JOB).enumerate(), |_, (job, verdicts)| {
            for (node, slot) in (job * NODES_PER_JOB..).zip(verdicts) {
                let is_shown = !scene.pose.is_hidden(node) && (!is_enclosed || trees.is_visible[trees.roots[node]]);
                *slot = if is_shown { instance_of(scene, view, node).map(verdict) } else { None };
            }
        });

        self.shown.clear();
        self.in_frustum.clear();
        let mut add = |Verdict { instance, is_in_frustum }| {
            self.shown.push(instance);
            if is_in_frustum {
                self.in_frustum.push(instance);
            }
        };
        for &node_verdict in self.verdicts.iter().flatten() {
            add(node_verdict);
        }
        let walls = scene.dungeon().map_or(0..0, Dungeon::meshes);
        if is_enclosed {
            for cell in self.portals.visible_cells() {
                add(verdict(Instance::of_cell(walls.start + cell.index, cell.portals)));
            }
        } else {
            for mesh in walls {
                add(verdict(Instance::of_cell(mesh, 0)));
            }
        }
    }
}

/// A node's mesh, at the level of detail that its size on screen calls for.
#[inline]
fn instance_of(scene: &PosedScene, view: &View, node: usize) -> Option<Instance> {
    let mut mesh = scene.mesh_of_node(node)?;
    let content = &scene.graph().nodes[node].content;
    if let Content::Lod(_) = content {
        let sphere = scene.mesh(mesh).sphere().transformed(&(view.world_to_view * scene.pose.world[node]));
        let distance = if view.is_orthographic() { 1.0 } else { sphere.centre.length() };
        let pixels_across = 2.0 * sphere.radius / distance * view.focal_length();
        mesh = content.mesh_for_size(pixels_across as f32).map_or(mesh, |level| MeshId::Rigid(level as u32));
    }
    Some(Instance { mesh, source: InstanceSource::Node(node as u32) })
}

impl Trees {
    fn find_visible(&mut self, scene: &PosedScene, dungeon: &Dungeon, portals: &PortalSearch) {
        let nodes = &scene.graph().nodes;
        self.roots.clear();
        self.is_visible.clear();
        self.is_visible.resize(nodes.len(), false);
        for (index, (node, to_world)) in nodes.iter().zip(&scene.pose.world).enumerate() {
            let mut root = index;
            while let Some(parent) = nodes[root].parent {
                // A parent that comes first already knows its root.
                root = self.roots.get(parent).copied().unwrap_or(parent);
            }
            self.roots.push(root);
            if self.is_visible[root] {
                continue;
            }
            let sphere = match scene.mesh_of_node(index) {
                Some(mesh) => {
                    let instance = Instance { mesh, source: InstanceSource::Node(index as u32) };
                    scene.mesh(mesh).sphere().transformed_conservatively(scene.mesh_to_world(instance))
                }
                None if node.extensions.contains::<Bound>() => DSphere { centre: to_world.translation, radius: 0.0 },
                None => continue,
            };
            self.is_visible[root] = dungeon.any_near(sphere.centre, sphere.radius, |cell| portals.is_visible(cell));
        }
    }
}
