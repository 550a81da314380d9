//! The keyframer's half of a 3D Studio file: a node for each of the editor's objects, or several, and their tracks.

use std::collections::HashMap;

use glam::{DAffine3, DVec3};
use rastrum_scene::{Content, Node, NodeAnimation, Scene, Track, Vec3Curve};

use super::chunk::{child, chunks};
use super::curves::{RawKey, RawTrack};
use super::editor::{Object, point};
use crate::base::cursor::Cursor;
use crate::base::error::Error;
use crate::model::z_up;

const AMBIENT: u16 = 0xB001;
const OBJECT: u16 = 0xB002;
const CAMERA: u16 = 0xB003;
const CAMERA_TARGET: u16 = 0xB004;
const SPOT_TARGET: u16 = 0xB006;
const SPOT: u16 = 0xB007;

/// Builds a scene's nodes. Their parents may come after them.
pub(super) struct Keyframer<'a> {
    scene: &'a mut Scene,
    objects: &'a [Object],
    /// Objects by name and by whether they are meshes.
    named: HashMap<(&'a str, bool), usize>,
    /// For each object, its first node.
    nodes: Vec<Option<usize>>,
    /// For each object, its target's node.
    targets: Vec<Option<usize>>,
    /// For each object, what has been done to its mesh's vertices.
    baked: Vec<Option<DAffine3>>,
    /// Nodes that follow the file's own.
    extra: Vec<Node>,
}

impl<'a> Keyframer<'a> {
    pub fn new(scene: &'a mut Scene, objects: &'a [Object]) -> Self {
        let key = |object: &'a Object| (&*object.name, matches!(object.content, Content::Mesh(_)));
        let named = objects.iter().enumerate().rev().map(|(index, object)| (key(object), index)).collect();
        let (nodes, baked) = (vec![None; objects.len()], vec![None; objects.len()]);
        Self { scene, objects, named, targets: nodes.clone(), nodes, baked, extra: Vec::new() }
    }

    pub fn read(&mut self, keyframer: Cursor) -> Result<(), Error> {
        let (mut by_id, mut parents) = (HashMap::new(), Vec::new());
        for ((kind, body), place) in chunks(keyframer).filter(|(id, _)| (AMBIENT..=SPOT).contains(id)).zip(0..=u16::MAX)
        {
            if kind == AMBIENT {
                let level = |body: &mut Cursor| Ok(DVec3::X * f64::from(body.vec3()?.element_sum()) / 3.0);
                self.scene.environment.ambient = path(body, 0xB025, level)?.or(self.scene.environment.ambient.take());
            } else if let Some(mut header) = child(body, 0xB010) {
                let (name, [flags, _, parent]) = (header.name()?, header.several(Cursor::u16)?);
                by_id.insert(child(body, 0xB030).map_or(Ok(place), |mut id| id.u16())?, self.scene.nodes.len());
                parents.push(parent);
                self.add_node(kind, &name, flags & 0x0800 != 0, body)?;
            }
        }
        for (node, parent) in self.scene.nodes.iter_mut().zip(parents) {
            node.parent = by_id.get(&parent).copied().filter(|_| parent != u16::MAX);
        }
        Ok(())
    }

    /// Gives nodes to the objects and targets that the keyframer left without.
    pub fn finish(mut self) {
        self.scene.nodes.append(&mut self.extra);
        for (index, object) in self.objects.iter().enumerate() {
            if self.nodes[index].is_none() {
                let node = self.as_stored(index);
                self.scene.nodes.push(node);
            }
            let owner = self.nodes[index].unwrap_or(self.scene.nodes.len() - 1);
            if let Some(target) = object.target {
                self.scene.nodes[owner].target = Some(self.targets[index].unwrap_or_else(|| {
                    let transform = DAffine3::from_translation(target);
                    self.scene.nodes.push(Node { transform, ..Node::new(&object.name, Content::Empty) });
                    self.scene.nodes.len() - 1
                }));
            }
        }
    }

    /// A node that shows an object as the editor has it.
    fn as_stored(&self, index: usize) -> Node {
        let object = &self.objects[index];
        let transform = match object.content {
            Content::Mesh(_) => self.baked[index].unwrap_or_default().inverse(),
            _ => object.matrix,
        };
        let motion = (object.is_hidden || object.roll != 0.0).then(|| NodeAnimation {
            roll: Some(Track::number(object.roll)),
            toggles: if object.is_hidden { vec![f64::MIN] } else { Vec::new() },
            ..NodeAnimation::at_rest(transform)
        });
        Node { transform, animation: motion.map(Box::new), ..Node::new(&object.name, object.content.clone()) }
    }

    fn add_node(&mut self, kind: u16, name: &str, is_hidden: bool, body: Cursor) -> Result<(), Error> {
        let (number, index) = (self.scene.nodes.len(), self.named.get(&(name, kind == OBJECT)).copied());
        let object = index.map(|index| &self.objects[index]);
        let is_target = matches!(kind, CAMERA_TARGET | SPOT_TARGET);
        let (mut motion, is_placed) = motion(body, object, is_target)?;
        if (is_hidden && kind == OBJECT) || (!is_target && object.is_some_and(|object| object.is_hidden)) {
            motion.toggles = vec![f64::MIN];
        }
        let instance = child(body, 0xB011).and_then(|mut name| name.name().ok()).filter(|_| index.is_none());
        let mut node = Node::new(instance.as_deref().unwrap_or(name), Content::Empty);
        match index {
            Some(index) if is_target => self.targets[index] = Some(number),
            Some(index) if kind == OBJECT => {
                self.nodes[index].get_or_insert(number);
                node.content = self.hang_mesh(index, number, body, is_placed, &mut motion)?;
            }
            Some(index) if (kind == CAMERA) == matches!(self.objects[index].content, Content::Camera(_)) => {
                self.nodes[index].get_or_insert(number);
                node.content = self.objects[index].content.clone();
            }
            _ => {}
        }
        self.scene.nodes.push(Node { transform: motion.transform_at(0.0), animation: Some(Box::new(motion)), ..node });
        Ok(())
    }

