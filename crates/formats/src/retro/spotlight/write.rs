//! Writing world.dat.

use std::collections::HashSet;

use glam::Vec3;
use rastrum_scene::dungeon::{Dungeon, StartCell};
use rastrum_scene::retro::spotlight::SpareFlags;
use rastrum_scene::{Content, Cookie, Light, LightKind, Mesh, Node, Scene, Spot, Track};

use super::atlas::Atlas;
use super::plan::Planner;
use super::tracks::{self, OPENING, POSITION, ROLL, ROTATION, SCALE};
use super::*;
use crate::base::error::Error;
use crate::model::export::Export;
use crate::model::feature::Feature;
use crate::model::z_up;

pub(crate) fn write(scene: &Scene, export: &mut Export) -> Result<(), Error> {
    use Feature::*;
    export.need_faces(scene)?;
    export.warn_of(scene, &[LinesAndPoints, VertexColors, Transparency, BackFaces, Normals, ColoredLights, Swaps]);
    let atlas = Atlas::new(scene);
    if atlas.has_resized {
        export.warn("textures are resized to powers of two, 256 at most, and share 256 colours");
    }
    let (nodes, meshes) = Planner::plan(scene, export);
    let mut writer = Writer { scene, atlas: &atlas, nodes: &nodes, meshes: &meshes, out: Vec::new(), counts: [0; 6] };
    writer.out.extend(atlas.palette.0.as_flattened());
    writer.words([atlas.bitmap.len() as u32]);
    writer.out.extend(&atlas.bitmap);
    writer.words([atlas.maps.len() as u32].into_iter().chain(atlas.maps.concat()));
    writer.objects();
    match Dungeon::of(scene) {
        Some(dungeon) => writer.dungeon(dungeon),
        None => writer.words([0, 0]),
    }
    export.bytes = writer.counts.into_iter().flat_map(u32::to_le_bytes).chain(writer.out).collect();
    Ok(())
}

struct Writer<'a> {
    scene: &'a Scene,
    atlas: &'a Atlas,
    nodes: &'a [Node],
    meshes: &'a [Mesh],
    /// All but the header.
    out: Vec<u8>,
    counts: [u32; 6],
}

