//! Changes to a whole scene. Extensions follow them through their hooks.

use std::borrow::Cow;
use std::mem;

use glam::{DAffine3, DVec3, Vec4};

use super::node::{Content, Node};
use super::scene::Scene;
use crate::animation::clip::Property;
use crate::animation::track::Track;
use crate::extension::Extension;
use crate::material::surface::AlphaMode;

impl Scene {
    /// Keeps the nodes whose present indices `order` lists, in that order. None of them may refer to one that is dropped.
    /// Clips lose their channels for the rest.
    pub fn reorder_nodes(&mut self, order: &[usize]) {
        let mut new_index = vec![None; self.nodes.len()];
        for (new, &old) in order.iter().enumerate() {
            new_index[old] = Some(new);
        }
        self.nodes = order.iter().map(|&old| mem::take(&mut self.nodes[old])).collect();
        for node in &mut self.nodes {
            node.renumber_nodes(|old| new_index[old].unwrap_or_default());
        }
        for channels in self.channel_lists() {
            channels.retain_mut(|channel| new_index[channel.node].inspect(|&new| channel.node = new).is_some());
        }
    }

    /// Hangs everything from a new first node.
    pub fn add_root(&mut self, transform: DAffine3) {
        self.edit_other_scenes(|other| other.add_root(transform));
        let root = self.nodes.len();
        for node in &mut self.nodes {
            node.parent.get_or_insert(root);
        }
        self.nodes.push(Node { transform, ..Node::default() });
        let root_first: Vec<usize> = [root].into_iter().chain(0..root).collect();
        self.reorder_nodes(&root_first);
    }

    /// Gives everything one colour, in place of those of its materials, vertices and extensions.
    pub fn paint(&mut self, color: Vec4) {
        self.edit_other_scenes(|other| other.paint(color));
        for material in &mut self.materials {
            material.base_color = color;
            if color.w < 1.0 {
                material.alpha_mode = AlphaMode::Blend;
            }
            material.extensions.retain(Extension::survives_repaint);
        }
        for mesh in &mut self.meshes {
            let mesh = mesh.make_mut();
            mesh.colors = Vec::new();
            mesh.extensions.retain(Extension::survives_repaint);
        }
        for node in &mut self.nodes {
            node.extensions.retain(Extension::survives_repaint);
        }
        self.extensions.retain(Extension::survives_repaint);
    }

    /// Makes everything `factor` times as large, about the origin.
    pub fn scale(&mut self, factor: f64) {
        if self.has_deformers() {
            self.add_root(DAffine3::from_scale(DVec3::splat(factor)));
            return;
        }
        self.edit_other_scenes(|other| other.scale(factor));
        for channel in self.channel_lists().flatten() {
            if let Property::Position(track) = &mut channel.property {
                track.scale(factor);
            }
        }
        // Lengths are scaled one by one, since a scaled root would not reach below a node that inherits only position.
        for node in &mut self.nodes {
            node.scale(factor);
        }
        for mesh in &mut self.meshes {
            let mesh = mesh.make_mut();
            for position in &mut mesh.positions {
                *position *= factor as f32;
            }
            mesh.extensions.scale(factor);
        }
        for material in &mut self.materials {
            material.extensions.scale(factor);
        }
        self.extensions.scale(factor);
    }

    /// Stops the scene at `time`. Every node is then in world space, with no parent and no animation.
    /// The clips and the file's other scenes are dropped.
    pub fn freeze(&mut self, time: f64) {
        if let Cow::Owned(deformed) = self.deformed(time) {
            *self = deformed;
        }
        let pose = self.pose(time);
        for (index, node) in self.nodes.iter_mut().enumerate() {
            let content = if pose.is_hidden(index) { Content::Empty } else { node.content_at(time) };
            node.extensions.retain(Extension::survives_freeze);
            *node = Node {
                name: mem::take(&mut node.name),
                transform: pose.world[index],
                content,
                shadow_group: node.shadow_group,
                sorts_behind: node.sorts_behind,
                extensions: mem::take(&mut node.extensions),
                ..Node::default()
            };
        }
        if let Some(ambient) = &mut self.environment.ambient {
            *ambient = Track::constant(ambient.at(time));
        }
        self.duration = 0.0;
        self.clips.clear();
        self.rest_pose = None;
        self.drop_other_scenes();
    }
}

impl Node {
    fn scale(&mut self, factor: f64) {
        self.transform.translation *= factor;
        if let Some(animation) = &mut self.animation {
            animation.position.scale(factor);
        }
        match &mut self.content {
            Content::Camera(camera) => camera.scale(factor),
            Content::Light(light) => light.scale(factor),
            Content::Empty | Content::Mesh(_) | Content::Lod(_) => {}
        }
        self.extensions.scale(factor);
    }

    fn content_at(&self, time: f64) -> Content {
        if let Some(mesh) = self.mesh_at(time) {
            Content::Mesh(mesh)
        } else if let Some(camera) = self.camera_at(time) {
            Content::Camera(Box::new(camera))
        } else if let Some(light) = self.light_at(time) {
            Content::Light(Box::new(light))
        } else {
            Content::Empty
        }
    }
}