    /// The content of an object's node. A mesh that cannot hang there directly gets a node of its own.
    fn hang_mesh(
        &mut self,
        index: usize,
        node: usize,
        body: Cursor,
        is_placed: bool,
        motion: &mut NodeAnimation,
    ) -> Result<Content, Error> {
        let pivot = child(body, 0xB013).map_or(Ok(DVec3::ZERO), |mut pivot| point(&mut pivot))?;
        let Some(offset) = is_placed.then(|| self.bake(index, pivot)).flatten() else {
            // Later nodes must find the vertices as this one expects them.
            self.baked[index].get_or_insert_default();
            self.extra.push(self.as_stored(index));
            return Ok(Content::Empty);
        };
        for key in child(body, 0xB026)
            .map(|body| RawTrack::read(body, Cursor::name))
            .transpose()?
            .iter()
            .flat_map(|track| &track.keys)
        {
            let other = self.named.get(&(&key.value, true)).copied().filter(|&other| self.bake(other, pivot).is_some());
            motion.swaps.extend(other.and_then(|other| Some((key.time(), self.objects[other].content.finest_mesh()?))));
        }
        let content = self.objects[index].content.clone();
        if offset.abs_diff_eq(DAffine3::IDENTITY, 1e-9) {
            return Ok(content);
        }
        let (toggles, swaps) = (motion.toggles.clone(), std::mem::take(&mut motion.swaps));
        let motion = (!toggles.is_empty() || !swaps.is_empty())
            .then(|| Box::new(NodeAnimation { toggles, swaps, ..NodeAnimation::at_rest(offset) }));
        self.extra.push(Node { parent: Some(node), transform: offset, animation: motion, ..Node::new("", content) });
        Ok(Content::Empty)
    }

    /// Takes a mesh from world space to that of its first node, and gives the way on to that of a node with `pivot`.
    fn bake(&mut self, index: usize, pivot: DVec3) -> Option<DAffine3> {
        let Object { matrix, content, .. } = &self.objects[index];
        let mirror = DAffine3::from_scale(DVec3::new(matrix.matrix3.determinant().signum(), 1.0, 1.0));
        let wanted =
            Some(DAffine3::from_translation(-pivot) * mirror * matrix.inverse()).filter(DAffine3::is_finite)?;
        let mesh = self.scene.meshes[content.finest_mesh()?].make_mut();
        let baked = self.baked[index].get_or_insert_with(|| {
            mesh.positions.iter_mut().for_each(|at| *at = wanted.transform_point3(at.as_dvec3()).as_vec3());
            wanted
        });
        Some(wanted * baked.inverse())
    }
}

fn path<'a>(
    node: Cursor<'a>,
    id: u16,
    value: impl Fn(&mut Cursor<'a>) -> Result<DVec3, Error>,
) -> Result<Option<Track<Vec3Curve>>, Error> {
    child(node, id).map_or(Ok(None), |body| Ok(RawTrack::read(body, value)?.path()))
}

/// A node's tracks, and whether they say enough to place a mesh.
fn motion(body: Cursor, object: Option<&Object>, is_target: bool) -> Result<(NodeAnimation, bool), Error> {
    let angle = |id| path(body, id, |body| Ok(DVec3::X * f64::from(body.f32()?).to_radians()));
    let turn = |body| RawTrack::read(body, |body| Ok((f64::from(body.f32()?), body.vec3()?.as_dvec3())));
    let position = path(body, 0xB020, point)?;
    let rotation = child(body, 0xB021).map(turn).transpose()?.and_then(|track| track.turn());
    let scale = path(body, 0xB022, |body| Ok(z_up::scale(body.vec3()?.as_dvec3())))?;
    let toggles = child(body, 0xB029).map(|body| RawTrack::read(body, |_| Ok(()))).transpose()?;

    let [moves, grows] = [&position, &scale].map(|track| track.as_ref().map_or(0, |track| track.keys().len()));
    let counts = [moves, grows, rotation.as_ref().map_or(0, |track| track.keys().len())];
    let stored = object.filter(|object| !matches!(object.content, Content::Mesh(_)));
    let place = stored.and_then(|object| if is_target { object.target } else { Some(object.matrix.translation) });
    let rest = NodeAnimation::at_rest(DAffine3::from_translation(place.unwrap_or_default()));
    let strength = object.map_or(1.0, |object| object.strength);
    let motion = NodeAnimation {
        position: position.unwrap_or(rest.position),
        rotation: rotation.unwrap_or(rest.rotation),
        scale: scale.unwrap_or(rest.scale),
        angle: angle(0xB023)?.or(angle(0xB028)?),
        inner_angle: angle(0xB027)?,
        roll: angle(0xB024)?.or(stored.filter(|_| !is_target).map(|object| Track::number(object.roll))),
        color: path(body, 0xB025, |body| Ok((body.vec3()? * strength).as_dvec3()))?,
        toggles: toggles.iter().flat_map(|track| &track.keys).map(RawKey::time).collect(),
        ..rest
    };
    Ok((motion, !counts.contains(&0) || counts.iter().any(|&count| count > 1)))
}