impl Writer<'_> {
    fn words(&mut self, words: impl IntoIterator<Item = u32>) {
        self.out.extend(words.into_iter().flat_map(u32::to_le_bytes));
    }

    fn points(&mut self, points: &[Vec3]) {
        self.words(points.iter().flat_map(|at| z_up::point_out(at.as_dvec3()).as_vec3().to_array().map(f32::to_bits)));
    }

    fn objects(&mut self) {
        let (nodes, children) = (self.nodes, families(self.nodes));
        let mut waiting: Vec<_> = children[nodes.len()].iter().rev().copied().collect();
        let next = || waiting.pop().inspect(|&node| waiting.extend(children[node].iter().rev()));
        let order: Vec<_> = std::iter::from_fn(next).collect();

        let aims = |node: &&Node| matches!(node.content, Content::Camera(_) | Content::Light(_));
        let aimed_at: HashSet<_> = nodes.iter().filter(aims).filter_map(|node| node.target).collect();
        let mut target_numbers = vec![None; nodes.len()];
        order
            .iter()
            .filter(|node| aimed_at.contains(node))
            .zip(0..)
            .for_each(|(&node, number)| target_numbers[node] = Some(number));
        let linked = meshes_as_linked(nodes);
        let is_united = |pair: &&[usize]| {
            nodes[pair[0]].shadow_group != 0 && nodes[pair[0]].shadow_group == nodes[pair[1]].shadow_group
        };
        let unites_next: HashSet<_> = linked.windows(2).filter(is_united).map(|pair| pair[0]).collect();

        self.words([children[nodes.len()].len() as u32]);
        for index in order {
            let node = &nodes[index];
            let kind = match node.content {
                Content::Camera(_) => CAMERA,
                Content::Light(_) => LIGHT,
                _ if node.extensions.contains::<rastrum_scene::dungeon::Bound>() => BOUND,
                _ if target_numbers[index].is_some() => TARGET,
                _ => MESH,
            };
            self.counts[kind as usize] += 1;
            let located = || Dungeon::of(self.scene)?.locate(node.animation.as_ref()?.position.at(0.0), None);
            self.words([
                kind,
                node.extensions
                    .get()
                    .map(|&StartCell(cell)| cell)
                    .or_else(|| located().filter(|_| node.parent.is_none()))
                    .unwrap_or(u32::MAX),
                children[index].len() as u32,
            ]);
            let target = node.target.and_then(|target| target_numbers[target]).unwrap_or(0);
            self.object(kind, node, target, unites_next.contains(&index));
        }
    }

    fn object(&mut self, kind: u32, node: &Node, target: u32, unites_next: bool) {
        let Some(motion) = &node.animation else { return };
        match kind {
            MESH => self.mesh(node, if unites_next { UNITE_NEXT } else { 0 }),
            CAMERA | LIGHT => self.words([target]),
            BOUND => return self.points(&[motion.position.at(0.0).as_vec3()]),
            _ => {}
        }
        POSITION.write(&motion.position, &mut self.out);
        if kind == MESH {
            ROTATION.write(&motion.rotation, &mut self.out);
            SCALE.write(&motion.scale, &mut self.out);
        } else if kind != TARGET {
            OPENING.write(motion.angle.as_ref().unwrap_or(&Track::number(1.0)), &mut self.out);
            ROLL.write(motion.roll.as_ref().unwrap_or(&Track::number(0.0)), &mut self.out);
        }
        if kind == MESH || kind == LIGHT {
            self.words([motion.toggles.len() as u32]);
            self.words(motion.toggles.iter().map(|&time| tracks::ticks(time) as u32));
        }
        if let Content::Light(Light { kind, .. }) = node.content {
            self.words([
                matches!(kind, LightKind::Spot(Spot { cookie: Cookie::Fourfold | Cookie::Image(_), .. })).into()
            ]);
        }
    }

    fn mesh(&mut self, node: &Node, flags: u32) {
        let (scene, atlas, flags) =
            (self.scene, self.atlas, flags | node.extensions.get().map_or(0, |&SpareFlags(flags)| flags));
        let Some(mesh) = node.content.finest_mesh().map(|mesh| &self.meshes[mesh]) else {
            return self.words([flags, 0, 0, 0]);
        };
        let material = mesh.polygons.iter().next().map_or(0, |polygon| polygon.material);
        let is_mapped = !mesh.uvs.is_empty() && scene.materials[material as usize].base_color_map().is_some();
        self.words([flags | if is_mapped { MAPPING } else { 0 }, material, mesh.positions.len() as u32]);
        self.points(&mesh.positions);
        self.words(
            mesh.uvs
                .iter()
                .filter(|_| is_mapped)
                .flat_map(|&uv| atlas.coordinates(scene, material, uv).map(f32::to_bits)),
        );
        self.words([mesh.polygons.len() as u32]);
        self.words(mesh.polygons.iter().flat_map(|face| [0, 2, 1].map(|at| face.corners[at] * VERTEX_BYTES)));
    }

    fn dungeon(&mut self, dungeon: &Dungeon) {
        let (scene, atlas) = (self.scene, self.atlas);
        self.words([dungeon.vertices().len() as u32 * VERTEX_BYTES]);
        self.points(dungeon.vertices());
        self.counts[5] = dungeon.cells().len() as u32;
        self.words([self.counts[5]]);
        for cell in dungeon.cells() {
            for side in &cell.sides {
                let flags = [
                    (side.folds_at_first, TILE),
                    (side.is_planar, PLANAR),
                    (side.wall.is_some(), BITMAP),
                    (side.neighbour.is_some(), NEXT_CUBE),
                ];
                self.words([flags.iter().filter(|(is_set, _)| *is_set).map(|(_, flag)| flag).sum()]);
                if let Some(wall) = side.wall {
                    self.words(atlas.maps[wall.material as usize]);
                    self.words(
                        wall.uvs
                            .into_iter()
                            .flat_map(|uv| atlas.coordinates(scene, wall.material, uv).map(f32::to_bits)),
                    );
                }
                self.words(side.neighbour);
            }
            self.words(cell.corners.map(|corner| corner * VERTEX_BYTES));
        }
    }
}
