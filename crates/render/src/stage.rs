//! A scene, with what drawing it needs and can keep from frame to frame.

use std::ops::Index;
use std::sync::{Arc, LazyLock, Mutex, OnceLock};

use rastrum_pool::{ThreadPool, lock};
use rastrum_raster::texture::Texture;
use rastrum_scene::{Look, Material, Mesh, Node, Scene};

use crate::cluster::{ClusteredMesh, Form, SLAB};
use crate::facets::FacetMesh;
use crate::framing::Outline;
use crate::looks::spotlight::Floor;
use crate::looks::{Kept, voodoo};
use crate::sphere::Sphere;
use crate::{DrawError, Settings};

const DEFAULT_SIZE: [u32; 2] = [1024, 768];

/// A scene ready to draw. What a look needs of it is made when a picture first does.
#[derive(Default)]
pub struct Stage {
    scene: Scene,
    /// For each [`Form`].
    clustered: [OnceLock<Vec<OnceLock<ClusteredMesh>>>; 5],
    facets: OnceLock<Vec<FacetMesh>>,
    spheres: OnceLock<Vec<Sphere>>,
    pub(crate) lasting: Arc<Lasting>,
    /// If meshes change shape: the last moment drawn, with a stage for that shape.
    shaped: Mutex<Option<(f64, Arc<Stage>)>>,
    floor: OnceLock<Floor>,
    members: OnceLock<Vec<Stage>>,
    pub(crate) kept: Kept,
}

/// What the stages for all shapes of one scene share.
#[derive(Default)]
pub(crate) struct Lasting {
    textures: OnceLock<Vec<Texture>>,
    outline: OnceLock<Outline>,
    pub paletted: OnceLock<Vec<Texture>>,
    pub voodoo: OnceLock<voodoo::Textures>,
}

/// A stage's meshes in one form, by index. The floor comes after the scene's.
#[derive(Clone, Copy)]
pub(crate) struct Meshes<'a> {
    stage: &'a Stage,
    form: Form,
    slots: &'a [OnceLock<ClusteredMesh>],
}

impl Index<usize> for Meshes<'_> {
    type Output = ClusteredMesh;

    #[inline(always)]
    fn index(&self, mesh: usize) -> &ClusteredMesh {
        self.slots[mesh].get_or_init(|| ClusteredMesh::new(self.stage.mesh(mesh), self.stage, self.form, None))
    }
}

impl Stage {
    /// Takes a scene to draw.
    pub fn new(scene: Scene) -> Self {
        Self { scene, ..Self::default() }
    }

    /// The scene.
    pub fn scene(&self) -> &Scene {
        &self.scene
    }

    /// Gives a node a new, fixed transform, if it is there.
    pub fn move_node(&mut self, node: usize, transform: glam::DAffine3) -> Option<()> {
        let node = self.scene.nodes.get_mut(node)?;
        (node.transform, node.animation) = (transform, None);
        *lock(&self.shaped) = None;
        self.kept.forget_places();
        self.members.take();
        Some(())
    }

    /// The look that `settings` give this scene.
    pub fn look(&self, settings: &Settings) -> Look {
        settings.look.unwrap_or(self.scene.environment.look)
    }

    /// The nodes that hold cameras, with their indices.
    pub fn cameras(&self) -> impl Iterator<Item = (usize, &Node)> {
        self.scene.nodes.iter().enumerate().filter(|(_, node)| node.camera_at(0.0).is_some())
    }

    /// The width and height of the picture that `settings` give.
    ///
    /// # Errors
    /// If they give none.
    pub fn picture_size(&self, settings: &Settings) -> Result<[u32; 2], DrawError> {
        settings.check()?;
        if let Some(name) =
            settings.camera.as_deref().filter(|name| !self.cameras().any(|(_, node)| node.name == *name))
        {
            return Err(DrawError::Camera(name.into(), self.cameras().map(|(_, node)| node.name.clone()).collect()));
        }
        let look = self.look(settings);
        if settings.native {
            return look.native_size().ok_or(DrawError::NotNative(look));
        }
        Ok(settings.size.unwrap_or(DEFAULT_SIZE))
    }

