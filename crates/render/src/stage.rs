//! A scene, with what drawing it needs and can keep from frame to frame.

use std::sync::OnceLock;

use rastrum_raster::{Crew, Texture};
use rastrum_scene::{Look, Mesh, Scene};

use crate::cluster::{ClusteredMesh, Form};
use crate::facets::FacetMesh;
use crate::framing::Outline;
use crate::looks::flythrough::Paints;
use crate::sphere::Sphere;
use crate::{DrawError, Settings};

const DEFAULT_SIZE: [u32; 2] = [1024, 768];

/// A scene ready to draw. What a look needs of it is made when a picture first does.
#[derive(Default)]
pub struct Stage {
    scene: Scene,
    /// For each [`Form`].
    meshes: [OnceLock<Vec<ClusteredMesh>>; 3],
    facets: OnceLock<Vec<FacetMesh>>,
    spheres: OnceLock<Vec<Sphere>>,
    textures: OnceLock<Vec<Texture>>,
    outline: OnceLock<Outline>,
    /// For the `flythrough` look: without textures, and with their colours.
    pub(crate) paints: [OnceLock<Paints>; 2],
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

    /// The look that `settings` give this scene.
    pub fn look(&self, settings: &Settings) -> Look {
        settings.look.unwrap_or(self.scene.surroundings.look)
    }

    /// The width and height of the picture that `settings` give.
    ///
    /// # Errors
    /// If they give none.
    pub fn picture_size(&self, settings: &Settings) -> Result<[u32; 2], DrawError> {
        settings.check()?;
        let look = self.look(settings);
        if settings.native {
            return look.native_size().ok_or(DrawError::NotNative(look));
        }
        Ok(settings.size.unwrap_or(DEFAULT_SIZE))
    }

    pub(crate) fn facets(&self, crew: &mut Crew) -> &[FacetMesh] {
        self.facets.get_or_init(|| map_on(crew, &self.scene.meshes, FacetMesh::new))
    }

    /// The bounding sphere of each mesh.
    pub(crate) fn spheres(&self) -> &[Sphere] {
        let around = |mesh: &Mesh| Sphere::around_points(mesh.positions.iter().copied().filter(|at| at.is_finite()));
        self.spheres.get_or_init(|| self.scene.meshes.iter().map(around).collect())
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
