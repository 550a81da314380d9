//! A whole scene in a BSP tree, which orders its polygons as a display list's branches would.

use std::ops::Range;
use std::sync::Arc;

use glam::{DVec3, DVec4};
use rastrum_scene::retro::irobot::bsp;
use rastrum_scene::{Asset, Material, Mesh, Scene};

use crate::looks::flat::facets::FacetMesh;
use crate::looks::irobot::hues::FittedHue;
use crate::prepare::materials::MaterialLibrary;
use crate::prepare::posed::PosedScene;

/// A larger tree would keep the first picture waiting, and walking it would cost more than a depth buffer.
const MAX_POLYGONS: usize = 20_000;
/// How many times building may test a corner against a plane before it gives up.
const MAX_EFFORT: usize = 1 << 26;

/// The thickness of a splitting plane, as a fraction of the scene's radius.
const PLANE_THICKNESS: f64 = 1e-5;

/// Keeps the square of a coordinate within `f32`.
const MAX_COORDINATE: f32 = 1e18;

pub(super) struct BspTree {
    /// The point of world space that the tree's coordinates are measured from.
    pub origin: DVec3,
    /// The polygons of each node in turn.
    pub mesh: Arc<FacetMesh>,
    /// One for each facet.
    untextured_hues: Arc<[FittedHue]>,
    textured_hues: Arc<[FittedHue]>,
    /// The root comes first.
    nodes: Vec<Node>,
}

struct Node {
    plane: DVec4,
    /// The facets that lie in the plane.
    facets: Range<u32>,
    /// Behind the plane, and in front of it.
    children: [Option<usize>; 2],
}

/// What a piece in the tree keeps of the polygon that it was cut from.
#[derive(Clone, Copy)]
struct Surface {
    /// An index into [`stand_in_materials`].
    material: u32,
    untextured_hue: FittedHue,
    textured_hue: FittedHue,
}

impl BspTree {
    /// The tree of `scene`, which keeps it. `None` for a scene that moves, or is too large.
    pub fn of<'a>(scene: &PosedScene<'a>) -> Option<&'a Self> {
        if scene.prepared.is_dynamic() {
            return None;
        }
        scene.prepared.cache.get_or_init(|| Self::build(scene)).as_ref()
    }

    pub fn hues(&self, is_textured: bool) -> &Arc<[FittedHue]> {
        if is_textured { &self.textured_hues } else { &self.untextured_hues }
    }

    /// Calls `visit` with each facet's index, from far to near as the homogeneous point `eye` sees them. `stack` is
    /// working memory.
    pub fn walk(&self, eye: DVec4, stack: &mut Vec<usize>, mut visit: impl FnMut(u32)) {
        let near_side = |node: &Node| usize::from(node.plane.dot(eye) > 0.0);
        let mut next = Some(0);
        loop {
            while let Some(index) = next {
                stack.push(index);
                let node = &self.nodes[index];
                next = node.children[1 - near_side(node)];
            }
            let Some(index) = stack.pop() else { return };
            let node = &self.nodes[index];
            for facet in node.facets.clone() {
                visit(facet);
            }
            next = node.children[near_side(node)];
        }
    }

    fn build(scene: &PosedScene) -> Option<Self> {
        if !scene.graph().nodes.iter().all(is_still) {
            return None;
        }
        let polygons: usize =
            scene.all_instances().map(|instance| scene.mesh(instance.mesh).mesh().polygons.len()).sum();
        if polygons > MAX_POLYGONS {
            return None;
        }
        let bounds = scene.prepared.hull().bounds;
        let origin = bounds.centre();
        let (pieces, surfaces) = convex_pieces(scene, origin);

        let mut mesh = Mesh::default();
        let mut facet_surfaces = Vec::new();
        let mut nodes = Vec::new();
        for branch in bsp::build(pieces, bounds.radius() * PLANE_THICKNESS, MAX_EFFORT)? {
            let first_facet = mesh.polygons.len() as u32;
            for piece in branch.pieces {
                let surface = surfaces[piece.source as usize];
                let first_vertex = mesh.positions.len() as u32;
                mesh.positions
                    .extend(piece.points.iter().map(|point| point.as_vec3().clamp_length_max(MAX_COORDINATE)));
                mesh.polygons.push(&Vec::from_iter(first_vertex..mesh.positions.len() as u32), surface.material);
                facet_surfaces.push(surface);
            }
            nodes.push(Node {
                plane: branch.plane,
                facets: first_facet..mesh.polygons.len() as u32,
                children: branch.sides,
            });
        }

        let mesh = FacetMesh::new(Asset::new(mesh), Arc::new(stand_in_materials()));
        // A piece that is not finite has no facet, which would put the nodes' ranges out of step.
        (mesh.facets.len() == facet_surfaces.len()).then(|| Self {
            origin,
            mesh: Arc::new(mesh),
            untextured_hues: facet_surfaces.iter().map(|surface| surface.untextured_hue).collect(),
            textured_hues: facet_surfaces.iter().map(|surface| surface.textured_hue).collect(),
            nodes,
        })
    }
}

fn is_still(node: &rastrum_scene::Node) -> bool {
    node.animation.as_ref().is_none_or(|animation| animation.is_still())
        && node.deformer.as_ref().is_none_or(|deformer| deformer.is_still())
}

/// The scene's polygons as flat, convex pieces about `origin`. A piece's source is an index into the surfaces.
fn convex_pieces(scene: &PosedScene, origin: DVec3) -> (Vec<bsp::Piece>, Vec<Surface>) {
    let mut pieces = Vec::new();
    let mut surfaces = Vec::new();
    for instance in scene.all_instances() {
        let bound = scene.mesh(instance.mesh);
        let mut to_tree = *scene.mesh_to_world(instance);
        to_tree.translation -= origin;
        bound.mesh().for_each_piece(to_tree, |polygon, piece| {
            let hue = |is_textured| {
                FittedHue::of(bound.library().without_emission().polygon_color(bound.mesh(), polygon, is_textured))
            };
            let material = bound.library().material(polygon.material);
            pieces.push(bsp::Piece { source: surfaces.len() as u32, ..piece });
            surfaces.push(Surface {
                material: u32::from(material.unlit) | u32::from(material.double_sided) << 1,
                untextured_hue: hue(false),
                textured_hue: hue(true),
            });
        });
    }
    (pieces, surfaces)
}

/// The four kinds of material that this look tells apart: bit 0 of the index is `unlit`, and bit 1 `double_sided`.
fn stand_in_materials() -> MaterialLibrary {
    let material = |index: u32| Material { unlit: index & 1 != 0, double_sided: index & 2 != 0, ..Material::default() };
    MaterialLibrary::of(&Scene { materials: (0..4).map(material).collect(), ..Scene::default() })
}
