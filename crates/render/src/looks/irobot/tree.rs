//! A whole scene in a BSP tree, which orders its polygons as a display list's branches would.

use glam::{DVec3, DVec4};
use rastrum_scene::retro::irobot::bsp;
use rastrum_scene::{Asset, Mesh};

use super::Tint;
use crate::Stage;
use crate::facets::FacetMesh;

/// Beyond these, a tree would keep the first picture waiting, and walking it would cost more than a depth buffer.
const MOST_POLYGONS: usize = 20_000;
const EFFORT: usize = 1 << 26;
/// Of a plane, as a share of the scene's radius.
const THICKNESS: f64 = 1e-5;

pub(super) struct Tree {
    /// The point of world space that the mesh is measured from.
    pub origin: DVec3,
    /// Each branch's pieces in turn.
    pub mesh: Asset<Mesh>,
    pub facets: FacetMesh,
    /// For each facet: without textures, and with their colours.
    pub tints: [Vec<Tint>; 2],
    branches: Vec<Branch>,
}

struct Branch {
    plane: DVec4,
    facets: std::ops::Range<u32>,
    sides: [Option<usize>; 2],
}

impl Tree {
    /// None for a scene that moves, or is too large.
    pub fn new(stage: &Stage) -> Option<Self> {
        let (scene, bounds) = (stage.scene(), stage.outline().bounds);
        let (pose, origin) = (scene.pose(0.0), bounds.centre());
        let polygons: usize = scene.placed_meshes(&pose).map(|(mesh, _)| scene.meshes[mesh].polygons.len()).sum();
        if polygons > MOST_POLYGONS
            || scene.nodes.iter().filter_map(|node| node.animation.as_deref()).any(|motion| !motion.is_still())
        {
            return None;
        }
        let (mut pieces, mut sources) = (Vec::new(), Vec::new());
        for (mesh, mut to_world) in scene.placed_meshes(&pose).map(|(mesh, to_world)| (&scene.meshes[mesh], to_world)) {
            to_world.translation -= origin;
            mesh.for_each_piece(to_world, |polygon, piece| {
                pieces.push(bsp::Piece { source: sources.len() as u32, ..piece });
                sources
                    .push((polygon.material, [false, true].map(|textured| Tint::of(scene, mesh, polygon, textured))));
            });
        }

        let (mut mesh, mut tints) = (Mesh::default(), [Vec::new(), Vec::new()]);
        let keep = |bsp::Branch { plane, pieces, sides }| {
            let first = mesh.polygons.len() as u32;
            for bsp::Piece { points, source, .. } in pieces {
                let ((material, both), first) = (sources[source as usize], mesh.positions.len() as u32);
                mesh.positions.extend(points.iter().map(|point| point.as_vec3().clamp_length_max(1e18)));
                mesh.polygons.push(&Vec::from_iter(first..mesh.positions.len() as u32), material);
                tints.iter_mut().zip(both).for_each(|(tints, tint)| tints.push(tint));
            }
            Branch { plane, facets: first..mesh.polygons.len() as u32, sides }
        };
        let branches = bsp::build(pieces, bounds.radius() * THICKNESS, EFFORT)?.into_iter().map(keep).collect();
        let facets = FacetMesh::new(&mesh);
        (facets.facets.len() == mesh.polygons.len()).then_some(Self {
            origin,
            mesh: mesh.into(),
            facets,
            tints,
            branches,
        })
    }

    /// Calls `visit` with each facet's number, from far to near as `eye` sees them. `waiting` is working memory.
    pub fn walk(&self, eye: DVec3, waiting: &mut Vec<usize>, mut visit: impl FnMut(u32)) {
        let near_side = |branch: &Branch| usize::from(branch.plane.dot(eye.extend(1.0)) > 0.0);
        let mut next = Some(0);
        loop {
            while let Some(branch) = next {
                waiting.push(branch);
                next = self.branches[branch].sides[1 - near_side(&self.branches[branch])];
            }
            let Some(branch) = waiting.pop().map(|branch| &self.branches[branch]) else { return };
            branch.facets.clone().for_each(&mut visit);
            next = branch.sides[near_side(branch)];
        }
    }
}
