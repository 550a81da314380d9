//! One frame, from a stage and settings to pixels.

use std::num::NonZero;

use glam::DAffine3;
use rastrum_raster::{InstructionSet, Rasterizer, Simd, Viewport};

use crate::clip::Frustum;
use crate::draw::{Draw, list_draws};
use crate::geometry::{Binner, Geometry, VertexShader};
use crate::lighting::Rig;
use crate::looks::modern::{self, Modern, Program};
use crate::view::View;
use crate::{Blank, DrawError, Settings, Stage};

/// Threads and working memory. Once it has drawn a frame, it draws the same again without allocating.
pub struct Renderer {
    rasterizer: Rasterizer,
    binner: Binner,
    world: Vec<DAffine3>,
    draws: Vec<Draw>,
    programs: Vec<Program>,
    rig: Rig,
}

/// What came of drawing a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Report {
    /// Why the picture holds only its background, if it does.
    pub blank: Option<Blank>,
}

impl Renderer {
    /// A renderer that uses `threads` threads, the caller's included; 0 means one for each core.
    ///
    /// # Errors
    /// If the processor lacks `simd`.
    pub fn new(threads: usize, simd: Simd) -> Result<Self, DrawError> {
        let instructions = InstructionSet::new(simd).ok_or(DrawError::Unavailable(simd))?;
        let threads =
            NonZero::new(threads).or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZero::get);
        Ok(Self {
            rasterizer: Rasterizer::new(threads, instructions),
            binner: Binner::default(),
            world: Vec::new(),
            draws: Vec::new(),
            programs: Vec::new(),
            rig: Rig::default(),
        })
    }

    /// The number of threads, the caller's included.
    pub fn threads(&self) -> usize {
        self.rasterizer.threads()
    }

    /// The instruction set in use; never [`Simd::Auto`].
    pub fn simd(&self) -> Simd {
        self.rasterizer.instructions().simd()
    }

    /// Draws `stage` into `pixels`: rows of red, green, blue and straight alpha, top row first.
    ///
    /// # Errors
    /// If a setting is out of range, or `pixels` is not the size that they give.
    pub fn draw(&mut self, stage: &Stage, settings: &Settings, pixels: &mut [[u8; 4]]) -> Result<Report, DrawError> {
        settings.check()?;
        let [width, height] = settings.dimensions();
        let needed = width as usize * height as usize;
        if pixels.len() != needed {
            return Err(DrawError::Buffer { given: pixels.len(), needed });
        }

        let scene = stage.scene();
        scene.pose(&mut self.world);
        let view = View::new(stage, &self.world, settings);
        let meshes = stage.meshes(modern::form(settings), self.rasterizer.crew());
        let textures = if settings.textures == Some(false) { &[] } else { stage.textures(self.rasterizer.crew()) };
        list_draws(scene, meshes, &self.world, &view, &mut self.draws);
        self.rig.arrange(scene, &self.world, &view, settings);
        self.programs.clear();
        let program =
            |draw: &Draw| Program::new(draw, &meshes[draw.mesh], &scene.materials[draw.material], &self.rig, settings);
        self.programs.extend(self.draws.iter().map(program));

        let (draws, programs, rig) = (&self.draws[..], &self.programs[..], &self.rig);
        let shader =
            &Modern { meshes, materials: &scene.materials, textures, draws, programs, rig, filter: settings.filter };
        let viewport = Viewport { width, height, multisample: settings.antialias != Some(false) };
        let geometry = Geometry { meshes, draws, frustum: Frustum::new(&view), shader };
        let (bins, any_in_view) = self.binner.bin(&mut self.rasterizer, viewport, &geometry);
        let background = settings.background.unwrap_or(modern::BACKGROUND);
        let any_drawn = self.rasterizer.draw(viewport, background, bins, shader, pixels);

        let blank = (!any_drawn).then(|| match any_in_view {
            false => Blank::OutOfView,
            true if (0..draws.len()).any(|draw| shader.state(draw).cull_back) => Blank::FacingAway,
            true => Blank::TooThin,
        });
        Ok(Report { blank })
    }
}