    /// Whether the scene has lights of its own, even if they are off at some moments.
    pub(crate) fn has_lights(&self) -> bool {
        self.scene.nodes.iter().any(|node| node.light_at(0.0).is_some())
    }

    pub(crate) fn material(&self, index: usize) -> &Material {
        static EDGE: LazyLock<Material> =
            LazyLock::new(|| Material { base_color: glam::Vec4::new(0.06, 0.06, 0.08, 1.0), ..Material::default() });
        self.scene
            .materials
            .get(index)
            .unwrap_or_else(|| if index == self.scene.materials.len() { &self.floor().material } else { &EDGE })
    }

    /// It follows the scene's and the floor's.
    pub(crate) fn edge_material(&self) -> u32 {
        self.scene.materials.len() as u32 + 1
    }

    /// The stage whose meshes have their shapes at `time`, if any changes shape.
    pub(crate) fn shaped(&self, time: f64) -> Option<Arc<Self>> {
        if !self.scene.has_deformers() {
            return None;
        }
        // Framing has to see all shapes, so it cannot be left to a stage that has one.
        self.outline();
        let known = lock(&self.shaped).clone().filter(|(known, _)| *known == time);
        let (_, stage) = known.unwrap_or_else(|| {
            let scene = self.scene.deformed(time).into_owned();
            (time, Arc::new(Self { scene, lasting: Arc::clone(&self.lasting), ..Self::default() }))
        });
        *lock(&self.shaped) = Some((time, Arc::clone(&stage)));
        Some(stage)
    }

    fn mesh(&self, index: usize) -> &Mesh {
        self.scene.meshes.get(index).map(|mesh| &**mesh).unwrap_or_else(|| &self.floor().mesh)
    }

    /// Each object of a collection by itself.
    pub(crate) fn members(&self) -> &[Self] {
        self.members.get_or_init(|| crate::sheet::members(&self.scene))
    }

    pub(crate) fn floor(&self) -> &Floor {
        self.floor.get_or_init(|| Floor::under(self))
    }

    pub(crate) fn meshes(&self, form: Form, pool: &ThreadPool) -> Meshes<'_> {
        let slots = self.clustered[form as usize].get_or_init(|| {
            let slots: Vec<_> = (0..=self.scene.meshes.len()).map(|_| OnceLock::new()).collect();
            // Most of a dungeon's walls are never seen, so they wait until they are.
            let held = (0..self.scene.meshes.len()).filter(|mesh| !self.scene.world_meshes().contains(mesh));
            // A mesh that is more than one thread's share is cut up by all of them.
            let share = (self.scene.polygon_count() as usize / pool.threads()).max(SLAB);
            for (mesh, slot) in self.scene.meshes.iter().zip(&slots).filter(|(mesh, _)| mesh.polygons.len() > share) {
                slot.get_or_init(|| ClusteredMesh::new(mesh, self, form, Some(pool)));
            }
            pool.for_each(held, |_, mesh| _ = &Meshes { stage: self, form, slots: &slots }[mesh]);
            slots
        });
        Meshes { stage: self, form, slots }
    }

    pub(crate) fn facets(&self, pool: &ThreadPool) -> &[FacetMesh] {
        self.facets.get_or_init(|| pool.map(&self.scene.meshes, |mesh| FacetMesh::new(mesh)))
    }

    /// The bounding sphere of one of the scene's meshes.
    pub(crate) fn sphere(&self, mesh: usize) -> &Sphere {
        let around = |mesh: &Mesh| Sphere::around_points(mesh.positions.iter().copied().filter(|at| at.is_finite()));
        &self.spheres.get_or_init(|| self.scene.meshes.iter().map(|mesh| around(mesh)).collect())[mesh]
    }

    pub(crate) fn textures(&self, pool: &ThreadPool) -> &[Texture] {
        self.lasting
            .textures
            .get_or_init(|| pool.map(&self.scene.images, |image| Texture::new(image.width() as usize, image.pixels())))
    }

    pub(crate) fn outline(&self) -> &Outline {
        self.lasting.outline.get_or_init(|| Outline::of(&self.scene))
    }
}
