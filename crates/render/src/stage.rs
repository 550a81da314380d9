//! A scene, with what drawing it needs and can keep from frame to frame.

use std::sync::OnceLock;

use rastrum_raster::{Crew, Texture};
use rastrum_scene::Scene;

use crate::cluster::{ClusteredMesh, Form};
use crate::framing::Outline;

/// A scene ready to draw. Clusters and mipmaps are made when a picture first needs them.
pub struct Stage {
    scene: Scene,
    /// For each [`Form`].
    meshes: [OnceLock<Vec<ClusteredMesh>>; 3],
    textures: OnceLock<Vec<Texture>>,
    outline: OnceLock<Outline>,
}

impl Stage {
    /// Takes a scene to draw.
    pub fn new(scene: Scene) -> Self {
        Self { scene, meshes: Default::default(), textures: OnceLock::new(), outline: OnceLock::new() }
    }

    /// The scene.
    pub fn scene(&self) -> &Scene {
        &self.scene
    }

    pub(crate) fn meshes(&self, form: Form, crew: &mut Crew) -> &[ClusteredMesh] {
        self.meshes[form as usize].get_or_init(|| {
            map_on(crew, &self.scene.meshes, |mesh| ClusteredMesh::new(mesh, &self.scene.materials, form))
        })
    }

    pub(crate) fn textures(&self, crew: &mut Crew) -> &[Texture] {
        self.textures.get_or_init(|| {
            map_on(crew, &self.scene.images, |image| Texture::new(image.width() as usize, image.pixels()))
        })
    }

    pub(crate) fn outline(&self) -> &Outline {
        self.outline.get_or_init(|| Outline::of(&self.scene))
    }
}

fn map_on<T: Sync, U: Send>(crew: &mut Crew, items: &[T], make: impl Fn(&T) -> U + Sync) -> Vec<U> {
    let mut made: Vec<Option<U>> = items.iter().map(|_| None).collect();
    crew.for_each(items.iter().zip(&mut made), |_, (item, made)| *made = Some(make(item)));
    made.into_iter().flatten().collect()
}
