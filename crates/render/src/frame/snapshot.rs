//! Everything that one frame's passes read, none of which changes while they run.

use glam::{DAffine3, DVec3};
use rastrum_pool::ThreadPool;
use rastrum_raster::Viewport;
use rastrum_scene::{Environment, Light, Material};

use crate::camera::view::{View, start_cell};
use crate::cull::draw_list::LINE_DEPTH_BIAS;
use crate::cull::visible_set::VisibleSet;
use crate::math::sphere::DSphere;
use crate::prepare::posed::{Instance, PosedScene};
use crate::settings::builder::Settings;
use crate::settings::options::{Cull, Shading};

/// A scene at one moment, seen by one camera.
#[derive(Clone, Copy)]
pub(crate) struct Frame<'a> {
    pub scene: PosedScene<'a>,
    pub settings: &'a Settings,
    pub view: &'a View,
    pub visible: &'a VisibleSet,
    pub pool: &'a ThreadPool,
}

/// A light that is on in this frame.
#[derive(Clone, Copy)]
pub(crate) struct PlacedLight {
    pub light: Light,
    pub light_to_view: DAffine3,
    /// The cell of the dungeon from which to look for the one that holds the light.
    pub start_cell: Option<u32>,
}

/// Distances ahead of the eye, in view space.
#[derive(Clone, Copy)]
pub(crate) struct DistanceRange {
    pub near: f64,
    pub far: f64,
}

impl<'a> Frame<'a> {
    pub fn environment(&self) -> &'a Environment {
        &self.scene.graph().environment
    }

    /// The picture's width and height in pixels.
    pub fn size(&self) -> [u32; 2] {
        self.view.size.as_uvec2().to_array()
    }

    /// The picture, with MSAA as the settings say, or else as `msaa_by_default` does.
    pub fn viewport(&self, msaa_by_default: bool) -> Viewport {
        let [width, height] = self.size();
        let multisample = !self.settings.native && self.settings.antialias.unwrap_or(msaa_by_default);
        Viewport { width, height, multisample }
    }

    /// In pixels: one up to full HD, and in proportion beyond.
    pub fn line_width(&self) -> f32 {
        (self.view.size.min_element() as f32 / 1080.0).max(1.0)
    }

    /// The side of a point in pixels.
    pub fn point_size(&self) -> f32 {
        self.settings.point_size.unwrap_or(2.0 * self.line_width())
    }

    pub fn culls_back_faces(&self, material: &Material) -> bool {
        self.settings.cull.map_or(!material.double_sided, |cull| cull == Cull::Back)
    }

    pub fn shows_textures(&self) -> bool {
        self.settings.textures != Some(false)
    }

    pub fn is_wireframe(&self) -> bool {
        self.settings.shading == Some(Shading::Wire)
    }

    pub fn is_unlit(&self) -> bool {
        matches!(self.settings.shading, Some(Shading::Wire | Shading::Unlit))
    }

    /// The unit vector in view space towards the one light with which the settings replace all others, if they do.
    pub fn override_light(&self) -> Option<DVec3> {
        self.settings.light.map(|direction| self.view.studio_to_view * DVec3::from(direction).normalize())
    }

    /// The ambient level of the settings, else the file's unless its lights are replaced.
    pub fn ambient(&self) -> Option<f32> {
        match (self.settings.ambient, self.settings.light) {
            (Some(level), _) => Some(level),
            (None, Some(_)) => None,
            (None, None) => self.environment().ambient_at(self.scene.pose.time),
        }
    }

    /// Whether the scene has lights of its own, even if they are off in this frame.
    pub fn has_scene_lights(&self) -> bool {
        !self.scene.prepared.light_nodes().is_empty()
    }

    /// The scene's lights that are on.
    pub fn scene_lights(&self) -> impl Iterator<Item = PlacedLight> {
        let pose = self.scene.pose;
        let shown = self.scene.prepared.light_nodes().iter().filter(|&&index| !pose.is_hidden(index));
        shown.filter_map(|&index| {
            let node = &self.scene.graph().nodes[index];
            Some(PlacedLight {
                light: node.light_at(pose.time)?.exposed(),
                light_to_view: self.view.world_to_view * pose.world[index],
                start_cell: start_cell(node),
            })
        })
    }

    #[inline]
    pub fn mesh_to_view(&self, instance: Instance) -> DAffine3 {
        self.view.world_to_view * *self.scene.mesh_to_world(instance)
    }

    /// The view-space bounding sphere of each instance that is shown, whether or not it is in the frustum.
    pub fn bounding_spheres(&self) -> impl Iterator<Item = DSphere> {
        let sphere =
            |&instance: &Instance| self.scene.mesh(instance.mesh).sphere().transformed(&self.mesh_to_view(instance));
        self.visible.shown.iter().map(sphere)
    }

    /// The least and the greatest distance ahead at which anything may be drawn.
    pub fn distance_range(&self) -> DistanceRange {
        let mut near = f64::INFINITY;
        let mut far = f64::NEG_INFINITY;
        for sphere in self.bounding_spheres() {
            near = near.min(-sphere.centre.z - sphere.radius);
            far = far.max(sphere.radius - sphere.centre.z);
        }
        // Room for lines, which have a depth bias.
        let margin = 4.0 * LINE_DEPTH_BIAS;
        let far = far.min(self.view.far).max(self.view.near);
        if self.view.is_orthographic() {
            let margin = self.view.parallel_bias(margin);
            return DistanceRange { near: near.max(self.view.near).min(far) - margin, far: far + margin };
        }
        let far = far * (1.0 + margin);
        let max_near = (far * (1.0 - margin)).max(self.view.near);
        DistanceRange { near: (near * (1.0 - margin)).clamp(self.view.near, max_near), far }
    }
}
